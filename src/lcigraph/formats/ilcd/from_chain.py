"""The variables, shares and models of an outgoing package in ILCD's fields."""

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


def variables(new: IlcdBuilder, own: data_sets.ExportProcess) -> None:
    """A global parameter is marked as openLCA marks it."""
    for name, value, formula, stated, notes in own.variables:
        node = new.part(new.root, "variableParameter", name=name, formula=formula, meanValue=value)
        new.set(node, comment=comment((), notes, new.summary))
        new.mark_for_openlca(node, "scope", "global" if stated.is_global else "")
        _spread(new, node, stated.spread, value or 0)


def _spread(new: IlcdBuilder, node: Node, spread: Spread, value: float) -> None:
    """ILCD's percentage is twice the standard deviation, or the square of the geometric one."""
    shape, deviation, percent = spread.distribution, spread.deviation, ""
    if deviation and shape == LOG_NORMAL:
        percent = percentage(100 * deviation * deviation)
    elif deviation and shape == NORMAL and value:
        percent = percentage(200 * deviation / abs(value))
    if shape in DISTRIBUTIONS and (percent or None not in (spread.minimum, spread.maximum)):
        new.set(node, uncertaintyDistributionType=DISTRIBUTIONS[shape])
        new.set(node, minimumValue=spread.minimum, maximumValue=spread.maximum)
        new.set(node, relativeStandardDeviation95In=percent)
        mode = "" if spread.mode is None else shortest(spread.mode)
        new.mark_for_openlca(node, "mostLikelyValue", mode)
    elif shape:
        new.summary[LOST, "uncertainties of parameters that ILCD's fields cannot hold"] += 1


def amount_by_variable(new: IlcdBuilder, node: Node, own: data_sets.ExportExchange) -> None:
    """An ILCD exchange is its mean amount times one variable, so a formula becomes a variable."""
    name = own.formula
    if not is_safe_name(name):
        taken = {known.text("name").casefold() for known in new.root.nodes("variableParameter")}
        name = safe_name(f"amount_{node.text('dataSetInternalID')}", taken.__contains__)
        new.part(
            new.root, "variableParameter", name=name, formula=own.formula, meanValue=own.amount
        )
    new.set(node, referenceToVariable=name, meanAmount=own.scale)


def shares(new: IlcdBuilder, own: data_sets.ExportProcess, nodes: Mapping[str, Node]) -> None:
    """`nodes` has each exchange by its part. ILCD's own fields get the process's own method."""
    listed = [share for share in own.shares if {share.product, share.exchange} <= {"", *nodes}]
    if not listed:
        return
    numbers = {part: node.text("dataSetInternalID") for part, node in nodes.items()}
    exact, is_all_said = etree.Element(EXACT_SHARES, method=own.allocation), True
    for _, method, product, exchange, value, formula in listed:
        assert value is not None
        percent = percentage(100 * value)
        if own.allocation in ("", method):
            part = new.part(nodes[exchange or product], "allocation", allocatedFraction=percent)
            new.set(part, internalReferenceToCoProduct=numbers[product])
        is_exact = bool(percent) and abs(float(percent) / 100 - value) < 1e-15
        is_all_said &= is_exact and not (method or formula or own.allocation)
        stated = {"method": method, "product": numbers[product], "exchange": numbers.get(exchange)}
        stated |= {"value": shortest(value), "formula": formula}
        etree.SubElement(exact, EXACT_SHARE, {key: text for key, text in stated.items() if text})
    new.set(new.root, lciMethodApproaches=_APPROACHES.get(own.allocation))
    if not is_all_said:
        new.summary[EXTENDED, "Allocation shares in full, for every method"] += 1
        new.extend_by(new.root, exact)


def model(new: IlcdBuilder, own: data_sets.ExportModel) -> Record:
    """As an eILCD life cycle model."""
    root = new.root
    new.set(root, baseName=own.names, locationsFile="../ILCDLocations.xml")
    new.set(root, referenceToReferenceProcess=0)
    new.classify(own.categories)
    nodes = [_instance(new, place, instance) for place, instance in enumerate(_open(new, own))]
    numbers = [numbers_by_part(instance.process, EXCHANGE_NUMBERS) for instance in own.instances]
    if own.product and not own.product.is_reference:
        new.summary[MISREAD, "models whose product is not their process's reference flow"] += 1
        new.mark(nodes[0], PRODUCT_MARK, str(numbers[0][own.product.part]))
    outputs: dict[int, dict[str, Node]] = defaultdict(dict)
    for consumer, exchange, supplier, offer in own.connections:
        if not (exchange.flow and offer.flow):
            new.summary[LOST, "links of models whose flow has no id or name"] += 1
            continue
        ends = [(supplier, offer.flow.id), (consumer, exchange.flow.id)]
        # Waste goes from its maker to its treatment.
        (giver, sent), (taker, taken) = (
            ends[::-1] if offer.use.direction == data_sets.INPUT else ends
        )
        if sent not in outputs[giver]:
            outputs[giver][sent] = new.part(nodes[giver], "outputExchange", flowUUID=sent)
        end = new.part(outputs[giver][sent], "downstreamProcess", processInstanceId=taker)
        new.set(end, flowUUID=taken)
        new.mark_for_openlca(end, "linkedExchange", str(numbers[consumer][exchange.part]))
    said = own.entries.take("2.7")
    new.notes += own.entries.notes()
    if own.restriction:
        new.set(root, licenseType="Other")
    return new.finish("generalComment", said)


def _open(new: IlcdBuilder, own: data_sets.ExportModel) -> list[data_sets.ExportInstance]:
    """Its instances. How often each runs would tell the amounts of a restricted process."""
    if own.restriction or not any(instance.process.restriction for instance in own.instances):
        return own.instances
    new.summary[
        CHANGED, "open models of restricted processes, whose multiplication factors are 0"
    ] += 1
    reference, *others = own.instances
    return [reference, *(instance._replace(runs=0) for instance in others)]


def _instance(new: IlcdBuilder, place: int, instance: data_sets.ExportInstance) -> Node:
    node = new.part(new.root, "processInstance", dataSetInternalID=place)
    new.set(node, multiplicationFactor=instance.runs)
    new.link(node, "referenceToProcess", instance.process)
    for name, value in instance.settings.items():
        new.part(node, "parameter", name=name, parameterValue=value)
    return node
