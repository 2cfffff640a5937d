"""Read a process documentation's access restrictions, and those that it gets from its file."""

from lxml import etree

from lcigraph.formats.iso14048.documentations import XmlDocumentation
from lcigraph.lift.enrich.extensions import access_in, fields_in
from lcigraph.lift.record import Record
from lcigraph.model.access import Access, restriction
from lcigraph.model.values import texts_of
from lcigraph.read.xml import Element


def access(record: Record) -> Access:
    """Return the access restrictions that entry 3.10 states."""
    return Access(terms=texts_of(record.root.get("administrativeInformation/accessRestrictions")))


def pass_on_restrictions(documentations: list[XmlDocumentation]) -> set[XmlDocumentation]:
    """Return the documentations that inherit a restriction, and move strays to restricted ones.

    A documentation inherits from the one that includes it, and from a stray element (one outside
    all documentations) that is a restriction and names it or names none. If any documentation is
    restricted, each stray is kept with a restricted one, preferably one that it names.
    """
    strays = documentations[0].strays
    if not strays and not any(documentation.outer for documentation in documentations):
        return set()
    ids = [documentation.text("3.1") for documentation in documentations]
    named: dict[Element, list[XmlDocumentation]] = {}
    inheriting: set[XmlDocumentation] = set()
    for stray in strays:
        texts = {text.lstrip("#") for _, text, _ in fields_in(_xml(stray))} - {""}
        named[stray] = [
            documentation
            for documentation, own_id in zip(documentations, ids, strict=True)
            if own_id in texts
        ]
        if _forbids(stray):
            inheriting.update(named[stray] or documentations)
    restricted = inheriting | {
        documentation for documentation in documentations if _forbids(documentation.element)
    }
    for documentation in documentations:  # an outer one comes before those in it
        if documentation.outer in restricted:
            inheriting.add(documentation)
            restricted.add(documentation)
    documentations[0].strays = []
    for stray in strays:
        hidden = (
            documentation
            for documentation in (*named[stray], *documentations)
            if documentation in restricted
        )
        next(hidden, documentations[0]).strays.append(stray)
    return inheriting


def _xml(element: Element) -> str:
    return etree.tostring(element, encoding="unicode")


def _forbids(element: Element) -> bool:
    return bool(restriction(access_in(fields_in(_xml(element)))))
