"""Download politely from a server whose replies may be slow, endless or not what was asked for."""

import threading
import time
from collections.abc import Callable
from typing import IO, NoReturn, TypeVar

import httpx

from lcigraph.read import limits
from lcigraph.remote import http
from lcigraph.remote.http import BrokenReply, EndpointError, Http, media_type, shown

LONGEST_WAIT = 300  # seconds. If a Retry-After asks for more, all downloads stop.
_MIN_BYTES_PER_SECOND = 1000
_RETRIES_AFTER_SILENCE, _RETRIES_AFTER_WRONG_CONTENT, _RETRIES_WHEN_INVITED = 1, 3, 10
_MOST_FAILURES_IN_A_ROW = 12  # of requests, each after all its retries

T = TypeVar("T")


class WrongContent(BrokenReply):
    """A reply is not what was asked for, such as a page for signing in, or half a document."""


class TooSlow(BrokenReply):
    """A reply trickles in, and might never end."""


class Unavailable(EndpointError):
    """The server is down, keeps failing, or wants a long rest. Further requests are pointless."""


class Downloads(Http):
    """Sends GET requests from several threads. When the server asks for a pause, all wait."""

    takes_password = False  # LCIGRAPH_PASSWORD is that of a SPARQL server

    def __init__(self, timeout: float, say: Callable[[str], None]) -> None:
        super().__init__()
        self.timeout, self._say = timeout, say
        self._closed = threading.Event()
        self._stop_reason = "the downloads were stopped"  # what requests fail with from then on
        self._has_answered = False
        self._not_before = 0.0
        self._failures_in_a_row = 0

    def close(self) -> None:
        """End the connections. Threads that are pausing give up."""
        self._closed.set()
        for client in list(self._clients.values()):
            client.close()

    def get(
        self,
        url: str,
        file: IO[bytes],
        read: Callable[[IO[bytes]], T],
        most_bytes: int,
        *,
        repeatable: bool = True,
        may_be_page: bool = False,
        timeout: float | None = None,
        on_bytes: Callable[[int], None] = lambda size: None,
    ) -> T:
        """Download into the file, and return what `read` makes of it.

        If the content is wrong, `read` raises a ValueError that says what it is instead.
        """
        seconds = timeout or self.timeout

        def attempt() -> T:
            self._wait_for_turn()
            file.seek(0)
            file.truncate()
            with self._opened(url, {"Accept-Encoding": "gzip"}, seconds) as reply:
                self._has_answered, started = True, time.monotonic()
                # Layers of compression multiply, so one block could fill the memory.
                if reply.headers.get("Content-Encoding", "gzip") not in ("gzip", "identity"):
                    raise EndpointError(f"{shown(url)} answered in a compression not asked for")
                for block in reply.iter_bytes():
                    size, received = file.tell() + len(block), reply.num_bytes_downloaded
                    _check_size(url, size, received, most_bytes)
                    if time.monotonic() - started > seconds + received / _MIN_BYTES_PER_SECOND:
                        raise TooSlow(f"{shown(url)} answered too slowly")
                    file.write(block)
                    on_bytes(size)
            file.seek(0)
            try:
                if not may_be_page and _is_html(reply, file):
                    raise ValueError("a web page")
                return read(file)
            except ValueError as error:
                content = self.printable(str(error))[:200]
                raise WrongContent(f"{shown(url)} answered with {content}") from error

        result = self._with_retries(attempt, repeatable)
        self._failures_in_a_row = 0
        return result

    def _wait_for_turn(self) -> None:
        while not self._closed.wait(max(0, self._not_before - time.monotonic())):
            if time.monotonic() >= self._not_before:  # another thread may have put it off
                return
        raise Unavailable(self._stop_reason)

    def _pause_or_give_up(self, failure: EndpointError, earlier_failures: int) -> None:
        """Wait before the next try, or raise. How often to try depends on the kind of failure."""
        cause, asked, retries = failure.__cause__, failure.retry_after or 0, len(http.PAUSES)
        is_unreachable = isinstance(cause, httpx.ConnectError | httpx.ConnectTimeout)
        if is_unreachable and not self._has_answered:  # most likely a mistyped address
            retries = 0
        elif isinstance(cause, httpx.TimeoutException) or isinstance(failure, TooSlow):
            retries = min(retries, _RETRIES_AFTER_SILENCE)
        elif isinstance(failure, WrongContent):
            retries = min(retries, _RETRIES_AFTER_WRONG_CONTENT)
        elif asked:
            retries = _RETRIES_WHEN_INVITED
        if asked > LONGEST_WAIT:
            self._stop(f"{failure}. It asks for a pause of {asked / 60:,.0f} minutes")
        if earlier_failures >= retries:
            self._failures_in_a_row += 1
            if is_unreachable:
                self._stop(str(failure))
            if self._failures_in_a_row >= _MOST_FAILURES_IN_A_ROW:
                self._stop(f"{_MOST_FAILURES_IN_A_ROW} requests in a row failed. Last, {failure}")
            raise failure
        pause = asked or http.PAUSES[min(earlier_failures, len(http.PAUSES) - 1)]
        if pause >= 2:
            self._say(f"{failure}. Trying again in {pause:.0f} seconds.")
        if failure.is_busy or asked:
            self._not_before = max(self._not_before, time.monotonic() + pause)
        self._closed.wait(pause)

    def _stop(self, cause: str) -> NoReturn:
        self._stop_reason = cause
        self._closed.set()
        raise Unavailable(cause)


def _check_size(url: str, size: int, received: int, most_bytes: int) -> None:
    if size > most_bytes:
        raise EndpointError(f"{shown(url)} answered with more than {most_bytes >> 20:,} MiB")
    if size > max(limits.RATIO_APPLIES_FROM_BYTES, received * limits.MAX_COMPRESSION_RATIO):
        excess = f"more than {limits.MAX_COMPRESSION_RATIO} times its size"
        raise EndpointError(f"{shown(url)} answered with data that unpacks to {excess}")


def _is_html(reply: httpx.Response, file: IO[bytes]) -> bool:
    """Tell whether a reply is HTML. Its first bytes count for more than its stated type."""
    start = file.read(200).lstrip().lower()
    file.seek(0)
    is_declared = "html" in media_type(reply) and not start.startswith(b"<?xml")
    return is_declared or start.startswith((b"<!doctype html", b"<html"))
