"""Describe fields as OWL properties, and the data types that they range over.

`table` is the field table of one vocabulary, and `entry` one of its fields. Several fields may
share a property: each (class, field) pair is a *use* of it. Annex A is the list of fields in ISO/TS
14048.
"""

from collections import defaultdict

from lcigraph.generate.ontology.turtle_file import TurtleFile, one_or_union, text
from lcigraph.model.annex import routes
from lcigraph.model.fields import DataType, Field, NodeClass
from lcigraph.model.namespaces import LCI, SKOS, STANDARD, expand
from lcigraph.model.vocabulary import Vocabulary

_ANNOTATIONS = (STANDARD["dcterms"], STANDARD["rdfs"], SKOS)
# OWL 2 knows no xsd:date, and reasoners refuse a data type that they do not know.
_OWL_TYPES = {
    "boolean": "xsd:boolean",
    "date": "rdfs:Literal",
    "dateTime": "xsd:dateTime",
    "decimal": "xsd:decimal",
    "double": "xsd:double",
    "integer": "xsd:integer",
    "text": "rdf:PlainLiteral",
}


def has_instances(node_class: NodeClass) -> bool:
    """Whether a class has instances. `Shortcuts` has none: it only defines terms for others."""
    return node_class.iri != LCI + "Shortcuts"


def kind_of(entry: Field) -> str:
    """Return whether a field is an annotation, object or datatype property, as an OWL class."""
    if entry.iri.startswith(_ANNOTATIONS):
        return "owl:AnnotationProperty"
    is_link = entry.datatype is None or entry.datatype.base == "link"
    return "owl:ObjectProperty" if is_link or entry.terms else "owl:DatatypeProperty"


def add_properties(document: TurtleFile, table: Vocabulary, tables: list[Vocabulary]) -> None:
    """Describe the table's properties. Their domains and ranges cover their uses in all tables."""
    uses: dict[str, list[tuple[NodeClass, Field]]] = defaultdict(list)
    for other in sorted(tables, key=lambda other: other is not table):
        for owner in other.classes.values():
            for entry in owner.fields.values():
                uses[entry.iri].append((owner, entry))
    document.heading("Properties")
    for iri in dict.fromkeys(entry.iri for entry in table.fields):
        if iri.startswith(table.namespace):
            _add_property(document, table, iri, uses[iri])


def _add_property(
    document: TurtleFile, table: Vocabulary, iri: str, uses: list[tuple[NodeClass, Field]]
) -> None:
    own = [entry for entry in table.fields if entry.iri == iri]
    first = next((entry for entry in own if entry.row["label"]), own[0])
    fields = [entry for _, entry in uses]
    kind = kind_of(first)
    for entry in fields:
        if kind_of(entry) != kind:
            raise ValueError(
                f"{entry.row.place}: {entry.key} holds a text or number in one row and a part, "
                "code or link in another, which OWL 2 DL forbids: give one of them its own term"
            )
    document.describe(
        document.name(iri),
        kind,
        {
            "skos:notation": text(first.number),
            **document.distinct_wording(iri, first.label, first.definition, first.row),
            "lci:nameInFile": [text(entry.name) for entry in own if entry.name not in (".", "-")],
            "lci:allowedOccurrences": text(_allowed_occurrences(first)),
            "rdfs:domain": one_or_union(
                document.name(_domain(owner, entry), "owl:Class")
                for owner, entry in uses
                if has_instances(owner)
            ),
            "rdfs:range": _range(document, [first] if first.is_link else fields, kind),
            "lci:codeList": [document.name(entry.codes.iri) for entry in own if entry.codes],
            "lci:dataType": [
                document.name(entry.datatype.iri)
                for entry in own
                if entry.datatype and entry.datatype.iri
            ],
        },
    )


def _domain(owner: NodeClass, entry: Field) -> str:
    return expand(entry.row["domain"]) if entry.row["domain"] else owner.iri


def _allowed_occurrences(entry: Field) -> str:
    """Return "One" or "Unlimited", as Annex A does.

    Empty for a field that the annex does not list. Where it has a list of names beside a list of
    values, we repeat an unnumbered node with one of each, so both fields count as "Unlimited".
    """
    route = routes().get(entry.number, ())
    if not route or route[-1] is not entry:
        return ""
    steps = [entry, *(above for above in route[-2:-1] if not above.number)]
    repeats = any(step.repeatable and not step.per_language for step in steps)
    return "Unlimited" if repeats else "One"


def _range(document: TurtleFile, fields: list[Field], kind: str) -> str:
    if kind == "owl:DatatypeProperty":
        types = (_owl_type(entry.datatype) for entry in fields if entry.datatype)
        return one_or_union(types, "rdfs:Datatype")
    classes = []
    for entry in fields:
        if entry.part:
            classes.append(entry.part.iri)
        elif entry.codes:
            classes.append(SKOS + "Concept")
        elif entry.target:
            classes.append(expand(entry.target))
    return one_or_union(document.name(iri, "owl:Class") for iri in classes)


def _owl_type(datatype: DataType) -> str:
    return _OWL_TYPES.get(datatype.base, "xsd:string")


def add_data_types(document: TurtleFile, table: Vocabulary) -> None:
    """Describe the table's data types.

    They only document: the range of a property names the base type, such as xsd:string.

    Otherwise a text that is too long would make the data inconsistent, and not just invalid. And
    with several data type definitions, the reasoner HermiT finds even good literals inconsistent.
    """
    document.heading("Data types")
    for datatype in table.types.values():
        row = datatype.row
        assert row
        document.describe(
            document.name(datatype.iri),
            "rdfs:Datatype",
            {
                **document.distinct_wording(datatype.iri, row["label"], row["definition"], row),
                "lci:baseType": _owl_type(datatype),
                "lci:maxLength": datatype.limits.get("length", ""),
            },
        )
