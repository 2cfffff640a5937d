"""Turn a record's tree into labelled rows for its page.

The labels come from the field tables, so this serves every format. parts.html draws the rows.

A record has a *source layer*, with the fields of the format that it was read from. A process also
has an *ISO layer*, with the same content in the fields of ISO/TS 14048, numbered as in its Annex A.
A *part* is a nested node, such as a review, and a *set* a field whose values are parts. A *gist* is
a format's one-line summary of a part.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from lcigraph.export.document import IsoEntry, Text, document, with_version
from lcigraph.lift.format import Gist, format_of
from lcigraph.lift.record import Record
from lcigraph.model.fields import Content, Field
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, best_text
from lcigraph.web.site_data import Site, is_web_address

_MOST_PARTS = 300
_FEWEST_FOR_A_TABLE, _MOST_COLUMNS = 2, 6


class FieldValue(NamedTuple):
    """One value as a page shows it: a text, perhaps with a link or a note."""

    text: str
    language: str = ""
    path: str | None = None  # of the page that it links to
    address: str = ""  # on another site
    note: str = ""
    is_translation: bool = False


class FieldTable(NamedTuple):
    """The parts of a repeated field as a table, with a line for each.

    A cell may hold several values.
    """

    columns: tuple[str, ...]
    lines: tuple[tuple[tuple[FieldValue, ...], ...], ...]


class FieldRow(NamedTuple):
    """A field with its values, or a set with a list of rows for each time it occurs.

    Those that `Fields` makes hold tuples, so that they are hashable and their HTML can be cached.
    """

    label: str
    values: Sequence[FieldValue] = ()
    groups: Sequence[Sequence["FieldRow"]] = ()
    table: FieldTable | None = None  # in place of `groups`, if they fit a table
    number: str = ""  # in Annex A
    term: str = ""  # its IRI
    left_out: int = 0  # occurrences beyond those that are shown


class Fields:
    """Makes the rows that show the source layer and the ISO layer of one record."""

    def __init__(self, site: Site, record: Record) -> None:
        self._site, self._record = site, record
        source_format = format_of(record)
        self._gist = source_format.gist if source_format else lambda part: None

    def source(self, without: Collection[Node] = ()) -> list[FieldRow]:
        """Return the source layer in its format's order, leaving out the parts in `without`."""
        root = self._record.source
        return list(self._rows(root, root.node_class.content, without)) if root else []

    def iso(self, node: Node, only: Collection[str] = ()) -> list[FieldRow]:
        """Return the ISO layer below a node. `only` limits it to these numbers of Annex A."""
        return self._iso_rows(node, with_version(document(node, only=only), self._record.version))

    def reference(self, node: Node) -> FieldValue:
        """Return a link to the target of a reference, or its description if that is not here."""
        data_set = self._site.path_of(node.text("lci:refersTo"))
        gist = self._gist(node) or Gist([_description(node)])
        target = self._site.index.resolve(data_set, self._record.iris.collection, gist.version)
        if target is None:
            return FieldValue(next(iter(gist.texts), data_set), note="not on this site")
        return FieldValue(target.name, path=target.path)

    @cached_property
    def _cited(self) -> dict[str, Node]:
        """References to sources and contacts, by their descriptions.

        The ISO layer has only the description, so this is how its texts get their links.
        """
        nodes = self._record.source.walk() if self._record.source else ()
        references = [n for n in nodes if n.field and n.field.target in ("source", "contact")]
        references.sort(key=lambda node: node.fragment)  # statements come in any order
        return {text: node for node in references for text in (self._gist(node) or Gist([])).texts}

    def _rows(self, node: Node, content: Content, without: Collection[Node]) -> Iterator[FieldRow]:
        for field in content.fields:
            if field.section:
                below = tuple(self._rows(node, field.section, without))
                is_at_top = content is node.node_class.content
                if field.label and (len(below) > 1 or (below and is_at_top)):
                    yield FieldRow(field.label, groups=(below,))
                else:
                    yield from below
            elif field.part:
                parts = [part for part in node.parts.get(field.key, ()) if part not in without]
                if row := parts and self._parts(field, parts):
                    yield row
            elif values := [self._value(v) for v in node.get(field.key) if v.text[0] != RECORD]:
                yield FieldRow(
                    field.label or field.key, _with_translations(field, values), term=field.iri
                )

    def _parts(self, field: Field, parts: list[Node]) -> FieldRow | None:
        """Return the row for a field whose values are parts, in the most compact form that fits."""
        left_out = max(0, len(parts) - _MOST_PARTS)
        row = FieldRow(field.label or field.key, term=field.iri, left_out=left_out)
        parts = parts[:_MOST_PARTS]
        gists = list(filter(None, map(self._gist, parts)))
        references = [part for part in parts if part.text("lci:refersTo")]
        if len(references) == len(parts):
            return row._replace(values=tuple(map(self.reference, parts)))
        if len(gists) == len(parts) and not references:
            return row._replace(
                values=tuple(FieldValue(gist.texts[0], note=gist.note) for gist in gists)
            )
        below = (tuple(self._rows(part, part.node_class.content, ())) for part in parts)
        groups = tuple(filter(None, below))
        if groups and all(len(rows) == 1 and rows[0].values for rows in groups):
            labels = {rows[0].label for rows in groups}
            if labels == {row.label}:
                values = tuple(value for rows in groups for value in rows[0].values)
                return row._replace(values=values)
        return _condensed(row._replace(groups=groups)) if groups else None

    def _value(self, value: Value) -> FieldValue:
        if value.field and value.field.is_link and (path := self._site.path_of(value.text)):
            target = self._site.index.resolve(path, self._record.iris.collection)
            return FieldValue(target.name, path=target.path) if target else FieldValue(path)
        return FieldValue(value.shown, value.language, address=_address(value.text))

    def _iso_rows(self, node: Node, entries: Sequence[IsoEntry]) -> list[FieldRow]:
        rows: list[FieldRow] = []
        for entry in entries:
            label, number, term = entry.label, entry.number, entry.field.iri
            if entry.node is None:
                values = list({text.text: self._iso_value(text) for text in entry.values}.values())
                if entry.field.per_language:
                    shown = {value.text for value in values}
                    others = (v for v in node.get(entry.field.key) if v.text not in shown)
                    values += (FieldValue(v.text, v.language, is_translation=True) for v in others)
                rows.append(FieldRow(label, tuple(values), number=number, term=term))
            elif below := self._iso_rows(entry.node, entry.entries):
                earlier = rows.pop().groups if rows and rows[-1].term == term else ()
                rows.append(FieldRow(label, (), (*earlier, tuple(below)), number=number, term=term))
        return [_condensed(row) if row.groups else row for row in rows]

    def _iso_value(self, text: Text) -> FieldValue:
        cited = None if text.term else self._cited.get(text.text)
        path = self.reference(cited).path if cited else None
        return FieldValue(text.text, text.language, path, _address(text.text), text.meaning)


