"""Finding and opening the files of an input, in folders, zips, gzip files and pipes.

A `Document` is the address of one file, or of a piece of one, and can be sent to a worker. Archives
are unpacked within the bounds of `limits.py`.

A *piece* is a range of bytes that holds one data set of a large file. A *collection* is the
database that a file belongs to, named after the input's folder or zip.
"""

import errno
import gzip
import lzma
import os
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, NamedTuple

from lcigraph.errors import InputError, LcigraphError
from lcigraph.read import limits
from lcigraph.read.pipes import is_anonymous_pipe, rereadable

LOOSE_FILES = "files"
_SYSTEM_FILES = ("__macosx", "icon\r", "thumbs.db", "desktop.ini")
_SMALL_FILE_BYTES = 2**16
_NO_ROOM = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
_READ_ERRORS = (
    OSError,
    EOFError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    NotImplementedError,
    UnicodeDecodeError,
)


class Document(NamedTuple):
    """Where to find one file, or one piece of a file. Small, since workers are sent many."""

    name: str  # for messages
    collection: str
    path: str
    member: str = ""  # its name in the zip at `path`
    is_named: bool = False  # the user named it, so it must not be passed over in silence
    is_reference: bool = False  # it is from `--reference`: looked up, but not written to the output
    depth: int = 0  # archives around it
    inflation: float = 1  # how much unpacking them has multiplied its size
    syntax: str = ""  # once known: "xml", "rdf", "table", or "block" (a piece of a huge table)
    reader: str = ""  # for a table or block, the name of the format's reader that recognised it
    is_outdated: bool = False  # RDF that an earlier lcigraph may have written, and needs upgrading
    span: tuple[int, int] | None = None  # offset and length of a piece
    wrapper: tuple[bytes, bytes] = (b"", b"")  # the tags that stood around a piece
    line_offset: int = 0  # the number of lines in the file before a piece
    # Read along with it: the other tables of its folder, or the parts of the file that a block
    # needs.
    companions: tuple["Document", ...] = ()
    has_many: bool = False  # the file is known to hold more than one data set
    # For a piece of RDF: the whole file, and the offset and length in `path` of the numbers that
    # its statements have in that file.
    cut_from: tuple["Document", int, int] | None = None
    packed_under: str = ""  # for a compressed record in a store, the base IRI that it has there

    @property
    def stem(self) -> str:
        """The file's name without its folder, its ending and any `.gz`."""
        file_name = self.name.replace("\\", "/").rpartition("/")[2]
        return os.path.splitext(file_name.removesuffix(".gz"))[0]


def find_documents(source: Path, collection: str | None, is_reference: bool) -> Iterator[Document]:
    """Yield the files of one input, in an order that is the same on every machine."""
    name = printable(os.path.normpath(source))
    if source.is_dir():
        collection = collection or printable(source.resolve().name) or LOOSE_FILES
        yield from _folder(os.path.normpath(source), collection, is_reference, set())
    elif not os.path.exists(path := rereadable(source)):
        raise LcigraphError(f"{name}: there is no such file or folder")
    else:
        if not collection:
            is_archive = os.path.isfile(path) and zipfile.is_zipfile(path)
            has_own_name = source.suffix.lower() != ".xlsx" and not is_anonymous_pipe(source)
            collection = printable(source.stem) if is_archive and has_own_name else LOOSE_FILES
        yield Document(name, collection, path, is_named=True, is_reference=is_reference)


def single_document(path: str | os.PathLike[str]) -> Document:
    """Return the document for a file or pipe of no collection, such as a flow map or a baseline."""
    return Document(printable(os.fspath(path)), "", rereadable(path))


def printable(name: str) -> str:
    """Return a file name that can be printed, with ? for bytes that are not UTF-8."""
    return name if name.isascii() else name.encode(errors="replace").decode()


def _folder(path: str, collection: str, is_reference: bool, seen: set[str]) -> Iterator[Document]:
    real_path = os.path.realpath(path)
    if real_path in seen:  # a link back to a folder above
        return
    seen.add(real_path)
    try:
        with os.scandir(path) as entries:
            names = sorted((e.name, e.is_dir()) for e in entries if e.is_file() or e.is_dir())
    except OSError:
        # Opening it fails too, and so it is reported with the other unreadable files.
        yield Document(printable(path), collection, path, "", True, is_reference)
        return
    above = "" if path == os.curdir else os.path.join(path, "")
    for name, is_folder in names:
        if is_clutter(name):
            continue
        if is_folder:
            yield from _folder(above + name, collection, is_reference, seen)
        else:
            file = above + name
            yield Document(printable(file), collection, file, "", False, is_reference)


def is_clutter(name: str) -> bool:
    """Whether a file or folder was left behind by a file manager, an editor or version control."""
    is_of_system = name.lower() in _SYSTEM_FILES or name.endswith(":Zone.Identifier")
    return is_of_system or name.startswith((".", "~$"))


def is_backup(name: str) -> bool:
    """Whether a file is named like the earlier state that an editor keeps of another."""
    return name.lower().endswith(("~", "#", ".bak", ".orig", ".xlk"))


class _Archive(NamedTuple):
    file: zipfile.ZipFile
    members: dict[str, zipfile.ZipInfo]


