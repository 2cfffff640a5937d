"""Read the access restrictions of an EcoSpold data set."""

from lcigraph.lift.record import Record
from lcigraph.model.access import Access, combined, read_field


def access(record: Record) -> Access:
    """Return what the data set's access code says, and the parent that may restrict it too.

    Code 0 means public.
    """
    source = record.root
    codes = [read_field("code", value.text) for value in source.get("accessRestrictedTo")]
    stated = combined(codes)
    is_open = bool(codes) and not stated.restrictions
    return stated._replace(is_open=is_open, parent=source.text("parentActivityId"))
