"""Turn a database's category and location files into SKOS, and link data sets to categories."""

import re
from functools import lru_cache

from lcigraph.lift.enrich.categories import define_category, link_category
from lcigraph.lift.record import Record
from lcigraph.model.codes import code_lists
from lcigraph.model.descriptions import Category, Lists
from lcigraph.model.ntriples import concept, literal
from lcigraph.model.tree import Node

_COMPARTMENTS = ("Emissions", "Resources", "Land use", "Other elementary flows")
_KIND_OF_DATA_TYPE = {"lciamethod": "method", "lifecyclemodel": "model"}


@lru_cache(maxsize=64)
def system_key(name: str) -> str:
    """Return the name of a classification system in lower case and without its version.

    Data sets say "ILCD 1.1", or nothing, where the category file says "ILCD".
    """
    return re.sub(r"\s+v?[0-9.]+$", "", name.casefold()) or "ilcd"


def classifications(source: Node) -> list[Node]:
    """Return a data set's classifications, those by compartment first."""
    parts = source.parts
    return parts.get("elementaryFlowCategorization", []) + parts.get("classification", [])


def class_path(classification: Node) -> tuple[str, ...]:
    """Return the names of a classification's levels, from the broadest down."""
    return classification.derived(_class_path)


def _class_path(classification: Node) -> tuple[str, ...]:
    levels = classification.nodes("category") or classification.nodes("class")
    ordered = sorted(levels, key=lambda level: level.text("level"))
    return tuple(name for level in ordered if (name := level.text("className")))


def link_categories(record: Record, source: Node) -> None:
    """Link a data set to the category that each of its classifications names."""
    for classification in classifications(source):
        if path := class_path(classification):
            link_category(record, system_key(classification.text("name")), path)


def listed_categories(source: Node) -> list[tuple[str, tuple[str, ...], Node]]:
    """Return the kind of data set, the path and the node of each category in a category file."""
    listed = []

    def add_below(node: Node, kind: str, above: tuple[str, ...]) -> None:
        for category in node.nodes("listedCategory"):
            if name := category.text("name"):
                listed.append((kind, (*above, name), category))
                add_below(category, kind, (*above, name))

    for tree in source.nodes("categoryTree"):
        data_type = re.sub("[^a-z]", "", tree.text("dataType").lower()) or "process"
        add_below(tree, _KIND_OF_DATA_TYPE.get(data_type, data_type), ())
    return listed


def listed_locations(source: Node) -> dict[str, str]:
    """Return the name for each code in a location file."""
    places = source.nodes("listedLocation")
    names = {place.text("locationCode"): place.text("locationName") for place in places}
    return {code: name for code, name in names.items() if code}


def describe(source: Node) -> Lists:
    """Return the categories and location codes that a file lists.

    ILCD's own system has one list of compartments, for elementary flows, and one for the rest.
    """
    system = system_key(source.text("name"))

    def purpose(top: str) -> str:
        if system != "ilcd":
            return ""
        return "compartment" if top in _COMPARTMENTS else "category"

    listed = [Category(kind, path, purpose(path[0])) for kind, path, _ in listed_categories(source)]
    return Lists(system, listed, list(listed_locations(source)))


def define_schemes(record: Record, source: Node) -> None:
    """State a file's categories and locations as SKOS concepts and concept schemes."""
    system = source.text("name")
    for kind, path, category in listed_categories(source):
        scheme = record.iris.category(kind, system_key(system))
        iri = define_category(record, kind, system_key(system), path)
        record.shared.update(concept(scheme, "ConceptScheme", prefLabel=literal(system or "ILCD")))
        if not path[1:]:
            record.shared.update(concept(iri, topConceptOf=f"<{scheme}>"))
        if identifier := category.text("categoryId"):
            record.shared.update(concept(iri, notation=literal(identifier)))
    _define_locations(record, listed_locations(source))


def _define_locations(record: Record, names: dict[str, str]) -> None:
    countries, scheme = code_lists("iso14048")["Area"], f"{record.iris.graph}/term/Area"
    for code, name in names.items():
        record.shared.update(concept(scheme, "ConceptScheme", prefLabel=literal("Locations")))
        own = record.iris.term("Area", code)
        record.shared.update(
            concept(own, notation=literal(code), prefLabel=literal(name or code, "en"))
        )
        # SD-CN could lie in Sudan or in China: only its name, "Shandong, China", tells.
        for wider in code.partition("-")[2], code.rpartition("-")[0]:
            if names.get(wider) and names[wider] in name:
                country = countries.find(wider)
                iri = country.iri if country else record.iris.term("Area", wider)
                record.shared.update(concept(own, broader=f"<{iri}>"))
                break
