"""Tell `validate` whether `fix` will repair a finding.

The answer is SAFE, UNSAFE, or empty for no. In doubt it promises nothing.

It predicts what the other modules of `repair` do, without doing it. A *note* is a fault that was
noticed while the file was read, and an `origin` is the XML element concerned. A *part* is a nested
element that becomes a node of its own, such as an exchange, and a *section* one that only groups
fields.

An *extension* is a place where the schema allows foreign content; repairs keep there what they take
out. A *vital* field is one that an amount, a flow, a unit or the right of access depends on. In a
field's name, @ marks an attribute and a dot the element's own text.
"""

from functools import lru_cache

from lcigraph.errors import InputError
from lcigraph.lift.lifters.inline_markup import is_marked_up_number
from lcigraph.lift.lifters.irregular import portable_xml
from lcigraph.lift.lifters.namespaces import field_meant, is_ours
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
from lcigraph.repair.values import is_usable, unsafe_repair

_ALWAYS_SAFE = ("order", "spelling", "empty", "namespace")


def repairs_for(record: Record) -> Repairs | None:
    """Return the repairs of a record's format. None unless it was read from XML that has some."""
    root = record.root
    if type(root.origin) is not Element or declares_entities(root.origin):
        return None
    return repairs_by_format().get(root.node_class.vocabulary)


def for_guess(guess: InputError) -> str:
    """Return the fixability of a file that could be read only by guessing."""
    if not guess.file.lower().removesuffix(".gz").endswith((".xml", ".spold")):
        return ""
    if BARE_CHARACTER in guess.cause:
        return SAFE
    return UNSAFE if WRONG_ENCODING in guess.cause else ""


def for_value(
    record: Record, repairs: Repairs, node: Node, field: Field, rule: str, text: str
) -> str:
    """Return the fixability of a value that breaks a SHACL shape."""
    if not field.datatype or rule not in ("form", "type", "code", "length", "repeated"):
        return ""
    if rule == "repeated":
        is_untagged = any(
            value.text == text and not value.language for value in node.get(field.key)
        )
        if is_untagged and field.per_language and field.untagged_language is None:
            return ""  # the schema takes it
        can_take_out = _are_siblings(node, field) and _may_force(record, repairs, node, field)
        return UNSAFE if can_take_out else ""
    safety = _for_text(field, text)
    if not safety and repairs.has_no_room(field, text):
        return SAFE
    return safety if safety != UNSAFE or _may_force(record, repairs, node, field) else ""


def _are_siblings(node: Node, field: Field) -> bool:
    """Whether a field's values stand in one element. Two sections are for a person to merge."""
    origins = [value.origin for value in node.get(field.key)]
    if field.name[0] in "@.":
        return False
    if not all(
        isinstance(origin, Element) for origin in origins
    ):  # a very large file keeps only line numbers
        return "/" not in field.path
    return len({origin.getparent() for origin in origins}) == 1


@lru_cache(maxsize=16384)
def _for_text(field: Field, text: str) -> str:
    if is_usable(field, text):
        return SAFE
    return UNSAFE if unsafe_repair(field, text) else ""


def for_note(record: Record, repairs: Repairs, note: Note) -> str:
    """Return the fixability of a fault that the lifter noted."""
    rule, owner = note.rule.partition("/")[2], note.node.node_class
    field = owner.by_path.get(note.field)
    if rule in _ALWAYS_SAFE:
        return SAFE
    if rule == "repeated" and field:
        if repairs.data_set_names and note.node.field is None and "/" not in field.path:
            return ""  # it is outside the data sets, and each repeat may belong to a different one
        if field.section:
            inside, namesakes = field.section, note.origin.getparent().findall(note.origin.tag)
            is_merged = inside.needs_element or all(map(may_come_again, inside.fields))
            is_copied = len(namesakes) > 1 and len(set(map(portable_xml, namesakes))) == 1
            return SAFE if is_merged or is_copied else ""
        if field.part or field.name != local_name(note.origin.tag):
            return ""
        earlier = [
            sibling
            for sibling in note.origin.itersiblings(note.origin.tag, preceding=True)
            if not field.per_language or _language(sibling) == _language(note.origin)
        ]
        if not earlier:  # it clashes with a different field, or with one in another section
            return ""
        texts = {(element.text or "").strip() for element in (*earlier, note.origin)}
        if len(texts) == 1:
            return SAFE
        return UNSAFE if _may_force(record, repairs, note.node, field) else ""
    return _for_unknown(record, repairs, note) if rule == "unknown" else ""


def _for_unknown(record: Record, repairs: Repairs, note: Note) -> str:
    """Return the fixability of a name that is no field, or of text or markup out of place."""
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
    """Whether a misspelt name can surely be corrected to the field that is `meant`."""
    if meant.name[0] == "@":
        return meant.tag not in note.origin.attrib and is_usable(meant, note.written_as)
    return bool(meant.repeatable and meant.content and (meant.content.text or not note.written_as))


def _has_extension(record: Record) -> bool:
    content = record.root.node_class.content
    return bool(extension_field(content)) or content.is_open


def _may_force(record: Record, repairs: Repairs, node: Node, field: Field) -> bool:
    """Whether an unsafe repair may touch the field: it is not vital, and there is an extension."""
    steps = [node.field.name if node.field else "", *field.path.split("/")]
    return _has_extension(record) and not repairs.is_vital(field, steps[-2])
