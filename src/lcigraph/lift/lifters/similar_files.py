"""Lift a small XML file by copying an earlier one, its *pattern*, that differs in a few texts.

A database has tens of thousands of flows that one program wrote, with the same markup to the byte
and a few dozen combinations of category and unit. Such a file need not be parsed: its tree is that
of its pattern, with its own id, name and so on. It has the pattern's lines too, since no text that
may differ holds a line end. A file with any irregularity is parsed as usual.

To *lift* a file is to read it into a tree of nodes, its *source layer*. `from_xml.py` is the
lifter.
"""

import html
import re
from typing import Generic, NamedTuple, TypeVar

from lcigraph.model.tree import Node
from lcigraph.model.values import Value

T = TypeVar("T")

MAX_FILE_BYTES = 2**14
_MAX_PATTERNS = 2500
_MAX_SEEN_ONCE = 50_000
_ONE_LINE = re.compile(r"[^\x00-\x1f]+")
# XML's characters but for &, <, > and those below the space. Ranges match faster than a negation.
_PLAIN = r"[ -%'-;=?-\ufffd\U00010000-\U0010ffff]"
# Text that cannot make a file ill-formed, and means what it says but for XML's own five entities.
_LEAF = re.compile(rf">({_PLAIN}++(?:&(?:amp|lt|gt|quot|apos);{_PLAIN}*+)*+)</")


class Cut(NamedTuple):
    """An XML file split into its markup and the one-line texts of its leaf elements."""

    markup: str  # the file without those texts
    texts: list[str]  # as they are written


class _Slots(NamedTuple):
    """Which texts of one markup may differ, and which must be those of the pattern."""

    # Those that may differ: index in `Cut.texts`, field key, index among that field's values.
    free: list[tuple[int, str, int]]
    fixed: list[int]  # the indexes in `Cut.texts` of those that must be equal


def cut(data: bytes) -> Cut | None:
    """Split UTF-8 XML into markup and texts. None if it does not decode, or has a null byte."""
    try:
        pieces = _LEAF.split(data.decode())
    except UnicodeError:
        return None
    markup = "\0".join(pieces[::2])
    return Cut(markup, pieces[1::2]) if b"\0" not in data else None


def joined(markup: str, texts: list[str]) -> bytes:
    """Put markup and texts together again: the reverse of `cut`."""
    template = markup.replace("%", "%%").replace("\0", ">%s</")
    return (template % tuple(texts)).encode()


class Lookalikes(Generic[T]):
    """The patterns that a worker has learnt, each with a value of the caller's choice."""

    def __init__(self) -> None:
        self._slots: dict[str, _Slots | None] = {}
        self._patterns: dict[tuple[str, ...], tuple[Node, T]] = {}
        self._seen_once: set[int] = set()

    def find(self, file: Cut) -> tuple[Node, T] | None:
        """Return the file's source layer and its pattern's value, or None if no pattern fits.

        The layer's parts are the pattern's own, and must not be changed.
        """
        slots, texts = self._slots.get(file.markup), file.texts
        known = slots and self._patterns.get(_key(file, slots))
        if not (slots and known):
            return None
        pattern = known[0]
        source = Node(pattern.node_class, "", pattern.origin)
        source.parts, values = pattern.parts, pattern.values.copy()
        for place, key, index in slots.free:
            text, old = html.unescape(texts[place]), values[key]
            if text != old[index].text:
                value = _with_text(old[index], text)
                if value is None:
                    return None
                values[key] = [*old[:index], value, *old[index + 1 :]] if old[1:] else [value]
        source.values = values
        return source, known[1]

    def learn(self, file: Cut, source: Node, along: T) -> None:
        """Keep a lifted file as a pattern, with the value `along`, if its markup has come before.

        `source` is what the lifter made of the file, and must have no note or extension.
        """
        if len(self._patterns) >= _MAX_PATTERNS or not self._has_recurred(file.markup):
            return
        slots = _slots_of(file, source)
        if slots and self._slots.setdefault(file.markup, slots) == slots:
            for parts in source.parts.values():
                for part in parts:
                    part.freeze()
            self._patterns.setdefault(_key(file, slots), (source, along))

    def _has_recurred(self, markup: str) -> bool:
        if hash(markup) in self._seen_once:
            return True
        if len(self._seen_once) >= _MAX_SEEN_ONCE:
            self._seen_once.clear()
        self._seen_once.add(hash(markup))
        return False


def _key(file: Cut, slots: _Slots) -> tuple[str, ...]:
    return file.markup, *map(file.texts.__getitem__, slots.fixed)


def _slots_of(file: Cut, source: Node) -> _Slots | None:
    """Work out which of a file's texts may differ. None if it cannot serve as a pattern."""
    elements = (leaf for leaf in source.origin.iter() if not len(leaf))
    leaves = [leaf for leaf in elements if _ONE_LINE.fullmatch(leaf.text or "")]
    if "<!" in file.markup or [leaf.text for leaf in leaves] != [*map(html.unescape, file.texts)]:
        return None
    own_values = {
        value.origin: (key, index)
        for key, values in source.values.items()
        # Two values in one language must stay fixed: other texts could be equal or sort otherwise.
        if len({value.language or "en" for value in values}) == len(values)
        for index, value in enumerate(values)
        if value.field and value.field.name[0] != "@" and value.text
    }
    free = [(n, *own_values[leaf]) for n, leaf in enumerate(leaves) if leaf in own_values]
    return _Slots(free, [n for n, leaf in enumerate(leaves) if leaf not in own_values])


def _with_text(value: Value, text: str) -> Value | None:
    """Return the value with another text, or None if the lifter would respell or trim that text."""
    assert value.field
    made = value.field.value(text, value.language, value.origin)
    return made if made.text == text == text.strip() else None
