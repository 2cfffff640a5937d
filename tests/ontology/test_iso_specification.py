"""The ontology against the tables and lists in the text of ISO/TS 14048."""

import re
from collections import Counter, namedtuple

import pytest
from rdflib import DCTERMS, OWL, RDF, RDFS, SKOS, Literal

from ontologies import ILCD, ISO, LCI, ontology, text
from support import reference

Entry = namedtuple("Entry", "number name description data_type nomenclature occurrences")
# The graph keeps a variable's name with its value, in a node that Annex A does not have.
PAIRED = {"1.1.6.6.2", "1.1.6.6.3", "1.2.13.2", "1.2.13.3"}


def between(whole, start, end):
    return whole.rpartition(start)[2].partition(end)[0]


@pytest.fixture(scope="module")
def english():
    return reference("spec/iso-ts-14048-en.txt").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def french():
    return reference("spec/iso-ts-14048-fr.txt").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def annex(english):
    tables = re.sub(r"</?\w+>", "", between(english, "Table A.1 — Process", "### A.3"))
    rows = (line.split("\t") for line in tables.splitlines() if re.match(r"[\d.]+\t", line))
    return [Entry(*row) for row in rows]


def term(number):
    graph = ontology()
    (found,) = (s for s in graph.subjects(SKOS.notation, Literal(number)) if s.startswith(ISO))
    return found


def name_in_the_standard(found, language):
    return text(found, SKOS.altLabel, language) or text(found, RDFS.label, language)


def concepts(scheme):
    return list(ontology().subjects(SKOS.inScheme, scheme))


def test_each_entry_of_annex_a_is_one_property(annex):
    graph = ontology()
    assert Counter(entry.data_type == "—" for entry in annex) == {True: 29, False: 91}
    numbered = {
        str(number): set(graph.objects(subject, RDF.type))
        for subject, number in graph.subject_objects(SKOS.notation)
        if subject.startswith(ISO) and (subject, RDF.type, SKOS.Concept) not in graph
    }
    assert set(numbered) == {entry.number for entry in annex}
    assert all(
        types in ({OWL.ObjectProperty}, {OWL.DatatypeProperty}) for types in numbered.values()
    )


def test_labels_and_names_are_those_of_annex_a(annex):
    for entry in annex:
        assert name_in_the_standard(term(entry.number), "en") == entry.name
        is_shared = sum(other.name == entry.name for other in annex) > 1
        assert (text(term(entry.number), RDFS.label, "en") != entry.name) == is_shared
        name_by_a3 = "_".join(re.findall(r"[a-z]+", entry.name.lower()))
        assert text(term(entry.number), LCI.nameInFile) == name_by_a3


def test_a_field_has_its_data_type_and_a_set_has_a_class(annex):
    graph = ontology()
    for entry in annex:
        found = term(entry.number)
        if entry.data_type == "—":
            set_class = graph.value(found, RDFS.range)
            assert (set_class, RDF.type, OWL.Class) in graph
            assert text(set_class, RDFS.label, "en") == entry.name
        else:
            assert text(graph.value(found, LCI.dataType), RDFS.label, "en") == entry.data_type


def test_the_domain_is_the_set_above(annex):
    graph = ontology()
    for entry in annex:
        above = entry.number.rpartition(".")[0]
        domain = graph.value(term(entry.number), RDFS.domain)
        if entry.number in PAIRED:
            domain = graph.value(graph.value(None, RDFS.range, domain), RDFS.domain)
        assert domain == (graph.value(term(above), RDFS.range) if above else ISO.DataDocumentation)


def test_occurrences_are_those_of_annex_a(annex):
    graph = ontology()
    for entry in annex:
        found = term(entry.number)
        is_one = entry.occurrences in ("One", "")  # the cell of entry 2 is empty
        assert text(found, LCI.allowedOccurrences) == ("One" if is_one else "Unlimited")
        domain = graph.value(found, RDFS.domain)
        bounds = [
            (predicate, int(value))
            for restriction in graph.objects(domain, RDFS.subClassOf)
            if (restriction, OWL.onProperty, found) in graph
            for predicate, value in graph.predicate_objects(restriction)
            if isinstance(value, Literal)
        ]
        if (domain, LCI.onePerLanguage, found) in graph:
            assert is_one and not bounds, entry.number
        else:
            limited = is_one or entry.number in PAIRED
            assert bounds == [(OWL.maxCardinality, 1)] * limited, entry.number


def test_fields_with_a_nomenclature_have_a_code_list(annex):
    left_to_users = {"1.1.2.1", "1.2.10.1"}
    coded = {entry.number for entry in annex if ontology().value(term(entry.number), LCI.codeList)}
    assert coded == {entry.number for entry in annex if entry.nomenclature == "Yes"} - left_to_users


