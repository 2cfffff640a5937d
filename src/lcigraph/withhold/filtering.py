"""A run whose jobs and shared statements get only what may go out."""

import pickle
import re
import secrets
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from tempfile import TemporaryFile
from typing import Any, Generic, TypeVar

from lcigraph.errors import LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.core import describe, is_restricted
from lcigraph.lift.enrich.named_flows import NamedFlows, mentions
from lcigraph.lift.lifters.from_rdf import record_from_rdf
from lcigraph.lift.record import Record
from lcigraph.model.iris import Iris
from lcigraph.model.namespaces import HOME
from lcigraph.model.ntriples import by_subject, linked_iris
from lcigraph.run import Run
from lcigraph.run.batch import Job
from lcigraph.withhold.blanking import blanked
from lcigraph.withhold.deciding import held_back, released_by
from lcigraph.withhold.held_content import Secrets
from lcigraph.withhold.personal import Cleaner, is_personal
from lcigraph.withhold.policy import WithholdingReport
from lcigraph.withhold.removal import Removal
from lcigraph.withhold.survey import Survey, Surveying

T = TypeVar("T")

_COPY_NUMBER = re.compile(r"~[0-9]+$")


@dataclass
class _Sifted(Generic[T]):
    """A group of records after the policy."""

    results: list[T] = field(default_factory=list)  # of the job, unless no record was left
    removals: list[Removal] = field(default_factory=list)
    personal_values: int = 0
    # The IRIs that records link to, by their collection and by whether they go out.
    links: dict[tuple[Iris, bool], set[str]] = field(default_factory=partial(defaultdict, set))
    flows: dict[Iris, NamedFlows] = field(default_factory=partial(defaultdict, NamedFlows))


@dataclass(frozen=True)
class _Sift(Generic[T]):
    """The job that hands another job only what may go out."""

    job: Job[T]
    cleaner: Cleaner | None
    secrets: Secrets | None = None  # None where restricted data may go out
    verdicts: Mapping[str, bool] = field(default_factory=dict)  # by IRI: whether it is held back
    rulings: Mapping[str, bool] = field(default_factory=dict)  # see `Job`

    @property
    def withholds(self) -> bool:
        return self.secrets is not None

    def __call__(self, records: Iterable[Record], context: Context) -> _Sifted[T]:
        sifted: _Sifted[T] = _Sifted()
        kept = []
        for record in records:
            text = record.ntriples().decode()
            hidden = sifted.links[record.iris, False]
            hidden.update(_links(record.formerly, record.iri))
            if self.secrets and self.verdicts.get(record.iri, is_restricted(record)):
                hidden.update(_links(text, record.iri))
                hidden.update(by_subject("".join(record.shared)))
                continue
            if self.secrets and (edited := blanked(record, text, self.secrets)):
                hidden.update(_links(text, record.iri))
                record, removals = edited
                sifted.removals += removals
                text = record.ntriples().decode()
            sifted.links[record.iris, True].update(_links(text, record.iri))
            if self.secrets and record.iso:
                sifted.flows[record.iris].note(mentions(record))
            record.stated = text  # so that the job need not write them again
            kept.append(self._cleaned(record, text, sifted))
        if kept:
            sifted.results.append(self.job(kept, context))
        return sifted

    def _cleaned(self, record: Record, ntriples: str, sifted: _Sifted[T]) -> Record:
        if self.cleaner is None:
            return record
        if is_personal(name := record.iris.collection):
            raise LcigraphError(
                f"the name of the collection {name} is personal data, and stands in every IRI: "
                "read its files with --collection NAME"
            )
        cleaned, changes, removals = self.cleaner.clean(ntriples)
        if not changes:
            return record
        sifted.personal_values += changes
        sifted.removals += removals
        record = record_from_rdf(record.context, record.document, cleaned)
        describe(record)
        return record


def _links(ntriples: str, own: str = "\n") -> Iterator[str]:
    """The IRIs that statements point at, but for our terms and the record's own parts."""
    return (iri for iri in linked_iris(ntriples) if not iri.startswith((HOME, own)))


