"""From an eILCD life cycle model to a combination of processes in ISO/TS 14048 (1.1.6.4)."""

from collections.abc import Iterator

from lcigraph.formats.ilcd.process import ADMINISTRATION, NAME_AND_CLASS, first_day, picture
from lcigraph.formats.ilcd.references import described, target
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.mapping.rules import Each, Filling, Item, Rule, Scope
from lcigraph.model.descriptions import Port
from lcigraph.model.spelling import read_uuid
from lcigraph.model.tree import Node
from lcigraph.model.values import Value

_PROCESS = "referenceToProcess"


def _exchange_number(scope: Scope, instance: Node, direction: str, end: Node) -> str | None:
    """The number of the exchange at one end of a connection, if just one fits."""
    flow, place = read_uuid(end.text("flowUUID")) or end.text("flowUUID"), end.text("location")
    references = instance.nodes(_PROCESS)
    process = target(scope.record, references[0]) if references and flow else None
    ports = process.description.ports if process else []
    fitting: list[Port] = [
        one for one in ports if (one.flow_id, one.direction) == (flow, direction)
    ]
    if len(fitting) > 1:
        fitting = [one for one in fitting if one.location == place]
    return fitting[0].number if len(fitting) == 1 else None


def _connections(scope: Scope, instances: list[Node]) -> Iterator[Item]:
    numbered: dict[float | None, list[Node]] = {}
    for instance in instances:
        numbered.setdefault(Value(instance.text("dataSetInternalID")).number, []).append(instance)
    numbered.pop(None, None)
    for instance in instances:
        for output in instance.nodes("outputExchange"):
            for downstream in output.nodes("downstreamProcess"):
                flow = {
                    "1.1.6.4.2.1": instance.text(f"{_PROCESS}/refObjectId"),
                    "1.1.6.4.2.2": _exchange_number(scope, instance, "Output", output),
                }
                receivers = numbered.get(Value(downstream.text("processInstanceId")).number, [])
                if len(receivers) == 1:
                    flow["1.1.6.4.2.3"] = _exchange_number(scope, receivers[0], "Input", downstream)
                    flow["1.1.6.4.2.4"] = receivers[0].text(f"{_PROCESS}/refObjectId")
                yield Filling(flow, downstream)


MODEL = Mapping(
    "ilcd:LifeCycleModelDataSet",
    [
        *NAME_AND_CLASS,
        Rule("1.1.6.1", "treatmentStandardsRoutes"),
        Rule("1.1.6.3", "referenceToDiagram", picture, "The file of the first source."),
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
        Rule("2.2", "referenceToExternalDocumentation", described),
        Rule("2.5", "generalComment"),
        Each(
            "2.6",
            "review",
            [
                Rule("2.6.3", "otherReviewDetails"),
                Rule("2.6.4", "referenceToNameOfReviewerAndInstitution", described),
            ],
        ),
        Rule("2.7", "useAdviceForDataSet"),
        *ADMINISTRATION,
        Rule("3.7", "timeStamp", first_day, "Its day."),
        Rule("3.8", "permanentDataSetURI"),
    ],
)
