"""The operators and functions of each format's formula notation. A truth value is 1 or 0."""

import math
import operator
from collections.abc import Callable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from statistics import fmean
from typing import NamedTuple, TypeAlias

from lcigraph.model.descriptions import Notation

Function: TypeAlias = Callable[..., float]

CONSTANTS = {"pi": math.pi, "e": math.e, "true": 1.0, "false": 0.0}
CONDITIONALS = frozenset(["if", "iff", "iif"])


class Operator(NamedTuple):
    """A binary operator."""

    precedence: int  # the higher, the earlier it is applied
    apply: Function


def _is_equal(left: float, right: float) -> bool:
    """Compare within round-off, so that 0.1 + 0.2 = 0.3 holds as it does in a spreadsheet."""
    return math.isclose(left, right, rel_tol=1e-14)


OPERATORS = {
    **dict.fromkeys(["||", "|", "or"], Operator(1, lambda left, right: bool(left or right))),
    "xor": Operator(2, lambda left, right: bool(left) != bool(right)),
    **dict.fromkeys(["&&", "&", "and"], Operator(3, lambda left, right: bool(left and right))),
    **dict.fromkeys(["=", "=="], Operator(4, _is_equal)),
    **dict.fromkeys(["<>", "!="], Operator(4, lambda left, right: not _is_equal(left, right))),
    "<": Operator(4, operator.lt),
    "<=": Operator(4, operator.le),
    ">": Operator(4, operator.gt),
    ">=": Operator(4, operator.ge),
    "+": Operator(5, operator.add),
    "-": Operator(5, operator.sub),
    "*": Operator(6, operator.mul),
    "/": Operator(6, operator.truediv),
    "div": Operator(6, lambda left, right: math.trunc(math.trunc(left) / math.trunc(right))),
    "mod": Operator(6, math.fmod),
    **dict.fromkeys(["^", "**"], Operator(7, math.pow)),
}


def _round_half_away(number: float, digits: float = 0) -> float:
    scale = math.pow(10, math.trunc(digits))
    return float(Decimal(f"{number * scale:.15g}").to_integral_value(ROUND_HALF_UP)) / scale


def _truncate(number: float, digits: float = 0) -> float:
    scale = math.pow(10, math.trunc(digits))
    return math.trunc(float(f"{number * scale:.15g}")) / scale


_FROM_MATH = "acos asin atan ceil cos cosh exp floor log10 sin sinh sqrt tan tanh"
_IN_ALL: dict[str, Function] = {
    **{name: getattr(math, name) for name in _FROM_MATH.split()},
    **{f"arc{name}": getattr(math, f"a{name}") for name in ("cos", "sin", "tan")},
    **{name: lambda value=value: value for name, value in CONSTANTS.items()},
    **dict.fromkeys(["avg", "average", "mean"], lambda *numbers: fmean(numbers)),
    **dict.fromkeys(["cot", "cotan"], lambda angle: 1 / math.tan(angle)),
    **dict.fromkeys(["pow", "power"], math.pow),
    "abs": math.fabs,
    "and": lambda *conditions: all(conditions),
    "frac": lambda number: math.modf(number)[0],
    "ipower": lambda base, exponent: math.pow(base, math.trunc(exponent)),
    "lg": math.log10,
    "ln": lambda number: math.log(number),
    "log": lambda number, base=10: math.log10(number) / math.log10(base),
    "max": lambda first, *others: max((first, *others)),
    "min": lambda first, *others: min((first, *others)),
    "not": operator.not_,
    "or": lambda *conditions: any(conditions),
    "product": lambda *numbers: math.prod(numbers),
    "round": _round_half_away,
    "sign": lambda number: (number > 0) - (number < 0),
    "sqr": lambda number: number * number,
    "sum": lambda *numbers: math.fsum(numbers),
    "trunc": _truncate,
}

# Programs differ on these for negative numbers: openLCA follows Java, and EcoSpold 2 spreadsheets.
_OF_OPENLCA: dict[str, Function] = {
    "int": math.trunc,
    "mod": math.fmod,
    "round": lambda number: math.floor(number + 0.5),
}
_OF_SPREADSHEETS: dict[str, Function] = {
    "int": math.floor,
    "mod": operator.mod,
    "round": _round_half_away,
}


class ProgramsDifferError(ArithmeticError):
    """The notation is not stated, and the value depends on it."""


def _where_all_agree(name: str) -> Function:
    """Return a function that raises ProgramsDifferError where openLCA and spreadsheets differ."""

    def apply(*arguments: float) -> float:
        value = _OF_SPREADSHEETS[name](*arguments)
        is_shared = name != "round" or len(arguments) == 1  # openLCA rounds to whole numbers only
        if is_shared and _OF_OPENLCA[name](*arguments) != value:
            raise ProgramsDifferError
        return value

    return apply


FUNCTIONS: Mapping[Notation, Mapping[str, Function]] = {
    Notation.OPENLCA: _IN_ALL | _OF_OPENLCA,
    Notation.SPREADSHEET: _IN_ALL | _OF_SPREADSHEETS,
    Notation.SIMAPRO: _IN_ALL | {"int": math.trunc, "mod": math.fmod},
    Notation.UNSTATED: _IN_ALL | {name: _where_all_agree(name) for name in _OF_OPENLCA},
}
