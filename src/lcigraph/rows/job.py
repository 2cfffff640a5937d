"""The job that turns a run's records into rows. Workers import it, so it imports little."""

from collections.abc import Iterable
from dataclasses import dataclass

from lcigraph.lift.context import Context
from lcigraph.lift.needs import JobNeeds
from lcigraph.lift.record import Record
from lcigraph.rows.making import rows_of
from lcigraph.rows.tables import Row


@dataclass(frozen=True)
class MakeRows:
    """A job for `Run.map`. Its `needs` let the run skip what no result depends on."""

    needs: JobNeeds

    def __call__(self, records: Iterable[Record], context: Context) -> list[Row]:
        return [row for record in records for row in rows_of(record)]
