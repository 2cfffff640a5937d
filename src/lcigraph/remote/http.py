"""The one HTTP client: credentials, redirects, retries, and errors in plain words."""

import base64
import html
import os
import re
import ssl
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from email.utils import mktime_tz, parsedate_tz
from functools import cache
from itertools import islice
from typing import TypeVar
from urllib.parse import quote, urljoin, urlsplit

import httpx

from lcigraph.errors import LcigraphError

USER, PASSWORD, TOKEN = "LCIGRAPH_USER", "LCIGRAPH_PASSWORD", "LCIGRAPH_TOKEN"
PAUSES = (0.5, 1.0, 2.0, 4.0, 8.0)  # seconds before each further try
_LONGEST_PAUSE = 60
_SILENCE_SECONDS = 3600  # moving a large graph takes a server that long
_TRANSIENT_STATUSES = (408, 429, 500, 502, 503, 504)
# Advice to add when an error of Virtuoso has these words. SR171 is its time limit, which also
# applies to updates.
_REMEDIES = {
    "Error SR171": "Have its keeper raise MaxQueryExecutionTime, or set it to 0 for no limit",
    "transitive temp memory": "Virtuoso cannot follow so large a supply chain: ask a store",
}
_REDIRECTS = (301, 302, 307, 308)
_MOST_REDIRECTS = 4

T = TypeVar("T")
# The system's certificates, which include an organisation's own. Loading them takes a while.
_trusted_certificates = cache(ssl.create_default_context)


