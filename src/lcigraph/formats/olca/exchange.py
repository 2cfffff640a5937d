"""Map an openLCA exchange to an input or output of ISO/TS 14048 (1.2).

`EXCHANGES`, at the end, lists the rules, and most functions above it are their conversions.
`FLOW_RULES` also serve the declared product of an EPD.

A `Rule` names the ISO entry to fill, by its reference number, and then the openLCA fields to read.
`scope` has the record, and as `node` the exchange. A `holder` is any node that names a flow and a
unit. A *quantity* is a flow property, and a *measure* a unit's size in a base unit.
"""

import re
from collections.abc import Callable, Iterator

from lcigraph.formats.ecospold.conversions import CENTRE_NOTE, cas_and_formula
from lcigraph.formats.olca.flows import compartment
from lcigraph.formats.olca.measures import amount_of, measured_flow
from lcigraph.formats.olca.references import (
    code_label,
    first_part,
    id_of,
    is_set,
    place_of,
    quality_scores,
)
from lcigraph.lift.mapping.rules import Conversion, Each, Item, Repeats, Rule, Scope, parameter
from lcigraph.lift.record import Record
from lcigraph.match.units import base_unit_of, times
from lcigraph.model.descriptions import AVOIDED, ELEMENTARY, PRODUCT, WASTE, FlowDescription
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import Value

IS_REFERENCE = ("isQuantitativeReference", "quantitativeReference")
_IS_AVOIDED = ("isAvoidedProduct", "avoidedProduct")
_PARAMETERS = {
    "geomMean": "Geometric mean",
    "geomSd": "Geometric standard deviation",
    "mean": "Mean of the distribution",
    "sd": "Standard deviation",
    "minimum": "Minimum value",
    "mode": "Most likely value",
    "maximum": "Maximum value",
}
# By distribution: the field with its central value, and the amount's name if it equals that.
_CENTRES = {
    "LOG_NORMAL_DISTRIBUTION": ("geomMean", "Median"),
    "TRIANGLE_DISTRIBUTION": ("mode", "Mode"),
}


def direction_of(exchange: Node) -> str:
    """Return "Inputs" or "Outputs".

    An avoided product is stored as an input, though it leaves the process.
    """
    is_input = is_set(exchange, "isInput", "input")
    return "Inputs" if is_input != is_set(exchange, *_IS_AVOIDED) else "Outputs"


def _has_distinct_numbers(record: Record, process: Node) -> bool:
    numbers = [exchange.number("internalId") for exchange in process.nodes("exchange")]
    return len(set(numbers) - {None}) == len(numbers)


def number_of(record: Record, exchange: Node) -> str:
    """Return an exchange's internal id, or its position unless all have distinct ids.

    `repeats.py` gives the same numbers to the exchanges that are not lifted.
    """
    is_distinct = record.cached(_has_distinct_numbers, record.root)
    return exchange.text("internalId") if is_distinct else exchange.fragment.rpartition(".")[2]


def _of_node(read: Callable[[Record, Node], Item]) -> Conversion:
    """Make a conversion that reads one item from the node in scope."""
    return lambda scope, *sources: [read(scope.record, scope.node)]


def unit_of(record: Record, holder: Node) -> str:
    """Return the symbol of a node's own unit, else of its flow property's, else of its flow's."""
    return record.cached(measured_flow, holder).measured.symbol


def _flow_name(record: Record, holder: Node) -> str:
    return record.cached(measured_flow, holder).name


def _flow(record: Record, exchange: Node) -> FlowDescription:
    """Return an exchange's flow. Without a type, one with a provider is a product or waste."""
    flow = record.cached(measured_flow, exchange).flow
    if flow.type or "defaultProvider" not in exchange.parts:
        return flow
    return flow._replace(type=PRODUCT if is_set(exchange, "isInput", "input") else WASTE)


def _group(record: Record, exchange: Node) -> str:
    flow, is_input = _flow(record, exchange), direction_of(exchange) == "Inputs"
    if is_set(exchange, *_IS_AVOIDED):
        return AVOIDED
    if flow.type == ELEMENTARY:
        return compartment(flow.categories).group or ("Resource" if is_input else "Emission")
    if flow.type != PRODUCT:
        return "Residues" if flow.type == WASTE else ""
    if not is_input:
        return "Product" if is_set(exchange, *IS_REFERENCE) else "Co-product"
    base = base_unit_of(unit_of(record, exchange))
    if base == "MJ":
        return "Energy"
    return "Ancillary" if base.endswith("·km") else ""


