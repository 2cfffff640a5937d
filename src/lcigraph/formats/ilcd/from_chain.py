"""Write the variables, allocation shares and models of an outgoing package in ILCD's fields.

These are what a supply chain needs to be recalculated, hence the module's name. The *package* is
all data sets of an export, in a form that belongs to no format (`export.neutral`). An exchange's
`part` is its id within its process. A model's *instance* is one use of a process, and its `runs`
are its multiplication factor. In a connection, `offer` is the supplier's exchange.
"""

from collections import defaultdict
from collections.abc import Mapping

from lxml import etree

from lcigraph.calculating.formulas.writing import is_safe_name, safe_name
from lcigraph.export.neutral import data_sets
from lcigraph.export.neutral.entries import comment
from lcigraph.export.neutral.package import numbers_by_part
from lcigraph.export.neutral.summary import CHANGED, EXTENDED, LOST, MISREAD
from lcigraph.formats.ilcd.allocation import EXACT_SHARE, EXACT_SHARES
from lcigraph.formats.ilcd.builder import DISTRIBUTIONS, EXCHANGE_NUMBERS, IlcdBuilder, percentage
from lcigraph.formats.ilcd.model import PRODUCT_MARK
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Spread
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.rows.uncertainty import LOG_NORMAL, NORMAL

_APPROACHES = {
    "physical": "Allocation - physical causality",
    "economic": "Allocation - market value",
    "causal": "Allocation - other explicit assignment",
}


def add_variables(builder: IlcdBuilder, process: data_sets.ExportProcess) -> None:
    """Add a process's variables. A copy of a global parameter is marked as openLCA marks it."""
    for name, value, formula, stated, notes in process.variables:
        node = builder.part(
            builder.root, "variableParameter", name=name, formula=formula, meanValue=value
        )
        builder.set(node, comment=comment((), notes, builder.summary))
        builder.mark_for_openlca(node, "scope", "global" if stated.is_global else "")
        _spread(builder, node, stated.spread, value or 0)


def _spread(builder: IlcdBuilder, node: Node, spread: Spread, value: float) -> None:
    """Add a variable's uncertainty.

    ILCD's percentage is twice the standard deviation, or the square of the geometric one.
    """
    shape, deviation, percent = spread.distribution, spread.deviation, ""
    if deviation and shape == LOG_NORMAL:
        percent = percentage(100 * deviation * deviation)
    elif deviation and shape == NORMAL and value:
        percent = percentage(200 * deviation / abs(value))
    if shape in DISTRIBUTIONS and (percent or None not in (spread.minimum, spread.maximum)):
        builder.set(node, uncertaintyDistributionType=DISTRIBUTIONS[shape])
        builder.set(node, minimumValue=spread.minimum, maximumValue=spread.maximum)
        builder.set(node, relativeStandardDeviation95In=percent)
        mode = "" if spread.mode is None else shortest(spread.mode)
        builder.mark_for_openlca(node, "mostLikelyValue", mode)
    elif shape:
        builder.summary[LOST, "uncertainties of parameters that ILCD's fields cannot hold"] += 1


def amount_by_variable(
    builder: IlcdBuilder, node: Node, exchange: data_sets.ExportExchange
) -> None:
    """Make an exchange's amount follow its formula.

    An ILCD exchange is its mean amount times one variable, so a formula becomes a variable.
    """
    name = exchange.formula
    if not is_safe_name(name):
        taken = {known.text("name").casefold() for known in builder.root.nodes("variableParameter")}
        name = safe_name(f"amount_{node.text('dataSetInternalID')}", taken.__contains__)
        builder.part(
            builder.root,
            "variableParameter",
            name=name,
            formula=exchange.formula,
            meanValue=exchange.amount,
        )
    builder.set(node, referenceToVariable=name, meanAmount=exchange.scale)


