"""Write an output folder or zip that appears whole or not at all.

Files get names that every operating system accepts. An existing folder is replaced only if lcigraph
wrote it, which its manifest tells.
"""

import hashlib
import os
import re
import shutil
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import IO, NamedTuple

from lcigraph.drafts import draft_in
from lcigraph.errors import LcigraphError
from lcigraph.output import whole_file

# Lists what we wrote to a folder, so that a later run knows what it may replace.
MANIFEST = ".lcigraph-files"

_UNSAFE = re.compile(r'[\x00-\x1f\x7f-\x9f\ud800-\udfff<>:"/\\|?*]|^[. ~]|[. ]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.I)
_LONGEST_STEM = 120  # bytes
_FILE_MANAGER_CLUTTER = {".ds_store", "thumbs.db", "desktop.ini"}
# What a site's owner adds to its folder: hidden entries, a host's settings, proofs of ownership.
_OWNERS_FILES = re.compile(
    r"\..*|CNAME|_headers|_redirects|_config\.yml|netlify\.toml|vercel\.json|wrangler\.(toml|jsonc?)"
    r"|web\.config|staticwebapp\.config\.json|google[0-9a-f]+\.html|BingSiteAuth\.xml"
)


def safe_name(text: str) -> str:
    """Turn any text into the name of one visible file or folder. Two texts may give one name."""
    name = _UNSAFE.sub("_", unicodedata.normalize("NFC", text)) or "_"
    if _DEVICE.fullmatch(name):
        name = f"_{name}"
    if len(whole := name.encode()) > _LONGEST_STEM:
        start = whole[: _LONGEST_STEM - 13].decode(errors="ignore")
        name = f"{start}-{hashlib.sha256(whole).hexdigest()[:12]}"
    return name


class Exported(NamedTuple):
    """What a format's `export(run, target)` gives back."""

    counts: Counter[str]  # the records written, by kind
    refusals: Sequence[str] = ()  # messages on what could not be written: exit status 1
    notes: Sequence[str] = ()  # on what a conversion had no field for


class OutputTarget:
    """The folder, zip or single file that a writer puts its files into. See `open_target`."""

    def __init__(self, create: Callable[[str], AbstractContextManager[IO[bytes]]], is_zip: bool):
        self.is_zip = is_zip
        self.names: list[str] = []
        self._create = create
        self._taken: set[str] = set()

    def for_workers(self) -> "OutputTarget | None":
        """Return a target that other processes can `copy` to, or None unless this is a folder.

        It has its own list of `names`, so the caller must add what they write to this one's.
        """
        return OutputTarget(self._create, False) if isinstance(self._create, _InFolder) else None

    def add(self, folder: str, stem: str, suffix: str, content: bytes | Path) -> str:
        """Write a file under a safe, free name close to `stem`, which may be any text."""
        start = f"{folder}/{safe_name(stem)}" if folder else safe_name(stem)
        name, number = start + suffix, 1
        while name.casefold() in self._taken:
            number += 1
            name = f"{start}~{number}{suffix}"
        self.write(name, content)
        return name

    def write(self, name: str, content: bytes | Path) -> None:
        """Write a file under exactly this name, with slashes between its folders."""
        if any(not step.strip(".") or "\\" in step or ":" in step for step in name.split("/")):
            raise LcigraphError(f"{name!r} cannot be the name of a file in the output")
        if name.casefold() in self._taken:
            raise LcigraphError(f"two files of the output would have the name {name}")
        self._taken.add(name.casefold())
        self.copy(name, content if isinstance(content, bytes) else lambda: content.open("rb"))

    def copy(
        self, name: str, content: bytes | Callable[[], AbstractContextManager[IO[bytes]]]
    ) -> None:
        """Write a file under the name that it has in an input, which need not suit every system."""
        if {"", ".", ".."} & set(name.split("/")) or (os.name == "nt" and ":" in name):
            raise LcigraphError(f"{name!r} cannot be the name of a file in the output")
        self.names.append(name)
        with self._create(name) as stream:
            if isinstance(content, bytes):
                stream.write(content)
            else:
                with content() as source:
                    shutil.copyfileobj(source, stream)


def open_target(path: Path) -> AbstractContextManager[OutputTarget]:
    """Open a zip if the name ends in .zip, else a folder.

    An error leaves an earlier output as it was.
    """
    return _zip(path) if path.suffix.lower() == ".zip" else open_folder(path)


@contextmanager
def _zip(path: Path) -> Iterator[OutputTarget]:
    with whole_file(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        yield OutputTarget(lambda name: archive.open(zip_entry(name), "w"), is_zip=True)


def zip_entry(name: str) -> zipfile.ZipInfo:
    """Return a compressed zip entry that is the same on every system and at any time."""
    entry = zipfile.ZipInfo(name)  # dated 1980, so that the bytes never vary
    entry.compress_type = zipfile.ZIP_DEFLATED
    entry.create_system, entry.external_attr = 3, 0o100644 << 16
    return entry


@contextmanager
def open_file(path: Path) -> Iterator[OutputTarget]:
    """Open a target for a writer of one file, which gets this path in place of its own name."""
    with whole_file(path) as stream:
        yield OutputTarget(lambda name: nullcontext(stream), is_zip=False)


class _InFolder:
    """Creates files, and the folders that they need."""

    def __init__(self, top: Path) -> None:
        self._top, self._made = os.path.join(top, ""), {""}

    def __call__(self, name: str) -> IO[bytes]:
        if (folder := name.rpartition("/")[0]) not in self._made:
            self._made.add(folder)
            os.makedirs(self._top + folder, exist_ok=True)
        return open(self._top + name, "xb")


@contextmanager
def open_folder(path: Path) -> Iterator[OutputTarget]:
    """Open a new or empty folder, or replace one that lcigraph wrote.

    At its top, .git, CNAME and their like stay.
    """
    try:
        real = path.resolve()
        _replaceable(path)
        real.parent.mkdir(parents=True, exist_ok=True)
        # The draft must be on the folder's own disk, to be moved there in an instant.
        must_draft_inside = os.path.ismount(real) or not os.access(real.parent, os.W_OK)
        place = real if must_draft_inside and real.exists() else real.parent
        with draft_in(place) as work:
            draft = work / "new"
            draft.mkdir(parents=True)
            target = OutputTarget(_InFolder(draft), is_zip=False)
            yield target
            listed = "".join(f"{name}\n" for name in sorted(target.names))
            (draft / MANIFEST).write_bytes(listed.encode(errors="surrogateescape"))
            if real.exists():
                _swap(real, _replaceable(path), draft, work / "old")
            else:
                draft.rename(real)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise LcigraphError(f"cannot write {path}: {error.strerror or error}") from error


def _replaceable(folder: Path) -> set[str]:
    """Return the names at the top of the folder that may be replaced.

    Raises LcigraphError if they hold a file that the manifest does not list.
    """
    if not folder.exists():
        return set()
    if not folder.is_dir():
        raise LcigraphError(f"cannot write {folder}: it is a file, not a folder")
    ours: set[str] = set()
    with suppress(FileNotFoundError):
        ours = set((folder / MANIFEST).read_text("utf-8", "surrogateescape").split("\n"))
    entries = {
        name for name in os.listdir(folder) if name in ours or not _OWNERS_FILES.fullmatch(name)
    }
    for name in _files(folder, entries):
        is_clutter = name.rpartition("/")[2].lower() in _FILE_MANAGER_CLUTTER
        if not (is_clutter or name in ours or unicodedata.normalize("NFC", name) in ours):
            raise LcigraphError(
                f"cannot write {folder}: it holds {name}, which lcigraph did not write. "
                "Name a new or empty folder"
            )
    return entries


def _files(folder: Path, entries: set[str]) -> Iterator[str]:
    for entry in sorted(entries):
        if (folder / entry).is_symlink() or not (folder / entry).is_dir():
            yield entry
            continue
        for above, folders, files in os.walk(folder / entry):
            start = Path(above).relative_to(folder).as_posix()
            links = [name for name in folders if os.path.islink(os.path.join(above, name))]
            yield from (f"{start}/{name}" for name in sorted(files + links))


def _swap(folder: Path, old: set[str], draft: Path, aside: Path) -> None:
    """Replace the `old` entries of a folder with the draft's, and undo that on any failure.

    The folder itself stays: it may be a mount or a shell's working folder, or have its own
    permissions.
    """
    aside.mkdir()
    new = sorted(os.listdir(draft))
    leaving = old | {name for name in new if os.path.lexists(folder / name)}
    moves = [(folder / name, aside / name) for name in sorted(leaving, reverse=True)]
    moves += [(draft / name, folder / name) for name in new]
    done: list[tuple[Path, Path]] = []
    try:
        for source, destination in moves:
            source.rename(destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            destination.rename(source)
        raise
