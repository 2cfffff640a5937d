"""What must not get out: the one policy of `push`, `publish` and `serve`.

SPARQL can reach every statement of a store, so data is taken out and not merely hidden.
"""

import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from lcigraph.errors import LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.core import access_of
from lcigraph.lift.from_rdf import record_from_rdf
from lcigraph.lift.record import Record
from lcigraph.model.access import restriction
from lcigraph.model.iris import Iris
from lcigraph.model.namespaces import HOME
from lcigraph.run import Run
from lcigraph.run.batch import Job
from lcigraph.store.embedded import Store
from lcigraph.store.loading import temporary_store
from lcigraph.withhold.copy import personal_subjects, restricted_records, write_copy
from lcigraph.withhold.personal import without_personal_data
from lcigraph.wording import counted

T = TypeVar("T")

_REASONS_SHOWN = 10
_HOME = HOME.encode()


@dataclass(frozen=True)
class Policy:
    include_restricted: bool = False
    without_personal_data: bool = False

    @property
    def lets_all_out(self) -> bool:
        return self.include_restricted and not self.without_personal_data


class Withholding:
    """Applies a policy to one run or store, and keeps count."""

    def __init__(self, policy: Policy) -> None:
        self.policy = policy
        self.held_back: dict[str, str] = {}  # the reason, by the record's IRI
        self.personal_values = 0

    def run_from(self, run: Run) -> Run:
        """The same run, whose jobs and shared statements get only what may go out."""
        return run if self.policy.lets_all_out else _FilteredRun(run, self)

    @contextmanager
    def store_from(self, source: Run | Store) -> Iterator[Store]:
        """A temporary store of what may go out, or the store itself if that is all it holds."""
        if isinstance(source, Run):
            with temporary_store(self.run_from(source)) as store:
                yield store
            return
        if not self.policy.include_restricted:
            self.held_back = restricted_records(source)
        total = sum(sum(found.counts.values()) for found in source.collections.values())
        self.check_something_is_left(total - len(self.held_back))
        subjects = personal_subjects(source) if self.policy.without_personal_data else set()
        if not (self.held_back or subjects):
            yield source
            return
        with tempfile.TemporaryDirectory(prefix="lcigraph-", ignore_cleanup_errors=True) as folder:
            self.personal_values = write_copy(source, Path(folder), self.held_back, subjects)
            with Store(folder) as store:
                yield store

    def message(self) -> str:
        """What was held back and why, in a few lines. Empty if there is nothing to say."""
        lines = []
        if self.held_back:
            reasons = Counter(self.held_back.values())
            examples = {reason: iri for iri, reason in sorted(self.held_back.items(), reverse=True)}
            lines.append(f"Held back {counted(len(self.held_back), 'restricted data set')}:")
            ranked = sorted(reasons.items(), key=lambda item: (-item[1], item[0]))
            for reason, count in ranked[:_REASONS_SHOWN]:
                example = "/".join(examples[reason].split("/")[-4:])
                lines.append(f"{count:7,}  {reason}: {example}{', …' if count > 1 else ''}")
            if others := sum(count for _, count in ranked[_REASONS_SHOWN:]):
                lines.append(f"{others:7,}  for other reasons")
            lines.append("If you have the right to pass them on, add --include-restricted.")
        if self.policy.without_personal_data:
            values = counted(self.personal_values, "value")
            lines.append(f"Took e-mail addresses and telephone numbers out of {values}.")
        return "\n".join(lines)

    def check_something_is_left(self, records: int) -> None:
        if self.held_back and not records:
            raise LcigraphError(f"every data set is restricted, so none is left.\n{self.message()}")


@dataclass
class _Sifted(Generic[T]):
    """A group of records after the policy."""

    results: list[T] = field(default_factory=list)  # of the job, unless no record was left
    held_back: dict[str, str] = field(default_factory=dict)
    personal_values: int = 0
    # The IRIs that records link to, by their collection and by whether they go out.
    links: dict[tuple[Iris, bool], set[bytes]] = field(default_factory=dict)


@dataclass(frozen=True)
class _Sift(Generic[T]):
    """The job that hands another job only what may go out."""

    job: Job[T]
    policy: Policy

    def __call__(self, records: Iterable[Record], context: Context) -> _Sifted[T]:
        sifted: _Sifted[T] = _Sifted()
        kept = []
        for record in records:
            ntriples = record.ntriples()
            reason = "" if self.policy.include_restricted else restriction(access_of(record.core))
            links = sifted.links.setdefault((record.iris, not reason), set())
            links.update(_links(ntriples, record.iri))
            if reason:
                sifted.held_back[record.iri] = reason
                continue
            record.stated = ntriples.decode()  # so that the job need not write them again
            if self.policy.without_personal_data:
                cleaned, changes = without_personal_data(ntriples)
                if changes:
                    sifted.personal_values += changes
                    record = record_from_rdf(context, record.document, cleaned.decode())
            kept.append(record)
        if kept:
            sifted.results.append(self.job(kept, context))
        return sifted


def _links(ntriples: bytes, own: str = "\n") -> Iterator[bytes]:
    """The IRIs that statements point at, but for our terms and the record's own parts."""
    ends = {piece[piece.rfind(b"<") + 1 :] for piece in ntriples.split(b"> .\n")[:-1]}
    known = _HOME, own.encode()
    return (iri for iri in ends if not iri.startswith(known))


class _FilteredRun(Run):
    def __init__(self, run: Run, withholding: Withholding) -> None:
        self._run, self._withholding = run, withholding
        self._links: dict[tuple[Iris, bool], set[bytes]] = defaultdict(set)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._run, name)

    def map(self, job: Job[T]) -> Iterator[T]:
        tally, groups = self._withholding, 0
        for sifted in self._run.map(_Sift(job, tally.policy)):
            tally.held_back |= sifted.held_back
            tally.personal_values += sifted.personal_values
            for key, links in sifted.links.items():
                self._links[key] |= links
            groups += len(sifted.results)
            yield from sifted.results
        tally.check_something_is_left(groups)

    def shared_statements(self) -> Iterator[tuple[Iris, bytes]]:
        """Less the terms and categories that only restricted records use."""
        for iris, ntriples in self._run.shared_statements():
            if (iris, True) not in self._links:
                continue
            about: dict[bytes, bytes] = defaultdict(bytes)
            for line in ntriples.split(b"\n")[:-1]:
                about[line[: line.index(b" ")].strip(b"<>")] += line + b"\n"
            hidden = _reached(self._links[iris, False], about)
            hidden -= _reached(self._links[iris, True] | (about.keys() - hidden), about)
            ntriples = b"".join(lines for subject, lines in about.items() if subject not in hidden)
            if self._withholding.policy.without_personal_data:
                ntriples, changes = without_personal_data(ntriples)
                self._withholding.personal_values += changes
            yield iris, ntriples


def _reached(start: Iterable[bytes], about: dict[bytes, bytes]) -> set[bytes]:
    reached: set[bytes] = set()
    waiting = list(start)
    while waiting:
        if (iri := waiting.pop()) in about and iri not in reached:
            reached.add(iri)
            waiting += _links(about[iri])
    return reached
