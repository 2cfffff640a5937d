"""Memos: saved outcomes of batches, with which a reload skips what has not changed.

A memo's name is a digest of the program, the settings and the batch's files. It also lists what the
batch looked up in the catalog, and is used only if those look-ups still give the same.

A *batch* is a group of input files that one worker reads, and its *outcome* is all that comes of
that. A *reload* loads the same inputs into a store again. The *catalog* is the index in which a
record looks up others, such as a process its flows.
"""

import hashlib
import os
import pickle
import sys
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version
from io import BufferedIOBase
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar, cast

from lcigraph import resources
from lcigraph.errors import InputError
from lcigraph.lift.context import Context
from lcigraph.lift.packing import packed, unpacked
from lcigraph.lift.settings import Settings
from lcigraph.model.iris import DEFAULT_BASE
from lcigraph.read.documents import Document, opened, read_bytes
from lcigraph.run.batch import Batch, Job, Outcome, work

T = TypeVar("T")

_SMALL_FILE_BYTES = 2**20
# They decode or parse inputs, so another version may give another record.
_SHAPING_LIBRARIES = ("charset-normalizer", "lxml", "openpyxl", "pyoxigraph", "rdflib")


class _Memo(NamedTuple, Generic[T]):
    """A batch's outcome, with its look-ups in the catalog and a digest of their results."""

    asked: set[tuple[str, str]]  # the kind and id of each data set that was looked up
    answers: bytes  # the digest of what was found
    outcome: Outcome[T]


@dataclass(frozen=True)
class Memos:
    """The memos of an earlier run and of this one. `Run` uses its `batches` and its `work`."""

    earlier: Path  # the folder to look in
    new: Path  # the one to write to
    settings_digest: bytes  # see `settings_digest`
    is_usable: Callable[[Any], bool]  # whether a saved result of the job can still be used

    def batches(self, documents: Sequence[Document]) -> Iterator[Sequence[Document]]:
        """Cut documents into batches by digests of their names, so a new file changes only one."""
        usual = 2 ** min(8, max(2, (len(documents) // 512).bit_length()))
        start = 0
        for end, document in enumerate(documents, 1):
            name = f"{document.name}{document.span}".encode(errors="replace")
            is_last = zlib.crc32(name) % usual == 0
            if is_last or end - start == 4 * usual or end == len(documents):
                yield documents[start:end]
                start = end

    def work(self, context: Context, job: Job[T], batch: Batch) -> Outcome[T]:
        """Return a batch's outcome from its memo if that holds. Else do the work and save one."""
        context.stage = batch.stage
        if not (name := self._name(context, batch)):
            return work(context, job, batch)
        memo: _Memo[T] | None = read_packed(self.earlier / name)
        is_usable = memo and all(map(self.is_usable, memo.outcome.results))
        if memo and is_usable and memo.answers == _answers(context, memo.asked):
            return memo.outcome
        outcome = work(context, job, batch)
        unpacks = any(_is_scratch(context, document) for _, document in outcome.later)
        if not unpacks and name == self._name(context, batch):  # else it changed meanwhile
            outcome.memo, asked = name, set(context.catalog.asked)
            write_packed(self.new / name, _Memo(asked, _answers(context, asked), outcome))
        return outcome

    def _name(self, context: Context, batch: Batch) -> str:
        """Return the name of a batch's memo. Empty if a file is unreadable, or a scratch file."""
        digest = hashlib.sha256(self.settings_digest)
        digest.update(packed((batch.stage, list(map(tuple, batch.documents)))))
        for document in (
            member for first in batch.documents for member in (first, *first.companions)
        ):
            if _is_scratch(context, document):
                return ""
            try:
                digest.update(_content_digest(document))
            except InputError:
                return ""
        return digest.hexdigest()[:32]


def settings_digest(settings: Settings) -> bytes:
    """Return a digest of what an outcome depends on besides its batch: code and settings."""
    choices = replace(settings, base=settings.base or DEFAULT_BASE, jobs=None)
    files = _digest_of([*settings.terms, *settings.flow_maps])
    return hashlib.sha256(_program() + files + repr(choices).encode(errors="replace")).digest()


@cache
def _program() -> bytes:
    versions = repr([sys.version, *map(version, _SHAPING_LIBRARIES)])
    return _digest_of(resources.program_files()) + versions.encode()


def _digest_of(paths: Sequence[Path]) -> bytes:
    contents = (path.read_bytes() if path.is_file() else os.urandom(8) for path in paths)
    return hashlib.sha256(b"".join(hashlib.sha256(data).digest() for data in contents)).digest()


def write_packed(path: Path, data: object) -> None:
    """Write data to a file, pickled and compressed."""
    path.write_bytes(zlib.compress(pickle.dumps(data), 1))


def read_packed(path: Path) -> Any:
    """Read what `write_packed` wrote. None if it is missing or damaged, as it only saves time."""
    try:
        return unpacked(zlib.decompress(path.read_bytes()))
    except (OSError, zlib.error, pickle.UnpicklingError, TypeError):
        return None


def _answers(context: Context, asked: set[tuple[str, str]]) -> bytes:
    return context.remembered(_guarded_digest) + context.catalog.answers(asked, context.stage)


def _guarded_digest(context: Context) -> bytes:
    """Return a digest of which records are restricted. Every record depends on that."""
    return hashlib.sha256(packed(sorted(context.catalog.guarded(context.stage)))).digest()


def _is_scratch(context: Context, document: Document) -> bool:
    return document.path.startswith(str(context.scratch))


def _content_digest(document: Document) -> bytes:
    data = read_bytes(document, _SMALL_FILE_BYTES)
    if document.span or len(data) < _SMALL_FILE_BYTES:
        return hashlib.sha256(data).digest()
    with opened(document) as stream:
        return hashlib.file_digest(cast(BufferedIOBase, stream), "sha256").digest()
