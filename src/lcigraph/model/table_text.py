"""The text layout that field tables and code lists share: indented rows of cells."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


@cache
def table_files(pattern: str) -> tuple[Path, ...]:
    """The tables with such a name. Those of a format are in its folder."""
    found = (_PACKAGE.glob(f"{home}/{pattern}") for home in ("*/tables", "formats/*"))
    return tuple(sorted((path for paths in found for path in paths), key=lambda path: path.name))


def rows_in(pattern: str) -> list["TableRow"]:
    """The rows at the left margin of those tables, each with the rows below it."""
    return [row for path in table_files(pattern) for row in _read_rows(path)]


@dataclass(slots=True)
class TableRow:
    """One line. At the left margin its first word is a keyword; indented, it has a parent."""

    keyword: str
    cells: dict[str, str]
    place: str
    children: list["TableRow"] = field(default_factory=list)

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    @property
    def first(self) -> str:
        return next(iter(self.cells.values()), "")


def column(pattern: str, name: str) -> dict[str, str]:
    """The cells of one column that are not empty, by the first cell of each row."""
    return {row.first: row[name] for row in rows_in(pattern) if row[name]}


def _read_rows(path: Path) -> list[TableRow]:
    columns = ["text"]
    top: list[TableRow] = []
    parents: list[TableRow] = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        content = line.lstrip()
        if not content or content[0] == "#":
            continue
        depth, keyword = (len(line) - len(content)) // 2, ""
        if depth == 0:
            keyword, _, content = content.partition(" ")
        cells = [cell.strip() for cell in content.split(" |")]
        if keyword == "columns":
            columns = cells
            continue
        place = f"{path.name}:{number}"
        if len(cells) > len(columns) or depth > len(parents):
            raise ValueError(f"{place}: too many cells, or indented too far")
        row = TableRow(keyword, dict(zip(columns, cells, strict=False)), place)
        (parents[depth - 1].children if depth else top).append(row)
        parents[depth:] = [row]
    return top
