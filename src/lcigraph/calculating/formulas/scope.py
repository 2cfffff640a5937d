"""Evaluate formulas among the variables of a data set and of its database."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from lcigraph.calculating.formulas.notations import CONSTANTS, ProgramsDifferError
from lcigraph.calculating.formulas.parsing import Call, FormulaError, Step, UndefinedError, steps_of
from lcigraph.model.descriptions import Notation

# As in a spreadsheet, an error is passed on like a value, so one in an untaken branch does no harm.
_Outcome: TypeAlias = float | FormulaError

_PLAIN_NAME = re.compile(r"(?:[^\W\d]|\$)[\w$]*|ref\(.*\)")


class Definition(NamedTuple):
    """A variable. It has its formula's value, or without a formula the stored one."""

    name: str
    value: float | None
    formula: str = ""


class VariableScope:
    """The variables of one data set, inside those of its database. Letter case does not matter."""

    def __init__(
        self,
        definitions: Iterable[Definition],
        notation: Notation,
        outer: "VariableScope | None" = None,
    ) -> None:
        self._notation, self._outer = notation, outer
        self._definitions: dict[str, Definition] = {}
        self._outcomes: dict[str, _Outcome] = {}
        for definition in definitions:
            key = definition.name.casefold()
            if self._definitions.setdefault(key, definition)[1:] != definition[1:]:
                self._outcomes[key] = FormulaError(f"{definition.name} is defined in two ways")
        self.odd_names: tuple[str, ...] = odd_names(self._definitions)
        self.odd_names += outer.odd_names if outer else ()

    def inner(self, definitions: Iterable[Definition]) -> "VariableScope":
        """Return a nested scope, whose own variables hide those of this one."""
        return VariableScope(definitions, self._notation, self)

    def evaluate(self, formula: str) -> float:
        """Return a formula's value. Raises FormulaError if it has no finite one."""
        steps = steps_of(formula, self._notation, self.odd_names)
        outcome = self._run(steps)
        if isinstance(outcome, FormulaError):
            raise outcome.with_traceback(None)
        return outcome

    def value_of(self, name: str) -> _Outcome:
        """Return a variable's value, or the FormulaError that says why it has none."""
        key = name.casefold()
        if key in self._definitions:
            self._resolve(key)
            return self._outcomes[key]
        if self._outer:
            return self._outer.value_of(name)
        return CONSTANTS.get(key, UndefinedError(f"{name} is not defined"))

    def _resolve(self, wanted: str) -> None:
        """Evaluate a variable and those that it needs, depth first.

        It does not recurse, since a chain of variables may be longer than Python's stack.
        """
        waiting, entered = [wanted], set()
        while waiting:
            key = waiting[-1]
            if key in self._outcomes:
                waiting.pop()
                continue
            name, value, formula = self._definitions[key]
            if not formula:
                no_value = FormulaError(f"{name} has no value")
                self._outcomes[key] = no_value if value is None else value
                continue
            try:
                steps = steps_of(formula, self._notation, self.odd_names)
            except FormulaError as error:
                self._outcomes[key] = FormulaError(f"it needs {name}, in whose formula {error}")
                continue
            used = (step.casefold() for step in steps if isinstance(step, str))
            open_keys = [k for k in used if k in self._definitions and k not in self._outcomes]
            if not open_keys:
                self._outcomes[key] = self._run(steps)
            elif key in entered:
                self._outcomes[key] = FormulaError(f"{name} depends on itself")
            else:
                entered.add(key)
                waiting += open_keys

    def _run(self, steps: Iterable[Step]) -> _Outcome:
        stack: list[_Outcome] = []
        for step in steps:
            if isinstance(step, Call):
                first = len(stack) - step.arguments
                stack[first:] = [_call(step, stack[first:])]
            else:
                stack.append(self.value_of(step) if isinstance(step, str) else _finite(step))
        return stack[0]


def agree(stored: float, worked_out: float) -> bool:
    """Whether a stored number is within 1 % of its formula's value.

    That allows for a formula whose numbers are each rounded to three digits.
    """
    round_off = 0 if stored else 1e-15  # as of 0.3 - 0.1 - 0.2
    return math.isclose(stored, worked_out, rel_tol=0.01, abs_tol=round_off)


def odd_names(names: Iterable[str]) -> tuple[str, ...]:
    """Return the names that a formula would not read as one name, such as "heat loss"."""
    worded = (name for name in names if re.search(r"[^\W\d]", name))
    return tuple(name for name in worded if not _PLAIN_NAME.fullmatch(name))


def _call(call: Call, arguments: list[_Outcome]) -> _Outcome:
    if call.function is None:
        condition, if_true, if_false = arguments
        if isinstance(condition, FormulaError):
            return condition
        return if_true if condition else if_false
    for argument in arguments:
        if isinstance(argument, FormulaError):
            return argument
    try:
        return _finite(float(call.function(*arguments)))
    except ZeroDivisionError:
        return FormulaError("it divides by zero")
    except OverflowError:
        return _finite(math.inf)
    except ProgramsDifferError:
        return FormulaError(f"programs differ on {call.name} of a negative number")
    except TypeError:
        return FormulaError(f"{call.name} does not take {len(arguments)} values")
    except ValueError:
        return FormulaError(f"{call.name} is not defined for {'; '.join(map(str, arguments))}")


def _finite(number: float) -> _Outcome:
    return number if math.isfinite(number) else FormulaError("a number in it is too large")
