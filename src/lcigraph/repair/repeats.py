"""Repairing what stands more often than it may."""

from collections.abc import Hashable

from lcigraph.lift.lifters.misspelt_names import field_meant
from lcigraph.model.fields import Content, Field
from lcigraph.model.spelling import read_language
from lcigraph.repair.actions import Action
from lcigraph.repair.attributes_and_text import mend_loose_text
from lcigraph.repair.extension import qualified
from lcigraph.repair.markup import LANGUAGE, Tag, text_in
from lcigraph.repair.mender import Mender


def merge_sections(mender: Mender, known: list[tuple[Tag, Field]]) -> list[tuple[Tag, Field]]:
    """A section that comes again joins the first, unless they state the same things."""
    firsts: dict[Field, Tag] = {}
    kept = []
    for element, field in known:
        first = firsts.setdefault(field, element)
        if first is element or field.repeatable or not field.section:
            kept.append((element, field))
            continue
        mender.texts = None
        for one in first, element:
            is_new, one.content = not one.content, field.section
            if is_new and field.section.needs_element:
                mend_loose_text(mender, one, field.section)
        if not _may_merge(first, element, field.section):
            kept.append((element, field))
            continue
        for name, text in element.attributes.items():
            first.set(qualified(element.attribute_tag(name), first, is_attribute=True), text)
        for child in element.children:
            first.append(child)
        element.children = []
        element.remove()
        mender.count(Action.MERGE, field)
    return kept


def _may_merge(first: Tag, second: Tag, content: Content) -> bool:
    stated = dict(first.items())
    if text_in(second.last).strip() or any(text_in(one.before).strip() for one in second.children):
        return False
    if any(stated.get(tag, text) != text for tag, text in second.items()):
        return False
    again = (field_meant(child, content) for child in second.children)
    singles = {field for field in again if field and not may_come_again(field)}
    there = (field_meant(child, content) for child in first.children)
    return content.needs_element or not singles or singles.isdisjoint(there)


def may_come_again(field: Field) -> bool:
    """Sections for extensions are merged in their turn."""
    return field.repeatable or bool(field.section and field.section.needs_element)


def mend_repeats(mender: Mender, parent: Tag, known: list[tuple[Tag, Field]]) -> None:
    firsts: dict[Hashable, Tag] = {}
    present = set(parent.children)
    for element, field in known:
        if field.repeatable and not field.per_language:
            continue
        language = _language_of(element, field) if field.per_language else ""
        if language is None or element not in present:
            continue
        first = firsts.setdefault((field, language), element)
        if first is element:
            continue
        mender.texts = None
        if _said(first) == _said(element):
            element.remove()
            mender.count(Action.REMOVE_TWIN, field)
        elif field.datatype and mender.may_force(field, parent):
            # An empty one gives way to one that has a value.
            if not text_in(first.last).strip():
                firsts[field, language], element = element, first
            if extension := mender.extension(parent):
                extension.keep_element(element)
                mender.count(Action.TAKE_OUT_SURPLUS, field)


def _language_of(element: Tag, field: Field) -> str | None:
    """None for a text that clashes with no other."""
    language = read_language(element.attributes.get(LANGUAGE, "?"))
    return field.untagged_language if language is None else language


def _said(element: Tag) -> tuple[object, ...]:
    """All that it states, but not how it is laid out."""
    attributes = {tag: text for tag, text in element.items() if not tag.endswith("}lang")}
    inside = (
        (one.tag, one.attributes.get(LANGUAGE), text_in(one.before).strip(), _said(one))
        for one in element.children
    )
    return frozenset(attributes.items()), text_in(element.last).strip(), *inside
