"""Apply the impact rule to all rows, and state its verdicts in RDF for the derived graph.

A verdict says which factor of a method applies to a kind of exchange, or why none does. With these
statements a SPARQL query can sum impacts without matching flows itself.

The *impact rule* is in `factors.py`. A *kind* stands for all exchanges that get the same factors.
The *derived graph* holds what lcigraph works out from several records. It also gets the formula's
value for each *stale* number, a stored one that disagrees with its formula.
"""

from collections import defaultdict
from collections.abc import Iterator

from lcigraph.calculating.factors import GENERAL, PASSED_OVER, REGIONAL, FactorTable
from lcigraph.calculating.stale_numbers import stale_numbers
from lcigraph.model.namespaces import LCI, XSD
from lcigraph.model.ntriples import TYPE, literal
from lcigraph.model.spelling import shortest
from lcigraph.rows.database import Rows
from lcigraph.rows.making import digest
from lcigraph.rows.tables import ExchangeKind, Factor, Method, Verdict

_KIND, _VERDICT = "urn:lcigraph:kind:", "urn:lcigraph:verdict:"
_TRUE = literal("true", datatype=XSD + "boolean")


def fill_verdicts(rows: Rows) -> None:
    """Fill the table of verdicts anew, for every method and every kind of exchange."""
    rows.database.execute("DELETE FROM Verdict")
    methods = list(rows.select(Method))
    if not methods:
        return
    holders = collections_by_flow(rows)
    kinds = list(rows.select(ExchangeKind))
    for method in methods:
        table = FactorTable(method, rows.select(Factor, "record = ?", method.record), holders)
        rows.add(verdict for kind in kinds for verdict in _verdicts(table, method.record, kind))


def _verdicts(table: FactorTable, method: str, kind: ExchangeKind) -> Iterator[Verdict]:
    """Yield the general verdict, and the regional one where that differs.

    A kind is *passed over* if its substance has a factor, but its flow is from the method's own
    database and so must match by id. Its row counts for nothing, and lets queries warn of that.
    """
    if general := table.verdict(kind):
        yield general
        if general.scope == GENERAL and (regional := table.verdict(kind, regional=True)):
            yield regional
    elif table.is_passed_over(kind):
        yield Verdict(kind.id, method, reason=PASSED_OVER)


def collections_by_flow(rows: Rows) -> dict[str, set[str]]:
    """Return, by flow, the collections that have a record of it."""
    holders = defaultdict(set)
    for flow, collection in rows.database.execute("SELECT data_set, collection FROM Flow"):
        holders[flow].add(collection)
    return holders


def derived_statements(rows: Rows) -> bytes:
    """Return N-Triples of verdicts and stale numbers. Equal verdicts share one node."""
    return "".join(_statements(rows)).encode()


def _statements(rows: Rows) -> Iterator[str]:
    for part, value in stale_numbers(rows):
        number = literal(shortest(value), datatype=XSD + "double")
        yield f"<{part}> <{LCI}formulaValue> {number} .\n"
    judged = "SELECT kind FROM Verdict"
    exchanges = f"SELECT record || part, kind FROM Exchange WHERE kind IN ({judged})"
    for exchange, kind in rows.database.execute(exchanges):
        yield f"<{exchange}> <{LCI}exchangeKind> <{_KIND}{kind}> .\n"
    for (kind,) in rows.database.execute(f"{judged} GROUP BY kind"):
        yield f"<{_KIND}{kind}> {TYPE} <{LCI}ExchangeKind> .\n"
    nodes: dict[tuple[object, ...], str] = {}
    for verdict in rows.select(Verdict):
        if verdict.reason == PASSED_OVER:
            yield f"<{_KIND}{verdict.kind}> <{LCI}passedOverBy> <{verdict.method}> .\n"
            continue
        if (content := verdict[1:]) not in nodes:
            node = nodes[content] = f"<{_VERDICT}{digest(content)}>"
            yield f"{node} {TYPE} <{LCI}Verdict> .\n"
            yield from (
                f"{node} <{LCI}{name}> {term} .\n" for name, term in _properties(verdict) if term
            )
        link = "regionalVerdict" if verdict.scope == REGIONAL else "verdict"
        yield f"<{_KIND}{verdict.kind}> <{LCI}{link}> {nodes[content]} .\n"


def _properties(verdict: Verdict) -> Iterator[tuple[str, str]]:
    """Yield each property of a verdict with its RDF term, which is empty if it has no value."""
    yield "method", f"<{verdict.method}>"
    yield "foundBy", verdict.found_by and literal(verdict.found_by)
    yield "bestFactor", verdict.factor and f"<{verdict.method}{verdict.factor}>"
    yield "reason", verdict.reason and literal(verdict.reason)
    yield "assumed", literal(", ".join(verdict.assumed)) if verdict.assumed else ""
    yield "scope", verdict.scope and literal(verdict.scope)
    if verdict.applied is not None:
        number = shortest(verdict.applied).replace("inf", "INF")
        yield "appliedFactor", literal(number, datatype=XSD + "double")
    yield "isCounted", _TRUE if verdict.is_counted else ""
    yield "isLeftOut", _TRUE if verdict.is_left_out else ""
    yield "isTakenAsFossil", _TRUE if verdict.is_taken_as_fossil else ""
