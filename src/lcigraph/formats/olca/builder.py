"""Build the pieces that all new openLCA data sets share: references, units, places, descriptions.

The `from_*` modules put them together as JSON-LD.

The *package* holds all data sets of the export, in a form that belongs to no format. There a
*quantity* is a flow property, and a *use* is what one exchange or factor says of its flow. A
`referrer` is the data set in which a reference stands: an open one must not name a restricted one.
`summary` counts what was lost or changed, for the export's report.
"""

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
    stable_uuid,
)
from lcigraph.export.neutral.entries import CommentLine, best, comment
from lcigraph.export.neutral.flow_uses import MADE
from lcigraph.export.neutral.package import Package
from lcigraph.export.neutral.quantities import ratio, unit_for
from lcigraph.export.neutral.summary import CHANGED, LOST
from lcigraph.model.descriptions import ELEMENTARY, PRODUCT, WASTE, Texts
from lcigraph.model.vocabulary import vocabulary

Json: TypeAlias = dict[str, Any]

# The @type for each kind of record. The table's first wins, since an Epd is a process too.
TYPES = {record.kind: record.tag for record in reversed(vocabulary("olca").records)}
FLOW_TYPES = {ELEMENTARY: "ELEMENTARY_FLOW", PRODUCT: "PRODUCT_FLOW", WASTE: "WASTE_FLOW"}
EXCHANGE_NUMBERS = range(1, 2**31)
_ELEMENTARY = "Elementary flows"


def entity(type_name: str, **fields: object) -> Json:
    """Return a JSON-LD object of that type, without its empty fields. False and 0 are kept."""
    stated = {key: value for key, value in fields.items() if value not in (None, "", [], {})}
    return {"@type": type_name} | {"@id" if key == "id" else key: stated[key] for key in stated}


def prose(texts: Texts) -> str:
    """Join the texts of all languages, English first, since openLCA's fields have no language."""
    return "\n\n".join(dict.fromkeys([best(texts), *(text for text, _ in texts)]))


def category(data_set: DataSet) -> str:
    """Return a data set's category path as one text, with slashes between its levels."""
    path = data_set.categories
    if isinstance(data_set, ExportFlow) and data_set.use.path:
        path = path or data_set.use.path
        path = path if path[0] == _ELEMENTARY else (_ELEMENTARY, *path)
    return "/".join(step.replace("/", "∕") for step in path)  # a slash would start a new level


class OlcaBuilder:
    """Makes the shared pieces for one package, and remembers the locations that they name."""

    def __init__(self, package: Package) -> None:
        self.package, self.summary = package, package.summary
        self.locations: dict[str, Json] = {}  # by code
        self._assumed_types: dict[ExportFlow, str] = {}

    def description(self, own: Texts, notes: Iterable[CommentLine]) -> str:
        """Return a data set's own description with a line for each note below it."""
        lines = (CommentLine.of(topic, prose(texts)) for topic, texts in notes)
        return best(comment(((prose(own), ""),) if own else (), lines, self.summary))

    def number(self, number: float | None) -> float | None:
        """Return the number, or None if it is infinite or NaN, which JSON cannot hold."""
        if number is None or math.isfinite(number):
            return number
        self.summary[LOST, "numbers too large to write"] += 1
        return None

    def reference(self, target: DataSet, referrer: DataSet) -> Json:
        """Return a reference to a data set, with its name unless that is restricted."""
        return entity(TYPES[target.kind], id=target.id, name=best(target.names_for(referrer)))

    def flow_type(self, flow: ExportFlow) -> str:
        """Return openLCA's type for a flow, assuming one where none is known.

        A flow that only goes out is then waste, so that it does not pass for a co-product.
        """
        if flow.use.type in FLOW_TYPES:
            return FLOW_TYPES[flow.use.type]
        if flow not in self._assumed_types:
            uses = self.package.flows.uses.get(flow, ())
            only_goes_out = {(use.direction, use.type == MADE) for use in uses} == {(OUTPUT, False)}
            assumed = self._assumed_types[flow] = WASTE if only_goes_out else PRODUCT
            what = f"flows of no known type, each written as a {assumed.lower()}"
            self.summary[CHANGED, what] += 1
        return FLOW_TYPES[self._assumed_types[flow]]

    def flow(self, flow: ExportFlow, referrer: DataSet, names: Texts = ()) -> Json:
        """Return a reference to a flow. `names` are those that the referrer has for it."""
        if flow.restriction and not referrer.restriction:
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

    def measure(self, flow: ExportFlow, unit: ExportUnit, referrer: DataSet) -> Json:
        """Return the fields that give the flow property and unit of an amount of the flow."""
        assert flow.quantity
        return {
            "flowProperty": self.reference(flow.quantity, referrer),
            "unit": entity("Unit", id=unit.id, name=unit.symbol),
        }

    def measure_of(self, exchange: ExportExchange, referrer: DataSet) -> tuple[Json, float]:
        """Return the fields for an exchange's unit, and the factor from its amount to that unit."""
        flow = exchange.flow
        if not (flow and flow.quantity and flow.quantity.group):
            return {}, exchange.scale
        unit = unit_for(flow.quantity.group, exchange.use.symbol, exchange.scale)
        return self.measure(flow, unit, referrer), ratio(exchange.scale, unit.size)

    def location(self, code: str) -> Json | None:
        """Return a reference to the location with this code, or None for no code."""
        if code and code not in self.locations:
            # openLCA makes the id of a place from its code in this way.
            digest = hashlib.md5(code.lower().encode(errors="replace"), usedforsecurity=False)
            key = str(uuid.UUID(bytes=digest.digest(), version=3))
            if any(known.lower() == code.lower() for known in self.locations):
                key = stable_uuid("location", code)
            self.locations[code] = entity("Location", id=key, name=code)
        return self.locations.get(code)
