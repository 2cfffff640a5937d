"""Write a process of an outgoing package as an ILCD process data set.

Numbers such as "1.1.6.2" are the reference numbers of ISO/TS 14048, Annex A. The entries that no
field takes go into the general comment.

The *package* is all data sets of an export, in a form that belongs to no format (`export.neutral`).
`entries` has the ISO values that are not yet written: `take` removes one, and `peek` only reads it.
An exchange's `use` is what it says of its flow, and its `scale` converts its amount to the flow's
reference unit.
"""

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

# ILCD's text fields, each with the ISO entries that fill it.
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
# ILCD's references to sources and contacts, each with the ISO entry that names them.
_CITED = {
    "referenceToDataSource": "2.2",
    "referenceToRegistrationAuthority": "3.2",
    "referenceToCommissioner": "3.4",
    "referenceToPersonOrEntityGeneratingTheDataSet": "3.5",
    "referenceToPersonOrEntityEnteringTheData": "3.6",
    "referenceToUnchangedRepublication": "3.8",
}
# A line of the export's report, about what openLCA ("it") will misread.
_MISREAD_SPREADS = (
    "normal and log-normal uncertainties, whose percentage it takes for the standard deviation "
    "itself, so use --to olca for openLCA"
)
_STATUSES = ("Measured", "Calculated", "Estimated", "Unknown derivation")
_MISSING = ("Missing important", "Missing unimportant")


def process_record(builder: IlcdBuilder, process: ExportProcess) -> Record:
    """Return the ILCD record of a process or an EPD."""
    root, entries = builder.root, process.entries
    builder.set(
        root, baseName=process.names, typeOfDataSet="" if process.declaration else _type(entries)
    )
    system = best(entries.take_first("1.1.2.2")) if process.categories else ""
    builder.classify(process.categories, system=system)
    builder.set(root, **{key: entries.take(*numbers) for key, numbers in _TEXTS.items()})
    for key, number in _CITED.items():
        builder.cite(root, key, entries.take_each(number))
    _time_and_place(builder, entries)
    for review in entries.take_sets("2.6"):
        part = builder.part(root, "review", reviewDetails=review.take("2.6.3"))
        builder.cite(part, "referenceToNameOfReviewerAndInstitution", review.take_each("2.6.4"))
        builder.set(part, otherReviewDetails=comment((), review.notes(), builder.summary))
    if claims_copyright(process):
        builder.set(root, copyright="true")
    if process.restriction:
        builder.set(root, licenseType="Other")
    if process.declaration:
        from_results.add_declaration(builder, process)
    from_chain.add_variables(builder, process)
    _exchanges(builder, process)
    from_results.add_results(builder, process)
    general_comment = entries.take("2.7")
    builder.notes += entries.notes()
    return builder.finish("generalComment", general_comment)


def _type(entries: Entries) -> str:
    """Return ILCD's type of data set, from the technical scope and the aggregation type."""
    aggregation = entries.peek("1.1.5")
    if aggregation.casefold().endswith("vertically aggregated"):
        entries.take_if("1.1.5", "Vertically aggregated")
        return "LCI result"
    if entries.take_if("1.1.4", "Gate-to-gate") or aggregation == "Non-aggregated":
        is_single = entries.take_if("1.1.5", "Non-aggregated")
        return "Unit process, single operation" if is_single else "Unit process, black box"
    return ""


def _time_and_place(builder: IlcdBuilder, entries: Entries) -> None:
    root = builder.root
    # ILCD has only years. A date other than 1 January or 31 December also goes into the comment.
    for key, number, end in (
        ("referenceYear", "1.1.7.1", "01-01"),
        ("dataSetValidUntil", "1.1.7.2", "12-31"),
    ):
        if day := read_date(entries.peek(number)):
            builder.set(root, **{key: day[:4]})
            entries.take_if(number, f"{day[:4]}-{end}")
    if day := read_date(entries.peek("3.7")):
        builder.set(root, dateOfLastRevision=f"{day}T00:00:00")
        entries.take("3.7")
    builder.set(root, location=entries.take_first("1.1.8.1"))
    for site in entries.take_each("1.1.8.3"):
        builder.part(root, "subLocationOfOperationSupplyOrProduction", subLocation=site)
    share = Value(entries.peek("1.1.9.4.2")).number
    if share is not None and Value(text := percentage(share)).number == share:
        builder.set(root, percentageSupplyOrProductionCovered=text)
        entries.take("1.1.9.4.2")


def _exchanges(builder: IlcdBuilder, process: ExportProcess) -> None:
    """Write the exchanges, their allocation shares, and the quantitative reference (1.1.3)."""
    root, entries = builder.root, process.entries
    numbers = exchange_numbers(process, EXCHANGE_NUMBERS, builder.summary)
    nodes = {}
    for number, exchange in zip(numbers, process.exchanges, strict=True):
        nodes[exchange.part] = builder.part(root, "exchange", dataSetInternalID=number)
        _exchange(builder, nodes[exchange.part], exchange)
        if exchange.is_reference:
            builder.set(root, referenceToReferenceFlow=number)
    from_chain.add_shares(builder, process, nodes)
    kind = entries.take_if("1.1.3.1", "Functional unit", "Production period", "Other parameter")
    stated = joined(entries.take_each("1.1.3.4", "1.1.3.3", "1.1.3.2"), " ")
    if "referenceToReferenceFlow" in root.values:
        kind = kind or "Reference flow(s)"
    elif stated:
        kind = kind or "Other parameter"
    builder.set(root, quantitativeReferenceType=kind)
    builder.set(root, functionalUnitOrOther=stated)


