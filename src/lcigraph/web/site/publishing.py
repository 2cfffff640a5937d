"""Write a static site: its pages, RDF, search files, dumps, sitemaps and assets.

`tasks/sites.py` first writes a ledger of what may be published, and passes it in a `SitePlan`. The
output folder changes only once the whole site is written.

A *ledger* is an archive of records with their typed rows. A *dump* is a collection's download as
N-Quads. A *lean* site fits the limits of free hosts by leaving out *extras*: optional groups of
pages or files, which `lean.py` chooses.
"""

import sys
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote
from xml.sax.saxutils import escape

from lcigraph.errors import LcigraphError
from lcigraph.export.target import OutputTarget, open_folder
from lcigraph.model.iris import Iris
from lcigraph.run.shared_state import working
from lcigraph.store.ledger import Ledger
from lcigraph.web import routes
from lcigraph.web.addresses import LeanAddresses, StaticAddresses
from lcigraph.web.index.building import build, copy_with_unlisted
from lcigraph.web.pages.compare import NEWEST_PAGES, newest_pages
from lcigraph.web.pages.page import ASSETS
from lcigraph.web.site import lean
from lcigraph.web.site.dumps import files_of, write_parts
from lcigraph.web.site.lean import Budget, LeanPlan, Size
from lcigraph.web.site.page_files import Files, PageBatch, batches, page_files
from lcigraph.web.site.search_files import search_files
from lcigraph.web.site_data import Dump, Site, SitePlan

_URLS_IN_A_SITEMAP = 40_000  # the protocol allows 50,000
_SITEMAPS = "http://www.sitemaps.org/schemas/sitemap/0.9"


class Published(NamedTuple):
    """What was written, for the command's last messages."""

    pages: int
    size: Size
    flows_left_out: int  # how many got no page, because nothing uses them
    missing: tuple[str, ...]  # the extras that a lean site dropped
    renamed: list[str]  # the paths of pages that are not where their IRIs point


class _Discard(Exception):
    """Raised inside `open_folder` to drop what was written, and leave the folder as it was."""


def check_output(folder: Path) -> None:
    """Raise an error if a site cannot be written to this folder, before any data is read."""
    with suppress(_Discard), open_folder(folder):
        raise _Discard


@dataclass
class Publisher:
    """Writes a site to `output`, with `jobs` worker processes."""

    output: Path
    jobs: int
    say: Callable[[str], None]
    on_progress: Callable[[int, int], None]
    _dump_files: dict[Dump, Path] = field(default_factory=dict)

    def whole(self, plan: SitePlan, all_flows: bool) -> Published:
        """Write the full site. With `all_flows`, flows that nothing uses get pages too."""
        plan = self._with_index_and_dumps(plan, all_flows, sys.maxsize)
        with open_folder(self.output) as target:
            return self._write(plan, _paths(plan), batches, _CountingWriter(target))

    def lean(self, plan: SitePlan) -> Published:
        """Write a site within the limits of free hosts, or raise an error if none fits.

        A site that turns out too large is discarded, and written again with fewer extras.
        """
        plan, limits = self._with_index_and_dumps(plan, False, lean.LIMITS.largest), lean.LIMITS
        with closing(Site(plan)) as site:
            budget = Budget(site.index, limits)
        past = Size(len(budget.processes)).past(limits)
        choice = None if past else budget.first_plan()
        while choice:
            chosen, paths = _with_choice(plan, choice, limits.largest)
            with suppress(_Discard), open_folder(self.output) as target:
                writer = _CountingWriter(target, budget)
                done = self._write(chosen, paths, partial(budget.batches, choice), writer)
                if past := done.size.past(limits):
                    raise _Discard
                return done
            if choice := budget.leaner_plan(choice, done.size):
                self.say(f"The site came to {past}. Writing a leaner one…")
        raise LcigraphError(
            f"even a lean site is too large for a free host: its processes, search and dumps "
            f"need at least {past}. Publish part of the data on each of several sites, or leave "
            "out --lean and use a host without these limits"
        )

    def _with_index_and_dumps(self, plan: SitePlan, all_flows: bool, longest_dump: int) -> SitePlan:
        """Build the index and write the dumps. Return the plan with those and its addresses."""
        self.say("Indexing…")
        ledger, names = Ledger(plan.data), sorted(plan.counts)
        tasks = [
            partial(build, ledger, plan.index, plan.base, names, all_flows),
            *(partial(write_parts, ledger, Iris(plan.base, name), longest_dump) for name in names),
        ]
        with working(object, min(self.jobs, len(tasks))) as apply:  # they share nothing
            flows_left_out, *parts = apply(_run_task, tasks)
        addresses, dumps = StaticAddresses.of(_paths(plan)), {}
        for name, its_parts in zip(names, parts, strict=True):
            files = files_of(its_parts, name, addresses, longest_dump)
            dumps[name] = list(files)
            self._dump_files |= files
        return replace(plan, addresses=addresses, dumps=dumps, flows_left_out=flows_left_out)

    def _write(
        self,
        plan: SitePlan,
        paths: list[str],
        batched: Callable[[list[str]], Iterable[PageBatch]],
        writer: "_CountingWriter",
    ) -> Published:
        with closing(Site(plan)) as site:
            tops = ["", *site.collections]
            work = [PageBatch(tops), *batched([path for path in paths if path not in tops])]
            with working(partial(Site, plan), self.jobs, site) as apply:
                drawn = apply(page_files, work)
                for done, (batch, files) in enumerate(zip(work, drawn, strict=True)):
                    writer.add(files, batch)
                    self.on_progress(done, len(work))
            writer.add(search_files(site))
            writer.add([(NEWEST_PAGES, newest_pages(site))])
            writer.add(_sitemaps(site, paths))
        dumps = self._dump_files
        writer.add((dump.path, file) for dump, file in dumps.items())
        sums = (f"{dump.sha256}  {unquote(dump.path).removeprefix('dumps/')}\n" for dump in dumps)
        writer.add([("dumps/SHA256SUMS", "".join(sums).encode())])
        for asset in sorted(ASSETS.iterdir()):
            if not asset.name.startswith("editor"):
                writer.add([(f"static/{asset.name}", asset)])
        writer.add([(".nojekyll", b"")])  # or GitHub Pages would drop names that start with _
        # The output folder also gets a list of the files written, which counts towards the limits.
        writer.whole.add(sum(len(name.encode()) + 1 for name in writer.target.names))
        self.on_progress(1, 1)
        renamed = [p for p in paths if p and plan.addresses.page(p) != f"{p}/index.html"]
        return Published(len(paths), writer.whole, plan.flows_left_out, plan.missing, renamed)


