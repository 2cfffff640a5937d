"""Answer one HTTP request for a page, its RDF or a download. This runs in a worker process.

A *download* is a process in another format, such as ILCD. A *footprint* is its impact with its
supply chain. Each is at the process's path plus an ending, such as `.ilcd.zip` or `.footprint`.
"""

import gzip
import json
from functools import partial
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

from lcigraph.errors import LcigraphError
from lcigraph.export.syntaxes import NotInXml
from lcigraph.model.iris import segment, segment_text
from lcigraph.run.shared_state import in_worker
from lcigraph.web import routes
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.life_cycle.footprints import activities_of
from lcigraph.web.life_cycle.what_if import changes_in
from lcigraph.web.pages.compare import NEWEST_PAGES, newest_pages
from lcigraph.web.pages.editor import editor_page
from lcigraph.web.pages.page import Heading, NoSuchPage, Page
from lcigraph.web.routes import Resource
from lcigraph.web.server import footprints
from lcigraph.web.server.downloads import (
    DOWNLOADS,
    NOTES_ENDING,
    conversion_notes,
    download,
    process_file_name,
)
from lcigraph.web.server.sparql.media import preferred
from lcigraph.web.site_data import Site, SitePlan
from lcigraph.web.wording import SYNTAXES
from lcigraph.wording import capitalised

_HTML = "text/html"
_ENDINGS = {syntax.media_type: ending for ending, syntax in SYNTAXES.items()} | {
    "application/json": "jsonld",
    "text/plain": "nt",
}
_WORTH_COMPRESSING = 1400  # bytes


class PageRequest(NamedTuple):
    """What a worker needs to know of an HTTP request."""

    path: str  # as it was sent, without its first slash
    query: str = ""
    accept: str = ""
    takes_gzip: bool = False


class Answer(NamedTuple):
    """An HTTP response, as a worker hands it back."""

    status: int
    headers: dict[str, str]
    body: bytes = b""


def prefix_of(base: str) -> str:
    """Return the base's path without its first slash. A proxy may pass it on, or take it off."""
    return _normalised(urlsplit(base).path.removeprefix("/"))


def _normalised(path: str) -> str:
    """Percent-encode a path as our IRIs are, since clients differ in what they encode."""
    return "/".join(step and segment(segment_text(step)) for step in path.split("/"))


def answer(site: Site, ask: PageRequest) -> Answer:
    """Answer a request for any path but the SPARQL endpoint's and those of the files in static/."""
    return _compressed(_route(site, ask), ask)


def editor(site: Site, ask: PageRequest) -> Answer:
    """Answer a request for the query page, or for a part of it."""
    return _compressed(_html(editor_page(Page(site, "sparql", dict(parse_qsl(ask.query))))), ask)


def warmed_up(plan: SitePlan) -> Site:
    """Open a worker's site, and draw a few pages to load the tables, templates and shapes.

    The first visitor then does not have to wait for them.
    """
    site = in_worker(partial(Site, plan))
    first = "SELECT path FROM records WHERE id IN (SELECT min(id) FROM records GROUP BY kind)"
    small = "AND kind IN ('process', 'flow')"
    for (path,) in [("",), (site.search_path,), *site.index.rows(f"{first} {small}")]:
        answer(site, PageRequest(path))
    return site


def _route(site: Site, ask: PageRequest) -> Answer:
    """Try the path with and without the base's prefix. Else redirect a wrong slash, or give 404."""
    sent, prefix = _normalised(ask.path), prefix_of(site.base)
    paths = list(dict.fromkeys((sent.removeprefix(prefix), sent)))
    try:
        for path in paths:
            if response := _answer_at(site, path, ask):
                return response
    except NoSuchPage:
        return _not_found(site, paths[0], ask, "This list has no page of that number.")
    query = f"?{ask.query}" if ask.query else ""
    if prefix == sent + "/":
        return Answer(308, {"Location": f"./{sent.rpartition('/')[2]}/{query}"})
    for path in paths:
        bare = path[:-1] if path.endswith("/") else ""
        if bare and (bare == "sparql" or routes.find(site, bare)):
            return Answer(308, {"Location": f"../{bare.rpartition('/')[2]}{query}"})
    return _not_found(site, paths[0], ask, "There is nothing at this address.")


def _answer_at(site: Site, path: str, ask: PageRequest) -> Answer | None:
    """Answer with the page, RDF, CSV, footprint or download at a path; None if there is none."""
    if resource := routes.find(site, path):
        return _negotiated(site, path, resource, ask)
    if path == NEWEST_PAGES:
        return Answer(200, {"Content-Type": "application/json"}, newest_pages(site))
    stem, _, ending = path.rpartition(".")
    if ending in SYNTAXES and stem:
        is_home = stem == "index" and stem not in site.collections
        resource = routes.find(site, "" if is_home else stem)
        if resource and resource.statements:
            return _data(site, stem, resource, ending)
    if ending == "csv" and (entry := site.index.resolve(stem) or site.index.at(stem)):
        resource = routes.find(site, entry.path)
        if resource and resource.table:
            return _attachment(site, entry, ending, resource.table())
    return _footprint(site, path, ask) or _download(site, path)


