"""What all new openLCA data sets have: references, one language, and a description."""

import hashlib
import math
import uuid
from collections.abc import Iterable
from typing import Any, TypeAlias

from lcigraph.export.neutral.entries import Note, best, comment
from lcigraph.export.neutral.package import Package
from lcigraph.export.neutral.parts import DataSet, Flow, Unit, made_up
from lcigraph.export.neutral.summary import LOST
from lcigraph.model.descriptions import ELEMENTARY, WASTE, Texts
from lcigraph.model.vocabulary import vocabulary

Json: TypeAlias = dict[str, Any]

# By kind, that of its first record in the table. An Epd is a process too.
TYPES = {one.kind: one.tag for one in reversed(vocabulary("olca").records)}
_FLOW_TYPES = {ELEMENTARY: "ELEMENTARY_FLOW", WASTE: "WASTE_FLOW"}
_ELEMENTARY = "Elementary flows"


def entity(type_name: str, **fields: object) -> Json:
    """Without its voids. False and 0 are none."""
    stated = {key: one for key, one in fields.items() if one not in (None, "", [], {})}
    return {"@type": type_name} | {"@id" if key == "id" else key: stated[key] for key in stated}


def prose(texts: Texts) -> str:
    """A field has no language, so it holds them all, English first."""
    return "\n\n".join(dict.fromkeys([best(texts), *(text for text, _ in texts)]))


def flow_type(flow: Flow) -> str:
    return _FLOW_TYPES.get(flow.use.type, "PRODUCT_FLOW")


def category(data_set: DataSet) -> str:
    path = data_set.categories
    if isinstance(data_set, Flow) and data_set.use.path:
        path = path or data_set.use.path
        path = path if path[0] == _ELEMENTARY else (_ELEMENTARY, *path)
    return "/".join(step.replace("/", "∕") for step in path)  # a slash would start a new level


class Builder:
    def __init__(self, package: Package) -> None:
        self.package, self.summary = package, package.summary
        self.locations: dict[str, Json] = {}  # by code

    def description(self, own: Texts, notes: Iterable[Note]) -> str:
        lines = (Note.of(topic, prose(texts)) for topic, texts in notes)
        return best(comment(((prose(own), ""),) if own else (), lines, self.summary))

    def number(self, number: float | None) -> float | None:
        if number is None or math.isfinite(number):
            return number
        self.summary[LOST, "numbers too large to write"] += 1
        return None

    def reference(self, target: DataSet, asker: DataSet) -> Json:
        return entity(TYPES[target.kind], id=target.id, name=best(target.names_for(asker)))

    def flow(self, flow: Flow, asker: DataSet, names: Texts = ()) -> Json:
        """`names` are the asker's own for it."""
        if flow.restriction and not asker.restriction:
            return entity("Flow", id=flow.id)
        group = flow.quantity.group if flow.quantity else None
        return entity(
            "Flow",
            id=flow.id,
            name=best(names or flow.names),
            category=category(flow),
            flowType=flow_type(flow) if flow.use.type else None,
            refUnit=group and group.units[0].symbol,
        )

    def measure(self, flow: Flow, unit: Unit, asker: DataSet) -> Json:
        """The fields that say what an amount of the flow is in."""
        assert flow.quantity
        return {
            "flowProperty": self.reference(flow.quantity, asker),
            "unit": entity("Unit", id=unit.id, name=unit.symbol),
        }

    def location(self, code: str) -> Json | None:
        if code and code not in self.locations:
            # openLCA makes the id of a place from its code in this way.
            digest = hashlib.md5(code.lower().encode(errors="replace"), usedforsecurity=False)
            key = str(uuid.UUID(bytes=digest.digest(), version=3))
            if any(known.lower() == code.lower() for known in self.locations):
                key = made_up("location", code)
            self.locations[code] = entity("Location", id=key, name=code)
        return self.locations.get(code)
