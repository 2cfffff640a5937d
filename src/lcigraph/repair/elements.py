"""Repair the elements of one data set by its field table: their names, repeats and order.

It mends what the lifter would note as a fault, and no more. `mend` walks the tree.

The *lifter* is lcigraph's reader, and the *field table* describes a format's elements. A *part* is
a nested element that becomes a node of its own, such as an exchange, and a *section* one that only
groups fields. A *vital* field is one that an amount, a flow, a unit or the right of access depends
on.

An *extension* is a place where the schema allows foreign content; repairs keep there what they take
out. `needs_element` marks a section that is only for extensions, and must not be empty. `is_open`
marks an element that allows foreign children.
"""

import math

from lcigraph.lift.enrich.extensions import ORIGINAL
from lcigraph.lift.lifters.inline_markup import has_inline_markup
from lcigraph.lift.lifters.namespaces import field_meant, is_foreign, is_ours, is_welcome
from lcigraph.model.fields import Content, Field
from lcigraph.repair.actions import Action
from lcigraph.repair.attributes_and_text import (
    mend_attributes,
    mend_leaf,
    mend_loose_text,
    mend_text,
    move_attribute,
)
from lcigraph.repair.extension import qualified
from lcigraph.repair.markup import LANGUAGE, Tag, text_in
from lcigraph.repair.mender import Mender
from lcigraph.repair.names import candidates, is_whole_entry
from lcigraph.repair.repeats import mend_repeats, merge_sections
from lcigraph.repair.values import is_usable


def mend(mender: Mender, element: Tag, content: Content) -> None:
    """Repair an element and all inside it. `content` is what the field table allows there."""
    element.content = content
    if not content.text:
        mend_loose_text(mender, element, content)
    if element.stated:
        mend_attributes(mender, element, content)
    if content.text and (not element.children or has_inline_markup(element.as_element())):
        mend_text(mender, element, content.text)
        return
    known = [
        (child, f) for child in element.children[:] if (f := _field_of(mender, child, content))
    ]
    has_repeats = len({field for _, field in known}) < len(known)
    if has_repeats:
        known, done = merge_sections(mender, known), mender.done.total()
    element.steps = None  # its children's cached XPath steps may be stale
    for child, field in known:
        if inside := field.content:
            _nested(mender, child, field, inside)
        else:
            mend_leaf(mender, child, field)
    if has_repeats:
        mend_repeats(mender, element, known)
        sections = [field for _, field in known if field.section]
        if len(set(sections)) < len(sections) and mender.done.total() > done:
            mend(mender, element, content)  # the repairs may have made the sections mergeable
    _sort(mender, element, content)


def _nested(mender: Mender, element: Tag, field: Field, content: Content) -> None:
    """Repair a part or a section, and remove it if it is empty and the schema refuses that."""
    assert element.parent
    mend(mender, element, content)
    if mender.versions is not None and field.part:
        for name, text in mender.repairs.relinked(element, field, mender.versions).items():
            if extension := mender.extension(element):
                extension.keep_attribute(name, ORIGINAL)
                element.set(name, text)
                mender.done[mender.table, Action.RELINK] += name == "version"
                mender.texts = None
    if element.children or field.required or text_in(element.last).strip():
        return
    if content.needs_element:
        for name in [attribute for attribute in element.attributes if attribute != LANGUAGE]:
            move_attribute(mender, element, name)
        if element.children:
            return
    is_refused = content.needs_element or any(inner.required for inner in content.fields)
    is_bare = not element.attributes.keys() - {LANGUAGE}
    if is_refused and is_bare and not mender.repairs.is_vital(field, element.parent.local_name):
        element.remove()
        element.parent.steps = None
        mender.count(Action.REMOVE_EMPTY, field)


def _field_of(mender: Mender, child: Tag, content: Content) -> Field | None:
    """Return the field of a child element, after correcting a misspelt name or wrong namespace.

    A child that has no field is moved to an extension, unless it is allowed there or a person must
    decide.
    """
    if field := content.elements.get(child.tag):
        return field
    parent = child.parent
    assert parent
    action, field = Action.QUALIFY, field_meant(child, content)
    if not field:
        if is_welcome(child.tag, parent.tag, content):
            return None
        action = Action.RENAME
        meant = candidates(child.local_name, content) if is_ours(child.tag) else []
        if len(meant) > 1:
            return None
        # A guessed name must not change an amount. So the element is set aside, or, if it is a
        # whole exchange or section, left for a person.
        if meant and mender.decides_amounts(meant[0], parent):
            if is_whole_entry(meant[0]):
                return None
            action = Action.MOVE_LOOKALIKE
        elif meant and _fits(child, meant[0]):
            field = meant[0]
        else:
            action = Action.MOVE_UNKNOWN
    if field:
        rename(mender, child, field, action)
    elif extension := mender.extension(parent):
        extension.keep_element(child)
        mender.count(action)
    return field


def rename(mender: Mender, child: Tag, field: Field, action: Action) -> None:
    """Give an element the name and namespace of its field."""
    if "xmlns" in child.stated and ":" not in child.name and not child.children:
        child.set("xmlns", None)
    child.rename(qualified(field.tag.replace(*mender.alias, 1), child))
    child.tag = field.tag
    mender.count(action, field)


def _fits(element: Tag, field: Field) -> bool:
    """Whether an element would be a good value of a field, and not one too many."""
    assert element.parent
    language = element.attributes.get(LANGUAGE) if field.per_language else None
    if (field.per_language or not field.repeatable) and any(
        sibling is not element
        and sibling.local_name == field.name
        and language in (None, sibling.attributes.get(LANGUAGE))
        for sibling in element.parent.children
    ):
        return False
    text = text_in(element.last)
    if field.content:
        return bool(field.content.text or not text.strip())
    return not element.children and is_usable(field, text)


def _sort(mender: Mender, element: Tag, content: Content) -> None:
    """Put an element's children in the schema's order, with extensions last.

    Any other child that is no field stays behind the element that it follows.
    """
    places: list[float] = []
    place: float = -1
    is_extended = content.is_open and not content.needs_element
    for child in element.children:
        field = content.elements.get(child.tag) or field_meant(child, content)
        place = field.position if field else place
        is_last = is_extended and not field and is_foreign(child.tag, element.tag)
        places.append(math.inf if is_last else place)
    if places != sorted(places):
        ranks = sorted(range(len(places)), key=places.__getitem__)
        element.arrange([element.children[rank] for rank in ranks])
        mender.count(Action.SORT)