def _environment(entry: int) -> Conversion:
    """Make a conversion that gives a flow's medium (`entry` 1) or its specification (2)."""

    def read(record: Record, exchange: Node) -> str:
        flow = _flow(record, exchange)
        if flow.type == ELEMENTARY:
            return compartment(flow.categories)[entry]
        return "Technosphere" if flow.type else ""

    return _of_node(read)


def _identification(scope: Scope, references: list[Node]) -> Iterator[Item]:
    flow = _flow(scope.record, scope.node)
    cas = [Value(flow.cas)] if flow.cas else []
    formula = [Value(flow.formula)] if flow.formula else []
    return cas_and_formula(scope, cas, formula)


def _properties(scope: Scope, references: list[Node]) -> Iterator[Item]:
    """Yield the flow's other properties, per unit of the exchange.

    The flow gives each per its reference unit, in which the exchange need not be.
    """
    flow = _flow(scope.record, scope.node)
    unit = scope.record.cached(measured_flow, scope.node).measured
    if not (unit.quantity and unit.size and (per_reference := amount_of(unit.quantity))):
        return
    denominator = f"({unit.symbol})" if set("*/") & set(unit.symbol) else unit.symbol
    for other in sorted(flow.quantities, key=lambda quantity: not quantity.is_reference):
        amount = amount_of(other) or Value(other.amount).number
        if other != unit.quantity and amount is not None and other.unit:
            value = shortest(times(amount, unit.size / per_reference))
            yield {
                "1.2.11.1": other.name,
                "1.2.11.2": f"{other.unit}/{denominator}",
                "1.2.11.3": value,
            }


def _quantity_name(record: Record, exchange: Node) -> str:
    quantity = record.cached(measured_flow, exchange).measured.quantity
    return quantity.name if quantity else ""


def _base_unit(record: Record, exchange: Node) -> str:
    measure = record.cached(measured_flow, exchange).measured.measure
    return measure.base if measure else ""


def _size(record: Record, exchange: Node) -> str:
    measure = record.cached(measured_flow, exchange).measured.measure
    return shortest(measure.size) if measure and measure.size != 1 else ""


def _flow_unit(record: Record, exchange: Node) -> str:
    measure = record.cached(measured_flow, exchange).measured.flow_measure
    return measure.base if measure else ""


def _size_in_flow_unit(record: Record, exchange: Node) -> str:
    measure = record.cached(measured_flow, exchange).measured.flow_measure
    return shortest(measure.size) if measure else ""


def _amount_name(scope: Scope, amounts: list[Value], kinds: list[Value]) -> Iterator[Item]:
    yield code_label(scope.node.nodes("uncertainty")[0], "distributionType") if kinds else "Mean"


def _central_value(scope: Scope, amounts: list[Value]) -> Iterator[Item]:
    """Yield the amount, named for what it is in its distribution, such as the median."""
    name = "Mean"
    for spread in scope.node.nodes("uncertainty")[:1]:
        if centre := _CENTRES.get(spread.text("distributionType")):
            key, centre_name = centre
            name = centre_name if spread.number(key) == amounts[0].number else "Amount"
    yield parameter(name, amounts[0])


def _distribution(scope: Scope, spreads: list[Node]) -> Iterator[Item]:
    amount = scope.node.number("amount")
    for key, name in _PARAMETERS.items():
        for value in spreads[0].get(key):
            yield None if key == "mean" and value.number == amount else parameter(name, value)


def _variables(scope: Scope, formulas: list[Value], parameters: list[Node]) -> Iterator[Item]:
    used = {word for formula in formulas for word in re.findall(r"\w+", formula.text.casefold())}
    for variable in parameters:
        if variable.text("name").casefold() in used:
            yield {"1.2.13.2": variable.get("name"), "1.2.13.3": variable.get("value")}


def quality_text(scope: Scope, *sources: object) -> Iterator[Item]:
    """Yield the data quality scores of the process or exchange in scope, as one text."""
    entry = scope.node.text("dqEntry") or scope.node.text("pedigreeUncertainty")
    process = scope.record.root
    system = first_part(process, "dqSystem" if scope.node is process else "exchangeDqSystem")
    if stated := [" ".join(pair) for pair in quality_scores(scope.record, entry, system)]:
        yield f"Data quality scores: {', '.join(stated)}"


