"""Read the access restrictions of a SPINE activity."""

from lcigraph.lift.record import Record
from lcigraph.model.access import Access, combined, markings, read_field

_REMARKS = ("notes", "copyright", "publication")


def access(record: Record) -> Access:
    """Return the restrictions in the availability and the remarks of all its Inventory rows."""
    rows = record.root.nodes("inventory")
    stated = [
        read_field("availability", cell.text) for row in rows for cell in row.get("availability")
    ]
    marked = [markings(value.text) for row in rows for key in _REMARKS for value in row.get(key)]
    return combined([*stated, *marked])
