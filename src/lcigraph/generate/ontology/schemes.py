"""Describe code lists and glossaries as SKOS concept schemes.

A *code list* holds the values that a field may have, such as units or countries. A *closed* one
allows no others. Both come from the tables of a vocabulary, in `model/tables/`.
"""

from lcigraph.generate.ontology.turtle_file import TurtleFile, collection, text, wording
from lcigraph.match.places import region_of_countries
from lcigraph.match.units import measure_of
from lcigraph.model.codes import Code, CodeList, camel_case, code_lists
from lcigraph.model.spelling import shortest
from lcigraph.model.table_text import TableRow
from lcigraph.model.vocabulary import Vocabulary

_SHORT_LIST = 50


def add_glossaries(document: TurtleFile, rows: list[TableRow]) -> None:
    """Describe each glossary as a concept scheme, and its terms as concepts."""
    for glossary in rows:
        document.heading(glossary["label"])
        stem = document.table.namespace + glossary.first
        scheme = document.name(stem)
        words = wording("skos:prefLabel", glossary["label"], glossary["definition"], glossary)
        clause = {"lci:clause": text(glossary["clause"])}
        document.describe(scheme, "skos:ConceptScheme", {**words, **clause})
        for row in glossary.children:
            document.describe(
                document.name(f"{stem}_{camel_case(row.first)}"),
                "skos:Concept",
                {
                    "skos:notation": text(row.first),
                    **wording("skos:prefLabel", row["label"] or row.first, row["definition"], row),
                    "lci:clause": text(row["clause"]),
                    "skos:inScheme": scheme,
                },
            )


def add_code_lists(document: TurtleFile, table: Vocabulary) -> None:
    """Describe each code list as a concept scheme, and its codes as concepts."""
    # Short lists first: countries and units would bury them.
    for codes in sorted(table.lists.values(), key=lambda codes: len(codes.codes) > _SHORT_LIST):
        row = codes.row
        label = row["label"] or codes.name
        document.heading(f"Code list: {label}")
        document.describe(
            document.name(codes.iri),
            "skos:ConceptScheme",
            {
                **wording("skos:prefLabel", label, row["definition"], row),
                "lci:isClosed": str(codes.is_closed).lower(),
                "lci:modelLabelled": "true" if "labelled" in codes.traits else "",
                "lci:extends": [document.name(iri) for iri in _extended(codes)],
                "dcterms:conformsTo": [document.named_in_table(name) for name in _matches(row)],
            },
        )
        if codes.stem != codes.name:  # it shares the concepts of the list that `stem` names
            continue
        sharing = [other.iri for other in table.lists.values() if other.stem == codes.name]
        for code in codes.codes:
            _add_concept(document, codes, code, sharing)
        # No owl:oneOf closes the list: enumerations make HermiT take minutes instead of seconds.
        if codes.is_closed and 1 < len(codes.codes) <= _SHORT_LIST:
            members = collection(document.name(code.iri) for code in codes.codes)
            document.describe("[]", "owl:AllDifferent", {"owl:distinctMembers": members})


def _matches(row: TableRow) -> list[str]:
    """Return the outside terms that a row corresponds to. A leading `~` marks a close match."""
    return row["matches"].replace(";", " ").split()


def _extended(codes: CodeList) -> list[str]:
    """Return the IRI of the ISO/TS 14048 list that this one adds terms to, if there is one."""
    return [
        base.iri for name, base in code_lists("iso14048").items() if codes.name == f"Added{name}"
    ]


def _broader(codes: CodeList, code: Code) -> Code | None:
    """Return the code above: a country's region, `air` for `air/urban`, or what its row names."""
    if codes.name == "Area":
        return region_of_countries()[code.value]
    is_path = codes.name == "Compartment"
    return codes.find(code.value.rpartition("/")[0] if is_path else code.row["broader"])


def _add_concept(document: TurtleFile, codes: CodeList, code: Code, schemes: list[str]) -> None:
    broader = _broader(codes, code)
    measure = measure_of(code.value) if codes.name == "Unit" else None
    matches = _matches(code.row)
    document.describe(
        document.name(code.iri),
        "skos:Concept",
        {
            "skos:notation": text(code.value),
            **wording("skos:prefLabel", code.label, code.row["definition"], code.row),
            "skos:hiddenLabel": [text(spelling) for spelling in code.spellings],
            "skos:inScheme": [document.name(scheme) for scheme in schemes],
            "skos:broader": document.name(broader.iri) if broader else "",
            "lci:convertsTo": text(measure.base) if measure else "",
            "lci:conversionFactor": f'"{shortest(measure.size)}"^^xsd:double' if measure else "",
            "skos:exactMatch": [document.named_in_table(m) for m in matches if m[0] != "~"],
            "skos:closeMatch": [document.named_in_table(m[1:]) for m in matches if m[0] == "~"],
        },
    )
