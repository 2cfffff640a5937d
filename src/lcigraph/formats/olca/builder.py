"""What all new openLCA data sets have: references, one language, and a description."""

import hashlib
import math
import uuid
from collections.abc import Iterable
from typing import Any, TypeAlias

from lcigraph.export.neutral.data_sets import (
    OUTPUT,
    DataSet,
    ExportExchange,
    ExportFlow,
    ExportUnit,
    made_up,
)
from lcigraph.export.neutral.entries import CommentLine, best, comment
from lcigraph.export.neutral.flow_uses import MADE
from lcigraph.export.neutral.package import Package
from lcigraph.export.neutral.quantities import ratio, unit_for
from lcigraph.export.neutral.summary import CHANGED, LOST
from lcigraph.model.descriptions import ELEMENTARY, PRODUCT, WASTE, Texts
from lcigraph.model.vocabulary import vocabulary

Json: TypeAlias = dict[str, Any]

# By kind, that of its first record in the table. An Epd is a process too.
TYPES = {one.kind: one.tag for one in reversed(vocabulary("olca").records)}
FLOW_TYPES = {ELEMENTARY: "ELEMENTARY_FLOW", PRODUCT: "PRODUCT_FLOW", WASTE: "WASTE_FLOW"}
EXCHANGE_NUMBERS = range(1, 2**31)
_ELEMENTARY = "Elementary flows"


def entity(type_name: str, **fields: object) -> Json:
    """Without its voids. False and 0 are none."""
    stated = {key: one for key, one in fields.items() if one not in (None, "", [], {})}
    return {"@type": type_name} | {"@id" if key == "id" else key: stated[key] for key in stated}


def prose(texts: Texts) -> str:
    """A field has no language, so it holds them all, English first."""
    return "\n\n".join(dict.fromkeys([best(texts), *(text for text, _ in texts)]))


def category(data_set: DataSet) -> str:
    path = data_set.categories
    if isinstance(data_set, ExportFlow) and data_set.use.path:
        path = path or data_set.use.path
        path = path if path[0] == _ELEMENTARY else (_ELEMENTARY, *path)
    return "/".join(step.replace("/", "∕") for step in path)  # a slash would start a new level


class OlcaBuilder:
    def __init__(self, package: Package) -> None:
        self.package, self.summary = package, package.summary
        self.locations: dict[str, Json] = {}  # by code
        self._assumed_types: dict[ExportFlow, str] = {}

    def description(self, own: Texts, notes: Iterable[CommentLine]) -> str:
        lines = (CommentLine.of(topic, prose(texts)) for topic, texts in notes)
        return best(comment(((prose(own), ""),) if own else (), lines, self.summary))

    def number(self, number: float | None) -> float | None:
        if number is None or math.isfinite(number):
            return number
        self.summary[LOST, "numbers too large to write"] += 1
        return None

    def reference(self, target: DataSet, asker: DataSet) -> Json:
        return entity(TYPES[target.kind], id=target.id, name=best(target.names_for(asker)))

    def flow_type(self, flow: ExportFlow) -> str:
        """openLCA demands a type. An unknown output is waste, lest it pass for a co-product."""
        if flow.use.type in FLOW_TYPES:
            return FLOW_TYPES[flow.use.type]
        if flow not in self._assumed_types:
            uses = self.package.flows.uses.get(flow, ())
            only_goes_out = {(use.direction, use.type == MADE) for use in uses} == {(OUTPUT, False)}
            assumed = self._assumed_types[flow] = WASTE if only_goes_out else PRODUCT
            what = f"flows of no known type, each written as a {assumed.lower()}"
            self.summary[CHANGED, what] += 1
        return FLOW_TYPES[self._assumed_types[flow]]

    def flow(self, flow: ExportFlow, asker: DataSet, names: Texts = ()) -> Json:
        """`names` are the asker's own for it."""
        if flow.restriction and not asker.restriction:
            return entity("Flow", id=flow.id, flowType=self.flow_type(flow))
        group = flow.quantity.group if flow.quantity else None
        return entity(
            "Flow",
            id=flow.id,
            name=best(names or flow.names),
            category=category(flow),
            flowType=self.flow_type(flow),
            refUnit=group and group.units[0].symbol,
        )

    def measure(self, flow: ExportFlow, unit: ExportUnit, asker: DataSet) -> Json:
        """The fields that say what an amount of the flow is in."""
        assert flow.quantity
        return {
            "flowProperty": self.reference(flow.quantity, asker),
            "unit": entity("Unit", id=unit.id, name=unit.symbol),
        }

    def measure_of(self, exchange: ExportExchange, asker: DataSet) -> tuple[Json, float]:
        """The fields for an exchange's unit, and the factor from its stated amount to that unit."""
        flow = exchange.flow
        if not (flow and flow.quantity and flow.quantity.group):
            return {}, exchange.scale
        unit = unit_for(flow.quantity.group, exchange.use.symbol, exchange.scale)
        return self.measure(flow, unit, asker), ratio(exchange.scale, unit.size)

    def location(self, code: str) -> Json | None:
        if code and code not in self.locations:
            # openLCA makes the id of a place from its code in this way.
            digest = hashlib.md5(code.lower().encode(errors="replace"), usedforsecurity=False)
            key = str(uuid.UUID(bytes=digest.digest(), version=3))
            if any(known.lower() == code.lower() for known in self.locations):
                key = made_up("location", code)
            self.locations[code] = entity("Location", id=key, name=code)
        return self.locations.get(code)
