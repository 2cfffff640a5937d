"""The text layout that field tables and code lists share: indented rows of cells."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

TABLES = Path(__file__).parent / "tables"


@dataclass(slots=True)
class Row:
    """One line. At the left margin its first word is a keyword; indented, it has a parent."""

    keyword: str
    cells: dict[str, str]
    place: str
    children: list["Row"] = field(default_factory=list)

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    @property
    def first(self) -> str:
        return next(iter(self.cells.values()), "")


def read_rows(path: Path) -> Iterator[Row]:
    """The rows at the left margin, each with the rows below it."""
    columns = ["text"]
    top: list[Row] = []
    parents: list[Row] = []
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
        row = Row(keyword, dict(zip(columns, cells, strict=False)), place)
        (parents[depth - 1].children if depth else top).append(row)
        parents[depth:] = [row]
    return iter(top)