def _footprint(site: Site, path: str, ask: PageRequest) -> Answer | None:
    endings = footprints.PAGE_ENDING, footprints.JSON_ENDING
    ending = next(filter(path.endswith, endings), "")
    stem = path.removesuffix(ending)
    entry = ending and (site.index.at(stem) or site.index.resolve(stem))
    if not entry or site.base + entry.path not in activities_of(site):
        return None
    parameters = dict(parse_qsl(ask.query, keep_blank_values=True))
    changes = changes_in(parameters)
    try:
        if ending == footprints.JSON_ENDING:
            status, content = footprints.as_json(site, entry, changes, parameters.get("show", ""))
            body = json.dumps(content, ensure_ascii=False).encode(errors="replace")
            return Answer(status, {"Content-Type": "application/json"}, body)
        if changes != parameters:  # a form sends its empty fields too
            query = f"?{urlencode(changes)}" if changes else ""
            return Answer(303, {"Location": f"./{path.rpartition('/')[2]}{query}"})
        status, html = footprints.as_page(Page(site, path), entry, changes)
    except LcigraphError as error:
        return _text(422, f"No footprint can be given: {error}")
    return _html(html)._replace(status=status)


def _download(site: Site, path: str) -> Answer | None:
    ending = next(
        (candidate for candidate in (*DOWNLOADS, NOTES_ENDING) if path.endswith(f".{candidate}")),
        "",
    )
    stem = path.removesuffix(f".{ending}")
    entry = ending and (site.index.at(stem) or site.index.resolve(stem))
    if not entry or entry.kind != "process":
        return None
    if ending == NOTES_ENDING:
        notes = {kind: conversion_notes(site, entry, kind) for kind in DOWNLOADS}
        head = Heading(f"Downloads of {entry.name}")
        context = {"entry": entry, "downloads": DOWNLOADS, "notes": notes}
        return _html(Page(site, path).render("conversions", head, **context))
    try:
        content = download(site, entry, ending)
    except LcigraphError as error:
        return _text(422, f"This process cannot be written as {DOWNLOADS[ending].label}: {error}")
    return _attachment(site, entry, ending, content)


def _attachment(site: Site, entry: IndexedRecord, ending: str, content: bytes) -> Answer:
    headers = {
        "Content-Type": DOWNLOADS[ending].media_type,
        "Content-Disposition": f'attachment; filename="{process_file_name(site, entry, ending)}"',
    }
    return Answer(200, headers, content)


def _negotiated(site: Site, path: str, resource: Resource, ask: PageRequest) -> Answer:
    """Answer with a resource's page or its RDF, as the Accept header prefers."""
    offered = [_HTML, *_ENDINGS] if resource.statements else [_HTML]
    chosen = preferred(ask.accept, offered)
    if chosen is None:
        response = _text(406, f"This address has: {', '.join(offered)}.")
    elif chosen != _HTML:
        response = _data(site, path, resource, _ENDINGS[chosen])
    elif resource.newest:
        response = Answer(303, {"Location": site.addresses.root(path) + resource.newest})
    else:
        response = _html(resource.html(Page(site, path, dict(parse_qsl(ask.query)))))
    if resource.statements:
        here = site.addresses.root(path)
        response.headers["Link"] = ", ".join(
            f'<{here}{site.addresses.data(path, ending)}>; rel="alternate"; type="{media_type}"'
            for ending, (_, media_type) in SYNTAXES.items()
        )
    return response


def _data(site: Site, path: str, resource: Resource, ending: str) -> Answer:
    media_type = SYNTAXES[ending].media_type
    if ending == "ttl":
        media_type += "; charset=utf-8"
    try:
        return Answer(200, {"Content-Type": media_type}, resource.data(site.base + path, ending)[0])
    except NotInXml as error:
        return _text(406, capitalised(str(error)))


def _not_found(site: Site, path: str, ask: PageRequest, message: str) -> Answer:
    if _HTML not in ask.accept:
        return _text(404, message)
    page = Page(site, path).render("error", Heading("Not found"), message=message)
    return _html(page)._replace(status=404)


def _html(page: str) -> Answer:
    return Answer(200, {"Content-Type": f"{_HTML}; charset=utf-8"}, page.encode(errors="replace"))


def _text(status: int, message: str) -> Answer:
    return Answer(status, {"Content-Type": "text/plain; charset=utf-8"}, f"{message}\n".encode())


def _compressed(response: Answer, ask: PageRequest) -> Answer:
    response.headers["Vary"] = "Accept, Accept-Encoding"
    if not ask.takes_gzip or len(response.body) < _WORTH_COMPRESSING:
        return response
    response.headers["Content-Encoding"] = "gzip"
    return response._replace(body=gzip.compress(response.body, 3, mtime=0))
