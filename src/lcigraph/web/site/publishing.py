"""Writing a static site."""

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
from lcigraph.web import resources
from lcigraph.web.addresses import LeanAddresses, StaticAddresses
from lcigraph.web.content import Dump, Plan, Site
from lcigraph.web.index.building import build, copy_with_unlisted
from lcigraph.web.pages.compare import NEWEST_PAGES, newest_pages
from lcigraph.web.pages.page import ASSETS
from lcigraph.web.site import lean
from lcigraph.web.site.dumps import files_of, write_parts
from lcigraph.web.site.lean import Budget, LeanPlan, Size
from lcigraph.web.site.page_files import Files, PageBatch, batches, page_files
from lcigraph.web.site.search_files import search_files

_URLS_IN_A_SITEMAP = 40_000  # the protocol allows 50,000
_SITEMAPS = "http://www.sitemaps.org/schemas/sitemap/0.9"


class Published(NamedTuple):
    pages: int
    size: Size
    flows_left_out: int
    missing: tuple[str, ...]
    renamed: list[str]  # the paths of pages that are not where their IRIs point


class _Discard(Exception):
    """Leaves the folder as it was."""


def check_output(folder: Path) -> None:
    """So that a wrong folder shows before any data is read."""
    with suppress(_Discard), open_folder(folder):
        raise _Discard


@dataclass
class Publisher:
    output: Path
    jobs: int
    say: Callable[[str], None]
    on_progress: Callable[[int, int], None]
    _dump_files: dict[Dump, Path] = field(default_factory=dict)

    def whole(self, plan: Plan, all_flows: bool) -> Published:
        plan = self._surveyed(plan, all_flows, sys.maxsize)
        with open_folder(self.output) as target:
            return self._write(plan, _paths(plan), batches, _Tally(target))

    def lean(self, plan: Plan) -> Published:
        """Within the limits of free hosts, or not at all."""
        plan, limits = self._surveyed(plan, False, lean.LIMITS.largest), lean.LIMITS
        with closing(Site(plan)) as site:
            budget = Budget(site.index, limits)
        past = Size(len(budget.processes)).past(limits)
        choice = None if past else budget.first()
        while choice:
            chosen, paths = _with_choice(plan, choice, limits.largest)
            with suppress(_Discard), open_folder(self.output) as target:
                tally = _Tally(target, budget)
                done = self._write(chosen, paths, partial(budget.batches, choice), tally)
                if past := done.size.past(limits):
                    raise _Discard
                return done
            if choice := budget.leaner(choice, done.size):
                self.say(f"The site came to {past}. Writing a leaner one…")
        raise LcigraphError(
            f"even a lean site is too large for a free host: its processes, search and dumps "
            f"need at least {past}. Publish part of the data on each of several sites, or leave "
            "out --lean and use a host without these limits"
        )

    def _surveyed(self, plan: Plan, all_flows: bool, longest_dump: int) -> Plan:
        """With its index, its addresses and its dumps."""
        self.say("Indexing…")
        ledger, names = Ledger(plan.data), sorted(plan.counts)
        tasks = [
            partial(build, ledger, plan.index, plan.base, names, all_flows),
            *(partial(write_parts, ledger, Iris(plan.base, name), longest_dump) for name in names),
        ]
        with working(object, min(self.jobs, len(tasks))) as apply:  # they share nothing
            flows_left_out, *parts = apply(_called, tasks)
        addresses, dumps = StaticAddresses.of(_paths(plan)), {}
        for name, its_parts in zip(names, parts, strict=True):
            files = files_of(its_parts, name, addresses, longest_dump)
            dumps[name] = list(files)
            self._dump_files |= files
        return replace(plan, addresses=addresses, dumps=dumps, flows_left_out=flows_left_out)

    def _write(
        self,
        plan: Plan,
        paths: list[str],
        batched: Callable[[list[str]], Iterable[PageBatch]],
        tally: "_Tally",
    ) -> Published:
        with closing(Site(plan)) as site:
            tops = ["", *site.collections]
            work = [PageBatch(tops), *batched([path for path in paths if path not in tops])]
            with working(partial(Site, plan), self.jobs, site) as apply:
                drawn = apply(page_files, work)
                for done, (batch, files) in enumerate(zip(work, drawn, strict=True)):
                    tally.add(files, batch)
                    self.on_progress(done, len(work))
            tally.add(search_files(site))
            tally.add([(NEWEST_PAGES, newest_pages(site))])
            tally.add(_sitemaps(site, paths))
        dumps = self._dump_files
        tally.add((dump.path, file) for dump, file in dumps.items())
        sums = (f"{dump.sha256}  {unquote(dump.path).removeprefix('dumps/')}\n" for dump in dumps)
        tally.add([("dumps/SHA256SUMS", "".join(sums).encode())])
        for asset in sorted(ASSETS.iterdir()):
            if not asset.name.startswith("editor"):
                tally.add([(f"static/{asset.name}", asset)])
        tally.add([(".nojekyll", b"")])  # or GitHub Pages would drop names that start with _
        tally.whole.add(sum(len(name.encode()) + 1 for name in tally.target.names))  # their list
        self.on_progress(1, 1)
        renamed = [p for p in paths if p and plan.addresses.page(p) != f"{p}/index.html"]
        return Published(len(paths), tally.whole, plan.flows_left_out, plan.missing, renamed)


class _Tally:
    """Writes files, and counts them."""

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
                self._budget.book(batch, address, length)


def _called(nothing: object, task: Callable[[], Any]) -> Any:
    return task()


def _paths(plan: Plan) -> list[str]:
    with closing(Site(plan)) as site:
        return list(resources.all_paths(site))


def _with_choice(plan: Plan, choice: LeanPlan, longest: int) -> tuple[Plan, list[str]]:
    # Named for the whole site, so that no page changes its address when another comes or goes.
    renamed = StaticAddresses.of(_paths(plan)).renamed
    addresses = LeanAddresses(renamed, choice.without_page, lean.DETAILS in choice.extras, longest)
    index = plan.scratch / "lean.sqlite"
    copy_with_unlisted(plan.index, index, choice.without_page)
    plan = replace(plan, index=index, addresses=addresses, missing=choice.missing)
    return plan, [path for path in _paths(plan) if path not in choice.without_page]


def _sitemaps(site: Site, paths: list[str]) -> Files:
    def xml(root: str, item: str, addresses: list[str]) -> bytes:
        items = (f"<{item}><loc>{escape(site.base + one)}</loc></{item}>\n" for one in addresses)
        start = f'<?xml version="1.0" encoding="UTF-8"?>\n<{root} xmlns="{_SITEMAPS}">\n'
        return f"{start}{''.join(items)}</{root}>\n".encode()

    data_sets = site.index.rows("SELECT data_set FROM records WHERE is_present")
    leading_on = {path for (path,) in data_sets}
    listed = [
        site.addresses.page(path).removesuffix("index.html")
        for path in paths
        if path not in leading_on and path != site.search_path
    ]
    if len(listed) <= _URLS_IN_A_SITEMAP:
        return [("sitemap.xml", xml("urlset", "url", listed))]
    parts = [
        (f"{number}-sitemap.xml", xml("urlset", "url", listed[start : start + _URLS_IN_A_SITEMAP]))
        for number, start in enumerate(range(0, len(listed), _URLS_IN_A_SITEMAP), 1)
    ]
    return [*parts, ("sitemap.xml", xml("sitemapindex", "sitemap", [name for name, _ in parts]))]
