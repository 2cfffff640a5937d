"""Reading RDF that we wrote, in any syntax and order, and cutting it into its records."""

import codecs
import io
import re
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import pyoxigraph as ox

from lcigraph.errors import InputError
from lcigraph.model.iris import DEFAULT_BASE, GRAPH_FORMAT_VERSION, Iris, segment_text
from lcigraph.model.namespaces import LCI, STANDARD
from lcigraph.model.ntriples import TYPE, literal, parse_literal
from lcigraph.read.documents import Document, opened, scratch_file
from lcigraph.read.encoding import decode, wide_encoding
from lcigraph.read.rdf_guard import checked
from lcigraph.read.xml import PLAIN_START, as_utf8

SYNTAXES = {
    "nq": ox.RdfFormat.N_QUADS,
    "trig": ox.RdfFormat.TRIG,
    "jsonld": ox.RdfFormat.JSON_LD,
    "rdf": ox.RdfFormat.RDF_XML,
}
RECORD_IRI = re.compile(r"(.+/)([^/]+)/([a-z]+)/([^/]+)/([^/]+)")
_IS_RECORD = f"> {TYPE} <{LCI}Record> .\n".encode()
_IS_COLLECTION = f"> {TYPE} <{LCI}Collection> .\n".encode()
_IS_NAMED_FLOW = f"> {TYPE} <{LCI}NamedFlow> .\n".encode()
_NAMING = rf"<{LCI}(name|flowType)>|<{STANDARD['rdfs']}label>|\S+ <{LCI}NamedFlow>"
_OF_A_NAMED_FLOW = re.compile(rf"(?m)^\S+ ({_NAMING}) .*\n".encode())
_IS_SHARED_CONCEPT = re.compile(rf"#inScheme> <{LCI}(CasNumber|Subdivision)Scheme> ".encode())
_OF_A_CONCEPT = re.compile(
    rb"(?m)^\S+ \S+#(type|inScheme|notation|broader|exactMatch(?=> <https://identifiers))> .*\n"
)
_FORMAT_VERSION = re.compile(rf'<{re.escape(LCI)}formatVersion> "(\d+)"'.encode())
_SUBJECT_OR_OBJECT = re.compile(r"^<([^>]*)>|(?<=> )<([^>\s]*)>(?= \.$)", re.MULTILINE)
_OF_NO_COLLECTION = re.compile(r"[^/#]*/[^/#]*(#offer\.\w+)?")
_COLLECTION_NAME = re.compile(
    rf"^(\S+ <{re.escape(LCI)}(?:collection|flowList|ownList)>) (.*) \.$", re.MULTILINE
)


def parse_rdf(
    document: Document, syntax: str, warnings: list[InputError] | None = None
) -> Iterator[ox.Quad]:
    """Oxigraph fetches nothing: no JSON-LD context, no entity, no import.

    Without a list for warnings, whatever would have to be guessed is an error.
    """
    with opened(document) as stream:
        try:
            source, guess = _in_utf8(document, stream, syntax)
            if guess and warnings is None:
                raise InputError(document.name, "it is not in UTF-8, as RDF must be: save it so")
            if guess and warnings is not None:
                cause = f"it is not in UTF-8, and is read as {guess}. Save it as UTF-8"
                warnings.append(InputError(document.name, cause, 1))
            source, guesses = checked(document, source, syntax)
            if warnings is not None:
                warnings += guesses
            elif guesses:
                raise InputError(document.name, "it has a bare < or &", guesses[0].line)
            yield from ox.parse(source, SYNTAXES[syntax], base_iri=DEFAULT_BASE)
        except MemoryError as error:
            if "buffer maximal size" not in str(error):
                raise
            raise InputError(document.name, "one text or IRI is longer than 16 MiB") from error
        except (SyntaxError, UnicodeError) as error:
            cause = re.sub(r"^Parser error[^:]*: ", "", str(getattr(error, "msg", error)))
            if "LoadDocumentCallback" in cause:
                cause = "its @context is in another file, and those are never fetched"
            line = getattr(error, "lineno", None)
            raise InputError(document.name, f"not valid RDF: {cause}", line) from error


def _in_utf8(document: Document, stream: IO[bytes], syntax: str) -> tuple[IO[bytes], str]:
    """What Oxigraph can take, and the encoding if it had to be guessed."""
    head = stream.read(100)
    start = len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0
    is_xml = syntax == "rdf"
    is_plain = not wide_encoding(head) and (not is_xml or PLAIN_START.match(head, start))
    stream.seek(start)
    # Oxigraph leaves Windows line ends in the texts of RDF/XML, where XML makes them line feeds.
    if is_plain and _is_utf8(stream, without_returns=is_xml):
        stream.seek(start)
        return stream, ""
    stream.seek(0)
    if is_xml:
        data, guess = as_utf8(stream.read(), document)
        return io.BytesIO(data), guess
    text, guess = decode(stream.read())
    return io.BytesIO(text.encode()), guess


def _is_utf8(stream: IO[bytes], without_returns: bool) -> bool:
    check = codecs.getincrementaldecoder("utf-8")()
    try:
        while block := stream.read(2**16):
            check.decode(block)
            if without_returns and b"\r" in block:
                return False
    except UnicodeError:
        return False
    return True


