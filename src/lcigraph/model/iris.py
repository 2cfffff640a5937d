"""The IRIs of data: collections, records, and what records share.

A *collection* is one database, with one named graph. A *record* is one version of one data set in
it, and its *kind* is "process", "flow" and so on. Its IRI is `base/collection/kind/id/version`.
Data sets without their version, substances and places have IRIs that name no collection.
"""

import hashlib
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, unquote

from lcigraph.errors import LcigraphError
from lcigraph.model.namespaces import LCI
from lcigraph.model.table_text import rows_in

DEFAULT_BASE = "https://example.org/lci/"
GRAPH_FORMAT_VERSION = 2
NO_VERSION = "unversioned"

# The kinds of record, as IRIs spell them, with the class of each.
KINDS = {r.first.lower(): LCI + r.first for r in rows_in("core.terms") if r.keyword == "kind"}
_NAMED, _NARROWER = "named~", "~within~"
_UNRESERVED = re.compile(r"[A-Za-z0-9_-][A-Za-z0-9._~-]*")
_BASE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://([^\x00-\x20<>\"{}|\\^`#?%\[\]]|%[0-9A-Fa-f]{2})+")


@lru_cache(maxsize=256)
def segment(text: str) -> str:
    """Encode any text as one path segment of an IRI."""
    if _UNRESERVED.fullmatch(text):
        return text
    quoted = quote(unicodedata.normalize("NFC", text), safe="", errors="replace")
    # Parsers and browsers fold "." and ".." away, even when they are percent-encoded.
    return quoted if quoted.strip(".") else f"!{quoted}"


def segment_text(path_segment: str) -> str:
    """Decode a path segment: the reverse of `segment`."""
    return unquote(path_segment.removeprefix("!"))


def key_of(iri: str) -> str:
    """Return the decoded last segment of an IRI, such as a data set's id."""
    return segment_text(iri.rpartition("/")[2])


def named_flow_key(substance: str, subcompartment: str = "") -> str:
    """Return the id of a flow that a format knows only by its names, from digests of those.

    The id of the same flow without a subcompartment is a prefix of it, so that `broader_flow` can
    find that flow, whose characterisation factors apply too.
    """
    return _NAMED + substance + (_NARROWER + subcompartment if subcompartment else "")


def is_named_flow(iri: str) -> bool:
    """Whether a flow has a `named_flow_key`."""
    return f"/{_NAMED}" in iri


def broader_flow(iri: str) -> str:
    """Return the IRI of a named flow without its subcompartment, or "" if it has none."""
    return iri.rpartition(_NARROWER)[0]


def checked_base(base: str) -> str:
    """Return a base for IRIs, ending in a slash. Raises LcigraphError if it cannot be one."""
    if not _BASE.fullmatch(base):
        raise LcigraphError(
            f"{base!r} cannot be the base of IRIs: give an address such as {DEFAULT_BASE}, "
            "without spaces, ? or #"
        )
    return base if base.endswith("/") else base + "/"


class Iris(NamedTuple):
    """Mints the IRIs of one collection."""

    base: str
    collection: str

    @property
    def graph(self) -> str:
        """The IRI of the collection and of its named graph."""
        return self.base + segment(self.collection)

    def record(self, kind: str, identifier: str, version: str) -> str:
        """Return the IRI of one version of a data set in this collection."""
        return f"{self.graph}/{kind}/{segment(identifier)}/{segment(version or NO_VERSION)}"

    def data_set(self, kind: str, identifier: str) -> str:
        """Return a data set's version-free IRI, which is the same in every collection."""
        return f"{self.base}{kind}/{segment(identifier)}"

    def offer(self, process: str, product: str) -> str:
        """Return the IRI of an *offer*: one product as one particular process supplies it.

        `process` is the process's id, and `product` the product's IRI.
        """
        # A digest, since a product's IRI may spell a name that must not be published.
        digest = hashlib.sha256(product.removeprefix(self.base).encode()).hexdigest()[:12]
        return f"{self.data_set('process', process)}#offer.{digest}"

    def elementary_flow(self, notation: str) -> str:
        """Return the IRI that all databases share for one substance in one compartment."""
        return f"{self.base}elementary/{notation}"

    def place(self, code: str) -> str:
        """Return the IRI of a part of a country."""
        return f"{self.base}place/{code}"

    def substance(self, cas_number: str) -> str:
        return f"{self.base}cas/{cas_number}"

    def term(self, list_name: str, text: str) -> str:
        """Return the IRI of a term that the collection adds to an open nomenclature."""
        return f"{self.graph}/term/{list_name}/{segment(text)}"

    def category(self, kind: str, system: str, *names: str) -> str:
        """Return the IRI of a category; without names, that of its category system."""
        return "/".join([self.graph, "category", kind, *map(segment, (system, *names))])