def _exchange(builder: IlcdBuilder, node: Node, exchange: ExportExchange) -> None:
    entries, flow, notes = exchange.entries, exchange.flow, exchange.notes
    is_named = flow and (not flow.restriction or builder.data_set.restriction)
    builder.refer(
        node, FLOW, "flow", flow.id if flow else "", exchange.use.names if is_named else ()
    )
    if flow is None or flow.is_missing:
        notes += exchange.use.notes
    builder.set(node, exchangeDirection=DIRECTIONS.get(exchange.use.direction))
    builder.set(node, location=entries.take("1.2.7"))
    builder.set(node, functionType="General reminder flow" if exchange.is_reminder else "")
    if exchange.amount is None:
        # The schema demands a number, so write 0 with a status that says the amount is missing.
        status = entries.take_if("1.2.14.1", *_MISSING) or _MISSING[0]
        builder.set(node, meanAmount=0, dataDerivationTypeStatus=status)
        builder.summary[CHANGED, 'amounts that are not stated, written as 0 and "Missing"'] += 1
    else:
        amount = times(exchange.amount, exchange.scale)
        builder.set(node, meanAmount=None if exchange.formula else amount, resultingAmount=amount)
        if exchange.formula:
            from_chain.amount_by_variable(builder, node, exchange)
        builder.set(node, dataDerivationTypeStatus=entries.take_if("1.2.14.1", *_STATUSES))
    if exchange.scale != 1:
        builder.summary[CHANGED, "amounts converted to their flow's reference unit"] += 1
        notes += stated_amount(exchange, "Amount in the source")
    if exchange.provider or exchange.is_avoided:
        _mark_supply(builder, node, exchange)
    builder.mark_for_openlca(node, "mostLikelyValue", _uncertainty(builder, node, exchange))
    builder.cite(node, "referenceToDataSource", entries.take_each("1.2.14.4"))
    general_comment = entries.take("1.2.14.3")
    notes += [
        *exchange.uncertainty_notes(exchange.uncertainty.shape in DISTRIBUTIONS),
        *entries.notes(),
    ]
    builder.set(node, generalComment=comment(general_comment, notes, builder.summary))


def _mark_supply(builder: IlcdBuilder, node: Node, exchange: ExportExchange) -> None:
    """Mark an exchange's provider, or that it is avoided, in openLCA's attributes.

    openLCA heeds them only beside those for the unit, the flow property and the amount.
    """
    builder.mark_for_openlca(node, "defaultProvider", exchange.provider)
    builder.mark_for_openlca(node, "avoidedProduct", "true" if exchange.is_avoided else "")
    quantity = exchange.flow.quantity if exchange.flow else None
    if quantity and quantity.group and (unit_id := quantity.group.units[0].id):
        builder.mark_for_openlca(node, "unitId", unit_id)
        builder.mark_for_openlca(node, "propertyId", quantity.id)
        builder.mark_for_openlca(node, "amount", node.text("resultingAmount") or "0")
    else:
        builder.summary[MISREAD, NO_UNIT_ID] += 1


def _uncertainty(builder: IlcdBuilder, node: Node, exchange: ExportExchange) -> str:
    """Fill an exchange's uncertainty fields, and return a triangle's mode, which has no field.

    For a bell curve ILCD's bounds are the 95 % interval, and its percentage is of the amount: twice
    the standard deviation, or the square of the geometric one.
    """
    stated, amount, shape = exchange.uncertainty, exchange.amount, exchange.uncertainty.shape
    is_bell = shape in (shapes.NORMAL, shapes.LOG_NORMAL)
    roles = ("low", "high") if is_bell else ("minimum", "maximum")
    bounds = [stated.take(role) for role in roles]
    percent, has_no_bounds = stated.get("percent"), bounds == [None, None]
    if shape == shapes.LOG_NORMAL and amount and (factor := stated.geometric_deviation()):
        square = factor * factor
        percent = 100 * square if percent is None else percent
        if has_no_bounds and square < 1e100:
            bounds = [*sorted((amount / square, amount * square))]
            stated.take("factor")
    elif shape == shapes.NORMAL and amount is not None and (spread := stated.deviation(amount)):
        percent = 200 * spread / abs(amount) if amount and percent is None else percent
        if has_no_bounds:
            bounds = [amount - 2 * spread, amount + 2 * spread]
            stated.take("spread")
    low, high = (None if bound is None else times(bound, exchange.scale) for bound in bounds)
    builder.set(node, minimumAmount=low, maximumAmount=high)
    builder.set(node, uncertaintyDistributionType=DISTRIBUTIONS.get(shape))
    if percent is not None and (text := percentage(percent)):
        builder.set(node, relativeStandardDeviation95In=text)
        stated.take("percent")
        if is_bell:
            builder.summary[MISREAD, _MISREAD_SPREADS] += 1
    mode = stated.get("mode") if shape == shapes.TRIANGULAR else None
    return "" if mode is None else shortest(times(mode, exchange.scale))
