"""Cutting RDF of any syntax and order into its records.

The statements go to a scratch file, the *spool*, as N-Triples. A *run* is a stretch of consecutive
statements about one IRI and its fragments. A record's runs are joined into one piece, which a
worker can read like any other document.

A *record* is one version of one data set, with the IRI `base/collection/kind/id/version`. A
*collection* is one database. A *piece* is a `Document` that points at a record's bytes in the
spool. *Lifting* is the making of records from documents, and the *graph format* is the version of
lcigraph's RDF layout.
"""

import io
import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, starmap
from pathlib import Path
from typing import IO, TypeAlias

import pyoxigraph as ox

from lcigraph.errors import InputError
from lcigraph.model.iris import DEFAULT_BASE, GRAPH_FORMAT_VERSION, KINDS, Iris, segment_text
from lcigraph.model.namespaces import LCI, SKOS, STANDARD
from lcigraph.model.ntriples import (
    TYPE,
    by_topic,
    join_lines,
    linked_iris,
    literal,
    parse_literal,
    split_line,
    split_lines,
    topic_of,
    with_iris_changed,
)
from lcigraph.read.documents import Document, scratch_file
from lcigraph.read.rdf_graph import Graph, Statement, statements_in

# Takes out of a graph what it can make records of, and gives the statements of each.
MakeRecords: TypeAlias = Callable[[Graph], Iterable[list[Statement]]]
# For each run of statements: its offset and length in the spool, its first number and its count.
_Runs: TypeAlias = "array[int]"

_WITH_LINES = ("trig", "nq")
RECORD_IRI = re.compile(r"(.+/)([^/]+)/([a-z]+)/([^/]+)/([^/]+)")
_IS_RECORD = f"> {TYPE} <{LCI}Record> .\n".encode()
_IS_COLLECTION = f"> {TYPE} <{LCI}Collection> .\n".encode()
_IS_NAMED_FLOW = f"> {TYPE} <{LCI}NamedFlow> .\n".encode()
_NAMING = {f"<{LCI}name>", f"<{LCI}flowType>", f"<{STANDARD['rdfs']}label>"}
_IS_SHARED_CONCEPT = re.compile(rf"#inScheme> <{LCI}(CasNumber|Subdivision)Scheme> ".encode())
_OF_A_CONCEPT = {TYPE, *(f"<{SKOS}{name}>" for name in ("inScheme", "notation", "broader"))}
_FORMAT_VERSION = f"<{LCI}formatVersion>"
_OF_NO_COLLECTION = re.compile(r"[^/#]*/[^/#]*(#offer\.\w+)?")
_NAMING_A_COLLECTION = {f"<{LCI}{name}>" for name in ("collection", "flowList", "ownList")}


def split_rdf(
    document: Document,
    quads: Iterator[ox.Quad],
    scratch: Path,
    base: str | None,
    collection: str | None,
    make_records: MakeRecords,
) -> tuple[list[tuple[str, Document]], dict[Iris, set[str]]]:
    """Return the kind and the piece of each record, and each collection's other statements.

    Records keep their IRIs, unless a base or a collection is given to move them to.
    """
    with scratch_file(scratch) as (spool, path):
        spans, typed, with_blanks = _spool_by_subject(quads, spool)
    places = {iri: place for iri in spans if iri in typed and (place := _place_of(iri))}
    moved = {old: Iris(base or old.base, collection or old.collection) for old in places.values()}
    with open(path, "r+b") as spool:
        cutter = _Cutter(document, spool, path)
        loose = (cutter.loose(runs) for iri, runs in spans.items() if iri not in places)
        graph = Graph(chain.from_iterable(loose))
        taken_in: set[str] = set()
        for iri, old in places.items():
            if iri in with_blanks:
                statements = cutter.statements(spans[iri])
                taken_in.update(graph.blanks_below(statements))
                cutter.write(graph.with_blanks(statements, iri), old, moved[old])
            else:
                cutter.cut(iri, spans[iri], old, moved[old])
        graph.remove(taken_in)
        own = Iris(base or DEFAULT_BASE, document.collection)
        for statements in make_records(graph):
            cutter.write(statements, moved.setdefault(own, own), own, is_new=True)
        for statement in graph:
            if statement.line.encode().endswith(_IS_RECORD):
                cause = "is no record's IRI, which ends in collection/kind/id/version"
                raise InputError(document.name, f"{statement.subject} {cause}")
        graph.name()
        return cutter.pieces, _shared_by_collection(graph, moved or {own: own}, cutter)


