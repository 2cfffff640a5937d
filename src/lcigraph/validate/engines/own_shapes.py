"""Read and run the user's own SHACL shapes, which `--shapes` names.

Most look at one record at a time, and run in the workers. Those that can look further (SPARQL,
inverse paths, SKOS concepts) run once at the end, on those statements of all inputs that they need.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from lcigraph.errors import InputError, LcigraphError
from lcigraph.lift.record import Record
from lcigraph.model.namespaces import LCI, SKOS, prefixes
from lcigraph.model.ntriples import TYPE, join_lines, literal, split_lines
from lcigraph.model.vocabulary import vocabularies
from lcigraph.querying.needed_statements import uses_any_property
from lcigraph.querying.sparql import QueryError
from lcigraph.read.documents import read_bytes, single_document
from lcigraph.read.sniff import sniff
from lcigraph.run import Run
from lcigraph.run.opener import read_again
from lcigraph.validate.engines import sparql_constraints
from lcigraph.validate.engines.results import findings_of, focus_of, message_of, rule_of, text_of
from lcigraph.validate.engines.shacl import SH, ShaclResult, compiled
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.places import Place, Places

_QUERIES = (f"<{SH}select>", f"<{SH}ask>")
_SIGNS_OF_WHOLE_RUN = (
    *_QUERIES,
    *(f"<{SH}{name}>" for name in ("inversePath", "targetNode", "targetObjectsOf")),
    f"<{SKOS}",
    f"<{LCI}Collection>",
)
_HAS_TARGET = re.compile(rf"<{SH}target\w*>|#type> <[^>]*(#Class|#ShapeClass)>")


@dataclass(frozen=True)
class OwnShapes:
    """The user's shapes, merged and ready to be sent to the workers."""

    files: str  # their names, for error messages
    ntriples: str
    engine: str
    needs_whole_run: bool  # they may look beyond one record
    names: frozenset[str] | None  # every word in the shapes; None if they may use any property
    queries: tuple[sparql_constraints.ConstraintQuery, ...] = ()  # SPARQL that Oxigraph runs

    def validate(self, data: str | Path) -> list[ShaclResult]:
        """Run the shapes on N-Triples, or on a file of them. Faulty shapes raise LcigraphError."""
        try:
            results = compiled(self.engine, self.ntriples)(data)
            if isinstance(data, Path):
                return list(sparql_constraints.answered(results, self.queries, data))
            return results
        except Exception as error:  # each engine has errors of its own for faulty shapes
            cause = " ".join(str(getattr(error, "message", error)).split())
            raise LcigraphError(f"{self.files}: the shapes cannot be used: {cause}") from error

    def needed(self, ntriples: bytes) -> bytes:
        """Return only the statements whose property the shapes may use."""
        if self.names is None:
            return ntriples
        lines = split_lines(ntriples.decode())
        used = {name for _, name, _ in lines}
        named = {name for name in used if re.split("[#/]", name[:-1])[-1] in self.names}
        return join_lines([line for line in lines if line[1] in named]).encode()


def read_shapes(paths: Sequence[Path], engine: str) -> OwnShapes:
    """Read and try out the files of shapes, so that a fault shows before any data is read."""
    triples: list[list[str]] = []
    uses_any = False
    for number, path in enumerate(paths):
        own = list(_triples(path, f"_:file{number}-"))
        _check_targets(join_lines(own), path)
        try:
            for _, predicate, term in own:
                uses_any |= predicate in _QUERIES and uses_any_property(text_of(term))
        except QueryError as error:
            raise InputError(str(path), f"a query in it {error}") from error
        triples += own
    text = join_lines(triples)
    words = frozenset(re.findall(r"[\w-]+", re.sub(r"\\.", " ", f"{TYPE} {text}")))
    _declare_prefixes(triples)
    shapes = OwnShapes(
        ", ".join(map(str, paths)),
        join_lines(triples),
        engine,
        any(term in text for term in _SIGNS_OF_WHOLE_RUN),
        None if uses_any or f"<{SH}closed>" in text else words,
    )
    shapes.validate("")
    if engine != "fast":
        return shapes
    triples, queries = sparql_constraints.set_apart(triples)
    return replace(shapes, ntriples=join_lines(triples), queries=tuple(queries))


