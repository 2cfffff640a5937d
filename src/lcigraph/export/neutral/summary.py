"""What a conversion could not put into a field of its own, counted."""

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
    """By what happened, and to what."""

    def _groups(self) -> list[tuple[str, list[str]]]:
        ranked = sorted((+self).items(), key=lambda pair: (-pair[1], pair[0]))
        groups = (
            (fate, [f"{what} ({count:,})" for (own, what), count in ranked if own == fate])
            for fate in (COMMENTED, EXTENDED, CHANGED, MISREAD, LOST, UNREAD)
        )
        return [(fate, items) for fate, items in groups if items]

    def lines(self) -> list[str]:
        """For the terminal and the pages. Only the lists of what is carried are cut short."""
        lines = []
        for fate, items in self._groups():
            shown = items[:_SHOWN] if fate in (COMMENTED, EXTENDED) else items
            more = len(items) - len(shown)
            lines.append(f"{fate}: {'; '.join(shown)}" + f"; {more} more in {FILE}" * bool(more))
        return lines

    def text(self) -> str:
        return "\n".join("\n  ".join([fate, *items]) + "\n" for fate, items in self._groups())
