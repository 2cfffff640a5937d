"""What each profile finds in one data set, and what it leaves alone."""

import re
import shutil

import pytest
from rdflib import SH, Graph

from lcigraph.generate.shapes import files
from lcigraph.lift.record import Note
from lcigraph.validate import validate_record
from lcigraph.validate.engines.results import rule_of
from lcigraph.validate.engines.shacl import SPARQL_PART
from lcigraph.validate.rules import rules
from support import EXAMPLE, ROOT, lcigraph, records
from validating import Bakery, findings, line_of, report

BREAD = ("processes", "Bread baking")
CO2 = ("flows", "carbon dioxide (fossil)")
FLOUR = "<resultingAmount>0.72</resultingAmount>"
FAULTY = ROOT / "examples" / "faulty"
ISO = ROOT / "examples" / "iso14048" / "sourdough-bread.xml"


@pytest.fixture
def bakery(tmp_path):
    return Bakery(tmp_path)


def variables(*contents):
    parts = "\n".join(
        f'<variableParameter name="{n}">{xml}</variableParameter>' for n, xml in contents
    )
    return "</technology>", f"</technology><mathematicalRelations>\n{parts}</mathematicalRelations>"


@pytest.mark.parametrize(
    ("where", "old", "new", "rule", "severity", "advice"),
    [
        (CO2, ">000124-38-9<", ">124-38-9<", "form", "warning", 'Write "000124-38-9"'),
        (CO2, ">01.00.000<", ">01.00.00<", "form", "warning", 'Write "01.00.000"'),
        (CO2, ">000124-38-9<", ">n/a<", "type", "violation", "000124-38-9"),
        (BREAD, "<meanAmount>0.72<", "<meanAmount>0,72<", "spelling", "warning", '"0.72"'),
        (BREAD, "<meanAmount>0.72<", "<meanAmount>NaN<", "type", "violation", "a number"),
        (BREAD, "<meanAmount>0.72<", "<meanAmount><", "required", "violation", "Give it a value"),
        (BREAD, ">Calculated<", ">Calculted<", "code", "violation", 'Did you mean "Calculated"?'),
        (BREAD, ">Calculated<", ">calculated<", "spelling", "warning", '"Calculated"'),
        (BREAD, ">gas oven<", f">{'x' * 500} <", "spelling", "warning", "spaces around"),
        (BREAD, ">Calculated<", "><!-- --><", "empty", "warning", "leave it out"),
        (BREAD, "</time>", "<common:other/></time>", "empty", "warning", "Remove it"),
        (BREAD, 'lang="fr">Cuisson', 'lang="en">Cuisson', "repeated", "violation", "language"),
        (BREAD, 'lang="en">Bread b', 'lang="e n">Bread b', "language", "violation", "zh-CN"),
        (BREAD, FLOUR, f"{FLOUR}<minimumAmmount/>", "unknown", "violation", "minimumAmount?"),
        (BREAD, FLOUR, f"{FLOUR}<location>FR</location>", "order", "warning", "before"),
    ],
)
def test_ilcd(bakery, where, old, new, rule, severity, advice):
    file = bakery.edit(*where, old, new)
    (found,) = findings(file, profiles=["ilcd"])
    assert (found.rule, found.severity, found.line) == (
        f"ilcd/{rule}",
        severity,
        line_of(file, new),
    )
    assert advice in found.message


def test_a_missing_section_is_one_finding(tmp_path):
    file = tmp_path / "flow.xml"
    file.write_text('<flowDataSet xmlns="http://lca.jrc.it/ILCD/Flow" version="1.1"/>')
    assert [(one.rule, one.field) for one in findings(file)] == [
        ("ilcd/incomplete", "flowInformation")
    ]


def test_a_field_shows_its_iso_number_and_ends_in_its_xml_name():
    assert [(found.field, found.value) for found in findings(FAULTY, profiles=["ilcd"])] == [
        ("[ISO 1.2.12.3] exchange 1 › meanAmount", "about 0.7"),
        ("[ISO 1.2.14.1] exchange 2 › dataDerivationTypeStatus", "Mesured"),
    ]


def test_the_iso_profile_finds_a_text_that_ilcd_allows(bakery):
    file = bakery.edit(*BREAD, ">gas oven<", f">{'x' * 200}<")
    assert findings(file, profiles=["ilcd"]) == []
    found = [one for one in findings(file, profiles=["iso14048"]) if one.severity == "violation"]
    assert [(one.rule, one.field[:11]) for one in found] == [("iso14048/length", "[ISO 1.1.1]")]
    assert found[0].line == line_of(file, ">Bread baking<")