def _check_targets(ntriples: str, path: Path) -> None:
    if f"<{SH}target>" in ntriples:
        cause = "sh:target is not supported. Use sh:targetClass, and filter in sh:sparql"
        raise InputError(str(path), cause)
    if not _HAS_TARGET.search(ntriples):
        cause = "no shape in it has a target, so it would check nothing. Add a sh:targetClass"
        raise InputError(str(path), cause)


def _declare_prefixes(triples: list[list[str]]) -> None:
    """Put our prefixes, and those that the shapes declare, in front of each query."""
    names = {subject: term for subject, predicate, term in triples if predicate == f"<{SH}prefix>"}
    declared = prefixes() | {
        text_of(names[subject]): text_of(term)
        for subject, predicate, term in triples
        if predicate == f"<{SH}namespace>" and subject in names
    }
    prologue = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in declared.items())
    for triple in triples:
        if triple[1] in _QUERIES:
            triple[2] = literal(prologue + text_of(triple[2]))


def _triples(path: Path, blank_prefix: str) -> Iterator[list[str]]:
    from lcigraph.read.rdf import SYNTAXES, parse_rdf

    document = single_document(path)
    syntax = sniff(read_bytes(document, 4096))[0]
    for quad in parse_rdf(document, syntax if syntax in SYNTAXES else "trig"):
        terms = map(str, (quad.subject, quad.predicate, quad.object))
        yield [blank_prefix + term[2:] if term.startswith("_:") else term for term in terms]


def whole_run_findings(shapes: OwnShapes, run: Run, statements: Path) -> Iterator[FullFinding]:
    """Run the shapes on the statements of the whole run, and yield the findings.

    `statements` holds what the workers sent. Records with results are read again for their lines.
    """
    with statements.open("ab") as spool:
        spool.writelines(shapes.needed(shared) for _, shared in run.shared_statements())
        spool.write(shapes.needed("".join(_terms()).encode()))
    by_record = defaultdict(list)
    for result in shapes.validate(statements):
        by_record[result.focus.partition("#")[0]].append(result)
    for record in _read_again(run, set(by_record)):
        places = Places(record)
        for result in by_record.pop(record.iri):
            yield from findings_of(places, focus_of(places, result), result)
    for result in (result for results in by_record.values() for result in results):
        place = Place(str(run.inputs[0]), None, "", "", result.focus)  # in no record
        rule, value = rule_of(result.shape, result.component, result.severity), text_of(result.term)
        message = f"{result.focus}: {message_of(result, value)}"
        yield place.row(rule, value, message, result.severity, "", result.term, result.component)


def _terms() -> Iterator[str]:
    """Yield what a store would know of our code lists, so that shapes can ask for a notation."""
    for codes in (codes for table in vocabularies() for codes in table.lists.values()):
        for code in codes.codes:
            yield f"<{code.iri}> <{SKOS}notation> {literal(code.value)} .\n"
            yield f"<{code.iri}> <{SKOS}inScheme> <{codes.iri}> .\n"


def _read_again(run: Run, iris: set[str]) -> Iterator[Record]:
    entries = run.context.catalog.select("NOT is_reference") if iris else ()
    wanted = (entry for entry in entries if entry.iri in iris)
    for (document, stage), group in groupby(wanted, lambda entry: (entry.document, entry.stage)):
        records = read_again(run.context, document, stage)
        for entry in group:
            record = records[entry.number]
            record.iri = entry.iri  # which tells a conflicting copy from the first
            yield record
