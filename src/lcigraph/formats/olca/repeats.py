"""Skip the lifting of exchanges that repeat an earlier one, where a job needs only their rows.

Nine in ten exchanges differ from an earlier one only in their amount, their number and their
comments. They are taken out of the parsed JSON, and `rows/making.py` copies the earlier one's row.
That is done for emissions, resources and product inputs. Nothing else in a process refers to
those, except a causal allocation factor. Access terms in their unknown keys go unseen, so this is
not for a job that withholds data.

`lift/mapping/repeats.py` does the like for other jobs and formats, but after lifting.
"""

from collections.abc import Hashable, Iterator
from math import isfinite

from lcigraph.lift.enrich.roles import is_elementary, lacks_unit
from lcigraph.lift.record import Record, SkippedRepeat
from lcigraph.model.tree import Node
from lcigraph.read.json import JsonObject, JsonValue, Number

_Members = dict[str, JsonValue]
# Keys in which a repeat may differ, besides its amount. Of them, only the number gets into a row.
_IGNORED = (
    *("internalId", "@id", "description", "comment"),
    *("dqEntry", "pedigreeUncertainty", "costValue"),
)
_NEED_LIFTING = ("amountFormula", "costFormula", "uncertainty")


class RepeatSkipper:
    """Takes the repeats out of one process, and after its mapping notes what others may repeat."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._keys: list[Hashable] = []  # of the exchanges that are lifted; None if it has none

    def without_repeats(self, process: JsonObject) -> JsonObject:
        """Return the process without the exchanges that now stand in `record.skipped_repeats`."""
        members = _members(process)
        numbered = _numbered(members.get("exchanges"))
        if not numbered or _has_causal_factors(process):
            return process
        members["exchanges"] = list(self._others(numbered, process.sourceline))
        return JsonObject([*members.items()], process.sourceline)

    def _others(self, numbered: list[tuple[_Members, str]], line: int) -> Iterator[JsonValue]:
        """Yield the exchanges that must be lifted, and note the rest in the record."""
        record, context = self._record, self._record.context
        ignored = _IGNORED if context.needs.distributions else (*_IGNORED, "uncertainty")
        for place, (members, number) in enumerate(numbered, 1):
            for name in ignored:
                members.pop(name, None)
            amount, key = members.pop("amount", None), None
            is_plain = members.keys().isdisjoint(_NEED_LIFTING)
            if is_plain and isinstance(amount, Number) and isfinite(size := float(amount)):
                key = record.iris, record.document.is_reference, size == 0, repr(members)
                if original := context.originals.get(key):
                    record.skipped_repeats[place] = SkippedRepeat(original, size, number)
                    record.unresolved += lacks_unit(original)
                    continue
            self._keys.append(key)
            own = ("internalId", Number(number)), ("amount", amount)
            yield JsonObject([*members.items(), *own], line)

    def keep_originals(self) -> None:
        """Keep the exchanges that were lifted for their repeats in later processes."""
        record = self._record
        for key, exchange in zip(self._keys, record.exchanges, strict=False):
            if key and _is_burden(exchange) and (original := record.originals.get(exchange)):
                record.context.originals[key] = original


def _is_burden(exchange: Node) -> bool:
    """Whether it is elementary or a product input. What waste is to a process goes by its sign."""
    is_product_input = "lci:needs" in exchange.values and exchange.text("group") != "Residues"
    return is_product_input or is_elementary(exchange)


def _has_causal_factors(process: JsonObject) -> bool:
    factors = process.get("allocationFactors")
    listed = factors if isinstance(factors, list) else [factors]
    return any(isinstance(factor, JsonObject) and factor.get("exchange") for factor in listed)


def _members(value: JsonValue) -> _Members:
    """Return an object's members. Empty if it is none, is packed, or has a key twice."""
    pairs = value.pairs if isinstance(value, JsonObject) and type(value.pairs) is list else []
    members = dict(pairs)
    return members if len(members) == len(pairs) else {}


def _numbered(exchanges: JsonValue) -> list[tuple[_Members, str]]:
    """Return each exchange's members and what `number_of` gives it. Empty if any is irregular."""
    members = list(map(_members, exchanges)) if isinstance(exchanges, list) else []
    ids = [stated["internalId"] for stated in members if "internalId" in stated]
    if not (all(members) and all(type(own) is Number and own.isdigit() for own in ids)):
        return []
    numbers = ids if len(set(ids)) == len(members) else range(1, len(members) + 1)
    return list(zip(members, map(str, numbers), strict=True))
