"""The data sets of an outgoing package as openLCA JSON-LD, schema 2.

Processes are in `from_iso`, and EPDs and results in `from_results`.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from lcigraph.export.neutral import data_sets
from lcigraph.export.neutral.data_sets import INPUT, OUTPUT, DataSet, FlowFactor, made_up
from lcigraph.export.neutral.entries import CommentLine
from lcigraph.export.neutral.summary import CHANGED, EXTENDED, LOST
from lcigraph.formats.olca.builder import FLOW_TYPES, TYPES, Json, OlcaBuilder, category, entity
from lcigraph.formats.olca.folders import FOLDERS
from lcigraph.formats.olca.from_chain import parameter, product_system
from lcigraph.formats.olca.from_iso import process
from lcigraph.formats.olca.from_results import ResultWriter, inventory_of, restriction_of
from lcigraph.formats.olca.limits import LONGEST_URL, length_of, within_limits
from lcigraph.model.descriptions import Texts

_LONG_TEXTS = "long-texts.txt"
_CUT = f"texts too long for openLCA, which are cut and stand whole in bin/…/{_LONG_TEXTS}"
_VERSION = re.compile(r"([0-9]{1,4}(?:\.[0-9]{1,4}){0,2})((?:\..*)?)")


def files(new: OlcaBuilder) -> Iterator[tuple[str, str]]:
    """The path and the text of each."""
    for data in _data_sets(new):
        path, too_long = f"{FOLDERS[data['@type']]}/{data['@id']}", dict[str, str]()
        fitting = within_limits(data, too_long)
        yield f"{path}.json", json.dumps(fitting, ensure_ascii=False, allow_nan=False)
        if too_long:
            new.summary[CHANGED, _CUT] += len(too_long)
            whole = (f"{key}:\n{text}\n" for text, key in too_long.items())
            yield f"bin/{path}/{_LONG_TEXTS}", "\n".join(whole)


def _data_sets(new: OlcaBuilder) -> Iterator[Json]:
    results = ResultWriter(new)
    categories: dict[tuple[str, str], list[Json]] = defaultdict(list)
    for one in new.package.data_sets():
        if isinstance(one, data_sets.ExportProcess):
            yield from _process_or_declaration(new, one, results)
        elif isinstance(one, data_sets.ExportModel):
            said = one.entries.take("2.7")
            one.notes += one.entries.notes()
            yield _data_set(new, one, TYPES[one.kind], product_system(new, one), said)
        else:
            yield _data_set(new, one, TYPES[one.kind], _fields(new, one))
        if isinstance(one, data_sets.ExportMethod):
            name = "" if one.restriction else one.name
            for holder in one.sets or [(made_up("method of", one.collection), one.collection)]:
                categories[holder].append(entity(TYPES[one.kind], id=one.id, name=name))
    yield from results.categories()
    # openLCA calculates with a method, which is a list of such categories.
    for (key, name), listed in categories.items():
        if not (stated := new.package.head("methodset", key)):
            yield entity("ImpactMethod", id=key, name=name, impactCategories=listed)
        elif not stated.is_native:
            yield _data_set(new, stated, "ImpactMethod", {"impactCategories": listed})
    for code, location in new.locations.items():
        yield location | {"code": code}


def _process_or_declaration(
    new: OlcaBuilder, own: data_sets.ExportProcess, results: ResultWriter
) -> Iterator[Json]:
    said = own.entries.take("2.7")
    yield from results.totals(own)
    if not own.declaration:
        yield _data_set(new, own, "Process", process(new, own), said)
        return
    fields, of_modules = results.declaration(own)
    yield _data_set(new, own, "Epd", fields, said)
    yield from of_modules
    if inventory := inventory_of(own):
        new.summary[
            CHANGED, "EPDs whose other inputs and outputs are in a process beside them"
        ] += 1
        yield _data_set(new, inventory, "Process", process(new, inventory))


def _fields(new: OlcaBuilder, own: DataSet) -> Json:
    """Those that are particular to the kind of data set."""
    match own:
        case data_sets.ExportFlow():
            return _flow(new, own)
        case data_sets.ExportMethod():
            return _impact_category(new, own)
        case data_sets.ExportQuantity(group=group):
            return {"unitGroup": group and new.reference(group, own)}
        case data_sets.UnitGroup(units=units):
            return {"units": [_unit(one, one is units[0]) for one in units]}
        case data_sets.ExportParameter(row=row):
            return parameter(new, row.value, row.formula, row.spread, "GLOBAL_SCOPE")
        case data_sets.ExportSource():
            return _source(new, own)
    return {}


def _data_set(
    new: OlcaBuilder, own: DataSet, type_name: str, fields: Json, said: Texts = ()
) -> Json:
    """With the fields that all kinds have. `said` is its own description."""
    if others := tuple(one for one in own.names if one[0] != own.name):
        own.notes.append(CommentLine("Name in other languages", others))
    version = _VERSION.fullmatch(own.version)
    if own.version and not (version and not version[2].strip(".0")):
        own.notes.append(CommentLine.of("Version in the source", own.version))
    if type_name != "Process" and own.restriction:
        new.summary[EXTENDED, "Access restrictions"] += 1
        fields["otherProperties"] = restriction_of(own)
    elif type_name != "Process" and own.terms:
        own.notes.append(CommentLine("Terms of access", own.terms))
    return entity(
        type_name,
        id=own.id,
        name=own.name,
        version=version and version[1],
        category=category(own),
        description=new.description(said, own.notes),
        **fields,
    )


def _source(new: OlcaBuilder, source: data_sets.ExportSource) -> Json:
    fields = {"textReference": source.citation}
    if not re.match("https?://", source.file):
        if source.file:
            source.notes.append(CommentLine.of("File, which is not copied", source.file))
    elif length_of(source.file) > LONGEST_URL:  # if it were cut, it would lead nowhere
        new.summary[CHANGED, "URLs too long for openLCA, which are moved to the description"] += 1
        source.notes.append(CommentLine.of("URL", source.file))
    else:
        fields["url"] = source.file
    return fields


def _unit(unit: data_sets.ExportUnit, is_reference: bool) -> Json:
    return entity(
        "Unit", id=unit.id, name=unit.symbol, conversionFactor=unit.size, isRefUnit=is_reference
    )


def _flow(new: OlcaBuilder, flow: data_sets.ExportFlow) -> Json:
    if flow.use.type not in FLOW_TYPES:
        flow.notes.append(
            CommentLine.of("Type of flow in the source", flow.use.type or "not stated")
        )
    if flow.supply:
        flow.notes.append(CommentLine("Location of supply", flow.supply))
    properties = [(flow.quantity, 1.0), *flow.others] if flow.quantity else []
    return {
        "flowType": new.flow_type(flow),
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


def with_factors(new: OlcaBuilder, content: bytes, added: data_sets.ExportMethod) -> bytes:
    """The file of an impact category, with further factors after its own."""
    category = json.loads(content)
    own = category["impactFactors"]
    category["impactFactors"] = [
        *(own if isinstance(own, list) else [own]),
        *_impact_category(new, added)["impactFactors"],
    ]
    return json.dumps(category, ensure_ascii=False).encode(errors="replace")


def _impact_category(new: OlcaBuilder, method: data_sets.ExportMethod) -> Json:
    """Here a factor has no direction of its own. The category has one, and the other counts
    against it. So a factor for that other direction changes its sign.
    """
    directions = Counter(one.direction for one in method.factors if one.direction)
    main = max((OUTPUT, INPUT), key=directions.__getitem__) if directions else ""
    by_flow: dict[tuple[data_sets.ExportFlow, str], list[FlowFactor]] = defaultdict(list)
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
