"""Evaluate the formulas of amounts and allocation shares, with stated or changed parameters.

An `Activity` is a process with its exchanges. A *stored* number is the one that the file has beside
a formula. A *scope* is the set of variables that a formula can use.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from lcigraph.calculating.chain.activities import Activity
from lcigraph.calculating.formulas import Definition, FormulaError, VariableScope, agree
from lcigraph.model.descriptions import Notation, Spread
from lcigraph.rows.tables import Exchange, Parameter


@dataclass
class Parameters:
    """The global parameters, and values that override stated ones, by case-folded name."""

    shared: list[Parameter]  # the global parameters of all collections
    changed: Mapping[str, float] = field(default_factory=dict)  # set by the user, in every scope
    of_model: Mapping[str, float] = field(default_factory=dict)  # a model's values for globals
    drawn: Mapping[Parameter, float] = field(default_factory=dict)  # in a Monte Carlo run
    _scopes: dict[tuple[str, str], VariableScope] = field(default_factory=dict, init=False)

    def scope(
        self,
        collection: str,
        notation: str,
        own: Iterable[Parameter],
        settings: Mapping[str, float],
    ) -> VariableScope:
        """Return the scope of a data set's `own` parameters, with `settings` for their values.

        A name that it lacks is sought among its collection's global parameters, then in all others.
        """
        if (collection, notation) not in self._scopes:
            near = (p for p in self.shared if p.collection == collection)
            far = (p for p in self.shared if p.collection != collection)
            outermost = VariableScope(self._defined(far, self.of_model), Notation(notation))
            self._scopes[collection, notation] = outermost.inner(self._defined(near, self.of_model))
        return self._scopes[collection, notation].inner(self._defined(own, settings))

    def _defined(
        self, parameters: Iterable[Parameter], settings: Mapping[str, float]
    ) -> Iterable[Definition]:
        for parameter in parameters:
            name = parameter.name.casefold()
            value = self.changed.get(name, settings.get(name, self.drawn.get(parameter)))
            if value is None:
                yield Definition(parameter.name, parameter.value, parameter.formula)
            else:
                yield Definition(parameter.name, value)

    def scopes(self, activity: Activity, settings: Mapping[str, float]) -> dict[str, VariableScope]:
        """Return a process's scope under "", and that of each exchange with its own variables."""
        process, parameters = activity.process, activity.parameters
        own = (parameter for parameter in parameters if not parameter.within)
        whole = self.scope(process.collection, process.notation, own, settings)
        parts = {parameter.within for parameter in parameters} - {""}
        return {"": whole} | {
            part: whole.inner(self._defined((p for p in parameters if p.within == part), settings))
            for part in parts
        }


def with_formulas_evaluated(activity: Activity, stated: Parameters, wanted: Parameters) -> Activity:
    """Return the activity with the amounts and shares that hold for the `wanted` parameters.

    openLCA calculates with formulas, so its stored numbers give way to them. In other formats the
    stored number holds until a parameter that it depends on is changed.
    """
    has_formulas = any(e.formula for e in activity.exchanges) or any(
        share.formula for share in activity.shares
    )
    if not has_formulas:
        return activity
    before, after = stated.scopes(activity, {}), wanted.scopes(activity, activity.settings)
    doubts: list[tuple[str, str]] = []
    broken: list[tuple[str, str]] = []

    def numbers(name: str, stored: float | None, formula: str, part: str) -> tuple[float, float]:
        """Return the value with the stated parameters, and with the wanted ones."""
        new = after.get(part, after[""]).evaluate(formula)
        try:
            old = before.get(part, before[""]).evaluate(formula)
        except FormulaError:
            return stored or 0, new
        if stored is None:
            return old, new
        is_formula_first = activity.process.notation == Notation.OPENLCA
        if not agree(stored, old):
            used = "the formula" if is_formula_first or new != old else "the stored number"
            doubts.append(
                (name, f"it is stored as {stored:g}, but its formula gives {old:g}; {used} is used")
            )
        return (old, new) if is_formula_first else (stored, stored if new == old else new)

    def try_numbers(
        name: str, stored: float | None, formula: str, part: str
    ) -> tuple[float, float] | None:
        try:
            return numbers(name, stored, formula, part) if formula else None
        except FormulaError as error:
            doubts.append(
                (name, f"its formula has no value, as {error}; the stored number is used")
            )
            with suppress(FormulaError):
                before.get(part, before[""]).evaluate(formula)
                broken.append((name, str(error)))
            return None

    exchanges, shares = [], []
    for exchange in activity.exchanges:
        pair = try_numbers(exchange.name, exchange.amount, exchange.formula, exchange.part)
        exchanges.append(_with_amount(exchange, *pair) if pair else exchange)
    for share in activity.shares:
        pair = try_numbers("an allocation share", share.value, share.formula, "")
        shares.append(share._replace(value=pair[1]) if pair else share)
    return replace(
        activity, exchanges=exchanges, shares=shares, formula_doubts=doubts, broken_formulas=broken
    )


def _with_amount(exchange: Exchange, old: float, new: float) -> Exchange:
    """Return an exchange with a new amount, and its distribution scaled from the old one."""
    if old == new == exchange.amount:
        return exchange
    per_unit, spread = exchange.outflow_per_unit, exchange.spread
    if old != new:
        spread = _scaled(spread, new / old) if old else Spread()
    return exchange._replace(amount=new, outflow=per_unit and per_unit * new, spread=spread)


def _scaled(spread: Spread, factor: float) -> Spread:
    centre, deviation, *bounds = (number and number * factor for number in spread[1:])
    if spread.distribution == "lognormal":
        deviation = spread.deviation  # which is a ratio
    in_order = bounds if factor > 0 else bounds[::-1]
    return Spread(spread.distribution, centre, deviation and abs(deviation), *in_order)
