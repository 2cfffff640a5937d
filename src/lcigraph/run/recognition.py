"""Pick the reader that recognises a document, by asking every format.

A format has a *reader* for each syntax that it comes in: XML, JSON or tables. A *stage* is the turn
at which data sets of one kind are read, flows before processes for example.
"""

from collections.abc import Mapping
from typing import NamedTuple

from lcigraph.errors import InputError
from lcigraph.lift.format import STAGES, BlockReader, JsonReader, TableReader, XmlReader, readers
from lcigraph.read.documents import Document
from lcigraph.read.json import JsonValue
from lcigraph.read.tables import sheet_tops
from lcigraph.read.xml import Element, local_name


class Claim(NamedTuple):
    """The reader that recognises a JSON value, and the stage at which to lift it."""

    reader: JsonReader
    stage: int


def xml_reader_for(document: Document, root: Element | None) -> XmlReader | None:
    """Return the reader that recognises an XML root, if any does."""
    if root is None:
        return None
    known = readers(XmlReader)
    # A reader that names the root is asked alone, since another may search the whole tree.
    named = {name: reader for name, reader in known.items() if local_name(root.tag) in reader.kinds}
    fits = {name: reader.recognises(root) for name, reader in named.items()}
    if not any(fits.values()):
        fits = {name: reader.recognises(root) for name, reader in known.items()}
    return known.get(_only_claimant(document, fits))


def json_reader_for(document: Document, value: JsonValue) -> Claim | None:
    """Return the reader that recognises a JSON value, or else one that takes it for faulty data."""
    kinds = {name: reader.recognises(value) for name, reader in readers(JsonReader).items()}
    if not any(kinds.values()):
        kinds = {
            name: reader.suspects(value, document) for name, reader in readers(JsonReader).items()
        }
    name = _only_claimant(document, {name: bool(kind) for name, kind in kinds.items()})
    return Claim(readers(JsonReader)[name], STAGES.get(kinds[name], 0)) if name else None


def table_reader_for(document: Document, head: bytes) -> str:
    """Return the name of the reader that best fits a table's first rows. Empty if none does."""
    tops = sheet_tops(document, head)
    known: dict[str, TableReader | BlockReader] = {**readers(TableReader), **readers(BlockReader)}
    fits = {name: max(map(reader.recognises, tops), default=0) for name, reader in known.items()}
    return _only_claimant(document, fits)


def _only_claimant(document: Document, fits: Mapping[str, float]) -> str:
    """Return the name of the reader that fits best, or "" if none fits.

    A tie raises InputError, so that the order of formats never decides.
    """
    best = [name for name, fit in fits.items() if fit and fit == max(fits.values())]
    if len(best) > 1:
        raise InputError(document.name, f"it could be {' or '.join(best)}, and nothing in it tells")
    return "".join(best)
