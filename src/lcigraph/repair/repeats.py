"""Repair elements that occur more often than the schema allows.

A *section* is an element that only groups fields. An *extension* is a place where the schema allows
foreign content; repairs keep there what they take out. `needs_element` marks a section that is only
for extensions, and must not be empty.
"""

from collections.abc import Hashable

from lcigraph.lift.lifters.namespaces import field_meant
from lcigraph.model.fields import Content, Field
from lcigraph.model.spelling import read_language
from lcigraph.repair.actions import Action
from lcigraph.repair.attributes_and_text import mend_loose_text
from lcigraph.repair.extension import qualified
from lcigraph.repair.markup import LANGUAGE, Tag, text_in
from lcigraph.repair.mender import Mender


def merge_sections(mender: Mender, known: list[tuple[Tag, Field]]) -> list[tuple[Tag, Field]]:
    """Merge each repeated section into the first, unless both have a field that may occur once.

    `known` has the children of one element with their fields. Return those that are left.
    """
    firsts: dict[Field, Tag] = {}
    kept = []
    for element, field in known:
        first = firsts.setdefault(field, element)
        if first is element or field.repeatable or not field.section:
            kept.append((element, field))
            continue
        mender.texts = None
        for section in first, element:
            is_new, section.content = not section.content, field.section
            if is_new and field.section.needs_element:
                mend_loose_text(mender, section, field.section)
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
    if text_in(second.last).strip() or any(
        text_in(child.before).strip() for child in second.children
    ):
        return False
    if any(stated.get(tag, text) != text for tag, text in second.items()):
        return False
    in_second = (field_meant(child, content) for child in second.children)
    singles = {field for field in in_second if field and not may_come_again(field)}
    in_first = (field_meant(child, content) for child in first.children)
    return content.needs_element or not singles or singles.isdisjoint(in_first)


def may_come_again(field: Field) -> bool:
    """Whether two sections that both have this field can be merged.

    It must be repeatable, or be a section for extensions, which are merged in their turn.
    """
    return field.repeatable or bool(field.section and field.section.needs_element)


def mend_repeats(mender: Mender, parent: Tag, known: list[tuple[Tag, Field]]) -> None:
    """Remove exact repeats of a field. An unsafe repair moves other repeats to an extension."""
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
        if _meaning(first) == _meaning(element):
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
    """Return the language of an element's text, or None if it clashes with no other text."""
    language = read_language(element.attributes.get(LANGUAGE, "?"))
    return field.untagged_language if language is None else language


def _meaning(element: Tag) -> tuple[object, ...]:
    """Return all that an element states, without its layout, for comparing it with another."""
    attributes = {tag: text for tag, text in element.items() if not tag.endswith("}lang")}
    inside = (
        (child.tag, child.attributes.get(LANGUAGE), text_in(child.before).strip(), _meaning(child))
        for child in element.children
    )
    return frozenset(attributes.items()), text_in(element.last).strip(), *inside
