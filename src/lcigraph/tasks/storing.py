"""Put collections into a store or onto a SPARQL server: the tasks behind `load` and `push`.

A *collection* is one database, with one named graph. A *links file* is the table of `calculate
--show links`, in which a user has chosen suppliers. A `Policy` says which restricted data may be
sent.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pyoxigraph as ox

from lcigraph.calculating.chain.links_file import Choice, read_choices
from lcigraph.errors import LcigraphError
from lcigraph.model.iris import Iris
from lcigraph.querying.results import Results, Solution
from lcigraph.read.documents import LOOSE_FILES, printable
from lcigraph.rows.database import Rows
from lcigraph.run import Run
from lcigraph.store import loading
from lcigraph.store.derived import NewLinks
from lcigraph.store.kept_links import SiftedChoices, sift_choices
from lcigraph.store.manifest import Need, manifest_or_new, read_manifest
from lcigraph.tasks.data_source import DataSource
from lcigraph.tasks.reporter import Reporter, summary
from lcigraph.withhold import Policy, Withholding
from lcigraph.wording import counted

_ROWS_NAMED = 10


def load(source: DataSource, store: Path, links: Sequence[Path] = ()) -> list[str]:
    """Load the inputs into the store, and return the names of their collections.

    The suppliers that the `links` files choose replace those that the store keeps.
    """
    if not links:
        if not source.inputs:
            raise LcigraphError("say what to load: INPUT..., --links FILE or both")
        return _load_inputs(source, store, None)
    given, outcome = read_choices(links), SiftedChoices([], 0, [])

    def new_links(rows: Rows) -> list[Choice]:
        nonlocal outcome
        outcome = sift_choices(given, rows)
        return outcome.kept

    source.refuse_input_settings()
    before = manifest_or_new(store)
    if before.collections:
        source.upgrader.writable(store, Need.LEDGER)  # links are checked against the rows
    names = _load_inputs(source, store, new_links) if source.inputs else []
    if not source.inputs:
        loading.relink(store, new_links)
    _report_links(outcome, before.links, source.reporter)
    return names


def _report_links(outcome: SiftedChoices, before: int, reporter: Reporter) -> None:
    """Say how many links the store now keeps, and warn of those that match no input."""
    text = f"The store keeps {counted(len(outcome.kept), 'link')}"
    text += f", in the place of the {before:,} that it had." if before else "."
    if outcome.unedited:
        text += f" Passed over {counted(outcome.unedited, 'row')} with lcigraph's own choice."
    reporter.say(text)
    for choice in outcome.unused[:_ROWS_NAMED]:
        reporter.warn(choice.lack_of_input)
    if more := len(outcome.unused[_ROWS_NAMED:]):
        reporter.warn(f"there is no input for {counted(more, 'more row')} of the links")


def _load_inputs(source: DataSource, store: Path, new_links: NewLinks | None) -> list[str]:
    settings = replace(source.settings, base=loading.base_for(store, source.settings.base))
    source.upgrader.writable(store, Need.STATEMENTS)
    with source.reporter.busy("Loading"), replace(source, settings=settings).lifting() as run:
        loaded = loading.load(run, store, new_links=new_links)
    # After the load, this has work to do only if other collections are from an earlier lcigraph.
    source.upgrader.writable(store, Need.VERDICTS)
    names = [collection.name for collection in loaded]
    source.reporter.say(f"Loaded {', '.join(names)} into {store}: {summary(run)}.")
    for collection in loaded:
        if not collection.is_new:
            source.reporter.say(_replacement_message(collection.name, collection.changes))
    held = read_manifest(store).collections
    for name, path in _expected_collections(run).items():
        if name in held and name not in names:
            source.reporter.fail(
                f"{path} gave no data set for the collection {name}, which stays as it was. "
                "To remove it from the store, use lcigraph drop"
            )
    return names


def _expected_collections(run: Run) -> dict[str, Path]:
    """Return the inputs by the name of their collection, even those that gave no data set."""
    unreadable = {Path(problem.file) for problem in run.problems}
    expected = {}
    for path in () if run.settings.collection else run.inputs:
        if path.is_dir():
            expected[printable(path.resolve().name)] = path
        elif path.suffix.lower() == ".zip":
            expected[printable(path.stem)] = path
        elif path in unreadable:
            expected[LOOSE_FILES] = path
    return expected


def _replacement_message(name: str, changes: Counter[str]) -> str:
    """Return the message for a collection that replaced one of the same name."""
    kinds = [kind for kind in ("changed", "added", "removed") if changes[kind]]
    figures = ", ".join(f"{changes[kind]:,} {kind}" for kind in kinds) or "nothing has changed"
    text = f"Replaced what the store held as {name}" + (f": {figures}." if changes else ".")
    if changes["same"] <= changes["changed"] + changes["removed"]:
        text += " To keep two databases of one name, load each with its own --collection NAME."
    return text


def collections(store: Path) -> Results:
    """Return a table of the store's collections, with their counts and their graphs."""
    rows: list[Solution] = [
        (
            ox.Literal(collection.name),
            ox.Literal(sum(count for kind, count in collection.counts.items() if kind != "list")),
            *(ox.Literal(collection.counts.get(kind, 0)) for kind in ("process", "flow", "method")),
            ox.NamedNode(collection.graph),
        )
        for collection in read_manifest(store).collections.values()
    ]
    return Results(("collection", "data_sets", "processes", "flows", "methods", "graph"), rows)


def push(
    source: DataSource, endpoint: str, update: str | None, graph_store: str | None, policy: Policy
) -> dict[str, int]:
    """Send what the policy releases to a server. Return the statements sent, counted by graph."""
    from lcigraph.remote import push as sending
    from lcigraph.remote.graphs import GraphWriter

    source.check()
    policy.check_list(source.inputs)
    reporter, target = source.reporter, GraphWriter(endpoint, update, graph_store)
    withholding = Withholding(policy, source.settings.jobs)
    with reporter.busy("Pushing"), source.as_inputs() as inputs, inputs.lifting() as run:
        sent = sending.push(
            sending.pieces_of_run(withholding.run_from(run), target.endpoint, source.choices()),
            target,
        )
    reporter.say(f"Read {summary(run)}.")
    withholding.tell(reporter.say, reporter.note)
    for graph, statements in sent.items():
        reporter.say(f"Pushed {counted(statements, 'statement')} as the graph {graph}")
    restricted = {iri.rsplit("/", 3)[0] for iri in withholding.held_back}
    bases = {graph[: graph.rfind("/") + 1] for graph in sent}
    expected = {
        Iris(base, name).graph: path
        for name, path in _expected_collections(run).items()
        for base in bases
    }
    for graph in sorted(target.endpoint.graphs.keys() - sent.keys()):
        if graph in restricted:
            reporter.warn(f"all of {graph} is restricted, but the server has an older copy")
        elif graph in expected:
            reporter.fail(f"{expected[graph]} gave no data set for {graph}, which stays as it was")
    for warning in target.endpoint.warnings:
        reporter.warn(warning)
    return sent
