"""Find the characterisation factors that apply to a flow, for its page.

They come from the impact rule's verdicts on the flow's exchanges. For a flow that no process has,
the rule is asked about one unit of it.

The *impact rule* (`calculating/factors.py`) matches exchanges to factors. It works on *kinds*:
exchanges that agree in all that decides their factor, such as flow, unit and direction. A *verdict*
is its result for one kind under one method: the factor that applies, or the reason why none does. A
*gap* is a method that leaves the flow out for such a reason.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from lcigraph.calculating.factors import BY_ID, REASONS, REGIONAL, FactorTable
from lcigraph.calculating.verdicts import collections_by_flow
from lcigraph.lift.enrich.matching import match_exchange
from lcigraph.lift.record import Record
from lcigraph.match import assumptions
from lcigraph.match.compartments import usual_direction
from lcigraph.model.annex import routes
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.rows.making import kind_of
from lcigraph.rows.tables import ExchangeKind, Factor, Method, Verdict
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.page import Page
from lcigraph.web.site_data import Site
from lcigraph.web.wording import compartment_label
from lcigraph.wording import capitalised

# These assumptions depend on where a process is, and not on the flow.
_OF_A_PROCESS = (assumptions.PROCESS_PLACE, assumptions.WIDER_PLACE)
_NOT_USED = "The method states it, but it is not used for this site's processes."

_Judged = Iterable[tuple[ExchangeKind, Verdict]]


class AppliedFactor(NamedTuple):
    """What one unit of a flow adds to the result of a method."""

    method: IndexedRecord
    location: str
    direction: str
    value: str | None  # the factor, as text
    per: str  # the unit of the flow
    remarks: list[str]  # how it was found, and what was assumed
    part: str  # the IRI fragment of the factor, within the method's record


class Factors(NamedTuple):
    """The factors of a flow, and for each reason the methods that leave it out."""

    rows: list[AppliedFactor]
    gaps: dict[str, list[IndexedRecord]]


def list_factors(page: Page, factors: Factors) -> None:
    """Add the list of those factors to a page."""

    def fetch(start: int, size: int) -> list[AppliedFactor]:
        return factors.rows[start : start + size]

    page.add_listing("factors", "Characterisation factors", "applied", len(factors.rows), fetch)


def kinds_with(site: Site, column: str, value: str) -> list[ExchangeKind]:
    """Return the kinds of the exchanges that have this value in that column of the index."""
    query = f"SELECT DISTINCT kind FROM exchanges WHERE {column} = ? ORDER BY 1"
    ids = site.index.rows(query, value)
    return [kind for (id_,) in ids for kind in site.rows.select(ExchangeKind, "id = ?", id_)]


def factors_of_kinds(site: Site, kinds: list[ExchangeKind]) -> Factors:
    """Return the factors that the impact rule applies to these kinds of exchange."""
    judged = (
        (kind, verdict)
        for kind in kinds
        for verdict in site.rows.select(Verdict, "kind = ? AND scope != ?", kind.id, REGIONAL)
    )
    return _factors(site, judged)


def factors_of_flow(site: Site, flow: IndexedRecord, record: Record | None) -> Factors:
    """Return the factors that apply to a flow, and the others that methods state for its id."""
    kinds = kinds_with(site, "flow", flow.data_set)
    if kinds or not record:
        rows, gaps = factors_of_kinds(site, kinds)
    else:
        rows, gaps = _factors(site, _judged_without_a_process(site, flow, record))
    shown = {(row.method.id, row.part) for row in rows}
    query = """SELECT record, f.location, direction, value, f.unit, part
        FROM factors f JOIN records r ON r.id = record WHERE flow = ? AND age = 1
        ORDER BY f.rowid"""
    for method_id, location, direction, value, per, part in site.index.rows(query, flow.data_set):
        if (method_id, part) not in shown:
            remarks = [_NOT_USED] if kinds and not location else []
            method = site.index.by_id(method_id)
            rows.append(AppliedFactor(method, location, direction, value, per, remarks, part))
    return Factors(sorted(rows, key=lambda row: row.method.id), gaps)


def _factors(site: Site, judged: _Judged) -> Factors:
    """Collect the factors and the gaps from these verdicts.

    A factor that differs only by the unit, as for g and kg, is given once.
    """
    rows: dict[tuple[int, str, str, str], AppliedFactor] = {}
    gaps: dict[str, set[IndexedRecord]] = defaultdict(set)
    for kind, verdict in sorted(
        judged, key=lambda pair: (bool(pair[0].in_base_unit), pair[0].unit)
    ):
        method = _newest_methods(site).get(verdict.method)
        if method and verdict.applied is not None:
            in_base_unit = f"{verdict.applied / (kind.in_base_unit or 1):.10g} {kind.base_unit}"
            key = method.id, kind.direction, verdict.factor, in_base_unit
            if key not in rows:
                rows[key] = _applied(site, method, kind, verdict)
        elif method and verdict.is_left_out:
            gaps[verdict.reason].add(method)
    return Factors(
        [rows[key] for key in sorted(rows)],
        {words: sorted(gaps[reason]) for reason, words in REASONS.items() if reason in gaps},
    )


def _applied(
    site: Site, method: IndexedRecord, kind: ExchangeKind, verdict: Verdict
) -> AppliedFactor:
    """Return the factor of a verdict, with remarks on how it was matched and what was assumed."""
    assert verdict.applied is not None
    query = "SELECT name, compartment, location FROM factors WHERE record = ? AND part = ?"
    name, compartment, location = site.index.rows(query, method.id, verdict.factor)[0]
    remarks = []
    if verdict.found_by != BY_ID:
        where = f" ({compartment_label(compartment)})" if compartment else ""
        remarks.append(f"Matched by {verdict.found_by} to “{name}”{where}.")
    if verdict.is_taken_as_fossil:
        remarks.append("Carbon of no stated origin was taken as fossil.")
    assumed = (name for name in verdict.assumed if name not in _OF_A_PROCESS)
    remarks += (f"{capitalised(assumptions.SENTENCES.get(name, name))}." for name in assumed)
    direction, value = kind.direction.removesuffix("s"), shortest(verdict.applied)
    return AppliedFactor(method, location, direction, value, kind.unit, remarks, verdict.factor)


def _judged_without_a_process(
    site: Site, flow: IndexedRecord, record: Record
) -> Iterator[tuple[ExchangeKind, Verdict]]:
    """Ask the rule about one unit of a flow that no process has.

    Methods made for the flow list of this flow's collection are skipped. They match it only by
    id, and `factors_of_flow` adds those factors anyway.
    """
    foreign = [method for method in _method_rows(site) if flow.collection not in method.own_lists]
    if foreign and (kind := _kind_of_one_unit(site, flow, record)):
        for method in foreign:
            if verdict := _table(site, method).verdict(kind):
                yield kind, verdict


def _kind_of_one_unit(site: Site, flow: IndexedRecord, record: Record) -> ExchangeKind | None:
    """Make up an exchange of one unit of a flow, and return its kind.

    Return None unless the flow's categories give the compartment that it got when it was read.
    """
    compartment, exchange_class = record.core.text("compartment"), routes()["1.2"][-1].part
    assert exchange_class
    exchange, direction = Node(exchange_class), usual_direction(compartment)
    stated = {
        "lci:flow": site.base + flow.data_set,
        "lci:flowVersionKey": record.core.text("versionKey"),
        "lci:name": flow.name,
        "lci:cas": record.core.text("cas"),
        "lci:amount": "1",
        "lci:unit": flow.unit,
        "direction": direction,
        "group": "Resource" if direction == "Inputs" else "Emission",
        "receivingEnvironment": " ".join(site.category_names(flow)) or compartment,
    }
    for key, text in stated.items():
        record.add(exchange, key, text)
    match_exchange(record, exchange)
    kind = kind_of(exchange)._replace(flow_list=flow.collection)
    return kind if compartment and kind.compartment == compartment else None


@lru_cache(maxsize=1)
def _newest_methods(site: Site) -> dict[str, IndexedRecord]:
    """Return the newest version of each method, by the IRI of its record."""
    methods = site.index.entries("kind = 'method' AND age = 1")
    return {site.base + method.path: method for method in methods}


@lru_cache(maxsize=1)
def _method_rows(site: Site) -> list[Method]:
    return [row for row in site.rows.select(Method) if row.record in _newest_methods(site)]


@lru_cache(maxsize=1)
def _tables(site: Site) -> tuple[dict[str, FactorTable], dict[str, set[str]]]:
    """Return the cache of factor tables, and for each flow the collections that have it."""
    return {}, collections_by_flow(site.rows)


def _table(site: Site, method: Method) -> FactorTable:
    """Return a method's factor table. It is made on first use, as it may have 250,000 factors."""
    tables, holders = _tables(site)
    if method.record not in tables:
        factors = site.rows.select(Factor, "record = ?", method.record)
        tables[method.record] = FactorTable(method, factors, holders)
    return tables[method.record]
