"""Put each row of a workbook under the process, and the input or output, that it names.

An *entry* is a row, or a column of the *form* (the sheet Processes), and a *table* is the layout of
its sheet. A row names its *owner*, the entry that it belongs to, in *key* columns such as Process.
A row whose keys match no entry, or several, is a *stray*.
"""

from collections import defaultdict

from lcigraph.formats.iso14048.xlsx import words
from lcigraph.formats.iso14048.xlsx.grid import FilledSet
from lcigraph.formats.iso14048.xlsx.layout import EXCHANGES, PROCESSES, SheetLayout, as_key, tables
from lcigraph.model.access import quoted
from lcigraph.read.tables import Cell
from lcigraph.wording import guess

# Fields by which a row may name its owner instead of by its key: the owner's number or name.
_ALIASES = {PROCESSES: ("3.1", "1.1.1"), EXCHANGES: ("1.2.1", "1.2.10.1")}
_NOUNS = {PROCESSES: "process", EXCHANGES: "input or output"}
_FEW = 50  # among more keys than this, a "did you mean" suggestion takes too long


class RowLinker:
    """The entries of a workbook as a tree: each process's column has its rows `below` it."""

    def __init__(self, entries: list[FilledSet]) -> None:
        # The entries that belong to no process, each with the cell at fault and the reason.
        self.strays: list[tuple[FilledSet, Cell, str]] = []
        self._indexes: dict[tuple[FilledSet | None, SheetLayout], dict[str, list[FilledSet]]] = {}
        self._firsts: dict[tuple[FilledSet, SheetLayout], FilledSet] = {}
        self.columns: list[FilledSet] = []
        for entry in entries:
            if entry.grid.table.parent is None:
                self.add_column(entry)
        filled = [entry for entry in self.columns if entry.has_data]
        named = [entry for entry in filled if any(map(entry.text, _ALIASES[PROCESSES]))]
        self._default_processes = named or filled or self.columns[:1]  # for a row that names none
        for entry in sorted(entries, key=lambda entry: len(entry.grid.table.above)):
            if entry.grid.table.parent:
                self.place(entry)

    def add_column(self, entry: FilledSet) -> None:
        """Take a column of the form as a process, unless it is headed as remarks."""
        if not entry.is_remarks:
            self.columns.append(entry)
        elif entry.has_data:
            self.strays.append((entry, entry.cell_of(None), "This is no process, but remarks."))

    @property
    def processes(self) -> list[FilledSet]:
        """The columns that have data of their own or rows below them."""
        return [entry for entry in self.columns if entry.has_data or entry.below]

    def place(self, entry: FilledSet) -> None:
        """Put a row under the entry that its keys name, or among the strays."""
        owner: FilledSet | None = None
        for table in entry.grid.table.above:
            text = entry.text(table.key)
            if not (text or entry.has_data):
                return
            matches = self.named(owner, table, text)
            if len(matches) != 1:
                at = (i for i, slot in entry.grid.slots.items() if slot.name == table.key)
                index = next(at, 0)
                cell = entry.grid.cell(entry.index, index) if index else entry.cell_of(None)
                self.strays.append((entry, cell, self.fault(owner, table, text, len(matches))))
                return
            [owner] = matches
        if owner and entry.has_data:
            owner.below.setdefault(entry.grid.table, []).append(entry)

    def named(self, owner: FilledSet | None, table: SheetLayout, text: str) -> list[FilledSet]:
        """Return the entries of a table below `owner` that go by this text."""
        if owner is None and not text:
            return self._default_processes
        matches = self.index(owner, table).get(as_key(text), [])
        if owner and table.is_inline and not matches and as_key(text) in ("", "1"):
            return [self.first(owner, table)]
        return matches

    def first(self, owner: FilledSet, table: SheetLayout) -> FilledSet:
        """Return an empty entry for the first amount, whose cells are in its exchange's own row.

        Rows of other sheets can then be put below that amount like below any other.
        """
        if (owner, table) not in self._firsts:
            self._firsts[owner, table] = entry = FilledSet(owner.grid, owner.index)
            owner.below.setdefault(table, []).insert(0, entry)
        return self._firsts[owner, table]

    def index(self, owner: FilledSet | None, table: SheetLayout) -> dict[str, list[FilledSet]]:
        """Return the entries of a table below `owner` by key, and failing that by alias."""
        if (owner, table) not in self._indexes:
            entries = owner.below.get(table, []) if owner else self.columns
            index: dict[str, list[FilledSet]] = {}
            for name in reversed((table.key, *_ALIASES.get(table.name, ()))):
                by_text = defaultdict(list)
                for entry in entries:
                    for key in set(map(as_key, entry.texts(name))):
                        by_text[key].append(entry)
                index |= by_text
            self._indexes[owner, table] = index
        return self._indexes[owner, table]

    def fault(self, owner: FilledSet | None, table: SheetLayout, text: str, count: int) -> str:
        """Return a sentence on why a text names no single entry. `count` is how many it names."""
        noun = _NOUNS.get(table.name, "amount")
        if not text:
            return f"The row does not say which {noun} it belongs to."
        if count:
            return f"More than one {noun} goes by {quoted(text)}."
        index, sheet = self.index(owner, table), words.label(table.name, "en", "sheet")
        hint = guess(text, index, form='"{}"') if len(index) < _FEW else ""
        within = " of this process" if table.parent is tables()[PROCESSES] else ""
        return f"No {noun}{within} goes by {quoted(text)} on the sheet {sheet}.{hint}"
