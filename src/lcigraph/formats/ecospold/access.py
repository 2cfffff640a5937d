"""Who may see an EcoSpold data set."""

from lcigraph.lift.extensions import stray_fields
from lcigraph.lift.record import Record
from lcigraph.model.access import Access, plain, quoted

_CODE = "accessRestrictedTo"


def access(record: Record) -> Access:
    """A code that stands where the format does not have it counts too."""
    codes = [value.text for value in record.root.get(_CODE)]
    codes += [stray.text for stray in stray_fields(record) if stray.name == _CODE and stray.text]
    closed = [f"access code {quoted(code)}" for code in codes if plain(code) not in ("0", "public")]
    return Access(closed, bool(codes) and not closed)
