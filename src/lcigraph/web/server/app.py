"""The server as an ASGI application.

It checks each request, serves the files in static/ itself, and hands the rest to the SPARQL
endpoint or to a worker process that draws pages.
"""

import asyncio
import ipaddress
from collections.abc import Callable
from functools import partial
from typing import Self
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import Receive, Scope, Send

from lcigraph.errors import LcigraphError
from lcigraph.store.embedded import StoreSnapshot
from lcigraph.web.pages.page import ASSETS, CONTENT_POLICY
from lcigraph.web.server import answers
from lcigraph.web.server.answers import Answer, PageRequest
from lcigraph.web.server.sparql import Limits, SparqlEndpoint
from lcigraph.web.server.sparql.media import takes_gzip
from lcigraph.web.site_data import Site, SitePlan
from lcigraph.workers import Abandoned, Pool, WorkerEnded

_METHODS = "GET, HEAD, OPTIONS"
_HEADERS = {
    "Content-Security-Policy": f"{CONTENT_POLICY}; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
# Stated here, because on Windows the registry would decide.
_ASSET_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_FROM_A_PROXY = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip", "via")
_FOR_THIS_MACHINE = (
    "This server has restricted data sets, so it answers only to localhost and not through a "
    "proxy. Start it with --public to hold them back, or with --include-restricted.\n"
)


def is_loopback(host: str) -> bool:
    """Tell whether a host name or IP address means this machine."""
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class App:
    """The ASGI application of a site. Use it in a `with` block, which starts and stops its workers.

    `is_private` keeps other machines and web sites from its data.
    """

    def __init__(
        self, plan: SitePlan, store: StoreSnapshot, limits: Limits, workers: int, is_private: bool
    ) -> None:
        self._is_private = is_private
        self._prefix = answers.prefix_of(store.base)
        self._assets = {f"static/{path.name}": path for path in ASSETS.iterdir()}
        self._workers = Pool(workers, partial(answers.warmed_up, plan))
        self._endpoint = SparqlEndpoint(
            store.directory, store.base, limits, self._editor, not is_private
        )

    def __enter__(self) -> Self:
        try:
            self._endpoint.start()
            # Visitors are let in only when every worker is ready.
            list(self._workers.map(answers.answer, [PageRequest("")] * self._workers.size))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        self._endpoint.stop()
        self._workers.close()

    def stop_queries(self) -> None:
        self._endpoint.stop()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        ask = _ask(request)
        paths = {ask.path, ask.path.removeprefix(self._prefix)}
        response: Response
        if self._is_private and not _is_from_this_machine(request):
            response = PlainTextResponse(_FOR_THIS_MACHINE, 403)
        elif "sparql" in paths:
            return await self._endpoint(scope, receive, send)
        elif request.method == "OPTIONS":
            allowed = {"Allow": _METHODS, "Access-Control-Allow-Headers": "Accept"}
            response = Response(None, 204, allowed)
        elif request.method not in ("GET", "HEAD"):
            response = PlainTextResponse("This site is read-only.\n", 405, {"Allow": _METHODS})
        elif names := paths & self._assets.keys():
            asset = self._assets[names.pop()]
            caching = {"Cache-Control": "max-age=86400"}  # links to it change with its content
            response = Response(asset.read_bytes(), 200, caching, _ASSET_TYPES[asset.suffix])
        else:
            response = await self._from_a_worker(answers.answer, ask)
        response.headers.update(_HEADERS)
        if not self._is_private:
            response.headers["Access-Control-Allow-Origin"] = "*"
        return await response(scope, receive, send)

    async def _editor(self, request: Request) -> Response:
        response = await self._from_a_worker(answers.editor, _ask(request))
        response.headers.update(_HEADERS)
        return response

    async def _from_a_worker(
        self, task: Callable[[Site, PageRequest], Answer], ask: PageRequest
    ) -> Response:
        try:
            answer = await asyncio.wrap_future(self._workers.submit(task, ask))
        except (WorkerEnded, Abandoned):
            return PlainTextResponse("A worker has ended. Try again.\n", 503, {"Retry-After": "2"})
        except LcigraphError as error:
            return PlainTextResponse(f"This page cannot be drawn: {error}\n", 503)
        return Response(answer.body, answer.status, answer.headers)


def _ask(request: Request) -> PageRequest:
    # The raw path, because %2F in an id is not a slash.
    path = quote(request.scope["raw_path"], safe="/%!").removeprefix("/")
    query = quote(request.scope["query_string"], safe="%&=+")
    accept = ",".join(request.headers.getlist("accept"))
    codings = ",".join(request.headers.getlist("accept-encoding"))
    return PageRequest(path, query, accept, takes_gzip(codings))


def _is_from_this_machine(request: Request) -> bool:
    """Tell whether a request names this machine as its Host, and has passed no proxy.

    A web site whose name is made to resolve to 127.0.0.1 still sends its own name as Host.
    """
    host = request.headers.get("host", "")
    name = host if host.endswith("]") else host.rpartition(":")[0] or host
    return is_loopback(name) and not any(header in request.headers for header in _FROM_A_PROXY)
