"""Rewrite the parameters and formulas of a process so that both ILCD and openLCA can read them.

A parameter is written as a *variable*. Its `within` is the exchange that it is local to, or empty
if it holds for the whole process. A formula is *carried* if it is written; otherwise only its
number is. To *take* an entry is to remove that ISO/TS 14048 field from those that will be written
as a comment.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from lcigraph.calculating.chain.activities import Activity
from lcigraph.calculating.chain.parameters import Parameters, with_formulas_evaluated
from lcigraph.calculating.formulas import Definition, FormulaError, VariableScope, agree
from lcigraph.calculating.formulas.writing import is_safe_name, rewritten, safe_name
from lcigraph.export.neutral import data_sets
from lcigraph.export.neutral.entries import CommentLine, Entries, best
from lcigraph.export.neutral.flow_uses import stated_amount
from lcigraph.export.neutral.summary import CHANGED, LOST, Summary
from lcigraph.lift.variables import equation
from lcigraph.model.descriptions import Notation
from lcigraph.model.spelling import shortest
from lcigraph.rows.tables import Parameter

_NO_VALUE = "formulas that have no value or cannot be written, whose numbers are carried"
_DISAGREES = "formulas that do not give their stored number, which is carried"
# openLCA puts a formula's value in the place of the stored number, so they must be the same.
_SAME_NUMBER = 1e-6


def can_stay_global(shared: Iterable[Parameter]) -> bool:
    """Whether global parameters can stand in one database, each under its own name."""
    definitions = defaultdict(set)
    for parameter in shared:
        definitions[parameter.name.casefold()].add((parameter.value, parameter.formula))
    return all(is_safe_name(name) and len(ways) == 1 for name, ways in definitions.items())


class Formulas:
    """Rewrites the parameters and formulas of one process.

    Unless `has_globals`, the process gets copies of the global parameters that it needs.
    """

    def __init__(
        self, activity: Activity, parameters: Parameters, has_globals: bool, summary: Summary
    ) -> None:
        self._activity, self._parameters = activity, parameters
        self._has_globals, self._summary = has_globals, summary
        collection, self._notation = activity.process.collection, activity.process.notation
        self._scopes = parameters.scopes(activity, {})
        self._global_scope = parameters.scope(collection, self._notation, (), {})
        self._own: dict[tuple[str, str], Parameter] = {}
        for parameter in activity.parameters:
            self._own.setdefault((parameter.within, parameter.name.casefold()), parameter)
        self._names: dict[Parameter, str] = {}
        self._taken: set[str] = set()
        self._named: list[Parameter] = []
        for parameter in sorted(self._own.values(), key=_naming_order):
            self._name_of(parameter)

    @cached_property
    def _globals(self) -> dict[str, Parameter]:
        """The global parameters by name. Those of the process's own collection win."""
        collection = self._activity.process.collection
        nearest_last = sorted(self._parameters.shared, key=lambda p: p.collection == collection)
        return {parameter.name.casefold(): parameter for parameter in nearest_last}

    def add_to(self, process: data_sets.ExportProcess, calculates_formulas: bool) -> None:
        """Give a process its variables and shares, and its exchanges their amounts and formulas.

        `calculates_formulas` says that the target prefers a formula to the stored number.
        """
        holding = with_formulas_evaluated(self._activity, self._parameters, self._parameters)
        rows = {row.part: row for row in holding.exchanges}
        for exchange in process.exchanges:
            if (row := rows.get(exchange.part)) and row.formula:
                self._set_amount(exchange, row.amount)
                formula = self._carried(row.formula, row.part, row.amount, calculates_formulas)
                exchange.formula = "" if formula == shortest(row.amount or 0) else formula
        process.allocation = holding.process.allocation
        process.shares = [
            share._replace(formula=self._carried(share.formula, "", share.value, False))
            for share in holding.shares
            if share.value is not None
        ]
        for parameter in self._named:  # grows as formulas name global ones
            process.variables.append(self._variable(parameter))
        self._take_entries(process)

    def _set_amount(self, exchange: data_sets.ExportExchange, amount: float | None) -> None:
        stored = exchange.amount
        if amount is not None and (stored is None or not math.isclose(stored, amount)):
            self._summary[CHANGED, "amounts replaced by their formula's value, which counts"] += 1
            exchange.notes += stated_amount(exchange, "Amount stored beside the formula")
        exchange.amount = amount

    def _carried(self, formula: str, within: str, number: float | None, is_exact: bool) -> str:
        """Return the formula to write for an amount or a share. Empty if only `number` is kept.

        The formula must give `number`: all but exactly if `is_exact`, or else as `agree` allows.
        """
        if not formula:
            return ""
        try:
            text, value = self._rewritten(formula, within, is_global=False)
        except FormulaError:
            self._summary[LOST, _NO_VALUE] += 1
            return ""
        is_same = number is not None and math.isclose(number, value, rel_tol=_SAME_NUMBER)
        if is_same or (number is not None and not is_exact and agree(number, value)):
            return text
        self._summary[LOST, _DISAGREES] += 1
        return ""

    def _rewritten(self, formula: str, within: str, is_global: bool) -> tuple[str, float]:
        """Return a formula in the target's notation, and its value.

        Raises FormulaError if it has no value, or if rewriting would change that.
        """
        scope, used = self._scope(within, is_global), []

        def name_of(name: str) -> str | None:
            key = name.casefold()
            own = None if is_global else self._own.get((within, key)) or self._own.get(("", key))
            if not (parameter := own or self._globals.get(key)):
                return None
            used.append(Definition(self._name_of(parameter), self._value_of(parameter)))
            return used[-1].name

        value = scope.evaluate(formula)
        text = rewritten(formula, Notation(self._notation), scope.odd_names, name_of)
        if not math.isclose(VariableScope(used, Notation.UNSTATED).evaluate(text), value):
            raise FormulaError("it would be rounded in another way")
        return text, value

    def _scope(self, within: str, is_global: bool) -> VariableScope:
        return self._global_scope if is_global else self._scopes.get(within, self._scopes[""])

    def _value_of(self, parameter: Parameter) -> float | None:
        value = self._scope(parameter.within, parameter.is_global).value_of(parameter.name)
        return parameter.value if isinstance(value, FormulaError) else value

    def _name_of(self, parameter: Parameter) -> str:
        """Return a parameter's name in the package, choosing a safe and free one on first use."""
        if parameter.is_global and self._has_globals:
            return parameter.name
        if parameter not in self._names:

            def is_taken(name: str) -> bool:
                key = name.casefold()
                return key in self._taken or (name != parameter.name and key in self._globals)

            name = self._names[parameter] = safe_name(parameter.name, is_taken)
            self._taken.add(name.casefold())
            self._named.append(parameter)
        return self._names[parameter]

    def _variable(self, parameter: Parameter) -> data_sets.ExportVariable:
        name, formula, notes = self._names[parameter], "", []
        if name != parameter.name:
            self._summary[CHANGED, "parameters renamed, so that formulas can name them"] += 1
            notes.append(CommentLine.of("Name in the source", parameter.name))
        try:
            if parameter.formula:
                formula, _ = self._rewritten(
                    parameter.formula, parameter.within, parameter.is_global
                )
        except FormulaError:
            self._summary[LOST, _NO_VALUE] += 1
            notes.append(CommentLine.of("Formula in the source", parameter.formula))
        return data_sets.ExportVariable(
            name, self._value_of(parameter), formula, parameter, tuple(notes)
        )

    def _take_entries(self, process: data_sets.ExportProcess) -> None:
        """Take the entries of the variables that are written, so that no comment repeats them."""
        names = {variable.stated.name.casefold() for variable in process.variables}
        _take_carried(process.entries, "1.1.6.6", names)
        for exchange in process.exchanges:
            of_amount = {"", "amount"} if exchange.formula else set()
            _take_carried(exchange.entries, "1.2.13", names - {"amount"} | of_amount)


def _naming_order(parameter: Parameter) -> tuple[bool, bool]:
    """Sort first the parameters that can keep their names."""
    return not is_safe_name(parameter.name), bool(parameter.within)


def _take_carried(entries: Entries, number: str, names: set[str]) -> None:
    """Take the formulas and variables of these names from entry 1.1.6.6 or 1.2.13."""
    formula, name, value = (f"{number}.{place}" for place in (1, 2, 3))
    kept, is_carried = [], False
    for entry in entries:
        if entry.number == formula:
            is_carried = equation(best(entry.texts))[0].casefold() in names
        elif entry.number == name:
            is_carried = best(entry.texts).casefold() in names
        elif entry.number != value:
            is_carried = False
        if not is_carried:
            kept.append(entry)
    entries[:] = kept
