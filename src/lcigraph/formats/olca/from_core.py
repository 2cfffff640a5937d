"""Write the data sets of an outgoing package as openLCA JSON-LD, schema 2.

Processes are in `from_iso`, product systems in `from_chain`, and EPDs and results in
`from_results`.

The *package* is all data sets of an export, in a form that belongs to no format (`export.neutral`).
There a *method* is openLCA's impact category, and its `sets` are the openLCA methods that list it.
A *quantity* is a flow property, and a *use* is what one exchange or factor says of its flow.
`notes` become lines of a data set's description.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from lcigraph.export.neutral import data_sets
from lcigraph.export.neutral.data_sets import INPUT, OUTPUT, DataSet, FlowFactor, stable_uuid
from lcigraph.export.neutral.entries import CommentLine
from lcigraph.export.neutral.summary import CHANGED, EXTENDED, LOST
from lcigraph.formats.olca.builder import FLOW_TYPES, TYPES, Json, OlcaBuilder, category, entity
from lcigraph.formats.olca.folders import FOLDERS
from lcigraph.formats.olca.from_chain import parameter_fields, product_system_fields
from lcigraph.formats.olca.from_iso import process_fields
from lcigraph.formats.olca.from_results import ResultWriter, inventory_of, restriction_of
from lcigraph.formats.olca.limits import LONGEST_URL, length_of, within_limits
from lcigraph.model.descriptions import Texts

_LONG_TEXTS = "long-texts.txt"
_CUT = f"texts too long for openLCA, which are cut and stand whole in bin/…/{_LONG_TEXTS}"
_VERSION = re.compile(r"([0-9]{1,4}(?:\.[0-9]{1,4}){0,2})((?:\..*)?)")


def files(builder: OlcaBuilder) -> Iterator[tuple[str, str]]:
    """Yield the path and the text of each file for the converted data sets."""
    for data in _data_sets(builder):
        path, too_long = f"{FOLDERS[data['@type']]}/{data['@id']}", dict[str, str]()
        fitting = within_limits(data, too_long)
        yield f"{path}.json", json.dumps(fitting, ensure_ascii=False, allow_nan=False)
        if too_long:
            builder.summary[CHANGED, _CUT] += len(too_long)
            whole = (f"{key}:\n{text}\n" for text, key in too_long.items())
            yield f"bin/{path}/{_LONG_TEXTS}", "\n".join(whole)


def _data_sets(builder: OlcaBuilder) -> Iterator[Json]:
    results = ResultWriter(builder)
    categories: dict[tuple[str, str], list[Json]] = defaultdict(list)
    for data_set in builder.package.data_sets():
        if isinstance(data_set, data_sets.ExportProcess):
            yield from _process_or_declaration(builder, data_set, results)
        elif isinstance(data_set, data_sets.ExportModel):
            description = data_set.entries.take("2.7")
            data_set.notes += data_set.entries.notes()
            yield _data_set(
                builder,
                data_set,
                TYPES[data_set.kind],
                product_system_fields(builder, data_set),
                description,
            )
        else:
            yield _data_set(builder, data_set, TYPES[data_set.kind], _fields(builder, data_set))
        if isinstance(data_set, data_sets.ExportMethod):
            name = "" if data_set.restriction else data_set.name
            for holder in data_set.sets or [
                (stable_uuid("method of", data_set.collection), data_set.collection)
            ]:
                categories[holder].append(entity(TYPES[data_set.kind], id=data_set.id, name=name))
    yield from results.categories()
    # openLCA calculates with a method, which is a list of such categories.
    for (key, name), listed in categories.items():
        if not (stated := builder.package.head("methodset", key)):
            yield entity("ImpactMethod", id=key, name=name, impactCategories=listed)
        elif not stated.is_native:
            yield _data_set(builder, stated, "ImpactMethod", {"impactCategories": listed})
    for code, location in builder.locations.items():
        yield location | {"code": code}


def _process_or_declaration(
    builder: OlcaBuilder, process: data_sets.ExportProcess, results: ResultWriter
) -> Iterator[Json]:
    description = process.entries.take("2.7")
    yield from results.totals(process)
    if not process.declaration:
        yield _data_set(builder, process, "Process", process_fields(builder, process), description)
        return
    fields, of_modules = results.declaration(process)
    yield _data_set(builder, process, "Epd", fields, description)
    yield from of_modules
    if inventory := inventory_of(process):
        what = "EPDs whose other inputs and outputs are in a process beside them"
        builder.summary[CHANGED, what] += 1
        yield _data_set(builder, inventory, "Process", process_fields(builder, inventory))


def _fields(builder: OlcaBuilder, data_set: DataSet) -> Json:
    """Return the fields that are particular to the kind of data set."""
    match data_set:
        case data_sets.ExportFlow():
            return _flow(builder, data_set)
        case data_sets.ExportMethod():
            return _impact_category(builder, data_set)
        case data_sets.ExportQuantity(group=group):
            return {"unitGroup": group and builder.reference(group, data_set)}
        case data_sets.UnitGroup(units=units):
            return {"units": [_unit(unit, unit is units[0]) for unit in units]}
        case data_sets.ExportParameter(row=row):
            return parameter_fields(builder, row.value, row.formula, row.spread, "GLOBAL_SCOPE")
        case data_sets.ExportSource():
            return _source(builder, data_set)
    return {}


def _data_set(
    builder: OlcaBuilder, data_set: DataSet, type_name: str, fields: Json, description: Texts = ()
) -> Json:
    """Return a whole data set: `fields`, and the fields that all kinds have."""
    if others := tuple(name for name in data_set.names if name[0] != data_set.name):
        data_set.notes.append(CommentLine("Name in other languages", others))
    version = _VERSION.fullmatch(data_set.version)
    if data_set.version and not (version and not version[2].strip(".0")):
        data_set.notes.append(CommentLine.of("Version in the source", data_set.version))
    if type_name != "Process" and data_set.restriction:
        builder.summary[EXTENDED, "Access restrictions"] += 1
        fields["otherProperties"] = restriction_of(data_set)
    elif type_name != "Process" and data_set.terms:
        data_set.notes.append(CommentLine("Terms of access", data_set.terms))
    return entity(
        type_name,
        id=data_set.id,
        name=data_set.name,
        version=version and version[1],
        category=category(data_set),
        description=builder.description(description, data_set.notes),
        **fields,
    )


def _source(builder: OlcaBuilder, source: data_sets.ExportSource) -> Json:
    fields = {"textReference": source.citation}
    if not re.match("https?://", source.file):
        if source.file:
            source.notes.append(CommentLine.of("File, which is not copied", source.file))
    elif length_of(source.file) > LONGEST_URL:  # if it were cut, it would lead nowhere
        what = "URLs too long for openLCA, which are moved to the description"
        builder.summary[CHANGED, what] += 1
        source.notes.append(CommentLine.of("URL", source.file))
    else:
        fields["url"] = source.file
    return fields


def _unit(unit: data_sets.ExportUnit, is_reference: bool) -> Json:
    return entity(
        "Unit", id=unit.id, name=unit.symbol, conversionFactor=unit.size, isRefUnit=is_reference
    )


def _flow(builder: OlcaBuilder, flow: data_sets.ExportFlow) -> Json:
    if flow.use.type not in FLOW_TYPES:
        flow.notes.append(
            CommentLine.of("Type of flow in the source", flow.use.type or "not stated")
        )
    if flow.supply:
        flow.notes.append(CommentLine("Location of supply", flow.supply))
    properties = [(flow.quantity, 1.0), *flow.others] if flow.quantity else []
    return {
        "flowType": builder.flow_type(flow),
        "cas": flow.use.cas,
        "formula": flow.formula,
        "synonyms": "; ".join(text for text, _ in flow.synonyms),
        "flowProperties": [
            entity(
                "FlowPropertyFactor",
                flowProperty=builder.reference(quantity, flow),
                conversionFactor=builder.number(amount),
                isRefFlowProperty=quantity is flow.quantity,
            )
            for quantity, amount in properties
        ],
    }


def with_factors(builder: OlcaBuilder, content: bytes, added: data_sets.ExportMethod) -> bytes:
    """Return the file of an impact category, with further factors after its own."""
    category = json.loads(content)
    stated = category["impactFactors"]
    category["impactFactors"] = [
        *(stated if isinstance(stated, list) else [stated]),
        *_impact_category(builder, added)["impactFactors"],
    ]
    return json.dumps(category, ensure_ascii=False).encode(errors="replace")


def _impact_category(builder: OlcaBuilder, method: data_sets.ExportMethod) -> Json:
    """Return the fields of an impact category.

    In openLCA a factor has no direction. The category has one, and flows in the other count against
    it. So a factor for that other direction changes its sign.
    """
    directions = Counter(factor.direction for factor in method.factors if factor.direction)
    main = max((OUTPUT, INPUT), key=directions.__getitem__) if directions else ""
    by_flow: dict[tuple[data_sets.ExportFlow, str], list[FlowFactor]] = defaultdict(list)
    for factor in method.factors:
        by_flow[factor.flow, factor.location].append(factor)
    written = []
    for (flow, location), factors in by_flow.items():
        used = [use.direction for use in builder.package.flows.uses.get(flow, ()) if use.direction]
        wanted = next(iter(used), OUTPUT if flow.use.path[:1] == ("Emissions",) else INPUT)
        fitting = [factor for factor in factors if factor.direction == wanted] or factors
        values = [_signed(factor, wanted, main) for factor in fitting]
        others = {_signed(factor, wanted, main) for factor in factors} - set(values)
        builder.summary[LOST, "factors for a flow's other direction"] += len(others)
        for factor, value in zip(fitting, values, strict=True):
            what = "factors negated, to fit their category's direction"
            builder.summary[CHANGED, what] += value != factor.value
        group = flow.quantity.group if flow.quantity else None
        written += [
            entity(
                "ImpactFactor",
                flow=builder.flow(flow, method),
                value=builder.number(value),
                location=builder.location(location),
                **(builder.measure(flow, group.units[0], method) if group else {}),
            )
            for value in dict.fromkeys(values)
        ]
    direction = {INPUT: "INPUT", OUTPUT: "OUTPUT"}.get(main)
    return {"refUnit": method.unit, "direction": direction, "impactFactors": written}


def _signed(factor: FlowFactor, usual: str, main: str) -> float:
    """Return a factor's value, negated if its direction (else `usual`) is not the category's."""
    return 0.0 - factor.value if main and (factor.direction or usual) != main else factor.value
