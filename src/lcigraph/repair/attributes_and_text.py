"""Repair the attributes and the text of one element. `elements.py` calls it for each.

A *part* is a nested element that becomes a node of its own, such as an exchange, and a *section*
one that only groups fields. A *leaf* holds only a value. `content` is what the format's field table
allows in an element, and no text up to a field's `free_length` can be invalid.

An *extension* is a place where the schema allows foreign content; repairs keep there what they take
out. `needs_element` marks a section that is only for extensions, and must not be empty.
"""

from lcigraph.lift.enrich.extensions import MOVED, ORIGINAL
from lcigraph.lift.lifters.inline_markup import is_marked_up_number, text_of
from lcigraph.lift.lifters.namespaces import (
    SCHEMA_HINTS,
    attribute_meant,
    is_foreign,
    is_idle_nil,
    is_welcome_attribute,
)
from lcigraph.model.fields import Content, Field
from lcigraph.model.spelling import read_language
from lcigraph.repair.actions import Action
from lcigraph.repair.extension import qualified
from lcigraph.repair.markup import LANGUAGE, Tag, comments_in, indentation, text_in
from lcigraph.repair.mender import Mender
from lcigraph.repair.names import candidates
from lcigraph.repair.values import is_usable, safe_repair, unsafe_repair


def mend_attributes(mender: Mender, element: Tag, content: Content) -> None:
    """Repair the names and values of the attributes of a part or a section."""
    for name, raw in element.attributes.items():
        tag = element.attribute_tag(name)
        field = content.attributes.get(tag)
        if field is None:
            if not _settle_xsi_attribute(mender, element, name):
                _unknown_attribute(mender, element, content, name, raw)
        elif len(raw) > field.free_length:
            _attribute(mender, element, name, field, raw)


def _settle_xsi_attribute(mender: Mender, element: Tag, name: str) -> bool:
    """Return whether an attribute is a schema hint or a needless xsi:nil, and remove the latter.

    Programs mark an empty element as nil, which none of these schemas allows.
    """
    tag = element.attribute_tag(name)
    has_content = bool(element.children or text_in(element.last).strip())
    if not is_idle_nil(tag, element.attributes[name], has_content):
        return tag in SCHEMA_HINTS
    element.set(name, None)
    mender.count(Action.REMOVE_NIL)
    return True


def _unknown_attribute(mender: Mender, element: Tag, content: Content, name: str, raw: str) -> None:
    """Rename an attribute that is no field to the one that is meant, or move it to an extension."""
    tag = element.attribute_tag(name)
    action, field = Action.QUALIFY, attribute_meant(tag, content) if raw.strip() else None
    if not field or field.tag in dict(element.items()):
        is_hollow = content.needs_element and not element.children  # it will be removed anyway
        if is_welcome_attribute(tag, element.tag, content) or (is_hollow and name == LANGUAGE):
            return
        action, meant = Action.RENAME, candidates("@" + name.rpartition(":")[2], content)
        meant = [] if is_foreign(tag, element.tag) else meant
        if len(meant) > 1:
            return
        field = meant[0] if meant and is_usable(meant[0], raw) else None
        # A guessed name must not change an amount, so the attribute is set aside instead.
        if field and mender.decides_amounts(field, element):
            move_attribute(mender, element, name, Action.MOVE_LOOKALIKE)
            return
    if field and field.tag not in dict(element.items()):
        right = qualified(field.tag, element, is_attribute=True)
        element.set(name, raw, right)
        mender.count(action, field)
        _attribute(mender, element, right, field, raw)
    else:
        move_attribute(mender, element, name)


def move_attribute(
    mender: Mender, element: Tag, name: str, action: Action = Action.MOVE_UNKNOWN
) -> None:
    """Move an attribute to an extension, if the data set has a place for one."""
    if extension := mender.extension(element):
        extension.keep_attribute(name, MOVED)
        element.set(name, None)
        mender.count(action)


def _attribute(mender: Mender, element: Tag, name: str, field: Field, raw: str) -> None:
    text: str | None = raw
    if safe := safe_repair(field, raw):
        action, text = safe
        element.set(name, text)
        mender.count(action, field)
    unsafe = text and mender.may_force(field, element) and unsafe_repair(field, text.strip())
    if unsafe and (extension := mender.extension(element)):
        action, text = unsafe
        extension.keep_attribute(name, ORIGINAL if text else MOVED)
        element.set(name, text)
        mender.count(action, field)