def add_shares(
    builder: IlcdBuilder, process: data_sets.ExportProcess, nodes: Mapping[str, Node]
) -> None:
    """Add a process's allocation shares.

    `nodes` has each exchange's node by its `part`. ILCD's fields get the shares of the process's
    own method, rounded. If that loses anything, all shares go into an extension too.
    """
    listed = [share for share in process.shares if {share.product, share.exchange} <= {"", *nodes}]
    if not listed:
        return
    numbers = {part: node.text("dataSetInternalID") for part, node in nodes.items()}
    exact, fields_suffice = etree.Element(EXACT_SHARES, method=process.allocation), True
    for _, method, product, exchange, value, formula in listed:
        assert value is not None
        percent = percentage(100 * value)
        if process.allocation in ("", method):
            part = builder.part(nodes[exchange or product], "allocation", allocatedFraction=percent)
            builder.set(part, internalReferenceToCoProduct=numbers[product])
        is_exact = bool(percent) and abs(float(percent) / 100 - value) < 1e-15
        fields_suffice &= is_exact and not (method or formula or process.allocation)
        stated = {"method": method, "product": numbers[product], "exchange": numbers.get(exchange)}
        stated |= {"value": shortest(value), "formula": formula}
        etree.SubElement(exact, EXACT_SHARE, {key: text for key, text in stated.items() if text})
    builder.set(builder.root, lciMethodApproaches=_APPROACHES.get(process.allocation))
    if not fields_suffice:
        builder.summary[EXTENDED, "Allocation shares in full, for every method"] += 1
        builder.extend_by(builder.root, exact)


def model_record(builder: IlcdBuilder, model: data_sets.ExportModel) -> Record:
    """Return the record of a product system or model, as an eILCD life cycle model."""
    root = builder.root
    builder.set(root, baseName=model.names, locationsFile="../ILCDLocations.xml")
    builder.set(root, referenceToReferenceProcess=0)
    builder.classify(model.categories)
    nodes = [
        _instance(builder, place, instance)
        for place, instance in enumerate(_public_instances(builder, model))
    ]
    numbers = [numbers_by_part(instance.process, EXCHANGE_NUMBERS) for instance in model.instances]
    if model.product and not model.product.is_reference:
        builder.summary[MISREAD, "models whose product is not their process's reference flow"] += 1
        builder.mark(nodes[0], PRODUCT_MARK, str(numbers[0][model.product.part]))
    outputs: dict[int, dict[str, Node]] = defaultdict(dict)
    for consumer, exchange, supplier, offer in model.connections:
        if not (exchange.flow and offer.flow):
            builder.summary[LOST, "links of models whose flow has no id or name"] += 1
            continue
        ends = [(supplier, offer.flow.id), (consumer, exchange.flow.id)]
        # Waste goes from its maker to its treatment.
        (giver, sent), (taker, taken) = (
            ends[::-1] if offer.use.direction == data_sets.INPUT else ends
        )
        if sent not in outputs[giver]:
            outputs[giver][sent] = builder.part(nodes[giver], "outputExchange", flowUUID=sent)
        end = builder.part(outputs[giver][sent], "downstreamProcess", processInstanceId=taker)
        builder.set(end, flowUUID=taken)
        builder.mark_for_openlca(end, "linkedExchange", str(numbers[consumer][exchange.part]))
    general_comment = model.entries.take("2.7")
    builder.notes += model.entries.notes()
    if model.restriction:
        builder.set(root, licenseType="Other")
    return builder.finish("generalComment", general_comment)


def _public_instances(
    builder: IlcdBuilder, model: data_sets.ExportModel
) -> list[data_sets.ExportInstance]:
    """Return a model's instances, with factors of 0 where they would reveal restricted amounts.

    That is so in an open model with a restricted process. Only the reference instance keeps its
    factor.
    """
    if model.restriction or not any(instance.process.restriction for instance in model.instances):
        return model.instances
    what = "open models of restricted processes, whose multiplication factors are 0"
    builder.summary[CHANGED, what] += 1
    reference, *others = model.instances
    return [reference, *(instance._replace(runs=0) for instance in others)]


def _instance(builder: IlcdBuilder, place: int, instance: data_sets.ExportInstance) -> Node:
    node = builder.part(builder.root, "processInstance", dataSetInternalID=place)
    builder.set(node, multiplicationFactor=instance.runs)
    builder.link(node, "referenceToProcess", instance.process)
    for name, value in instance.settings.items():
        builder.part(node, "parameter", name=name, parameterValue=value)
    return node
