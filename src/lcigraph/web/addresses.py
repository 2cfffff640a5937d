"""Where pages and their data are, from the site's root: in the server, and in a static site."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import ClassVar
from urllib.parse import quote, unquote

from lcigraph.export.target import safe_name

# A folder must not take a name that one of the files beside it has.
_FILE_ENDINGS = (".html", ".ttl", ".ttl.gz", ".jsonld", "sitemap.xml")

# The address of what a lean site lacks. A link to it that stays leads to the home page.
NO_PAGE = "index.html?no-page"
_LINK_TO_NO_PAGE = re.compile(
    rf'<a\b(?=[^>]* href="[./]*{re.escape(NO_PAGE)})([^>]*)>(.*?)</a>', re.DOTALL
)


class Addresses:
    """The server's: a page is at its IRI. A path is an IRI without the base."""

    syntaxes: ClassVar[tuple[str, ...]] = ("ttl", "jsonld", "nt", "rdf")
    list_scale = 1  # a page of a list has this many times its usual rows

    def page(self, path: str, listing: str = "", number: int = 1) -> str:
        return f"{path}?list={listing}&page={number}" if listing else path

    def data(self, path: str, syntax: str) -> str:
        return f"{path or 'index'}.{syntax}"

    def table(self, path: str) -> str:
        """The CSV file that goes with a page. Empty where the site has no room for it."""
        return self.data(path, "csv")

    def root(self, path: str) -> str:
        """The way back from a page. Links are relative, so a site works under any prefix."""
        return "../" * self.page(path).count("/") or "./"


@dataclass
class StaticAddresses(Addresses):
    """A page is the index.html of the folder that a web host takes its IRI to mean."""

    renamed: dict[str, str]  # the name of a folder that cannot have its own, by its path
    syntaxes: ClassVar[tuple[str, ...]] = ("ttl", "jsonld")

    @classmethod
    def of(cls, paths: Iterable[str]) -> "StaticAddresses":
        """Names are safe on Windows, and apart on disks that ignore case."""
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
    """Those of a site with few files."""

    without_page: frozenset[str]
    has_details: bool
    longest: int  # the bytes that a file may have
    moved_data: dict[str, str] = field(default_factory=dict)  # by path, before its page is drawn
    moved_tables: dict[str, str] = field(default_factory=dict)  # likewise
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
    """A link to what the site lacks becomes its text. One that is only a sign goes."""
    if NO_PAGE not in html:
        return html
    return _LINK_TO_NO_PAGE.sub(lambda link: "" if " aria-label=" in link[1] else link[2], html)
