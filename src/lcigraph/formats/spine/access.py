"""Who may see a SPINE activity."""

from lcigraph.lift.record import Record
from lcigraph.model.access import Access, combined, markings, read_field

_REMARKS = ("notes", "copyright", "publication")


def access(record: Record) -> Access:
    """Each row counts, where an activity has several."""
    rows = record.root.nodes("inventory")
    stated = [read_field("availability", v.text) for row in rows for v in row.get("availability")]
    marked = [markings(value.text) for row in rows for key in _REMARKS for value in row.get(key)]
    return combined([*stated, *marked])
