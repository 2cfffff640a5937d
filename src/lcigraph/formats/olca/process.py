"""Map openLCA's processes, EPDs and product systems to ISO/TS 14048.

`PROCESS`, `DECLARATION` and `SYSTEM` list the rules, and the functions above them are their
conversions. The rules for exchanges are in `exchange.py`.

A `Rule` names the ISO entry to fill, by its reference number, and then the openLCA fields to read.
Its conversion gets `scope` (the record and the current node) and a list of values for each field. A
process's *ports* are its exchanges, each with its flow, direction and number.
"""

from collections.abc import Iterator

from lcigraph.formats.ecospold.conversions import dates_without_time
from lcigraph.formats.olca.exchange import (
    EXCHANGES,
    FLOW_RULES,
    IS_REFERENCE,
    quality_text,
    unit_of,
)
from lcigraph.formats.olca.flows import flow_name, flow_of
from lcigraph.formats.olca.measures import measured_in
from lcigraph.formats.olca.references import (
    category_of,
    code_label,
    description_of,
    first_part,
    id_of,
    is_set,
    look_up,
    name_of,
    place_of,
)
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.mapping.rules import (
    Conversion,
    Each,
    Filling,
    Item,
    Rule,
    Scope,
    always,
    model_variables,
    named,
    translated,
)
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import WASTE, FlowDescription, ProcessDescription
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, best_text, values_of
from lcigraph.model.versions import as_one_number

_NAME_NOTE = "Its name."
_REFERENCE = "Reference flow of process"


def _names(scope: Scope, *reference_lists: list[Node]) -> Iterator[Item]:
    yield from (
        name_of(scope.record, reference)
        for references in reference_lists
        for reference in references
    )


def _class(scope: Scope, *sources: object) -> Iterator[Item]:
    if path := category_of(scope.record, scope.node):
        yield {"1.1.2.1": " / ".join(path)}


def _version(scope: Scope, versions: list[Value]) -> Iterator[Item]:
    if versions[0].text.count(".") == 2:
        yield as_one_number(versions[0].text)


def _reference_entry(entry: int) -> Conversion:
    """Make the conversion for 1.1.3.`entry`: the reference flow's type, name, unit or amount."""

    def convert(scope: Scope, holders: list[Node]) -> Iterator[Item]:
        is_declared = holders[0].node_class.name == "EpdProduct"
        for holder in holders:
            if is_declared or is_set(holder, *IS_REFERENCE):
                name, unit = flow_name(scope.record, holder), unit_of(scope.record, holder)
                yield (_REFERENCE, name, unit, holder.text("amount"))[entry - 1]
                return

    return convert


def _reference_rules(source: str) -> list[Rule]:
    """Return the four rules of the quantitative reference (1.1.3)."""
    notes = f"{_REFERENCE}.", "Its flow's name.", "Its unit.", "Its amount."
    return [
        Rule(f"1.1.3.{n}", source, _reference_entry(n), note) for n, note in enumerate(notes, 1)
    ]


def _formulas(scope: Scope, parameters: list[Node]) -> Iterator[Item]:
    for parameter in parameters:
        if not is_set(parameter, "isInputParameter", "inputParameter"):
            for formula in parameter.get("formula"):
                yield formula._replace(text=f"{parameter.text('name')} = {formula.text}")


def _co_products(scope: Scope, products: list[Node]) -> Iterator[Item]:
    names = sorted({name_of(scope.record, product) for product in products} - {""})
    yield "; ".join(names) if len(names) > 1 else ""


def _allocation(scope: Scope, methods: list[Value], factors: list[Node]) -> Iterator[Item]:
    if methods and methods[0].text != "NO_ALLOCATION":
        yield f"Default method: {code_label(scope.node, 'defaultAllocationMethod')}"
    shares: dict[str, list[str]] = {}
    for factor in factors:
        share = f"{name_of(scope.record, first_part(factor, 'product'))} {factor.text('value')}"
        shares.setdefault(code_label(factor, "allocationType") or "Allocation", []).append(share)
    for method, stated in sorted(shares.items()):
        is_causal = method.startswith("Causal")
        yield f"{method}: {'a factor for each exchange' if is_causal else '; '.join(stated)}"


