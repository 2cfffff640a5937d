"""Run a job over the inputs: find the documents, lift each record once, and hand it to the job.

A *job* is a picklable function that gets a group of records and returns a result, such as their
N-Triples or their findings. `convert`, `validate`, `load` and `export` differ only in their job.

Documents are lifted in *stages*, flows before processes for example, so that a record can look up
those that it refers to in the *catalog* (see `lift`). Each stage is cut into *batches* of
documents, which go to worker processes if there are enough.

To *lift* a document is to make *records* of it, each one version of one data set. A record's *kind*
is "process", "flow" and so on, and its *collection* is its database.

Start at `Run.map` below, then read `batch.py` and `opener.py`.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from itertools import chain, compress
from operator import not_
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeVar

from lcigraph.errors import InputError, LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.concepts import scheme_statements
from lcigraph.lift.enrich.named_flows import NamedFlows
from lcigraph.lift.format import STAGES
from lcigraph.lift.needs import needs_of
from lcigraph.lift.settings import Settings
from lcigraph.lift.user_terms import read_user_terms
from lcigraph.match.flow_map import read_flow_maps
from lcigraph.model.iris import GRAPH_FORMAT_VERSION, Iris, checked_base
from lcigraph.model.namespaces import LCI, STANDARD
from lcigraph.model.ntriples import TYPE, integer, literal
from lcigraph.read.documents import Document, find_documents, scratch_folder
from lcigraph.run import unneeded_files
from lcigraph.run.batch import Batch, Job, Outcome, even_batches, open_worker, work, work_in_worker
from lcigraph.run.copies import find_copies
from lcigraph.run.opener import CAUSES_NAMED

if TYPE_CHECKING:
    from lcigraph.run.memos import Memos
    from lcigraph.workers import Pool

T = TypeVar("T")
R = TypeVar("R")

_IN_FLOWS = re.compile(r"\bflows[/\\][^/\\]+\.xml$")
_LONG_FLOW_LIST = 5000  # files
WORTH_A_POOL = 150  # documents; fewer are done before workers have started


# RDF that is cut into records already: the kind and the document of each record, and each
# collection's other statements.
CutUp: TypeAlias = tuple[list[tuple[str, Document]], dict[Iris, set[str]]]


class Conflict(InputError):
    """The warning that a record differs from another with its id and version."""


def _scan_batch(context: Context, job: Job[T], batch: Batch) -> list[unneeded_files.Scan]:
    return unneeded_files.scans(batch.documents, needs_of(job).methods)


class Run:
    """One pass over the inputs. Use it in a `with` block, which removes its scratch files.

    A file that cannot be read goes to `problems` and does not stop the rest.
    """

    def __init__(
        self,
        inputs: Iterable[str | os.PathLike[str]],
        settings: Settings | None = None,
        on_progress: Callable[[int, int], None] | None = None,
        cut_up: CutUp | None = None,
    ) -> None:
        """Prepare a run. If `cut_up` is given, its records are read in place of the inputs."""
        settings = settings or Settings()
        if settings.base is not None:
            settings = replace(settings, base=checked_base(settings.base))
        self.settings = settings
        self.inputs = list(dict.fromkeys(map(Path, inputs)))
        self.on_progress, self._cut_up = on_progress, cut_up
        self.problems: list[InputError] = []
        self.warnings: list[InputError] = []
        self.counts: Counter[str] = Counter()  # records, by kind
        self.passed_over = 0  # files that hold no data set
        self.plain_copies = 0  # records that were left out, being equal to an earlier one
        self.unresolved = 0  # inputs and outputs whose flow gave them no unit
        self.memos: set[str] = set()  # the saved batch results (`memos.py`) used or written
        self._mapped = 0
        self._map_doubts: set[tuple[str, int, str]] = set()
        self._unused: list[InputError] = []
        self._shared: dict[Iris, set[str]] = {}
        self._flows: dict[Iris, NamedFlows] = defaultdict(NamedFlows)
        self._pool: Pool[Any] | None = None
        self._done = self._total = 0

    def __enter__(self) -> Self:
        self._stages: dict[int, list[Document]] = defaultdict(list)
        for source in () if self._cut_up else self.inputs:
            self._stages[0] += find_documents(source, self.settings.collection, False)
        for source in self.settings.references:
            self._stages[0] += find_documents(source, None, True)
        self._total = len(self._stages[0])
        records, shared = self._cut_up or ((), {})
        self._shared = {iris: set(statements) for iris, statements in shared.items()}
        for kind, document in records:
            self._add_work(STAGES.get(kind, 0), document)
        user_terms = read_user_terms(self.settings.terms)
        flow_map = read_flow_maps(self.settings.flow_maps)
        self.warnings += user_terms.warnings + flow_map.warnings
        with ExitStack() as stack:
            scratch = stack.enter_context(scratch_folder())
            self.context = Context(self.settings, user_terms, scratch, flow_map)
            catalog = stack.enter_context(closing(self.context.catalog))
            catalog.create(is_shared=self.settings.jobs != 1)
            stack.callback(self._close_pool)
            self._opened = stack.pop_all()
        return self

    def __exit__(self, *error: Any) -> None:
        self._opened.__exit__(*error)

    def repetition(self) -> "Run":
        """Return a new run over the same inputs, for a job that needs this one's results."""
        return Run(self.inputs, self.settings, self.on_progress, self._cut_up)

    def map(self, job: Job[T]) -> Iterator[T]:
        """Yield the job's result for each group of records, in an order set by the input alone.

        Raises LcigraphError at the end if there was nothing to read.
        """
        memory: Memos | None = getattr(job, "memory", None)
        work_on = memory.work if memory else work
        while self._stages:
            self._postpone_flow_folders()
            stage = min(self._stages)
            if stage == STAGES["flow"] and not needs_of(job).flows:
                self._leave_out_unneeded(job)
            tables: dict[tuple[str, ...], list[Document]] = defaultdict(list)
            staged = self._stages.pop(stage)
            # Workers that are running anyway share even a few documents, such as large methods.
            cut = (
                memory.batches(staged) if memory else even_batches(staged, 1 if self._pool else 16)
            )
            batches = [Batch(stage, documents) for documents in cut]
            for batch, outcome in zip(
                batches, self._run_batches(job, batches, work_on), strict=True
            ):
                outcome = self._enter_in_catalog(job, batch, outcome)
                self._add_outcome(batch.documents, outcome)
                for table in outcome.tables:
                    folder = os.path.dirname(table.name)
                    tables[table.reader, table.collection, folder].append(table)
                yield from outcome.results
            # The tables of one format in one folder are read together.
            for first, *others in tables.values():
                self._add_work(stage, first._replace(companions=tuple(others)))
        self._close_pool()
        if not self.counts:
            raise LcigraphError(self._why_nothing_was_read())
        if needs_of(job).iso:
            self.warnings += self._flow_map_warnings()

    def _flow_map_warnings(self) -> Iterator[InputError]:
        for file, line, cause in sorted(self._map_doubts):
            yield InputError(file, cause, line)
        for path in () if self._mapped or self._map_doubts else self.settings.flow_maps:
            yield InputError(str(path), "it names no elementary flow of the inputs as a source")

    def _why_nothing_was_read(self) -> str:
        empty = (
            InputError(str(source), "the folder is empty, or has only hidden files")
            for source in self.inputs
            if source.is_dir() and not any(find_documents(source, None, False))
        )
        errors = [*self.problems, *empty, *self._unused]
        names = ", ".join(map(str, self.inputs))
        causes = [
            error.cause if error.file == names else str(error) for error in errors[:CAUSES_NAMED]
        ]
        if len(errors) > CAUSES_NAMED:
            causes.append("and more")
        why = "; ".join(causes) or ("there is none in it" if names else "none was given")
        return f"no data set could be read from {names or 'the inputs'}: {why}"

    def shared_statements(self) -> Iterator[tuple[Iris, bytes]]:
        """Yield for each collection the N-Triples that belong to no record. Call it after `map`.

        They describe the collection itself, its terms, its categories and its flows.
        """
        for iris, statements in self._shared.items():
            whole = statements.union(scheme_statements(iris, statements))
            own = (
                f"<{iris.graph}> {TYPE} <{LCI}Collection> .\n"
                f"<{iris.graph}> <{STANDARD['dcterms']}identifier> {literal(iris.collection)} .\n"
                f"<{iris.graph}> <{LCI}formatVersion> {integer(GRAPH_FORMAT_VERSION)} .\n"
            )
            yield (iris, "".join([own, *sorted(whole), *self._flows[iris].statements()]).encode())

    def _postpone_flow_folders(self) -> None:
        """Move a large folder named `flows` to the flows' stage, so that it is read only once."""
        documents = self._stages.get(0, [])
        in_flows = [
            bool(_IN_FLOWS.search(document.name)) and not document.syntax for document in documents
        ]
        if sum(in_flows) >= _LONG_FLOW_LIST:
            self._stages[STAGES["flow"]] += compress(documents, in_flows)
            self._stages[0] = list(compress(documents, map(not_, in_flows)))

    def _leave_out_unneeded(self, job: Job[T]) -> None:
        """Drop the flows and methods that the job can do without, if the list of flows is long."""
        # A flow map may name any flow.
        if len(self._stages[STAGES["flow"]]) < _LONG_FLOW_LIST or self.settings.flow_maps:
            return
        waiting = [document for staged in self._stages.values() for document in staged]
        batches = [Batch(0, documents) for documents in even_batches(waiting)]
        scans = list(chain.from_iterable(self._run_batches(job, batches, _scan_batch)))
        are_needed = unneeded_files.are_needed(scans, needs_of(job).methods)
        if not any(are_needed):  # flows alone, which must not pass for no data at all
            return
        self._total -= are_needed.count(False)
        in_order = iter(are_needed)  # as `waiting` has them
        for staged in self._stages.values():
            staged[:] = [document for document in staged if next(in_order)]

    def _run_batches(
        self, job: Job[T], batches: Sequence[Batch], work_on: Callable[[Context, Job[T], Batch], R]
    ) -> Iterator[R]:
        """Call `work_on` for each batch: in the pool once a stage is large enough, else here."""
        is_worth_a_pool = sum(len(batch.documents) for batch in batches) >= WORTH_A_POOL
        if self._pool is None and self.settings.jobs != 1 and is_worth_a_pool:
            from lcigraph.workers import Pool, processors

            if (workers := self.settings.jobs or processors()) > 1:
                context = self.context
                arguments = (
                    self.settings,
                    context.user_terms,
                    context.scratch,
                    context.flow_map,
                    job,
                )
                self._pool = Pool(workers, partial(open_worker, *arguments))
        if self._pool:
            plain = (batch._replace(documents=[*map(tuple, batch.documents)]) for batch in batches)  # type: ignore[list-item]
            return self._pool.map(partial(work_in_worker, work_on), plain)
        return (work_on(self.context, job, batch) for batch in batches)

    def _enter_in_catalog(self, job: Job[T], batch: Batch, outcome: Outcome[T]) -> Outcome[T]:
        """Add a batch's records to the catalog. If an IRI is taken, return a corrected outcome."""
        if self.context.catalog.add(outcome.entries):
            return outcome
        # Rare, so the batch is simply done again, now knowing which records are copies.
        copies = find_copies(self.context, outcome)
        for (index, _), (number, first_file) in copies.items():
            if batch.documents[index].is_reference:
                continue
            self.plain_copies += not number
            if number:
                cause = "has the same id and version, but other content: both are kept"
                self.warnings.append(Conflict(batch.documents[index].name, f"{first_file} {cause}"))
        outcome = work(self.context, job, batch, copies)
        if not self.context.catalog.add(outcome.entries):
            name = batch.documents[0].name
            raise LcigraphError(f"{name} or a file near it changed while it was read")
        return outcome

    def _add_outcome(self, batch: Sequence[Document], outcome: Outcome[Any]) -> None:
        """Add a batch's counts, messages and further work to the run's, and report progress."""
        self.memos.update(filter(None, [outcome.memo]))
        self.problems += outcome.problems
        self.warnings += outcome.warnings
        self.passed_over += outcome.passed_over
        self._unused += outcome.unused
        self.unresolved += outcome.unresolved
        self._mapped += outcome.mapped
        self._map_doubts |= outcome.map_doubts
        self.counts.update(entry.kind for entry in outcome.entries if not entry.is_reference)
        for iris, statements in outcome.shared.items():
            self._shared.setdefault(iris, set()).update(statements)
        for iris, flows in outcome.flows.items():
            self._flows[iris].note(flows.items())
        for stage, document in outcome.later:
            self._add_work(stage, document)
        self._done += len(batch)
        if self.on_progress:
            self.on_progress(self._done, self._total)

    def _add_work(self, stage: int, document: Document) -> None:
        self._stages[stage].append(document)
        self._total += 1

    def _close_pool(self) -> None:
        if self._pool:
            self._pool.close()
            self._pool = None