@lru_cache(maxsize=4)
def _archive(path: str) -> _Archive:
    """Open a zip and index its members. Those that share a name get a number, so none is lost."""
    archive = _Archive(zipfile.ZipFile(path), {})
    for number, entry in reversed(list(enumerate(archive.file.infolist(), 1))):
        name = entry.filename or "unnamed"  # without one, it would be taken for the zip
        while archive.members.setdefault(name, entry) is not entry and entry.file_size:
            stem, ending = os.path.splitext(name)
            name = f"{stem}~{number}{ending}"
    return archive


def close_archives() -> None:
    """Close the zips that are kept open between reads."""
    _archive.cache_clear()


@contextmanager
def opened(document: Document) -> Iterator[IO[bytes]]:
    """Open a document's file or zip member. A failure to read it becomes an InputError."""
    try:
        if document.member:
            archive = _archive(document.path)
            member = archive.members[document.member]
            if member.flag_bits & 1:
                raise InputError(document.name, "it is protected by a password: unpack it first")
            check_size(document, member.file_size, member.compress_size)
            with archive.file.open(member) as stream:
                yield stream
        else:
            with open(document.path, "rb") as stream:
                yield stream
    except _READ_ERRORS as error:
        if getattr(error, "errno", None) in _NO_ROOM:  # not this file's fault
            raise
        cause = getattr(error, "strerror", None) or error
        raise InputError(document.name, f"it cannot be read: {cause}") from error


def read_bytes(document: Document, at_most: int = -1) -> bytes:
    """Return a document's bytes. `at_most` limits a whole file, but not a piece of one."""
    if at_most > _SMALL_FILE_BYTES and not (document.member or document.span):
        # Most files are small, and for them a file object costs half as much as parsing does.
        try:
            descriptor = os.open(document.path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
            try:
                data = os.read(descriptor, _SMALL_FILE_BYTES)
                if len(data) < _SMALL_FILE_BYTES:
                    return data
            finally:
                os.close(descriptor)
        except OSError:
            pass  # it is reported below
    with opened(document) as stream:
        if document.span is None:
            return stream.read(at_most)
        stream.seek(document.span[0])
        piece = stream.read(document.span[1])
        return zlib.decompress(piece) if document.packed_under else piece.join(document.wrapper)


def check_size(document: Document, unpacked: int, packed: int) -> None:
    """Raise InputError if an archive or its member unpacks to more than the limits allow."""
    most_inflated = max(limits.RATIO_APPLIES_FROM_BYTES, packed * limits.MAX_COMPRESSION_RATIO)
    if unpacked > limits.MAX_UNPACKED_BYTES:
        excess = f"more than {limits.MAX_UNPACKED_BYTES >> 30} GiB"
    elif unpacked * document.inflation > most_inflated:
        excess = f"more than {limits.MAX_COMPRESSION_RATIO} times its size"
    else:
        return
    raise InputError(document.name, f"it unpacks to {excess}: if you trust it, unpack it first")


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Make a temporary folder for unpacked archives and databases, removed after the block."""
    with tempfile.TemporaryDirectory(prefix="lcigraph-", ignore_cleanup_errors=True) as folder:
        try:
            yield Path(folder)
        except sqlite3.OperationalError as error:
            raise LcigraphError(f"cannot write to {tempfile.gettempdir()}: {error}") from error
        finally:
            close_archives()


@contextmanager
def scratch_file(folder: Path) -> Iterator[tuple[IO[bytes], str]]:
    """Open a new file in the run's scratch folder, and give its stream and its path."""
    descriptor, path = tempfile.mkstemp(dir=folder)
    with open(descriptor, "wb", buffering=2**18) as stream:
        yield stream, path


def on_disk(document: Document, scratch: Path, gunzip: bool = False) -> Document:
    """Return the document as a plain file, unpacking a zip member or gzip file into `scratch`."""
    if not (document.member or gunzip):
        return document
    if document.depth >= limits.MAX_ARCHIVE_DEPTH:
        cause = f"archives are nested more than {limits.MAX_ARCHIVE_DEPTH} deep"
        raise InputError(document.name, cause)
    with opened(document) as packed, scratch_file(scratch) as (copy, path):
        stream = gzip.GzipFile(fileobj=packed) if gunzip else packed
        while block := stream.read(2**20):
            copy.write(block)
            check_size(document, copy.tell(), packed.tell())
        inflation = document.inflation
        if not gunzip:
            member = _archive(document.path).members[document.member]
            inflation *= max(1, member.file_size / (member.compress_size or 1))
        elif packed.tell():
            inflation *= max(1, copy.tell() / packed.tell())
    depth = document.depth + 1 if gunzip else document.depth
    return document._replace(path=path, member="", depth=depth, inflation=inflation)


def archive_members(archive: Document) -> list[Document]:
    """Return a document for each file in a zip that is on disk."""
    try:
        members = _archive(archive.path).members
    except _READ_ERRORS as error:
        raise InputError(archive.name, f"it is a damaged or incomplete zip: {error}") from error
    # Members may overlap, or be many and small, so the whole has to keep to the limits too.
    unpacked = sum(entry.file_size for entry in members.values())
    check_size(archive, unpacked, os.path.getsize(archive.path))
    inner = archive._replace(is_named=False, depth=archive.depth + 1)
    named = sorted((name.replace("\\", "/"), name) for name in members)
    return [
        inner._replace(name=f"{archive.name}/{name}", member=member)
        for name, member in named
        if not name.endswith("/")
        and not any(is_clutter(part) for part in name.split("/") if part.strip("."))
    ]
