"""Write release notes as Markdown or HTML, escaping all text that comes from the data.

A section's `grids` are its tables, and its `parts` its subsections. The arguments `rows` and
`parts` say how many of each are shown at most. A heading that starts with ">" marks a column of
numbers.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from lcigraph.compare.views.release_notes import NotesSection, NotesTable
from lcigraph.querying.table import printable_text

_MORE = "A table such as `-o changes.xlsx` has them all."
_MARKDOWN_ROWS, _MARKDOWN_PARTS, _MARKDOWN_NAMES = 50, 300, 10
_MARKDOWN_BYTES = 900_000  # GitHub shows no summary of more than 1 MiB
_HTML_ROWS, _HTML_PARTS = 2000, 5000
_MARKUP = re.compile(r"[\\`*_\[\]<>|~&$#@]|(?<=:)/(?=/)|(?<=www)\.|:(?=\w+:)")


def markdown(notes: NotesSection) -> str:
    """Return the notes as Markdown, short enough for a pull request. Omissions are stated."""
    rows, parts = _MARKDOWN_ROWS, _MARKDOWN_PARTS
    while True:
        text = "\n\n".join(_blocks(notes, 1, rows, parts)) + "\n"
        if len(text.encode()) <= _MARKDOWN_BYTES or parts == 1:
            return text
        rows, parts = max(rows // 2, 1), parts // 2


def _blocks(section: NotesSection, level: int, rows: int, parts: int) -> Iterator[str]:
    yield f"{'#' * level} {_escaped(section.heading)}"
    lines = map(_escaped, section.lines)
    if len(section.lines) > 1:
        yield "\n".join(f"- {line}" for line in lines)
    else:
        yield from lines
    for grid in section.grids:
        if len(grid.headings) == 1:
            yield _names(grid)
            continue
        yield "\n".join(_table(grid, rows))
        if grid.rows[rows:]:
            yield f"And {len(grid.rows) - rows:,} more. {_MORE}"
    for part in section.parts if level == 1 else section.parts[:parts]:
        yield from _blocks(part, level + 1, rows, parts)
    if level > 1 and section.parts[parts:]:
        yield f"And {len(section.parts) - parts:,} more. {_MORE}"


def _names(grid: NotesTable) -> str:
    """Write a table of one column as a short paragraph."""
    names = [_escaped(name) for (name,) in grid.rows[:_MARKDOWN_NAMES]]
    more = [f"and {len(grid.rows) - len(names):,} more"] if grid.rows[_MARKDOWN_NAMES:] else []
    return f"In: {' · '.join([*names, *more])}"


def _table(grid: NotesTable, rows: int) -> Iterator[str]:
    yield _row([heading.removeprefix(">") for heading in grid.headings])
    yield _row(["--:" if heading.startswith(">") else "---" for heading in grid.headings])
    yield from (_row([*map(_escaped, row)]) for row in grid.rows[:rows])


def _row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable_text(text))


def html(notes: NotesSection) -> str:
    """Return the notes as one HTML page that needs no other file and no script."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable_text(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    template = environment.get_template("release_notes.html.jinja")
    return template.render(notes=notes, most_rows=_HTML_ROWS, most_parts=_HTML_PARTS)
