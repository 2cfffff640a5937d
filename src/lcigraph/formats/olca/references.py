"""What references lead to. A package often lacks that, and then the reference itself must do."""

import re
from collections.abc import Iterator
from typing import Any

from lcigraph.lift.catalog import Known
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Kept
from lcigraph.model.spelling import read_uuid
from lcigraph.model.tree import Node
from lcigraph.model.values import best_text, values_of
from lcigraph.model.vocabulary import vocabulary

_DEEPEST_CATEGORY = 30


def id_of(node: Node | None) -> str:
    stated = node.text("id") if node else ""
    return read_uuid(stated) or stated


def first(node: Node | None, *keys: str) -> Node | None:
    """The first part under any of these keys, which the two schemas spell differently."""
    return next((part for key in keys for part in node.nodes(key)), None) if node else None


def is_set(node: Node, *keys: str) -> bool:
    return any(map(node.is_true, keys))


def kind_of(reference: Node) -> str:
    """Empty for a unit. Where a process is asked for, a system or a result may stand too."""
    assert reference.field
    asked = reference.field.target
    if asked != "process" and reference.field.key != "context":
        return asked
    stated = reference.text("jsonType")
    return next((one.kind for one in vocabulary("olca").records if one.tag == stated), asked)


def known(record: Record, kind: str, key: str) -> Known[Any] | None:
    found = record.context.remembered(Context.known, kind, key, "", record.iris.collection)
    return found if key else None


def described(record: Record, reference: Node | None) -> Any:
    """The description of a reference's target, if that is there."""
    found = known(record, kind_of(reference), id_of(reference)) if reference else None
    return found and found.description


def kept(record: Record, reference: Node | None) -> Any:
    found = described(record, reference)
    return found.value if isinstance(found, Kept) else None


def name_of(record: Record, reference: Node | None) -> str:
    if reference is None:
        return ""
    found = known(record, kind_of(reference), id_of(reference))
    return best_text(values_of(found.names if found else ())) or reference.text("name")


def place_of(record: Record, reference: Node | None) -> str:
    """A location's code, or without one its name."""
    return kept(record, reference) or name_of(record, reference)


def category_of(record: Record, node: Node) -> tuple[str, ...]:
    """Of a data set or a reference, from the broadest category down."""
    category = first(node, "category")
    if category is None:
        steps = node.text("categoryText").split("/") + [v.text for v in node.get("categoryPath")]
        return tuple(filter(None, map(str.strip, steps)))
    names, key = [name_of(record, category)], kept(record, category)
    while key and len(names) < _DEEPEST_CATEGORY and (above := known(record, "folder", key)):
        names.insert(0, best_text(values_of(above.names)))
        key = above.description.value
    if key != "" and "categoryPath" in category.values:  # the data sets do not reach the top
        return *category_of(record, category), names[-1]
    return tuple(filter(None, names))


def label(node: Node, key: str) -> str:
    """A code in words."""
    codes = node.node_class.fields[key].codes
    code = codes.find(node.text(key)) if codes else None
    return code.label if code else node.text(key)


def scores(record: Record, entry: str, system: Node | None) -> Iterator[tuple[str, str]]:
    """Each indicator of a data quality entry with its score. Without its system it has a number."""
    names = kept(record, system) or {}
    for place, score in enumerate(entry.strip("() ").split(";"), 1):
        if re.fullmatch("[0-9]+", score.strip()):
            yield names.get(str(place)) or f"Indicator {place}", score.strip()