@pytest.mark.parametrize(
    ("old", "new", "rule", "severity"),
    [
        ("<direction>Inputs<", "<direction>Input<", "spelling", "info"),
        ("<direction>Inputs<", "<direction>Sideways<", "code", "violation"),
        ("<group>Raw material<", "<group>Leaven<", "new-term", "info"),
        (">2030-12-31<", ">2030-02-30<", "type", "violation"),
    ],
)
def test_an_iso_file_gets_the_iso_profile(tmp_path, old, new, rule, severity):
    file = tmp_path / "iso.xml"
    file.write_text(ISO.read_text("utf-8").replace(old, new, 1), "utf-8")
    found = [one for one in findings(file) if one.line == line_of(file, new)]
    assert [(one.rule, one.severity) for one in found] == [(f"iso14048/{rule}", severity)]


def test_a_term_that_the_user_declares_is_not_new(bakery):
    file = bakery.edit(*BREAD, 'location="FR"', 'location="RER"')

    def new_terms(**settings):
        return {found.value for found in findings(file, profiles=["iso14048"], **settings)}

    assert new_terms() - new_terms(terms=(ROOT / "examples" / "terms.ttl",)) == {"RER"}


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_plausibility(bakery, engine):
    amounts = {
        "0.72": "<minimumAmount>0.8</minimumAmount>",
        "0.013": "<minimumAmount>10</minimumAmount><maximumAmount>9</maximumAmount>",
        "0.47": "<uncertaintyDistributionType>log-normal</uncertaintyDistributionType>",
        "0.58": "<minimumAmount>0.58</minimumAmount>"
        "<uncertaintyDistributionType>uniform</uncertaintyDistributionType>",
        "0.052": "<minimumAmount>0</minimumAmount><maximumAmount>about 0.01</maximumAmount>"
        "<uncertaintyDistributionType>normal</uncertaintyDistributionType>"
        "<relativeStandardDeviation95In>120</relativeStandardDeviation95In>",
        "0.02": '<allocations><allocation allocatedFraction="-1"/></allocations>',
    }
    for amount, more in amounts.items():
        bakery.edit(*BREAD, f">{amount}</resultingAmount>", f">{amount}</resultingAmount>{more}")
    bakery.edit(*BREAD, ">2030<", ">2020<")
    bakery.edit(*BREAD, "Covered>80<", "Covered>180<")
    bakery.edit(
        *BREAD,
        "Output</exchangeDirection>\n      <meanAmount>0.14",
        "Input</exchangeDirection><!-- CO2 -->\n      <meanAmount>0.14",
    )
    process = bakery.edit(
        *BREAD,
        *variables(
            ("loss", "<meanValue>3</meanValue><maximumValue>2</maximumValue>"),
            ("dough", "<formula>sqrt(Loss) * 1.5e3 / los + pi</formula>"),
        ),
    )
    flow = bakery.edit(*CO2, ">000124-38-9<", ">000124-38-8<")
    inputs = process, flow, bakery.file("flows", "Salt")
    found = findings(*inputs, profiles=["plausibility"], engine=engine, references=(EXAMPLE,))

    def exchange(number):
        return line_of(process, f'InternalID="{number}"')

    assert sorted((one.rule.partition("/")[2], one.line) for one in found) == [
        ("cas-check-digit", line_of(flow, "000124-38-8")),
        ("emission-as-input", line_of(process, "<!-- CO2 -->")),
        ("end-before-start", line_of(process, ">2020<")),
        ("minimum-above-maximum", line_of(process, ">10<")),
        ("no-amount", exchange(7)),
        ("outside-range", line_of(process, '"loss"')),
        ("outside-range", line_of(process, ">0.72</resulting")),
        ("outside-range", line_of(process, ">0.013</resulting")),
        ("percentage", line_of(process, ">180<")),
        ("percentage", line_of(process, '"-1"')),
        ("uncertainty-without-parameters", exchange(3)),
        ("uncertainty-without-parameters", exchange(4)),
        ("undefined-variable", line_of(process, '"dough"')),
    ]
    messages = " ".join(one.message for one in found)
    assert "check digit 9" in messages
    assert 'Did you mean "loss"?' in messages
    assert "0.72 is below its minimum 0.8" in messages


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_the_units_that_clause_7_3_advises_against(tmp_path, engine):
    against = ["are", "barrel", "bushel", "gal (US)", "grain", "t*mi", "lb", "ton", "Btu", "lb/h"]
    fine = ["kg", "t", "tonne", "metric ton*km", "min", "hectare", "ha", "t*km", "mmol", "carton"]
    exchanges = "".join(
        f"<inputs_and_outputs><amount><unit><symbol_or_name>{unit}</symbol_or_name></unit></amount>"
        "</inputs_and_outputs>"
        for unit in against + fine
    )
    file = tmp_path / "units.xml"
    file.write_text(
        '<data_documentation_of_process xmlns="https://w3id.org/lcigraph/iso14048/xml">'
        f"<process>{exchanges}</process></data_documentation_of_process>"
    )
    found = findings(file, profiles=["plausibility"], engine=engine)
    assert {one.value for one in found if one.rule == "plausibility/non-si-unit"} == set(against)


