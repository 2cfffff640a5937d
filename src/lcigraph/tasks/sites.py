"""Make a web site of inputs or a store: the tasks behind `publish` and `serve`.

Both first take out what the `Policy` holds back, and hand only the rest to `web/`.

A *lean* site leaves out some files and pages, to fit a free host. *Dumps* are the RDF downloads of
whole databases. A *ledger* is the folder of compressed records from which pages are rendered.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from lcigraph.errors import LcigraphError
from lcigraph.lift.enrich.roles import supplier_key
from lcigraph.model.iris import Iris, checked_base, segment_text
from lcigraph.model.vocabulary import vocabularies
from lcigraph.read.documents import scratch_folder
from lcigraph.run import WORTH_A_POOL, Run
from lcigraph.run.archive import Account, Archive
from lcigraph.store.embedded import StoreSnapshot
from lcigraph.store.ledger import Ledger
from lcigraph.store.loading import base_for
from lcigraph.store.manifest import Need
from lcigraph.tasks.data_source import DataSource
from lcigraph.tasks.reporter import Reporter, summary
from lcigraph.web.index.building import index_for
from lcigraph.web.site import lean
from lcigraph.web.site.publishing import Published, Publisher, check_output
from lcigraph.web.site_data import SiteInfo, SitePlan, is_web_address
from lcigraph.withhold import Policy, Withholding
from lcigraph.withhold.restricted import holds_restricted
from lcigraph.wording import counted
from lcigraph.workers import processors

_WORKERS = 4  # to render pages; more than processors, so that a slow page holds up no other
_NO_PUBLISHER = "the site names no publisher, which DCAT-AP requires: add --publisher"


def publish(
    source: DataSource,
    output: Path,
    about: SiteInfo,
    policy: Policy,
    *,
    all_flows: bool,
    is_lean: bool,
) -> None:
    """Write a static site to the folder `output`, and report what it lacks."""
    source.check("base")
    if all_flows and is_lean:
        raise LcigraphError("--all-flows makes a site larger, and does not go with --lean")
    if not source.settings.base:
        raise LcigraphError("say where the site will be, with --base URL")
    reporter, base = source.reporter, checked_base(source.settings.base)
    if not is_web_address(base):
        raise LcigraphError(f"{base} is no web address: give one that starts with https://")
    for path in filter(None, [*source.inputs, source.store]):
        if output.resolve().is_relative_to(path.resolve()):
            raise LcigraphError(f"cannot write the site inside {path}, where its data is")
        if path.resolve().is_relative_to(output.resolve()):
            raise LcigraphError(f"cannot write the site over {path}, where its data is")
    policy.check_list(source.inputs, output)
    check_output(output)
    with scratch_folder() as scratch:
        withholding = Withholding(policy, source.settings.jobs)
        with _lifting(source, base) as run:
            counts = _write_ledger(withholding.run_from(run), scratch)
        is_small = run.counts.total() < WORTH_A_POOL
        jobs = source.settings.jobs or (1 if is_small else processors())
        about = _with_held_back(about, withholding, reporter)
        plan = SitePlan(
            scratch,
            base,
            counts,
            scratch / "index.sqlite",
            scratch,
            about,
            choices=source.choices(),
        )
        with reporter.progress_bar("Writing") as bar:
            publisher = Publisher(output, jobs, reporter.say, bar or _ignore_progress)
            published = publisher.lean(plan) if is_lean else publisher.whole(plan, all_flows)
    reporter.say(f"Wrote {output}: {counted(published.pages, 'page')} for {base}")
    _say_what_is_missing(published, is_lean, reporter)
    if not about.licence:
        reporter.warn("the site states no licence, so others cannot reuse it: add --license")
    if not about.publisher.strip():
        reporter.warn(_NO_PUBLISHER)


def _say_what_is_missing(published: Published, is_lean: bool, reporter: Reporter) -> None:
    if is_lean:
        reporter.say(
            f"That is {published.size.files:,} files and {published.size.bytes / 10**6:,.0f} MB."
        )
        reporter.say("A lean site has no JSON-LD files. Its pages have their data as Turtle.")
    if published.flows_left_out:
        advice = "" if is_lean else " --all-flows gives them pages."
        reporter.note(
            f"In the dumps only: {counted(published.flows_left_out, 'unused flow')}.{advice}"
        )
    if published.missing:
        lines = ["The dumps hold all data, but there is no room for:", *published.missing]
        reporter.note("\n  ".join(lines))
    if published.renamed:
        reporter.note(
            f"Gave {counted(len(published.renamed), 'page')} another address, such as "
            f"{published.renamed[0]}, because the name is not safe for a folder. The site's "
            "own links work, but opening such a page's IRI in a browser will not find it."
        )
    if past := published.size.past(lean.LIMITS):
        reporter.warn(
            f"the site has {past}, too much for free hosts such as GitHub Pages and Cloudflare "
            "Pages. --lean writes a smaller one"
        )


def serve(
    source: DataSource,
    about: SiteInfo,
    policy: Policy,
    place: tuple[str, int],
    public: bool,
    timeout: float,
    result_limit: float,
) -> None:
    """Serve pages and SPARQL at `place`, a host and port, until interrupted.

    Restricted data is included if the host is a loopback address and `public` is not set.
    """
    from lcigraph.web.server.app import App
    from lcigraph.web.server.listener import Listener
    from lcigraph.web.server.sparql import Limits

    source.check("base")
    policy.check_list(source.inputs)
    host, port = place
    if not (timeout + result_limit < float("inf") and min(timeout, result_limit) > 0):
        raise LcigraphError("--timeout and --result-limit must be finite numbers above 0")
    if not 0 <= port < 2**16:
        raise LcigraphError(f"there is no port {port}: give one from 0 to 65535")
    limits, listener = Limits(timeout, int(result_limit * 2**20)), Listener(host, port)
    reporter, base, address = source.reporter, source.settings.base, listener.address
    is_local = listener.is_loopback and not public
    released = replace(policy, include_restricted=policy.include_restricted or is_local)
    with ExitStack() as stack:
        stack.enter_context(listener.socket)
        store_path = source.store
        base = (base_for(store_path, base) or "") if store_path else checked_base(base or address)
        withholding = Withholding(released, source.settings.jobs)
        store = stack.enter_context(_released_store(source, base, withholding))
        about = _with_held_back(about, withholding, reporter)
        scratch = stack.enter_context(scratch_folder())
        index = index_for(store, scratch, lambda: reporter.say("Indexing…"))
        counts = {name: collection.counts for name, collection in store.collections.items()}
        plan = SitePlan(
            store.directory, store.base, counts, index, scratch, about, choices=store.choices()
        )
        is_private = is_local and not policy.include_restricted and holds_restricted(store)
        if is_private:
            reporter.announce("Some data sets are restricted, so only this machine is answered.")
        if not (is_local or about.publisher.strip()):
            reporter.warn(_NO_PUBLISHER)
        workers = source.settings.jobs or _WORKERS
        app = stack.enter_context(App(plan, store, limits, workers, is_private))
        if store.base != address:
            reporter.announce(f"IRIs start with {store.base}. What follows that is the path here.")
        reporter.announce(f"Serving {address} until Ctrl-C. SPARQL: {address}sparql")
        listener.serve(app)


def _write_ledger(run: Run, folder: Path) -> dict[str, dict[str, int]]:
    """Write the run's records to a ledger in `folder`. Return each collection's counts by kind."""
    ledger, archive, accounts = Ledger(folder), Archive(folder / "new"), dict[Iris, Account]()
    for _ in archive.fill(run, accounts):
        pass
    by_name = {iris.collection: account for iris, account in accounts.items()}
    ledger.write(ledger, (), archive, by_name)
    ledger.write_rows(ledger, by_name.values())
    return {name: account.counts for name, account in by_name.items()}


@contextmanager
def _lifting(source: DataSource, base: str) -> Iterator[Run]:
    with_base = replace(source, settings=replace(source.settings, base=base))
    with with_base.as_inputs() as inputs, inputs.lifting() as run:
        yield run
    source.reporter.say(f"Read {summary(run)}.")


@contextmanager
def _released_store(
    source: DataSource, base: str, withholding: Withholding
) -> Iterator[StoreSnapshot]:
    """Yield a store that holds only what may be released.

    `base` applies to inputs only, since a store has its own.
    """
    with ExitStack() as stack:
        if source.store:
            whole = stack.enter_context(source.open_store(Need.LEDGER))
            store = stack.enter_context(withholding.store_from(whole))
        else:
            with _lifting(source, base) as run:
                store = stack.enter_context(withholding.store_from(run))
        if not store.collections:
            raise LcigraphError(f"{source.store} holds no collection: load one into it")
        yield store


def _with_held_back(about: SiteInfo, withholding: Withholding, reporter: Reporter) -> SiteInfo:
    """Report what was held back, and return the site's description with that added."""
    withholding.tell(reporter.say, reporter.note)
    reasons = Counter(map(_public_reason, withholding.held_back.values()))
    suppliers = set()
    for iri in withholding.held_back:
        collection, kind, key, _version = map(segment_text, iri.rsplit("/", 4)[1:])
        if kind == "process":
            suppliers.add(supplier_key(collection, key))
    return replace(
        about, held_back=tuple(sorted(reasons.items())), held_back_suppliers=frozenset(suppliers)
    )


def _ignore_progress(done: int, total: int) -> None:
    """Ignore progress, where there is no bar to show it."""


def _public_reason(reason: str) -> str:
    """Return a reason for holding back a data set, in words that the site may show.

    A reason may quote the restricted data set. The quotation is dropped, unless it is only a
    standard code such as a licence type.
    """
    category, _, words = reason.partition(' "')
    if category.startswith("access restrictions"):
        return "access restrictions"
    lists = (codes for table in vocabularies() for codes in table.lists.values())
    return reason if any(codes.find(words[:-1]) for codes in lists) else category
