"""Write a process of an outgoing package as an openLCA process.

Numbers such as "1.1.6.2" are the reference numbers of ISO/TS 14048, Annex A. The entries that no
field takes go into the description.

The *package* is all data sets of an export, in a form that belongs to no format (`export.neutral`).
`entries` has the ISO values that are not yet written: `take` removes one, and `peek` only reads it.
An exchange's `use` is what it says of its flow.
"""

from lcigraph.calculating.formulas.writing import multiplied
from lcigraph.export.neutral.data_sets import INPUT, ExportExchange, ExportProcess
from lcigraph.export.neutral.entries import CommentLine, Entries, best
from lcigraph.export.neutral.flow_uses import stated_amount
from lcigraph.export.neutral.package import claims_copyright, exchange_numbers, terms_of_access
from lcigraph.export.neutral.summary import CHANGED, MISREAD
from lcigraph.formats.olca import from_chain
from lcigraph.formats.olca.builder import EXCHANGE_NUMBERS, Json, OlcaBuilder, entity, prose
from lcigraph.match.units import times
from lcigraph.model.access import Access, restriction
from lcigraph.model.descriptions import PRODUCT, WASTE, Texts
from lcigraph.model.spelling import read_date
from lcigraph.rows import uncertainty as shapes

# openLCA's text fields, each with the ISO entries that fill it.
_TEXTS = {
    "technologyDescription": ("1.1.6.2",),
    "timeDescription": ("1.1.7.3",),
    "geographyDescription": ("1.1.8.2",),
    "samplingDescription": ("1.1.9.1",),
    "intendedApplication": ("2.1",),
    "dataSelectionDescription": ("2.3.1",),
    "dataTreatmentDescription": ("2.3.2",),
    "completenessDescription": ("2.4.1", "2.4.2"),
    "inventoryMethodDescription": ("2.4.4.2",),
}
# openLCA's references, each with the kind of its target and the ISO entry that names that.
_CITED = {
    "dataGenerator": ("contact", "3.5"),
    "dataDocumentor": ("contact", "3.6"),
    "publication": ("source", "3.8"),
}
_DAYS = {"validFrom": "1.1.7.1", "validUntil": "1.1.7.2", "creationDate": "3.7"}


def process_fields(builder: OlcaBuilder, process: ExportProcess) -> Json:
    """Return the fields of a Process, and add the entries that are left over to its notes."""
    entries = process.entries
    numbers = exchange_numbers(process, EXCHANGE_NUMBERS, builder.summary)
    for other in [exchange for exchange in process.exchanges if exchange.is_reference][1:]:
        other.is_reference = False
        other.notes.append(CommentLine.of("Further reference flow", "openLCA allows only one"))
    is_result = entries.peek("1.1.5").casefold().endswith("vertically aggregated")
    is_unit = entries.peek("1.1.5") == "Non-aggregated" or entries.take_if("1.1.4", "Gate-to-gate")
    entries.take_if("1.1.5", "Vertically aggregated")
    numbered = zip(process.exchanges, numbers, strict=True)
    fields = {
        "processType": "LCI_RESULT" if is_result else "UNIT_PROCESS" if is_unit else None,
        "location": builder.location(best(entries.take_first("1.1.8.1"))),
        "processDocumentation": _documentation(builder, process),
        "lastInternalId": max(numbers, default=0),
        "exchanges": [
            _exchange(builder, process, exchange, number) for exchange, number in numbered
        ],
        "parameters": from_chain.process_parameters(builder, process),
        **from_chain.allocation_fields(builder, process),
    }
    process.notes += entries.notes()
    return fields


def _cited(
    builder: OlcaBuilder, process: ExportProcess, kind: str, citations: list[Texts]
) -> list[Json]:
    """Return references to the sources or contacts that these texts stand for."""
    targets = dict.fromkeys(
        builder.package.cited(kind, texts, process) for texts in citations if texts
    )
    return [builder.reference(target, process) for target in targets]


def _documentation(builder: OlcaBuilder, process: ExportProcess) -> Json:
    entries = process.entries
    fields: Json = {key: prose(entries.take(*numbers)) for key, numbers in _TEXTS.items()}
    for key, (kind, number) in _CITED.items():
        fields[key] = next(iter(_cited(builder, process, kind, [entries.take(number)])), None)
    for key, number in _DAYS.items():
        if day := read_date(entries.peek(number)):
            fields[key] = f"{day}T00:00:00Z" if key == "creationDate" else day
            entries.take(number)
    return entity(
        "ProcessDocumentation",
        **fields,
        sources=_cited(builder, process, "source", entries.take_each("2.2")),
        reviews=[_review(builder, process, review) for review in entries.take_sets("2.6")],
        isCopyrightProtected=claims_copyright(process) or None,
        restrictionsDescription=_access(builder, process),
    )


