"""Describe records and their parts as OWL classes, with occurrences as restrictions.

`table` is the field table of one vocabulary, and `entry` one of its fields. A *part* is a node
inside a record, such as an exchange. *Occurrences* say whether a field is required, and whether it
may repeat.
"""

import re
from collections.abc import Iterator

from lcigraph.generate.ontology.properties import has_instances, kind_of
from lcigraph.generate.ontology.turtle_file import TurtleFile, collection, text, wording
from lcigraph.model.annex import documentation_class
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.iris import KINDS
from lcigraph.model.namespaces import HOME, LCI
from lcigraph.model.table_text import TableRow
from lcigraph.model.vocabulary import Vocabulary

_LEVELS = {"m": "lci:mandatoryField", "r": "lci:recommendedField", "o": "lci:optionalField"}


def add_plain_terms(
    document: TurtleFile, heading: str, rows: list[TableRow], kind: str, above: str = ""
) -> None:
    """Describe terms that have no fields, such as annotation properties.

    With `above`, they are disjoint subclasses of that class.
    """
    document.heading(heading)
    names = [document.name(document.table.namespace + row.first) for row in rows]
    for name, row in zip(names, rows, strict=True):
        words = wording("rdfs:label", row["label"], row["definition"], row)
        document.describe(name, kind, {**words, "rdfs:subClassOf": above})
    _add_disjoint(document, names if above else [])


def add_classes(document: TurtleFile, table: Vocabulary) -> None:
    """Describe the table's classes, and state that they are disjoint."""
    document.heading("Classes")
    classes = list(filter(has_instances, table.classes.values()))
    for node_class in classes:
        _add_class(document, table, node_class)
    _add_disjoint(document, [document.name(node_class.iri) for node_class in classes])


def _add_disjoint(document: TurtleFile, names: list[str]) -> None:
    if len(names) > 2:
        document.describe("[]", "owl:AllDisjointClasses", {"owl:members": collection(names)})


def _add_class(document: TurtleFile, table: Vocabulary, owner: NodeClass) -> None:
    row = owner.row
    # One row of the table may define both a field and the class of its values. The class then
    # takes the field's definition, and is labelled by its own name unless Annex A numbers the row.
    defining = next((entry for entry in table.fields if entry.row is row), None)
    label = row["label"] if row["number"] or not defining else _words(owner.name)
    definition = defining.definition if defining else row["definition"]
    fields = list(owner.fields.values())

    def names(entries: Iterator[Field]) -> list[str]:
        return [document.name(entry.iri, kind_of(entry)) for entry in entries]

    statements = {
        **wording("rdfs:label", label or _words(owner.name), definition, row),
        "lci:nameInFile": text(owner.tag.rpartition("}")[2]),
        "rdfs:subClassOf": [
            _superclass(document, owner),
            *(_restriction(document, entry) for entry in fields),
        ],
        "lci:onePerLanguage": names(entry for entry in fields if entry.per_language),
    }
    for level, predicate in _LEVELS.items():
        statements[predicate] = names(entry for entry in fields if entry.row["level"] == level)
    document.describe(document.name(owner.iri), "owl:Class", statements)


def _words(class_name: str) -> str:
    """Split a class name into words: `LCIAMethodReview` gives `LCIA method review`."""
    first, *rest = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+", class_name)
    return " ".join([first, *(word if word.isupper() else word.lower() for word in rest)])


def _superclass(document: TurtleFile, owner: NodeClass) -> str:
    if not owner.kind:
        return ""
    # Both processes and life cycle models have an ISO documentation, so it is only an lci:Record.
    iri = LCI + "Record" if owner is documentation_class() else KINDS[owner.kind]
    return document.name(iri, "owl:Class")


def _restriction(document: TurtleFile, entry: Field) -> str:
    """Return the cardinality restriction for a field, if it has one.

    A lower bound says that a value exists, not that it is stated, so gaps in the data contradict
    nothing.
    """
    at_least_one, at_most_one = entry.required and not entry.conditional, not entry.repeatable
    # Counting another vocabulary's property would clash with what others say of it.
    if not entry.iri.startswith(HOME) or not (at_least_one or at_most_one):
        return ""
    bound = "minCardinality" if not at_most_one else "maxCardinality"
    if at_least_one and at_most_one:
        bound = "cardinality"
    return (
        f"[ a owl:Restriction ; owl:onProperty {document.name(entry.iri, kind_of(entry))} ; "
        f'owl:{bound} "1"^^xsd:nonNegativeInteger ]'
    )
