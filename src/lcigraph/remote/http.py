"""HTTP to a SPARQL server: credentials, redirects, retries, and errors in plain words."""

import base64
import html
import http.client
import os
import re
import time
import urllib.error
import urllib.request
from collections.abc import Mapping
from email.message import Message
from typing import Any, NamedTuple
from urllib.parse import quote, urljoin, urlsplit

from lcigraph.errors import LcigraphError

USER, PASSWORD, TOKEN = "LCIGRAPH_USER", "LCIGRAPH_PASSWORD", "LCIGRAPH_TOKEN"
PAUSES = (0.5, 1.0, 2.0, 4.0, 8.0)  # seconds before each further try
_LONGEST_PAUSE = 60
_SILENCE_SECONDS = 3600  # moving a large graph takes a server that long
_PASSING = (408, 429, 500, 502, 503, 504)
# What to do at Virtuoso's limits, by words of its message. That on time holds for updates too.
_REMEDIES = {
    "Error SR171": "Have its keeper raise MaxQueryExecutionTime, or set it to 0 for no limit",
    "transitive temp memory": "Virtuoso cannot follow so large a supply chain: ask a store",
}
_REDIRECTS = (301, 302, 307, 308)


class EndpointError(LcigraphError):
    """A server could not be reached, or did not do what it was asked. Then it has a status."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class Reply(NamedTuple):
    status: int
    headers: Message
    body: bytes


def checked_url(url: str) -> str:
    try:
        parts = urlsplit(url.strip())
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_web = False
    if not is_web:
        raise EndpointError("an endpoint's address is a URL such as https://example.org/sparql")
    if "@" in parts.netloc:
        raise EndpointError(f"keep credentials out of the address: set {USER} and {PASSWORD}")
    path, query = (quote(text, safe="%/:=&?~+!$,;'@()*[]") for text in (parts.path, parts.query))
    return parts._replace(path=path, query=query, fragment="").geturl()


def shown(url: str) -> str:
    """Without its parameters, where some servers want a key."""
    return url.partition("?")[0]


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would drop the body, and take the credentials along to any host."""

    def redirect_request(self, *arguments: Any) -> None:
        return None


class Http:
    """Credentials come from the environment. A password is sent only once the server asks."""

    def __init__(self) -> None:
        self._user, self._password = os.environ.get(USER, ""), os.environ.get(PASSWORD, "")
        self._token = os.environ.get(TOKEN, "").strip()
        if not re.fullmatch("[ -~]*", self._token):
            raise EndpointError(f"{TOKEN} holds a line break or a character that no token has")
        self._basic = base64.b64encode(os.fsencode(f"{self._user}:{self._password}")).decode()
        self._challenges: dict[str, str] = {}  # the latest of each host
        self._passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
        self._digest = urllib.request.HTTPDigestAuthHandler(self._passwords)
        self._opener = urllib.request.build_opener(_NoRedirects)

    def post(
        self, url: str, body: bytes, headers: Mapping[str, str], repeatable: bool = False
    ) -> Reply:
        """A `repeatable` request is tried again after any passing fault.

        Others are repeated only when the server says that it has not begun, and to come back.
        """
        pauses = iter(PAUSES)
        while True:
            asked_for = ""
            try:
                reply = self._followed(url, body, headers)
                if reply.status < 300:
                    return reply
                failure = self._refusal(url, reply)
                asked_for = reply.headers.get("Retry-After", "").strip()
                is_busy = reply.status == 429 or (reply.status == 503 and bool(asked_for))
                may_pass = is_busy or (repeatable and reply.status in _PASSING)
            except (OSError, http.client.HTTPException, UnicodeError) as error:
                cause = getattr(error, "reason", error)
                cause = getattr(cause, "strerror", None) or cause
                failure = EndpointError(f"no whole answer came from {shown(url)}: {cause}")
                may_pass = repeatable
            pause = next(pauses, None)
            if pause is None or not may_pass:
                raise failure
            time.sleep(min(int(asked_for), _LONGEST_PAUSE) if asked_for.isdecimal() else pause)

    def _followed(self, url: str, body: bytes, headers: Mapping[str, str]) -> Reply:
        for _ in range(5):
            reply = self._once(url, body, headers)
            if reply.status == 401 and self._user and not self._token:
                offers = reply.headers.get_all("WWW-Authenticate", [])
                digests = (offer for offer in offers if offer.lower().startswith("digest "))
                self._challenges[urlsplit(url).netloc] = next(digests, "Basic")
                reply = self._once(url, body, headers)
            if reply.status not in _REDIRECTS:
                break
            target = urljoin(url, reply.headers.get("Location", ""))
            if not _is_same_server(url, target):
                raise EndpointError(
                    f"{shown(url)} redirects to another server, {_printable(shown(target))}. "
                    "If you trust it, give that address",
                    reply.status,
                )
            url = target
        return reply

    def _once(self, url: str, body: bytes, headers: Mapping[str, str]) -> Reply:
        request = urllib.request.Request(url, body, {**headers, "User-agent": "lcigraph"})
        if authorization := self._authorization(request):
            request.add_unredirected_header("Authorization", authorization)
        try:
            response = self._opener.open(request, timeout=_SILENCE_SECONDS)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            return Reply(response.status, response.headers, response.read())

    def _authorization(self, request: urllib.request.Request) -> str:
        if self._token:
            return f"Bearer {self._token}"
        scheme, _, rest = self._challenges.get(urlsplit(request.full_url).netloc, "").partition(" ")
        if scheme.lower() != "digest":
            return scheme and f"Basic {self._basic}"
        self._passwords.add_password(None, request.full_url, self._user, self._password)
        try:
            challenge = urllib.request.parse_keqv_list(urllib.request.parse_http_list(rest))
            return f"Digest {self._digest.get_authorization(request, challenge)}"
        except (ValueError, IndexError) as error:
            raise EndpointError("the server asks for a kind of Digest that is unknown") from error

    def _refusal(self, url: str, reply: Reply) -> EndpointError:
        text = reply.body[:4000].decode(errors="replace")
        for secret in filter(None, (self._token, self._user and self._basic, self._password)):
            text = text.replace(secret, "…")
        if "html" in reply.headers.get("Content-Type", ""):  # of a page, only what is preformatted
            text = html.unescape(" ".join(re.findall("(?i)<(?:pre|xmp)>([^<]*)", text)))
        message = f"{shown(url)} answered {reply.status} "
        message += http.client.responses.get(reply.status, "")
        if first_lines := _printable(text.strip().partition("\n\n")[0])[:300]:
            message += f": {first_lines.rstrip('.')}"
        message += "".join(f". {remedy}" for words, remedy in _REMEDIES.items() if words in text)
        if reply.status in (401, 403) and (self._user or self._token):
            message += f". Check {TOKEN if self._token else f'{USER} and {PASSWORD}'}"
        elif reply.status in (401, 403):
            message += f". If it needs an account, set {USER} and {PASSWORD}, or {TOKEN}"
        return EndpointError(message, reply.status)


def _is_same_server(url: str, target: str) -> bool:
    old, new = urlsplit(url), urlsplit(target)
    return old.netloc.lower() == new.netloc.lower() and new.scheme in (old.scheme, "https")


def _printable(text: str) -> str:
    """A server's words must not steer the terminal."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
