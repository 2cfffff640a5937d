"""The SPARQL endpoint as an ASGI application."""

import asyncio
import os
import threading
from collections.abc import Awaitable, Callable
from pathlib import Path

import pyoxigraph as ox
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response, StreamingResponse
from starlette.types import Receive, Scope, Send

from lcigraph.web.server.sparql.description import service_description
from lcigraph.web.server.sparql.media import GRAPH_FORMATS, chosen_format, preferred
from lcigraph.web.server.sparql.messages import Limits, PageQuestion, Refusal, SparqlRequest
from lcigraph.web.server.sparql.query_pool import QueryPool
from lcigraph.web.server.sparql.request import read_question

Editor = Callable[[Request], Awaitable[Response]]

_METHODS = "GET, HEAD, POST, OPTIONS"
_PREFLIGHT = {
    "Allow": _METHODS,
    "Access-Control-Allow-Methods": _METHODS,
    "Access-Control-Allow-Headers": "Accept, Authorization, Content-Type",
    "Access-Control-Max-Age": "86400",
}


class SparqlEndpoint:
    """The ASGI application that answers SPARQL queries on a store.

    Route to it with `Route("/sparql", endpoint)`, between `start` and `stop`.

    `directory` is Oxigraph's own folder, and the endpoint calls itself `{base}sparql`. `editor`
    makes the page for a browser that sends no query. With `any_origin`, scripts of every web site
    may read the answers: turn it off where the store holds what only this machine may see.
    """

    def __init__(
        self,
        directory: str | os.PathLike[str],
        base: str,
        limits: Limits | None = None,
        editor: Editor | None = None,
        any_origin: bool = True,
    ) -> None:
        self.limits = limits or Limits()
        self._address = base + "sparql"
        self._editor, self._any_origin = editor, any_origin
        self._queries = QueryPool(Path(directory), self.limits)

    def start(self) -> None:
        self._queries.start()

    def stop(self) -> None:
        """Kill the workers, with whatever they are doing."""
        self._queries.stop()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        try:
            if request.method == "OPTIONS":
                await self._send(Response(status_code=204, headers=_PREFLIGHT), request, send)
            elif request.method not in ("GET", "HEAD", "POST"):
                raise Refusal(405, "This endpoint is read-only. Send a query by GET or POST.")
            elif question := await read_question(request, self.limits.query_bytes):
                await self._answer(question, request, send)
            else:
                await self._send(await self._about_itself(request), request, send)
        except Refusal as refusal:
            headers = {405: {"Allow": _METHODS}, 429: {"Retry-After": "5"}}.get(refusal.status)
            response = PlainTextResponse(refusal.message + "\n", refusal.status, headers)
            await self._send(response, request, send)
        except ClientDisconnect:
            pass

    async def _send(self, response: Response, request: Request, send: Send) -> None:
        response.headers.add_vary_header("Accept")
        response.headers["X-Content-Type-Options"] = "nosniff"
        if self._any_origin:
            response.headers["Access-Control-Allow-Origin"] = "*"
        await response(request.scope, request.receive, send)

    async def _about_itself(self, request: Request) -> Response:
        """Answer a request without a query: with the query page, or the service description."""
        accept = request.headers.get("accept", "")
        offered = [graph_format.media_type for graph_format in GRAPH_FORMATS]
        if self._editor and preferred(accept, [*offered, "text/html"]) == "text/html":
            return await self._editor(request)
        chosen = chosen_format(GRAPH_FORMATS, accept)
        if chosen is None:
            raise Refusal(400, 'The request holds no query. Send one as the parameter "query".')
        assert isinstance(chosen.syntax, ox.RdfFormat)
        description = service_description(self._address, self.limits, chosen.syntax)
        return Response(description, media_type=chosen.media_type)

    async def _answer(
        self, question: SparqlRequest | PageQuestion, request: Request, send: Send
    ) -> None:
        """Run a query and send its results. It is stopped if the client hangs up."""
        abandoned = threading.Event()
        watcher = asyncio.ensure_future(_until_hung_up(request.receive))
        watcher.add_done_callback(lambda _: abandoned.set())
        with self._queries.result_file() as path:
            try:
                written = await self._queries.run(question, path, abandoned)
            finally:
                watcher.cancel()
            with path.open("rb") as results:
                headers = {"Content-Length": str(path.stat().st_size)}
                if written.file_name:
                    headers["Content-Disposition"] = f'attachment; filename="{written.file_name}"'
                pieces = iter(lambda: results.read(2**20), b"")
                response = StreamingResponse(pieces, 200, headers, written.media_type)
                await self._send(response, request, send)


async def _until_hung_up(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
