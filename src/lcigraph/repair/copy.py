"""Make a repaired copy of whole inputs: folders, zips, and the archives inside them.

`copy_repaired` shares the files among workers. A file that needs no repair is copied byte for byte.
"""

import gzip
import io
import os
import zipfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from posixpath import normpath

from lcigraph.errors import InputError, LcigraphError
from lcigraph.export.target import OutputTarget
from lcigraph.lift.settings import Settings
from lcigraph.read import limits
from lcigraph.read.documents import (
    Document,
    archive_members,
    find_documents,
    is_clutter,
    on_disk,
    opened,
    printable,
    read_bytes,
    scratch_folder,
)
from lcigraph.read.sniff import sniff
from lcigraph.read.xml import parse
from lcigraph.repair.diff import diff_of
from lcigraph.repair.files import FileRepairer, Repaired
from lcigraph.repair.formats import Versions, repairs_by_format
from lcigraph.repair.mender import Done
from lcigraph.run import WORTH_A_POOL
from lcigraph.run.batch import even_batches
from lcigraph.run.shared_state import working
from lcigraph.workers import processors

_Files = Sequence[tuple[str, Document]]  # each with its name in the copy

_HEAD_BYTES = 2**20


@dataclass
class Tally:
    """What was repaired in a number of files, and what went wrong."""

    done: Done = field(default_factory=Counter)  # how often each repair was made
    served: int = 0  # how many files are of a format that has repairs
    changed: int = 0  # how many of those were repaired
    diff: list[str] = field(default_factory=list)  # a patch for each, if asked for
    problems: list[InputError] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        self.done.update(other.done)
        self.served += other.served
        self.changed += other.changed
        self.diff += other.diff
        self.problems += other.problems


def _place_in(source: Path, folder: str) -> str:
    """Return the path that a folder of the input has in the copy.

    A folder inside the input that was reached through a symbolic link is copied under its real
    path.
    """
    real, top = Path(folder).resolve(), source.resolve()
    is_own = real.is_relative_to(top) and not any(map(is_clutter, real.relative_to(top).parts))
    place = real.relative_to(top) if is_own else Path(os.path.relpath(folder, source))
    return "".join(f"{step}/" for step in place.parts)


def files_of(inputs: Sequence[Path]) -> dict[str, Document]:
    """Return the inputs' files by their names in the copy. Several inputs each get a folder."""
    files: dict[str, Document] = {}
    for source in inputs:
        documents = list(find_documents(source, None, False))
        if source.is_dir():
            top, place = source.resolve().name, cache(partial(_place_in, source))
            paths = (document.path.rpartition(os.sep) for document in documents)
            names = [place(folder) + name for folder, _, name in paths]
        elif source.suffix.lower() != ".xlsx" and zipfile.is_zipfile(documents[0].path):
            top, documents = source.stem, archive_members(documents[0])
            names = [
                normpath(document.member.replace("\\", "/")).lstrip("/") for document in documents
            ]
        else:
            top, names = "", [source.name]
        for name, document in zip(names, documents, strict=True):
            name = f"{top}/{name}" if top and len(inputs) > 1 else name
            if files.setdefault(name, document) is not document:
                raise LcigraphError(
                    f"{files[name].name} and {document.name} would both be copied to {name}: "
                    "repair them one at a time"
                )
    return files


