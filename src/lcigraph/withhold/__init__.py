"""Keep restricted data sets and personal data out of what `push`, `publish` and `serve` give out.

SPARQL can reach every statement of a store, so data is taken out and not merely hidden. A first
pass gathers facts about each record (`survey`), from which `deciding` works out what is held back.
A second pass drops those records, and edits the rest (`blanking`, `personal`).

Start at `Withholding` below, then `filtering.py`, which runs both passes.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from lcigraph.errors import LcigraphError
from lcigraph.lift.settings import Settings
from lcigraph.run import Run
from lcigraph.store.embedded import StoreSnapshot
from lcigraph.store.ledger import records_of
from lcigraph.store.loading import temporary_store
from lcigraph.withhold.filtering import FilteredRun
from lcigraph.withhold.policy import Policy as Policy
from lcigraph.withhold.policy import WithholdingReport
from lcigraph.withhold.restricted import holds_restricted


class Withholding(WithholdingReport):
    """Applies a policy to one run or store, and records what it withheld."""

    def __init__(self, policy: Policy, jobs: int | None = 1) -> None:
        super().__init__(policy)
        self.jobs = jobs

    def run_from(self, run: Run) -> Run:
        """Wrap a run so that its jobs and shared statements get only what may go out."""
        is_needless = self.policy.include_restricted and not self.policy.needs_every_record
        return run if is_needless else FilteredRun(run, self)

    @contextmanager
    def store_from(self, source: Run | StoreSnapshot) -> Iterator[StoreSnapshot]:
        """Yield a temporary store of what may go out, or the store itself if all of it may."""
        if isinstance(source, Run):
            with temporary_store(self.run_from(source)) as store:
                yield store
            return
        is_open = self.policy.include_restricted or not holds_restricted(source)
        if (is_open and not self.policy.needs_every_record) or not source.collections:
            yield source
            return
        records = records_of(source, source.collections, source.base)
        with (
            Run([source.path], Settings(source.base, jobs=self.jobs), cut_up=records) as run,
            temporary_store(self.run_from(run), choices=source.choices()) as store,
        ):
            if run.problems:
                cause = run.problems[0].cause
                raise LcigraphError(f"cannot take data out of {source.path}: {cause}")
            yield store
