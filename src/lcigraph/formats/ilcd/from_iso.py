"""A process of an outgoing package as an ILCD process data set."""

from lcigraph.export.neutral.data_sets import ExportExchange, ExportProcess
from lcigraph.export.neutral.entries import Entries, best, comment, joined
from lcigraph.export.neutral.flow_uses import stated_amount
from lcigraph.export.neutral.package import claims_copyright, exchange_numbers
from lcigraph.export.neutral.summary import CHANGED, MISREAD
from lcigraph.formats.ilcd import from_chain, from_results
from lcigraph.formats.ilcd.builder import (
    DIRECTIONS,
    DISTRIBUTIONS,
    EXCHANGE_NUMBERS,
    NO_UNIT_ID,
    IlcdBuilder,
    percentage,
)
from lcigraph.formats.ilcd.exchange import FLOW
from lcigraph.lift.record import Record
from lcigraph.match.units import times
from lcigraph.model.spelling import read_date, shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.rows import uncertainty as shapes

_TEXTS = {
    "technologyDescriptionAndIncludedProcesses": ("1.1.6.2",),
    "modelDescription": ("1.1.6.5",),
    "timeRepresentativenessDescription": ("1.1.7.3",),
    "descriptionOfRestrictions": ("1.1.8.2",),
    "samplingProcedure": ("1.1.9.1",),
    "annualSupplyOrProductionVolume": ("1.1.9.4.1",),
    "intendedApplications": ("2.1",),
    "dataSelectionAndCombinationPrinciples": ("2.3.1",),
    "dataTreatmentAndExtrapolationsPrinciples": ("2.3.2",),
    "dataCutOffAndCompletenessPrinciples": ("2.4.1", "2.4.2"),
    "deviationsFromLCIMethodApproaches": ("2.4.4.2",),
    "completenessOtherProblemField": ("2.5",),
}
_CITED = {
    "referenceToDataSource": "2.2",
    "referenceToRegistrationAuthority": "3.2",
    "referenceToCommissioner": "3.4",
    "referenceToPersonOrEntityGeneratingTheDataSet": "3.5",
    "referenceToPersonOrEntityEnteringTheData": "3.6",
    "referenceToUnchangedRepublication": "3.8",
}
_SPREADS = (
    "normal and log-normal uncertainties, whose percentage it takes for the standard deviation "
    "itself, so use --to olca for openLCA"
)
_STATUSES = ("Measured", "Calculated", "Estimated", "Unknown derivation")
_MISSING = ("Missing important", "Missing unimportant")


def process(new: IlcdBuilder, own: ExportProcess) -> Record:
    root, entries = new.root, own.entries
    new.set(root, baseName=own.names, typeOfDataSet="" if own.declaration else _type(entries))
    system = best(entries.take_first("1.1.2.2")) if own.categories else ""
    new.classify(own.categories, system=system)
    new.set(root, **{key: entries.take(*numbers) for key, numbers in _TEXTS.items()})
    for key, number in _CITED.items():
        new.cite(root, key, entries.take_each(number))
    _time_and_place(new, entries)
    for review in entries.take_sets("2.6"):
        part = new.part(root, "review", reviewDetails=review.take("2.6.3"))
        new.cite(part, "referenceToNameOfReviewerAndInstitution", review.take_each("2.6.4"))
        new.set(part, otherReviewDetails=comment((), review.notes(), new.summary))
    if claims_copyright(own):
        new.set(root, copyright="true")
    if own.restriction:
        new.set(root, licenseType="Other")
    if own.declaration:
        from_results.declaration(new, own)
    from_chain.variables(new, own)
    _exchanges(new, own)
    from_results.results(new, own)
    said = entries.take("2.7")
    new.notes += entries.notes()
    return new.finish("generalComment", said)


def _type(entries: Entries) -> str:
    aggregation = entries.peek("1.1.5")
    if aggregation.casefold().endswith("vertically aggregated"):
        entries.take_if("1.1.5", "Vertically aggregated")
        return "LCI result"
    if entries.take_if("1.1.4", "Gate-to-gate") or aggregation == "Non-aggregated":
        is_single = entries.take_if("1.1.5", "Non-aggregated")
        return "Unit process, single operation" if is_single else "Unit process, black box"
    return ""


def _time_and_place(new: IlcdBuilder, entries: Entries) -> None:
    root = new.root
    # ILCD has only years, so any other day stays for the comment too.
    for key, number, end in (
        ("referenceYear", "1.1.7.1", "01-01"),
        ("dataSetValidUntil", "1.1.7.2", "12-31"),
    ):
        if day := read_date(entries.peek(number)):
            new.set(root, **{key: day[:4]})
            entries.take_if(number, f"{day[:4]}-{end}")
    if day := read_date(entries.peek("3.7")):
        new.set(root, dateOfLastRevision=f"{day}T00:00:00")
        entries.take("3.7")
    new.set(root, location=entries.take_first("1.1.8.1"))
    for site in entries.take_each("1.1.8.3"):
        new.part(root, "subLocationOfOperationSupplyOrProduction", subLocation=site)
    share = Value(entries.peek("1.1.9.4.2")).number
    if share is not None and Value(text := percentage(share)).number == share:
        new.set(root, percentageSupplyOrProductionCovered=text)
        entries.take("1.1.9.4.2")