class FilteredRun(Run):
    """It reads the inputs to decide what is withheld, and if anything is, reads them again."""

    def __init__(self, run: Run, account: WithholdingReport) -> None:
        self._run = self._last_pass = run
        self._account = account
        self._sift: _Sift[Any] | None = None
        self._all: _Sifted[Any] = _Sifted()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._run, name)

    def map(self, job: Job[T]) -> Iterator[T]:
        cleans, survey = self._account.policy.without_personal_data, Survey()
        # Results wait on disk, since nothing may go out before all is known.
        with TemporaryFile(dir=self._run.context.scratch) as waiting:
            for part, results in self._run.map(Surveying(None if cleans else job, cleans)):
                survey.records += part.records
                survey.phone_numbers |= part.phone_numbers
                pickle.dump(results, waiting)
            sift = self._decided(job, survey)
            if not (cleans or survey.has_restrictions):
                end = waiting.tell()
                waiting.seek(0)
                while waiting.tell() < end:
                    yield from pickle.load(waiting)
                return
        del survey
        self._sift = sift
        with self._run.repetition() as self._last_pass:
            yield from self._sifted(sift)
        known = set(map(str, self._run.problems))
        self._run.problems += [p for p in self._last_pass.problems if str(p) not in known]

    def _sifted(self, sift: _Sift[T]) -> Iterator[T]:
        groups = 0
        for sifted in self._last_pass.map(sift):
            self._account.removals += sifted.removals
            self._account.personal_values += sifted.personal_values
            for key, links in sifted.links.items():
                self._all.links[key] |= links
            for iris, flows in sifted.flows.items():
                self._all.flows[iris].note(flows.items())
            groups += len(sifted.results)
            yield from sifted.results
        self._account.check_something_is_left(groups)

    def _decided(self, job: Job[T], survey: Survey) -> _Sift[T]:
        account, policy = self._account, self._account.policy
        records, cleaner = survey.records, None
        if policy.without_personal_data:
            cleaner = Cleaner(survey.phone_numbers, secrets.token_bytes())
        if policy.list_withheld:
            account.names = {facts.iri: facts.names[0] for facts in records if facts.names}
        released = released_by(policy.release, records)
        if policy.include_restricted or not survey.has_restrictions:
            return _Sift(job, cleaner)
        held, without_release = held_back(records, *released), held_back(records)
        guarded = Secrets(records, held)
        account.held = {iri: entry for iri, entry in held.items() if not entry.facts.is_reference}
        account.released = [e.facts for iri, e in without_release.items() if iri not in held]
        account.namesakes = guarded.namesakes
        verdicts = {iri: iri in held for iri in without_release}
        # While a record is lifted, it has the same IRI as a copy that conflicts with it.
        rulings = {_COPY_NUMBER.sub("", iri): False for iri in verdicts if iri not in held}
        for iri, entry in held.items():
            own = _COPY_NUMBER.sub("", iri)
            rulings.pop(own, None)
            if not entry.facts.restriction:
                rulings[own] = True
        verdicts |= dict.fromkeys(guarded.unused_folders, True)
        return _Sift(job, cleaner, guarded, verdicts, rulings)

    def shared_statements(self) -> Iterator[tuple[Iris, bytes]]:
        """Less the terms and categories that only restricted records use."""
        links, sift = self._all.links, self._sift
        if sift is None:
            yield from self._run.shared_statements()
            return
        for iris, ntriples in self._last_pass.shared_statements():
            if (iris, True) not in links:
                continue
            about = by_subject(ntriples.decode())
            hidden = _reached(links[iris, False], about)
            if any(iri.startswith(f"{iris.graph}/list/") for iri in self._account.held):
                hidden = about.keys() - {iris.graph}  # a list links to none of its terms
            hidden -= _reached(links[iris, True] | (about.keys() - hidden), about)
            kept = (lines for subject, lines in about.items() if subject not in hidden)
            text = "".join([*kept, *self._all.flows[iris].statements()])
            if sift.cleaner:
                text, changes, removals = sift.cleaner.clean(text)
                self._account.personal_values += changes
                self._account.removals += removals
            yield iris, text.encode()


def _reached(start: Iterable[str], about: dict[str, str]) -> set[str]:
    reached: set[str] = set()
    waiting = list(start)
    while waiting:
        if (iri := waiting.pop()) in about and iri not in reached:
            reached.add(iri)
            waiting += _links(about[iri])
    return reached
