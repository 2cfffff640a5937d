"""Map a row of a SimaPro process to an input or output of ISO/TS 14048 (1.2).

The rules are in `EXCHANGES`, at the end. Their notes explain the conversions above them.

A `Rule` names the ISO entry to fill, by its reference number, and then the fields to read. A row's
*section* is the heading that it stands under, such as "Emissions to air". A process's *functions*
are the rows for what it makes or treats. A *measure* is a unit's size in a base unit.
"""

from collections.abc import Callable, Iterator

from lcigraph.formats.ecospold import conversions
from lcigraph.formats.ecospold.compartments import environment
from lcigraph.formats.simapro.amounts import (
    REFERENCE_ASSEMBLY,
    amount_of,
    direction_and_group,
    functions_of,
    is_reused,
)
from lcigraph.formats.simapro.flows import (
    flow_key,
    own_measure,
    place_in,
    section_of,
    subcompartment_of,
)
from lcigraph.formats.simapro.variables import spread_of
from lcigraph.lift.mapping.rules import Conversion, Each, Item, Rule, Scope, parameter
from lcigraph.lift.record import Record
from lcigraph.match.units import Measure
from lcigraph.model.spelling import read_cas, shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import Value

# By distribution: its ISO name, and that of the parameter which the row's amount is.
_AMOUNT_NAMES = {
    "lognormal": ("Log-normal", "Median"),
    "normal": ("Normal", "Mean"),
    "triangular": ("Triangular", "Mode"),
    "uniform": ("Uniform", "Amount"),
    "": ("Mean", "Mean"),
}
_WITHOUT_MEDIUM = ("Waste", "Non mat.", "Social", "Economic")


def _of_row(read: Callable[[Record, Node], Item]) -> Conversion:
    """Return a conversion that calls `read` with the record and the row in scope."""
    return lambda scope, *sources: [read(scope.record, scope.node)]


def _flow(record: Record, row: Node) -> str:
    compartment = section_of(row)["compartment"]
    return compartment and record.iris.data_set("flow", flow_key(compartment, row))


def _is_reference(record: Record, row: Node) -> str:
    return "true" if row in record.cached(functions_of, record.root)[:1] else ""


def _is_reminder(record: Record, row: Node) -> str:
    is_reminder = row.text("section") == REFERENCE_ASSEMBLY and not is_reused(record.root, row)
    return "true" if is_reminder else ""


def _environment(row: Node) -> tuple[str, str]:
    section = section_of(row)
    compartment = section["compartment"]
    if compartment in _WITHOUT_MEDIUM:
        return "", section.first
    if not compartment:
        return conversions.TECHNOSPHERE
    return environment(compartment, subcompartment_of(row))


def _place_of_supplier(record: Record, row: Node) -> str:
    is_supplied = not (
        section_of(row)["compartment"] or row in record.cached(functions_of, record.root)
    )
    return place_in(row.text("name")) if is_supplied else ""


def _cas_number(scope: Scope, numbers: list[Value]) -> Iterator[Item]:
    if cas := read_cas(numbers[0].text):
        yield f"CAS {cas}"


def _measure(record: Record, row: Node) -> Measure | None:
    """Return the row's `own_measure`. A scenario's percentages take that of its own waste."""
    holders = row, *record.cached(functions_of, record.root)[:1]
    unit = amount_of(record, row).unit
    return next((own_measure(node) for node in holders if node.text("unit") == unit), None)


def _base_unit(record: Record, row: Node) -> str:
    measure = record.cached(_measure, row)
    return measure.base if measure else ""


def _size(record: Record, row: Node) -> str:
    measure = record.cached(_measure, row)
    return shortest(measure.size) if measure and measure.size != 1 else ""


def _amount(scope: Scope, *sources: object) -> Iterator[Item]:
    amount, spread = amount_of(scope.record, scope.node), spread_of(scope.node)
    if amount.value is None or amount.value.number is None:
        yield {"1.2.12.2.1": amount.unit} if amount.unit else None
        return
    name, centre = _AMOUNT_NAMES[spread.distribution if amount.is_stated else ""]
    deviation = "Geometric standard deviation" if name == "Log-normal" else "Standard deviation"
    others = {
        deviation: spread.deviation,
        "Minimum value": spread.minimum,
        "Maximum value": spread.maximum,
    }
    parameters = [parameter(centre, amount.value)]
    parameters += (
        parameter(key, shortest(number)) for key, number in others.items() if number is not None
    )
    yield {"1.2.12.1": name, "1.2.12.2.1": amount.unit, "1.2.12.3": parameters}


