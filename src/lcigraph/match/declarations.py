"""Put the results of an environmental product declaration (EPD) into common terms.

It finds the indicator of EN 15804 that each result is for, spells life cycle modules in one way,
and adds up the product stage A1-A3 where only its parts are declared.

EN 15804 has two *amendments*, +A1 and +A2, whose indicators differ. They are not the *modules* A1
and A2, which are stages of the life cycle. An indicator's `marks` are its abbreviations.
"""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from lcigraph.model.codes import Code, code_lists
from lcigraph.model.descriptions import ModuleAmount, StatedResult
from lcigraph.model.spelling import shortest

PRODUCT_STAGE = "A1-A3"
_PARTITIONS = (("A1", "A2", "A3"), ("A1-A2", "A3"), ("A1", "A2-A3"))
_RANGE = re.compile(r"([A-D])([1-7]) ?(?:[-–—]|TO)? ?\1?([1-7])")
_ALL_PARTS = re.compile(r"A1[ +,/-]*A2[ +,/-]*A3")
_OF_ANOTHER_METHOD = re.compile(r"traci|recipe", re.IGNORECASE)


def indicators_of(results: Sequence[StatedResult]) -> list[str]:
    """Return the term of lci:IndicatorScheme for each result, or "" where none fits.

    Where the amendments A1 and A2 share an abbreviation, the other results tell which is meant.
    """
    candidates = [list(_candidates(result)) for result in results]
    # If an EPD has GWP-fossil but no GWP-total, a bare "GWP" may be that total. So it is not
    # taken for the GWP of amendment A1, unless its id says so.
    named = {codes[0].value for codes in candidates if len(codes) == 1}
    if "GWP-fossil (+A2)" in named and "GWP-total (+A2)" not in named:
        for result, codes in zip(results, candidates, strict=True):
            codes[:] = (
                code for code in codes if code.value != "GWP (+A1)" or _has_id_of(result, code)
            )
    amendments = {_amendment(codes[0]) for codes in candidates if len(codes) == 1} - {""}
    fitting = (
        [code for code in codes if len(codes) == 1 or {_amendment(code)} == amendments]
        for codes in candidates
    )
    return [codes[0].value if codes else "" for codes in fitting]


def _amendment(code: Code) -> str:
    return code.value.partition(" ")[2]


def _has_id_of(result: StatedResult, code: Code) -> bool:
    return result.indicator_id.startswith(f"{code.row['ids']}-")


def _candidates(result: StatedResult) -> Iterator[Code]:
    """Yield the indicators that a result may be for: by its id, or else by its name and unit."""
    codes = code_lists("core")["Indicator"].codes
    if by_id := [code for code in codes if _has_id_of(result, code)]:
        yield from by_id
        return
    names = [text for text, _ in result.names]
    if not result.amounts or any(map(_OF_ANOTHER_METHOD.search, names)):
        return
    marks = {_mark(text) for name in names for text in (name, *re.findall(r"\(([^()]+)\)", name))}
    for code in codes:
        is_named = not marks.isdisjoint(map(_mark, code.row["marks"].split("; ")))
        if is_named and re.search(code.row["unit"].replace("/", "|"), result.unit.casefold()):
            yield code


def _mark(text: str) -> str:
    """Return an abbreviation without case and punctuation, for comparing."""
    return re.sub(r"[\W_]", "", text).casefold()


def module_name(stated: str) -> str:
    """Return the usual spelling of a range of modules: A1-A3 for A1-3, a1 – a3 and the like."""
    match = _RANGE.fullmatch(_ALL_PARTS.sub(PRODUCT_STAGE, stated.upper()))
    return f"{match[1]}{match[2]}-{match[1]}{match[3]}" if match else stated


def with_product_stage(amounts: Sequence[ModuleAmount]) -> list[ModuleAmount]:
    """Return the amounts with A1-A3 added up, for each scenario that declares only its parts."""
    amounts = [amount._replace(module=module_name(amount.module)) for amount in amounts]
    scenarios = {
        amount.scenario for amount in amounts if re.fullmatch("A[123](-A[23])?", amount.module)
    }
    for scenario in sorted(scenarios - {""} or scenarios):
        if _values(amounts, PRODUCT_STAGE, scenario):
            continue
        for modules in _PARTITIONS:
            parts = [_values(amounts, module, scenario) for module in modules]
            if all(len(values) == 1 for values in parts):
                total = shortest(float(sum(Decimal(values[0]) for values in parts)))
                amounts = [amount for amount in amounts if amount[:2] != (PRODUCT_STAGE, scenario)]
                amounts.append(ModuleAmount(PRODUCT_STAGE, scenario, "", total, is_sum=True))
                break
    return amounts


def _values(amounts: Sequence[ModuleAmount], module: str, scenario: str) -> list[str]:
    """Return the values of a module under that scenario, or else those that name no scenario."""
    stated = [amount for amount in amounts if amount.module.upper() == module]
    own = [amount for amount in stated if amount.scenario == scenario]
    return [
        amount.value
        for amount in own or stated
        if amount.value and amount.scenario in (scenario, "")
    ]
