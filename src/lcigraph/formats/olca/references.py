"""Resolve references between openLCA data sets, and read fields of either schema.

A package often lacks a reference's target. Then the name or category that the reference itself
holds must do.
"""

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
    """Return the @id of a data set or a reference, with a UUID in its standard spelling."""
    stated = node.text("id") if node else ""
    return read_uuid(stated) or stated


def first_part(node: Node | None, *keys: str) -> Node | None:
    """Return the first part under any of these keys, which the two schemas spell differently."""
    return next((part for key in keys for part in node.nodes(key)), None) if node else None


def is_set(node: Node, *keys: str) -> bool:
    """Tell whether a flag is true under any of these keys."""
    return any(map(node.is_true, keys))


def kind_of(reference: Node) -> str:
    """Return the kind of data set that a reference points to, or "" for a unit.

    Where a process is asked for, a product system or a result may stand too.
    """
    assert reference.field
    asked = reference.field.target
    if asked != "process" and reference.field.key != "context":
        return asked
    stated = reference.text("jsonType")
    return next(
        (node_class.kind for node_class in vocabulary("olca").records if node_class.tag == stated),
        asked,
    )


def look_up(record: Record, kind: str, key: str) -> Known[Any] | None:
    """Return the catalog's entry for the data set of this kind and id, if there is one."""
    entry = record.context.remembered(Context.known, kind, key, "", record.iris.collection)
    return entry if key else None


def description_of(record: Record, reference: Node | None) -> Any:
    """Return the description of a reference's target, if that is there."""
    entry = look_up(record, kind_of(reference), id_of(reference)) if reference else None
    return entry and entry.description


def kept_value(record: Record, reference: Node | None) -> Any:
    """Return the `Kept` value of a reference's target, such as a location's code, or None."""
    description = description_of(record, reference)
    return description.value if isinstance(description, Kept) else None


def name_of(record: Record, reference: Node | None) -> str:
    """Return the name of a reference's target, else the name in the reference."""
    if reference is None:
        return ""
    entry = look_up(record, kind_of(reference), id_of(reference))
    return best_text(values_of(entry.names if entry else ())) or reference.text("name")


def place_of(record: Record, reference: Node | None) -> str:
    """Return a location's code, or without one its name."""
    return kept_value(record, reference) or name_of(record, reference)


def category_of(record: Record, node: Node) -> tuple[str, ...]:
    """Return the category path of a data set or a reference, from the broadest level down."""
    category = first_part(node, "category")
    if category is None:
        steps = node.text("categoryText").split("/") + [v.text for v in node.get("categoryPath")]
        return tuple(filter(None, map(str.strip, steps)))
    names, key = [name_of(record, category)], kept_value(record, category)
    while key and len(names) < _DEEPEST_CATEGORY and (above := look_up(record, "folder", key)):
        names.insert(0, best_text(values_of(above.names)))
        key = above.description.value
    if key != "" and "categoryPath" in category.values:  # the data sets do not reach the top
        return *category_of(record, category), names[-1]
    return tuple(filter(None, names))


def code_label(node: Node, key: str) -> str:
    """Return the label of the code in a field, or the field's text if it is no known code."""
    codes = node.node_class.fields[key].codes
    code = codes.find(node.text(key)) if codes else None
    return code.label if code else node.text(key)


def quality_scores(record: Record, entry: str, system: Node | None) -> Iterator[tuple[str, str]]:
    """Yield each indicator of a data quality entry, such as "(1;3;2)", with its score.

    Where the data quality system is missing, an indicator is named by its number.
    """
    names = kept_value(record, system) or {}
    for place, score in enumerate(entry.strip("() ").split(";"), 1):
        if re.fullmatch("[0-9]+", score.strip()):
            yield names.get(str(place)) or f"Indicator {place}", score.strip()
