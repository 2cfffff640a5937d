"""Loading a field table (`*.fields`) into the data types, classes and fields of `fields.py`.

Each table is one RDF vocabulary: the core, ISO/TS 14048, or a source format. Readers, writers, the
ontology and the shapes all follow it.

A table has a row for each field, indented as the XML nests. A `record` row defines the class of a
whole data set, and a `part` row that of a node inside one. A `section` is an XML element that only
groups fields. A `group` is a run of rows that `+name` inserts elsewhere, and `extend` adds fields
to a class of another table.
"""

import re
from dataclasses import dataclass, field
from functools import cache

from lcigraph.model.codes import CodeList, camel_case, code_lists
from lcigraph.model.fields import FOREIGN, Content, DataType, Field, NodeClass
from lcigraph.model.namespaces import HOME, expand, prefix_of, vocabulary_names
from lcigraph.model.table_text import TableRow, rows_in, table_files

_TRAITS = frozenset(["lang", "shared", "mixed", "id", "filled", "closed"])
_BUILT_IN_TYPES = {base: DataType(base, base) for base in ("code", "link")}


@dataclass(eq=False)
class Vocabulary:
    """Everything that one table defines."""

    name: str
    title: str = ""
    xml_namespaces: dict[str, str] = field(default_factory=dict)
    types: dict[str, DataType] = field(default_factory=dict)
    classes: dict[str, NodeClass] = field(default_factory=dict)
    fields: list[Field] = field(default_factory=list)  # with those that it adds to others' classes

    @property
    def prefix(self) -> str:
        return prefix_of(self.name)

    @property
    def namespace(self) -> str:
        return f"{HOME}{self.name}#"

    @property
    def lists(self) -> dict[str, CodeList]:
        return code_lists(self.name)

    @property
    def records(self) -> list[NodeClass]:
        """The classes that are whole data sets, not parts of one."""
        return [node_class for node_class in self.classes.values() if node_class.kind]


def vocabulary(name: str) -> Vocabulary:
    """Return the vocabulary of that name, with the fields that other tables add to it."""
    for other in vocabulary_names():
        if name in _tables_extended_by(other):
            _load(other)
    return _load(name)


def vocabularies() -> list[Vocabulary]:
    """Return all vocabularies, in the order of their names."""
    return [vocabulary(name) for name in vocabulary_names()]


@cache
def _tables_extended_by(name: str) -> list[str]:
    """Return the names of the tables that this one extends."""
    text = table_files(f"{name}.fields")[0].read_text(encoding="utf-8")
    return re.findall(r"^extend (\w+):", text, re.MULTILINE)


@cache
def _load(name: str) -> Vocabulary:
    return _Loader(name).load()


def default_term(xml_name: str) -> str:
    """Return the RDF term for an XML name: `CASNumber` gives `casNumber`."""
    term = camel_case(xml_name)
    capitals = re.match(r"[A-Z]+(?=[A-Z][a-z]|$)|.", term)
    return capitals[0].lower() + term[capitals.end() :] if capitals else term


