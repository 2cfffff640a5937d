"""Check formulas: that they can be evaluated, give the stored number, and use known variables.

The *stored* number is the one that the file has beside a formula. `Places` holds a record, and
gives the file and line for a finding. Its `iso` is the record as ISO/TS 14048.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from lcigraph.calculating.formulas import (
    Definition,
    FormulaError,
    UndefinedError,
    VariableScope,
    agree,
    names_in,
    odd_names,
)
from lcigraph.lift.catalog import Catalog
from lcigraph.lift.format import format_of
from lcigraph.lift.variables import equation
from lcigraph.model.descriptions import Notation
from lcigraph.validate.checks.format_checks import checks_of
from lcigraph.validate.findings import FullFinding, did_you_mean, quoted
from lcigraph.validate.places import Places

_FORMULAE = ("modelFormula", "relationFormula")
_NAMES = ("modelVariableName", "relationVariableName")


def check_formulas(places: Places) -> Iterator[FullFinding]:
    """Report formulas that cannot be evaluated, or that do not give the stored number.

    A variable that is not defined is left to `undefined_variables`.
    """
    record, source_format = places.record, format_of(places.record)
    variables = list(source_format.variables(record)) if source_format else []
    if not (source_format and any(variable.formula for variable in variables)):
        return
    notation = source_format.notation
    definitions: dict[str, list[Definition]] = defaultdict(list)
    for variable in variables:
        number, formula = variable.stored and variable.stored.number, variable.formula
        definitions[variable.within] += (Definition(n, number, formula) for n in variable.names)
    outer = _global_scope(
        record.context.catalog, record.context.stage, record.iris.collection, notation
    )
    scope = outer.inner(definitions.pop("", ()))
    for node, _, stored, formula, _, within, _ in (v for v in variables if v.formula):
        place = places.of_value(node, stored) if stored else places.of(node)
        try:
            value = scope.inner(definitions[within]).evaluate(formula)
        except UndefinedError:
            continue
        except FormulaError as error:
            message = f"The formula {quoted(formula)} cannot be worked out: {error}."
            yield place.row("plausibility/unworkable-formula", formula, message)
            continue
        if stored and stored.number is not None and not agree(stored.number, value):
            message = (
                f"The stored number is {stored.shown}, but its formula {quoted(formula)} gives "
                f"{value:.12g}. Queries use the stored number: is it out of date?"
            )
            yield place.row("plausibility/resulting-amount", stored.text, message)


@lru_cache(maxsize=16)
def _global_scope(
    catalog: Catalog, stage: int, collection: str, notation: Notation
) -> VariableScope:
    """Return the global parameters of a collection, which hide those of `--reference`.

    Files are read in stages, and only parameters from an earlier stage count. So the formula of
    one global parameter cannot use another here.
    """
    entries = list(catalog.select("kind = 'parameter' AND stage < ?", stage))
    own = (
        Definition(*entry.known.description[:3])
        for entry in entries
        if entry.collection == collection
    )
    referred = (Definition(*entry.known.description[:3]) for entry in entries if entry.is_reference)
    return VariableScope(own, notation, VariableScope(referred, notation))


def undefined_variables(places: Places) -> Iterator[FullFinding]:
    """Report the variables that a formula uses and nothing defines.

    Letter case does not matter, as in most LCA programs.
    """
    formulae = [(node, value) for node in places.iso for k in _FORMULAE for value in node.get(k)]
    if not formulae:
        return
    in_iso = {value.text for node in places.iso for key in _NAMES for value in node.get(key)}
    if (names := checks_of(places.root.node_class).variables(places, in_iso)) is None:
        return
    names |= {equation(formula.text)[0] for _, formula in formulae} - {""}
    known, odd = {name.casefold() for name in names}, odd_names(names)
    for node, formula in formulae:
        for name in names_in(formula.text, odd):
            if name.casefold() not in known:
                hint = did_you_mean(name, sorted(names)) or " Define it as a variable."
                message = (
                    f"{quoted(formula.text)} uses the variable {name}, which is not defined.{hint}"
                )
                place = places.of_value(node, formula)
                yield place.row("plausibility/undefined-variable", name, message)
