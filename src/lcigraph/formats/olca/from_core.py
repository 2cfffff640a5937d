"""The data sets of an outgoing package as openLCA JSON-LD, schema 2.

Processes are in `from_iso`.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from lcigraph.export.neutral import parts
from lcigraph.export.neutral.entries import Note
from lcigraph.export.neutral.package import Package, terms_of_access
from lcigraph.export.neutral.parts import INPUT, OUTPUT, DataSet, FlowFactor, made_up
from lcigraph.export.neutral.summary import CHANGED, EXTENDED, LOST
from lcigraph.formats.olca.builder import TYPES, Builder, Json, category, entity, flow_type, prose
from lcigraph.formats.olca.folders import FOLDERS
from lcigraph.formats.olca.from_iso import process
from lcigraph.model.descriptions import ELEMENTARY, PRODUCT, WASTE, Texts

_VERSION = re.compile(r"([0-9]{1,4}(?:\.[0-9]{1,4}){0,2})((?:\..*)?)")


def files(package: Package) -> Iterator[tuple[str, str]]:
    """The path and the text of each."""
    new = Builder(package)
    categories: dict[str, list[Json]] = defaultdict(list)
    for one in package.data_sets():
        yield _file(_data_set(new, one))
        if one.kind == "method":
            name = "" if one.restriction else one.name
            categories[one.collection].append(entity(TYPES[one.kind], id=one.id, name=name))
    # openLCA calculates with a method, which is a list of such categories.
    for name, listed in categories.items():
        key = made_up("method of", name)
        yield _file(entity("ImpactMethod", id=key, name=name, impactCategories=listed))
    for code, location in new.locations.items():
        yield _file(location | {"code": code})


def _file(data: Json) -> tuple[str, str]:
    folder = FOLDERS[data["@type"]]
    return f"{folder}/{data['@id']}.json", json.dumps(data, ensure_ascii=False, allow_nan=False)


def _data_set(new: Builder, own: DataSet) -> Json:
    said: Texts = ()
    fields: Json = {}
    if others := tuple(one for one in own.names if one[0] != own.name):
        own.notes.append(Note("Name in other languages", others))
    version = _VERSION.fullmatch(own.version)
    if own.version and not (version and not version[2].strip(".0")):
        own.notes.append(Note.of("Version in the source", own.version))
    match own:
        case parts.Process():
            said, fields = own.entries.take("2.7"), process(new, own)
        case parts.Flow():
            fields = _flow(new, own)
        case parts.Method():
            fields = _impact_category(new, own)
        case parts.Quantity(group=group):
            fields = {"unitGroup": group and new.reference(group, own)}
        case parts.UnitGroup(units=units):
            fields = {"units": [_unit(one, one is units[0]) for one in units]}
        case parts.Source():
            fields = {"textReference": own.citation}
            if re.match("https?://", own.file):
                fields["url"] = own.file
            elif own.file:
                own.notes.append(Note.of("File, which is not copied", own.file))
    if own.kind != "process" and own.restriction:  # only a process has a field for it
        new.summary[EXTENDED, "Access restrictions"] += 1
        fields["otherProperties"] = {"accessRestrictions": prose(terms_of_access(own))}
    elif own.kind != "process" and own.terms:
        own.notes.append(Note("Terms of access", own.terms))
    return entity(
        TYPES[own.kind],
        id=own.id,
        name=own.name,
        version=version and version[1],
        category=category(own),
        description=new.description(said, own.notes),
        **fields,
    )


def _unit(unit: parts.Unit, is_reference: bool) -> Json:
    return entity(
        "Unit", id=unit.id, name=unit.symbol, conversionFactor=unit.size, isRefUnit=is_reference
    )


def _flow(new: Builder, flow: parts.Flow) -> Json:
    if flow.use.type not in (ELEMENTARY, PRODUCT, WASTE):
        stated = flow.use.type or "not stated"
        flow.notes.append(Note.of("Type of flow, written as product", stated))
    if flow.supply:
        flow.notes.append(Note("Location of supply", flow.supply))
    properties = [(flow.quantity, 1.0), *flow.others] if flow.quantity else []
    return {
        "flowType": flow_type(flow),
        "cas": flow.use.cas,
        "formula": flow.formula,
        "synonyms": "; ".join(text for text, _ in flow.synonyms),
        "flowProperties": [
            entity(
                "FlowPropertyFactor",
                flowProperty=new.reference(quantity, flow),
                conversionFactor=new.number(amount),
                isRefFlowProperty=quantity is flow.quantity,
            )
            for quantity, amount in properties
        ],
    }


def _impact_category(new: Builder, method: parts.Method) -> Json:
    """Here a factor has no direction of its own. The category has one, and the other counts
    against it. So a factor for that other direction changes its sign.
    """
    directions = Counter(one.direction for one in method.factors if one.direction)
    main = max((OUTPUT, INPUT), key=directions.__getitem__) if directions else ""
    by_flow: dict[tuple[parts.Flow, str], list[FlowFactor]] = defaultdict(list)
    for factor in method.factors:
        by_flow[factor.flow, factor.location].append(factor)
    written = []
    for (flow, location), factors in by_flow.items():
        used = [use.direction for use in new.package.flows.uses.get(flow, ()) if use.direction]
        wanted = next(iter(used), OUTPUT if flow.use.path[:1] == ("Emissions",) else INPUT)
        fitting = [one for one in factors if one.direction == wanted] or factors
        values = [_signed(one, wanted, main) for one in fitting]
        others = {_signed(one, wanted, main) for one in factors} - set(values)
        new.summary[LOST, "factors for a flow's other direction"] += len(others)
        for factor, value in zip(fitting, values, strict=True):
            is_turned = value != factor.value
            new.summary[CHANGED, "factors negated, to fit their category's direction"] += is_turned
        group = flow.quantity.group if flow.quantity else None
        written += [
            entity(
                "ImpactFactor",
                flow=new.flow(flow, method),
                value=new.number(value),
                location=new.location(location),
                **(new.measure(flow, group.units[0], method) if group else {}),
            )
            for value in dict.fromkeys(values)
        ]
    direction = {INPUT: "INPUT", OUTPUT: "OUTPUT"}.get(main)
    return {"refUnit": method.unit, "direction": direction, "impactFactors": written}


def _signed(factor: FlowFactor, usual: str, main: str) -> float:
    return 0.0 - factor.value if main and (factor.direction or usual) != main else factor.value
