"""The ILCD folder that a pull fills. A file appears in it whole, and never over another.

What the folder holds is read from its files, so a pull can end at any moment. A hidden journal adds
what they do not show: which of them a pull wrote, and for what request.

A *draft* is a download's temporary file. An *outline* has a data set's references, and as `own` its
kind, id and version. *Digital files* are the attachments of sources, such as PDFs. To *set aside* a
file is to move it into the hidden folder, since a pull deletes no data set.
"""

import filecmp
import hashlib
import itertools
import json
import os
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple

from lcigraph.drafts import draft_in
from lcigraph.errors import LcigraphError
from lcigraph.export.target import safe_name
from lcigraph.formats.ilcd.node.outline import FOLDERS, Outline, Reference, read_outline
from lcigraph.locks import exclusive_lock
from lcigraph.read.documents import is_clutter

HIDDEN, DIGITAL_FILES = ".lcigraph-pull", "external_docs"
SET_ASIDE = f"{HIDDEN}/set-aside"


class PulledDataSet(NamedTuple):
    """A data set in the folder."""

    outline: Outline
    name: str  # its path within the folder
    is_ours: bool  # a pull wrote it, and nobody has changed it since


@contextmanager
def open_folder(path: Path) -> Iterator["Folder"]:
    """Lock a folder for this pull and yield it. A new one that gets nothing is removed again."""
    if path.exists() and not path.is_dir():
        raise LcigraphError(f"cannot write {path}: it is a file, and pull fills a folder")
    hidden, is_new = path / HIDDEN, not path.exists()
    hidden.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        stack.callback(_remove_if_unused, hidden, is_new)
        with suppress(OSError):  # some network drives have no locks
            if not (lock := exclusive_lock(hidden / ".lock")):
                stack.pop_all()
                raise LcigraphError(f"another pull is filling {path}. Wait until it has ended")
            stack.callback(lock.release)
        drafts = stack.enter_context(draft_in(hidden))
        drafts.mkdir()
        yield Folder(path, drafts, stack.enter_context((hidden / ".journal").open("a+b")))


def _remove_if_unused(hidden: Path, with_folder: bool) -> None:
    with suppress(OSError):
        if not (hidden / ".journal").stat().st_size:
            (hidden / ".journal").unlink()
            (hidden / ".lock").unlink()
            hidden.rmdir()
            if with_folder:
                hidden.parent.rmdir()


