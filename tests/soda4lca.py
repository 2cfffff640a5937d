"""A mock of a soda4LCA node on the loopback address, written from the manual of its service API."""

import io
import re
import zipfile
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit
from xml.sax.saxutils import escape

from servers import mock_server

XML, HTML = {"Content-Type": "application/xml"}, {"Content-Type": "text/html"}
PAGE = 200, HTML, b"<!DOCTYPE html><html><body>Please sign in</body></html>"
SERVICE = "http://www.ilcd-network.org/ILCD/ServiceAPI"
ROOT_STOCK, OTHER_STOCK = (f"{digit * 8}-aaaa-4bbb-8ccc-{digit * 12}" for digit in "12")
ENTRIES = {
    "processes": "process",
    "flows": "flow",
    "flowproperties": "flowProperty",
    "unitgroups": "unitGroup",
    "sources": "source",
    "contacts": "contact",
    "lciamethods": "lciamethod",
}


class Key(NamedTuple):
    folder: str
    uuid: str
    version: str


@dataclass
class Asked:
    """A request, by its path below `/resource`."""

    path: str
    parameters: dict
    headers: dict

    @property
    def is_data_set(self):
        return bool(re.fullmatch(r"/(?!datastocks)\w+/[^/]+", self.path))

    @property
    def is_page(self):
        return "startIndex" in self.parameters

    @property
    def is_zip(self):
        return self.path.endswith("/export")


@dataclass
class Node:
    """`meddle(asked)` may answer in the node's place, or return "hang up"."""

    data_sets: dict = field(default_factory=dict)  # the XML by its key
    files: dict = field(default_factory=dict)  # by the source's UUID and the file's name
    other_stock: set = field(default_factory=set)  # the keys in the stock that is no root
    zip_extras: dict = field(default_factory=dict)
    allows_zip: bool = True
    largest_page: int = 500
    prefix: str = "/Node/resource"
    meddle: object = lambda asked: None
    asked: list = field(default_factory=list)
    url: str = ""

    def add(self, folder, xml):
        uuid, version = (
            re.search(rf"{name}>\s*([^<\s]+)".encode(), xml + b"dataSetVersion>00.00.000")[
                1
            ].decode()
            for name in ("UUID", "dataSetVersion")
        )
        self.data_sets[key := Key(folder, uuid, version)] = xml
        return key

    def add_folder(self, path):
        for folder in ENTRIES:
            for file in sorted((path / folder).glob("*.xml")):
                self.add(folder, file.read_bytes())
        return self

    @contextmanager
    def running(self):
        with mock_server(self._respond) as (address, _):
            self.url = address + self.prefix.removesuffix("/resource")
            yield self

    def _respond(self, received):
        parts = urlsplit(received.path)
        if not parts.path.startswith(self.prefix + "/"):
            return 404, HTML, b"<html>Not found</html>"
        path = parts.path.removeprefix(self.prefix)
        self.asked.append(asked := Asked(path, dict(parse_qsl(parts.query)), received.headers))
        reply = self.meddle(asked) or self.answer(asked)
        return None if reply == "hang up" else reply

    def answer(self, asked):
        match [unquote(step) for step in asked.path.split("/")[1:]]:
            case ["datastocks"]:
                return 200, XML, stock_list()
            case ["datastocks", stock, "export"]:
                if not self.allows_zip:
                    return 403, {}, b""
                return 200, {"Content-Type": "application/zip"}, self.zipped(stock)
            case ["datastocks", stock, folder] if folder in ENTRIES:
                return self.page(asked, self.newest(stock, folder))
            case [folder] if folder in ENTRIES:
                return self.page(asked, self.newest(ROOT_STOCK, folder))
            case [folder, uuid] if folder in ENTRIES:
                return self._data_set(folder, uuid, asked.parameters)
            case ["sources", uuid, name] if (uuid, name) in self.files:
                return 200, {"Content-Type": "application/pdf"}, self.files[uuid, name]
        return 404, {}, b"Not found"

    def newest(self, stock, folder=None):
        keys = self.other_stock if stock == OTHER_STOCK else self.data_sets
        return [*{key[:2]: key for key in sorted(keys) if folder in (None, key.folder)}.values()]

    def page(self, asked, keys, total=None):
        given = asked.parameters
        if given.get("search") == "true":
            words = given["name"].lower().split()
            keys = [key for key in keys if all(word in self._name(key) for word in words)]
        start = int(given.get("startIndex", 0))
        size = min(int(given.get("pageSize", 500)), self.largest_page)
        shown = [] if given.get("countOnly") == "true" else keys[start : start + size]
        return 200, XML, data_set_list(shown, len(keys) if total is None else total, start, size)

    def zipped(self, stock):
        keys = self.newest(stock)
        members = {"ILCD/{}/{}_{}.xml".format(*key): self.data_sets[key] for key in keys}
        for (uuid, name), content in self.files.items():
            if any(key.uuid == uuid for key in keys):
                members.setdefault(f"ILCD/external_docs/{name}", content)
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            archive.writestr("META-INF/MANIFEST.MF", "Manifest-Version: 1.0\n")
            for name, content in (members | self.zip_extras).items():
                archive.writestr(name, content)
        return stream.getvalue()

    def _name(self, key):
        return b" ".join(re.findall(rb"<baseName[^<]*", self.data_sets[key])).decode().lower()

    def _data_set(self, folder, uuid, given):
        versions = [key for key in self.data_sets if key.uuid == uuid and key.folder == folder]
        versions = [key for key in versions if given.get("version") in (None, key.version)]
        if not versions:
            return 404, {}, b"Not found"
        is_xml = given.get("format", "").lower() == "xml"
        return (200, XML, self.data_sets[max(versions)]) if is_xml else PAGE


def stock_list(description="Everything"):
    return f"""<s:dataStockList xmlns:s="{SERVICE}">
      <s:dataStock s:root="false"><s:uuid>{OTHER_STOCK}</s:uuid><s:shortName>BREAD</s:shortName>
        <s:name xml:lang="de">Brot</s:name><s:name xml:lang="en">Bread data</s:name></s:dataStock>
      <s:dataStock s:root="true"><s:uuid>{ROOT_STOCK}</s:uuid><s:shortName>default</s:shortName>
        <s:description xml:lang="en">{description}</s:description></s:dataStock>
    </s:dataStockList>""".encode()


def data_set_list(keys, total, start=0, size=500):
    entries = "".join(
        f"""<k:{ENTRIES[key.folder]} xlink:href="/elsewhere"><s:uuid>{escape(key.uuid)}
        </s:uuid><s:dataSetVersion>{escape(key.version)}</s:dataSetVersion>
        <s:name xml:lang="en">../../name</s:name></k:{ENTRIES[key.folder]}>"""
        for key in keys
    )
    return f"""<s:dataSetList xmlns:s="{SERVICE}" xmlns:k="{SERVICE}/Process"
      xmlns:xlink="http://www.w3.org/1999/xlink" s:totalSize="{total}" s:startIndex="{start}"
      s:pageSize="{size}">{entries}</s:dataSetList>""".encode()


def contents(folder):
    """The content of every XML file in a folder's folders, hidden or not."""
    return sorted(file.read_bytes() for file in folder.glob("*/**/*.xml"))


def holds_all(folder, node):
    """Whether a folder has the newest data sets of a node byte for byte, and no others."""
    return contents(folder) == sorted(node.data_sets[key] for key in node.newest(ROOT_STOCK))
