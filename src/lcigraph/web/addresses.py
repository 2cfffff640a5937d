"""The addresses of pages and their data files, in the server and in a static site.

A *path* is an IRI without the site's base. An *address* is the URL, relative to the site's root, at
which a path's page or RDF can be fetched. They differ on a static host, which has only files.

A *lean* site is a static site that leaves out pages to fit the limits of a free host.
"""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import ClassVar
from urllib.parse import quote, unquote

from lcigraph.export.target import safe_name

# A folder must not take a name that one of the files beside it has.
_FILE_ENDINGS = (".html", ".ttl", ".ttl.gz", ".jsonld", "sitemap.xml")

# The address of any page that a lean site lacks. `without_dead_links` removes the links to it, and
# one that it misses leads to the home page.
NO_PAGE = "index.html?no-page"
_LINK_TO_NO_PAGE = re.compile(
    rf'<a\b(?=[^>]* href="[./]*{re.escape(NO_PAGE)})([^>]*)>(.*?)</a>', re.DOTALL
)


class Addresses:
    """The server's addresses, where each page is at its own IRI."""

    syntaxes: ClassVar[tuple[str, ...]] = ("ttl", "jsonld", "nt", "rdf")
    list_scale = 1  # a page of a list has this many times its usual rows

    def page(self, path: str, listing: str = "", number: int = 1) -> str:
        """Return the address of a path's page, or of page `number` of one of its long lists."""
        return f"{path}?list={listing}&page={number}" if listing else path

    def data(self, path: str, syntax: str) -> str:
        """Return the address of a path's RDF. `syntax` is a file ending, such as "ttl"."""
        return f"{path or 'index'}.{syntax}"

    def table(self, path: str) -> str:
        """Return the address of a page's CSV file, or "" if the site has no room for it."""
        return self.data(path, "csv")

    def root(self, path: str) -> str:
        """Return the relative URL from a path's page to the site's root.

        Links are relative, so that a site works under any prefix.
        """
        return "../" * self.page(path).count("/") or "./"


@dataclass
class StaticAddresses(Addresses):
    """A static site's addresses, where a page is the index.html in the folder of its IRI."""

    renamed: dict[str, str]  # by path, the safe name of each folder that had to be renamed
    syntaxes: ClassVar[tuple[str, ...]] = ("ttl", "jsonld")

    @classmethod
    def of(cls, paths: Iterable[str]) -> "StaticAddresses":
        """Return the addresses for these paths, renaming each folder that cannot keep its name.

        Names must be valid on Windows, and distinct on disks that ignore case.
        """
        addresses = cls({})
        owners: dict[str, str] = {}
        for path in filter(None, paths):
            above = folder = ""
            for step in path.split("/"):
                here, name = above + step, unquote(step)
                is_safe = safe_name(name) == name and not name.lower().endswith(_FILE_ENDINGS)
                if not is_safe or owners.setdefault(folder + name.casefold(), here) != here:
                    name = f"{safe_name(name)}~{hashlib.sha256(step.encode()).hexdigest()[:10]}"
                    addresses.renamed[here] = quote(name, safe="")
                above, folder = f"{here}/", f"{folder}{name.casefold()}/"
        return addresses

    def folder(self, path: str) -> str:
        """Return the folder of a path's files, with a final slash; "" for the site's root."""
        if not (path and self.renamed):
            return path and f"{path}/"
        above = folder = ""
        for step in path.split("/"):
            folder += self.renamed.get(above + step, step) + "/"
            above += step + "/"
        return folder

    def page(self, path: str, listing: str = "", number: int = 1) -> str:
        return self.folder(path) + (f"{listing}-{number}.html" if listing else "index.html")

    def data(self, path: str, syntax: str) -> str:
        return f"{self.folder(path)}index.{syntax}"


@dataclass
class LeanAddresses(StaticAddresses):
    """The addresses of a lean site, which drops pages and merges files to fit a free host."""

    without_page: frozenset[str]  # the paths whose pages are left out
    has_details: bool  # whether processes keep their list "Inputs and outputs in detail"
    max_file_bytes: int
    # The addresses of RDF and CSV files that were merged or compressed, by path. An entry is
    # made before the path's page is drawn, so that the page links to the right file.
    moved_data: dict[str, str] = field(default_factory=dict)
    moved_tables: dict[str, str] = field(default_factory=dict)
    syntaxes = ("ttl",)
    list_scale = 10

    def page(self, path: str, listing: str = "", number: int = 1) -> str:
        if path in self.without_page or (listing == "details" and not self.has_details):
            return NO_PAGE
        return super().page(path, listing, number)

    def data(self, path: str, syntax: str) -> str:
        return self.moved_data.get(path) or super().data(path, syntax)

    def table(self, path: str) -> str:
        return self.moved_tables.get(path, super().data(path, "csv"))


def without_dead_links(html: str) -> str:
    """Replace each link to a page that the site lacks with its text. Drop icon-only links."""
    if NO_PAGE not in html:
        return html
    return _LINK_TO_NO_PAGE.sub(lambda link: "" if " aria-label=" in link[1] else link[2], html)
