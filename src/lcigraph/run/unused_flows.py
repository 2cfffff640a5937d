"""Telling which files of a long flow list no other data set names, without parsing any.

A database carries its whole reference list of flows, and uses few of them. A job that only
calculates need not lift the rest. In any doubt a flow counts as used.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lcigraph.errors import InputError
from lcigraph.lift.format import XmlReader, readers
from lcigraph.read.documents import Document, opened, read_bytes

_SMALL_FILE_BYTES = 2**20
_UUID_END = re.compile(rb"-([0-9a-fA-F]{12})")  # enough to tell UUIDs apart, and quick to find
_END_LENGTH = 12
_PLAIN_TEXT_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*[<{\[][^\0]")  # neither packed nor UTF-16


class Scan(NamedTuple):
    """What the bytes of some documents show. A UUID stands for its last twelve digits."""

    flow_ids: list[bytes]  # for each document, the UUID of the one flow that it is, or empty
    named_ids: set[bytes] | None  # the UUIDs in all the other documents; None if that is unknown


def scan(documents: Iterable[Document]) -> Scan:
    """Look through documents for the flows that they are, and for the UUIDs that they name."""
    starts = [reader.flow_start for reader in readers(XmlReader).values() if reader.flow_start]
    flow_ids, named_ids = [], set[bytes]()
    for document in documents:
        try:
            data = b"" if document.syntax else read_bytes(document, _SMALL_FILE_BYTES)
            flow = next(filter(None, (start.match(data) for start in starts)), None)
            if not (flow or _PLAIN_TEXT_START.match(data)):
                return Scan([], None)
            flow_ids.append(flow[1][-_END_LENGTH:].lower() if flow else b"")
            if not flow:
                named_ids.update(_UUID_END.findall(data) if _is_whole(data) else _ids_in(document))
        except InputError:
            flow_ids.append(b"")  # it is reported when it is lifted
    return Scan(flow_ids, set(map(bytes.lower, named_ids)))


def _is_whole(data: bytes) -> bool:
    return len(data) < _SMALL_FILE_BYTES


def _ids_in(document: Document) -> set[bytes]:
    """The UUIDs of a large file, which is read block by block."""
    ids, overlap = set(), b""
    with opened(document) as stream:
        while block := stream.read(_SMALL_FILE_BYTES):
            ids.update(_UUID_END.findall(overlap + block))
            overlap = block[-_END_LENGTH:]
    return ids


def used(documents: Sequence[Document], scans: Sequence[Scan]) -> Sequence[Document]:
    """Leave out the flows that nothing names. The scans begin with these documents, in order."""
    if any(part.named_ids is None for part in scans):
        return documents
    named_ids = {b""}.union(*(part.named_ids or () for part in scans))
    flow_ids = (flow_id for part in scans for flow_id in part.flow_ids)
    pairs = zip(documents, flow_ids, strict=False)
    return [document for document, flow_id in pairs if flow_id in named_ids]
