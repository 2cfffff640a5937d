"""Who may see an ILCD data set."""

from lcigraph.lift.extensions import stray_fields
from lcigraph.lift.record import Record
from lcigraph.model.access import Access, plain, quoted
from lcigraph.model.values import texts_of

_FIELDS = _LICENCE, _TERMS, _EXCLUSIVE = (
    "licenseType",
    "accessRestrictions",
    "referenceToEntitiesWithExclusiveAccess",
)
_FREE = "free of charge for all users and uses"


def access(record: Record) -> Access:
    """A field that stands where ILCD does not have it counts too."""
    source = record.root
    strays = list(stray_fields(record))
    if not strays and source.values.keys().isdisjoint(_FIELDS) and _EXCLUSIVE not in source.parts:
        return Access()

    def texts(name: str) -> list[tuple[str, str]]:
        return texts_of(source.get(name)) + [(one.text, "") for one in strays if one.name == name]

    licences = [text for text, _ in texts(_LICENCE) if plain(text)]
    restrictions = [f"licence type {quoted(text)}" for text in licences if plain(text) != _FREE]
    # Editors leave empty references behind, which have a type at most.
    named = (
        part.get(key)
        for part in source.nodes(_EXCLUSIVE)
        for key in part.values
        if key != "referenceType"
    )
    if not restrictions and (any(named) or any(text for text, _ in texts(_EXCLUSIVE))):
        restrictions.append("exclusive access for named entities")
    licence = next((value.iri for value in source.get(_LICENCE)), "")
    return Access(restrictions, bool(licences) and not restrictions, texts(_TERMS), licence)
