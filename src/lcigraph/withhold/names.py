"""Find and replace the names of data sets in other texts."""

import re
from collections import defaultdict
from collections.abc import Iterable

# Letters of alphabets only, since Chinese has no spaces between its words.
_LETTER = "0-9A-Za-z\u00c0-\u052f"
_WORD = re.compile(f"[{_LETTER}]+")
_SHORTEST_DISTINCTIVE = 10  # bytes


def is_distinctive(name: str) -> bool:
    """Tell whether a name is too specific to occur by chance: long, and not a single word."""
    is_long = len(name.encode()) >= _SHORTEST_DISTINCTIVE
    return is_long and not _WORD.fullmatch(name)


def share_a_word(text: str, names: Iterable[str]) -> bool:
    """Tell whether the text repeats one of the names, or a part of one."""
    text = text.casefold()
    return any(
        name in text
        or text in name
        or any(word in text for word in _WORD.findall(name) if len(word) > 2)
        or any(word in name for word in _WORD.findall(text) if len(word) > 2)
        for name in map(str.casefold, names)
    )


class NameFinder:
    """Looks for many names at once, as whole words and in any letter case."""

    def __init__(self, names: Iterable[str]) -> None:
        # By their longest word, so that a text is searched for a few of them only.
        self._by_word: dict[str, list[str]] = defaultdict(list)
        for name in sorted(filter(str.strip, names)):
            self._by_word[max(_WORD.findall(name.casefold()), key=len, default="")].append(name)

    def found_in(self, text: str) -> list[str]:
        """Return the names that occur in the text."""
        if not self._by_word:
            return []
        words = self._by_word.keys() & {"", *_WORD.findall(text.casefold())}
        folded = " ".join(text.casefold().split())
        likely = (name for word in words for name in self._by_word[word])
        present = (name for name in likely if " ".join(name.casefold().split()) in folded)
        return [name for name in present if _pattern(name).search(text)]


def without_names(text: str, names: Iterable[str], replacement: str) -> str:
    """Return the text with each of the names replaced, the longest first."""
    for name in sorted(names, key=lambda name: (-len(name), name)):
        text = _pattern(name).sub(replacement, text)
    return text


def _pattern(name: str) -> re.Pattern[str]:
    words = r"\s+".join(map(re.escape, name.split()))
    start = f"(?<![{_LETTER}])" if _WORD.match(name) else ""
    end = f"(?![{_LETTER}])" if _WORD.match(name[-1]) else ""
    return re.compile(start + words + end, re.IGNORECASE)