class _Loader:
    """Builds one vocabulary from the rows of its table."""

    def __init__(self, name: str) -> None:
        self.result = Vocabulary(name)
        self.groups: dict[str, list[TableRow]] = {}
        self.open_attributes = ""

    def load(self) -> Vocabulary:
        for row in rows_in(f"{self.result.name}.fields"):
            try:
                self.add_top_row(row)
            except KeyError as error:
                raise ValueError(f"{row.place} or below: {error} is not defined") from None
        self.share_wording()
        return self.result

    def add_top_row(self, row: TableRow) -> None:
        result = self.result
        match row.keyword:
            case "title":
                result.title = row.first
            case "xmlns":
                prefix, namespace = row.first.split()
                result.xml_namespaces[prefix] = namespace
            case "attributes":
                is_any = row.first == FOREIGN
                self.open_attributes = FOREIGN if is_any else result.xml_namespaces[row.first]
            case "type":
                limits = dict(limit.split("=", 1) for limit in row["limits"].split())
                iri = result.namespace + row.first
                result.types[row.first] = DataType(row.first, row["base"], iri, limits, row)
            case "group":
                self.groups[row.first] = row.children
            case "part":
                prefix, _, name = row.first.rpartition(":")
                self.define_class(name, row, prefix)
            case "record":
                prefix, _, element = row.first.rpartition(":")
                record = self.define_class(row["type"], row, prefix)
                record.tag, record.kind = self.tag(prefix, element), row["values"]
            case "extend":
                class_name, path = row.first.split()
                table, name = self.resolve(class_name)
                owner = table.classes[name]
                section = owner.content if path == "." else owner.by_path[path].section
                assert section, row.place
                vars(owner).pop("by_path", None)
                below = "" if path == "." else f"{path}/"
                self.add_rows(owner, section, row.children, "", below, conditional=True)
            case _:
                raise ValueError(f"{row.place}: unknown keyword {row.keyword}")

    def resolve(self, name: str) -> tuple[Vocabulary, str]:
        """Return the vocabulary that defines a name, and the name without its prefix."""
        prefix, _, name = name.rpartition(":")
        return (_load(self.table_name(prefix)) if prefix else self.result), name

    def table_name(self, prefix: str) -> str:
        tables = {prefix_of(table): table for table in vocabulary_names()}
        return tables[prefix] if prefix else self.result.name

    def tag(self, prefix: str, name: str) -> str:
        return f"{{{self.result.xml_namespaces[prefix]}}}{name}" if prefix else name

    def define_class(self, name: str, row: TableRow, xml_prefix: str) -> NodeClass:
        if name in self.result.classes or name in self.result.types:
            raise ValueError(f"{row.place}: {name} is defined twice")
        defined = NodeClass(name, self.result.namespace + name, self.result.name, row)
        defined.content = self.new_content(row)
        self.result.classes[name] = defined
        self.add_rows(defined, defined.content, row.children, xml_prefix, "", conditional=False)
        return defined

    def new_content(self, row: TableRow) -> Content:
        """Return an empty Content for the row that defines a section or a class."""
        needs_element = "/filled" in row["occurs"]
        is_closed = needs_element or "/closed" in row["occurs"]
        return Content(
            is_open=row["type"] == "extension",
            open_attributes="" if is_closed else self.open_attributes,
            needs_element=needs_element,
        )

    def add_rows(
        self,
        owner: NodeClass,
        content: Content,
        rows: list[TableRow],
        xml_prefix: str,
        path: str,
        conditional: bool,
    ) -> None:
        """Add a field for each row. `+name` inserts a group, and `*` allows foreign elements."""
        for row in rows:
            if row.first.startswith("+"):
                prefix, _, name = row.first[1:].rpartition(":")
                group = self.groups[name]
                if row["occurs"] == "optional":
                    group = self.optional_copy(group, prefix.capitalize(), set())
                self.add_rows(owner, content, group, prefix or xml_prefix, path, conditional)
                continue
            if row.first in ("*", "**"):
                content.is_open, content.takes_anything = True, row.first == "**"
                continue
            entry = self.place_in_xml(content, row, xml_prefix, path)
            entry.conditional = conditional
            if entry.required and (conditional or row["type"] == "section"):
                content.watched.append(entry)
            if row["type"] in ("section", "extension"):
                entry.section = self.new_content(row)
                optional = conditional or not entry.required
                below = f"{entry.path}/"
                self.add_rows(owner, entry.section, row.children, xml_prefix, below, optional)
            else:
                self.place_in_rdf(owner, entry, xml_prefix)

    def optional_copy(self, rows: list[TableRow], stem: str, copied: set[str]) -> list[TableRow]:
        """Copy rows with nothing required. Their parts get classes named with `stem` in front."""
        copies: list[TableRow] = []
        for row in rows:
            if row.first.startswith("+"):
                copies += self.optional_copy(self.groups[row.first[1:]], stem, copied)
                continue
            occurs = re.sub(r"^1(-n)?", lambda match: f"0{match[1] or '-1'}", row["occurs"])
            cells, below = row.cells | {"occurs": occurs}, row.children
            if part := self.result.classes.get(row["type"]):
                cells["type"] = stem + part.name
                below = [] if part.name in copied else part.row.children
                copied.add(part.name)
            copies.append(TableRow("", cells, row.place, self.optional_copy(below, stem, copied)))
        return copies

    def place_in_xml(self, content: Content, row: TableRow, xml_prefix: str, path: str) -> Field:
        """Make the field for a row, and add it to its element's content."""
        is_attribute = row.first.startswith("@")
        prefix, _, local_name = row.first.lstrip("@").rpartition(":")
        name = f"@{local_name}" if is_attribute else local_name
        occurs, *traits = row["occurs"].split("/")
        if occurs not in ("1", "0-1", "0-n", "1-n") or set(traits) - _TRAITS:
            raise ValueError(f"{row.place}: {row['occurs']!r} is no number of occurrences")
        entry = Field(
            row,
            self.result.name,
            name,
            self.tag(prefix or ("" if is_attribute else xml_prefix), local_name),
            path + name if name != "." else path + "text()",
            # A mixed field may stand before, after or between those of the row above.
            content.fields[-1].position if "mixed" in traits else len(content.fields),
            required=occurs[0] == "1",
            repeatable=occurs[-1] == "n" or "lang" in traits,
            per_language="lang" in traits,
            shared="shared" in traits,
            is_id="id" in traits,
            label=row["label"],
            definition=row["definition"],
        )
        content.fields.append(entry)
        if is_attribute:
            content.attributes[entry.tag] = entry
        elif name == ".":
            content.text = entry
        elif name != "-":
            content.elements[entry.tag] = entry
        return entry

    def place_in_rdf(self, owner: NodeClass, entry: Field, xml_prefix: str) -> None:
        """Give a field its property, and its data type or the class of its part."""
        row = entry.row
        term = row["term"] or default_term(entry.name)
        entry.iri = expand(term) if ":" in term else self.result.namespace + term
        is_guest = owner.vocabulary != self.result.name and ":" not in term
        entry.key = f"{self.result.prefix}:{term}" if is_guest else term
        entry.predicate = f" <{entry.iri}> "
        if entry.key in owner.fields:
            raise ValueError(f"{row.place}: {owner.name} has the term {entry.key} twice")
        owner.fields[entry.key] = entry
        self.result.fields.append(entry)

        table, type_name = self.resolve(row["type"])
        entry.datatype = table.types.get(type_name) or _BUILT_IN_TYPES.get(type_name)
        if entry.datatype:
            if row["values"].startswith(">"):
                entry.target = row["values"][1:]
            elif row["values"]:
                # Lists are read apart from fields, so two tables can use each other's.
                prefix, _, list_name = row["values"].rpartition(":")
                entry.codes = code_lists(self.table_name(prefix))[list_name]
                entry.terms = None if "notation" in entry.codes.traits else entry.codes
            entry.is_plain = entry.datatype.base in ("string", "text") and not entry.terms
            if entry.is_plain and "pattern" not in entry.datatype.limits:
                entry.free_length = float(entry.datatype.limits.get("length", "inf"))
            entry.is_multilingual = entry.is_plain and entry.datatype.base == "text"
            entry.is_link = entry.datatype.base == "link"
            return
        known = table.classes.get(type_name)
        if row.children and not (known and known.row is row):  # a group may bring it again
            self.define_class(type_name, row, xml_prefix)
        entry.part = table.classes[type_name]
        entry.target = row["values"].removeprefix(">").partition(" ")[0]
        entry.step = row["fragment"] or default_term(term.removeprefix("referenceTo"))

    def share_wording(self) -> None:
        """Copy a term's label and definition to its other rows, so a table gives them once."""
        worded: dict[str, Field] = {}
        for entry in self.result.fields:
            if entry.label:
                worded.setdefault(entry.iri, entry)
        for entry in self.result.fields:
            if first := worded.get(entry.iri):
                entry.label = entry.label or first.label
                entry.definition = entry.definition or first.definition
