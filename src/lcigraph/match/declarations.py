"""The results of declarations in common terms: indicators, and the product stage as a whole."""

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
    """A term of lci:IndicatorScheme for each result, or an empty string.

    Where both amendments have an abbreviation, the declaration's other results tell which it is.
    """
    candidates = [list(_candidates(result)) for result in results]
    # Beside its parts and with no total, a bare "GWP" may well be the total of amendment A2.
    named = {found[0].value for found in candidates if len(found) == 1}
    if "GWP-fossil (+A2)" in named and "GWP-total (+A2)" not in named:
        for result, found in zip(results, candidates, strict=True):
            found[:] = (c for c in found if c.value != "GWP (+A1)" or _has_id_of(result, c))
    sure = {_amendment(found[0]) for found in candidates if len(found) == 1} - {""}
    fitting = (
        [code for code in found if len(found) == 1 or {_amendment(code)} == sure]
        for found in candidates
    )
    return [found[0].value if found else "" for found in fitting]


def _amendment(code: Code) -> str:
    return code.value.partition(" ")[2]


def _has_id_of(result: StatedResult, code: Code) -> bool:
    return result.indicator_id.startswith(f"{code.row['ids']}-")


def _candidates(result: StatedResult) -> Iterator[Code]:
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
    return re.sub(r"[\W_]", "", text).casefold()


def module_name(stated: str) -> str:
    """A1-A3 for A1-3, a1 – a3 and the like."""
    match = _RANGE.fullmatch(_ALL_PARTS.sub(PRODUCT_STAGE, stated.upper()))
    return f"{match[1]}{match[2]}-{match[1]}{match[3]}" if match else stated


def with_product_stage(amounts: Sequence[ModuleAmount]) -> list[ModuleAmount]:
    """With A1-A3 added up, under each scenario in which only its parts are declared."""
    amounts = [one._replace(module=module_name(one.module)) for one in amounts]
    scenarios = {one.scenario for one in amounts if re.fullmatch("A[123](-A[23])?", one.module)}
    for scenario in sorted(scenarios - {""} or scenarios):
        if _values(amounts, PRODUCT_STAGE, scenario):
            continue
        for modules in _PARTITIONS:
            parts = [_values(amounts, module, scenario) for module in modules]
            if all(len(found) == 1 for found in parts):
                total = shortest(float(sum(Decimal(found[0]) for found in parts)))
                amounts = [one for one in amounts if one[:2] != (PRODUCT_STAGE, scenario)]
                amounts.append(ModuleAmount(PRODUCT_STAGE, scenario, "", total, is_sum=True))
                break
    return amounts


def _values(amounts: Sequence[ModuleAmount], module: str, scenario: str) -> list[str]:
    """Under that scenario, or else under none."""
    stated = [one for one in amounts if one.module.upper() == module]
    own = [one for one in stated if one.scenario == scenario]
    return [one.value for one in own or stated if one.value and one.scenario in (scenario, "")]
