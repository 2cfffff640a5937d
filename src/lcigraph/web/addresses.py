"""Where pages and their data are, from the site's root: in the server, and in a static site."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import quote, unquote

from lcigraph.export.target import safe_name

# A folder must not take a name that one of the files beside it has.
_FILE_ENDINGS = (".html", ".ttl", ".jsonld", "sitemap.xml")


class Addresses:
    """The server's: a page is at its IRI. A path is an IRI without the base."""

    syntaxes: tuple[str, ...] = ("ttl", "jsonld", "nt", "rdf")

    def page(self, path: str, listing: str = "", number: int = 1) -> str:
        return f"{path}?list={listing}&page={number}" if listing else path

    def data(self, path: str, syntax: str) -> str:
        return f"{path or 'index'}.{syntax}"

    def root(self, path: str) -> str:
        """The way back from a page. Links are relative, so a site works under any prefix."""
        return "../" * self.page(path).count("/") or "./"


@dataclass
class StaticAddresses(Addresses):
    """A page is the index.html of the folder that a web host takes its IRI to mean."""

    renamed: dict[str, str]  # the name of a folder that cannot have its own, by its path
    syntaxes = ("ttl", "jsonld")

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