def _exchanges(new: IlcdBuilder, own: ExportProcess) -> None:
    root, entries = new.root, own.entries
    numbers = exchange_numbers(own, EXCHANGE_NUMBERS, new.summary)
    nodes = {}
    for number, exchange in zip(numbers, own.exchanges, strict=True):
        nodes[exchange.part] = new.part(root, "exchange", dataSetInternalID=number)
        _exchange(new, nodes[exchange.part], exchange)
        if exchange.is_reference:
            new.set(root, referenceToReferenceFlow=number)
    from_chain.shares(new, own, nodes)
    kind = entries.take_if("1.1.3.1", "Functional unit", "Production period", "Other parameter")
    stated = joined(entries.take_each("1.1.3.4", "1.1.3.3", "1.1.3.2"), " ")
    if "referenceToReferenceFlow" in root.values:
        kind = kind or "Reference flow(s)"
    new.set(root, quantitativeReferenceType=kind or "Other parameter" * bool(stated))
    new.set(root, functionalUnitOrOther=stated)


def _exchange(new: IlcdBuilder, node: Node, own: ExportExchange) -> None:
    entries, flow, notes = own.entries, own.flow, own.notes
    is_named = flow and (not flow.restriction or new.data_set.restriction)
    new.refer(node, FLOW, "flow", flow.id if flow else "", own.use.names if is_named else ())
    if flow is None or flow.is_missing:
        notes += own.use.notes
    new.set(node, exchangeDirection=DIRECTIONS.get(own.use.direction))
    new.set(node, location=entries.take("1.2.7"))
    new.set(node, functionType="General reminder flow" if own.is_reminder else "")
    if own.amount is None:
        # The schema demands a number. This status says that it is none.
        status = entries.take_if("1.2.14.1", *_MISSING) or _MISSING[0]
        new.set(node, meanAmount=0, dataDerivationTypeStatus=status)
        new.summary[CHANGED, 'amounts that are not stated, written as 0 and "Missing"'] += 1
    else:
        amount = times(own.amount, own.scale)
        new.set(node, meanAmount=None if own.formula else amount, resultingAmount=amount)
        if own.formula:
            from_chain.amount_by_variable(new, node, own)
        new.set(node, dataDerivationTypeStatus=entries.take_if("1.2.14.1", *_STATUSES))
    if own.scale != 1:
        new.summary[CHANGED, "amounts converted to their flow's reference unit"] += 1
        notes += stated_amount(own, "Amount in the source")
    if own.provider or own.is_avoided:
        _mark_supply(new, node, own)
    new.mark_for_openlca(node, "mostLikelyValue", _uncertainty(new, node, own))
    new.cite(node, "referenceToDataSource", entries.take_each("1.2.14.4"))
    said = entries.take("1.2.14.3")
    notes += [*own.uncertainty_notes(own.uncertainty.shape in DISTRIBUTIONS), *entries.notes()]
    new.set(node, generalComment=comment(said, notes, new.summary))


def _mark_supply(new: IlcdBuilder, node: Node, own: ExportExchange) -> None:
    """openLCA heeds a provider or an avoided product only beside a unit, property and amount."""
    new.mark_for_openlca(node, "defaultProvider", own.provider)
    new.mark_for_openlca(node, "avoidedProduct", "true" if own.is_avoided else "")
    quantity = own.flow.quantity if own.flow else None
    if quantity and quantity.group and (unit_id := quantity.group.units[0].id):
        new.mark_for_openlca(node, "unitId", unit_id)
        new.mark_for_openlca(node, "propertyId", quantity.id)
        new.mark_for_openlca(node, "amount", node.text("resultingAmount") or "0")
    else:
        new.summary[MISREAD, NO_UNIT_ID] += 1


def _uncertainty(new: IlcdBuilder, node: Node, own: ExportExchange) -> str:
    """Fills its fields, and gives a triangle's most likely value, which has none.

    For a bell curve ILCD's bounds are the 95 % interval, and its percentage is of the amount: twice
    the standard deviation, or the square of the geometric one.
    """
    stated, amount, shape = own.uncertainty, own.amount, own.uncertainty.shape
    is_bell = shape in (shapes.NORMAL, shapes.LOG_NORMAL)
    roles = ("low", "high") if is_bell else ("minimum", "maximum")
    bounds = [stated.take(role) for role in roles]
    percent, is_free = stated.get("percent"), bounds == [None, None]
    if shape == shapes.LOG_NORMAL and amount and (factor := stated.geometric_deviation()):
        square = factor * factor
        percent = 100 * square if percent is None else percent
        if is_free and square < 1e100:
            bounds = [*sorted((amount / square, amount * square))]
            stated.take("factor")
    elif shape == shapes.NORMAL and amount is not None and (spread := stated.deviation(amount)):
        percent = 200 * spread / abs(amount) if amount and percent is None else percent
        if is_free:
            bounds = [amount - 2 * spread, amount + 2 * spread]
            stated.take("spread")
    low, high = (None if bound is None else times(bound, own.scale) for bound in bounds)
    new.set(node, minimumAmount=low, maximumAmount=high)
    new.set(node, uncertaintyDistributionType=DISTRIBUTIONS.get(shape))
    if percent is not None and (text := percentage(percent)):
        new.set(node, relativeStandardDeviation95In=text)
        stated.take("percent")
        if is_bell:
            new.summary[MISREAD, _SPREADS] += 1
    mode = stated.get("mode") if shape == shapes.TRIANGULAR else None
    return "" if mode is None else shortest(times(mode, own.scale))
