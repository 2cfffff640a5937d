"""What crosses the records of a depot: the index of pages, and the impact rule's verdicts."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import chain
from pathlib import Path

import pyoxigraph as ox

from lcigraph.model.namespaces import HOME, prefixes
from lcigraph.model.ntriples import parse_literal
from lcigraph.store.adhoc import with_terms
from lcigraph.store.embedded import run_query
from lcigraph.web.depot import Depot, store_spelling
from lcigraph.web.index import building as indexing
from lcigraph.web.verdicts import Judge, Verdict, terms_of_the_rule

# Most flows of a database are named by nothing, so they are not even read.
_MAY_BE_USED = "(kind != 'flow' OR data_set IN named_flows)"
_GRAPH = ox.NamedNode("urn:lcigraph:excerpt")
_ROWS_AT_ONCE = 50_000
_JUDGED_AT_ONCE = 2**26  # bytes of N-Triples, which bounds the memory


def index_depot(depot: Depot, target: Path, all_flows: bool) -> int:
    """Returns how many flows it leaves out, since nothing uses them."""
    iris = depot.iris("1" if all_flows else _MAY_BE_USED)
    with closing(sqlite3.connect(target)) as database:
        rows = _scratch_rows(depot, iris)
        indexing.build(database, depot.base, rows, partial(_subjects_of, depot))
        if all_flows:
            return 0
        records = sum(sum(found.counts.values()) for found in depot.collections.values())
        return records - len(iris) + indexing.remove_unused_flows(database)


def _subjects_of(depot: Depot, iri: str) -> indexing.About:
    said = defaultdict(list)
    for line in depot.record_ntriples(iri).split("\n")[:-1]:
        said[line[1 : line.index(">")]].append(f"{line}\n")
    return said.__getitem__


def _scratch_rows(depot: Depot, iris: list[str]) -> Iterator[tuple[str, list[indexing.Row]]]:
    tables = {
        f"<{prefixes()[prefix]}{name}>".encode(): table
        for table in indexing.scratch_tables()
        for prefix, name in (term.split(":") for term in table.terms.split("|"))
    }
    shared = (line.encode() for (line,) in depot.database.execute("SELECT statement FROM shared"))
    rows: dict[str, list[indexing.Row]] = defaultdict(list)
    base, waiting = depot.base, 0
    for ntriples in chain(map(depot.as_packed, iris), shared):
        for line in ntriples.split(b"\n")[:-1]:
            if not (table := tables.get(line.split(b" ", 2)[1])):
                continue
            subject, _, term = line[:-2].decode().split(" ", 2)
            if not subject.startswith(base, 1) or subject.startswith(HOME, 1):
                continue
            if term[0] != '"':
                value, language = term[1:-1], ""
            else:
                value, language = parse_literal(store_spelling(term) if term[-1] == ">" else term)
            value = value.removeprefix(base) if table.is_link else value
            row = subject[len(base) + 1 : -1], value, language if table.has_language else ""
            rows[table.name].append(row)
            waiting += 1
        if waiting > _ROWS_AT_ONCE:
            yield from rows.items()
            rows, waiting = defaultdict(list), 0
    yield from rows.items()


def judge_depot(depot: Depot) -> None:
    """The rule is asked of many processes at once, in a store in memory with only what it reads."""
    depot.keep_verdicts(_verdicts(depot))


def _verdicts(depot: Depot) -> Iterator[tuple[str, list[Verdict]]]:
    methods = depot.iris("kind = 'method'")
    if not methods:
        return
    lists = depot.iris(f"kind = 'flow' AND {_MAY_BE_USED}")
    common = b"".join(_excerpt(depot, iri) for iri in (*methods, *lists))
    for excerpts in _portions(depot, max(_JUDGED_AT_ONCE, len(common))):
        engine = ox.Store()
        for ntriples in common, b"".join(excerpts.values()):
            engine.load(ntriples, ox.RdfFormat.N_TRIPLES, to_graph=_GRAPH, lenient=True)
        found = defaultdict(list)
        for verdict in Judge(partial(run_query, engine), methods).verdicts(excerpts):
            found[verdict.exchange.partition("#")[0]].append(verdict)
        yield from found.items()


def _portions(depot: Depot, most: int) -> Iterator[dict[str, bytes]]:
    """The excerpts of processes, by their IRIs."""
    excerpts, size = {}, 0
    for iri in depot.iris("kind = 'process'"):
        excerpts[iri] = _excerpt(depot, iri)
        if (size := size + len(excerpts[iri])) > most:
            yield excerpts
            excerpts, size = {}, 0
    if excerpts:
        yield excerpts


def _excerpt(depot: Depot, iri: str) -> bytes:
    return with_terms(depot.as_packed(iri), terms_of_the_rule())
