"""Map an eILCD life cycle model to a combination of processes in ISO/TS 14048 (1.1.6.4).

`describe_model` also gives its process instances and connections, for calculations.

An *instance* is one use of a process in the model. A *port* is an input or output of that process,
and an *end* is one side of a connection.
"""

from collections.abc import Iterator

from lcigraph.formats.ilcd.exchange import foreign_attribute, openlca_attribute
from lcigraph.formats.ilcd.process import (
    ADMINISTRATION,
    NAME_AND_CLASS,
    picture_files,
    without_time,
)
from lcigraph.formats.ilcd.references import reference_texts, target_of
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.mapping.rules import Each, Filling, Item, Rule, Scope
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import (
    ModelDescription,
    ModelInstance,
    ModelLink,
    ModelTarget,
    Port,
    Setting,
)
from lcigraph.model.namespaces import LCI
from lcigraph.model.spelling import read_uuid
from lcigraph.model.tree import Node, numbered

# An attribute that lcigraph writes on a model's reference instance. It has the number of the
# exchange that the model delivers, where that is not the process's reference flow.
PRODUCT_MARK = f"{{{LCI}}}referenceExchange"
_PROCESS = "referenceToProcess"
_PROCESS_ID = f"{_PROCESS}/refObjectId"


def _exchange_number(scope: Scope, instance: Node, direction: str, end: Node) -> str | None:
    """Return the number of the exchange at one end of a connection, if just one fits."""
    flow, place = _flow_id(end), end.text("location")
    references = instance.nodes(_PROCESS)
    process = target_of(scope.record, references[0]) if references and flow else None
    ports = process.description.ports if process else []
    fitting: list[Port] = [
        port for port in ports if (port.flow_id, port.direction) == (flow, direction)
    ]
    if len(fitting) > 1:
        fitting = [port for port in fitting if port.location == place]
    return fitting[0].number if len(fitting) == 1 else None


def _links(instances: list[Node]) -> Iterator[tuple[Node, Node, Node, Node | None]]:
    """Yield each connection as its instance, output, downstream end and receiving instance.

    The receiver is None unless just one instance has the number that the end names.
    """
    by_number: dict[float | None, list[Node]] = {}
    for instance in instances:
        by_number.setdefault(instance.number("dataSetInternalID"), []).append(instance)
    by_number.pop(None, None)
    for instance in instances:
        for output in instance.nodes("outputExchange"):
            for downstream in output.nodes("downstreamProcess"):
                receivers = by_number.get(downstream.number("processInstanceId"), [])
                yield instance, output, downstream, receivers[0] if len(receivers) == 1 else None


def _connections(scope: Scope, instances: list[Node]) -> Iterator[Item]:
    for instance, output, downstream, receiver in _links(instances):
        flow = {
            "1.1.6.4.2.1": instance.text(_PROCESS_ID),
            "1.1.6.4.2.2": _exchange_number(scope, instance, "Output", output),
        }
        if receiver:
            flow["1.1.6.4.2.3"] = _exchange_number(scope, receiver, "Input", downstream)
            flow["1.1.6.4.2.4"] = receiver.text(_PROCESS_ID)
        yield Filling(flow, downstream)


def describe_model(record: Record, model: Node) -> ModelDescription:
    """Return a model's connections, process instances, parameter values and reference process."""
    nodes = model.nodes("processInstance")
    instances = [ModelInstance(_instance_id(node), node.text(_PROCESS_ID)) for node in nodes]
    settings = [
        Setting(_instance_id(node), setting.text("name"), setting.number("parameterValue"))
        for node in nodes
        for setting in node.nodes("parameter")
    ]
    targets = (
        ModelTarget(
            _instance_id(node),
            foreign_attribute(record, node, PRODUCT_MARK),
            amount=node.number("multiplicationFactor"),
        )
        for node in numbered(nodes, model.text("referenceToReferenceProcess"))
    )
    return ModelDescription(
        list(_model_connections(record, nodes)), instances, settings, next(targets, None)
    )


def _instance_id(instance: Node) -> str:
    return instance.text("dataSetInternalID")


def _model_connections(record: Record, instances: list[Node]) -> Iterator[ModelLink]:
    for instance, output, downstream, receiver in _links(instances):
        sent, consumer = _flow_id(output), receiver.text(_PROCESS_ID) if receiver else ""
        ends = instance.text(_PROCESS_ID), sent, consumer, _flow_id(downstream) or sent
        if receiver and all(ends):
            number = openlca_attribute(record, downstream, "linkedExchange")
            yield ModelLink(*ends, number, (_instance_id(instance), _instance_id(receiver)))


def _flow_id(end: Node) -> str:
    return read_uuid(end.text("flowUUID")) or end.text("flowUUID")


MODEL = Mapping(
    "ilcd:LifeCycleModelDataSet",
    [
        *NAME_AND_CLASS,
        Rule("1.1.6.1", "treatmentStandardsRoutes"),
        Rule("1.1.6.3", "referenceToDiagram", picture_files, "The file of the first source."),
        Rule(
            "1.1.6.4.1",
            f"processInstance/{_PROCESS}/refObjectId",
            note="Each process once, however often the model uses it.",
        ),
        Rule(
            "1.1.6.4.2",
            "processInstance",
            _connections,
            "One for each downstream process of each output exchange. Its two numbers are those "
            "of the exchanges with that flow, direction and location in the included processes. "
            "They are void where the process is not there, or where none or several fit.",
        ),
        Rule("2.1", "intendedApplications project"),
        Rule("2.2", "referenceToExternalDocumentation", reference_texts),
        Each(
            "2.6",
            "review",
            [
                Rule("2.6.3", "otherReviewDetails"),
                Rule("2.6.4", "referenceToNameOfReviewerAndInstitution", reference_texts),
            ],
        ),
        Rule("2.7", "useAdviceForDataSet generalComment"),
        *ADMINISTRATION,
        Rule("3.7", "timeStamp", without_time, "Its day."),
        Rule("3.8", "permanentDataSetURI"),
    ],
)
