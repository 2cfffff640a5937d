"""Find out which data sets a node offers, from the zips of its stocks or from its lists.

A *node* is a soda4LCA server, and a *stock* is a named collection of its data sets. A stock can be
downloaded as one zip. Its *lists* are paged indexes, one for each kind of data set.
"""

from collections.abc import Sequence
from pathlib import Path

from lcigraph.formats.ilcd.node.folder import HIDDEN, Folder
from lcigraph.formats.ilcd.node.outline import FOLDERS, UUID, Reference
from lcigraph.formats.ilcd.node.progress import Progress
from lcigraph.formats.ilcd.node.service import MOST_LISTED, ShortList, SodaNode, Stock
from lcigraph.formats.ilcd.node.stock_zip import Unpacked, unpack
from lcigraph.remote.downloads import Unavailable
from lcigraph.remote.http import EndpointError
from lcigraph.tasks.reporter import Reporter

_FAULTS_NAMED = 10


class StockContents:
    """Collects the data sets of the chosen stocks. Those in a zip go into the folder on the way.

    With `words`, it is only the processes that the node finds by them.
    """

    def __init__(
        self, node: SodaNode, folder: Folder, words: str, reporter: Reporter, progress: Progress
    ) -> None:
        self.data_sets: set[Reference] = set()
        self.incomplete_lists: list[
            tuple[str, str, str]
        ] = []  # the kind, whose list, and the cause
        self._node, self._folder, self._words = node, folder, words
        self._reporter, self._progress = reporter, progress

    def add_whole_node(self) -> None:
        """Add every stock, and whatever the node lists beyond them."""
        for stock in sorted(self._node.stocks, key=lambda stock: not stock.is_root):
            self.add_stock(stock)
        self._add_lists(
            None, self._kinds_with_other_count(None, self.data_sets) if self.data_sets else None
        )

    def add_stock(self, stock: Stock) -> None:
        """Add a stock: by its zip if most of it is new, else by its lists, to fetch one by one."""
        if not UUID.fullmatch(stock.id):
            self.incomplete_lists.append(("", _stock_label(stock), "the stock's id is no UUID"))
        elif self._words:
            self._add_lists(stock)
        elif self._zip_path(stock).exists():  # of a pull that was stopped, so it may be outdated
            self._unpack(stock)
            self._add_lists(stock)
        elif self._folder.is_empty:
            zipped = self._take_zip(stock)
            is_sound = zipped.data_sets and not zipped.faults
            self.data_sets |= zipped.data_sets
            self._add_lists(
                stock, self._kinds_with_other_count(stock, zipped.data_sets) if is_sound else None
            )
        else:
            known_gaps, listed = len(self.incomplete_lists), self._add_lists(stock)
            lacking = sum(not self._folder.find(data_set) for data_set in listed)
            if 2 * lacking > len(listed) or (self.incomplete_lists[known_gaps:] and not listed):
                zipped = self._take_zip(stock)
                self.data_sets |= zipped.data_sets
                if zipped.data_sets and not (zipped.faults or listed):  # the zip is the only way
                    del self.incomplete_lists[known_gaps:]

    def _kinds(self) -> Sequence[str]:
        return ["process"] if self._words else list(FOLDERS)

    def _kinds_with_other_count(self, stock: Stock | None, known: set[Reference]) -> list[str]:
        """Return the kinds of which the node counts another number than are known."""
        return [
            kind
            for kind in self._kinds()
            if self._node.count(stock, kind, self._words)
            not in (None, len({data_set.id for data_set in known if data_set.kind == kind}))
        ]

    def _add_lists(self, stock: Stock | None, kinds: Sequence[str] | None = None) -> set[Reference]:
        """Page through the lists of all kinds; or of some, to check what is known already."""
        listed: set[Reference] = set()
        for kind in self._kinds() if kinds is None else kinds:
            of_kind: list[Reference] = []
            try:
                for data_set in self._node.listed(stock, kind, self._words):
                    of_kind.append(data_set)
                    self._progress.tell(f"Listing {FOLDERS[kind]}: {len(of_kind):,}")
            except Unavailable:
                raise
            except EndpointError as error:
                is_confirmed = kinds and of_kind and self.data_sets.issuperset(of_kind)
                if is_confirmed and isinstance(error, ShortList):
                    self._reporter.warn(f"of the {FOLDERS[kind]} of {_stock_label(stock)}, {error}")
                else:
                    self.incomplete_lists.append((kind, _stock_label(stock), str(error)))
            if len(of_kind) <= MOST_LISTED:
                listed.update(of_kind)
        self.data_sets |= listed
        return listed

    def _zip_path(self, stock: Stock) -> Path:
        return self._folder.path / HIDDEN / f".{stock.id}.zip"

    def _take_zip(self, stock: Stock) -> Unpacked:
        def on_bytes(size: int) -> None:
            self._progress.tell(f"Downloading the zip: {size / 1e6:,.1f} MB")

        self._reporter.say(f"Asking for the zip of {_stock_label(stock)}.")
        draft = self._folder.new_draft()
        try:
            with draft.open("w+b") as file:
                self._node.fetch_zip(stock, file, on_bytes)
        except Unavailable:
            raise
        except EndpointError as error:
            draft.unlink()
            cause = "The node does not allow that" if error.status in (401, 403) else error
            self._reporter.say(f"{cause}. The data sets are fetched one by one.")
            return Unpacked(set(), [])
        draft.replace(self._zip_path(stock))
        return self._unpack(stock)

    def _unpack(self, stock: Stock) -> Unpacked:
        with self._progress.counting("Unpacking") as on_progress:
            unpacked = unpack(self._zip_path(stock), self._folder, on_progress)
        self._zip_path(stock).unlink()
        faults = unpacked.faults[:_FAULTS_NAMED]
        if further := len(unpacked.faults[_FAULTS_NAMED:]):
            faults.append(f"{further:,} more members are left out")
        for fault in faults:
            self._reporter.warn(
                f"the zip of {_stock_label(stock)}: {self._node.downloads.printable(fault)}"
            )
        return unpacked


def _stock_label(stock: Stock | None) -> str:
    return f"the stock {(stock.short_name or stock.id)[:100]}" if stock else "the node"
