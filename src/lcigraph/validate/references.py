"""What a record expects of other records. `links` settles it when all of them have been seen."""

import pickle
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from lcigraph.lift.formats.ilcd import KIND_OF_REFERENCE, lists
from lcigraph.model.tree import Node
from lcigraph.validate.findings import Row, quoted
from lcigraph.validate.keys import plain_id
from lcigraph.validate.places import Place, Places

NOUNS = {
    "flowproperty": "flow property",
    "unitgroup": "unit group",
    "method": "LCIA method",
    "model": "life cycle model",
}
_PRECEDING = "referenceToPrecedingDataSetVersion"
_ENDS = ("Source", "Destination")
_TYPE_OF_KIND = {kind: name for name, kind in KIND_OF_REFERENCE.items()}


class Want(NamedTuple):
    """Something that must be somewhere in the run."""

    what: str  # data-set, category, compartment, location, included or connection
    kind: str
    key: str
    detail: str  # a version, a category system, or the input or output that a connection needs
    collection: str


class Wants:
    """Those of a group of records. Places stay packed unless what they want is missing."""

    def __init__(self) -> None:
        # With each place, the rule that a miss there breaks and the name that it gives its target.
        self.places: dict[tuple[str, ...], list[tuple[object, ...]]] = defaultdict(list)
        self.offers: list[
            tuple[str, str, bytes]
        ] = []  # a process's id or name, its exchanges' numbers
        self.spare: list[tuple[str, str, bytes]] = []  # kind, key, and a finding if it is unused

    def packed(self) -> list[tuple[object, ...]]:
        return [(*want, pickle.dumps(places)) for want, places in self.places.items()]

    def add(self, want: tuple[str, ...], place: Place, rule: str, name: str = "") -> None:
        self.places[want].append((rule, name, *place))


def noun(kind: str) -> str:
    return NOUNS.get(kind, kind)


def a_noun(kind: str) -> str:
    return f"{'an' if kind == 'method' else 'a'} {noun(kind)}"


def collect(places: Places, wants: Wants) -> list[Row]:
    """Add what a record wants, and give the findings that need no other record."""
    if collector := _COLLECTORS.get(places.root.node_class.vocabulary):
        return list(collector(places, wants))
    _offer(places, wants)
    _included_processes(places, wants)
    return []


def _offer(places: Places, wants: Wants) -> None:
    """Entry 1.1.6.4 names a process by its id or its name, and an input or output by its number."""
    record = places.record
    if record.iso:
        numbers = record.iso.get("process/inputOrOutput/inputOrOutputNumber")
        packed = pickle.dumps(set(map(plain_id, numbers)))
        for name in {record.key, record.identifier, record.core.text("name")}:
            wants.offers.append((name, record.iris.collection, packed))


def _included_processes(places: Places, wants: Wants) -> None:
    """Entry 1.1.6.4, for formats that have no references of their own."""
    record = places.record
    collection = record.iris.collection
    path = "process/processDescription/technology/processContents"
    for contents in record.iso.nodes(path) if record.iso else ():
        named = [(contents, value) for value in contents.get("includedProcess")]
        for flow, end in product(contents.nodes("intermediateProductFlow"), _ENDS):
            for process in flow.get(f"{end.lower()}Process")[:1]:
                named.append((flow, process))
                for number in flow.get(f"inputAndOutput{end}"):
                    want = Want("connection", "process", process.text, plain_id(number), collection)
                    name = f"input or output number {number.text}"
                    wants.add(want, places.of_value(flow, number), "links/broken-connection", name)
        for node, value in named:
            want = Want("included", "process", value.text, "", collection)
            wants.add(want, places.of_value(node, value), "links/missing-process")