def split_rdf(
    document: Document,
    quads: Iterator[ox.Quad],
    scratch: Path,
    base: str | None,
    collection: str | None,
) -> tuple[list[tuple[str, Document]], dict[Iris, set[str]]]:
    """A piece in N-Triples for each record, after its kind; and each collection's other statements.

    Records keep their IRIs, unless a base or a collection is given to move them to.
    """
    with scratch_file(scratch) as (spool, path):
        spans, records = _spool_by_subject(quads, spool)
    places = {iri: _iris_of(iri, document) for iri in records}
    moved = {old: Iris(base or old.base, collection or old.collection) for old in places.values()}
    home = next(iter(moved.values()), Iris(base or DEFAULT_BASE, document.collection))
    pieces: dict[str, Document] = {}
    shared: dict[Iris, set[str]] = {}
    current: set[str] = set()  # the collections in today's graph format
    with open(path, "r+b") as spool:
        for subject, runs in spans.items():
            if old := places.get(subject):
                span = runs[0], runs[1]
                if len(runs) > 2 or moved[old] != old:
                    text = move(_gather(spool, runs).decode(), old, moved[old]).encode()
                    span = spool.seek(0, io.SEEK_END), spool.write(text)
                name = moved[old].collection
                pieces[subject] = document._replace(
                    collection=name, path=path, member="", syntax="rdf", span=span
                )
                continue
            data = _gather(spool, runs)
            if _IS_COLLECTION in data:
                if _is_current(data, document):
                    current.add(subject)
                continue
            if _IS_NAMED_FLOW in data:  # these follow from the records, and are made again
                data = _OF_A_NAMED_FLOW.sub(b"", data)
            if _IS_SHARED_CONCEPT.search(data):
                data = _OF_A_CONCEPT.sub(b"", data)
            old = next((old for old in moved if subject.startswith(old.graph + "/")), None)
            lines = move(data.decode(), old, moved[old]) if old else data.decode()
            statements = shared.setdefault(moved[old] if old else home, set())
            statements.update(line + "\n" for line in lines.split("\n")[:-1])
    return [
        (iri.split("/")[-3], piece._replace(is_outdated=places[iri].graph not in current))
        for iri, piece in pieces.items()
    ], shared


def _spool_by_subject(
    quads: Iterator[ox.Quad], spool: IO[bytes]
) -> tuple[dict[str, "array[int]"], list[str]]:
    """Write N-Triples, and note where the runs about each IRI and its fragments lie."""
    spans: dict[str, array[int]] = {}
    records: list[str] = []
    run: list[str] = []
    subject = whole = fragment = "\n"

    def end_run() -> None:
        data = "".join(run).encode()
        spans.setdefault(subject, array("Q")).extend((spool.tell(), len(data)))
        if _IS_RECORD in data:
            records.append(subject)
        spool.write(data)
        run.clear()

    for quad in quads:
        line = f"{quad.triple} .\n"
        if not line.startswith((fragment, whole)):
            if run:
                end_run()
            subject = line[: line.index(" ")].strip("<>").partition("#")[0]
            whole, fragment = f"<{subject}>", f"<{subject}#"
        run.append(line)
    if run:
        end_run()
    return spans, records


def _gather(spool: IO[bytes], runs: "array[int]") -> bytes:
    blocks = []
    for offset, length in zip(runs[::2], runs[1::2], strict=True):
        spool.seek(offset)
        blocks.append(spool.read(length))
    return b"".join(blocks)


def _iris_of(record: str, document: Document) -> Iris:
    match = RECORD_IRI.fullmatch(record)
    if not match:
        cause = f"<{record}> is no record's IRI, which ends in collection/kind/id/version"
        raise InputError(document.name, cause)
    return Iris(match[1], segment_text(match[2]))


def _is_current(collection: bytes, document: Document) -> bool:
    stated = set(map(int, _FORMAT_VERSION.findall(collection)))
    if max(stated, default=0) > GRAPH_FORMAT_VERSION:
        raise InputError(document.name, "a newer lcigraph wrote it: upgrade lcigraph to read it")
    return stated == {GRAPH_FORMAT_VERSION}


def move(ntriples: str, old: Iris, new: Iris) -> str:
    """The same statements under another base or collection."""
    if old == new:
        return ntriples

    def moved_iri(match: re.Match[str]) -> str:
        iri = match[1] or match[2] or ""
        # A data set's IRI has two segments, even where a collection is named like its kind.
        if iri == old.graph or (
            iri.startswith(old.graph + "/") and "/" in iri[len(old.graph) + 1 :]
        ):
            iri = new.graph + iri[len(old.graph) :]
        elif iri.startswith(old.base) and _OF_NO_COLLECTION.fullmatch(iri, len(old.base)):
            iri = new.base + iri[len(old.base) :]
        return f"<{iri}>"

    def renamed(match: re.Match[str]) -> str:
        is_old = match[2].startswith('"') and parse_literal(match[2])[0] == old.collection
        return f"{match[1]} {literal(new.collection)} ." if is_old else match[0]

    return _COLLECTION_NAME.sub(renamed, _SUBJECT_OR_OBJECT.sub(moved_iri, ntriples))
