"""The files of a static site's pages: their HTML, with that of their long lists, and their RDF.

A *path* is a page's IRI without the site's base, and an *address* the place of a file in the site.
A *lean* site must fit a free host, so it may merge, compress or omit files. An *extra* is a group
of pages that it may leave out, such as those of flows or of LCIA methods.
"""

import gzip
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lcigraph.web import routes
from lcigraph.web.addresses import NO_PAGE, LeanAddresses, without_dead_links
from lcigraph.web.pages.page import Page
from lcigraph.web.routes import Resource
from lcigraph.web.site_data import Site

_BATCH = 40  # pages

Files = list[tuple[str, bytes]]


class PageBatch(NamedTuple):
    """Pages that a worker draws in one go. Only a lean site uses the fields after `paths`."""

    paths: Sequence[str]
    extra: str = ""  # the extra that they belong to; empty for pages that every site has
    is_packed: bool = False  # their Turtle is compressed, however short
    shared_file: str = ""  # the address of one Turtle file for them all; empty for a file each


def batches(paths: Sequence[str]) -> Iterator[PageBatch]:
    """Cut paths into batches for the workers."""
    return (PageBatch(paths[start : start + _BATCH]) for start in range(0, len(paths), _BATCH))


def page_files(site: Site, batch: PageBatch) -> Files:
    """Return the address and content of each file of a batch's pages: HTML, RDF and CSV."""
    groups = [batch.paths] if batch.shared_file else [[path] for path in batch.paths]
    return [file for paths in groups for file in _files(site, batch._replace(paths=paths))]


def _files(site: Site, batch: PageBatch) -> Files:
    """Make the files of one page, or of several that share a file of RDF.

    The RDF comes first, since its size decides the address to which the pages link.
    """
    addresses, resource_at = site.addresses, dict[str, Resource]()
    data: dict[str, dict[str, bytes]] = defaultdict(dict)  # by address, then by path
    for path in batch.paths:
        resource = routes.find(site, path)
        assert resource, path
        resource_at[path] = resource
        if resource.statements:
            texts = resource.data(site.base + path, *addresses.syntaxes)
            for syntax, text in zip(addresses.syntaxes, texts, strict=True):
                data[batch.shared_file or addresses.data(path, syntax)][path] = text
    files: Files = []
    for address, by_path in data.items():
        content = b"\n".join(by_path.values())
        if isinstance(addresses, LeanAddresses):
            if batch.is_packed or len(content) > addresses.max_file_bytes:
                address, content = f"{address}.gz", gzip.compress(content, 6, mtime=0)
            # If the RDF of an extra is too large even when compressed, its pages are written
            # without it, and links to it lead to the downloads on the home page.
            if batch.extra and len(content) > addresses.max_file_bytes:
                addresses.moved_data |= dict.fromkeys(by_path, "index.html#downloads")
                resource_at |= {
                    path: resource_at[path]._replace(statements=None) for path in by_path
                }
                continue
            addresses.moved_data |= dict.fromkeys(by_path, address)
        files.append((address, content))
    for path, resource in resource_at.items():
        files += _table_files(site, path, resource)
    for path, resource in resource_at.items():
        files += _html_files(site, path, resource)
    return files


def _table_files(site: Site, path: str, resource: Resource) -> Files:
    """Make a page's CSV file, if it has one.

    A lean site compresses one that is too long, and does without one that still is.
    """
    if resource.table is None:
        return []
    addresses = site.addresses
    address, content = addresses.table(path), resource.table()
    if isinstance(addresses, LeanAddresses) and len(content) > addresses.max_file_bytes:
        content = gzip.compress(content, 6, mtime=0)
        address = f"{address}.gz" if len(content) <= addresses.max_file_bytes else ""
        addresses.moved_tables[path] = address
    return [(address, content)] if address else []


def _html_files(site: Site, path: str, resource: Resource) -> Files:
    """Draw a page, and the further pages of its long lists."""
    first = Page(site, path)
    pages = {site.addresses.page(path): resource.html(first)}
    for name, listing in first.listings.items():
        for number in range(1 if listing.is_apart else 2, listing.pages + 1):
            if (address := site.addresses.page(path, name, number)) != NO_PAGE:
                pages[address] = first.render_continued(listing, number)
    return [(at, without_dead_links(html).encode(errors="replace")) for at, html in pages.items()]
