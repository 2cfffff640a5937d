"""The figures of a process as JSON, which its page carries for static/compare.js.

So a comparison needs no files of its own, and shows what the pages show. Amounts are per the
process's own reference, and None where they are not stated.

*Figures* are the numbers and facts that a comparison shows. A process's *reference* is the amount
of product that its data is for, and `baseAmount` is that in a base unit such as kg or MJ. An EPD (a
*declaration*) states *results* by life cycle module, while *impacts* are calculated from exchanges.
"""

import math
import re
import unicodedata
from typing import Any

from lcigraph.export.results import results_by_module
from lcigraph.lift.format import Declaration
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.life_cycle.footprints import Footprint
from lcigraph.web.pages.epd import owners_of, standard_of
from lcigraph.web.pages.exchanges import PageExchange, reference_of
from lcigraph.web.pages.fields import Fields
from lcigraph.web.pages.impacts import DirectImpacts
from lcigraph.web.site_data import Site

_AGGREGATION = "process/processDescription/aggregationType"
_EQUIVALENTS = re.compile(r"(eq|äq|aeq)(v|uiv\w*)?\b|[\s._^()-]")

Figures = dict[str, Any]


def figures_of(
    site: Site,
    entry: IndexedRecord,
    record: Record,
    exchanges: list[PageExchange],
    impacts: DirectImpacts,
) -> Figures:
    """Return the figures that every process has: its reference, impacts, results and flows."""
    core = record.core
    size, mass = (_number(core.text(key)) for key in ("referenceBaseAmount", "referenceMass"))
    aggregation = record.iso.text(_AGGREGATION) if record.iso else ""
    return {
        "name": entry.name,
        "hint": site.index.hint(entry),
        "collection": entry.collection,
        "version": entry.version,
        "place": entry.location,
        "year": entry.year,
        "type": core.text("subtype") or entry.type or aggregation,
        "hasSupplyChain": "vertically" in aggregation.casefold(),
        "hasEmissions": impacts.has_emissions,
        "reference": reference_of(record),
        "baseUnit": core.text("referenceBaseUnit"),
        # A treatment's reference may be negative. Its results are per what it treats.
        "baseAmount": size and abs(size),
        "mass": mass and abs(mass),
        "noBase": "" if size else _why_no_base(core, exchanges),
        "impacts": _impacts(impacts),
        "results": [_result(site, entry, result) for result in core.nodes("result")],
        "flows": [_flow(site, exchange) for exchange in exchanges if not exchange.is_reminder],
    }


def life_cycle_figures(site: Site, footprint: Footprint) -> Figures:
    """Return a process's results with its supply chain, by method, and the gaps in that chain."""
    methods, rows = footprint.calculation.impacts.methods, footprint.results
    return {
        "processes": len(footprint.activities),
        "cutOff": rows[0]["cut_off"],
        "unallocated": rows[0]["unallocated"],
        "heldBack": bool(footprint.inputs_held_back),
        "refusal": footprint.refusal,
        "results": {
            site.path_of(method.record): {
                "value": _finite(row["value"]),
                "leftOut": row["left_out"],
            }
            for method, row in zip(methods, rows, strict=True)
        },
    }


def declared_figures(fields: Fields, record: Record, declaration: Declaration) -> Figures:
    """Return the figures that an EPD adds to those of `figures_of`, or replaces there."""
    standards = standard_of(fields, record, declaration)
    about = {
        "owner": "; ".join(owner.text for owner in owners_of(fields, declaration)),
        "standard": "; ".join(f"{value.text} {value.note}".strip() for value in standards),
        "expiry": declaration.valid_until,
        "scenarios": [[scenario.name, scenario.description] for scenario in declaration.scenarios],
    }
    # Beside results by module, its inputs and outputs are indicators, not flows.
    emptied: Figures = {"flows": [], "impacts": {}} if results_by_module(record) else {}
    return {"declaration": about} | emptied


def _number(text: str) -> float | None:
    return _finite(Value(text).number)


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None


def _why_no_base(core: Node, exchanges: list[PageExchange]) -> str:
    """Say why a process's reference has no amount in a base unit."""
    amount, unit = _number(core.text("referenceAmount")), core.text("referenceUnit")
    if sum(exchange.is_reference for exchange in exchanges) > 1:
        return "it has several reference flows"
    if not amount:
        return f"the amount of its reference is {'not stated' if amount is None else 0}"
    return f"its unit, {unit}, converts to no other" if unit else "its unit is not stated"


def _impacts(impacts: DirectImpacts) -> dict[str, Figures]:
    """Return direct impacts by the method's path. One under which nothing counts has no `value`."""
    by_method: dict[str, Figures] = {path: {"leftOut": gaps} for path, gaps in impacts.gaps.items()}
    for impact in impacts.results:
        by_method[impact.method.path] = {
            "value": _finite(impact.value),
            "leftOut": impact.left_out,
            "matched": impact.matched,
            "fossil": impact.taken_as_fossil,
            "assumed": [words for words, _ in impact.assumed],
        }
    return by_method


def _result(site: Site, entry: IndexedRecord, result: Node) -> Figures:
    """Return the figures of a stated result.

    A comparison puts results in one row only if they share a `key`, and in one chart only if they
    share a `measure`, which is the unit without differences of spelling.
    """
    name, standard = result.text("indicator") or "Unnamed", result.text("standardIndicator")
    unit, identifier = result.text("resultUnit"), result.text("indicatorId")
    if not unit and (method := site.index.resolve(f"method/{identifier}", entry.collection)):
        unit = method.unit
    return {
        "key": standard or identifier or name,
        "name": name,
        "standard": standard,
        "unit": unit,
        "measure": _EQUIVALENTS.sub("", unicodedata.normalize("NFKC", unit).casefold()),
        "amounts": [_amount(node) for node in result.nodes("byModule") or [result]],
    }


def _amount(node: Node) -> list[object]:
    """Return module, scenario, value, and 1 if the value is a sum of other modules."""
    value = _number(node.text("resultValue"))
    return [node.text("module"), node.text("scenario"), value, int(node.is_true("isSum"))]


def _flow(site: Site, exchange: PageExchange) -> list[object]:
    """Return an exchange's direction, environment, name, substance, amount and unit.

    Flows are paired as in the query `compare`: by substance and medium, or else by name.
    """
    text = exchange.node.text
    suffix = " (long-term)" if text("lci:compartment").startswith("long-term") else ""
    substance = site.path_of(text("lci:substance")) or text("lci:substance")
    return [
        exchange.direction,
        exchange.environment,
        exchange.name + suffix,
        substance and substance + text("lci:qualifier") + suffix,
        _number(text("lci:baseAmount") or exchange.amount),
        text("lci:baseUnit") or exchange.unit,
    ]
