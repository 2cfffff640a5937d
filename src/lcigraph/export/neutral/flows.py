"""Decide which flows a package has, and which of them each exchange and factor gets.

In ILCD and openLCA a flow has one reference quantity, compartment and type. So a flow that the
source uses in several becomes several flows, unless it states how the quantities convert.

The *package* is the ILCD or openLCA data being written. A *use* (`FlowUse`) is what one exchange or
characterisation factor says of its flow: name, type, unit and compartment. A *quantity* is a flow
property. A *native* flow came from the target format, and cannot be changed. A flow has a
`collection` only if the input has a record of it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from math import isclose

from lcigraph.export.neutral.data_sets import (
    ExportExchange,
    ExportFlow,
    ExportQuantity,
    FlowUse,
    stable_uuid,
)
from lcigraph.export.neutral.drafts import property_note
from lcigraph.export.neutral.entries import CommentLine, best
from lcigraph.export.neutral.flow_uses import MADE, TREATED, USED
from lcigraph.export.neutral.quantities import Quantities, ratio
from lcigraph.export.neutral.summary import CHANGED, LOST, Summary
from lcigraph.export.neutral.waste import waste_uses
from lcigraph.match.compartments import medium_of
from lcigraph.match.equivalents import equivalents
from lcigraph.match.quantities import qualified, with_quantity_base
from lcigraph.match.units import Measure, measure_of
from lcigraph.model.descriptions import ELEMENTARY, PRODUCT, WASTE, Property
from lcigraph.model.values import Value

# The flow property that states a flow's mass, energy or volume, by its base unit.
_EQUIVALENTS = {"kg": "Mass", "MJ": "Net calorific value", "m3": "Volume"}
_PRODUCT_TYPES = {PRODUCT, MADE, USED, TREATED}


def _base(use: FlowUse) -> str:
    return use.measure.base if use.measure else ""


def _qualified_base(use: FlowUse) -> str:
    """Return the base unit with its qualifier, such as "MJ (gross)", which is not MJ."""
    return (
        qualified(use.measure, use.qualifier).base if use.measure and use.qualifier else _base(use)
    )


def _is_measured_in(use: FlowUse, quantity: ExportQuantity) -> bool:
    """Whether a flow property's name and unit say that it measures what the use does."""
    if not (quantity.group and quantity.group.measure.base == _base(use)):
        return False
    apart = with_quantity_base(quantity.group.measure, (text for text, _ in quantity.names))
    return apart.base == _qualified_base(use) or quantity.name.casefold() == use.qualifier


