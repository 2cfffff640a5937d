"""Find the ISO/TS 14048 reference number of a source format's field, from the format's mapping.

Findings show that number before the name of the field.

The *mapping* is the list of rules that copy or convert a format's fields to the *entries* (numbered
fields) of the standard's Annex A. A *part* is a field whose value is a node with fields of its own.
"""

from collections import defaultdict
from functools import cache

from lcigraph.lift.format import formats
from lcigraph.lift.mapping.rules import Each
from lcigraph.lift.mapping.steps import all_steps
from lcigraph.model.fields import Field

# The part above a field, or None, and the field. The part matters because one class of node, such
# as a reference, is used under many fields.
_Key = tuple[Field | None, Field]


def reference_number(above: Field | None, field: Field) -> str:
    """Return the number of a field's counterpart in Annex A, or "" if it has no single one.

    `above` is the field of the part that holds it.
    """
    if field.number or field.vocabulary == "iso14048":
        return field.number
    numbers = _numbers(field.vocabulary)
    return numbers.get((above, field)) or numbers.get((None, field), "")


@cache
def _numbers(table: str) -> dict[_Key, str]:
    """Return the entry that each field of a format is copied to, or else converted to."""
    copied: dict[_Key, str] = {}
    converted: dict[_Key, list[str]] = defaultdict(list)
    for mapping in formats()[table].mappings if table in formats() else ():
        for step in all_steps(mapping.steps):
            rule, sources = step.rule, [source.fields for source in step.sources if source.fields]
            for fields in sources if " " not in rule.target else ():
                key = (fields[-2] if fields[1:] else None), fields[-1]
                if isinstance(rule, Each) or rule.convert is None:
                    copied.setdefault(key, rule.target)
                # A conversion's main source comes first, and others of its type stand in for it.
                elif fields[-1].row["type"] == sources[0][-1].row["type"]:
                    converted[key].append(rule.target)
    return copied | {
        key: targets[0]
        for key, targets in converted.items()
        if key not in copied and (key[1].datatype or len(set(targets)) == 1)
    }
