"""Whether `fix` will repair a finding: SAFE, UNSAFE, or nothing. In doubt it promises nothing."""

from functools import lru_cache

from lcigraph.errors import InputError
from lcigraph.lift.lifters.inline_markup import is_marked_up_number
from lcigraph.lift.lifters.irregular import portable_xml
from lcigraph.lift.lifters.misspelt_names import field_meant, is_ours
from lcigraph.lift.record import Note, Record
from lcigraph.model.fields import Field
from lcigraph.model.tree import Node
from lcigraph.read.encoding import WRONG_ENCODING
from lcigraph.read.unescaped import BARE_CHARACTER
from lcigraph.read.xml import XML_LANG, Element, local_name
from lcigraph.repair.actions import SAFE, UNSAFE
from lcigraph.repair.extension import extension_field
from lcigraph.repair.formats import Repairs, repairs_by_format
from lcigraph.repair.markup import declares_entities
from lcigraph.repair.names import candidates, is_whole_entry
from lcigraph.repair.repeats import may_come_again
from lcigraph.repair.values import forced, is_usable

_ALWAYS = ("order", "spelling", "empty", "namespace")


def repairs_for(record: Record) -> Repairs | None:
    """None unless it was read from XML of a format that has repairs."""
    root = record.root
    if type(root.origin) is not Element or declares_entities(root.origin):
        return None
    return repairs_by_format().get(root.node_class.vocabulary)


def for_guess(guess: InputError) -> str:
    if not guess.file.lower().removesuffix(".gz").endswith((".xml", ".spold")):
        return ""
    return SAFE if BARE_CHARACTER in guess.cause else UNSAFE * (WRONG_ENCODING in guess.cause)


def for_value(
    record: Record, repairs: Repairs, node: Node, field: Field, rule: str, text: str
) -> str:
    """Of a finding of the shapes."""
    if not field.datatype or rule not in ("form", "type", "code", "length", "repeated"):
        return ""
    if rule == "repeated":
        is_untagged = any(one.text == text and not one.language for one in node.get(field.key))
        if is_untagged and field.per_language and field.untagged_language is None:
            return ""  # the schema takes it
        return UNSAFE * (_are_siblings(node, field) and _may_force(record, repairs, node, field))
    safety = _for_text(field, text)
    if not safety and repairs.has_no_room(field, text):
        return SAFE
    return safety if safety != UNSAFE or _may_force(record, repairs, node, field) else ""


def _are_siblings(node: Node, field: Field) -> bool:
    """Else they are in two sections, of which a person must make one."""
    origins = [value.origin for value in node.get(field.key)]
    if field.name[0] in "@.":
        return False
    if not all(isinstance(one, Element) for one in origins):  # a very large file keeps only lines
        return "/" not in field.path
    return len({one.getparent() for one in origins}) == 1


@lru_cache(maxsize=16384)
def _for_text(field: Field, text: str) -> str:
    return SAFE if is_usable(field, text) else UNSAFE * bool(forced(field, text))


def for_note(record: Record, repairs: Repairs, note: Note) -> str:
    rule, owner = note.rule.partition("/")[2], note.node.node_class
    field = owner.by_path.get(note.field)
    if rule in _ALWAYS:
        return SAFE
    if rule == "repeated" and field:
        if repairs.data_set_names and note.node.field is None and "/" not in field.path:
            return ""  # beside the data sets, where each may be another's
        if field.section:
            inside, namesakes = field.section, note.origin.getparent().findall(note.origin.tag)
            is_merged = inside.needs_element or all(map(may_come_again, inside.fields))
            is_copied = len(namesakes) > 1 and len(set(map(portable_xml, namesakes))) == 1
            return SAFE * (is_merged or is_copied)
        if field.part or field.name != local_name(note.origin.tag):
            return ""
        earlier = [
            one
            for one in note.origin.itersiblings(note.origin.tag, preceding=True)
            if not field.per_language or _language(one) == _language(note.origin)
        ]
        if not earlier:  # it excludes another field, or its like is in another section
            return ""
        texts = {(one.text or "").strip() for one in (*earlier, note.origin)}
        return SAFE if len(texts) == 1 else UNSAFE * _may_force(record, repairs, note.node, field)
    return _for_unknown(record, repairs, note) if rule == "unknown" else ""


def _for_unknown(record: Record, repairs: Repairs, note: Note) -> str:
    """Of an element or attribute that is no field, or of text or markup inside one that is."""
    owner, origin = note.node.node_class, note.origin
    path, _, name = note.field.rpartition("/")
    field, above = owner.by_path.get(note.field), owner.by_path.get(path)
    content = above.content if above else owner.content
    movable = SAFE if _has_extension(record) else ""
    if not (name and content):
        return movable
    is_attribute = name[0] == "@"
    if field and (name[0] in "@." or field_meant(origin, content) is field):
        is_text = field.datatype and not is_attribute
        return "" if is_text and is_marked_up_number(field, origin) else movable
    meant = candidates(name, content) if is_attribute or is_ours(str(origin.tag)) else []
    if len(meant) != 1:
        return "" if meant else movable
    parent = origin if is_attribute else origin.getparent()
    if repairs.decides_amounts(meant[0], local_name(parent.tag), record.kind):
        return "" if is_whole_entry(meant[0]) else movable
    return SAFE if _has_room(note, meant[0]) else movable


def _language(element: Element) -> str:
    return element.get(XML_LANG, "en").lower()


def _has_room(note: Note, meant: Field) -> bool:
    if meant.name[0] == "@":
        return meant.tag not in note.origin.attrib and is_usable(meant, note.written_as)
    return bool(meant.repeatable and meant.content and (meant.content.text or not note.written_as))


def _has_extension(record: Record) -> bool:
    content = record.root.node_class.content
    return bool(extension_field(content)) or content.is_open


def _may_force(record: Record, repairs: Repairs, node: Node, field: Field) -> bool:
    steps = [node.field.name if node.field else "", *field.path.split("/")]
    return _has_extension(record) and not repairs.is_vital(field, steps[-2])
