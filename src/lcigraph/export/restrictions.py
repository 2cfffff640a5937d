"""What is restricted must stay so in a file that holds the ISO layer alone."""

from lcigraph.lift.enrich.core import ISO_ACCESS, access_of
from lcigraph.lift.enrich.restricted_references import BORROWS
from lcigraph.lift.record import Record
from lcigraph.model.access import Access, restriction
from lcigraph.model.descriptions import Texts
from lcigraph.model.values import texts_of


def unstated_restriction(record: Record) -> str:
    """Why the record must not be published, where entry 3.10 alone would let it out."""
    assert record.iso
    if restriction(Access(terms=texts_of(record.iso.get(ISO_ACCESS)))):
        return ""
    borrowed = "takes names or units from a restricted data set" * (BORROWS in record.core.values)
    return restriction(access_of(record.core)) or borrowed


def with_reason(reason: str, terms: Texts) -> Texts:
    """The terms of access in each of their languages, after words that hold the data set back."""
    start = f"Restricted access: {reason}."
    return tuple((f"{start} {text}".strip(), language) for text, language in terms or [("", "")])


def state_restriction(record: Record) -> None:
    """Put that in front of what 3.10 says."""
    if record.iso and (reason := unstated_restriction(record)):
        section, key = ISO_ACCESS.split("/")
        holder = record.iso.part(section)
        for text, language in with_reason(reason, texts_of(holder.values.pop(key, []))):
            record.add(holder, key, text, language)
