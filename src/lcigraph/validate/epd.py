"""What ILCD+EPD allows although ILCD does not. SHACL can only add constraints, never lift one."""

from collections.abc import Iterable, Iterator

from lcigraph.lift.formats.ilcd.epd import has_results
from lcigraph.lift.formats.ilcd.epd_quirks import is_epd_type
from lcigraph.lift.record import Record
from lcigraph.model.namespaces import expand
from lcigraph.validate.findings import Row


def without_excused(rows: list[Row], records: Iterable[Record]) -> list[Row]:
    excused = {finding for record in records for finding in _excused(record)}
    if not excused:
        return rows
    return [
        row
        for row in rows
        if (row.rule, row.node, row.path) not in excused
        or (row.value and not is_epd_type(row.value))
    ]


def _excused(record: Record) -> Iterator[tuple[str, str, str]]:
    """The type "EPD", and no mean amount for an indicator that has its amounts by module."""
    if record.kind != "process" or record.source is None:
        return
    if is_epd_type(record.source.text("typeOfDataSet")):
        yield "ilcd/code", record.iri, expand("ilcd:typeOfDataSet")
    for key in "exchange", "lciaResult":
        for part in filter(has_results, record.source.nodes(key)):
            yield "ilcd/required", record.iri + part.fragment, expand("ilcd:meanAmount")
