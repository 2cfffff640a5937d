"""Keeping databases apart, since a number in EcoSpold 1 is unique only within one.

Nothing in a file names its database. So a file of many data sets is taken for one, and so are all
the files of a collection that hold one each. Many programs number every file from 1, so a number
stands for the same thing only where the name is the same too.
"""

import hashlib
import re
import unicodedata
from functools import lru_cache

from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.read.documents import Document

_SUFFIXES = re.compile(r"(?:\.(?:xml|spold|txt))+$")


def _database(document: Document) -> str:
    if not document.has_many:
        return document.collection
    return f"{document.collection}/{_SUFFIXES.sub('', _folded(document.stem))}"


def identify(record: Record, source: Node) -> None:
    kind = source.node_class.kind
    # A flow's location varies with the exchange that names it, so it is no part of its identity.
    location = source.text("location") if kind == "process" else ""
    scope = _scope(_database(record.document), source.text("name"), location)
    version = ".".join(filter(None, (source.text("version"), source.text("internalVersion"))))
    record.identify(kind, _plain(source.text("number")), version, scope)


def flow_iri(record: Record, number: str, name: str) -> str:
    """The same as that of the flow's elementary data set, if the database has one."""
    scope = _scope(_database(record.document), name, "")
    return record.iris.data_set("flow", f"{scope}~{_plain(number)}")


def is_of_its_document(record: Record) -> bool:
    """False for a method or flow in RDF, which no longer tells the file that it came from."""
    return record.key.startswith(_scope(_database(record.document), record.root.text("name"), ""))


def _plain(number: str) -> str:
    return str(int(number)) if re.fullmatch(r"\+?[0-9]{1,18}", number) else number


@lru_cache(maxsize=8192)
def _scope(database: str, name: str, location: str) -> str:
    text = "\n".join((database, _folded(name), _folded(location)))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())
