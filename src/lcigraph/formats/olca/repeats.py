"""Skip the lifting of exchanges that repeat an earlier one, where a job needs only their rows.

Nine in ten exchanges differ from an earlier one only in their amount, their number and their
comments. They are taken out of the parsed JSON, and `rows/making.py` copies the earlier one's row.
That is done for emissions, resources and product inputs: nothing else in a process refers to those,
except a causal allocation factor. The exchanges that are lifted lose their comments and lines.

So such a record's tree is not whole. `lift/mapping/repeats.py` serves the other jobs and formats:
it lifts every exchange, and spares only the mapping.
"""

from collections.abc import Hashable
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
        self._keys: dict[int, Hashable] = {}  # by index among the exchanges that are lifted

    def without_repeats(self, process: JsonObject) -> JsonObject:
        """Return the process without the exchanges that now stand in `record.skipped_repeats`."""
        record, members, lifted = self._record, _members(process), list[JsonValue]()
        numbered = _numbered(members.get("exchanges"))
        if not numbered or _has_causal_factors(process):
            return process
        for position, (exchange, number) in enumerate(numbered, 1):
            amount, key = self._split(exchange)
            if key and (original := record.context.originals.get(key)):
                repeat = SkippedRepeat(original, float(str(amount)), number)
                record.skipped_repeats[position] = repeat
                record.unresolved += lacks_unit(original)
                continue
            self._keys[len(lifted)] = key
            own = ("internalId", Number(number)), ("amount", amount)
            lifted.append(JsonObject([*exchange.items(), *own], process.sourceline))
        return JsonObject([*(members | {"exchanges": lifted}).items()], process.sourceline)

    def _split(self, exchange: _Members) -> tuple[JsonValue, Hashable]:
        """Take out of an exchange what a repeat may differ in. Return its amount, and a key.

        The key stands for all that is left. It is None if the exchange must be lifted in any case.
        """
        record = self._record
        for name in _IGNORED:
            exchange.pop(name, None)
        if not record.context.needs.distributions:
            exchange.pop("uncertainty", None)
        amount = exchange.pop("amount", None)
        is_plain = exchange.keys().isdisjoint(_NEED_LIFTING)
        if not (is_plain and isinstance(amount, Number) and isfinite(size := float(amount))):
            return amount, None
        return amount, (record.iris, record.document.is_reference, size == 0, repr(exchange))

    def note_originals(self) -> None:
        """Let later processes find the originals of this one's exchanges by their keys too."""
        record, exchanges = self._record, self._record.exchanges
        for index, key in self._keys.items():
            original = record.originals.get(exchanges[index])
            if key and original and _has_fixed_role(original):
                record.context.originals[key] = original


def _has_fixed_role(exchange: Node) -> bool:
    """Whether it is elementary or a product input. The role of waste goes by its amount's sign."""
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
    stated = [exchange["internalId"] for exchange in members if "internalId" in exchange]
    ids = [own for own in stated if isinstance(own, Number) and own.isdigit()]
    if len(ids) < len(stated) or not all(members):
        return []
    numbers = ids if len(set(map(float, ids))) == len(members) else range(1, len(members) + 1)
    return list(zip(members, map(str, numbers), strict=True))
