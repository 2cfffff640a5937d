"""Generate the OWL 2 DL ontology of each field table, as `ontology/<name>.ttl`.

Start at `_ontology`, which has `classes.py`, `properties.py` and `schemes.py` fill a `TurtleFile`.

A *field table* (`model/tables/<name>.fields`) lists the classes, fields, data types and code lists
of one vocabulary. `<name>.terms` adds terms that have no fields, and `<name>.about` the ontology's
metadata.
"""

from importlib.metadata import version

from lcigraph.generate.ontology import classes, properties, schemes
from lcigraph.generate.ontology.turtle_file import TurtleFile, text
from lcigraph.model.namespaces import HOME
from lcigraph.model.table_text import TableRow, rows_in
from lcigraph.model.vocabulary import Vocabulary, vocabularies


def files() -> dict[str, str]:
    """Return the Turtle of each ontology, by its path."""
    tables = vocabularies()
    return {f"ontology/{table.name}.ttl": _ontology(table, tables) for table in tables}


def _ontology(table: Vocabulary, tables: list[Vocabulary]) -> str:
    document = TurtleFile(table)

    def rows(keyword: str) -> list[TableRow]:
        return [row for row in rows_in(f"{table.name}.terms") if row.keyword == keyword]

    _add_metadata(document, table)
    classes.add_plain_terms(document, "Kinds of record", rows("kind"), "owl:Class", "lci:Record")
    classes.add_plain_terms(document, "What records point at", rows("class"), "owl:Class")
    classes.add_classes(document, table)
    properties.add_properties(document, table, tables)
    classes.add_plain_terms(document, "Annotations", rows("annotation"), "owl:AnnotationProperty")
    properties.add_data_types(document, table)
    schemes.add_glossaries(document, rows("glossary"))
    schemes.add_code_lists(document, table)
    return document.turtle()


def _add_metadata(document: TurtleFile, table: Vocabulary) -> None:
    iri, release = HOME + table.name, version("lcigraph")
    about = {row.keyword: row.first for row in rows_in(f"{table.name}.about")}
    document.describe(
        f"<{iri}>",
        "owl:Ontology",
        {
            "dcterms:title": text(table.title, "en"),
            "dcterms:description": text(about.get("description", ""), "en"),
            "dcterms:creator": text("The lcigraph project"),
            "dcterms:date": text(about.get("date", "")),  # a string: OWL 2 knows no xsd:date
            "dcterms:source": text(about.get("source", "")),
            "dcterms:license": "<https://spdx.org/licenses/MIT>",
            "owl:versionIRI": f"<{iri}/{release}>",
            "owl:versionInfo": text(release),
            "vann:preferredNamespacePrefix": text(table.prefix),
            "vann:preferredNamespaceUri": text(table.namespace),
        },
    )
