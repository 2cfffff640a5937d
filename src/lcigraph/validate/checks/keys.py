"""Check ids and names that must be unique in a data set, and the fields that point at them.

These are the identity constraints of the XML schemas. SHACL Core cannot compare the values of
sibling nodes, so they are checked on the record's tree. Each format's `.keys` lists them.

A *part* is a node inside another, its *owner*, as an exchange is in a process. A *pointer* is a
field whose value must be the id of such a part.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.table_text import rows_in
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import Places


class Key(NamedTuple):
    """A row of a `.keys` table: a field that must differ among parts, and what points at it."""

    table: str  # the profile that checks it
    kind: str  # "id": an internal id; "key": one that is required; "unique": any other value
    parts: tuple[str, ...]  # the paths from the owner to the parts
    field: str  # the field that must differ among them
    pointers: tuple[str, ...]  # the paths from the owner to the pointers


@cache
def keys_of(owner: NodeClass) -> list[Key]:
    """Return the keys that hold among the parts of a class."""
    return _keys().get(f"{owner.vocabulary}:{owner.name}", [])


@cache
def _keys() -> dict[str, list[Key]]:
    keys = defaultdict(list)
    for row in rows_in("*.keys"):
        parts, pointers = tuple(row["parts"].split()), tuple(row["pointers"].split())
        table = row["profile"] or row["class"].partition(":")[0]
        keys[row["class"]].append(Key(table, row.keyword, parts, row["field"], pointers))
    return keys


def field_at(owner: NodeClass, path: str) -> Field:
    """Return the field at the end of a path of keys that starts at a class."""
    for key in path.split("/"):
        field = owner.fields[key]
        owner = field.part or owner
    return field


def check_keys(places: Places, profiles: frozenset[str]) -> Iterator[FullFinding]:
    """Report ids that are repeated or missing, and pointers to ids that no part has.

    Internal ids belong to `links` and to the format's own profile alike.
    """
    for node in places.own:
        for key in keys_of(node.node_class):
            if key.table in profiles or (key.kind != "unique" and "links" in profiles):
                yield from _check(places, node, key)


def plain_id(value: Value) -> str:
    """Return an id as it is compared, so that the numbers 007 and 7 are equal."""
    text = value.text
    if text[0] in "0+" and len(text) > 1 and re.fullmatch(r"\+?[0-9]{1,18}", text):
        return str(int(text)) if value.is_number else text
    return text


def _check(places: Places, owner: Node, key: Key) -> Iterator[FullFinding]:
    taken: dict[str, Value] = {}
    for path in key.parts:
        for part in owner.nodes(path):
            values = part.values.get(key.field)
            if values and values[0].text:
                first = taken.setdefault(plain_id(values[0]), values[0])
                if first is not values[0]:
                    yield _repeated(places, part, key, values[0], first)
            elif key.kind == "key" and not (field := part.node_class.fields[key.field]).required:
                message = f"{field.name.lstrip('@')} is missing. Give each a number of its own."
                yield places.of(part, field.path).row("links/no-id", "", message)
    for pointer in key.pointers:
        above, _, last = pointer.rpartition("/")
        for node in owner.nodes(above) if above else [owner]:
            for value in node.get(last):
                if plain_id(value) not in taken:
                    yield _unknown(places, owner, node, key, value, list(islice(taken, 11)))


def _repeated(places: Places, part: Node, key: Key, value: Value, first: Value) -> FullFinding:
    assert part.field and value.field
    line = places.record.line(first.origin)
    other = f"the {part.field.name} on line {line}" if line else f"another {part.field.name}"
    name = value.field.name.lstrip("@")
    message = f"The {name} {quoted(value.text)} is already used by {other}. Give each its own."
    rule = f"{key.table}/unique" if key.kind == "unique" else "links/repeated-id"
    return places.of_value(part, value).row(rule, value.text, message)


def _unknown(
    places: Places, owner: Node, node: Node, key: Key, value: Value, taken: list[str]
) -> FullFinding:
    part = field_at(owner.node_class, key.parts[0])
    name = field_at(owner.node_class, f"{key.parts[0]}/{key.field}").name.lstrip("@")
    choices = ", ".join(taken[:10]) + (", …" if len(taken) > 10 else "")
    advice = f"Use one of: {choices}." if taken else f"Add that {part.name}."
    message = f"No {part.name} has the {name} {quoted(value.text)}. {advice}"
    return places.of_value(node, value).row("links/unknown-id", value.text, message)
