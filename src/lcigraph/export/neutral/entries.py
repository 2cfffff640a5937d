"""Hold a data set's ISO/TS 14048 entries in a list from which a writer takes them one by one.

An *entry* is a filled field of the standard's Annex A, known by its reference number, such as
1.1.1. A *set* is a group of entries that may occur several times, such as one validation.

A writer takes the entries that its format has a field for, and the rest become lines of a comment.
So an entry that no writer knows of cannot get lost. `Texts` are pairs of text and language.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from lcigraph.export.neutral.summary import COMMENTED, Summary
from lcigraph.model.descriptions import Texts
from lcigraph.model.tree import Node
from lcigraph.model.values import in_language, sort_key, values_of

# Labels that mean little without that of the set which holds them.
_VAGUE = ("Name", "Type", "Unit", "Amount", "Value", "Absolute", "Relative", "Explanation")


class CommentLine(NamedTuple):
    """A line of a comment, written as "topic: text"."""

    topic: str
    texts: Texts

    @classmethod
    def of(cls, topic: str, text: str) -> "CommentLine":
        return cls(topic, ((text, ""),))


class IsoEntry(NamedTuple):
    """One filled field of Annex A, with its reference number and its text in each language."""

    number: str
    label: str
    texts: Texts
    # The label of the repeatable set that holds it, and the IRI fragment of that occurrence; empty
    # outside any.
    within: tuple[str, str]


class Entries(list[IsoEntry]):
    """The entries that are not yet written. Each `take` method removes what it returns."""

    def take_each(self, *numbers: str) -> list[Texts]:
        """Remove the entries with these reference numbers, and return the texts of each."""
        taken = [entry.texts for number in numbers for entry in self if entry.number == number]
        if taken:
            self[:] = [entry for entry in self if entry.number not in numbers]
        return taken

    def take(self, *numbers: str) -> Texts:
        """Remove the entries with these numbers, and return them as one text without repeats."""
        return joined(dict.fromkeys(self.take_each(*numbers)))

    def take_first(self, number: str) -> Texts:
        """Remove the first entry with this number, and return its texts."""
        first = next((entry for entry in self if entry.number == number), None)
        if first:
            self.remove(first)
        return first.texts if first else ()

    def peek(self, number: str) -> str:
        """Return the text of the first entry with this number, without removing it."""
        return next((best(entry.texts) for entry in self if entry.number == number), "")

    def take_if(self, number: str, *texts: str) -> str:
        """Remove the first entry with this number and return its text, if that is in `texts`."""
        return best(self.take_first(number)) if self.peek(number) in texts else ""

    def take_sets(self, number: str) -> list["Entries"]:
        """Remove all entries below this number, and return them by occurrence of their set."""
        inside = [entry for entry in self if entry.number.startswith(f"{number}.")]
        self[:] = [entry for entry in self if entry not in inside]
        return [Entries(group) for _, group in groupby(inside, lambda entry: entry.within)]

    def notes(self) -> Iterator[CommentLine]:
        """Yield what is left as comment lines: one for each entry, or each occurrence of a set."""
        for (topic, _), entries in groupby(self, lambda entry: entry.within):
            if topic:
                pieces = (_prefixed(f"{entry.label.lower()} = ", entry.texts) for entry in entries)
                yield CommentLine(topic, joined(pieces, "; "))
            else:
                yield from (CommentLine(entry.label, entry.texts) for entry in entries)


def entries_of(node: Node, without: Collection[Node] = ()) -> Entries:
    """Return the entries below a node of the ISO layer, skipping the parts in `without`."""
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
            texts = [(value.shown, value.language) for value in sorted(node.get(key), key=sort_key)]
            if field.repeatable and not field.per_language:
                texts = [(value.shown, value.language) for value in node.get(key)]
                yield from (IsoEntry(field.number, label, (text,), within) for text in texts)
            elif texts:
                yield IsoEntry(field.number, label, tuple(texts), within)


def best(texts: Texts, language: str = "en") -> str:
    """Return the text in that language, or else in the best one that there is."""
    if len(texts) == 1:
        return texts[0][0]
    value = in_language(values_of(texts), language)
    return value.text if value else ""


def joined(pieces: Iterable[Texts], between: str = "\n") -> Texts:
    """Join multilingual texts, in each language that any of them has.

    A piece that lacks a language gives its best text instead.
    """
    pieces = [piece for piece in pieces if piece]
    if len(pieces) < 2:
        return pieces[0] if pieces else ()
    languages = sorted({language for piece in pieces for _, language in piece} - {""}) or [""]
    return tuple(
        (between.join(_all_in(piece, language) for piece in pieces), language)
        for language in languages
    )


def _all_in(texts: Texts, language: str) -> str:
    """Join the texts in a language, counting those with no language too."""
    own = [text for text, tag in texts if tag in (language, "")]
    return " ".join(dict.fromkeys(own)) or best(texts, language)


def _prefixed(prefix: str, texts: Texts) -> Texts:
    return tuple((prefix + text, language) for text, language in texts)


def comment(own: Texts, notes: Iterable[CommentLine], summary: Summary) -> Texts:
    """Return a data set's own comment with a line for each note below it, and count the notes."""
    lines = [own]
    for topic, texts in dict.fromkeys(notes):
        summary[COMMENTED, topic] += 1
        lines.append(_prefixed(f"{topic}: ", texts))
    return joined(lines)
