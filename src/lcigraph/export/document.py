"""Arrange a process's ISO layer as the document of ISO/TS 14048, 4.2, for reports and pages.

The result is a tree of `IsoEntry`, in one language and in the order of the standard's Annex A. An
*entry* there has a reference number, and is either a data field (1.1.1, the name) or a *set*, which
groups other entries (1.2, an input or output).
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from lcigraph.model.fields import Field
from lcigraph.model.table_text import TableRow
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, in_language

MODEL_TRANSLATED = "~"  # starts a `french` cell whose wording is not the standard's


@dataclass(frozen=True, slots=True)
class Text:
    """One value, ready to show."""

    text: str
    language: str = ""  # of the text, where it is known
    term: str = ""  # the IRI of a nomenclature's term
    meaning: str = ""  # of a term that is a symbol: "kilogram" for kg, "France" for FR


@dataclass(frozen=True, slots=True)
class IsoEntry:
    """A data field with its `values`, or one occurrence of a set with its `entries`."""

    number: str  # empty for a variable, which only keeps a name and its value together
    label: str
    field: Field
    values: tuple[Text, ...] = ()
    entries: tuple["IsoEntry", ...] = ()
    node: Node | None = None  # of a set; its `fragment` follows the record's IRI

    @property
    def is_real(self) -> bool:
        """Whether its values are measured numbers, and not ids, counts or texts."""
        return self.field.datatype is not None and self.field.datatype.name == "Real"

    def find(self, number: str) -> list["IsoEntry"]:
        """Return every occurrence of a reference number below this set."""
        return find(self.entries, number)

    def text(self, number: str) -> str:
        """Return the values of a field below this set, in one line."""
        return "; ".join(value.text for entry in self.find(number) for value in entry.values)


def document(node: Node, language: str = "en", only: Collection[str] = ()) -> tuple[IsoEntry, ...]:
    """Return the filled entries below `record.iso`, or below a set of it, in Annex A's order.

    With `only`, the result is a subset: those reference numbers and what is below them.
    """
    return tuple(_entries(node, language, only))


def with_version(entries: tuple[IsoEntry, ...], version: str) -> tuple[IsoEntry, ...]:
    """Return the entries with 3.3 showing the version as the source writes it.

    The ISO layer holds it as one integer, 1005 for 00.01.005.
    """

    def shown(entry: IsoEntry) -> IsoEntry:
        if entry.number == "3":
            return replace(entry, entries=with_version(entry.entries, version))
        return replace(entry, values=(Text(version),)) if entry.number == "3.3" else entry

    return tuple(map(shown, entries)) if version else entries


def find(entries: tuple[IsoEntry, ...], number: str) -> list[IsoEntry]:
    """Return every occurrence of one reference number, at any depth."""
    matches = []
    for entry in entries:
        if entry.number == number:
            matches.append(entry)
        elif not entry.number or number.startswith(f"{entry.number}."):
            matches += find(entry.entries, number)
    return matches


def label(row: TableRow, english: str, language: str) -> str:
    """Return the label of a table's row in that language, else in English."""
    french = row["french"] if language.partition("-")[0] == "fr" else ""
    return french.removeprefix(MODEL_TRANSLATED) or english


def _entries(node: Node, language: str, only: Collection[str]) -> Iterator[IsoEntry]:
    for field in node.node_class.fields.values():
        number = field.number
        if not (number or field.part):
            continue  # a property that lcigraph adds, and no entry of Annex A
        wanted = () if number in only else only
        if wanted and number and not any(other.startswith(f"{number}.") for other in wanted):
            continue
        wording = label(field.row, field.label, language)
        for part in node.parts.get(field.key, ()):
            if below := document(part, language, wanted):
                yield IsoEntry(number, wording, field, entries=below, node=part)
        if values := node.get(field.key):
            shown = (_shown(field, value, language) for value in _chosen(field, values, language))
            yield IsoEntry(number, wording, field, tuple(shown))


def _chosen(field: Field, values: list[Value], language: str) -> list[Value]:
    """Choose the values to show in a language.

    Nothing tells which texts of a list translate each other, so a list is shown whole.
    """
    best = in_language(values, language)
    assert best
    if field.per_language:
        return [value for value in values if value.language == best.language]
    distinct: dict[str, Value] = {}
    for value in sorted(values, key=lambda value: value.language not in (best.language, "")):
        distinct.setdefault(value.text, value)
    return list(distinct.values())


def _shown(field: Field, value: Value, language: str) -> Text:
    if field.codes and value.is_code:
        code = field.codes.by_iri.get(value.iri)
        if code is None:
            return Text(value.text, term=value.iri)
        wording = label(code.row, code.label, language)
        if code.label != code.value:
            return Text(code.value, term=code.iri, meaning=wording)
        is_symbol = field.codes.stem in ("Unit", "Area")
        return Text(code.value if is_symbol else wording, term=code.iri)
    return Text(value.shown, value.language)