class Folder:
    """The data sets and digital files in a pull's folder.

    Only `new_draft` may be called from several threads.
    """

    def __init__(self, path: Path, drafts: Path, journal: IO[bytes]) -> None:
        self.path = path
        self.added: list[Reference] = []
        self.added_files = 0
        self.notes: list[str] = []
        self._drafts, self._draft_numbers, self._journal = drafts, itertools.count(), journal
        self._versions: dict[tuple[str, str], dict[str, PulledDataSet]] = defaultdict(dict)
        self._digests: set[str] = set()  # of the data sets that a pull wrote
        self._names: set[str] = set()  # and the names that it gave them
        self._newest: set[Reference] = set()  # what the node sent when no version was asked for
        self._digital_files: dict[tuple[Reference, str], str] = {}  # where each was put
        journal.seek(0)
        line = b"\n"
        for line in journal:
            with suppress(ValueError, TypeError, IndexError):  # a line that a kill has cut off
                self._apply_event(*json.loads(line))
        if not line.endswith(b"\n"):
            journal.write(b"\n")

    @property
    def is_empty(self) -> bool:
        """Whether it has no data set."""
        return not any(self._versions.values())

    def scan(self, on_progress: Callable[[int, int], None]) -> None:
        """Read which data sets are there already."""
        names = [
            f"{folder}/{file.name}"
            for folder in FOLDERS.values()
            for file in sorted((self.path / folder).glob("*.xml"))
            if file.is_file() and not is_clutter(file.name)
        ]
        for done, name in enumerate(names, 1):
            try:
                with (self.path / name).open("rb") as file:
                    outline = read_outline(file)
            except ValueError:
                if name in self._names:
                    self.notes.append(f"{name} was damaged. It is in {self._set_aside(name)}")
            else:
                held = PulledDataSet(outline, name, _digest(self.path / name) in self._digests)
                self._versions[outline.own[:2]].setdefault(outline.own.version, held)
            on_progress(done, len(names))

    def find(self, wanted: Reference, offered: Collection[Reference] = ()) -> PulledDataSet | None:
        """Return the folder's copy of a data set, or None.

        Without a version, that is the newest among `offered`, or else among what the node sent as
        its newest.
        """
        versions = self._versions.get(wanted[:2], {})
        if wanted.version:
            return versions.get(wanted.version)
        newest_first = [versions[version] for version in sorted(versions, reverse=True)]
        choices = (offered, self._newest)
        return next((h for among in choices for h in newest_first if h.outline.own in among), None)

    def has_digital_file(self, source: Reference, name: str) -> bool:
        """Tell whether that source's file has been fetched, and is still there."""
        place = self._digital_files.get((source, name))
        return bool(place and (self.path / place).exists())

    def new_draft(self) -> Path:
        """Return a free, hidden name for a file until it is whole."""
        return self._drafts / f".{next(self._draft_numbers)}.part"

    def add_data_set(self, draft: Path, outline: Outline, is_newest: bool = False) -> None:
        """Move a finished draft into the folder, unless that version of the data set is there."""
        own = outline.own
        if is_newest and own not in self._newest:
            self._record("newest", own)
        if self.find(own):
            draft.unlink()
            return
        self._place(draft, outline, _usual_names(own))
        self.added.append(own)

    def add_digital_file(self, draft: Path, name: str, sources: Collection[Reference]) -> None:
        """Move a finished draft in.

        If another file has its name, it goes in its source's folder.
        """
        stem, ending = os.path.splitext(name)
        safe = safe_name(stem) + (ending and f".{safe_name(ending[1:20])}")
        places = [f"{DIGITAL_FILES}/{safe}"]
        places += [f"{DIGITAL_FILES}/{own.id}_{own.version}/{safe}" for own in sorted(sources)[:1]]
        there = (place for place in places if (self.path / place).is_file())
        if place := next((p for p in there if filecmp.cmp(draft, self.path / p, False)), None):
            draft.unlink()
        else:
            place = self._move(draft, places)
            self.added_files += 1
            if place != places[0]:
                self.notes.append(f"{places[0]} is another file, so the node's is {place}")
        for source in sources:
            self._record("file", source, name, place)

    def add_list(self, draft: Path, name: str) -> None:
        """Move in a list of locations or categories, unless the folder has one of that name."""
        if not os.path.lexists(self.path / (name := f"{safe_name(Path(name).stem)}.xml")):
            self._move(draft, [name])

    def set_aside_superseded(self, needed: Collection[Reference]) -> int:
        """Set aside what a newer, needed version replaces, unless something still refers to it.

        The newest version then gets the bare UUID as its name, which is what references point at.
        Files that a pull did not write stay as they are. Returns the number set aside.
        """
        all_held = [held for versions in self._versions.values() for held in versions.values()]
        newest = {own[:2]: own for own in sorted(needed)}
        outdated = {
            own
            for held in all_held
            if (own := held.outline.own) < newest.get(own[:2], own) and _is_movable(held)
        }.difference(needed)
        staying = [held for held in all_held if held.outline.own not in outdated]
        for held in staying:  # which grows by the earlier versions that it refers to
            for reference in outdated.intersection(held.outline.references):
                outdated.remove(reference)
                staying.append(self._versions[reference[:2]][reference.version])
        for own in outdated:
            self._set_aside(self._versions[own[:2]].pop(own.version).name)
        for own in newest.values():
            self._give_bare_name(self._versions[own[:2]])
        return len(outdated)

    def _give_bare_name(self, versions: dict[str, PulledDataSet]) -> None:
        """Give the newest version the file name without a version, renaming the one that has it."""
        newest = versions[max(versions)]
        bare = _usual_names(newest.outline.own)[0]
        if newest.name == bare or not _is_movable(newest):
            return
        for _, held in sorted(versions.items()):
            names = _usual_names(held.outline.own)
            if held is newest and not os.path.lexists(self.path / bare):
                self._place(self.path / held.name, held.outline, names)
            elif held.name == bare and held.is_ours:
                self._place(self.path / bare, held.outline, names[1:])

    def _place(self, file: Path, outline: Outline, names: list[str]) -> None:
        """Move a data set's file to the first free name.

        The journal comes first, so that no kill leaves a file that looks like a user's.
        """
        own, name = outline.own, self._free_name(names)
        self._record("data set", own, _digest(file), name)
        self._versions[own[:2]][own.version] = PulledDataSet(
            outline, self._move(file, [name]), True
        )

    def _set_aside(self, name: str) -> str:
        # With another ending, so that no tool takes it for a data set of the folder.
        return self._move(self.path / name, [f"{SET_ASIDE}/{name}.old"])

    def _free_name(self, names: list[str]) -> str:
        """Return the first of the names that is free, or else the last with a number."""
        stem, ending = os.path.splitext(names[-1])
        choices = itertools.chain(names, (f"{stem}~{n}{ending}" for n in itertools.count(2)))
        return next(name for name in choices if not os.path.lexists(self.path / name))

    def _move(self, file: Path, names: list[str]) -> str:
        name = self._free_name(names)
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        file.rename(self.path / name)
        return name

    def _record(self, event: str, data_set: Reference, *details: str) -> None:
        self._journal.write(json.dumps([event, data_set, *details]).encode() + b"\n")
        self._journal.flush()
        self._apply_event(event, data_set, *details)

    def _apply_event(self, event: str, data_set: Collection[str], *details: str) -> None:
        own = Reference(*data_set)
        if event == "newest":
            self._newest.add(own)
        elif event == "file":
            self._digital_files[own, details[0]] = details[1]
        else:
            self._digests.add(details[0])
            self._names.add(details[1])


def _usual_names(own: Reference) -> list[str]:
    start = f"{FOLDERS[own.kind]}/{own.id}"
    return [f"{start}.xml", f"{start}_{own.version}.xml"]


def _is_movable(held: PulledDataSet) -> bool:
    return held.is_ours and held.name in _usual_names(held.outline.own)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]
