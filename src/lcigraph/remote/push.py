"""Sending collections to a SPARQL server, each in the place of the one that it has.

Everything first goes to staging graphs and is counted there. Only then does each take the place
of its collection, in one update. Until that moment no query of ours sees any of it.
"""

import hashlib
import time
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import chain

from lcigraph.calculating.chain.links_file import Choice
from lcigraph.calculating.link_statements import link_statements
from lcigraph.calculating.verdicts import derived_statements, judge
from lcigraph.model.namespaces import DERIVED_GRAPH, HOME, LCI, STANDARD
from lcigraph.model.ntriples import TYPE, join_lines, lines_of, split_lines, with_terms
from lcigraph.querying.ontology import ONTOLOGY_GRAPH, ontology_ntriples
from lcigraph.read.rdf_graph import is_blank
from lcigraph.remote import http
from lcigraph.remote.endpoint import SparqlServer
from lcigraph.remote.fetching import rows_on
from lcigraph.remote.graphs import Graphs
from lcigraph.remote.http import EndpointError
from lcigraph.remote.kept_links import choices_on
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Method, Process
from lcigraph.run import Run
from lcigraph.store.file_queries import Pick

CHUNK_BYTES = 4 * 2**20
_IS_METHOD = f"?method a <{LCI}Method>"
_NO_WORD_FROM_THE_STORE = (None, 502, 503, 504)  # the line broke, or a proxy gave up

Pieces = Iterable[tuple[str, bytes]]  # a graph's name, and whole lines of N-Triples for it


def pieces_of_run(run: Run, server: SparqlServer, choices: Sequence[Choice] = ()) -> Pieces:
    """Its collections, and then the derived graph for these and the server's others."""
    graphs: set[str] = set()
    with closing(Rows()) as rows:
        for by_graph, some in run.map(Pick(with_rows=True)):
            rows.add(some)
            graphs.update(by_graph)
            yield from by_graph.items()
        for iris, ntriples in run.shared_statements():
            graphs.add(iris.graph)
            yield iris.graph, ntriples
        pushed = {process.record for process in rows.select(Process)}
        others = sorted(server.graphs.keys() - graphs)
        has_method = any(rows.select(Method)) or any(server.all_rows(_IS_METHOD, g) for g in others)
        rows.add(row for graph in others for row in rows_on(server, graph, has_method))
        judge(rows)
        source = f"<{DERIVED_GRAPH}> <{STANDARD['prov']}wasDerivedFrom>"
        sources = "".join(f"{source} <{graph}> .\n" for graph in sorted({*graphs, *others}))
        yield DERIVED_GRAPH, sources.encode() + derived_statements(rows)
        earlier = choices_on(server, rows, pushed) if others else ()
        yield DERIVED_GRAPH, link_statements(rows, [*choices, *earlier])


def _ontology() -> bytes:
    """Its blank nodes get names, since one label in two requests would be two nodes."""
    names: dict[str, str] = {}

    def named(term: str) -> str:
        name = f"<{HOME}.well-known/genid/{len(names)}>"
        return names.setdefault(term, name) if is_blank(term) else term

    lines = split_lines(ontology_ntriples().decode())
    return join_lines((named(s), p, named(o)) for s, p, o in lines).encode()


@dataclass
class _Staged:
    graph: str
    waiting: bytearray = field(default_factory=bytearray)
    statements: int = 0
    types: int = 0
    may_be_moving: bool = False  # then it must be left alone

    @property
    def name(self) -> str:
        """Always the same, so that a push clears away what a killed one has left."""
        return f"urn:lcigraph:staging:{hashlib.sha256(self.graph.encode()).hexdigest()[:16]}"


def push(pieces: Pieces, target: Graphs) -> dict[str, int]:
    """Returns the number of statements sent, by the name of each collection's graph."""
    staged: dict[str, _Staged] = {}
    replaced: dict[str, int] = {}
    try:
        _stage(chain([(ONTOLOGY_GRAPH, _ontology())], pieces), staged, target)
        target.drop(DERIVED_GRAPH)  # so that no query meets new collections with old verdicts
        for graph, one in list(staged.items()):
            _swap(one, target)
            del staged[graph]
            if graph not in (ONTOLOGY_GRAPH, DERIVED_GRAPH):
                replaced[graph] = one.statements
    except EndpointError as error:
        lines = [str(error), *(f"{graph} has been replaced." for graph in replaced)]
        if replaced or any(one.may_be_moving for one in staged.values()):
            lines.append("Any other collection is as it was.")
        else:
            lines.append("The server's collections are as they were.")
        raise EndpointError("\n".join(lines), error.status) from error
    finally:
        with suppress(EndpointError):
            for one in staged.values():
                if not one.may_be_moving:
                    target.drop(one.name, patient=False)
    return replaced


def _stage(pieces: Pieces, staged: dict[str, _Staged], target: Graphs) -> None:
    for graph, ntriples in pieces:
        if graph not in staged:
            target.drop(_Staged(graph).name)
            staged[graph] = _Staged(graph)
        one, lines = staged[graph], b"".join(lines_of(ntriples))
        one.statements += lines.count(b"\n")
        one.types += with_terms(lines, {TYPE.encode()}).count(b"\n")
        one.waiting += lines
        while len(one.waiting) >= CHUNK_BYTES:
            end = one.waiting.index(b"\n", CHUNK_BYTES - 1) + 1
            target.add(one.name, bytes(one.waiting[:end]))
            del one.waiting[:end]
    for one in staged.values():
        if one.waiting:
            target.add(one.name, bytes(one.waiting))
        if (arrived := target.count_types(one.name)) != one.types:
            raise EndpointError(
                f"the server has not kept what was sent of {one.graph}: it counts {arrived:,} "
                f"typed nodes, not {one.types:,}. Is another push of it running?"
            )


def _swap(one: _Staged, target: Graphs) -> None:
    one.may_be_moving = True
    try:
        target.move(one.name, one.graph)
    except EndpointError as error:
        if error.status not in _NO_WORD_FROM_THE_STORE:
            one.may_be_moving = False
            raise
        if not _has_moved(one, target):
            raise EndpointError(
                f"{error}\nThe server may still be replacing {one.graph}. Push again to be sure."
            ) from error


def _has_moved(one: _Staged, target: Graphs) -> bool:
    """Whether a move whose answer was lost has been done all the same."""
    with suppress(EndpointError):
        for pause in http.PAUSES:
            time.sleep(pause)
            if not target.count_types(one.name):
                return target.count_types(one.graph) == one.types
    return False
