"""A run whose jobs and shared statements get only what may go out."""

import secrets
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from lcigraph.errors import LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.core import access_of, describe
from lcigraph.lift.enrich.named_flows import NamedFlows, mentions
from lcigraph.lift.format import format_of
from lcigraph.lift.lifters.from_rdf import record_from_rdf
from lcigraph.lift.record import Record
from lcigraph.model.access import heirs, restriction
from lcigraph.model.iris import Iris
from lcigraph.model.namespaces import HOME
from lcigraph.model.ntriples import by_subject, linked_iris
from lcigraph.read.documents import Document, read_bytes, scratch_file
from lcigraph.run import Run
from lcigraph.run.batch import Job
from lcigraph.withhold.personal import is_personal, without_personal_data

T = TypeVar("T")

INHERITED = "child of a restricted data set"


@dataclass
class Tally:
    held_back: dict[str, str] = field(default_factory=dict)  # the reason, by the record's IRI
    personal_values: int = 0


class _Child(NamedTuple):
    """A record that waits on disk until it is known whether its parent is restricted."""

    id: str
    parent: str
    document: Document


@dataclass
class _Sifted(Tally, Generic[T]):
    """A group of records after the policy."""

    results: list[T] = field(default_factory=list)  # of the job, unless no record was left
    # The IRIs that records link to, by their collection and by whether they go out.
    links: dict[tuple[Iris, bool], set[str]] = field(default_factory=partial(defaultdict, set))
    flows: dict[Iris, NamedFlows] = field(default_factory=partial(defaultdict, NamedFlows))
    children: list[_Child] = field(default_factory=list)


@dataclass(frozen=True)
class _Sift(Generic[T]):
    """The job that hands another job only what may go out."""

    job: Job[T]
    withholds: bool
    cleans: bool
    salt: bytes
    closed_ids: frozenset[str] | None = None  # of all restricted records, once they are known

    def __call__(self, records: Iterable[Record], context: Context) -> _Sifted[T]:
        sifted: _Sifted[T] = _Sifted()
        kept = []
        for record in records:
            ntriples = record.ntriples()
            text = ntriples.decode()
            hidden = sifted.links[record.iris, False]
            hidden.update(_links(record.formerly, record.iri))
            reason = self._reason(record, ntriples, sifted) if self.withholds else ""
            if reason is None:
                continue
            if reason:
                hidden.update(_links(text, record.iri))
                hidden.update(by_subject("".join(record.shared)))
                sifted.held_back[record.iri] = reason
                continue
            sifted.links[record.iris, True].update(_links(text, record.iri))
            if self.withholds and record.iso:
                sifted.flows[record.iris].note(mentions(record))
            record.stated = text  # so that the job need not write them again
            kept.append(self._cleaned(record, ntriples, sifted) if self.cleans else record)
        if kept:
            sifted.results.append(self.job(kept, context))
        return sifted

    def _reason(self, record: Record, ntriples: bytes, sifted: _Sifted[T]) -> str | None:
        """None if that cannot be told yet."""
        reason, found = restriction(access_of(record.core)), format_of(record)
        parent = plain_id(found.access(record).parent) if found and not reason else ""
        if not parent:
            return reason
        if self.closed_ids is not None:
            return INHERITED if parent in self.closed_ids else ""
        with scratch_file(record.context.scratch) as (stream, path):
            stream.write(ntriples)
        document = Document(record.document.name, record.iris.collection, path)
        sifted.children.append(_Child(plain_id(record.identifier), parent, document))
        return None

    def _cleaned(self, record: Record, ntriples: bytes, sifted: _Sifted[T]) -> Record:
        if is_personal(name := record.iris.collection):
            raise LcigraphError(
                f"the name of the collection {name} is personal data, and stands in every IRI: "
                "read its files with --collection NAME"
            )
        cleaned, changes = without_personal_data(ntriples, self.salt)
        if not changes:
            return record
        sifted.personal_values += changes
        record = record_from_rdf(record.context, record.document, cleaned.decode())
        describe(record)
        return record


def plain_id(text: str) -> str:
    return text.strip("{} ").casefold()


def _links(ntriples: str, own: str = "\n") -> Iterator[str]:
    """The IRIs that statements point at, but for our terms and the record's own parts."""
    return (iri for iri in linked_iris(ntriples) if not iri.startswith((HOME, own)))


class FilteredRun(Run):
    def __init__(
        self, run: Run, withholds: bool, cleans: bool, tally: Tally, check: Callable[[int], None]
    ) -> None:
        """`check` is told at the end how many groups of records were left."""
        self._run, self._tally, self._check = run, tally, check
        self._withholds, self._cleans, self._salt = withholds, cleans, secrets.token_bytes()
        self._all: _Sifted[Any] = _Sifted()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._run, name)

    def map(self, job: Job[T]) -> Iterator[T]:
        groups = 0
        for sifted in self._sifted(_Sift(job, self._withholds, self._cleans, self._salt)):
            self._tally.held_back |= sifted.held_back
            self._tally.personal_values += sifted.personal_values
            self._all.children += sifted.children
            for key, links in sifted.links.items():
                self._all.links[key] |= links
            for iris, flows in sifted.flows.items():
                self._all.flows[iris].note(flows.items())
            groups += len(sifted.results)
            yield from sifted.results
        self._check(groups)

    def _sifted(self, sift: _Sift[T]) -> Iterator[_Sifted[T]]:
        yield from self._run.map(sift)
        context, children = self._run.context, self._all.children
        closed = closed_ids(context, [(child.id, child.parent) for child in children])
        sift = replace(sift, closed_ids=closed)
        for _, _, document in children:
            record = record_from_rdf(context, document, read_bytes(document).decode())
            describe(record)
            yield sift([record], context)

    def shared_statements(self) -> Iterator[tuple[Iris, bytes]]:
        """Less the terms and categories that only restricted records use."""
        links = self._all.links
        for iris, ntriples in self._run.shared_statements():
            if (iris, True) not in links:
                continue
            about = by_subject(ntriples.decode())
            hidden = _reached(links[iris, False], about)
            if any(iri.startswith(f"{iris.graph}/list/") for iri in self._tally.held_back):
                hidden = about.keys() - {iris.graph}  # a list links to none of its terms
            hidden -= _reached(links[iris, True] | (about.keys() - hidden), about)
            kept = (lines for subject, lines in about.items() if subject not in hidden)
            ntriples = "".join([*kept, *self._all.flows[iris].statements()]).encode()
            if self._cleans:
                ntriples, changes = without_personal_data(ntriples, self._salt)
                self._tally.personal_values += changes
            yield iris, ntriples


def closed_ids(context: Context, children: list[tuple[str, str]]) -> frozenset[str]:
    """After a run: the restricted data sets and their heirs. A child is its id and its parent's."""
    restricted = context.catalog.select("is_restricted") if children else ()
    closed = {plain_id(part) for entry in restricted for part in entry.key.split("~")}
    return frozenset(closed | heirs(closed, children))


def _reached(start: Iterable[str], about: dict[str, str]) -> set[str]:
    reached: set[str] = set()
    waiting = list(start)
    while waiting:
        if (iri := waiting.pop()) in about and iri not in reached:
            reached.add(iri)
            waiting += _links(about[iri])
    return reached
