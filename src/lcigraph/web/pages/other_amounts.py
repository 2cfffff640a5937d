"""What a page shows for an exchange without a single amount: an EPD's indicator, or a range."""

from collections.abc import Sequence
from typing import NamedTuple

from lcigraph.export.results import in_order
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node

_PRODUCT_STAGE = "A1-A3"
_MOST_SHOWN = 3


class OtherAmounts(NamedTuple):
    """The numbers that stand in place of an exchange's amount."""

    shown: Sequence[tuple[str, str]] = ()  # label and number, such as ("in A1-A3", "2.5")
    anchor: str = ""  # for an EPD's indicator, the HTML id of its row in the table of results


def anchor_of(position: int) -> str:
    """Return the HTML id of a result's row, from its position among the process's results."""
    return f"indicator-{position + 1}"


def other_amounts(record: Record, exchange: Node) -> OtherAmounts:
    """Return the numbers to show in place of an exchange's amount.

    For an EPD's indicator that is its product stage, or else its first module. For other exchanges
    it is the parameters of the amount, such as the bounds of a range.
    """
    origin = exchange.text("prov:wasDerivedFrom")
    for position, result in enumerate(record.core.nodes("result") if origin else ()):
        if result.text("prov:wasDerivedFrom") == origin and result.nodes("byModule"):
            return OtherAmounts(_first_module(result), anchor_of(position))
    parameters = exchange.nodes("amount/parameter")
    stated = ((node.text("parameterName"), node.text("parameterValue")) for node in parameters)
    shown = [(label, value) for label, value in stated if value]
    if len(shown) > _MOST_SHOWN:
        label, value = shown[0]
        return OtherAmounts([(f"{label}, and {len(shown) - 1} more", value)])
    return OtherAmounts(shown)


def _first_module(result: Node) -> list[tuple[str, str]]:
    declared = {
        (amount.text("module"), amount.text("scenario")): amount.text("resultValue")
        for amount in result.nodes("byModule")
        if amount.number("resultValue") is not None
    }
    modules = sorted(in_order(declared), key=lambda module: module[0] != _PRODUCT_STAGE)
    return [("in " + ", ".join(filter(None, module)), declared[module]) for module in modules[:1]]
