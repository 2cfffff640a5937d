"""What all pages share: the `Page` that makes links, splits long lists and renders a template.

A *path* is a page's IRI without the site's base. A *listing* is a long list on a page, such as the
inputs of a process. The page shows its first rows, and the rest are on *continued* pages that show
only that list.
"""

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
from lcigraph.web.site_data import Site
from lcigraph.wording import capitalised, counted

ASSETS = Path(__file__).parents[1] / "static"
CONTENT_POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'"
)
_MOST_CACHED_ROWS, _LONGEST_CACHED_HTML = 10_000, 4000


class NoSuchPage(Exception):
    """Raised when a request names a list, or a page of a list, that does not exist."""


class PageLink(NamedTuple):
    """A text, with the path of the page that it links to, if any."""

    text: str
    path: str | None = None


class Heading(NamedTuple):
    """The title of a page, with its breadcrumb trail and the lines below it."""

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
    total: int  # rows in the whole list
    size: int  # rows on one page
    number: int  # of this page, from 1
    fetch: Callable[[int, int], Sequence[Any]]  # takes the first row's position and the size
    is_apart: bool = False  # even its first page is a page of its own
    tally: str = ""  # shown in place of `total`, as in "3 processes, in 5 rows"

    @property
    def pages(self) -> int:
        return max(1, math.ceil(self.total / self.size))

    @property
    def start(self) -> int:
        return (self.number - 1) * self.size

    def rows(self) -> Sequence[Any]:
        return self.fetch(self.start, self.size)

    def steps(self) -> list[int | None]:
        """Return the page numbers that the pager offers, with None for a gap."""
        near = {1, self.number - 1, self.number, self.number + 1, self.pages}
        steps: list[int | None] = []
        for number in sorted(near - {0, self.pages + 1}):
            steps += [number] if number == 1 or number - 1 in near else [None, number]
        return steps


class Page:
    """One page while it is drawn. Templates get it as `page`.

    With `list` and `page` among its URL parameters, it shows one page of that list alone.
    """

    def __init__(self, site: Site, path: str, parameters: Mapping[str, str] | None = None) -> None:
        self.site, self.path, self.parameters = site, path, parameters or {}
        self.root = site.addresses.root(path)
        asked = self.parameters.get("page") or "1"
        if not (asked.isascii() and asked.isdigit() and len(asked) < 10 and int(asked)):
            raise NoSuchPage
        self.number = int(asked)
        self.is_continued = self.number > 1 or "list" in self.parameters
        self.listings: dict[str, ListPage] = {}
        self.has_data = False  # whether it has RDF to link to

    @property
    def sections(self) -> list[ListPage]:
        """The lists that start on this page."""
        return [
            listing for listing in self.listings.values() if listing.total and not listing.is_apart
        ]

    def url(self, path: str) -> str:
        """Return the URL of a path's page, relative to this one."""
        return self.root + self.site.addresses.page(path)

    def pick_address(self, path: str) -> str:
        """Return what stands for a process in a comparison's URL: its page, from the root."""
        return self.site.addresses.page(path).removesuffix("index.html")

    def data_url(self, syntax: str) -> str:
        """Return the URL of this page's RDF in that syntax."""
        return self.root + self.site.addresses.data(self.path, syntax)

    def list_url(self, listing: ListPage, number: int) -> str:
        """Return the URL of one page of a list."""
        if self.path == self.site.search_path:
            return self.search_url(**{**self.parameters, "page": str(number)})
        if number == 1 and not listing.is_apart:
            return f"{self.url(self.path)}#{listing.name}"
        return self.root + self.site.addresses.page(self.path, listing.name, number)

    def list_urls(self, listing: ListPage) -> tuple[str, str]:
        """Return the URLs of a list's first page and of its "page 0", for static/list.js.

        The script replaces the 0 to get the later pages.
        """
        addresses = self.site.addresses
        later = self.root + addresses.page(self.path, listing.name, 0)
        first = addresses.page(self.path, "" if self.site.is_static else listing.name)
        return self.root + first, later

    def search_url(self, **parameters: str) -> str:
        """Return the URL of a search with those of the parameters that are not empty."""
        stated = {name: value for name, value in parameters.items() if value}
        return f"{self.url(self.site.search_path)}?{urlencode(stated)}"

    def term_url(self, iri: str) -> str:
        """Return the URL that explains a term of our vocabularies, or "" for another IRI."""
        vocabulary, mark, name = iri.removeprefix(HOME).partition("#")
        if not (iri.startswith(HOME) and mark):
            return ""
        return f"{self.url(f'{self.site.ontology_path}/{vocabulary}')}#{name}"

    def asset_url(self, name: str) -> str:
        """Return the URL of a file in static/. It changes with the content, so it can be cached."""
        return f"{self.root}static/{name}?{_digest(name)}"

    def each_once(self, macro: Callable[..., str], rows: Iterable[Hashable]) -> Markup:
        """Render rows with a macro, and cache the HTML of each across pages.

        Most rows of fields stand on many pages, and look the same at the same depth.
        """
        rendered, pieces = self.site.html_cache, []
        for row in rows:
            if (html := rendered.get(key := (macro, self.root, row))) is None:
                html = macro(self, row)
                if len(rendered) > _MOST_CACHED_ROWS:
                    rendered.clear()
                if len(html) < _LONGEST_CACHED_HTML:
                    rendered[key] = html
            pieces.append(html)
        return Markup("".join(pieces))

    def add_listing(
        self,
        name: str,
        title: str,
        layout: str,
        total: int,
        fetch: Callable[[int, int], Sequence[Any]],
        size: int = 50,
    ) -> ListPage:
        """Add a long list to the page.

        `fetch(start, size)` is called only for rows that are shown.
        """
        size *= self.site.addresses.list_scale
        self.listings[name] = ListPage(name, title, layout, total, size, self.number, fetch)
        return self.listings[name]

    def render(self, template: str, heading: Heading, **context: object) -> str:
        """Return the HTML of that template, or of the one list that the URL parameters ask for."""
        self.heading = heading
        if self.is_continued:
            listing = self.listings.get(self.parameters.get("list", "results"))
            if listing is None or self.number > listing.pages:
                raise NoSuchPage
            if listing.name != "results":
                template, context = "continued", {"listing": listing}
        compiled = _templates().get_template(f"{template}.html")
        return compiled.render(page=self, site=self.site, heading=heading, **context)

    def render_continued(self, listing: ListPage, number: int) -> str:
        """Return the HTML of a further page of one of its lists. Call `render` first."""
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