def _description(reference: Node) -> str:
    fields = reference.node_class.fields
    described = (values for key, values in reference.values.items() if fields[key].per_language)
    return best_text(next(described, []))


def _address(text: str) -> str:
    return text if text[:4].lower() == "http" and is_web_address(text) else ""


def _with_translations(field: Field, values: list[FieldValue]) -> tuple[FieldValue, ...]:
    """Put English first, and mark the texts in other languages as its translations."""
    if not field.per_language or len(values) < 2:
        return tuple(values)
    first, *others = sorted(values, key=lambda value: not value.language.startswith("en"))
    return first, *(v._replace(is_translation=True) for v in others if v.text != first.text)


def _condensed(row: FieldRow) -> FieldRow:
    """Turn a row's groups into a table, or merge a lone inner field into the row, if possible."""
    if table := _as_table(row.groups):
        return row._replace(groups=(), table=table)
    if len(row.groups) == 1 == len(row.groups[0]) and not row.number.isdigit():
        only = row.groups[0][0]
        return only._replace(label=f"{row.label} › {only.label}") if only.values else row
    return row


def _as_table(groups: Sequence[Sequence[FieldRow]]) -> FieldTable | None:
    """Return the groups as a table if they are alike, flat and short; else None."""
    if len(groups) < _FEWEST_FOR_A_TABLE:
        return None
    longest_first = sorted(groups, key=len)[::-1]
    columns = tuple(dict.fromkeys(row.label for group in longest_first for row in group))
    cells = [row for group in groups for row in group]
    if not 1 < len(columns) <= _MOST_COLUMNS or len(cells) <= len(groups) * len(columns) / 2:
        return None
    if not all(row.values and all(len(v.text) < 200 for v in row.values) for row in cells):
        return None
    return FieldTable(
        columns, tuple(tuple(_cell(group, label) for label in columns) for group in groups)
    )


def _cell(group: Sequence[FieldRow], label: str) -> tuple[FieldValue, ...]:
    return tuple(value for row in group if row.label == label for value in row.values)
