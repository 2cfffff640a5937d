"""Send collections to a SPARQL server, each replacing the one of its name there.

Everything first goes to staging graphs and is counted there. Only then does each take the place
of its collection, in one update. Until that moment no query of ours sees any of it.

Two more graphs go along: the ontology, and the *derived graph*. That holds what is worked out
across collections: links to suppliers, and *verdicts*, which say which characterisation factor
applies to an exchange.
"""

import hashlib
import time
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import chain

from lcigraph.calculating.chain.links_file import Choice
from lcigraph.calculating.link_statements import link_statements
from lcigraph.calculating.verdicts import derived_statements, fill_verdicts
from lcigraph.model.namespaces import DERIVED_GRAPH, HOME, LCI, STANDARD
from lcigraph.model.ntriples import TYPE, join_lines, lines_of, split_lines, with_terms
from lcigraph.querying.ontology import ONTOLOGY_GRAPH, ontology_ntriples
from lcigraph.read.rdf_graph import is_blank
from lcigraph.remote import http
from lcigraph.remote.endpoint import SparqlServer
from lcigraph.remote.fetching import rows_on
from lcigraph.remote.graphs import GraphWriter
from lcigraph.remote.http import EndpointError
from lcigraph.remote.kept_links import choices_on
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Method, Process
from lcigraph.run import Run
from lcigraph.store.file_queries import SelectStatements

CHUNK_BYTES = 4 * 2**20
_IS_METHOD = f"?method a <{LCI}Method>"
_NO_ANSWER_STATUSES = (None, 502, 503, 504)  # the line broke, or a proxy gave up

Pieces = Iterable[tuple[str, bytes]]  # a graph's name, and whole lines of N-Triples for it


def pieces_of_run(run: Run, server: SparqlServer, choices: Sequence[Choice] = ()) -> Pieces:
    """Yield the statements of a run's collections, and then the derived graph.

    The derived graph covers the server's other collections too.
    """
    graphs: set[str] = set()
    with closing(Rows()) as rows:
        for by_graph, batch_rows in run.map(SelectStatements(with_rows=True)):
            rows.add(batch_rows)
            graphs.update(by_graph)
            yield from by_graph.items()
        for iris, ntriples in run.shared_statements():
            graphs.add(iris.graph)
            yield iris.graph, ntriples
        pushed = {process.record for process in rows.select(Process)}
        others = sorted(server.graphs.keys() - graphs)
        has_method = any(rows.select(Method)) or any(server.all_rows(_IS_METHOD, g) for g in others)
        rows.add(row for graph in others for row in rows_on(server, graph, has_method))
        fill_verdicts(rows)
        source = f"<{DERIVED_GRAPH}> <{STANDARD['prov']}wasDerivedFrom>"
        sources = "".join(f"{source} <{graph}> .\n" for graph in sorted({*graphs, *others}))
        yield DERIVED_GRAPH, sources.encode() + derived_statements(rows)
        earlier = choices_on(server, rows, pushed) if others else ()
        yield DERIVED_GRAPH, link_statements(rows, [*choices, *earlier])


def _ontology() -> bytes:
    """Return the ontology with IRIs for its blank nodes, which could not span two requests."""
    names: dict[str, str] = {}

    def named(term: str) -> str:
        name = f"<{HOME}.well-known/genid/{len(names)}>"
        return names.setdefault(term, name) if is_blank(term) else term

    lines = split_lines(ontology_ntriples().decode())
    return join_lines((named(s), p, named(o)) for s, p, o in lines).encode()


@dataclass
class _Staged:
    """A graph on its way to the server, with what has been sent and what still waits."""

    graph: str
    waiting: bytearray = field(default_factory=bytearray)  # N-Triples not yet sent
    statements: int = 0
    types: int = 0  # how many are rdf:type statements, which the server is asked to count
    may_be_moving: bool = False  # a MOVE may be running, so the staging graph must not be dropped

    @property
    def name(self) -> str:
        """The staging graph's IRI. It is fixed, so a push clears what a killed one has left."""
        return f"urn:lcigraph:staging:{hashlib.sha256(self.graph.encode()).hexdigest()[:16]}"


def push(pieces: Pieces, target: GraphWriter) -> dict[str, int]:
    """Replace the server's graphs with these pieces, and send the ontology along.

    Return the number of statements sent, by the name of each collection's graph.
    """
    staged: dict[str, _Staged] = {}
    replaced: dict[str, int] = {}
    try:
        _stage(chain([(ONTOLOGY_GRAPH, _ontology())], pieces), staged, target)
        target.drop(DERIVED_GRAPH)  # so that no query meets new collections with old verdicts
        for graph, upload in list(staged.items()):
            _swap(upload, target)
            del staged[graph]
            if graph not in (ONTOLOGY_GRAPH, DERIVED_GRAPH):
                replaced[graph] = upload.statements
    except EndpointError as error:
        lines = [str(error), *(f"{graph} has been replaced." for graph in replaced)]
        if replaced or any(upload.may_be_moving for upload in staged.values()):
            lines.append("Any other collection is as it was.")
        else:
            lines.append("The server's collections are as they were.")
        raise EndpointError("\n".join(lines), error.status) from error
    finally:
        with suppress(EndpointError):
            for upload in staged.values():
                if not upload.may_be_moving:
                    target.drop(upload.name, patient=False)
    return replaced


def _stage(pieces: Pieces, staged: dict[str, _Staged], target: GraphWriter) -> None:
    """Send the pieces to staging graphs in chunks, and check that all has arrived."""
    for graph, ntriples in pieces:
        if graph not in staged:
            target.drop(_Staged(graph).name)
            staged[graph] = _Staged(graph)
        upload, lines = staged[graph], b"".join(lines_of(ntriples))
        upload.statements += lines.count(b"\n")
        upload.types += with_terms(lines, {TYPE.encode()}).count(b"\n")
        upload.waiting += lines
        while len(upload.waiting) >= CHUNK_BYTES:
            end = upload.waiting.index(b"\n", CHUNK_BYTES - 1) + 1
            target.add(upload.name, bytes(upload.waiting[:end]))
            del upload.waiting[:end]
    for upload in staged.values():
        if upload.waiting:
            target.add(upload.name, bytes(upload.waiting))
        if (arrived := target.count_types(upload.name)) != upload.types:
            raise EndpointError(
                f"the server has not kept what was sent of {upload.graph}: it counts {arrived:,} "
                f"typed nodes, not {upload.types:,}. Is another push of it running?"
            )


def _swap(upload: _Staged, target: GraphWriter) -> None:
    """Move a staging graph into the place of its collection."""
    upload.may_be_moving = True
    try:
        target.move(upload.name, upload.graph)
    except EndpointError as error:
        if error.status not in _NO_ANSWER_STATUSES:
            upload.may_be_moving = False
            raise
        if not _has_moved(upload, target):
            raise EndpointError(
                f"{error}\nThe server may still be replacing {upload.graph}. Push again to be sure."
            ) from error


def _has_moved(upload: _Staged, target: GraphWriter) -> bool:
    """Tell whether a move whose answer was lost has been done all the same."""
    with suppress(EndpointError):
        for pause in http.PAUSES:
            time.sleep(pause)
            if not target.count_types(upload.name):
                return target.count_types(upload.graph) == upload.types
    return False
