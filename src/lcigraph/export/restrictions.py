"""Keep a restricted data set restricted in a file that holds only the ISO layer.

A source format may restrict access by a code that ISO/TS 14048 lacks. The restriction is then put
into words in entry 3.10, the access restrictions.
"""

from lcigraph.lift.enrich.core import ISO_ACCESS, access_of
from lcigraph.lift.enrich.restricted_references import BORROWS
from lcigraph.lift.record import Record
from lcigraph.model.access import Access, restriction
from lcigraph.model.descriptions import Texts
from lcigraph.model.values import texts_of


def unstated_restriction(record: Record) -> str:
    """Return why the record must not be published, if its entry 3.10 does not already say so."""
    assert record.iso
    if restriction(Access(terms=texts_of(record.iso.get(ISO_ACCESS)))):
        return ""
    if reason := restriction(access_of(record.core)):
        return reason
    return (
        "takes names or units from a restricted data set" if BORROWS in record.core.values else ""
    )


def with_reason(reason: str, terms: Texts) -> Texts:
    """Return the terms of access, with "Restricted access: <reason>." before each language's."""
    start = f"Restricted access: {reason}."
    return tuple((f"{start} {text}".strip(), language) for text, language in terms or [("", "")])


def state_restriction(record: Record) -> None:
    """Add the reason for the record's restriction to its entry 3.10, if it is unstated there."""
    if record.iso and (reason := unstated_restriction(record)):
        section, key = ISO_ACCESS.split("/")
        holder = record.iso.part(section)
        for text, language in with_reason(reason, texts_of(holder.values.pop(key, []))):
            record.add(holder, key, text, language)