# For any node that names a flow and a unit: an exchange, or an EPD's product.
FLOW_RULES = [
    Rule("1.2 lci:flow", "flow/lci:refersTo"),
    Rule("1.2.10.1", "flow", _of_node(_flow_name), "The flow's name; else that in the reference."),
    Rule("1.2.11", "flow", _properties, "The flow's other properties, per the amount's unit."),
    Rule(
        "1.2.12.2.1",
        "unit flowProperty flow",
        _of_node(unit_of),
        "The unit with that id, or else that name. Without one, the reference unit of its flow "
        "property, or of its flow.",
    ),
    Rule(
        "1.2.12.2.2",
        "flowProperty unit flow",
        _of_node(_quantity_name),
        "The name of its flow property; else of the one of its flow's that has its unit.",
    ),
    Rule("1.2 lci:baseUnit", "unit flowProperty flow", _of_node(_base_unit), "By the unit group."),
    Rule("1.2 lci:inBaseUnit", "unit flowProperty flow", _of_node(_size), "By the unit group."),
    Rule("1.2 lci:flowUnit", "flow", _of_node(_flow_unit), "By the flow's properties."),
    Rule("1.2 lci:inFlowUnit", "flow", _of_node(_size_in_flow_unit), "By the flow's properties."),
]


EXCHANGES = Each(
    "1.2",
    "exchange",
    [
        *FLOW_RULES,
        Rule(
            "1.2 lci:isReference",
            " ".join(IS_REFERENCE),
            _of_node(lambda record, exchange: "true" if is_set(exchange, *IS_REFERENCE) else ""),
        ),
        Rule("1.2.1", ".", _of_node(number_of), "Its internal id; else its place, from 1."),
        Rule(
            "1.2.2",
            ". isInput input",
            _of_node(lambda record, exchange: direction_of(exchange)),
            "An output unless it is marked as an input. What is avoided is stored on the "
            "other side, and is turned back.",
        ),
        Rule(
            "1.2.3",
            "flow isAvoidedProduct avoidedProduct",
            _of_node(_group),
            "An elementary flow is an Emission or a Resource by its category, and waste is "
            "Residues. A product that goes out is the Product or a Co-product. One that comes "
            "in is Energy or, for transport, Ancillary; else its group is void.",
        ),
        Rule("1.2.4", "flow", _environment(1), "Technosphere, or by the flow's category."),
        Rule("1.2.5", "flow", _environment(2), "The term of 7.3 f), else the category's name."),
        Rule("1.2.7", "location", lambda scope, places: [place_of(scope.record, places[0])]),
        Rule(
            "1.2.8.3", "defaultProvider", lambda scope, providers: [id_of(providers[0])], "Its id."
        ),
        Rule("1.2.10.3", "flow", _identification, "The flow's CAS number and formula."),
        Rule(
            "1.2.12.1",
            "amount uncertainty/distributionType",
            _amount_name,
            "The distribution, or else Mean.",
        ),
        Rule("1.2.12.3", "amount", _central_value, CENTRE_NOTE),
        Rule("1.2.12.3", "uncertainty", _distribution, "The distribution's own parameters."),
        Rule(
            "1.2.13.1",
            "amountFormula",
            lambda scope, formulas: [formulas[0]._replace(text=f"amount = {formulas[0].text}")],
            "As amount = formula.",
        ),
        Rule(
            "1.2.13 relationVariable",
            "amountFormula /parameter",
            _variables,
            "The process's parameters that the formula names.",
        ),
        Each(
            "1.2.14",
            "/",
            [
                Rule(
                    "1.2.14.3",
                    "documentation/dataTreatmentDescription "
                    "documentation/dataCollectionDescription",
                )
            ],
            "What the process says of all its exchanges. They share this one set.",
        ),
        Each(
            "1.2.14",
            ".",
            [
                Rule("1.2.14.3", "description comment"),
                Rule(
                    "1.2.14.3",
                    "dqEntry pedigreeUncertainty",
                    quality_text,
                    "Each score, after the name of its indicator.",
                ),
            ],
            "Exchanges that say the same share one set.",
        ),
    ],
    repeats=Repeats(
        lambda scope: next(iter(scope.node.get("amount")), None),
        own="id internalId amount amountFormula costValue costFormula currency description comment "
        "dqEntry pedigreeUncertainty",
        uncertainty="uncertainty",
    ),
)