def _formula(record: Record, row: Node) -> str:
    formula = amount_of(record, row).formula
    return formula and f"amount = {formula}"


def _share_in_words(record: Record, row: Node) -> str:
    """Return a text with the percentage that a row states in place of an amount, if it does."""
    amount = amount_of(record, row)
    if amount.is_stated:
        return ""
    stated = row.text("formula") or "".join(value.shown for value in row.get("amount"))
    waste_type = row.text("wasteType") and f" of {row.text('wasteType')}"
    share = stated and f": {stated} {row.text('unit') or '%'}{waste_type}"
    return f"{row.text('section')}{share}. {amount.gap}".strip()


EXCHANGES = Each(
    "1.2",
    "exchange",
    [
        Rule(
            "1.2 lci:flow",
            "section name subcompartment",
            _of_row(_flow),
            "Of an elementary flow, all three together. A product goes by its name alone.",
        ),
        Rule(
            "1.2 lci:isReference",
            "section",
            _of_row(_is_reference),
            "The first product, or the waste that is treated.",
        ),
        Rule(
            "1.2 lci:isReminder",
            "section",
            _of_row(_is_reminder),
            "The assembly that a stage of disposal refers to.",
        ),
        Rule(
            "1.2.1",
            ".",
            _of_row(lambda record, row: row.fragment.rpartition(".")[2]),
            "Its place among the rows, from 1.",
        ),
        Rule(
            "1.2.2",
            "section treatmentUnit",
            _of_row(lambda record, row: direction_and_group(record, row)[0]),
            "By its section. An input that names a waste treatment is waste that goes out.",
        ),
        Rule(
            "1.2.3",
            "section treatmentUnit",
            _of_row(lambda record, row: direction_and_group(record, row)[1]),
            "By its section. Products after the first are Co-products. Final waste flows and "
            "non-material, social and economic issues are Emissions, since methods count them.",
        ),
        Rule(
            "1.2.4",
            "section subcompartment",
            _of_row(lambda record, row: _environment(row)[0]),
            "Technosphere, or the medium. That of a resource is in its subcompartment.",
        ),
        Rule(
            "1.2.5",
            "section subcompartment",
            _of_row(lambda record, row: _environment(row)[1]),
            conversions.SPECIFICATION_NOTE,
        ),
        Rule("1.2.8.1", "name", _of_row(_place_of_supplier), "The place that ends the name."),
        Rule("1.2.8.3", "supplierIdentifier"),
        Rule("1.2.10.1", "name"),
        Rule("1.2.10.3", "casNumber", _cas_number, "Without its leading zeros."),
        Rule(
            "1.2.12",
            "section amount unit distribution spread minimum maximum",
            _amount,
            "The amount is a Mean, the Median of a log-normal, or the Mode of a triangle. The root "
            "of the spread is a log-normal's Geometric standard deviation, and its half a "
            "normal's Standard deviation. A waste scenario's per cent gives an amount only if "
            "that does not depend on waste types.",
        ),
        Rule(
            "1.2 lci:baseUnit",
            "section unit referenceUnit",
            _of_row(_base_unit),
            "By the file's list of units.",
        ),
        Rule(
            "1.2 lci:inBaseUnit",
            "section unit unitSize",
            _of_row(_size),
            "By the file's list of units.",
        ),
        Rule("1.2.13.1", "section formula", _of_row(_formula), "As amount = formula."),
        Each(
            "1.2.14",
            ".",
            [
                Rule("1.2.14.3", "comment"),
                Rule(
                    "1.2.14.3",
                    "section wasteType",
                    _of_row(_share_in_words),
                    "The per cent that a waste scenario or a stage of disposal states.",
                ),
            ],
            "Rows that say the same share one set.",
        ),
    ],
)
