"""Who may see an EcoSpold data set."""

from lcigraph.lift.record import Record
from lcigraph.model.access import Access, combined, read_field


def access(record: Record) -> Access:
    source = record.root
    codes = [read_field("code", value.text) for value in source.get("accessRestrictedTo")]
    found = combined(codes)
    is_open = bool(codes) and not found.restrictions
    return found._replace(is_open=is_open, parent=source.text("parentActivityId"))