class EndpointError(LcigraphError):
    """A server could not be reached, or refused a request. A refusal has its HTTP `status`."""

    def __init__(
        self, message: str, status: int | None = None, retry_after: float | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.retry_after = status, retry_after

    @property
    def is_busy(self) -> bool:
        """Whether the server says that it has not begun the request, and to try again later."""
        return self.status == 429 or (self.status == 503 and self.retry_after is not None)

    @property
    def is_transient(self) -> bool:
        """Whether the same request could succeed a little later."""
        return self.status in _TRANSIENT_STATUSES or isinstance(self, BrokenReply)


class BrokenReply(EndpointError):
    """No reply came, or only a part of one."""


def checked_url(
    url: str,
    advice: str = "an endpoint's address is a URL such as https://example.org/sparql",
    credentials: str = f"{USER} and {PASSWORD}",
) -> str:
    """Return the URL in its normal form. Raise unless it is HTTP(S) and free of credentials."""
    try:
        parts = urlsplit(url.strip())
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_web = False
    if not is_web:
        raise EndpointError(advice)
    if "@" in parts.netloc:
        raise EndpointError(f"keep credentials out of the address: set {credentials}")
    path, query = (quote(text, safe="%/:=&?~+!$,;'@()*[]") for text in (parts.path, parts.query))
    return parts._replace(path=path, query=query, fragment="").geturl()


def shown(url: str) -> str:
    """Return a URL for messages: without its parameters, where some servers want a key."""
    return url.partition("?")[0]


def media_type(reply: httpx.Response) -> str:
    """Return the media type that a reply states, as in `text/turtle`."""
    stated: str = reply.headers.get("Content-Type", "text/plain")
    return stated.partition(";")[0].strip().lower()


class Http:
    """An HTTP client that retries, and follows redirects only on the same server.

    Credentials come from the environment. A password is sent only once the server asks for it.
    """

    takes_password = True

    def __init__(self) -> None:
        self._user = os.environ.get(USER, "") if self.takes_password else ""
        self._password = os.environ.get(PASSWORD, "") if self.takes_password else ""
        self._token = os.environ.get(TOKEN, "").strip()
        if not re.fullmatch("[ -~]*", self._token):
            raise EndpointError(f"{TOKEN} holds a line break or a character that no token has")
        self._clients: dict[tuple[str, str], httpx.Client] = {}  # by scheme and host

    def post(
        self, url: str, body: bytes, headers: Mapping[str, str], repeatable: bool = False
    ) -> httpx.Response:
        """Send a POST and return the whole reply.

        A `repeatable` request is tried again after any transient fault. Others are repeated only
        when the server says that it has not begun, and to try later.
        """
        # No keep-alive: the server may close an idle connection just as we send an update, and
        # not every update can safely be sent again.
        headers = {**headers, "Connection": "close"}

        def attempt() -> httpx.Response:
            with self._opened(url, headers, _SILENCE_SECONDS, body) as reply:
                reply.read()
                return reply

        return self._with_retries(attempt, repeatable)

    def printable(self, text: str) -> str:
        """Return a server's text on one line, without control characters or our credentials."""
        basic = base64.b64encode(os.fsencode(f"{self._user}:{self._password}")).decode()
        for secret in filter(None, (self._token, self._user and basic, self._password)):
            text = text.replace(secret, "…")
        return " ".join("".join(c if c.isprintable() else " " for c in text).split())

    def _with_retries(self, attempt: Callable[[], T], repeatable: bool) -> T:
        failures = 0
        while True:
            try:
                return attempt()
            except EndpointError as failure:
                if not (failure.is_busy or (repeatable and failure.is_transient)):
                    raise
                self._pause_or_give_up(failure, failures)
            failures += 1

    def _pause_or_give_up(self, failure: EndpointError, earlier_failures: int) -> None:
        if earlier_failures >= len(PAUSES):
            raise failure
        asked = failure.retry_after
        time.sleep(PAUSES[earlier_failures] if asked is None else min(asked, _LONGEST_PAUSE))

    @contextmanager
    def _opened(
        self, url: str, headers: Mapping[str, str], seconds: float, body: bytes | None = None
    ) -> Iterator[httpx.Response]:
        """Yield a successful reply with its body unread. A request with a body is a POST."""
        try:
            with closing(self._send_following_redirects(url, headers, seconds, body)) as reply:
                if not reply.is_success:
                    raise self._refusal(url, reply)
                yield reply
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            cause = re.sub(r"^\[Errno -?\d+\] ", "", self.printable(str(error))[:200])
            raise BrokenReply(f"no whole answer came from {shown(url)}: {cause}") from error

    def _send_following_redirects(
        self, url: str, headers: Mapping[str, str], seconds: float, body: bytes | None
    ) -> httpx.Response:
        """Follow redirects ourselves, since httpx would go to any host and drop the body."""
        redirects = (*_REDIRECTS, 303) if body is None else _REDIRECTS
        reply = self._send_authenticating(url, headers, seconds, body)
        for _ in range(_MOST_REDIRECTS):
            if reply.status_code not in redirects:
                break
            reply.close()
            location = reply.headers.get("Location", "")
            if not (target := _on_same_server(url, location)):
                raise EndpointError(
                    f"{self.printable(shown(url))} redirects to another server, "
                    f"{self.printable(shown(location))[:300]}. If you trust it, give that address",
                    reply.status_code,
                )
            url, reply = target, self._send_authenticating(target, headers, seconds, body)
        return reply

    def _send_authenticating(
        self, url: str, headers: Mapping[str, str], seconds: float, body: bytes | None
    ) -> httpx.Response:
        """Send one request. If it gets a 401, send it again with the password."""
        client, method = self._client(url), "GET" if body is None else "POST"
        request = client.build_request(method, url, content=body, headers=headers, timeout=seconds)
        try:
            reply = client.send(request, stream=True)
            if reply.status_code != 401 or self._token or not self._user:
                return reply
            offers = reply.headers.get_list("WWW-Authenticate")
            is_digest = any(offer.lower().startswith("digest ") for offer in offers)
            scheme = httpx.DigestAuth if is_digest else httpx.BasicAuth
            if isinstance(client.auth, scheme):
                return reply
            reply.close()
            client.auth = scheme(os.fsencode(self._user), os.fsencode(self._password))
            return client.send(request, stream=True)
        except (KeyError, ValueError, NotImplementedError) as error:
            if not isinstance(client.auth, httpx.DigestAuth):
                raise
            raise EndpointError("the server asks for a kind of Digest that is unknown") from error

    def _client(self, url: str) -> httpx.Client:
        scheme, host = urlsplit(url)[:2]
        if (scheme, host) not in self._clients:
            headers = {"User-Agent": "lcigraph", "Accept-Encoding": "identity"}
            if self._token:
                headers["Authorization"] = f"Bearer {self._token}"
            # httpx's own choice fails on any SOCKS proxy in the environment, even an unused one.
            proxy = not urllib.request.proxy_bypass(host) and urllib.request.getproxies().get(
                scheme
            )
            try:
                client = httpx.Client(
                    headers=headers,
                    verify=_trusted_certificates(),
                    proxy=(proxy if "://" in proxy else f"http://{proxy}") if proxy else None,
                    trust_env=False,
                )
            except (ValueError, ImportError) as error:
                raise EndpointError(f"{scheme}_proxy must name an HTTP proxy") from error
            self._clients.setdefault((scheme, host), client)
        return self._clients[scheme, host]

    def _refusal(self, url: str, reply: httpx.Response) -> EndpointError:
        """Make the error for an unsuccessful reply, with the server's reason and any remedy."""
        status, text = reply.status_code, _start_of(reply)
        if "html" in media_type(reply):  # of a page, only what is preformatted
            text = html.unescape(" ".join(re.findall("(?i)<(?:pre|xmp)>([^<]*)", text)))
        message = f"{shown(url)} answered {status} {httpx.codes.get_reason_phrase(status)}"
        if first_lines := self.printable(text.strip().partition("\n\n")[0])[:300]:
            message += f": {first_lines.rstrip('.')}"
        message += "".join(f". {remedy}" for words, remedy in _REMEDIES.items() if words in text)
        if status in (401, 403) and (self._user or self._token):
            message += f". Check {TOKEN if self._token else f'{USER} and {PASSWORD}'}"
        elif status in (401, 403):
            names = f"{USER} and {PASSWORD}, or {TOKEN}" if self.takes_password else TOKEN
            message += f". If it needs an account, set {names}"
        return EndpointError(message, status, _retry_after(reply.headers))


def _start_of(reply: httpx.Response) -> str:
    """Read only the start of an error's body, which may be endless or broken off."""
    start = b""
    with suppress(httpx.HTTPError):
        for block in () if "Content-Encoding" in reply.headers else islice(reply.iter_raw(), 4):
            start += block
    return start[:16_000].decode(errors="replace")


def _retry_after(headers: httpx.Headers) -> float | None:
    """Return the seconds that the server asks to wait. A date is read by the server's clock."""
    asked = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", asked):
        return float(asked)
    then, now = parsedate_tz(asked), parsedate_tz(headers.get("Date", ""))
    try:
        return then and max(0.0, mktime_tz(then) - (mktime_tz(now) if now else time.time()))
    except (ValueError, OverflowError):
        return None


def _on_same_server(url: str, location: str) -> str | None:
    """Return where a redirect leads. None if that is another host or port, or leaves https."""
    try:
        old, new = urlsplit(url), urlsplit(urljoin(url, location))
    except ValueError:
        return None
    is_same = old.netloc.lower() == new.netloc.lower() and new.scheme in (old.scheme, "https")
    return new.geturl() if is_same else None
