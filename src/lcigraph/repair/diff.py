"""Show the repairs of a file as a unified diff that `git apply` takes."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from difflib import Match, SequenceMatcher
from itertools import pairwise

from lcigraph.read.encoding import decode

_STRETCH_LINES = 300


def diff_of(name: str, old: bytes, new: bytes) -> str:
    """Return the diff between two contents of a file.

    Bytes that are not UTF-8 are escaped as in file names.
    """
    before, after = _lines(old), _lines(new)
    out = [f"--- {_quoted(f'a/{name}')}\n", f"+++ {_quoted(f'b/{name}')}\n"]
    for hunk in _InStretches(before, after).get_grouped_opcodes():
        (_, start, _, new_start, _), (_, _, end, _, new_end) = hunk[0], hunk[-1]
        out.append(f"@@ -{start + 1},{end - start} +{new_start + 1},{new_end - new_start} @@\n")
        for change, start, end, new_start, new_end in hunk:
            mark = " " if change == "equal" else "-"
            out += (mark + line for line in before[start:end])
            out += (f"+{line}" for line in after[new_start:new_end] if change != "equal")
    return "".join(
        line if line[-1] == "\n" else f"{line}\n\\ No newline at end of file\n" for line in out
    )


def _quoted(name: str) -> str:
    escaped = re.sub(r'[\0-\x1f"\\]', lambda match: f"\\{ord(match[0]):03o}", name)
    return name if escaped == name else f'"{escaped}"'


def _lines(data: bytes) -> list[str]:
    is_wide = b"\0" in data[:100]  # git cannot patch UTF-16, so it is decoded for people
    text = decode(data).text if is_wide else data.decode(errors="surrogateescape")
    return io.StringIO(text, newline="\n").readlines()


class _InStretches(SequenceMatcher[str]):
    """A matcher that compares a long file stretch by stretch, since matching takes quadratic time.

    It cuts at lines that each side has exactly once.
    """

    def __init__(self, before: list[str], after: list[str]) -> None:
        super().__init__()
        self.before, self.after = before, after

    def _cuts(self) -> Iterator[tuple[int, int]]:
        counts = Counter(self.before) + Counter(self.after)
        places = {line: place for place, line in enumerate(self.after)}
        yield (last := (0, 0))
        for place, line in enumerate(self.before):
            is_due = place >= last[0] + _STRETCH_LINES and counts[line] == 2
            if is_due and places.get(line, 0) > last[1]:
                yield (last := (place, places[line]))
        yield len(self.before), len(self.after)

    def get_matching_blocks(self) -> list[Match]:
        blocks: list[Match] = []
        for (start, new_start), (end, new_end) in pairwise(self._cuts()):
            matcher = SequenceMatcher(None, self.before[start:end], self.after[new_start:new_end])
            for a, b, size in matcher.get_matching_blocks()[:-1]:
                a, b = a + start, b + new_start
                if blocks and (last := blocks[-1])[:2] == (a - last.size, b - last.size):
                    a, b, size = last.a, last.b, blocks.pop().size + size
                blocks.append(Match(a, b, size))
        return [*blocks, Match(len(self.before), len(self.after), 0)]
