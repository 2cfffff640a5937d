"""Read the access restrictions of a SimaPro record from its texts, as it has no field for them."""

import re

from lcigraph.lift.record import Record
from lcigraph.model.access import Access, combined, field_sort, markings, read_field
from lcigraph.model.tree import Node

_TEXTS = (
    *("comment", "status", "recordedBy", "generator", "verification", "collectionMethod"),
    *("dataTreatment", "allocationRules", "description", "otherInformation"),
    *("literatureReference/comment", "systemDescription/comment", "externalDocument/comment"),
)
# Libraries that were converted from EcoSpold keep its fields as lines of "name: value".
_FIELD_IN_TEXT = re.compile(r"^([^:\n]{4,40}):(.*)", re.MULTILINE)
_FIELDS_OF_ACCESS = re.compile(r"restrict|confiden|licen[sc]e type|terms of", re.IGNORECASE)
_PROTECTED = re.compile(r"copyright protected: *(true|yes)\b", re.IGNORECASE)


def is_copyright_protected(root: Node) -> bool:
    """Return whether a text has the mark with which licensed libraries, such as ecoinvent, come."""
    return any(_PROTECTED.search(value.text) for path in _TEXTS for value in root.get(path))


def access(record: Record) -> Access:
    """Return the restrictions in the record's remarks: markings, or fields of another format."""
    texts = [value.text for path in _TEXTS for value in record.root.get(path)]
    stated = [
        read_field(sort, answer.strip())
        for text in texts
        for name, answer in _FIELD_IN_TEXT.findall(text)
        if _FIELDS_OF_ACCESS.search(name) and (sort := field_sort(name))
    ]
    if is_copyright_protected(record.root):
        stated.append(Access(['the mark of a licensed library: "is copyright protected"']))
    return combined([*stated, *map(markings, texts)])