def mend_leaf(mender: Mender, leaf: Tag, field: Field) -> None:
    """Repair an element that should hold only a value: its language, other attributes and text."""
    assert leaf.parent
    for name, raw in leaf.attributes.items() if leaf.stated else ():
        if name == LANGUAGE and field.is_multilingual:
            if len(raw) > 2 and read_language(raw) not in (None, raw.strip().lower()):
                leaf.set(name, raw.strip().replace("_", "-"))
                mender.count(Action.RESPELL, field)
        elif name == "lang" and field.is_multilingual and _may_be_language(mender, leaf, field):
            leaf.set(name, raw.strip().replace("_", "-"), LANGUAGE)
            mender.count(Action.QUALIFY, field)
        elif not _settle_xsi_attribute(mender, leaf, name):
            move_attribute(mender, leaf, name)
    mend_text(mender, leaf, field)


def _mend_markup(mender: Mender, leaf: Tag, field: Field) -> None:
    """Replace a text that has markup in it by the plain text that the lifter reads.

    A number with markup is left for a person, or taken out whole.
    """
    assert leaf.parent
    mender.texts = None
    element = leaf.as_element()
    text = text_of(field, element)
    if not (extension := mender.extension(leaf.parent)):
        return
    if not is_marked_up_number(field, element):
        extension.keep_original(leaf)
        leaf.set_text(text)
        mender.count(Action.FLATTEN, field)
        return
    unsafe = mender.may_force(field, leaf.parent) and unsafe_repair(field, text)
    if unsafe == (Action.TAKE_OUT, None):
        extension.keep_element(leaf)
        mender.count(Action.TAKE_OUT, field)


def _may_be_language(mender: Mender, leaf: Tag, field: Field) -> bool:
    """Whether an attribute `lang` can safely become xml:lang.

    Not among several names of a flow, where the language decides which name counts.
    """
    assert leaf.parent
    is_alone = sum(other.local_name == field.name for other in leaf.parent.children) == 1
    if not is_alone and mender.decides_amounts(field, leaf.parent):
        return False
    return LANGUAGE not in leaf.attributes and bool(read_language(leaf.attributes["lang"]))


def mend_text(mender: Mender, leaf: Tag, field: Field) -> None:
    """Repair an element's text. What an unsafe repair changes is kept in an extension."""
    if leaf.children:
        _mend_markup(mender, leaf, field)
        if leaf.children:
            return
    if mender.texts is not None and leaf.last:
        mender.texts.append((field, leaf.last))
    if len(leaf.last) <= field.free_length:  # the parsed text is no longer than the raw
        return
    text: str | None = text_in(leaf.last)
    if safe := safe_repair(field, text):
        action, text = safe
        if text:
            leaf.set_text(text)
        else:
            leaf.remove()
        mender.count(action, field, is_text=True)
    assert leaf.parent
    if text and mender.repairs.has_no_room(field, text):
        if extension := mender.extension(leaf.parent):
            extension.keep_element(leaf)
            mender.count(Action.MOVE_LONG, field)
        return
    unsafe = text and mender.may_force(field, leaf.parent) and unsafe_repair(field, text.strip())
    if unsafe and (extension := mender.extension(leaf.parent)):
        action, text = unsafe
        if text:
            extension.keep_original(leaf)
            leaf.set_text(text)
        else:
            extension.keep_element(leaf)
        mender.count(action, field)


def mend_loose_text(mender: Mender, element: Tag, content: Content) -> None:
    """Move text that stands in an element meant only for other elements to an extension."""
    pieces = [child.before for child in element.children] + [element.last]
    if not "".join(pieces).strip(" \t\r\n"):
        return
    texts = [piece for piece in pieces if text_in(piece).strip()]
    if not (texts and (extension := mender.extension(element))):
        return
    for child in element.children:
        child.before = _without_text(child.before)
    element.last = _without_text(element.last)
    language = element.attributes.get(LANGUAGE)
    if content.needs_element:
        element.set(LANGUAGE, None)
    for text in texts:
        extension.keep_text(text, language)
    mender.count(Action.MOVE_TEXT)


def _without_text(raw: str) -> str:
    return comments_in(raw) + indentation(raw) if text_in(raw).strip() else raw
