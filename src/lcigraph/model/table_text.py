"""Reading the tables that ship with the package, such as field tables and code lists.

A line is a row, with ` |` between its cells, and two spaces of indentation put it below another. A
`columns` row names the cells of the rows that follow, and `#` starts a line of comment.
"""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


@cache
def table_files(pattern: str) -> tuple[Path, ...]:
    """Return the tables whose file names match a glob. Those of a format are in its folder."""
    matches = (_PACKAGE.glob(f"{home}/{pattern}") for home in ("*/tables", "formats/*"))
    return tuple(sorted((path for paths in matches for path in paths), key=lambda path: path.name))


def rows_in(pattern: str) -> list["TableRow"]:
    """Return the unindented rows of the matching tables, each with the rows below it."""
    return [row for path in table_files(pattern) for row in _read_rows(path)]


@dataclass(slots=True)
class TableRow:
    """One line of a table. Unindented, its first word is a keyword; indented, it has a parent."""

    keyword: str  # the first word of an unindented row; else empty
    cells: dict[str, str]  # by the name of their column
    place: str  # "file:line", for error messages
    children: list["TableRow"] = field(default_factory=list)

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    @property
    def first(self) -> str:
        """The text of the first cell."""
        return next(iter(self.cells.values()), "")


def column(pattern: str, name: str) -> dict[str, str]:
    """Return the cells of one column that are not empty, by the first cell of each row."""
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