class _Cutter:
    """Makes a piece in the spool for each record."""

    def __init__(self, document: Document, spool: IO[bytes], path: str) -> None:
        self.document, self.spool, self.path = document, spool, path
        self.pieces: list[tuple[str, Document]] = []
        self.current: set[str] = set()  # the collections in today's graph format

    def gather(self, runs: _Runs) -> bytes:
        blocks = []
        for offset, length in zip(runs[::4], runs[1::4], strict=True):
            self.spool.seek(offset)
            blocks.append(self.spool.read(length))
        return b"".join(blocks)

    def statements(self, runs: _Runs) -> list[Statement]:
        return statements_in(self.gather(runs).decode(), numbers_in(runs[2::4], runs[3::4]))

    def loose(self, runs: _Runs) -> list[Statement]:
        """Return the statements about an IRI that is no record, except those that lifting remakes.

        If the IRI is a collection in today's graph format, that is noted.
        """
        whole = self.gather(runs)
        if _IS_COLLECTION in whole and _is_current(whole, self.document):
            self.current.add(next(iter(by_topic(whole))))
        data = without_remade(whole)
        numbers = numbers_in(runs[2::4], runs[3::4]) if data is whole else ()
        return statements_in(data.decode(), numbers)

    def cut(self, iri: str, runs: _Runs, old: Iris, new: Iris) -> None:
        """Add the piece of a record. It is copied only if it has several runs, or is moved."""
        span = runs[0], runs[1]
        if len(runs) > 4 or new != old:
            span = self._append(move(self.gather(runs).decode(), old, new).encode())
        self._add(iri, new, span, runs[2::4] + runs[3::4], old.graph not in self.current)

    def write(
        self, statements: list[Statement], old: Iris, new: Iris, is_new: bool = False
    ) -> None:
        """Add a piece with these statements, the first of which is about the record."""
        span = self._append(
            move("".join(statement.line for statement in statements), old, new).encode()
        )
        numbers = array("Q", [statement.number for statement in statements] + [1] * len(statements))
        iri = topic_of(statements[0].subject)
        self._add(iri, new, span, numbers, not is_new and old.graph not in self.current)

    def _append(self, data: bytes) -> tuple[int, int]:
        return self.spool.seek(0, io.SEEK_END), self.spool.write(data)

    def _add(
        self, iri: str, iris: Iris, span: tuple[int, int], numbers: "array[int]", is_outdated: bool
    ) -> None:
        """Add a piece. `numbers` has the first number of each run, and then the count of each."""
        whole = self.document
        has_lines = whole.syntax in _WITH_LINES
        piece = whole._replace(
            collection=iris.collection,
            path=self.path,
            member="",
            syntax="rdf",
            span=span,
            is_outdated=is_outdated,
            cut_from=(whole, *self._append(numbers.tobytes())) if has_lines else None,
        )
        self.pieces.append((iri.split("/")[-3], piece))

    def links(self) -> dict[str, set[str]]:
        """Return the IRIs that each collection's records point at."""
        targets: dict[str, set[str]] = defaultdict(set)
        for _, piece in self.pieces:
            text = self.gather(array("Q", piece.span or ())).decode()
            targets[piece.collection].update(f"<{iri}>" for iri in linked_iris(text))
        return targets


def without_remade(data: bytes) -> bytes:
    """Of the statements about one IRI that is no record, drop those that lifting makes again.

    These are the description of a collection, the names and type of a flow that exchanges name, and
    the SKOS concepts of CAS numbers and places. Kept, they could contradict the new ones.
    """
    if _IS_COLLECTION in data:
        return b""
    is_flow, is_concept = _IS_NAMED_FLOW in data, _IS_SHARED_CONCEPT.search(data)
    if not (is_flow or is_concept):
        return data

    def is_remade(predicate: str, term: str) -> bool:
        if is_flow:
            return predicate in _NAMING or term == f"<{LCI}NamedFlow>"
        is_registry = predicate == f"<{SKOS}exactMatch>" and term.startswith("<https://identifiers")
        return is_registry or predicate in _OF_A_CONCEPT

    lines = split_lines(data.decode())
    return join_lines(line for line in lines if not is_remade(*line[1:])).encode()


def numbers_in(firsts: Sequence[int], counts: Sequence[int]) -> Iterator[int]:
    """Return the numbers of all statements in some runs, given each run's first and its count."""
    runs = zip(firsts, counts, strict=True)
    return chain.from_iterable(range(first, first + count) for first, count in runs)


