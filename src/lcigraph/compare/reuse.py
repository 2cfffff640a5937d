"""Avoid lifting files twice that both releases have byte for byte, as most of a large one do.

To *lift* a file is to read it into records. Files are lifted in batches, and an *outcome* is all
that a batch gave. For the old release it is saved in a *memo* file, with the look-ups of other data
sets that were `asked` and their `answers`.
"""

import hashlib
import os
import pickle
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from lcigraph.errors import InputError
from lcigraph.lift.context import Context
from lcigraph.lift.format import STAGES
from lcigraph.read.documents import Document, printable, read_bytes
from lcigraph.run.batch import Batch, Job, Outcome, work

T = TypeVar("T")

_LARGE_FILE_BYTES = 2**22


@dataclass(frozen=True)
class Reuse:
    """A job's `Memory` that reuses the old release's outcomes for equal files of the new one.

    A batch of the new release is not lifted if the old one had the same files, and all that they
    looked up is the same too. So a process is lifted again when one of its flows has changed.
    """

    folder: Path  # for the outcomes of the old release
    release: Path
    is_old: bool

    def batches(self, documents: Sequence[Document]) -> Iterator[Sequence[Document]]:
        """Cut the documents into batches by a hash of their names, so both releases cut alike."""
        usual_size = 256 if len(documents) > 20_000 else 16
        start, root = 0, self._root
        for end, document in enumerate(documents, 1):
            name = f"{document.name.removeprefix(root)}{document.span}".encode(errors="replace")
            if (
                zlib.crc32(name) % usual_size == 0
                or end - start == 4 * usual_size
                or end == len(documents)
            ):
                yield documents[start:end]
                start = end

    def work(self, context: Context, job: Job[T], batch: Batch) -> Outcome[T]:
        """Return the batch's outcome, taken from the old release if it still holds."""
        if batch.stage < STAGES["process"]:
            return self._outcome(context, job, batch)
        # One by one, since an edit of a common flow would reach nearly every batch of processes.
        singles = (batch._replace(documents=[document]) for document in batch.documents)
        return _joined(self._outcome(context, job, single) for single in singles)

    def _outcome(self, context: Context, job: Job[T], batch: Batch) -> Outcome[T]:
        name = self._memo_name(batch)
        memo = self.folder / name
        if name and not self.is_old and memo.exists():
            asked, answers, documents, outcome = pickle.loads(memo.read_bytes())
            if answers == context.catalog.answers(asked, batch.stage):
                return _with_new_files(outcome, documents, batch.documents)
        outcome = replace(work(context, job, batch), shared={}, flows={})  # only RDF needs these
        if name and self.is_old and _is_reusable(outcome, batch):
            asked = context.catalog.asked
            answers = context.catalog.answers(asked, batch.stage)
            documents = list(map(tuple, batch.documents))
            memo.write_bytes(pickle.dumps((asked, answers, documents, outcome)))
        return outcome

    @property
    def _root(self) -> str:
        return printable(os.path.normpath(self.release))

    def _memo_name(self, batch: Batch) -> str:
        """Return a hash of the batch's files, or nothing if the batch cannot be reused.

        That is so if a file is large, unreadable, read in pieces or with others, or named by the
        user.
        """
        digest, root = hashlib.sha256(bytes([batch.stage])), self._root
        for document in batch.documents:
            if document.span or document.companions or document.is_named:
                return ""
            try:
                data = read_bytes(document, _LARGE_FILE_BYTES)
            except InputError:
                return ""
            if len(data) == _LARGE_FILE_BYTES:
                return ""
            about = document.name.removeprefix(root), document.collection, document.is_reference
            digest.update(ascii((about, document.syntax, len(data))).encode() + data)
        return digest.hexdigest()


def _is_reusable(outcome: Outcome[T], batch: Batch) -> bool:
    """Tell whether an outcome names no file outside its batch, and has no messages.

    A message would name a file of the old release.
    """
    waiting = {document for _, document in outcome.later}
    has_messages = outcome.problems or outcome.warnings
    return not (has_messages or outcome.tables) and waiting <= set(batch.documents)


def _with_new_files(
    outcome: Outcome[T], old: Sequence[Document], new: Sequence[Document]
) -> Outcome[T]:
    """Return the outcome as if it came from the new release's files."""
    twins = dict(zip(old, new, strict=True))
    documents = (new[index] for index, _ in outcome.entry_places)
    entries = [
        entry._replace(file=document.name, packed_document=pickle.dumps(tuple(document)))
        for entry, document in zip(outcome.entries, documents, strict=True)
    ]
    later = [(stage, twins[document]) for stage, document in outcome.later]
    return replace(outcome, entries=entries, later=later, unused=[])


def _joined(outcomes: Iterable[Outcome[T]]) -> Outcome[T]:
    """Merge the outcomes of single documents into that of their batch."""
    whole: Outcome[T] = Outcome()
    for index, outcome in enumerate(outcomes):
        outcome.entry_places = [(index, number) for _, number in outcome.entry_places]
        whole.map_doubts |= outcome.map_doubts
        for name, value in vars(outcome).items():
            if isinstance(value, list | int):
                setattr(whole, name, getattr(whole, name) + value)
    return whole
