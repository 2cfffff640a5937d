"""A client for the service API of a soda4LCA node: its stocks, lists, data sets, files and zips.

Addresses are made from the one that the user gave and from checked UUIDs. The links in a reply are
never followed.

A *node* is a server, and a *stock* is a named collection of its data sets. A *list* is the paged
index of the data sets of one kind. `words` is a search text for names, or empty for all.
"""

import io
import re
import time
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple
from urllib.parse import parse_qs, quote, unquote, urlencode, urlsplit

from lxml import etree

from lcigraph.errors import LcigraphError
from lcigraph.formats.ilcd.node.outline import (
    FOLDERS,
    UUID,
    Outline,
    Reference,
    read_outline,
    reference_to,
)
from lcigraph.read import limits
from lcigraph.read.xml import XML_LANG, Element, local_name
from lcigraph.remote import http
from lcigraph.remote.downloads import Downloads, Unavailable, WrongContent
from lcigraph.remote.http import TOKEN, EndpointError, checked_url
from lcigraph.wording import counted, guess

PAGE_SIZE = 500
MOST_LISTED = 1_000_000  # of one kind. The largest known lists have a tenth of that.
_MOST_LIST_BYTES, _MOST_ZIP_BYTES = 2**25, 2**31
_ZIP_PATIENCE = 4  # times the timeout, as a node packs the whole zip before it answers
_ADDRESS_ADVICE = "a node's address is that of its start page, such as https://example.org/Node"
# What may follow the node's own address: a page of its site, or a part of its service.
_ENDING = re.compile(
    r"(?:/datasetdetail)?/[^/]*\.xhtml[^/]*$"
    r"|(?P<resource>/resource)?(?:/datastocks(?:/(?P<stock>[^/]+)(?:/export)?)?)?"
    rf"(?:/(?:{'|'.join(FOLDERS.values())})(?P<data_set>/{UUID.pattern}.*)?)?$"
)


class Stock(NamedTuple):
    """A data stock. Every data set is in one root stock, and may be in others too."""

    short_name: str
    id: str
    name: str
    is_root: bool
    description: str


class ShortList(EndpointError):
    """A list ended before it had as many data sets as it announced."""


class _Page(NamedTuple):
    """One page of a list. A number that the node does not state is None."""

    entries: list[tuple[str, str]]  # ids and versions, as they are stated
    total: int | None  # of data sets in the whole list
    size: int | None  # of data sets on a full page