def _copyright(scope: Scope, *sources: object) -> Iterator[Item]:
    for documentation in scope.node.nodes("documentation")[:1]:
        if is_set(documentation, "isCopyrightProtected", "copyright"):
            owner = name_of(scope.record, first_part(documentation, "dataSetOwner"))
            yield owner or "Copyright applies; no holder is named"


def _links(scope: Scope, links: list[Node]) -> Iterator[Item]:
    """Yield each link of a product system as a flow between two processes (1.1.6.4.2)."""
    for link in links:
        provider, taker = first_part(link, "provider"), first_part(link, "linkedProcess")
        flow = first_part(link, "flow")
        supplier = description_of(scope.record, provider)
        is_waste = flow_of(scope.record, link).type == WASTE
        wanted = id_of(flow), "Input" if is_waste else "Output"
        offered = supplier.ports if isinstance(supplier, ProcessDescription) else ()
        ports = [port for port in offered if (port.flow_id, port.direction) == wanted]
        ends = [
            (id_of(provider), ports[0].number if len(ports) == 1 else ""),
            (id_of(taker), link.text("exchangeRef/internalId")),
        ]
        (source, leaving), (destination, entering) = ends[::-1] if is_waste else ends
        entries = enumerate((source, leaving, entering, destination), 1)
        yield Filling({f"1.1.6.4.2.{number}": text for number, text in entries}, link)


def _target_flow(record: Record, system: Node) -> tuple[FlowDescription, str]:
    """Return the flow that a product system delivers, and its name.

    The reference exchange may be given by its number alone.
    """
    exchange = first_part(system, "refExchange", "referenceExchange")
    if exchange is None:
        return FlowDescription(), ""
    process = description_of(record, first_part(system, "refProcess", "referenceProcess"))
    for port in process.ports if isinstance(process, ProcessDescription) else ():
        is_meant = port.number == exchange.text("internalId") and "flow" not in exchange.parts
        if is_meant and (flow := look_up(record, "flow", port.flow_id)):
            return flow.description, best_text(values_of(flow.names))
    return flow_of(record, exchange), flow_name(record, exchange) or exchange.text("name")


def _target_name(scope: Scope, *sources: list[Node]) -> Iterator[Item]:
    yield _target_flow(scope.record, scope.node)[1]


def _target_unit(scope: Scope, *sources: list[Node]) -> Iterator[Item]:
    record, system = scope.record, scope.node
    quantity, unit = first_part(system, "targetFlowProperty"), first_part(system, "targetUnit")
    yield measured_in(record, *_target_flow(record, system), quantity, unit).symbol