def test_data_types_are_those_of_table_1(english):
    table = between(english, "Name\tType\tSpecification\n", "\n\n")
    expected = {}
    for name, _, specification in (line.split("\t") for line in table.splitlines()):
        limit = re.match(r"Max\. (\d+)", specification)
        expected[name] = limit and limit[1]
    types = [s for s in ontology().subjects(RDF.type, RDFS.Datatype) if s.startswith(ISO)]
    assert len(expected) == 11
    assert {text(s, RDFS.label, "en"): text(s, LCI.maxLength) for s in types} == expected


def test_glossary_is_clause_3(english, french):
    def terms(clause):
        plain = re.sub(r"[#*]+", "\n", clause)
        return dict(re.findall(r"^ ?(3\.\d+)\s+(.+)", plain, re.MULTILINE))

    for language, expected in (
        ("en", terms(between(english, "### 3 Terms and definitions", "4 Formatting"))),
        ("fr", terms(between(french, "3 Termes et définitions", "4 Formatage"))),
    ):
        ours = {
            text(s, LCI.clause): text(s, SKOS.prefLabel, language) for s in concepts(ISO.Glossary)
        }
        assert len(expected) == 15
        assert ours == expected


@pytest.mark.parametrize(
    ("start", "end", "is_closed", "schemes"),
    [
        ("## 7.2", "## 7.3", "true", "AggregationType Direction ReceivingEnvironment"),
        (
            "## 7.3",
            "## Annex A",
            "false",
            "ReferenceType TechnicalScope Area GISReference Group EnvironmentSpecification "
            "NameNomenclature AmountName UnitSymbol ParameterName ConstantName "
            "ValidationMethod Unit",
        ),
    ],
)
def test_nomenclatures_are_those_of_clause_7(english, start, end, is_closed, schemes):
    graph = ontology()
    clause = re.sub(r"<sup>.*?</sup>", "", between(english, start, end))
    items = re.split(r"^(?:### )?[a-m]\) ", clause, flags=re.MULTILINE)[1:]
    schemes = [ISO[f"{name}Scheme"] for name in schemes.split()]
    marked = graph.subjects(LCI.isClosed, Literal(is_closed == "true"))
    assert {scheme for scheme in marked if scheme.startswith(ISO)} == set(schemes)
    for scheme, item in zip(schemes, items, strict=True):
        if elsewhere := re.search(r"ISO (\d+)(-\d)?", item):
            urn = ":".join(["urn:iso:std:iso", *filter(None, elsewhere.groups())])
            assert str(graph.value(scheme, DCTERMS.conformsTo)) == urn
        else:
            listed = re.search(r"EXAMPLES (.*)\.", item)[1].lower().split(", ")
            assert {text(s, SKOS.notation).lower() for s in concepts(scheme)} == set(listed)


def test_units_that_clause_7_advises_against_are_known(english):
    named = re.findall(r"“(\w+)”", between(english, "avoid units including", "\n"))
    assert len(named) == 9
    assert set(named) <= {text(unit, SKOS.notation) for unit in concepts(ISO.UnitScheme)}


def without_articles(name):
    return re.sub(r"\b(le|la|les) ", "", name.lower())


def test_french_labels_are_the_standards_where_it_has_them(french):
    named = {n: name for name, n in re.findall(r"\*\*([^*]+)\*\*[a-zï é]* \(([\d.]+)[,)]", french)}
    assert {"1", "1.1.2.1", "1.2.14.4", "2.4.2"} <= set(named)
    for number, name in named.items():
        found = term(number)
        assert without_articles(name_in_the_standard(found, "fr")) == without_articles(name)
        assert bool(text(found, LCI.modelTranslated)) == bool(text(found, SKOS.altLabel, "fr"))


def test_other_french_labels_are_marked_as_model_translated(french):
    whole = without_articles(" ".join(french.replace("*", "").split()))
    for subject, _, label in ontology():
        is_french = isinstance(label, Literal) and label.language == "fr"
        if is_french and subject.startswith(ISO) and not text(subject, LCI.modelTranslated):
            assert without_articles(label) in whole


def test_definitions_are_in_our_own_words(english):
    def runs(prose):
        words = re.findall(r"[a-z]+", prose.lower())
        return {" ".join(words[start : start + 7]) for start in range(len(words) - 6)}

    schemas = reference("schemas/ilcd").glob("ILCD_*.xsd")
    theirs = runs(english).union(*(runs(path.read_text(encoding="utf-8")) for path in schemas))
    definitions = ontology().subject_objects(SKOS.definition)
    ours = [pair for pair in definitions if str(pair[0]).startswith((ISO, ILCD, LCI))]
    assert len(ours) > 700
    assert not [str(subject) for subject, definition in ours if runs(definition) & theirs]