class SodaNode:
    """A node, found from any address within it. `stock_in_address` is the stock that it names."""

    def __init__(self, url: str, downloads: Downloads) -> None:
        self.downloads = downloads
        self._as_listed: dict[Reference, Reference] = {}  # where a list has another spelling
        parts = urlsplit(checked_url(url, _ADDRESS_ADVICE, TOKEN))
        path, parameters = parts.path.rstrip("/"), parse_qs(parts.query)
        ending = _ENDING.search(path)
        assert ending
        if ending["data_set"] or "uuid" in parameters:
            raise LcigraphError(
                "that is the address of one data set. Give the node's, and choose with --name"
            )
        self.stock_in_address = unquote(ending["stock"] or "") or parameters.get("stock", [""])[0]
        start = f"{parts.scheme}://{parts.netloc}{path[: ending.start()]}"
        self.address, self.stocks = self._find_service([f"{start}/resource", start])

    def stock_named(self, name: str) -> Stock:
        """Return the stock with this short name, UUID or full name. Raises if none or many fit."""
        wanted = " ".join(name.split())
        folded = wanted.casefold()
        matches = [stock for stock in self.stocks if stock.short_name == wanted] or [
            stock
            for stock in self.stocks
            if folded in (stock.short_name.casefold(), stock.id.lower(), stock.name.casefold())
        ]
        if len(matches) > 1:
            ids = ", ".join(stock.id for stock in matches)
            raise LcigraphError(f"several stocks are called {name!r}. Give one of their ids: {ids}")
        if matches:
            return matches[0]
        if UUID.fullmatch(wanted) and not self.stocks:
            return Stock(wanted, wanted, "", False, "")
        hint = guess(name, (stock.short_name for stock in self.stocks))
        raise LcigraphError(
            f"the node shows no stock {name!r}.{hint} --list shows its stocks. "
            f"Some are shown only with a valid {TOKEN}"
        )

    def count(self, stock: Stock | None, kind: str, words: str) -> int | None:
        """Return how many data sets of a kind the node says it has. None if it does not say."""
        try:
            return self._page(stock, kind, words, False, countOnly="true").total
        except Unavailable:
            raise
        except EndpointError:
            return None

    def listed(self, stock: Stock | None, kind: str, words: str) -> Iterator[Reference]:
        """Yield the newest data sets of a kind, in a stock or on the whole node.

        A list goes on for as long as its pages bring something new, whatever size it states.
        After the last, EndpointError says if some may be lacking.
        """
        seen: set[tuple[str, str]] = set()
        position, total, step, misses = 0, 0, 0, 0
        while len(seen) <= MOST_LISTED:
            # After a page with nothing new: the same again, one that overlaps, then later ones.
            start = max(0, position + (0, 0, -1, step, 2 * step, 3 * step)[misses])
            # Not every node has life cycle models, or an answer beyond the end of a list.
            is_expected = len(seen) != total or not (seen or kind == "model")
            try:
                page = self._page(
                    stock, kind, words, is_expected, startIndex=start, pageSize=PAGE_SIZE
                )
            except EndpointError as error:
                if is_expected or error.is_busy or isinstance(error, Unavailable):
                    raise
                return
            total = max(total, page.total or 0)
            new = [entry for entry in dict.fromkeys(page.entries) if entry not in seen]
            seen.update(new)
            for stated_id, version in new:
                data_set = reference_to(kind, stated_id, version)
                if data_set.version and data_set != (kind, stated_id, version):
                    self._as_listed[data_set] = Reference(kind, stated_id, version)
                yield data_set
            if new:
                position, misses = start + len(page.entries), 0
                step = max(step if len(seen) > len(new) else 0, len(page.entries))
            elif len(seen) >= total:
                return
            elif misses == 5 or (misses >= 2 and max(start, position) + step >= total):
                raise ShortList(
                    f"the node counts {counted(total, 'data set')}, but lists only {len(seen):,}"
                )
            else:
                time.sleep(0 if misses else http.PAUSES[0])
                step, misses = step or min(page.size or PAGE_SIZE, PAGE_SIZE), misses + 1
        raise EndpointError(f"the list does not end after {MOST_LISTED:,} data sets")

    def fetch_data_set(self, wanted: Reference, file: IO[bytes]) -> Outline:
        """Download a data set's XML. It may be another version than the one wanted."""

        def read(file: IO[bytes]) -> Outline:
            outline = read_outline(file)
            if outline.own[:2] != wanted[:2]:
                raise ValueError(f"another data set, {outline.own.id}")
            return outline

        url = self._address_of(wanted, "", format="xml")
        return self.downloads.get(url, file, read, limits.MAX_DATA_SET_BYTES)

    def fetch_digital_file(self, source: Reference, name: str, file: IO[bytes]) -> None:
        """Download one of the files of a source."""
        url = self._address_of(source, f"/{quote(name, safe='')}")
        is_page = bool(re.search(r"(?i)\.[xs]?html?$", name))
        self.downloads.get(url, file, bool, limits.MAX_DATA_SET_BYTES, may_be_page=is_page)

    def fetch_zip(self, stock: Stock, file: IO[bytes], on_bytes: Callable[[int], None]) -> None:
        """Download the zip of a stock's newest data sets."""

        def check(file: IO[bytes]) -> None:
            if not zipfile.is_zipfile(file):
                raise ValueError("no zip, or a part of one")

        url = f"{self.address}/datastocks/{stock.id}/export"
        timeout = self.downloads.timeout * _ZIP_PATIENCE
        self.downloads.get(url, file, check, _MOST_ZIP_BYTES, timeout=timeout, on_bytes=on_bytes)

    def _address_of(self, data_set: Reference, rest: str, **parameters: str) -> str:
        assert UUID.fullmatch(data_set.id)
        kind, uuid, version = self._as_listed.get(data_set, data_set)
        query = urlencode(parameters | ({"version": version} if version else {}))
        return f"{self.address}/{FOLDERS[kind]}/{uuid}{rest}?{query}"

    def _find_service(self, addresses: list[str]) -> tuple[str, list[Stock]]:
        """Return the first address that shows stocks or lists processes, with its stocks."""
        failures: list[EndpointError] = []
        for address in addresses:
            try:
                return address, self._stocks(self._xml(f"{address}/datastocks", "dataStockList"))
            except EndpointError as error:
                failures.append(error)
            if failures[-1].status in (401, 403, 404, 405):
                self.address = address
                if self.count(None, "process", "") is not None:
                    return address, []
            if not (failures[-1].status in (400, 404) or isinstance(failures[-1], WrongContent)):
                raise failures[-1]
        raise EndpointError(
            f"no soda4LCA node was found, as {failures[0]}. Note that {_ADDRESS_ADVICE}"
        )

    def _stocks(self, root: Element) -> list[Stock]:
        def text(stock: Element, name: str) -> str:
            texts = sorted(stock.iterfind(f"{{*}}{name}"), key=lambda t: t.get(XML_LANG) != "en")
            return self.downloads.printable(next((t.text for t in texts if t.text), ""))

        return [
            Stock(
                text(stock, "shortName"),
                text(stock, "uuid"),
                text(stock, "name"),
                _attribute(stock, "root") in ("true", "1"),
                text(stock, "description"),
            )
            for stock in root.iterfind("{*}dataStock")
        ]

    def _page(
        self, stock: Stock | None, kind: str, words: str, repeatable: bool, **parameters: object
    ) -> _Page:
        scope = f"{self.address}/datastocks/{stock.id}" if stock else self.address
        search = {"search": "true", "name": words} if words else {}
        query = urlencode(search | parameters, quote_via=quote, errors="replace")
        root = self._xml(f"{scope}/{FOLDERS[kind]}?{query}", "dataSetList", repeatable)
        entries = [
            (entry.findtext("{*}uuid", "").strip(), entry.findtext("{*}dataSetVersion", "").strip())
            for entry in root.iterfind("*")
        ]
        sizes = (_attribute(root, name) for name in ("totalSize", "pageSize"))
        total, size = (int(text) if re.fullmatch("[0-9]{1,30}", text) else None for text in sizes)
        return _Page(entries, total, size)

    def _xml(self, url: str, root_name: str, repeatable: bool = True) -> Element:
        def read(file: IO[bytes]) -> Element:
            try:
                root = etree.parse(file, etree.XMLParser(resolve_entities=False)).getroot()
            except etree.XMLSyntaxError as error:
                raise ValueError("XML that is broken off or not well-formed") from error
            if local_name(root.tag) != root_name:
                raise ValueError(f"<{local_name(root.tag)}> in the place of <{root_name}>")
            return root

        return self.downloads.get(url, io.BytesIO(), read, _MOST_LIST_BYTES, repeatable=repeatable)


def _attribute(element: Element, name: str) -> str:
    """Return an attribute by its local name, since nodes write it with a namespace or without."""
    return next((text.strip() for key, text in element.items() if local_name(key) == name), "")