class _CountingWriter:
    """Writes files, and adds up their number and size."""

    def __init__(self, target: OutputTarget, budget: Budget | None = None) -> None:
        self.target, self._budget, self.whole = target, budget, Size()

    def add(
        self, files: Iterable[tuple[str, bytes | Path]], batch: PageBatch | None = None
    ) -> None:
        for address, content in files:
            self.target.write(unquote(address), content)
            length = content.stat().st_size if isinstance(content, Path) else len(content)
            self.whole.add(length)
            if batch and self._budget:
                self._budget.count_file(batch, address, length)


def _run_task(unused_state: object, task: Callable[[], Any]) -> Any:
    return task()


def _paths(plan: SitePlan) -> list[str]:
    with closing(Site(plan)) as site:
        return list(routes.all_paths(site))


def _with_choice(
    plan: SitePlan, choice: LeanPlan, max_file_bytes: int
) -> tuple[SitePlan, list[str]]:
    """Return the plan of a lean site with these extras, and the paths of its pages."""
    # Named for the whole site, so that no page changes its address when another comes or goes.
    renamed = StaticAddresses.of(_paths(plan)).renamed
    addresses = LeanAddresses(
        renamed, choice.without_page, lean.DETAILS in choice.extras, max_file_bytes
    )
    index = plan.scratch / "lean.sqlite"
    copy_with_unlisted(plan.index, index, choice.without_page)
    plan = replace(plan, index=index, addresses=addresses, missing=choice.missing)
    return plan, [path for path in _paths(plan) if path not in choice.without_page]


def _sitemaps(site: Site, paths: list[str]) -> Files:
    """Return sitemap.xml, which for a large site is an index of further sitemaps."""

    def xml(root: str, item: str, addresses: list[str]) -> bytes:
        items = (
            f"<{item}><loc>{escape(site.base + address)}</loc></{item}>\n" for address in addresses
        )
        start = f'<?xml version="1.0" encoding="UTF-8"?>\n<{root} xmlns="{_SITEMAPS}">\n'
        return f"{start}{''.join(items)}</{root}>\n".encode()

    data_sets = site.index.rows("SELECT data_set FROM records WHERE is_present")
    version_free = {path for (path,) in data_sets}
    listed = [
        site.addresses.page(path).removesuffix("index.html")
        for path in paths
        if path not in version_free and path != site.search_path
    ]
    if len(listed) <= _URLS_IN_A_SITEMAP:
        return [("sitemap.xml", xml("urlset", "url", listed))]
    parts = [
        (f"{number}-sitemap.xml", xml("urlset", "url", listed[start : start + _URLS_IN_A_SITEMAP]))
        for number, start in enumerate(range(0, len(listed), _URLS_IN_A_SITEMAP), 1)
    ]
    return [*parts, ("sitemap.xml", xml("sitemapindex", "sitemap", [name for name, _ in parts]))]