class Flows:
    """The flows of a package: those that have a record, and those made for exchanges and factors.

    `exchanged` counts the uses by exchanges, and `characterised` has those by factors.
    """

    def __init__(
        self,
        records: Iterable[ExportFlow],
        exchanged: Counter[FlowUse],
        characterised: Iterable[FlowUse],
        quantities: Quantities,
        summary: Summary,
    ) -> None:
        self._quantities, self._summary = quantities, summary
        self.by_id = {flow.id: flow for flow in records}
        # The flow of each use, with the size of the use's unit in the flow's reference unit.
        self.placed: dict[FlowUse, tuple[ExportFlow, float]] = {}
        self.uses: dict[ExportFlow, list[FlowUse]] = defaultdict(list)  # only of exchanges
        for flow in self.by_id.values():
            self._measure(flow)
        by_id: dict[str, list[FlowUse]] = defaultdict(list)
        for use in sorted(exchanged, key=lambda use: (-exchanged[use], repr(use))):
            by_id[use.id].append(use)
        for use in sorted(set(characterised) - exchanged.keys(), key=repr):
            by_id[use.id].append(use)
        by_id.pop("", None)
        for key, uses in sorted(by_id.items()):
            self._place(self.by_id.get(key), uses, exchanged)
            for use in filter(exchanged.__contains__, uses):
                self.uses[self.placed[use][0]].append(use)

    def _measure(self, flow: ExportFlow) -> None:
        """Link a flow that has a record to its flow properties."""
        quantities, use = self._quantities, flow.use
        if not use.measure:
            flow.notes += map(property_note, flow.stated)
            return
        base = use.measure.base
        flow.quantity = quantities.known(use.measures, base, flow.linked) or (
            quantities.new(use.measures, base) if use.measures else quantities.usual(base)
        )
        for stated in () if flow.is_native else flow.stated:
            measure, amount = _numerator(stated, use.symbol), Value(stated.amount).number
            if not (measure and amount and stated.names):
                flow.notes.append(property_note(stated))
                continue
            other = quantities.known(stated.names, measure.base, flow.linked)
            other = other or quantities.new(stated.names, measure.base)
            if other in (flow.quantity, *dict(flow.others)):
                flow.notes.append(property_note(stated))
            else:
                assert other.group
                per_unit = amount * measure.size / other.group.measure.size
                flow.others.append((other, ratio(per_unit, self.scale(flow, use) or 1)))

    def scale(self, flow: ExportFlow, use: FlowUse) -> float | None:
        """Return the size of the use's unit in the flow's reference unit, or None if unknown.

        It tries in turn: another flow property that the use names; the reference quantity; another
        property that fits the use's qualifier, such as gross energy; and what the flow's stated
        properties imply, such as a density.
        """
        group = flow.quantity.group if flow.quantity else None
        if not (group and use.measure):
            return None if group or use.measure else 1
        for other, amount in flow.others if flow.collection else ():
            is_named = use.measures != flow.use.measures and best(use.measures) == other.name
            if is_named and other.group and other.group.measure.base == use.measure.base:
                return ratio(use.measure.size / other.group.measure.size, amount)
        if use.measure.base == group.measure.base and use.qualifier == flow.use.qualifier:
            return ratio(use.measure.size, group.measure.size)
        for other, amount in flow.others if flow.collection and use.qualifier else ():
            if other.group and _is_measured_in(use, other):
                return ratio(use.measure.size / other.group.measure.size, amount)
        per_unit = equivalents(flow.use.symbol, "", flow.stated, _qualified_base(flow.use))
        stated = per_unit.get(_qualified_base(use))
        return stated and ratio(use.measure.size * (self.scale(flow, flow.use) or 1), stated)

    def add_native(self, uses: Iterable[FlowUse]) -> None:
        """Add the uses by native processes, so that a converted method gets factors for them."""
        unknown = set()
        for use in sorted(uses, key=repr):
            if (flow := self.by_id.get(use.id)) and (scale := self.scale(flow, use)):
                self.placed[use] = flow, scale
                self.uses[flow].append(use)
            else:
                unknown.add(use.id)
        what = "matches by substance for elementary flows whose data set or unit is missing"
        self._summary[LOST, what] += len(unknown)

    def flow_and_scale(self, use: FlowUse) -> tuple[ExportFlow | None, float]:
        """Return the flow that a use has in the package, and its `scale`."""
        return self.placed.get(use, (None, 1))

    def state_mass(self, product: ExportExchange, mass: float) -> None:
        """Give an EPD's product flow a mass property, if it lacks one.

        `mass` is that of the declared amount, in kg.
        """
        flow = product.flow
        if not (flow and flow.quantity and product.amount) or flow.is_native:
            return
        groups = (quantity.group for quantity in (flow.quantity, *dict(flow.others)))
        if not any(group and group.measure.base == "kg" for group in groups):
            quantity = self._quantities.usual("kg")
            assert quantity.group
            per_unit = ratio(mass / quantity.group.measure.size, product.amount * product.scale)
            flow.others.append((quantity, per_unit))

    def _place(
        self, record: ExportFlow | None, uses: list[FlowUse], exchanged: Counter[FlowUse]
    ) -> None:
        """Give a flow to each use of one flow id.

        `uses` has the commonest first. Those that fit the flow's record get that flow. For the
        others new flows are made, one for each base unit and category path, and apart for waste.
        """
        variants: dict[tuple[str, tuple[str, ...], bool], list[FlowUse]] = {}
        as_waste = waste_uses(uses, record.use.type if record else "")
        if record and record.use.type != WASTE and not record.is_native and as_waste == set(uses):
            self._summary[CHANGED, "flows made waste flows, as they are only used as waste"] += 1
            record.notes.append(
                CommentLine.of("Type of flow in the source", record.use.type or "none")
            )
            record.use = record.use._replace(type=WASTE)
        if record and not (record.quantity or record.is_native):
            self._measure_by_uses(record, uses)
        for use in uses:
            is_waste = use in as_waste
            scale = None
            if (
                record
                and _is_same_medium(record.use, use)
                and is_waste == (record.use.type == WASTE)
            ):
                scale = self.scale(record, use)
            if record and scale:
                self.placed[use] = record, scale
            elif use in exchanged or use.measure or not (record or variants):
                variants.setdefault((_qualified_base(use), use.path, is_waste), []).append(use)
        is_both = bool(as_waste) and len(as_waste) < len(uses)
        for (base, path, is_waste), alike in variants.items():
            first = alike[0]
            # The first flow made for a UUID that has no record keeps it. Others get a new id.
            keeps_id = first.id not in self.by_id and first.is_listed
            marks = (*path, WASTE) if is_waste and is_both else path
            key = first.id if keeps_id else stable_uuid("flow", first.id, base, *marks)
            flow = self.by_id[key] = self._new(key, alike, exchanged, is_waste)
            flow.is_missing = keeps_id and not base
            if record:
                flow.restriction = record.restriction
            if flow.is_missing:
                self._summary[LOST, "data sets of flows that the input only names"] += 1
            elif record or first is not uses[0]:
                why = (
                    "as both waste and product"
                    if is_both
                    else "for another quantity or compartment"
                )
                self._summary[CHANGED, f"flows split off {why}"] += 1
                if first.is_listed:
                    flow.notes.append(CommentLine.of("Split off from the flow", first.id))
            self.placed |= {use: (flow, self.scale(flow, use) or 1) for use in alike}

    def _measure_by_uses(self, record: ExportFlow, uses: list[FlowUse]) -> None:
        """Give a flow whose flow property is missing one that fits the unit of its uses."""
        if measured := [use for use in uses if use.measure]:
            use = min(measured, key=lambda candidate: candidate.measures != record.use.measures)
            known = self._quantities.known(use.measures, _base(use), record.linked)
            record.quantity = self._fitting(known, use)
            record.use = record.use._replace(qualifier=use.qualifier)

    def _fitting(self, named: ExportQuantity | None, use: FlowUse) -> ExportQuantity:
        """Return the flow property that a use names, or else one that measures the same."""
        quantities, base = self._quantities, _base(use)
        if not use.qualifier:
            return named or quantities.usual(base)
        if named and _is_measured_in(use, named):
            return named
        name = "Gross calorific value" if use.qualifier == "gross" else use.qualifier.capitalize()
        return quantities.known(((name, "en"),), base) or quantities.new(((name, "en"),), base)

    def _new(
        self, key: str, uses: list[FlowUse], exchanged: Counter[FlowUse], is_waste: bool
    ) -> ExportFlow:
        """Make a flow from its uses: from those in open data sets, if there are any."""
        describing = [use for use in uses if not use.is_restricted] or uses
        first = next((use for use in describing if use.names), describing[0])
        kind = WASTE if is_waste else _type_of(uses) or first.type
        cas = next((use.cas for use in describing if use.cas), "")
        flow = ExportFlow(
            kind="flow", id=key, names=first.names, use=first._replace(type=kind, cas=cas)
        )
        flow.restriction = "only restricted data sets name it" if first.is_restricted else ""
        for use in describing:
            flow.notes += use.notes
            if best(use.names) not in ("", flow.name):
                flow.notes.append(CommentLine("Other names", use.names))
            if use.cas not in ("", cas):
                flow.notes.append(CommentLine.of("Other CAS numbers", use.cas))
        if not (base := _base(first)):
            return flow
        quantities = self._quantities
        names = {use.measures for use in describing if use in exchanged}
        named = quantities.known(first.measures, base) if len(names) == 1 else None
        flow.quantity = self._fitting(named, first)
        # Add mass, energy or volume as a flow property where all exchanges agree on its amount.
        for other_base, name in _EQUIVALENTS.items():
            sizes = [
                dict(use.equivalents).get(other_base, 0) / (self.scale(flow, use) or 1)
                for use in describing
                if use in exchanged
            ]
            if sizes and 0 not in sizes and isclose(min(sizes), max(sizes)):
                known = quantities.known(((name, "en"),), other_base)
                other = known or quantities.usual(other_base)
                assert other.group
                flow.others.append((other, ratio(sizes[0], other.group.measure.size)))
        return flow


def _type_of(uses: list[FlowUse]) -> str:
    """Return the type of a flow that is no waste. Empty if its uses do not tell."""
    types = {use.type for use in uses}
    if ELEMENTARY in types:
        return ELEMENTARY
    return PRODUCT if types & _PRODUCT_TYPES else ""


def _is_same_medium(of_record: FlowUse, use: FlowUse) -> bool:
    """Whether a use is in the same medium as the flow's record, or either has no compartment."""
    media = {medium_of(side.compartment) for side in (of_record, use)}
    return "" in media or len(media) == 1


def _numerator(stated: Property, per: str) -> Measure | None:
    """Return the unit above the line in a property's unit: MJ for MJ/kg."""
    symbol = stated.unit.removesuffix(f"/({per})").removesuffix(f"/{per}")
    return (measure_of(symbol) or Measure(symbol, 1)) if symbol else None
