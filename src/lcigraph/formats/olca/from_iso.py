"""A process of an outgoing package as an openLCA process."""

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
_CITED = {
    "dataGenerator": ("contact", "3.5"),
    "dataDocumentor": ("contact", "3.6"),
    "publication": ("source", "3.8"),
}
_DAYS = {"validFrom": "1.1.7.1", "validUntil": "1.1.7.2", "creationDate": "3.7"}


def process(new: OlcaBuilder, own: ExportProcess) -> Json:
    entries = own.entries
    numbers = exchange_numbers(own, EXCHANGE_NUMBERS, new.summary)
    for other in [one for one in own.exchanges if one.is_reference][1:]:
        other.is_reference = False
        other.notes.append(CommentLine.of("Further reference flow", "openLCA allows only one"))
    is_result = entries.peek("1.1.5").casefold().endswith("vertically aggregated")
    is_unit = entries.peek("1.1.5") == "Non-aggregated" or entries.take_if("1.1.4", "Gate-to-gate")
    entries.take_if("1.1.5", "Vertically aggregated")
    numbered = zip(own.exchanges, numbers, strict=True)
    fields = {
        "processType": "LCI_RESULT" if is_result else "UNIT_PROCESS" if is_unit else None,
        "location": new.location(best(entries.take_first("1.1.8.1"))),
        "processDocumentation": _documentation(new, own),
        "lastInternalId": max(numbers, default=0),
        "exchanges": [_exchange(new, own, exchange, number) for exchange, number in numbered],
        "parameters": from_chain.parameters(new, own),
        **from_chain.allocation(new, own),
    }
    own.notes += entries.notes()
    return fields


def _cited(new: OlcaBuilder, own: ExportProcess, kind: str, each: list[Texts]) -> list[Json]:
    found = dict.fromkeys(new.package.cited(kind, texts, own) for texts in each if texts)
    return [new.reference(target, own) for target in found]


def _documentation(new: OlcaBuilder, own: ExportProcess) -> Json:
    entries = own.entries
    fields: Json = {key: prose(entries.take(*numbers)) for key, numbers in _TEXTS.items()}
    for key, (kind, number) in _CITED.items():
        fields[key] = next(iter(_cited(new, own, kind, [entries.take(number)])), None)
    for key, number in _DAYS.items():
        if day := read_date(entries.peek(number)):
            fields[key] = day + "T00:00:00Z" * (key == "creationDate")
            entries.take(number)
    return entity(
        "ProcessDocumentation",
        **fields,
        sources=_cited(new, own, "source", entries.take_each("2.2")),
        reviews=[_review(new, own, one) for one in entries.take_sets("2.6")],
        isCopyrightProtected=claims_copyright(own) or None,
        restrictionsDescription=_access(new, own),
    )


def _access(new: OlcaBuilder, own: ExportProcess) -> str:
    terms = terms_of_access(own)
    if own.restriction:
        return prose(terms)
    if others := tuple(one for one in terms if one[0] != best(terms)):
        own.notes.append(CommentLine("Access restrictions in other languages", others))
    is_doubtful = bool(restriction(Access(terms=[(best(terms), "")])))
    new.summary[CHANGED, "open processes whose terms read as a restriction"] += is_doubtful
    return best(terms)


def _review(new: OlcaBuilder, own: ExportProcess, entries: Entries) -> Json:
    reviewers = _cited(new, own, "contact", entries.take_each("2.6.4"))
    details = new.description(entries.take("2.6.3"), entries.notes())
    return entity("Review", reviewers=reviewers, details=details)


def _exchange(new: OlcaBuilder, holder: ExportProcess, own: ExportExchange, number: int) -> Json:
    entries, flow, notes = own.entries, own.flow, own.notes
    fields, scale = new.measure_of(own, holder)
    if flow is None or flow.is_missing:
        notes += own.use.notes
    if own.is_reminder:  # with an amount it would count
        notes += stated_amount(own, "Reminder flow, which belongs in no sum")
    elif own.amount is not None:
        fields["amount"] = new.number(times(own.amount, scale))
        fields["amountFormula"] = multiplied(own.formula, scale)
        fields["uncertainty"] = _uncertainty(new, own, own.amount, scale)
        if scale != 1:
            new.summary[CHANGED, "amounts converted to their flow's reference unit"] += 1
            notes += stated_amount(own, "Amount in the source")
    if own.amount is None:
        notes.append(CommentLine.of("Amount", "not stated"))
    is_input = own.use.direction == INPUT if own.use.direction else None
    if own.is_avoided:  # the schema has it on the side where it is linked to a provider
        is_input = not (flow and flow.use.type == WASTE)
    if own.is_reference and flow and flow.use.type != (WASTE if is_input else PRODUCT):
        what = "reference flows that are neither a product going out nor waste coming in"
        new.summary[MISREAD, what] += 1
    location, said = new.location(best(entries.take("1.2.7"))), entries.take("1.2.14.3")
    notes += [*own.uncertainty_notes(bool(fields.get("uncertainty"))), *entries.notes()]
    return entity(
        "Exchange",
        internalId=number,
        flow=flow and new.flow(flow, holder, own.use.names),
        **fields,
        isInput=is_input,
        isQuantitativeReference=own.is_reference,
        isAvoidedProduct=own.is_avoided,
        defaultProvider=own.provider and entity("Process", id=own.provider),
        location=location,
        description=new.description(said, notes),
    )


def _uncertainty(new: OlcaBuilder, own: ExportExchange, amount: float, scale: float) -> Json | None:
    """Only a distribution that has all its parameters, since openLCA samples from it."""
    stated = own.uncertainty

    def centre(role: str) -> float:
        return amount if (found := stated.take(role)) is None else found

    def made(name: str, factor: float | None = None, **amounts: float | None) -> Json:
        scaled = {key: new.number(times(one or 0, scale)) for key, one in amounts.items()}
        return entity("Uncertainty", distributionType=name, geomSd=factor, **scaled)

    if stated.shape == shapes.LOG_NORMAL and (factor := stated.geometric_deviation()):
        stated.take("factor")
        return made("LOG_NORMAL_DISTRIBUTION", new.number(factor), geomMean=centre("median"))
    if stated.shape == shapes.NORMAL and (spread := stated.deviation(amount)) is not None:
        stated.take("spread")
        return made("NORMAL_DISTRIBUTION", mean=centre("mean"), sd=spread)
    is_bounded = None not in (stated.get("minimum"), stated.get("maximum"))
    if not (is_bounded and stated.shape in (shapes.TRIANGULAR, shapes.UNIFORM)):
        return None
    bounds = {role: stated.take(role) for role in ("minimum", "maximum")}
    if stated.shape == shapes.UNIFORM:
        return made("UNIFORM_DISTRIBUTION", **bounds)
    return made("TRIANGLE_DISTRIBUTION", mode=centre("mode"), **bounds)