def _ilcd(places: Places, wants: Wants) -> Iterator[Row]:
    record, source = places.record, places.root
    collection = record.iris.collection
    for node in places.source:
        name = node.node_class.name
        if name == "Reference":
            yield from _reference(places, node, wants)
        elif name in ("Classification", "ElementaryFlowCategorization"):
            if path := lists.class_path(node):
                system = lists.system_key(node.text("name"))
                what = "category" if name == "Classification" else "compartment"
                want = (what, record.kind, "\n".join(path), system, collection)
                wants.add(want, places.of(node), "links/unlisted-category")
        elif "location" in node.values or "subLocation" in node.values:
            for value in node.get("location") + node.get("subLocation"):
                want = ("location", "", value.text, "", collection)
                wants.add(want, places.of_value(node, value), "links/unlisted-location")
    for exchange in source.parts.get("exchange", ()):
        if not exchange.text("referenceToFlowDataSet/refObjectId"):
            message = "The exchange names no flow. Give the flow's UUID as refObjectId."
            yield places.of(exchange, "referenceToFlowDataSet").row("links/no-flow", "", message)
    if record.kind == "model":
        _connections(places, source, wants)
    if record.kind in ("source", "contact") or source.text("typeOfDataSet") == "Product flow":
        what = "product flow" if record.kind == "flow" else record.kind
        message = f"Nothing refers to the {what} {quoted(record.core.text('name'))}."
        row = places.of(source).row("links/unused", "", message)
        wants.spare.append((record.kind, record.key, pickle.dumps(tuple(row))))


def _reference(places: Places, node: Node, wants: Wants) -> Iterator[Row]:
    field, record = node.field, places.record
    assert field
    stated_type = node.text("referenceType")
    stated = KIND_OF_REFERENCE.get(stated_type)
    kind = field.target or stated
    if kind is None or stated_type == "other external file":
        return
    if stated and stated != kind and kind in _TYPE_OF_KIND:
        message = (
            f'{field.name} must name {a_noun(kind)}. Its type should be "{_TYPE_OF_KIND[kind]}".'
        )
        yield places.of(node, "@type").row("links/wrong-kind", stated_type, message)
    key = node.text("refObjectId")
    is_exchange = places.parents[node].node_class.name == "Exchange" and kind == "flow"
    if not key:
        if not is_exchange:
            message = f"The reference has no id. Give the {noun(kind)}'s UUID as refObjectId."
            yield places.of(node).row("links/no-target", "", message)
    # Earlier versions are seldom shipped, and a data set that names itself is no use of it.
    elif field.key != _PRECEDING and (key != record.key or kind != record.kind):
        rule = "links/missing-flow" if is_exchange else "links/missing-data-set"
        if field.key in ("referenceToIncludedProcesses", "referenceToProcess"):
            rule = "links/missing-process"
        want = ("data-set", kind, key, node.text("referencedVersion"), "")
        wants.add(want, places.of(node), rule, node.text("shortDescription"))


def _connections(places: Places, model: Node, wants: Wants) -> None:
    """In a life cycle model, a flow must leave the one process and enter the other."""

    def add(instance: Node, node: Node, direction: str) -> None:
        process = instance.text("referenceToProcess/refObjectId")
        for flow in node.get("flowUUID"):
            detail = f"{direction} {flow.text.lower()}"
            want = Want("connection", "process", process, detail, places.record.iris.collection)
            name = f"{direction.lower()} of the flow {flow.text}"
            wants.add(want, places.of_value(node, flow), "links/broken-connection", name)

    instances = model.nodes("processInstance")
    by_id = {plain_id(own): found for found in instances for own in found.get("dataSetInternalID")}
    for instance in instances:
        for output in instance.nodes("outputExchange"):
            add(instance, output, "Output")
            for downstream in output.nodes("downstreamProcess"):
                for wanted in map(plain_id, downstream.get("processInstanceId")):
                    if wanted in by_id:
                        add(by_id[wanted], downstream, "Input")


# By the table of a record's source. Any other format is checked on its ISO layer.
_COLLECTORS: dict[str, Callable[[Places, Wants], Iterator[Row]]] = {"ilcd": _ilcd}