def _shared_by_collection(
    graph: Graph, moved: dict[Iris, Iris], cutter: _Cutter
) -> dict[Iris, set[str]]:
    """Share out the statements that are in no record among the collections.

    A subject whose IRI is in no collection goes to those whose records lead to it, so that it is
    withheld with them. If none does, it goes to the first.
    """
    shared: dict[Iris, set[str]] = defaultdict(set)
    homeless = set()
    for subject, statements in graph.about.items():
        if old := next((old for old in moved if subject.startswith(f"<{old.graph}/")), None):
            shared[moved[old]].update(
                move(statement.line, old, moved[old]) for statement in statements
            )
        else:
            homeless.add(subject)
    homes, left = list(dict.fromkeys(moved.values())), set(homeless)
    links = cutter.links() if homeless and len(homes) > 1 else {}
    for home in homes:
        reached = graph.reached(links.get(home.collection, ()), homeless.__contains__)
        shared[home].update(
            statement.line for subject in reached for statement in graph.about[subject]
        )
        left -= reached.keys()
    shared[homes[0]].update(
        statement.line for subject in left for statement in graph.about[subject]
    )
    return shared


def _spool_by_subject(
    quads: Iterator[ox.Quad], spool: IO[bytes]
) -> tuple[dict[str, _Runs], set[str], set[str]]:
    """Write N-Triples, and note where the runs about each IRI and its fragments lie.

    Also gives the IRIs that are typed as records, and those that lead to blank nodes.
    """
    spans: dict[str, _Runs] = {}
    records: set[str] = set()
    with_blanks: set[str] = set()
    run: list[str] = []
    subject = whole = fragment = "\n"
    number = 1

    def end_run() -> None:
        nonlocal number
        data = "".join(run).encode()
        spans.setdefault(subject, array("Q")).extend((spool.tell(), len(data), number, len(run)))
        if _IS_RECORD in data:
            records.add(subject)
        if b"> _:" in data:
            with_blanks.add(subject)
        spool.write(data)
        number += len(run)
        run.clear()

    for quad in quads:
        line = f"{quad.triple} .\n"
        if not line.startswith((fragment, whole)):
            if run:
                end_run()
            subject = topic_of(split_line(line)[0])
            whole, fragment = f"<{subject}>", f"<{subject}#"
        run.append(line)
    if run:
        end_run()
    return spans, records, with_blanks


def _place_of(record: str) -> Iris | None:
    """Return the base and collection that a record's IRI spells, or None for any other IRI."""
    match = RECORD_IRI.fullmatch(record)
    return Iris(match[1], segment_text(match[2])) if match and match[3] in KINDS else None


def _is_current(collection: bytes, document: Document) -> bool:
    """Whether a collection's statements give today's graph format. A newer one is an error."""
    triples = split_lines(collection.decode())
    texts = (parse_literal(o)[0] for _, p, o in triples if p == _FORMAT_VERSION and o[0] == '"')
    stated = set(map(int, filter(str.isdecimal, texts)))
    if max(stated, default=0) > GRAPH_FORMAT_VERSION:
        raise InputError(document.name, "a newer lcigraph wrote it: upgrade lcigraph to read it")
    return stated == {GRAPH_FORMAT_VERSION}


def move(ntriples: str, old: Iris, new: Iris) -> str:
    """Rewrite statements for another base or collection."""
    if old == new:
        return ntriples

    def moved_iri(iri: str) -> str:
        # A data set's IRI has two segments, even where a collection is named like its kind.
        if iri == old.graph or (
            iri.startswith(old.graph + "/") and "/" in iri[len(old.graph) + 1 :]
        ):
            iri = new.graph + iri[len(old.graph) :]
        elif iri.startswith(old.base) and _OF_NO_COLLECTION.fullmatch(iri, len(old.base)):
            iri = new.base + iri[len(old.base) :]
        return iri

    def renamed(subject: str, predicate: str, term: str) -> tuple[str, str, str]:
        is_name = predicate in _NAMING_A_COLLECTION and term[0] == '"'
        is_old = is_name and parse_literal(term)[0] == old.collection
        return subject, predicate, literal(new.collection) if is_old else term

    moved = with_iris_changed(ntriples, moved_iri)
    if old.collection == new.collection:
        return moved
    return join_lines(starmap(renamed, split_lines(moved)))
