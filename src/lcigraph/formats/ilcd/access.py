"""Read who may see an ILCD data set from its licence type and access restrictions."""

from lcigraph.lift.record import Record
from lcigraph.model.access import Access, plain, quoted, read_field
from lcigraph.model.values import texts_of

_FIELDS = _LICENCE, _TERMS, _EXCLUSIVE = (
    "licenseType",
    "accessRestrictions",
    "referenceToEntitiesWithExclusiveAccess",
)
_FREE = "free of charge for all users and uses"


def access(record: Record) -> Access:
    """Return a data set's restrictions and terms of use, and whether its licence is free.

    It is restricted by any licence type but "free of charge for all users and uses", and by naming
    somebody who has exclusive access.
    """
    source = record.root
    if source.values.keys().isdisjoint(_FIELDS) and _EXCLUSIVE not in source.parts:
        return Access()
    licences = [value.text for value in source.get(_LICENCE) if plain(value.text)]
    restrictions = [f"licence type {quoted(text)}" for text in licences if plain(text) != _FREE]
    # Editors leave empty references behind, which have a type at most.
    named = (
        part.get(key)
        for part in source.nodes(_EXCLUSIVE)
        for key in part.values
        if key != "referenceType"
    )
    if not restrictions and (any(named) or _names_somebody_irregularly(record)):
        restrictions.append("exclusive access for named entities")
    licence = next((value.iri for value in source.get(_LICENCE)), "")
    terms = texts_of(source.get(_TERMS))
    return Access(restrictions, bool(licences) and not restrictions, terms, licence)


def _names_somebody_irregularly(record: Record) -> bool:
    """Tell whether a reference for exclusive access names somebody in content that ILCD lacks.

    Such a text or key is no field of the reference, so it is kept as an extension.
    """
    references = {part.fragment[1:] for part in record.root.nodes(_EXCLUSIVE)}
    return any(
        read_field("exclusive", extension.text("text") or extension.text("xml")).restrictions
        for extension in record.core.nodes("extension")
        if extension.text("about").rpartition("#")[2] in references
    )
