"""The warnings and notes that say what a result cut off, left out or assumed."""

from collections.abc import Sequence
from typing import Literal, NamedTuple


class Caveat(NamedTuple):
    """A warning or note on a result. The terminal prints `str` of it; a page omits `advice`."""

    level: Literal["warning", "note"]
    text: str
    advice: str = ""  # the option or command that helps
    reasons: Sequence[tuple[str, int]] = ()  # each reason, with the number of cases
    largest: Sequence[tuple[float, str]] = ()  # the largest cut-offs: (2.5, "kg of Steel")

    def __str__(self) -> str:
        lines = [" ".join(filter(None, (f"{self.level}:", self.text, self.advice)))]
        lines += (f"{count:9,}  {reason}" for reason, count in self.reasons)
        if self.largest:
            lines += ["The largest are:", *(f"{size:9.3g}  {flow}" for size, flow in self.largest)]
        return "\n".join(lines)
