"""Tell which entry of Annex A an XML name means, however a file spells it.

An *entry* is a numbered field of ISO/TS 14048, and a *set* is an entry that groups others. A set
may refer to its process by a *key* with a dotted name, such as
`administrative_information.identification_number`.
"""

import re
from functools import cache, lru_cache

from lcigraph.model.annex import documentation_class, routes
from lcigraph.model.fields import Field, NodeClass
from lcigraph.read.xml import Element, local_name

_OTHER_NAMES = {
    "1.1.6.1": "technology_descriptor",  # the example of A.3 c)
    "1.1.8.4": "gis_reference geographical_information_system_reference",
    "1.2": "input_and_output inputs_outputs input_output",
    "1.2.14.4": "references_to_data_sources",
}
# The keys: a process's number, registration authority and version, and an exchange's number.
PROCESS_KEYS = ("3.1", "3.2", "3.3")
EXCHANGE_KEY = "1.2.1"


def fold(tag: object) -> str:
    """Return a name without its namespace, capitals, separators and plural ending."""
    return _folded(str(tag))


@lru_cache(maxsize=4096)
def _folded(tag: str) -> str:
    letters = re.sub(r"[^a-z0-9.]", "", local_name(tag).lower())
    return letters.replace("modeling", "modelling").replace("ising", "izing").rstrip("es")


ROOT_NAMES = frozenset(("data_documentation_of_process", "data_documentation_of_a_process"))
_FOLDED_ROOT_NAMES = frozenset(map(fold, ROOT_NAMES))


def entry(number: str) -> Field:
    """Return the field that has this reference number, such as "1.2.14"."""
    return routes()[number][-1]


@cache
def fields_by_name(owner: NodeClass) -> dict[str, Field]:
    """Return a set's own entries, and its variables' name and value, by their folded names."""
    known: dict[str, Field] = {}
    for field in owner.fields.values():
        if field.number:
            others = _OTHER_NAMES.get(field.number, "").split()
            known |= {fold(name): field for name in (*others, field.key, field.label, field.name)}
        elif field.part:
            known |= fields_by_name(field.part)
    return known


@cache
def sets_by_name() -> dict[str, Field]:
    """Return all sets by their folded names. No two share one, so a set is known anywhere."""
    owners = [documentation_class(), *(route[-1].part for route in routes().values())]
    named = (pair for owner in owners if owner for pair in fields_by_name(owner).items())
    return {name: field for name, field in named if field.part}


def is_named_documentation(element: Element) -> bool:
    """Return whether an element has the standard's name for a process documentation."""
    return fold(element.tag) in _FOLDED_ROOT_NAMES


def is_process_documentation(element: Element) -> bool:
    """Return whether an element is a documentation: by its name, or by the `process` in it."""
    if is_named_documentation(element):
        return True
    processes = [child for child in element if fold(child.tag) == fold("process")]
    inner = (sets_by_name().get(fold(child.tag)) for process in processes for child in process)
    return len(processes) == 1 and any(field and field.number in ("1.1", "1.2") for field in inner)


def referenced_key(tag: object) -> str:
    """Return the reference number of the key that a dotted name of A.3 c) points at, or ""."""
    *above, name = map(fold, local_name(tag).split("."))
    if not above:
        return ""
    owner = sets_by_name().get(above[-1])
    if above[-1] in _FOLDED_ROOT_NAMES or owner is entry("1"):
        owner = entry("3")
    field = fields_by_name(owner.part).get(name) if owner and owner.part else None
    return field.number if field and field.number in (*PROCESS_KEYS, EXCHANGE_KEY) else ""
