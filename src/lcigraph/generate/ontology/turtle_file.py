"""Write an ontology as Turtle that is laid out for reading and declares its foreign terms.

A *table* is the field table of one vocabulary. A *foreign* term is one that the file uses but does
not describe, such as skos:Concept. OWL 2 DL wants the type of each declared.
"""

import re
from collections.abc import Iterable, Mapping

from lcigraph.model.namespaces import HOME, prefixed, prefixes
from lcigraph.model.ntriples import literal
from lcigraph.model.table_text import TableRow, rows_in
from lcigraph.model.vocabulary import Vocabulary

Statements = Mapping[str, str | list[str]]

_WIDTH = 100
_OTHER_PREFIXES = {
    "country": "http://publications.europa.eu/resource/authority/country/",
    "unit": "http://qudt.org/vocab/unit/",
    "vann": "http://purl.org/vocab/vann/",
}
_BUILT_IN = ("owl:", "rdf:", "rdfs:", "xsd:")


def text(value: str, language: str = "") -> str:
    """Return a Turtle literal. An empty value gives an empty term, which `describe` leaves out."""
    return value and literal(value, language)


def wording(predicate: str, label: str, definition: str, row: TableRow) -> Statements:
    """Return the statements for a term's labels and definition.

    In the row, a `~` marks a French label that is model-translated.
    """
    french = row["french"]
    return {
        predicate: [text(label, "en"), text(french.removeprefix("~"), "fr")],
        "lci:modelTranslated": text("fr") if french.startswith("~") else "",
        "skos:definition": text(definition, "en"),
    }


def collection(terms: Iterable[str]) -> str:
    """Return the terms as an RDF list in Turtle."""
    return f"( {_wrapped(terms, '')} )"


def one_or_union(terms: Iterable[str], kind: str = "owl:Class") -> str:
    """Return the only distinct term, or the owl:unionOf of several. Empty for none."""
    distinct = list(dict.fromkeys(terms))
    if len(distinct) < 2:
        return "".join(distinct)
    return f"[ a {kind} ; owl:unionOf {collection(distinct)} ]"


def _wrapped(terms: Iterable[str], separator: str) -> str:
    """Lay out terms on one line if that is short, else on as many as they fill."""
    lines: list[str] = []
    for term in terms:
        if lines and len(lines[-1]) + len(term) < _WIDTH - 10 and not term.startswith("["):
            lines[-1] += f"{separator} {term}"
        else:
            lines.append(term)
    if len(lines) == 1 and (len(lines[0]) < _WIDTH - 25 or separator):
        return lines[0]
    return "\n        " + f"{separator}\n        ".join(lines)


class TurtleFile:
    """The ontology file of one table, built up block by block."""

    def __init__(self, table: Vocabulary) -> None:
        self.table = table
        self._namespaces = prefixes() | _OTHER_PREFIXES
        self._blocks: list[str] = []
        self._heading = ""
        self._used: dict[str, str] = {}
        self._described: set[str] = set()
        about = rows_in(f"{table.name}.about")
        self._own_labels = {row.first: row for row in about if row.keyword == "label"}

    def name(self, iri: str, kind: str = "") -> str:
        """Return an IRI as Turtle. `kind`, such as owl:Class, is its type if it is foreign."""
        term = prefixed(iri, self._namespaces) or f"<{iri}>"
        if kind:
            self._used[term] = kind
        return term

    def named_in_table(self, name: str) -> str:
        """Return a table cell's prefixed name or whole IRI as Turtle."""
        prefix, _, local_name = name.partition(":")
        known = self._namespaces.get(prefix)
        return self.name(known + local_name if known else name)

    def distinct_wording(self, iri: str, label: str, definition: str, row: TableRow) -> Statements:
        """Return a term's labels and definition, so that no two terms share a label.

        Where two would, the table's `.about` file gives one of them another label. The label that
        the format has for it then becomes its skos:altLabel.
        """
        usual = wording("rdfs:label", label, definition, row)
        own = self._own_labels.get(iri.removeprefix(self.table.namespace))
        if own is None:
            return usual
        french = own if own["french"] else row
        words = wording("rdfs:label", own["label"] or label, definition, french)
        replaced = [term for term in usual["rdfs:label"] if term not in words["rdfs:label"]]
        return {**words, "skos:altLabel": replaced}

    def heading(self, title: str) -> None:
        """Start a section. Its heading is written only if something is described below it."""
        self._heading = f"# ---- {title} ".ljust(_WIDTH, "-")

    def describe(self, subject: str, kind: str, statements: Statements) -> None:
        """Add a block that gives a subject its type and statements, without the empty ones."""
        lines = [f"{subject} a {kind}"]
        self._described.add(subject)
        self._used[kind] = "owl:Class"
        if subject.startswith((f"{self.table.prefix}:", f"<{self.table.namespace}")):
            statements = {**statements, "rdfs:isDefinedBy": f"<{HOME}{self.table.name}>"}
        for predicate, objects in statements.items():
            terms = dict.fromkeys([objects] if isinstance(objects, str) else objects)
            if stated := list(filter(None, terms)):
                lines.append(f"    {predicate} {_wrapped(stated, ',')}".replace(" \n", "\n"))
                # Even SKOS predicates are declared as annotations, so that a property can have a
                # skos:notation without also being an individual.
                self._used[predicate] = "owl:AnnotationProperty"
        self._add(" ;\n".join(lines) + " .")

    def _add(self, block: str) -> None:
        self._blocks += filter(None, [self._heading, block])
        self._heading = ""

    def turtle(self) -> str:
        """Return the finished file, with the prefixes and foreign terms that it uses."""
        self.heading("Terms from elsewhere, declared here so that nothing has to be imported")
        foreign = sorted(term for term in self._used.keys() - self._described)
        self._add(
            "\n".join(
                f"{term} a {self._used[term]} ."
                for term in foreign
                if not term.startswith(_BUILT_IN)
            )
        )
        body = "\n\n".join(self._blocks)
        head = [f"# Generated from the {self.table.name} tables by `make generate`. Do not edit."]
        used = set(re.findall(r"(?<![\w:/#\"])(\w+):\w", body))
        head += [
            f"@prefix {prefix}: <{namespace}> ."
            for prefix, namespace in sorted(self._namespaces.items())
            if prefix in used
        ]
        return "\n".join(head) + f"\n\n{body}\n"
