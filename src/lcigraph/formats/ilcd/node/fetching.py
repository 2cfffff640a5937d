"""Fetch data sets from a node, with all that they refer to and their digital files.

A *node* is a soda4LCA server. The *offered* data sets are those that it lists for the chosen
stocks, and a data set is *reached* once it is in the folder and offered or referred to. A *draft*
is a download's temporary file. `outline.own` is a file's own kind, id and version.
"""

from collections.abc import Callable, Iterator, Sequence
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import IO, NamedTuple, TypeVar

from lcigraph.formats.ilcd.node.folder import Folder, PulledDataSet
from lcigraph.formats.ilcd.node.outline import FOLDERS, UUID, Reference
from lcigraph.formats.ilcd.node.progress import Progress
from lcigraph.formats.ilcd.node.service import SodaNode
from lcigraph.remote.downloads import Unavailable
from lcigraph.remote.http import TOKEN, EndpointError

CONNECTIONS = 3
NOT_ON_THE_NODE, NOT_ASKED_FOR = "the node does not have it", "the pull stopped before it"
_NO_UUID, _NO_NAME = "its id is no UUID", "that is no file's name"
_NO_KIND = "the reference does not say what kind of data set it is"
_LISTED = "the node's list"


class DigitalFile(NamedTuple):
    """A file that belongs to a source."""

    source: Reference
    name: str


class MissingItem(NamedTuple):
    """Something that is missing at the end of a pull."""

    kind: str  # a kind of data set, or "file" or "list"
    id: str  # a UUID, or a digital file's name
    version: str
    wanted_by: str  # the first file that refers to it, or the list that has it
    cause: str
    instead: str = ""  # the version that the folder has in its place

    @property
    def is_dangling_reference(self) -> bool:
        """Whether it is a reference that leads nowhere on the node itself."""
        is_dead_end = self.cause in (NOT_ON_THE_NODE, _NO_UUID, _NO_KIND, _NO_NAME)
        return is_dead_end and self.wanted_by != _LISTED


Wanted = TypeVar("Wanted", Reference, DigitalFile)
T = TypeVar("T")


class Closure:
    """Fetches the offered data sets and all that they refer to, as far as the folder lacks them."""

    def __init__(
        self, node: SodaNode, folder: Folder, offered: set[Reference], progress: Progress
    ) -> None:
        self.reached: dict[Reference, PulledDataSet] = {}
        self.stop: EndpointError | None = None  # why nothing more is asked of the node
        self.transient_failures = 0  # these may succeed in another run
        self._node, self._folder, self._offered, self._progress = node, folder, offered, progress
        self._wanted_by: dict[Reference, str] = {}
        self._causes: dict[Reference | DigitalFile, str] = {}
        self._refused: set[Reference | DigitalFile] = set()  # asking again would not help

    def complete(self) -> None:
        """Follow references, one step at a time, until they bring nothing new."""
        self._wanted_by = dict.fromkeys(sorted(self._offered), _LISTED)
        step, met = list(self._wanted_by), set(self._wanted_by)
        while step:
            # The newest first, since it is often the very version that others name.
            self._fetch_data_sets([wanted for wanted in step if not wanted.version])
            self._fetch_data_sets([wanted for wanted in step if wanted.version])
            following = dict.fromkeys(ref for wanted in step for ref in self._leads_to(wanted))
            step = [reference for reference in following if reference not in met]
            met.update(step)
        lacking = [file for file in self._lacking_files() if file.name.strip(". ")]
        for file, draft, _ in self._downloads("Fetching files", lacking, self._fetch_file):
            self._folder.add_digital_file(draft, file.name, [file.source])

    def gaps(self) -> Iterator[MissingItem]:
        """Yield the data sets and digital files that are wanted, and are not in the folder."""
        for wanted, wanted_by in self._wanted_by.items():
            if not self._find(wanted):
                other = self._find(wanted._replace(version=""))
                instead = other.outline.own.version if other else ""
                yield MissingItem(
                    *wanted, wanted_by, self._causes.get(wanted, NOT_ASKED_FOR), instead
                )
        for file in self._lacking_files():
            cause = NOT_ASKED_FOR if file.name.strip(". ") else _NO_NAME
            source = self.reached[file.source].name
            yield MissingItem("file", file.name, "", source, self._causes.get(file, cause))

    def _find(self, wanted: Reference) -> PulledDataSet | None:
        return self._folder.find(wanted, self._offered)

    def _leads_to(self, wanted: Reference) -> Sequence[Reference]:
        """Mark a data set as reached, and return the references to follow from it."""
        held = self._find(wanted)
        if not held:  # as in every other command, another version then stands in
            return [wanted._replace(version="")] if wanted in self._refused else []
        if held.outline.own in self.reached:
            return []
        self.reached[held.outline.own] = held
        for reference in held.outline.references:
            self._wanted_by.setdefault(reference, held.name)
        return held.outline.references

    def _lacking_files(self) -> list[DigitalFile]:
        return [
            DigitalFile(own, name)
            for own, held in self.reached.items()
            for name in held.outline.files
            if not self._folder.has_digital_file(own, name)
        ]

    def _fetch_file(self, wanted: DigitalFile, file: IO[bytes]) -> None:
        self._node.fetch_digital_file(*wanted, file)

    def _fetch_data_sets(self, references: list[Reference]) -> None:
        lacking = []
        for wanted in references:
            if not UUID.fullmatch(wanted.id):
                self._causes[wanted] = _NO_UUID
            elif wanted.kind not in FOLDERS:
                self._causes[wanted] = _NO_KIND
            elif not self._find(wanted):
                lacking.append(wanted)
        fetch = self._node.fetch_data_set
        for wanted, draft, outline in self._downloads("Fetching data sets", lacking, fetch):
            if wanted.version in ("", outline.own.version):
                self._folder.add_data_set(draft, outline, is_newest=not wanted.version)
            else:
                self._causes[wanted] = NOT_ON_THE_NODE
                self._refused.add(wanted)

    def _downloads(
        self, label: str, wanted: list[Wanted], fetch: Callable[[Wanted, IO[bytes]], T]
    ) -> Iterator[tuple[Wanted, Path, T]]:
        """Download in parallel, and yield each success with its draft. Failures are noted."""

        def download(item: Wanted) -> tuple[Wanted, Path, T | EndpointError]:
            draft = self._folder.new_draft()
            try:
                with draft.open("w+b") as file:
                    return item, draft, fetch(item, file)
            except EndpointError as error:
                return item, draft, error

        if self.stop or not wanted:
            return
        # Unlike those of an executor, these threads do not hold up Ctrl-C while they wait.
        with ThreadPool(CONNECTIONS) as pool, self._progress.counting(label) as on_progress:
            for done, (item, draft, result) in enumerate(pool.imap_unordered(download, wanted), 1):
                if isinstance(result, EndpointError):
                    self._note_failure(item, result)
                else:
                    yield item, draft, result
                draft.unlink(missing_ok=True)
                if self.stop:
                    self._node.downloads.close()
                    return
                on_progress(done, len(wanted))

    def _note_failure(self, wanted: Reference | DigitalFile, error: EndpointError) -> None:
        if error.status in (404, 410):
            self._causes[wanted] = NOT_ON_THE_NODE
        elif error.status in (401, 403):
            self._causes[wanted] = f"the node refuses it ({error.status}). It may need {TOKEN}"
        else:
            self._causes[wanted] = str(error).replace(f"{self._node.address}/", "")
        if isinstance(error, Unavailable):
            self.stop = error
        elif error.is_transient:
            self.transient_failures += 1
        else:
            self._refused.add(wanted)
