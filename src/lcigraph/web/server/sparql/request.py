"""Read an HTTP request of the SPARQL 1.1 Protocol, or one from the query page."""

from collections import defaultdict
from urllib.parse import parse_qsl

from starlette.requests import Request

from lcigraph.web.forms import FIELD_PREFIX
from lcigraph.web.server.sparql.messages import (
    READ_ONLY,
    PageQuestion,
    Refusal,
    SparqlRequest,
    megabytes,
)

_FORM, _QUERY = "application/x-www-form-urlencoded", "application/sparql-query"


async def read_question(request: Request, most_bytes: int) -> SparqlRequest | PageQuestion | None:
    """Return what a request asks, or raise `Refusal` if it is malformed or an update.

    Return None for a GET without a query, which asks about the service itself.
    """
    given: dict[str, list[str]] = defaultdict(list)
    try:
        pairs = _pairs(request.scope["query_string"])
        if request.method == "POST":
            pairs += await _posted(request, most_bytes)
    except UnicodeError as error:
        raise Refusal(400, "The request is not in UTF-8.") from error
    for name, value in pairs:
        given[name].append(value)
    if given["update"]:
        raise Refusal(403, READ_ONLY)
    if given["get"]:
        return _page_question(dict(pairs))
    if not given["query"] and request.method != "POST":
        return None
    if len(given["query"]) > 1:
        raise Refusal(400, "The request holds more than one query. Send one at a time.")
    if not "".join(given["query"]).strip():
        raise Refusal(400, 'The request holds no query. Send one as the parameter "query".')
    return SparqlRequest(
        given["query"][0].removeprefix("\ufeff"),
        ",".join(request.headers.getlist("accept")),
        next(iter(given["format"]), ""),
        tuple(dict.fromkeys(filter(None, given["default-graph-uri"]))),
        tuple(dict.fromkeys(filter(None, given["named-graph-uri"]))),
    )


def _page_question(given: dict[str, str]) -> PageQuestion:
    query = given.get("query", "").removeprefix("\ufeff")
    if given["get"] not in ("table", "csv", "json"):
        raise Refusal(400, 'The parameter "get" must be csv or json.')
    if bool(query.strip()) == ("start" in given):
        raise Refusal(400, 'Send either a "query", or the name of one as "start".')
    if given.keys() & {"format", "default-graph-uri", "named-graph-uri"}:
        raise Refusal(400, 'The parameter "get" goes with no "format" and no graphs.')
    values = {
        name.removeprefix(FIELD_PREFIX): value
        for name, value in given.items()
        if name.startswith(FIELD_PREFIX) and value.strip()
    }
    return PageQuestion(given["get"], query.rstrip(), given.get("start", ""), values)


def _pairs(encoded: bytes) -> list[tuple[str, str]]:
    return parse_qsl(encoded.decode(), keep_blank_values=True, errors="strict")


async def _posted(request: Request, most_bytes: int) -> list[tuple[str, str]]:
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type == "application/sparql-update":
        raise Refusal(403, READ_ONLY)
    if media_type not in (_FORM, _QUERY):
        raise Refusal(415, f"Post a query with the Content-Type {_QUERY} or {_FORM}.")
    body = bytearray()
    async for piece in request.stream():
        body += piece
        if len(body) > most_bytes:
            raise Refusal(413, f"The request is larger than the limit of {megabytes(most_bytes)}.")
    return _pairs(bytes(body)) if media_type == _FORM else [("query", body.decode())]
