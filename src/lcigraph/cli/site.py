"""What the commands that let data out share: options, and the way from inputs to a site."""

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


IncludeRestricted = Annotated[
    bool,
    typer.Option(
        "--include-restricted",
        help="Also let out data sets with a licence fee or restricted access.",
    ),
]
WithoutPersonalData = Annotated[
    bool,
    typer.Option("--without-personal-data", help="Leave out e-mail addresses and phone numbers."),
]


def check_source(inputs: list[Path] | None, store: Path | None, options: shared.Options) -> None:
    if bool(inputs) == bool(store):
        raise LcigraphError("say which data: either INPUT... or --store DIR")
    if store:
        options.refuse_without_inputs("base")


def check_publisher(publisher: str) -> None:
    if not publisher.strip():
        shared.say("warning: the site names no publisher, which DCAT-AP requires: add --publisher")


class Prepared(NamedTuple):
    plan: "Plan"
    store: "Store"
    run: "Run | None"


@contextmanager
def prepared(
    source: list[Path] | Path | None,
    options: shared.Options,
    base: str,
    policy: "Policy",
    about: "About",
) -> Iterator[Prepared]:
    """What may go out, of inputs or a store, indexed. An empty base stands for the store's own."""
    from lcigraph.store.embedded import Store
    from lcigraph.web.indexing import index_for
    from lcigraph.web.site import Plan
    from lcigraph.withhold import Withholding

    # A service manager's way to stop must clean up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    withholding, run = Withholding(policy, options.jobs), None
    with ExitStack() as stack:
        if isinstance(source, Path):
            whole = stack.enter_context(Store(shared.upgrader(options.jobs).readable(source)))
            store = stack.enter_context(withholding.store_from(whole))
        else:
            with shared.lifting(source or [], replace(options, base=base)) as run:
                store = stack.enter_context(withholding.store_from(run))
            shared.say(f"Read {shared.summary(run)}.")
        if not store.collections:
            raise LcigraphError(f"{source} holds no collection: load one into it")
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
    from lcigraph.model.vocabulary import vocabularies

    sort, _, words = reason.partition(' "')
    if sort.startswith("access restrictions"):
        return "access restrictions"
    lists = (codes for table in vocabularies() for codes in table.lists.values())
    return reason if any(codes.find(words[:-1]) for codes in lists) else sort
