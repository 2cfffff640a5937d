"""Give EcoSpold 1 data sets ids that keep databases apart, since numbers are unique only in one.

Nothing in a file names its database. So a file of many data sets counts as one database, and so do
all the files of a collection that hold one each. Many programs number every file from 1, so a
number stands for the same thing only where the name is the same too.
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
    """Give the record its kind, number and version, scoped by its database and its name."""
    kind = source.node_class.kind
    # A flow's location varies with the exchange that names it, so it is no part of its identity.
    location = source.text("location") if kind == "process" else ""
    scope = _scope(_database(record.document), source.text("name"), location)
    version = ".".join(filter(None, (source.text("version"), source.text("internalVersion"))))
    record.identify(kind, _plain_number(source.text("number")), version, scope)


def flow_iri(record: Record, number: str, name: str) -> str:
    """Return the IRI of an exchange's or a factor's flow.

    It is the same as that of the flow's elementary data set, if the database has one.
    """
    scope = _scope(_database(record.document), name, "")
    return record.iris.data_set("flow", f"{scope}~{_plain_number(number)}")


def is_from_original_file(record: Record) -> bool:
    """Return whether a method or flow is read from the file that its id was made from.

    It is false for one that is read from RDF, which no longer tells that file.
    """
    return record.key.startswith(_scope(_database(record.document), record.root.text("name"), ""))


def _plain_number(number: str) -> str:
    return str(int(number)) if re.fullmatch(r"\+?[0-9]{1,18}", number) else number


@lru_cache(maxsize=8192)
def _scope(database: str, name: str, location: str) -> str:
    """Return the digest that sets a data set apart from others with its number."""
    text = "\n".join((database, _folded(name), _folded(location)))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())
