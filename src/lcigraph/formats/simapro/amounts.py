"""Work out the direction, group and amount of each exchange of a SimaPro process.

Most rows state their amount. Waste scenarios and the product stages of disposal (disposal scenario,
disassembly, reuse) state only percentages, from which an amount follows in simple cases.

A row's *section* is the heading that it stands under, such as "Products". A process's *functions*
are the rows for what it makes or treats. A *group* is ISO's class of an exchange, such as Emission.
"""

from typing import NamedTuple

from lcigraph.formats.simapro.dialect import letters_of
from lcigraph.formats.simapro.file_tables import STAGES_OF_DISPOSAL
from lcigraph.formats.simapro.flows import section_of
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import AVOIDED
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import Value

PRODUCTS, REFERENCE_ASSEMBLY = "Products", "Reference assembly"
FUNCTIONS = (PRODUCTS, "Waste treatment", "Waste scenario")
_SEPARATED, _REMAINING = "Separated waste", "Remaining waste"
# Their amounts follow from the masses and waste types of an assembly's parts.
_OF_AN_ASSEMBLY = (
    *("Waste/Disposal scenario", "Waste scenarios", "Disposal scenarios"),
    *("Disassemblies", "Reuses"),
)


class RowAmount(NamedTuple):
    """The amount of an input or output, or the reason why it has none."""

    value: Value | None
    formula: str
    unit: str
    # False if it is derived or missing. The row's uncertainty then does not apply.
    is_stated: bool = True
    gap: str = ""  # why there is no number, in a sentence


def functions_of(record: Record, process: Node) -> list[Node]:
    """Return the products that a process makes, or the waste that it treats, reference first.

    It takes the record so that `Record.cached` can cache it.
    """
    return [row for row in process.nodes("exchange") if row.text("section") in FUNCTIONS]


def is_reused(process: Node, exchange: Node) -> bool:
    """Return whether an exchange is the assembly that a reuse stage saves from being made again."""
    return (
        process.text("categoryType") == "reuse" and exchange.text("section") == REFERENCE_ASSEMBLY
    )


def direction_and_group(record: Record, exchange: Node) -> tuple[str, str]:
    """Return an exchange's ISO direction and group (1.2.2 and 1.2.3).

    Waste that is sent to a treatment is an output, in whichever section it is listed.
    """
    process, section = record.root, section_of(exchange)
    direction, group = section["direction"], section["group"]
    if section.first == PRODUCTS:
        if process.text("categoryType") in STAGES_OF_DISPOSAL:
            return "Inputs", "Residues"
        is_reference = exchange is record.cached(functions_of, process)[0]
        return direction, group if is_reference else "Co-product"
    if is_reused(process, exchange):
        return "Outputs", AVOIDED
    if "treatmentUnit" in exchange.values and group != "Residues":
        return ("Inputs", AVOIDED) if group == AVOIDED else ("Outputs", "Residues")
    return direction, group


def amount_of(record: Record, exchange: Node) -> RowAmount:
    """Return the amount of an exchange that counts in calculations."""
    process, section = record.root, exchange.text("section")
    if section in (_SEPARATED, _REMAINING):
        return _sent_to_treatment(record, exchange)
    if section in _OF_AN_ASSEMBLY:
        gap = "How much this is depends on the masses and waste types of the assembly's parts."
        return RowAmount(None, "", exchange.text("treatmentUnit"), False, gap)
    if is_reused(process, exchange):
        gap = "How much reuse saves depends on the life cycle that the assembly is in."
        return RowAmount(None, "", exchange.text("unit"), False, gap)
    value = next(iter(exchange.get("amount")), None)
    return RowAmount(value, exchange.text("formula"), exchange.text("unit"))


def _separated(record: Record, scenario: Node) -> list[Node]:
    return [row for row in scenario.nodes("exchange") if row.text("section") == _SEPARATED]


def _sent_to_treatment(record: Record, row: Node) -> RowAmount:
    """Return how much of a scenario's waste a row takes, unless that depends on waste types.

    A row of separated waste takes its percentage of the whole. A row of remaining waste takes its
    percentage of what is left after that.
    """
    functions = record.cached(functions_of, record.root)
    separated = record.cached(_separated, record.root)
    if not functions:
        return RowAmount(None, "", "", False, "The scenario does not say how much waste it takes.")
    waste, unit = functions[0], functions[0].text("unit")
    whole_waste = "", "allwastetypes", letters_of(waste.text("wasteType"))
    separated_types = (letters_of(stream.text("wasteType")) for stream in separated)
    if len(separated) > 1 or any(name not in whole_waste for name in separated_types):
        gap = "How much this is depends on the waste types in the scenario's waste."
        return RowAmount(None, "", unit, False, gap)
    taken_before = separated if row.text("section") == _REMAINING else []
    terms = [waste, row, *taken_before]
    numbers = [number for term in terms if (number := term.number("amount")) is not None]
    if len(numbers) < len(terms):
        return RowAmount(None, "", unit, False, "A number that it follows from is missing.")
    texts = [f"({term.text('formula') or term.get('amount')[0].shown})" for term in terms]
    number, formula = numbers[0] * numbers[1] / 100, f"{texts[0]} * {texts[1]} / 100"
    if taken_before:
        number, formula = number * (100 - numbers[2]) / 100, f"{formula} * (100 - {texts[2]}) / 100"
    has_formula = any("formula" in term.values for term in terms)
    return RowAmount(
        Value(shortest(number), "", row.origin), formula if has_formula else "", unit, False
    )
