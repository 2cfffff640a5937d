"""Reading the uncertainty distribution of an amount, from entry 1.2.12 of ISO/TS 14048.

That entry names its parameters in words. `distributions.roles` gives each name a *role*, such as
"median", by which exports and `spread_of` ask for it.

Less obvious roles are "spread" (the standard deviation), "factor" (the geometric one), "variation"
(the coefficient of variation), "low" and "high" (the ends of the 95 % interval), and "percent"
(that interval relative to the amount). A *writer* is the code that exports to one format.
"""

import math
import re
from dataclasses import dataclass, field
from functools import cache

from lcigraph.model.descriptions import Spread
from lcigraph.model.spelling import shortest
from lcigraph.model.table_text import rows_in
from lcigraph.model.tree import Node

LOG_NORMAL, NORMAL, TRIANGULAR, UNIFORM = "lognormal", "normal", "triangular", "uniform"
_NO_SHAPE = ("", "mean", "singlepoint", "undefined")
_OWN_ROLES = {
    "mean of the distribution": "centre",
    "relative 95 % interval (%)": "percent",
    "2.5th percentile": "low",
    "97.5th percentile": "high",
}
_OPPOSITE_BOUNDS = {
    "minimum": "Maximum value",
    "maximum": "Minimum value",
    "low": "97.5th percentile",
    "high": "2.5th percentile",
}


@cache
def _roles() -> dict[str, str]:
    rows = rows_in("distributions.roles")
    return {name: row.first for row in rows for name in row["names"].split("; ")} | _OWN_ROLES


@dataclass(slots=True)
class Uncertainty:
    """A distribution as an exchange states it: its name, and its parameters.

    A writer takes the parameters that it has a field for, and the rest become a remark.
    """

    name: str = ""
    unit: str = ""
    # The name, the text and the number of each.
    parameters: list[tuple[str, str, float | None]] = field(default_factory=list)

    @property
    def shape(self) -> str:
        """The name in a form to compare: "Log-normal distribution" gives "lognormal"."""
        return re.sub("[^a-z]|distribution", "", self.name.casefold())

    @property
    def distribution(self) -> str:
        """The shape, or an empty string if the amount is a single number."""
        return "" if self.shape in _NO_SHAPE else self.shape

    def get(self, role: str) -> float | None:
        """Return the number of the first parameter with this role."""
        numbers = (n for name, _, n in self.parameters if _roles().get(name.casefold()) == role)
        return next(numbers, None)

    def take(self, role: str) -> float | None:
        """Like `get`, but remove the parameter, so that it is not in the remark."""
        number = self.get(role)
        self.parameters = [
            (name, text, stated)
            for name, text, stated in self.parameters
            if number is None or (_roles().get(name.casefold()), stated) != (role, number)
        ]
        return number

    def deviation(self, amount: float) -> float | None:
        """Return the standard deviation, from whichever parameter tells it.

        A 95 % interval is taken to reach two standard deviations to each side.
        """
        if (stated := self.get("spread")) is not None:
            return stated
        if amount and (ratio := self.get("variation")) is not None:
            return abs(amount) * ratio
        if amount and (percent := self.get("percent")) is not None:
            return abs(amount) * percent / 200
        low, high = self.get("low"), self.get("high")
        return None if low is None or high is None or low > high else (high - low) / 4

    def geometric_deviation(self) -> float | None:
        """Return the geometric standard deviation, from whichever parameter tells it.

        Its square is the ratio of the 97.5th percentile to the median.
        """
        if (stated := self.get("factor")) is not None:
            return stated if stated >= 1 else None
        low, high, percent = self.get("low"), self.get("high"), self.get("percent")
        if low and high and low * high > 0:
            return math.sqrt(math.sqrt(max(high / low, low / high)))
        return math.sqrt(percent / 100) if percent and percent >= 100 else None

    def negated(self, amount: float) -> "Uncertainty":
        """Return the distribution for the opposite sign. `amount` has the new sign already."""
        parameters: list[tuple[str, str, float | None]] = []
        for name, text, number in self.parameters:
            role = _roles().get(name.casefold(), "")
            if number is not None and role in (*_OPPOSITE_BOUNDS, "mean", "median", "mode"):
                # Some write the centre of a negative log-normal without its sign.
                is_unsigned = self.shape == LOG_NORMAL and role not in _OPPOSITE_BOUNDS
                opposite = math.copysign(number, amount) if is_unsigned else 0.0 - number
                parameters.append((_OPPOSITE_BOUNDS.get(role, name), shortest(opposite), opposite))
            else:
                parameters.append((name, text, number))
        return Uncertainty(self.name, self.unit, parameters)

    def remark(self, is_named: bool) -> str:
        """Describe the parameters that were not taken, in words.

        `is_named` says that the writer has put the distribution's name into a field.
        """
        if not self.parameters and (is_named or not self.distribution):
            return ""
        pieces = [f"{name.lower() or 'value'} = {text}" for name, text, _ in self.parameters]
        unit = f" (amounts in {self.unit})" if self.unit and pieces else ""
        return "; ".join(filter(None, (self.name, *pieces))) + unit


def spread_of(uncertainty: Uncertainty, amount: float | None) -> Spread:
    """Return a distribution in the standard form from which amounts are drawn."""
    if not uncertainty.distribution:
        return Spread()
    if uncertainty.shape == LOG_NORMAL:
        centre, deviation = uncertainty.get("median"), uncertainty.geometric_deviation()
    else:
        centre, deviation = uncertainty.get("centre"), uncertainty.deviation(amount or 0)
    bounds = map(uncertainty.get, ("minimum", "mode", "maximum"))
    return Spread(uncertainty.distribution, centre, deviation, *bounds)


def counted_amount(exchange: Node) -> Node | None:
    """Return the amount (1.2.12) of an exchange that `lci:amount` and `lci:unit` are from."""
    central, unit = exchange.number("lci:amount"), exchange.text("lci:unit")
    for amount in exchange.nodes("amount"):
        numbers = (value.number for value in amount.get("parameter/parameterValue"))
        if amount.text("unit/symbolOrName") == unit and (central is None or central in numbers):
            return amount
    return None


def uncertainty_of(exchange: Node) -> Uncertainty:
    """Return an exchange's distribution, without the parameter that is the amount itself."""
    central, amount = exchange.number("lci:amount"), counted_amount(exchange)
    if amount is None:
        return Uncertainty()
    uncertainty = Uncertainty(amount.text("amountName"), amount.text("unit/symbolOrName"))
    for parameter in amount.nodes("parameter"):
        name = parameter.text("parameterName")
        for value in parameter.get("parameterValue"):
            role = _roles().get(name.casefold()) if name else None
            is_central = role in (None, "mean", "median") or name.casefold() == "mode"
            is_mode = role == "mode" and uncertainty.shape == TRIANGULAR
            if is_mode or not (is_central and central is not None and value.number == central):
                uncertainty.parameters.append((name, value.shown, value.number))
    return uncertainty
