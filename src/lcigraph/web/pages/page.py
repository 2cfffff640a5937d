"""One page while it is drawn: its links, its long lists, and its template."""

import hashlib
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

import jinja2
from markupsafe import Markup

from lcigraph.model.namespaces import HOME
from lcigraph.web import wording
from lcigraph.web.content import Site
from lcigraph.wording import capitalised, counted

ASSETS = Path(__file__).parents[1] / "static"
CONTENT_POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'"
)
_REMEMBERED_ROWS, _LONGEST_REMEMBERED = 10_000, 4000


class NoSuchPage(Exception):
    """A list has no page of that number."""


class PageLink(NamedTuple):
    text: str
    path: str | None = None


class Heading(NamedTuple):
    title: str
    trail: Sequence[PageLink] = ()
    other_names: Sequence[tuple[str, str]] = ()  # text and language
    language: str = ""
    subtitle: str = ""  # what tells it from its namesakes, also in the browser's tab


@dataclass
class ListPage:
    """One page of a long list. `layout` names its macro in lists.html."""

    name: str
    title: str
    layout: str
    total: int
    size: int
    number: int
    fetch: Callable[[int, int], Sequence[Any]]  # given the first row's place and the size
    is_apart: bool = False  # even its first page is a page of its own
    tally: str = ""  # what it holds, where its number of rows would mislead

    @property
    def pages(self) -> int:
        return max(1, math.ceil(self.total / self.size))

    @property
    def start(self) -> int:
        return (self.number - 1) * self.size

    def rows(self) -> Sequence[Any]:
        return self.fetch(self.start, self.size)

    def steps(self) -> list[int | None]:
        """The page numbers to offer, with None for a gap."""
        near = {1, self.number - 1, self.number, self.number + 1, self.pages}
        steps: list[int | None] = []
        for number in sorted(near - {0, self.pages + 1}):
            steps += [number] if number == 1 or number - 1 in near else [None, number]
        return steps


class Page:
    """With `list` and `page` among its parameters, it shows one page of that list alone."""

    def __init__(self, site: Site, path: str, parameters: Mapping[str, str] | None = None) -> None:
        self.site, self.path, self.parameters = site, path, parameters or {}
        self.root = site.addresses.root(path)
        asked = self.parameters.get("page") or "1"
        if not (asked.isascii() and asked.isdigit() and len(asked) < 10 and int(asked)):
            raise NoSuchPage
        self.number = int(asked)
        self.is_continued = self.number > 1 or "list" in self.parameters
        self.listings: dict[str, ListPage] = {}
        self.has_data = False

    @property
    def sections(self) -> list[ListPage]:
        """The lists that start on this page."""
        return [one for one in self.listings.values() if one.total and not one.is_apart]

    def url(self, path: str) -> str:
        return self.root + self.site.addresses.page(path)

    def pick(self, path: str) -> str:
        """What stands for a process in the address of a comparison: its page, from the root."""
        return self.site.addresses.page(path).removesuffix("index.html")

    def data_url(self, syntax: str) -> str:
        return self.root + self.site.addresses.data(self.path, syntax)

    def list_url(self, listing: ListPage, number: int) -> str:
        if self.path == self.site.search_path:
            return self.search_url(**{**self.parameters, "page": str(number)})
        if number == 1 and not listing.is_apart:
            return f"{self.url(self.path)}#{listing.name}"
        return self.root + self.site.addresses.page(self.path, listing.name, number)

    def list_urls(self, listing: ListPage) -> tuple[str, str]:
        """For static/list.js: the address of a list's first page, and that of a page 0."""
        addresses = self.site.addresses
        later = self.root + addresses.page(self.path, listing.name, 0)
        first = addresses.page(self.path, "" if self.site.is_static else listing.name)
        return self.root + first, later

    def search_url(self, **parameters: str) -> str:
        stated = {name: value for name, value in parameters.items() if value}
        return f"{self.url(self.site.search_path)}?{urlencode(stated)}"

    def term_url(self, iri: str) -> str:
        """Where the site explains a term of our vocabularies. Empty for another IRI."""
        vocabulary, mark, name = iri.removeprefix(HOME).partition("#")
        if not (iri.startswith(HOME) and mark):
            return ""
        return f"{self.url(f'{self.site.ontology_path}/{vocabulary}')}#{name}"

    def asset_url(self, name: str) -> str:
        return f"{self.root}static/{name}?{_digest(name)}"

    def each_once(self, macro: Callable[..., str], rows: Iterable[Hashable]) -> Markup:
        """Most rows of fields stand on many pages, and look the same at the same depth."""
        drawn, pieces = self.site.drawn, []
        for row in rows:
            if (html := drawn.get(key := (macro, self.root, row))) is None:
                html = macro(self, row)
                if len(drawn) > _REMEMBERED_ROWS:
                    drawn.clear()
                if len(html) < _LONGEST_REMEMBERED:
                    drawn[key] = html
            pieces.append(html)
        return Markup("".join(pieces))

    def listing(
        self,
        name: str,
        title: str,
        layout: str,
        total: int,
        fetch: Callable[[int, int], Sequence[Any]],
        size: int = 50,
    ) -> ListPage:
        size *= self.site.addresses.list_scale
        self.listings[name] = ListPage(name, title, layout, total, size, self.number, fetch)
        return self.listings[name]

    def render(self, template: str, heading: Heading, **shown: object) -> str:
        self.heading = heading
        if self.is_continued:
            listing = self.listings.get(self.parameters.get("list", "results"))
            if listing is None or self.number > listing.pages:
                raise NoSuchPage
            if listing.name != "results":
                template, shown = "continued", {"listing": listing}
        found = _templates().get_template(f"{template}.html")
        return found.render(page=self, site=self.site, heading=heading, **shown)

    def continued(self, listing: ListPage, number: int) -> str:
        """A later page of a list of this page, which has been drawn."""
        later = Page(self.site, self.path, {"list": listing.name, "page": str(number)})
        later.listings = self.listings | {listing.name: replace(listing, number=number)}
        later.has_data = self.has_data
        return later.render("continued", self.heading)


@cache
def _digest(asset: str) -> str:
    return hashlib.sha256((ASSETS / asset).read_bytes()).hexdigest()[:8]


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("lcigraph.web"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals |= {"CONTENT_POLICY": CONTENT_POLICY, "SYNTAXES": wording.SYNTAXES}
    environment.globals["MODULES"] = wording.MODULES
    environment.policies["json.dumps_kwargs"] = {"sort_keys": True, "separators": (",", ":")}
    environment.filters |= {
        "count": "{:,}".format,
        "amount": wording.amount,
        "exact": wording.exact,
        "rounded": wording.rounded,
        "capitalised": capitalised,
        "counted": counted,
        "kind": wording.kind,
        "kinds": wording.kinds,
    }
    return environment
