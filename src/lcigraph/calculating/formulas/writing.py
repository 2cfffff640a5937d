"""Rewrite a formula of any notation so that openLCA and other programs all read it alike.

The result has brackets wherever programs differ, only functions that openLCA has, and no truth
value where a number belongs, which openLCA refuses.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from lcigraph.calculating.formulas.notations import CONDITIONALS, CONSTANTS, OPERATORS
from lcigraph.calculating.formulas.parsing import MAX_LENGTH, Call, FormulaError, steps_of
from lcigraph.model.descriptions import Notation
from lcigraph.model.spelling import shortest

LONGEST_NAME = 50  # ILCD's limit

_RESERVED = frozenset([*OPERATORS, *CONSTANTS, *CONDITIONALS, "not", "then", "else"])
# A term's firmness is the precedence of its outermost operator. A name or a call is _WHOLE.
_LOOSE, _SUM, _PRODUCT, _WHOLE = range(4)
_SIGNS = {"**": "^", "%": "/", "==": "=", "!=": "<>", "|": "||", "or": "||", "&": "&&", "and": "&&"}
_FIRMNESS = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT}
_COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
_SYNONYMS = {"average": "avg", "log10": "lg", "pow": "power"}


class _Term(NamedTuple):
    """A written part of a formula. It needs brackets where it binds less firmly than required."""

    text: str
    firmness: int = _WHOLE
    is_truth: bool = False  # it is true or false, not a number

    def bracketed(self, least_firmness: int = _WHOLE) -> str:
        return self.text if self.firmness >= least_firmness else f"({self.text})"

    def number(self) -> "_Term":
        return _Term(f"if({self.text}; 1; 0)") if self.is_truth else self

    def truth(self) -> "_Term":
        return self if self.is_truth else _Term(f"{self.bracketed(_SUM)} <> 0", _LOOSE, True)


def is_safe_name(name: str) -> bool:
    """Whether every program reads a name as that of one variable."""
    is_one_word = re.fullmatch(r"[^\W\d]\w*", name)
    return bool(is_one_word) and len(name) <= LONGEST_NAME and name.casefold() not in _RESERVED


def safe_name(name: str, is_taken: Callable[[str], bool]) -> str:
    """Return the name itself if it is safe and free, or else a similar one that is."""
    stem = name if is_safe_name(name) else re.sub(r"\W+", "_", name).strip("_")[: LONGEST_NAME - 8]
    stem = stem if is_safe_name(stem) else f"p_{stem}"
    candidate, count = stem, 1
    while is_taken(candidate):
        count += 1
        candidate = f"{stem[: LONGEST_NAME - 8]}_{count}"
    return candidate


def rewritten(
    formula: str,
    notation: Notation,
    odd_names: tuple[str, ...],
    name_of: Callable[[str], str | None],
) -> str:
    """Return a formula in the portable notation. Raises FormulaError if it cannot be written.

    `odd_names` are variables that do not read as one word, such as "heat loss". `name_of` gives a
    variable's new name, or None if nothing defines it.
    """
    stack: list[_Term] = []
    for step in steps_of(formula, notation, odd_names):
        if isinstance(step, Call):
            first = len(stack) - step.arguments
            stack[first:] = [_call_term(step, stack[first:], notation)]
        elif isinstance(step, str):
            name = name_of(step)
            stack.append(_Term(name) if name else _constant(step.casefold()))
        else:
            stack.append(_Term(shortest(step)))
        if len(stack[-1].text) > MAX_LENGTH:
            raise FormulaError(f"it would have more than {MAX_LENGTH:,} characters")
    return stack[0].number().text


def multiplied(formula: str, factor: float) -> str:
    """Return a formula times a factor, for a change of unit or sign. An empty one stays empty."""
    if factor == 1 or not formula:
        return formula
    whole = formula if is_safe_name(formula) else f"({formula})"
    return f"-{whole}" if factor == -1 else f"{shortest(factor)} * {whole}"


def _constant(name: str) -> _Term:
    if name not in CONSTANTS:
        raise FormulaError(f"{name} is not defined")
    return _Term(name, is_truth=name in ("true", "false"))


def _call_term(call: Call, terms: list[_Term], notation: Notation) -> _Term:
    name = call.name.casefold()
    is_operator = name == "%" or (name in OPERATORS and call.function is OPERATORS[name].apply)
    if len(terms) == 2 and (is_operator or (not name.isalpha() and name != "log10")):
        return _operation(_SIGNS.get(name, name), *terms)
    match name, terms:
        case "-", [term]:
            return _Term(f"-{term.number().bracketed()}", _LOOSE)
        case _, [condition, *values] if name in CONDITIONALS:
            return _function("if", condition.truth(), *(value.number() for value in values))
        case "not", [term]:
            return _Term(f"not({term.truth().text})", is_truth=True)
        case "and" | "or", [_, *_]:
            return _function(name, *(term.truth() for term in terms))._replace(is_truth=True)
        case _, [] if name in CONSTANTS:
            return _constant(name)
    return _numeric_function(name, [term.number() for term in terms], notation)


def _operation(sign: str, left: _Term, right: _Term) -> _Term:
    if sign in ("&&", "||", "xor"):
        return _Term(f"{left.truth().bracketed()} {sign} {right.truth().bracketed()}", _LOOSE, True)
    firmness = _FIRMNESS.get(sign)
    least = (firmness, firmness + 1) if firmness else (_WHOLE, _WHOLE)
    text = f"{left.number().bracketed(least[0])} {sign} {right.number().bracketed(least[1])}"
    return _Term(text, firmness or _LOOSE, sign in _COMPARISONS)


def _function(name: str, *terms: _Term) -> _Term:
    return _Term(f"{name}({'; '.join(term.text for term in terms)})")


def _numeric_function(name: str, terms: list[_Term], notation: Notation) -> _Term:
    """Write a numeric function, spelling out any that openLCA lacks or that programs differ on."""
    is_spreadsheet = notation is Notation.SPREADSHEET
    match name, [term.bracketed() for term in terms]:
        case "int", [_]:
            return _function("floor" if is_spreadsheet else "trunc", *terms)
        case "mod", [number, divisor]:
            whole = f"{'floor' if is_spreadsheet else 'trunc'}({number} / {divisor})"
            return _Term(f"{number} - {divisor} * {whole}", _SUM)
        case "round", [number] if notation is Notation.OPENLCA:
            return _Term(f"floor({number} + 0.5)")
        case "round", [number]:
            return _Term(f"trunc({number} + if({number} < 0; -0.5; 0.5))")
        case "round" | "trunc", [number, digits]:
            scale = f"power(10; trunc({digits}))"
            whole = _numeric_function(name, [_Term(f"{number} * {scale}", _PRODUCT)], notation).text
            return _Term(f"{whole} / {scale}", _PRODUCT)
        case "log", [_]:
            return _function("lg", *terms)
        case "log", [number, base]:
            return _Term(f"lg({number}) / lg({base})", _PRODUCT)
        case "sign", [number]:
            return _Term(f"if({number} < 0; -1; if({number} > 0; 1; 0))")
        case "product", factors:
            return _Term(" * ".join(factors) or "1", _PRODUCT)
    return _function(_SYNONYMS.get(name, name), *terms)
