"""Give a task its data in the same way, whether that is in input files or in a store.

A *task* is the work behind one command. A *run* is one pass over the inputs, which *lifts* them: it
turns each data set into a record that can be written as RDF.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from lcigraph.errors import LcigraphError
from lcigraph.lift.settings import Settings
from lcigraph.model.iris import checked_base
from lcigraph.store.manifest import Need, read_manifest
from lcigraph.tasks.reporter import Reporter

if TYPE_CHECKING:
    from lcigraph.calculating.chain.links_file import Choice
    from lcigraph.run import CutUp, Run
    from lcigraph.store.embedded import StoreSnapshot
    from lcigraph.store.upgrade import Upgrader

_FLAGS = {
    "base": "--base",
    "collection": "--collection",
    "references": "--reference",
    "terms": "--terms",
    "flow_maps": "--flow-map",
}


@dataclass(frozen=True)
class DataSource:
    """The inputs or the store that a task works on, with its settings and its reporter."""

    inputs: Sequence[Path]
    store: Path | None
    settings: Settings
    reporter: Reporter
    cut_up: "CutUp | None" = None  # a store's records, if they stand in for inputs

    def check(self, *allowed: str) -> None:
        """Raise LcigraphError unless there are either inputs or a store, and not both.

        `allowed` names the settings that this task also takes with a store.
        """
        if bool(self.inputs) == bool(self.store):
            raise LcigraphError("say which data: either INPUT... or --store DIR")
        self.refuse_input_settings(*allowed)

    def refuse_input_settings(self, *allowed: str) -> None:
        """Raise LcigraphError if a setting that needs inputs is given without any.

        The settings that `allowed` names are exempt.
        """
        flags = {name: flag for name, flag in _FLAGS.items() if name not in allowed}
        if not self.inputs and any(getattr(self.settings, name) for name in flags):
            *most, last = flags.values()
            raise LcigraphError(f"{', '.join(most)} and {last} apply only to INPUT...")

    @contextmanager
    def lifting(self, name_problems: bool = True) -> Iterator["Run"]:
        """Yield a run over the inputs, and afterwards report what could not be read.

        Without `name_problems`, that is reported only if no data set was read at all.
        """
        from lcigraph.run import Run

        run = Run(self.inputs, self.settings, cut_up=self.cut_up)
        try:
            with self.reporter.progress_bar("Reading") as run.on_progress, run:
                yield run
        finally:
            if name_problems or not run.counts:
                self.reporter.name_problems(run)

    @property
    def upgrader(self) -> "Upgrader":
        """The upgrader for stores of an earlier lcigraph, which reports to our reporter."""
        from lcigraph.store.upgrade import Upgrader

        return Upgrader(self.reporter.announce, self.reporter.progress_bar, self.settings.jobs)

    def open_store(self, need: Need) -> "StoreSnapshot":
        """Open the store for reading, after upgrading it if it lacks what `need` names."""
        from lcigraph.store.embedded import StoreSnapshot

        assert self.store
        # Avoid the upgrader if possible: importing it takes longer than many queries do.
        is_ready = need is not Need.LEDGER and read_manifest(self.store).has(need)
        return StoreSnapshot(self.store if is_ready else self.upgrader.readable(self.store, need))

    def choices(self, given: "Sequence[Choice]" = ()) -> "list[Choice]":
        """Return the chosen suppliers: the given ones, then those that the store keeps."""
        if not (self.store and read_manifest(self.store).links):
            return list(given)
        with self.open_store(Need.STATEMENTS) as opened:
            return [*given, *opened.choices()]

    @contextmanager
    def as_inputs(self) -> Iterator["DataSource"]:
        """Yield a source that `lifting` can run over, even if this one is a store.

        A store's records then stand in for inputs: those of the chosen collection, or all.
        """
        if self.store is None:
            yield self
            return
        from lcigraph.store.ledger import records_of

        with self.open_store(Need.LEDGER) as opened:
            if not opened.collections:
                raise LcigraphError(f"{self.store} holds no collection: load one into it")
            chosen, base = self.settings.collection, checked_base(self.settings.base or opened.base)
            cut_up = records_of(opened, [chosen] if chosen else opened.collections, base)
            settings = replace(self.settings, base=base)
            yield DataSource([opened.path], None, settings, self.reporter, cut_up)
