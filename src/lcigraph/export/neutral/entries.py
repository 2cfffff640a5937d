"""The entries of ISO/TS 14048 as a pile: a writer takes what it has a field for, and the rest
becomes a comment. So an entry that no writer knows of cannot get lost.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from lcigraph.export.neutral.summary import COMMENTED, Summary
from lcigraph.model.descriptions import Texts
from lcigraph.model.tree import Node
from lcigraph.model.values import in_language, sort_key, values_of

_VAGUE = ("Name", "Type", "Unit", "Amount", "Value", "Absolute", "Relative", "Explanation")


class CommentLine(NamedTuple):
    """A line of a comment."""

    topic: str
    texts: Texts

    @classmethod
    def of(cls, topic: str, text: str) -> "CommentLine":
        return cls(topic, ((text, ""),))


class IsoEntry(NamedTuple):
    number: str
    label: str
    texts: Texts
    within: tuple[str, str]  # the label and the place of the repeatable set that holds it


class Entries(list[IsoEntry]):
    def take_each(self, *numbers: str) -> list[Texts]:
        found = [entry.texts for number in numbers for entry in self if entry.number == number]
        if found:
            self[:] = [entry for entry in self if entry.number not in numbers]
        return found

    def take(self, *numbers: str) -> Texts:
        """All of these as one text. What repeats an earlier one is said once."""
        return joined(dict.fromkeys(self.take_each(*numbers)))

    def take_first(self, number: str) -> Texts:
        found = next((entry for entry in self if entry.number == number), None)
        if found:
            self.remove(found)
        return found.texts if found else ()

    def peek(self, number: str) -> str:
        return next((best(entry.texts) for entry in self if entry.number == number), "")

    def take_if(self, number: str, *texts: str) -> str:
        """The entry's text, if it is one of these."""
        return best(self.take_first(number)) if self.peek(number) in texts else ""

    def take_sets(self, number: str) -> list["Entries"]:
        inside = [entry for entry in self if entry.number.startswith(f"{number}.")]
        self[:] = [entry for entry in self if entry not in inside]
        return [Entries(one) for _, one in groupby(inside, lambda entry: entry.within)]

    def notes(self) -> Iterator[CommentLine]:
        """What is left: a line for each entry, or for each occurrence of a set."""
        for (topic, _), entries in groupby(self, lambda entry: entry.within):
            if topic:
                pieces = (_prefixed(f"{one.label.lower()} = ", one.texts) for one in entries)
                yield CommentLine(topic, joined(pieces, "; "))
            else:
                yield from (CommentLine(one.label, one.texts) for one in entries)


def entries_of(node: Node, without: Collection[Node] = ()) -> Entries:
    return Entries(_entries(node, without, "", ("", "")))


def _entries(
    node: Node, without: Collection[Node], above: str, within: tuple[str, str]
) -> Iterator[IsoEntry]:
    for key, field in node.node_class.fields.items():
        for part in node.parts.get(key, ()):
            if part not in without:
                is_set = field.repeatable and not field.shared
                inner = (field.label, part.fragment) if is_set else within
                yield from _entries(part, without, "" if is_set else field.label, inner)
        if key in node.values and field.number:
            is_vague = above and field.label in _VAGUE
            label = f"{above}, {field.label.lower()}" if is_vague else field.label
            texts = [(one.shown, one.language) for one in sorted(node.get(key), key=sort_key)]
            if field.repeatable and not field.per_language:
                texts = [(one.shown, one.language) for one in node.get(key)]
                yield from (IsoEntry(field.number, label, (text,), within) for text in texts)
            elif texts:
                yield IsoEntry(field.number, label, tuple(texts), within)


def best(texts: Texts, language: str = "en") -> str:
    """The text in that language, or in the best one that there is."""
    if len(texts) == 1:
        return texts[0][0]
    found = in_language(values_of(texts), language)
    return found.text if found else ""


def joined(pieces: Iterable[Texts], between: str = "\n") -> Texts:
    """In each language that any piece has. A piece that lacks it stands in its best one."""
    pieces = [piece for piece in pieces if piece]
    if len(pieces) < 2:
        return pieces[0] if pieces else ()
    languages = sorted({language for piece in pieces for _, language in piece} - {""}) or [""]
    return tuple(
        (between.join(_all_in(piece, language) for piece in pieces), language)
        for language in languages
    )


def _all_in(texts: Texts, language: str) -> str:
    """A text with no language belongs to all."""
    own = [text for text, tag in texts if tag in (language, "")]
    return " ".join(dict.fromkeys(own)) or best(texts, language)


def _prefixed(prefix: str, texts: Texts) -> Texts:
    return tuple((prefix + text, language) for text, language in texts)


def comment(own: Texts, notes: Iterable[CommentLine], summary: Summary) -> Texts:
    """A data set's own comment, and below it all that has no field."""
    lines = [own]
    for topic, texts in dict.fromkeys(notes):
        summary[COMMENTED, topic] += 1
        lines.append(_prefixed(f"{topic}: ", texts))
    return joined(lines)