def _access(builder: OlcaBuilder, process: ExportProcess) -> str:
    """Return the text for a process's restrictions of access."""
    terms = terms_of_access(process)
    if process.restriction:
        return prose(terms)
    if others := tuple(text for text in terms if text[0] != best(terms)):
        process.notes.append(CommentLine("Access restrictions in other languages", others))
    is_doubtful = bool(restriction(Access(terms=[(best(terms), "")])))
    builder.summary[CHANGED, "open processes whose terms read as a restriction"] += is_doubtful
    return best(terms)


def _review(builder: OlcaBuilder, process: ExportProcess, entries: Entries) -> Json:
    reviewers = _cited(builder, process, "contact", entries.take_each("2.6.4"))
    details = builder.description(entries.take("2.6.3"), entries.notes())
    return entity("Review", reviewers=reviewers, details=details)


def _exchange(
    builder: OlcaBuilder, process: ExportProcess, exchange: ExportExchange, number: int
) -> Json:
    entries, flow, notes = exchange.entries, exchange.flow, exchange.notes
    fields, scale = builder.measure_of(exchange, process)
    if flow is None or flow.is_missing:
        notes += exchange.use.notes
    if exchange.is_reminder:  # it gets no amount, or openLCA would add it to results
        notes += stated_amount(exchange, "Reminder flow, which belongs in no sum")
    elif exchange.amount is not None:
        fields["amount"] = builder.number(times(exchange.amount, scale))
        fields["amountFormula"] = multiplied(exchange.formula, scale)
        fields["uncertainty"] = _uncertainty(builder, exchange, exchange.amount, scale)
        if scale != 1:
            builder.summary[CHANGED, "amounts converted to their flow's reference unit"] += 1
            notes += stated_amount(exchange, "Amount in the source")
    if exchange.amount is None:
        notes.append(CommentLine.of("Amount", "not stated"))
    is_input = exchange.use.direction == INPUT if exchange.use.direction else None
    if exchange.is_avoided:  # openLCA stores an avoided product as an input, waste as an output
        is_input = not (flow and flow.use.type == WASTE)
    if exchange.is_reference and flow and flow.use.type != (WASTE if is_input else PRODUCT):
        what = "reference flows that are neither a product going out nor waste coming in"
        builder.summary[MISREAD, what] += 1
    location, description = builder.location(best(entries.take("1.2.7"))), entries.take("1.2.14.3")
    notes += [*exchange.uncertainty_notes(bool(fields.get("uncertainty"))), *entries.notes()]
    return entity(
        "Exchange",
        internalId=number,
        flow=flow and builder.flow(flow, process, exchange.use.names),
        **fields,
        isInput=is_input,
        isQuantitativeReference=exchange.is_reference,
        isAvoidedProduct=exchange.is_avoided,
        defaultProvider=exchange.provider and entity("Process", id=exchange.provider),
        location=location,
        description=builder.description(description, notes),
    )


def _uncertainty(
    builder: OlcaBuilder, exchange: ExportExchange, amount: float, scale: float
) -> Json | None:
    """Return an exchange's distribution if it has all its parameters, as openLCA samples it."""
    stated = exchange.uncertainty

    def centre(role: str) -> float:
        return amount if (number := stated.take(role)) is None else number

    def distribution(name: str, factor: float | None = None, **amounts: float | None) -> Json:
        scaled = {key: builder.number(times(value or 0, scale)) for key, value in amounts.items()}
        return entity("Uncertainty", distributionType=name, geomSd=factor, **scaled)

    if stated.shape == shapes.LOG_NORMAL and (factor := stated.geometric_deviation()):
        stated.take("factor")
        return distribution(
            "LOG_NORMAL_DISTRIBUTION", builder.number(factor), geomMean=centre("median")
        )
    if stated.shape == shapes.NORMAL and (spread := stated.deviation(amount)) is not None:
        stated.take("spread")
        return distribution("NORMAL_DISTRIBUTION", mean=centre("mean"), sd=spread)
    is_bounded = None not in (stated.get("minimum"), stated.get("maximum"))
    if not (is_bounded and stated.shape in (shapes.TRIANGULAR, shapes.UNIFORM)):
        return None
    bounds = {role: stated.take(role) for role in ("minimum", "maximum")}
    if stated.shape == shapes.UNIFORM:
        return distribution("UNIFORM_DISTRIBUTION", **bounds)
    return distribution("TRIANGLE_DISTRIBUTION", mode=centre("mode"), **bounds)
