from lcigraph.lift.format import Format, JsonReader
from lcigraph.lift.lifters.from_json import lift_object
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.mapping.rules import Each, Rule
from lcigraph.lift.record import Record
from lcigraph.model.access import Access
from lcigraph.model.descriptions import ELEMENTARY, FlowDescription, MethodDescription, StatedFactor
from lcigraph.model.values import values_of
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.json import JsonObject


def record_class(document):
    kind = document.get("pantry") if isinstance(document, JsonObject) else None
    return next((found for found in vocabulary("pantry").records if found.tag == kind), None)


def read(stated, document, context):
    record, node_class = Record(context, document), record_class(stated)
    record.source = source = lift_object(record, stated, node_class)
    record.identify(node_class.kind, source.text("id"), "")
    record.name(record.core, source.get("title"))
    if node_class is RECIPE.source_class:
        RECIPE.apply(record)
    yield record


def of_flow(tell):
    def convert(scope, ids):
        record = scope.record
        flow = record.context.known("flow", ids[0].text, "", record.iris.collection)
        return [tell(flow)] if flow else []

    return convert


def flow_iri(record, line):
    return record.iris.data_set("flow", line.text("stuff"))


def describe(record):
    source = record.source
    if record.kind == "flow":
        return FlowDescription(ELEMENTARY, source.text("measure"))
    if record.kind == "method":
        factors = [
            StatedFactor(
                line,
                line.text("much"),
                flow_iri(record, line),
                line.text("stuff"),
                direction=line.text("way"),
            )
            for line in source.nodes("line")
        ]
        return MethodDescription(source.text("measure"), factors)
    return None


def access(record):
    return Access(["kept in the pantry"] if record.source.text("sharing") == "never" else [])


LINE = [
    Rule("1.2 lci:flow", ".", lambda scope, lines: [flow_iri(scope.record, lines[0])]),
    Rule("1.2.2", "way"),
    Rule("1.2.10.1", "stuff", of_flow(lambda flow: values_of(flow.names))),
    Rule("1.2.12.2.1", "stuff", of_flow(lambda flow: flow.description.unit)),
    Rule("1.2.12.3", "much", lambda scope, much: [{"1.2.12.3.1": "Mean", "1.2.12.3.2": much[0]}]),
]
RECIPE = Mapping("pantry:Recipe", [Rule("1.1.1", "title"), Each("1.2", "line", LINE)])
FORMAT = Format(
    name="pantry",
    readers=[JsonReader(lambda document: getattr(record_class(document), "kind", ""), read)],
    mappings=[RECIPE],
    describe=describe,
    access=access,
)
