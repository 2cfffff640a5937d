"""Count what a conversion changed, lost, or could not put into a field of its own.

Each heading below is a *fate*: what became of the things that are counted under it.
"""

from collections import Counter

COMMENTED = "Put into comments"
EXTENDED = "Put into extensions"
CHANGED = "Changed to fit"
LOST = "Not carried"
UNREAD = "Not carried, as only the source format has them"
MISREAD = "Written, but openLCA misreads them"

FILE = "conversion-summary.txt"
_SHOWN = 6


class Summary(Counter[tuple[str, str]]):
    """Counts by what happened and to what, as in `summary[LOST, "methods"] += 1`."""

    def _groups(self) -> list[tuple[str, list[str]]]:
        ranked = sorted((+self).items(), key=lambda pair: (-pair[1], pair[0]))  # + drops zeros
        groups = (
            (
                fate,
                [f"{what} ({count:,})" for (its_fate, what), count in ranked if its_fate == fate],
            )
            for fate in (COMMENTED, EXTENDED, CHANGED, MISREAD, LOST, UNREAD)
        )
        return [(fate, items) for fate, items in groups if items]

    def lines(self) -> list[str]:
        """Return a line for each kind of fate, for the terminal and the pages.

        The lists of comments and extensions are cut short, and those of changes and losses never.
        """
        lines = []
        for fate, items in self._groups():
            shown = items[:_SHOWN] if fate in (COMMENTED, EXTENDED) else items
            more = len(items) - len(shown)
            rest = f"; {more} more in {FILE}" if more else ""
            lines.append(f"{fate}: {'; '.join(shown)}{rest}")
        return lines

    def text(self) -> str:
        """Return the whole summary, as the text of its file."""
        return "\n".join("\n  ".join([fate, *items]) + "\n" for fate, items in self._groups())
