"""List the properties of each class from the field tables: how often, and with what values.

A *field table* (`model/tables/<name>.fields`) defines the classes and fields of one vocabulary. The
ontology's pages show each class with its *members*, which are its properties.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.namespaces import LCI, expand, prefixed
from lcigraph.model.vocabulary import vocabularies
from lcigraph.web.pages.terms import Term, term_at


class Member(NamedTuple):
    """A property, as one class has it."""

    term: Term
    occurs: str  # such as "0–1" or "1–n"
    value: Term | None  # its class, code list or data type; None for a link to anything
    only_on: Term | None  # the subclass that it is limited to, if any
    has_anchor: bool  # true for the first mention on its vocabulary's page
    below: list["Member"]  # the properties of its value's class; only `tree` fills this


@cache
def classes_by_iri() -> dict[str, NodeClass]:
    """Return the classes of all field tables, by IRI."""
    return {
        node_class.iri: node_class
        for table in vocabularies()
        for node_class in table.classes.values()
    }


@cache
def _link_targets() -> dict[str, str]:
    """Return the class that each link leads to, which only the link's defining row names."""
    fields = (field for table in vocabularies() for field in table.fields)
    return {field.iri: field.target for field in fields if field.is_link and field.target}


def _occurrences(field: Field) -> str:
    is_required = field.required and not field.conditional
    if field.per_language:
        return "1 per language" if is_required else "0–1 per language"
    if field.repeatable:
        return "1–n" if is_required else "0–n"
    return "1" if is_required else "0–1"


def value_of(field: Field) -> Term | None:
    """Return the class, code list or data type of a field's values, or None if it has none."""
    if field.part:
        return term_at(field.part.iri)
    if field.codes:
        return term_at(field.codes.iri)
    if target := _link_targets().get(field.iri):
        return term_at(expand(target))
    return term_at(field.datatype.iri) if field.datatype and field.datatype.iri else None


class Members:
    """Lists the properties of classes for one vocabulary's page.

    A property may stand under several classes. Only its first mention gets the anchor.
    """

    def __init__(self, namespace: str) -> None:
        self._namespace = namespace
        self.anchored: set[str] = set()

    def of(self, class_iri: str) -> list[Member]:
        """Return the properties of a class.

        A subclass of lci:Record, such as lci:Method, is not in the field tables. Its properties are
        the fields of lci:Record that name it as their domain.
        """
        if node_class := classes_by_iri().get(class_iri):
            return [self._member(field) for field in node_class.fields.values()]
        of_records = classes_by_iri()[LCI + "Record"].fields.values()
        narrowed = (field for field in of_records if field.row["domain"] == prefixed(class_iri))
        return [self._member(field)._replace(only_on=None) for field in narrowed]

    def tree(self, root: NodeClass) -> list[Member]:
        """Return a class's properties in this vocabulary, each with those of its part below it."""
        return [
            self._member(field)._replace(below=self.tree(field.part) if field.part else [])
            for field in self._own(root.fields.values())
        ]

    def added_to_others(self) -> list[tuple[Term, list[Member]]]:
        """Return the classes of other vocabularies that have properties of this one, with those."""
        return [
            (term_at(iri), [self._member(field) for field in own])
            for iri, node_class in classes_by_iri().items()
            if not iri.startswith(self._namespace)
            and (own := self._own(node_class.fields.values()))
        ]

    def _own(self, fields: Iterable[Field]) -> list[Field]:
        return [field for field in fields if field.iri.startswith(self._namespace)]

    def _member(self, field: Field) -> Member:
        has_anchor = field.iri.startswith(self._namespace) and field.iri not in self.anchored
        self.anchored.add(field.iri)
        only_on = term_at(expand(field.row["domain"])) if field.row["domain"] else None
        term = term_at(field.iri)
        return Member(term, _occurrences(field), value_of(field), only_on, has_anchor, [])