_COMMON = [
    Rule("1.1.1", "name"),
    Rule("1.1.2", "categoryText category", _class, "The whole path, as one class."),
    Rule("2.7", "description"),
    Rule("3.1", "id"),
    Rule("3.3", "version", _version, "As one number: 01.02.003 is 102003."),
]
_PLACE = Rule(
    "1.1.8.1",
    "location",
    lambda scope, places: [place_of(scope.record, places[0])],
    "Its code; where the location is not there, its name.",
)
PROCESS = Mapping(
    "olca:Process",
    [
        *_COMMON,
        *_reference_rules("exchange"),
        Rule(
            "1.1.4",
            "processType",
            translated({"UNIT_PROCESS": "Gate-to-gate", "LCI_RESULT": "LCI result"}),
            "A unit process is Gate-to-gate. A result may end at the gate or the grave.",
        ),
        Rule(
            "1.1.5",
            "processType",
            translated({"LCI_RESULT": "Vertically aggregated"}),
            "A unit process may be an average or not, so it is void.",
        ),
        Rule("1.1.6.2", "documentation/technologyDescription"),
        Rule("1.1.6.6.1", "parameter", _formulas, "Of those that are worked out: name = formula."),
        model_variables("parameter", "name", "value"),
        Rule("1.1.7.1", "documentation/validFrom", dates_without_time, "Its day."),
        Rule("1.1.7.2", "documentation/validUntil", dates_without_time, "Its day."),
        Rule("1.1.7.3", "documentation/timeDescription"),
        _PLACE,
        Rule("1.1.8.2", "documentation/geographyDescription"),
        Rule("1.1.9.1", "documentation/samplingDescription"),
        EXCHANGES,
        Rule("2.1", "documentation/intendedApplication documentation/projectDescription"),
        Rule("2.2", "documentation/source", _names, _NAME_NOTE),
        Rule("2.3.1", "documentation/dataSelectionDescription"),
        Rule("2.4.4.1", "allocationFactor/product", _co_products, "Their names, if several."),
        Rule(
            "2.4.4.2",
            "defaultAllocationMethod allocationFactor",
            _allocation,
            "The default method, and each product's share by each method.",
        ),
        Rule("2.5", "dqEntry", quality_text, "Each score, after the name of its indicator."),
        Rule("2.5", "documentation/completenessDescription"),
        Each(
            "2.6",
            "documentation/review",
            [
                Rule("2.6.2", "reviewType scope/name scope/reviewMethod"),
                Rule("2.6.3", "details"),
                Rule("2.6.4", "reviewer", _names, _NAME_NOTE),
            ],
        ),
        Each(
            "2.6",
            "documentation",
            [Rule("2.6.3", "reviewDetails"), Rule("2.6.4", "soleReviewer", _names, _NAME_NOTE)],
        ),
        Rule(
            "2.7",
            "documentation/useAdvice documentation/inventoryMethodDescription "
            "documentation/modelingConstantsDescription",
        ),
        Rule("3.5", "documentation/dataGenerator", _names, _NAME_NOTE),
        Rule("3.6", "documentation/dataDocumentor", _names, _NAME_NOTE),
        Rule(
            "3.7",
            "documentation/creationDate lastChange",
            dates_without_time,
            "The first day given.",
        ),
        Rule("3.8", "documentation/publication", _names, _NAME_NOTE),
        Rule(
            "3.9",
            "documentation/isCopyrightProtected documentation/copyright",
            _copyright,
            "Where copyright is claimed, the owner's name.",
        ),
        Rule("3.10", "documentation/restrictionsDescription"),
    ],
)
DECLARATION = Mapping(
    "olca:Epd",
    [
        *_COMMON,
        *_reference_rules("declaredProduct"),
        Rule("1.1.4", ".", always("EPD"), "EPD."),
        Rule("1.1.5", ".", always("Vertically aggregated"), "Vertically aggregated."),
        Rule("1.1.6.2", "manufacturing productUsage"),
        Rule("1.1.7.1", "validFrom", dates_without_time, "Its day."),
        Rule("1.1.7.2", "validUntil", dates_without_time, "Its day."),
        _PLACE,
        Each(
            "1.2",
            "declaredProduct",
            [
                *FLOW_RULES,
                Rule("1.2 lci:isReference", ".", always("true"), "True."),
                Rule("1.2.1", ".", always("1"), "1."),
                Rule("1.2.2", ".", always("Outputs"), "Outputs."),
                Rule("1.2.3", ".", always("Product"), "Product."),
                Rule("1.2.4", ".", always("Technosphere"), "Technosphere."),
                Rule("1.2.12.3", "amount", named("Mean"), "Mean."),
            ],
        ),
        Rule("2.2", "pcr", _names, _NAME_NOTE),
        Each("2.6", ".", [Rule("2.6.4", "verifier", _names, _NAME_NOTE)]),
        Rule("2.7", "useAdvice registrationId"),
        Rule("3.2", "programOperator", _names, _NAME_NOTE),
        Rule("3.5", "dataGenerator", _names, _NAME_NOTE),
        Rule("3.7", "lastChange", dates_without_time, "Its day."),
        Rule("3.8", "originalEpd", _names, _NAME_NOTE),
    ],
)
SYSTEM = Mapping(
    "olca:ProductSystem",
    [
        *_COMMON,
        Rule("1.1.3.1", "targetAmount", always(_REFERENCE), f"{_REFERENCE}."),
        Rule("1.1.3.2", "refExchange referenceExchange", _target_name, "Its flow's name."),
        Rule("1.1.3.3", "targetUnit targetFlowProperty", _target_unit, "Its symbol."),
        Rule("1.1.3.4", "targetAmount"),
        Rule("1.1.6.4.1", "member", lambda scope, members: map(id_of, members), "Its id."),
        Rule(
            "1.1.6.4.2",
            "processLink",
            _links,
            "From the provider to the process, or for waste the other way. The provider's number "
            "is void where it is not there, or where none or several of its exchanges fit.",
        ),
        Rule("3.7", "lastChange", dates_without_time, "Its day."),
    ],
)
