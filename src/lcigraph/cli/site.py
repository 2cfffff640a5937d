"""What `serve` and `publish` share: their options, and the way from inputs to a site."""

import re
import signal
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from lcigraph.cli import lifting as shared
from lcigraph.errors import LcigraphError

if TYPE_CHECKING:
    from lcigraph.run import Run
    from lcigraph.store.embedded import Store
    from lcigraph.web.site import About, Plan
    from lcigraph.withhold import Policy

FromStore = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Take the data from a store that `load` made.")
]
Title = Annotated[
    str, typer.Option(metavar="TEXT", help="The site's name. [default: its one collection's]")
]
Publisher = Annotated[str, typer.Option(metavar="NAME", help="The organisation behind the site.")]
Licence = Annotated[
    str, typer.Option("--license", "--licence", metavar="URL", help="The data's licence.")
]


class Source(NamedTuple):
    inputs: list[Path] | None
    store: Path | None
    collection: str | None
    jobs: int | None
    reference: list[Path] | None
    terms: list[Path] | None

    def check(self) -> None:
        if bool(self.inputs) == bool(self.store):
            raise LcigraphError("say which data: either INPUT... or --store DIR")
        if self.store and (self.collection or self.reference or self.terms):
            raise LcigraphError("--collection, --reference and --terms apply only to INPUT...")


class Prepared(NamedTuple):
    plan: "Plan"
    store: "Store"
    run: "Run | None"


@contextmanager
def prepared(source: Source, base: str, policy: "Policy", about: "About") -> Iterator[Prepared]:
    """What may go out, in a store and indexed. An empty base stands for the store's own."""
    from lcigraph.store.embedded import Store
    from lcigraph.web.indexing import index_for
    from lcigraph.web.site import Plan
    from lcigraph.withhold import Withholding

    # A service manager's way to stop must clean up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    withholding, run = Withholding(policy), None
    with ExitStack() as stack:
        if source.store:
            whole = stack.enter_context(Store(shared.upgrader(source.jobs).readable(source.store)))
            store = stack.enter_context(withholding.store_from(whole))
        else:
            with shared.lifting(source.inputs or [], base, *source[2:]) as run:
                store = stack.enter_context(withholding.store_from(run))
            shared.say(f"Read {shared.summary(run)}.")
        if not store.collections:
            raise LcigraphError(f"{source.store} holds no collection: load one into it")
        if message := withholding.message():
            shared.say(message)
        folder = tempfile.TemporaryDirectory(prefix="lcigraph-", ignore_cleanup_errors=True)
        scratch = Path(stack.enter_context(folder))
        index = index_for(store, scratch, lambda: shared.say("Indexing…"))
        reasons = Counter(map(_fit_for_all, withholding.held_back.values()))
        about = replace(about, held_back=tuple(sorted(reasons.items())))
        plan = Plan(store.path, store.directory, index, scratch, base or store.base, about)
        yield Prepared(plan, store, run)


def _fit_for_all(reason: str) -> str:
    """A reason may quote the data set's own words, which stay with it."""
    return re.sub(r"^(access restrictions)\b.*", r"\1", reason, flags=re.DOTALL)
