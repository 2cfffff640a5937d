"""The profile `physical`: whether the numbers of a process can be true.

a check that needs            goes in                               and is listed in
one row                       `single_rows`                         `checks.OF_SINGLE_ROWS`
the amounts of one process    `mass`, `carbon`, `energy`, `land`,   `checks.BALANCES`
                              `transport`, with `sums`
like processes (`peers`)      `outliers`, `omissions`               `checks._of_amounts`
links or shares               `suppliers`, `allocation`             `checks.doubts`
the results of an EPD         `declarations`
one value, such as a year     `shapes/physical.ttl`

Each rule has a row in `tables/physical.rules`, and well-known flows are in `tables/physical.flows`.
A check that cannot tell stays quiet.
"""

import pickle
from collections.abc import Iterator

from lcigraph.rows.database import Rows
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.physical.gathering import ExchangeField, Particulars, PhysicalInputs

# Each of these rules gives way in a data set where another profile has reported its slip.
REPORTED_ELSEWHERE = {
    "physical/wrong-supplier": "links/wrong-supplier",
    "physical/allocation": "plausibility/percentage",
    "physical/year": "plausibility/end-before-start",
}


class Physical:
    """The checks on rows. What the workers gather waits on disk until all records are seen."""

    def __init__(self) -> None:
        self._rows = Rows()
        self._rows.database.execute("CREATE TABLE places (record PRIMARY KEY, places)")
        self._checked: dict[str, Particulars] = {}

    def add(self, gathered: PhysicalInputs) -> None:
        """Keep what a worker has gathered of some records."""
        self._rows.add(gathered.rows)
        self._checked |= gathered.particulars
        insert = "INSERT OR REPLACE INTO places VALUES (?, ?)"
        self._rows.database.executemany(insert, gathered.places.items())

    def close(self) -> None:
        self._rows.close()

    def rows(self) -> Iterator[FullFinding]:
        """The findings, each at its file and line."""
        from lcigraph.validate.physical.checks import doubts  # which imports SciPy

        for doubt in doubts(self._rows, self._checked):
            query = "SELECT places FROM places WHERE record = ?"
            places = pickle.loads(self._rows.database.execute(query, (doubt.record,)).fetchone()[0])
            place = (
                places.get((doubt.part, doubt.entry)) or places[doubt.part, ExchangeField.AMOUNT]
            )
            yield place.row(f"physical/{doubt.rule}", doubt.value, doubt.message)
