"""Finding sheets that repeat one another, as when a person keeps a copy before editing."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from lcigraph.errors import InputError
from lcigraph.read.tables import Sheet


class ComparedRow(NamedTuple):
    """One row of a sheet, in a form that does not depend on the order of the columns."""

    line: int
    subject: Hashable  # what identifies it, such as its process and flow, but not its amount
    content: Hashable  # all its values


def find_copies(
    sheets: Iterable[tuple[Sheet, list[ComparedRow]]],
) -> tuple[set[str], list[InputError]]:
    """Return the sheets that only repeat another, each as "book.xlsx[Sheet1]", and warnings.

    Each is to be skipped, with a warning. A sheet that repeats only some rows of another gets a
    warning too: it is unknown which is the right one, so both are read.
    """
    copies: set[str] = set()
    warnings: list[InputError] = []
    by_content: dict[Hashable, Sheet] = {}
    by_subject: dict[Hashable, Sheet] = {}
    # Shortest title first, so that "Inputs" is the original and "Inputs (2)" the copy.
    for sheet, rows in sorted(sheets, key=lambda pair: len(pair[0].title)):
        if not rows:
            continue
        original = by_content.setdefault(tuple(row.content for row in rows), sheet)
        if original is not sheet:
            copies.add(sheet.file)
            cause = (
                f'"{sheet.title}" is a copy of "{original.title}", and is not read, so that its '
                "rows count once. Delete it"
            )
            warnings.append(InputError(sheet.file, cause, rows[0].line))
            continue
        repeats = [row for row in rows if by_subject.setdefault(row.subject, sheet) is not sheet]
        if repeats:
            original = by_subject[repeats[0].subject]
            count = sum(by_subject[row.subject] is original for row in repeats)
            cause = (
                f'"{sheet.title}" repeats {count:,} of the entries of "{original.title}", perhaps '
                "with changes. Both are read, so these count twice. If one is a copy, delete it"
            )
            warnings.append(InputError(sheet.file, cause, repeats[0].line))
    return copies, warnings
