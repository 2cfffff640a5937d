"""Writing a static site."""

import gzip
import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote
from xml.sax.saxutils import escape

import pyoxigraph as ox

from lcigraph.export.syntaxes import by_lines, render
from lcigraph.export.target import Target
from lcigraph.model.iris import segment
from lcigraph.web import resources
from lcigraph.web.addresses import StaticAddresses
from lcigraph.web.indexing import copy_without_unused_flows
from lcigraph.web.page import ASSETS, Page
from lcigraph.web.search_files import search_files
from lcigraph.web.site import Dump, Plan, Site, site_in_worker
from lcigraph.workers import Pool

_BATCH = 40  # pages
_URLS_IN_A_SITEMAP = 40_000  # the protocol allows 50,000
_SITEMAPS = "http://www.sitemaps.org/schemas/sitemap/0.9"

Files = list[tuple[str, bytes]]


class Published(NamedTuple):
    pages: int
    flows_left_out: int
    renamed: list[str]  # the paths of pages that are not where their IRIs point


def publish(
    plan: Plan,
    target: Target,
    all_flows: bool,
    jobs: int,
    on_progress: Callable[[int, int], None] | None,
) -> Published:
    if not all_flows:
        index = plan.scratch / "published.sqlite"
        left_out = copy_without_unused_flows(plan.index, index)
        plan = replace(plan, index=index, flows_left_out=left_out)
    with closing(Site(plan)) as site:
        paths = list(resources.all_paths(site))
    addresses = StaticAddresses.of(paths)
    plan = replace(plan, addresses=addresses)
    with closing(Site(plan)) as site, closing(Pool(jobs, partial(site_in_worker, plan))) as workers:
        _write(site, workers, paths, target, on_progress or (lambda done, total: None))
    renamed = [path for path in paths if path and addresses.folder(path) != f"{path}/"]
    return Published(len(paths), plan.flows_left_out, renamed)


def _write(
    site: Site,
    workers: Pool[Site],
    paths: list[str],
    target: Target,
    on_progress: Callable[[int, int], None],
) -> None:
    def add(files: Iterator[tuple[str, bytes]] | Files) -> None:
        for address, content in files:
            target.write(unquote(address), content)

    dumps = {
        name: workers.submit(_dump, name, site.plan.scratch / f"dump-{number}")
        for number, name in enumerate(site.collections.values())
    }
    with_dumps = ["", *site.collections]  # these tell sizes and checksums, and so come last
    others = [path for path in paths if path not in with_dumps]
    batches = (others[start : start + _BATCH] for start in range(0, len(others), _BATCH))
    for done, files in enumerate(workers.map(_files, batches)):
        add(files)
        on_progress(done * _BATCH, len(paths))
    add(search_files(site))
    for name, future in dumps.items():
        site.dumps[name], written = future.result()
        target.write(unquote(site.dumps[name].path), written)
    sums = (f"{d.sha256}  {unquote(d.path).removeprefix('dumps/')}\n" for d in site.dumps.values())
    target.write("dumps/SHA256SUMS", "".join(sums).encode())
    add(_files(site, with_dumps))
    add(_sitemaps(site, paths))
    for asset in sorted(ASSETS.iterdir()):
        if not asset.name.startswith("editor"):
            target.write(f"static/{asset.name}", asset)
    target.write(".nojekyll", b"")  # or GitHub Pages would drop names that start with _
    on_progress(len(paths), len(paths))


def _files(site: Site, paths: Sequence[str]) -> Files:
    addresses, files = site.addresses, []
    for path in paths:
        resource = resources.find(site, path)
        assert resource, path
        first = Page(site, path)
        pages = {addresses.page(path): resource.html(first)}
        for name, listing in first.listings.items():
            for number in range(1 if listing.is_apart else 2, listing.pages + 1):
                pages[addresses.page(path, name, number)] = first.continued(listing, number)
        files += [(address, html.encode(errors="replace")) for address, html in pages.items()]
        if resource.statements:
            names = (addresses.data(path, syntax) for syntax in addresses.syntaxes)
            files += zip(names, resource.data(site.base + path, *addresses.syntaxes), strict=True)
    return files


def _dump(site: Site, name: str, scratch_file: Path) -> tuple[Dump, Path]:
    graph, statements = ox.NamedNode(site.store.collections[name].graph), 0

    def write(ntriples: bytes) -> None:
        nonlocal statements
        statements += ntriples.count(b"\n")
        packed.write(
            render(site.moved(ntriples.decode()).encode(), "nq", site.base + segment(name))
        )

    with scratch_file.open("wb") as file, gzip.GzipFile("", "wb", 4, file, mtime=0) as packed:
        site.store.engine.dump(by_lines(write), ox.RdfFormat.N_TRIPLES, from_graph=graph)
    with scratch_file.open("rb") as written:
        checksum = hashlib.file_digest(written, "sha256").hexdigest()
    stem = site.addresses.page(segment(name)).partition("/")[0]
    path = f"dumps/{quote(unquote(stem))}.nq.gz"
    return Dump(path, scratch_file.stat().st_size, checksum, statements), scratch_file


def _sitemaps(site: Site, paths: list[str]) -> Files:
    def xml(root: str, item: str, addresses: list[str]) -> bytes:
        items = (f"<{item}><loc>{escape(site.base + one)}</loc></{item}>\n" for one in addresses)
        start = f'<?xml version="1.0" encoding="UTF-8"?>\n<{root} xmlns="{_SITEMAPS}">\n'
        return f"{start}{''.join(items)}</{root}>\n".encode()

    leading_on = {
        path for (path,) in site.index.rows("SELECT data_set FROM records WHERE is_present")
    }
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
