"""Who may see a process documentation, and what stands in it or around it."""

from lxml import etree

from lcigraph.formats.iso14048.layout import XmlDocumentation
from lcigraph.lift.enrich.extensions import access_in, fields_in
from lcigraph.lift.record import Record
from lcigraph.model.access import Access, restriction
from lcigraph.model.values import texts_of
from lcigraph.read.xml import Element


def access(record: Record) -> Access:
    return Access(terms=texts_of(record.root.get("administrativeInformation/accessRestrictions")))


def pass_on_restrictions(found: list[XmlDocumentation]) -> set[XmlDocumentation]:
    """Those that are restricted by what holds them.

    Stray elements go with a restricted one: the one that they name, if they do. One that is itself
    a restriction counts for those that it names, or else for the whole file.
    """
    strays = found[0].strays
    if not strays and not any(one.outer for one in found):
        return set()
    ids = [one.text("3.1") for one in found]
    named: dict[Element, list[XmlDocumentation]] = {}
    inheriting: set[XmlDocumentation] = set()
    for stray in strays:
        texts = {text.lstrip("#") for _, text, _ in fields_in(_xml(stray))} - {""}
        named[stray] = [one for one, own in zip(found, ids, strict=True) if own in texts]
        if _forbids(stray):
            inheriting.update(named[stray] or found)
    closed = inheriting | {one for one in found if _forbids(one.element)}
    for one in found:  # an outer one comes before those in it
        if one.outer in closed:
            inheriting.add(one)
            closed.add(one)
    found[0].strays = []
    for stray in strays:
        hidden = (one for one in (*named[stray], *found) if one in closed)
        next(hidden, found[0]).strays.append(stray)
    return inheriting


def _xml(element: Element) -> str:
    return etree.tostring(element, encoding="unicode")


def _forbids(element: Element) -> bool:
    return bool(restriction(access_in(fields_in(_xml(element)))))
