"""Parse a formula into steps in postfix order: each operator or function follows its arguments.

"2 * (a + 1)" becomes 2, "a", 1, +, *. A *notation* is one program's dialect of formulas.
"""

import operator
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from lcigraph.calculating.formulas.notations import (
    CONDITIONALS,
    CONSTANTS,
    FUNCTIONS,
    OPERATORS,
    Function,
)
from lcigraph.match.units import Measure, measure_of
from lcigraph.model.descriptions import Notation, reference_name

MAX_LENGTH = 32_000  # the most that any format allows
MAX_DEPTH = 50

_TOKENS = (
    r"""ref\s*\(\s*(?P<reference>['"][^()]*['"])\s*\)""",
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?)",
    r"(?P<name>(?:[^\W\d]|\$)[\w$]*)",
    r"""(?P<text>'[^']*'|"[^"]*")""",
    r"(?P<sign>&&|\|\||\*\*|[<>=!]=|<>|\S)",
)
_WORDS = frozenset([*OPERATORS, *CONSTANTS, "not", "if", "then", "else"])
# Nothing describes how SimaPro reads -a^b, and the programs that import its files disagree.
_UNSURE_OF_POWERS = (Notation.UNSTATED, Notation.SIMAPRO)


class FormulaError(ValueError):
    """Why a formula has no value, as a clause: "it divides by zero"."""


class UndefinedError(FormulaError):
    """The formula needs a variable that nothing defines."""


class Call(NamedTuple):
    """A step that applies an operator or function to the last few values on the stack."""

    name: str
    function: Function | None  # None for a conditional, which needs only one of its branches
    arguments: int


Step: TypeAlias = float | str | Call  # a number, a variable's name, or a call


class _Token(NamedTuple):
    kind: str
    text: str


_END = _Token("end", "")


@lru_cache(maxsize=4096)
def steps_of(formula: str, notation: Notation, odd_names: tuple[str, ...] = ()) -> tuple[Step, ...]:
    """Parse a formula into steps. Raises FormulaError if it is malformed or too large.

    `odd_names` are the defined variables that would not be read as one name, such as "heat loss".
    """
    if len(formula) > MAX_LENGTH:
        raise FormulaError(f"it has more than {MAX_LENGTH:,} characters")
    return _Parser([*_tokens(formula, odd_names), _END], notation).whole()


def names_in(formula: str, odd_names: tuple[str, ...] = ()) -> list[str]:
    """Return the variables that a formula uses, as it spells them. It need not be well formed."""
    tokens = [*_tokens(formula[:MAX_LENGTH], odd_names), _END]
    names = (
        token.text
        for token, following in pairwise(tokens)
        if token.kind == "name" and following.text != "(" and token.text.casefold() not in _WORDS
    )
    return list(dict.fromkeys(names))


def _tokens(formula: str, odd_names: tuple[str, ...]) -> Iterator[_Token]:
    longest_first = "|".join(map(re.escape, sorted(odd_names, key=len, reverse=True)))
    odd = [rf"(?P<odd>{longest_first})(?!\w)"] if odd_names else []
    for match in re.finditer("|".join([*odd, *_TOKENS]), formula, re.IGNORECASE):
        kind = str(match.lastgroup)
        if kind == "reference":
            yield _Token(kind, reference_name(*re.findall(r"[\w-]+", match[kind])))
        else:
            yield _Token("name" if kind == "odd" else kind, match[kind])


class _Parser:
    """Parses by precedence climbing. As in openLCA and spreadsheets, -2^2 is 4 and 2^3^2 is 64."""

    def __init__(self, tokens: list[_Token], notation: Notation) -> None:
        self._waiting, self._notation = tokens[::-1], notation
        self._steps: list[Step] = []
        self._depth = 0

    def whole(self) -> tuple[Step, ...]:
        self._expression()
        self._expect("")
        return tuple(self._steps)

    @property
    def _next(self) -> str:
        return self._waiting[-1].text.casefold()

    def _take(self, *texts: str) -> bool:
        """Consume the next token if it is one of these, and return whether it was."""
        return self._next in texts and bool(self._waiting.pop())

    def _expect(self, text: str) -> None:
        if not self._take(text):
            raise self._unexpected()

    def _unexpected(self) -> FormulaError:
        token = self._waiting[-1]
        return FormulaError("it ends too early" if token == _END else f"{token.text} is misplaced")

    def _expression(self, least_precedence: int = 0) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise FormulaError(f"it is nested more than {MAX_DEPTH} deep")
        needs_brackets_for_power = self._signed()
        while (binary := OPERATORS.get(self._next)) and binary.precedence > least_precedence:
            is_power = binary == OPERATORS["^"]
            if is_power and needs_brackets_for_power and self._notation in _UNSURE_OF_POWERS:
                raise FormulaError("programs differ on -a^b and a^b^c, so it needs brackets")
            sign = self._waiting.pop().text
            self._expression(binary.precedence)
            self._steps.append(Call(sign, binary.apply, 2))
            needs_brackets_for_power = is_power
        self._depth -= 1

    def _signed(self) -> bool:
        """Read an operand with its signs, and return whether they negate it."""
        is_negated = False
        while self._next in ("+", "-"):
            is_negated ^= self._waiting.pop().text == "-"
        self._operand()
        if self._notation is Notation.SPREADSHEET and self._take("%"):
            self._steps += [100.0, Call("%", operator.truediv, 2)]
        if is_negated:
            self._steps.append(Call("-", operator.neg, 1))
        return is_negated

    def _operand(self) -> None:
        if self._take("("):
            self._expression()
            self._expect(")")
            return
        if self._waiting[-1].kind not in ("number", "name", "reference"):
            raise self._unexpected()
        kind, text = self._waiting.pop()
        if text.casefold() == "unitconversion" and self._take("("):
            self._unit_conversion()
        elif kind == "name" and self._take("("):
            self._call(text)
        else:
            self._steps.append(float(text) if kind == "number" else text)

    def _unit_conversion(self) -> None:
        """Read the arguments of EcoSpold 2's UnitConversion(amount, 'from', 'to')."""
        self._expression()
        symbols: list[str] = []
        while self._take(",", ";") and self._waiting[-1].kind == "text":
            symbols.append(self._waiting.pop().text[1:-1])
        self._expect(")")
        match [measure_of(symbol) for symbol in symbols]:
            case [Measure() as source, Measure() as target] if source.base == target.base:
                self._steps += [source.size / target.size, Call("*", operator.mul, 2)]
            case _:
                raise FormulaError(f"lcigraph cannot convert {' to '.join(symbols)}")

    def _call(self, name: str) -> None:
        function = FUNCTIONS[self._notation].get(name.casefold())
        if not function and name.casefold() not in CONDITIONALS:
            raise FormulaError(f"lcigraph has no function {name}")
        separators, count = set(), 0
        while not self._take(")"):
            if count:
                separators.add(self._next)
                self._expect("," if self._next == "," else ";")
            self._expression()
            count += 1
        if len(separators) > 1:
            raise FormulaError(f"{name} has both , and ; so a comma may be a decimal mark")
        if not function and count != 3:
            raise FormulaError(f"{name} needs a condition and two values")
        self._steps.append(Call(name, function, count))