class _Worker:
    """Repairs batches of files in one process."""

    def __init__(
        self, scratch: Path, versions: Versions | None, with_diff: bool, target: OutputTarget | None
    ) -> None:
        self.scratch, self.with_diff, self.target = scratch, with_diff, target
        self.repairer = FileRepairer(versions)

    def repair(self, batch: _Files) -> tuple[list[bytes | None], Tally]:
        """Repair a batch, and write it to the target or, without one, return its contents.

        In those, None stands for a large file that stays as it is.
        """
        tally, contents = Tally(), []
        for name, document in batch:
            head = read_bytes(document, _HEAD_BYTES)
            as_it_is = head if len(head) < _HEAD_BYTES else None
            content = self.repaired(name, document, head, tally) or as_it_is
            if self.target:
                _write(self.target, name, document, content)
            else:
                contents.append(content)
        return contents, tally

    def repaired(self, name: str, document: Document, head: bytes, tally: Tally) -> bytes:
        """Return a file's repaired content. Empty if it stays as it is."""
        syntax = sniff(head)[0]
        if syntax in ("zip", "gzip"):
            with suppress(InputError):  # it is copied, and then reported like any unreadable file
                packed = self.repacked(name, document, syntax, inside := Tally())
                tally.add(inside)
                return packed
        data = _xml(document, head) if syntax == "xml" else b""
        try:
            result = self.repairer.repair(data, document) if data else None
        except MemoryError:
            raise
        except Exception as error:  # one file that we cannot handle must not stop a database
            cause = f"it is copied as it is: repairing it failed, which is a bug of ours: {error!r}"
            tally.problems.append(InputError(document.name, cause))
            result = Repaired(Counter())
        if result is None:
            return b""
        tally.served += 1
        if result.done:
            tally.changed += 1
            tally.done.update(result.done)
            if self.with_diff:
                tally.diff.append(diff_of(name, data, result.data))
        return result.data

    def repacked(self, name: str, archive: Document, syntax: str, tally: Tally) -> bytes:
        """Return a zip or gzip with its files repaired. Empty if it stays as it is."""
        archive = on_disk(archive, self.scratch, gunzip=syntax == "gzip")
        if syntax == "gzip":
            data = self.repaired(name, archive, read_bytes(archive, _HEAD_BYTES), tally)
            return data and gzip.compress(data, mtime=0)
        new: dict[str, bytes] = {}
        for member in archive_members(archive):
            head = read_bytes(member, _HEAD_BYTES)
            new[member.member] = self.repaired(f"{name}/{member.member}", member, head, tally)
        if not any(new.values()):
            return b""
        packed = io.BytesIO()
        with zipfile.ZipFile(archive.path) as old, zipfile.ZipFile(packed, "w") as copy:
            for entry in old.infolist():
                # Of entries with the same name, only the last was read and repaired.
                is_named = old.getinfo(entry.filename) is entry
                copy.writestr(entry, (is_named and new.get(entry.filename)) or old.read(entry))
        return packed.getvalue()

    def identities(self, batch: _Files) -> list[tuple[str, str, str]]:
        """Return the kind, id and version of each data set in a batch."""
        return [identity for _, document in batch for identity in self._identities(document)]

    def _identities(self, document: Document) -> Iterator[tuple[str, str, str]]:
        with suppress(InputError):
            head = read_bytes(document, _HEAD_BYTES)
            syntax = sniff(head)[0]
            if syntax == "gzip":
                yield from self._identities(on_disk(document, self.scratch, gunzip=True))
            elif syntax == "zip":
                for member in archive_members(on_disk(document, self.scratch)):
                    yield from self._identities(member)
            elif syntax == "xml":
                root, _ = parse(_xml(document, head), document, self.repairer.parser)
                identities = (repairs.identity(root) for repairs in repairs_by_format().values())
                yield from filter(None, identities)


def _write(target: OutputTarget, name: str, document: Document, content: bytes | None) -> None:
    target.copy(name, partial(opened, document) if content is None else content)


def _xml(document: Document, head: bytes) -> bytes:
    """Return the whole file, or nothing if it is too large for a data set."""
    data = head if len(head) < _HEAD_BYTES else read_bytes(document, limits.MAX_DATA_SET_BYTES)
    return data if len(data) < limits.MAX_DATA_SET_BYTES else b""


def _processes(files: _Files, jobs: int | None) -> int:
    return (jobs or processors()) if len(files) >= WORTH_A_POOL else 1


def copy_repaired(
    inputs: Sequence[Path],
    target: OutputTarget,
    settings: Settings,
    is_unsafe: bool,
    diff: Callable[[str], object] | None,
    on_progress: Callable[[int, int], None] | None,
) -> Tally:
    """Copy the inputs to the target with their XML repaired, and return what was done.

    `is_unsafe` adds the unsafe repairs, for which a first pass lists the versions of all data sets.
    `diff` gets the changes as a patch, piece by piece.
    """
    references, jobs = settings.references, settings.jobs
    with ExitStack() as stack:
        scratch = stack.enter_context(scratch_folder())
        files = list(files_of(inputs).items())
        for name, document in files if target.is_zip else ():
            if printable(name) != name:
                cause = "its name is not UTF-8, which a zip needs: rename it, or write a folder"
                raise InputError(document.name, cause)
        versions: dict[tuple[str, str], set[str]] | None = None
        if is_unsafe:
            versions = defaultdict(set)
            others = [
                ("", document)
                for path in references
                for document in find_documents(path, None, True)
            ]
            prepare = partial(_Worker, scratch, None, False, None)
            with working(prepare, _processes(files + others, jobs)) as apply:
                for identities in apply(_Worker.identities, even_batches(files + others)):
                    for kind, key, version in identities:
                        versions[kind, key].add(version)
        total, workers_target = Tally(), target.for_workers()
        prepare = partial(_Worker, scratch, versions, diff is not None, workers_target)
        # Whatever goes wrong, the workers end before the unfinished output is removed.
        apply = stack.enter_context(working(prepare, _processes(files, jobs)))
        results = apply(_Worker.repair, even_batches(files))
        for batch, (contents, tally) in zip(even_batches(files), results, strict=True):
            if workers_target:
                target.names += (name for name, _ in batch)
            else:
                for (name, document), content in zip(batch, contents, strict=True):
                    _write(target, name, document, content)
            total.add(tally)
            if diff:
                diff("".join(total.diff))
                total.diff.clear()
            if on_progress:
                on_progress(len(target.names), len(files))
        return total