def test_recommended_fields_that_are_empty(bakery):
    def fields():
        found = findings(bakery.file(*BREAD), profiles=["ilcd-recommended"])
        return {(one.field.split()[-1], one.severity) for one in found}

    before = fields()
    assert ("mixAndLocationTypes", "info") in before
    assert not any(name == "synonyms" for name, _ in before)  # it is optional
    bakery.edit(*BREAD, "<common:referenceYear>2024</common:referenceYear>", "")
    bakery.edit(*BREAD, ' locations="../ILCDLocations.xml"', "")
    assert fields() - before == {("referenceYear", "info"), ("locations", "warning")}


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_cpm_scores_count_the_entries_that_are_filled(tmp_path, engine):
    file = tmp_path / "sparse.xml"
    file.write_text(
        """<data_documentation_of_process xmlns="https://w3id.org/lcigraph/iso14048/xml"><process>
        <process_description><name>Baking</name></process_description>
        <inputs_and_outputs><direction>Inputs</direction><group>Energy</group></inputs_and_outputs>
        <inputs_and_outputs><direction>Outputs</direction>
          <documentation><data_collection>Measured</data_collection></documentation>
        </inputs_and_outputs></process>
        <modelling_and_validation><intended_application>Tests</intended_application>
        </modelling_and_validation></data_documentation_of_process>"""
    )
    checked = report(file, profiles=["cpm"], engine=engine)
    (completeness,) = checked.completeness
    assert completeness.sections == {
        "system": 1 / 14,
        "flows": 3 / 16,
        "methods": 1 / 8,
        "choices": 1 / 5,
        "recommendations": 0,
        "administration": 0,
    }
    (group,) = [found for found in checked if found.field.endswith("group")]
    assert (group.rule, group.line) == ("cpm/flows", 4)
    assert "1 of 2" in group.message


@pytest.mark.parametrize("name", ["bakery", "epd", "iso14048", "ecospold1", "ecospold2", "spine"])
def test_every_example_conforms_to_its_own_format(name):
    checked = report(ROOT / "examples" / name)
    assert [found for found in checked if found.severity == "violation"] == []
    formats = {"bakery": ["ilcd"], "epd": ["epd", "ilcd"]}.get(name, [name])
    assert checked.profiles == sorted([*formats, "links"])


def test_rdf_gives_the_findings_of_its_xml(bakery, tmp_path):
    shutil.copy(FAULTY / "processes" / "roll-baking.xml", bakery.folder / "processes")
    bakery.edit(*BREAD, FLOUR, f"{FLOUR}<location>XX</location><colour>red</colour>")
    bakery.edit(*CO2, ">000124-38-9<", ">124-38-8<")
    rdf = tmp_path / "bakery.ttl"
    assert lcigraph("convert", bakery.folder, "-o", rdf).returncode == 0
    profiles = ["ilcd", "iso14048", "links", "plausibility", "cpm", "ilcd-recommended"]

    def said(source):
        found = findings(source, profiles=profiles)
        return sorted(
            (one.node, one.rule, one.field, one.value, re.sub(r" in \S+\.", "", one.message))
            for one in found
        )

    assert {rule for _, rule, *_ in said(rdf)} > {"ilcd/order", "ilcd/unknown", "ilcd/form"}
    assert said(rdf) == said(bakery.folder)


def test_the_shapes_are_closed_to_what_was_added_to_rdf(bakery, tmp_path):
    rdf = tmp_path / "flow.nt"
    lcigraph("convert", bakery.file(*CO2), "-o", rdf)
    record = rdf.read_text("utf-8").split()[0]
    with rdf.open("a") as stream:
        stream.write(f'{record} <https://w3id.org/lcigraph/ilcd#colour> "red" .\n')
    (found,) = findings(rdf, profiles=["ilcd"])
    assert (found.rule, found.file, found.field) == ("ilcd/unknown", str(rdf), "colour")


def test_one_record_by_itself():
    (record,) = records(FAULTY)
    record.notes.append(Note("ilcd/from-a-reader", record.source, "", "No list has this rule."))
    found, completeness = validate_record(record)
    assert [(one.severity, one.rule) for one in found] == [
        ("violation", "ilcd/type"),
        ("violation", "ilcd/code"),
        ("warning", "ilcd/from-a-reader"),
    ]
    assert completeness.sections["choices"] == 4 / 5


def test_every_shape_has_a_message_and_a_listed_rule():
    graph = Graph().parse(ROOT / "shapes" / "plausibility.ttl")
    stated = set()
    for shape, severity in graph.subject_objects(SH.severity):
        named = graph.value(None, SH.property, shape) or shape
        assert graph.value(graph.value(shape, SH.sparql) or shape, SH.message)
        stated.add((rule_of(str(named), "", ""), severity.fragment.lower()))
    listed = (rule for rule in rules().values() if rule.id.startswith("plausibility/"))
    assert stated == {(rule.id, rule.severity) for rule in listed if rule.home == "SHACL"}
    for name, text in files().items():
        assert text.count("sh:message") >= text.count("sh:property") > 0, name
        assert "sh:sparql" not in text.partition(SPARQL_PART)[0]
