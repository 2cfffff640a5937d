"""What must not get out: the one policy of `push`, `publish` and `serve`.

SPARQL can reach every statement of a store, so data is taken out and not merely hidden.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from lcigraph.errors import LcigraphError
from lcigraph.lift.settings import Settings
from lcigraph.run import Run
from lcigraph.store.embedded import Store
from lcigraph.store.ledger import records_of
from lcigraph.store.loading import temporary_store
from lcigraph.withhold.restricted import holds_restricted
from lcigraph.withhold.sift import FilteredRun, Tally
from lcigraph.wording import counted

_REASONS_SHOWN = 10


@dataclass(frozen=True)
class Policy:
    include_restricted: bool = False
    without_personal_data: bool = False

    @property
    def lets_all_out(self) -> bool:
        return self.include_restricted and not self.without_personal_data


class Withholding(Tally):
    """Applies a policy to one run or store, and keeps count."""

    def __init__(self, policy: Policy, jobs: int | None = 1) -> None:
        super().__init__()
        self.policy, self.jobs = policy, jobs

    def run_from(self, run: Run) -> Run:
        """The same run, whose jobs and shared statements get only what may go out."""
        if self.policy.lets_all_out:
            return run
        withholds, cleans = not self.policy.include_restricted, self.policy.without_personal_data
        return FilteredRun(run, withholds, cleans, self, self.check_something_is_left)

    @contextmanager
    def store_from(self, source: Run | Store) -> Iterator[Store]:
        """A temporary store of what may go out, or the store itself if that is all it holds."""
        if isinstance(source, Run):
            with temporary_store(self.run_from(source)) as store:
                yield store
            return
        is_open = self.policy.include_restricted or not holds_restricted(source)
        if (is_open and not self.policy.without_personal_data) or not source.collections:
            yield source
            return
        records = records_of(source, source.collections, source.base)
        with (
            Run([source.path], Settings(source.base, jobs=self.jobs), cut_up=records) as run,
            temporary_store(self.run_from(run)) as store,
        ):
            if run.problems:
                cause = run.problems[0].cause
                raise LcigraphError(f"cannot take data out of {source.path}: {cause}")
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
