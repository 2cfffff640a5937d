"""Others' XML: every form that A.3 allows gives the same documentation."""

import json

import pytest

from iso_layer import sets, statements, texts
from support import ROOT, lcigraph, records

KEY = "data_documentation_of_process.administrative_information.identification_number"
PLAIN = """<data_documentation_of_process>
  <process>
    <process_description>
      <name>Baking</name>
      <valid_time_span><time_span_description>Winter</time_span_description></valid_time_span>
      <valid_geography>
        <sites>Hill</sites><sites>Quay</sites>
        <geographical_information_system_gis_reference>+45+004/</geographical_information_system_gis_reference>
      </valid_geography>
    </process_description>
    <inputs_and_outputs>
      <identification_number>1</identification_number><direction>Inputs</direction>
      <name><name_text>Flour</name_text></name>
      <documentation><data_collection>Weighed</data_collection></documentation>
    </inputs_and_outputs>
    <inputs_and_outputs>
      <identification_number>2</identification_number><direction>Outputs</direction>
      <name><name_text>Bread</name_text></name>
      <documentation><data_collection>Weighed</data_collection></documentation>
    </inputs_and_outputs>
  </process>
  <administrative_information><identification_number>B1</identification_number></administrative_information>
</data_documentation_of_process>"""
DESCRIPTION = """<process_description name="Baking">
  <valid_geography gis_reference="+45+004/"><sites><site>Hill</site><site>Quay</site></sites></valid_geography>
  <valid_time_span time-span_description="Winter"/></process_description>"""  # noqa: E501
ADMINISTRATION = '<administrative_information identification_number="B1"/>'
INLINE = "<documentation><data_collection>Weighed</data_collection></documentation>"


def exchanges(attributes="", first="", second=None):
    return f"""<inputs_and_outputs identification_number="1" direction="Inputs" {attributes}>
        <name name_text="Flour"/>{first}</inputs_and_outputs>
      <inputs_and_outputs identification_number="2" direction="Outputs" {attributes}>
        <name name_text="Bread"/>{first if second is None else second}</inputs_and_outputs>"""


def documentation(process, after=ADMINISTRATION, tag="data_documentation_of_process"):
    return f"<{tag}><process>{process}</process>{after}</{tag}>"


NAMED = '<documentation id="d" data_collection="Weighed"/>'
DIALECTS = {
    "our namespace": PLAIN.replace(">", ' xmlns="https://w3id.org/lcigraph/iso14048/xml">', 1),
    "another namespace": PLAIN.replace(">", ' xmlns="urn:example:lca">', 1),
    "a prefix": PLAIN.replace("<", "<a:")
    .replace("<a:/", "</a:")
    .replace(">", ' xmlns:a="u:a">', 1),
    "capitals": PLAIN.replace("name_text", "NameText").replace("direction", "DIRECTION"),
    "any root": f"<export><processes>{PLAIN}</processes></export>",
    "any name": PLAIN.replace("data_documentation_of_process", "dataset"),
    "voids": PLAIN.replace(
        "</direction>", "</direction><group/><receiving_environment> </receiving_environment>"
    ),
    "attributes, in any order": documentation(exchanges(first=INLINE) + DESCRIPTION),
    "a list element": documentation(
        f"{DESCRIPTION}<inputs_and_outputs>"
        + exchanges(first=INLINE).replace("inputs_and_outputs", "input_and_output")
        + "</inputs_and_outputs>"
    ),
    "shared by element": documentation(
        DESCRIPTION + exchanges(first='<documentation ref="d"/>') + NAMED
    ),
    "shared by attribute": documentation(DESCRIPTION + exchanges('documentation.id="d"') + NAMED),
    "shared with the first": documentation(
        DESCRIPTION + exchanges(first=NAMED, second='<documentation idref="d"/>')
    ),
    "shared in the file": "<all>"
    + documentation(DESCRIPTION + exchanges('documentation="d"'))
    + f"<documentations>{NAMED}</documentations></all>",
    "addressing its inputs": documentation(
        DESCRIPTION
        + exchanges()
        + '<documentation inputs_and_outputs.identification_number="1 2"'
        + ' data_collection="Weighed"/>'
    ),
    "addressing all": documentation(DESCRIPTION + exchanges() + INLINE),
    "redundant keys": documentation(DESCRIPTION + exchanges(f'{KEY}="B1"', INLINE)),
    "relational": f"""<db>
      <name inputs_and_outputs.identification_number="2" name_text="Bread"/>
      <data_documentation_of_process>{ADMINISTRATION}</data_documentation_of_process>
      <inputs_and_outputs {KEY}="B1" identification_number="1" direction="Inputs">
        <name name_text="Flour"/></inputs_and_outputs>
      <inputs_and_outputs identification_number="2" direction="Outputs">
        <{KEY}>B1</{KEY}></inputs_and_outputs>
      {DESCRIPTION.replace("name=", f'{KEY}="B1" name=')}
      <documentation {KEY}="B1" data_collection="Weighed"/></db>""",
}


@pytest.fixture
def read(tmp_path):
    def read(xml, **settings):
        (tmp_path / "in.xml").write_text(xml, encoding="utf-8")
        return records(tmp_path / "in.xml", **settings)

    return read


def test_the_plain_form_is_read(read):
    [record] = read(PLAIN)
    assert texts(record, "1.1.1") == ["Baking"]
    assert texts(record, "1.1.8.3") == ["Hill", "Quay"]
    assert texts(record, "1.2.10.1") == ["Flour", "Bread"]
    assert [node.fragment for node in sets(record, "1.2.14")] == ["#documentation.1"] * 2


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_dialect_gives_the_same_statements(read, dialect):
    [record] = read(DIALECTS[dialect])
    assert [note.message for note in record.notes] == []
    assert statements(record) == statements(read(PLAIN)[0])


def test_an_attribute_keeps_its_line(read):
    [record] = read("\n\n" + documentation('\n<process_description name="Baking"/>'))
    [name] = record.iso.get("process/processDescription/processName")
    assert record.line(name.origin) == 4


@pytest.mark.parametrize(
    ("lists", "pairs"),
    [
        ("Na V1 Nb V2", [("a", "1"), ("b", "2")]),
        ("Na Nb V1 V2", [("a", "1"), ("b", "2")]),
        ("Na Nb V V2", [("a", ""), ("b", "2")]),
        ("Na V1 Nb Nc V1", [("a", "1"), ("b", ""), ("c", "1")]),
        ("N V1 Nb V2", [("", "1"), ("b", "2")]),
        ("Na Nb V1", [("a", ""), ("b", ""), ("", "1")]),
    ],
)
def test_variables_keep_their_values(read, lists, pairs):
    tags = {"N": "name_of_variable", "V": "value_of_variable"}
    xml = "".join(f"<{tags[item[0]]}>{item[1:]}</{tags[item[0]]}>" for item in lists.split())
    relations = f"<mathematical_relations>{xml}</mathematical_relations>"
    [record] = read(documentation(f"<inputs_and_outputs>{relations}</inputs_and_outputs>"))
    variables = sets(record, "1.2.13 relationVariable")
    assert [
        ("".join(texts(v, "1.2.13.2")), "".join(texts(v, "1.2.13.3"))) for v in variables
    ] == pairs
    unpaired = ["iso14048/variables"] if lists == "Na Nb V1" else []
    assert [note.rule for note in record.notes] == unpaired


def test_variables_may_have_an_element_each(read):
    pairs = '<v name_of_variable="a"/><v value_of_variable="2" name_of_variable="b"/>'
    model = f"<technology><mathematical_model>{pairs}</mathematical_model></technology>"
    [record] = read(documentation(f"<process_description>{model}</process_description>"))
    variables = sets(record, "1.1.6.6 modelVariable")
    assert [texts(v, "1.1.6.6.2") + texts(v, "1.1.6.6.3") for v in variables] == [["a"], ["b", "2"]]


def administration(number, authority=""):
    fields = f'identification_number="{number}" registration_authority="{authority}"'
    return documentation("", f'<administrative_information {fields} version_number="2"/>')


def test_a_number_is_unique_for_its_authority_and_a_uuid_everywhere(read):
    uuid = "0b2f7c1e-5d34-4a8e-9c60-7e1f3a9d4b52"
    stated = [("1", "North"), ("1", "South"), ("1", ""), (uuid.upper(), "North")]
    found = read(f"<all>{''.join(administration(*pair) for pair in stated)}</all>", collection="c")
    assert [record.key for record in found] == ["North~1", "South~1", "c~1", uuid]
    assert [record.iri.removeprefix("https://example.org/lci/c/process/") for record in found] == [
        "North~1/2", "South~1/2", "1/2", f"{uuid}/2"
    ]  # fmt: skip


def test_a_language_holds_for_the_texts_below_it(read):
    [record] = read(
        f'<all xml:lang="sv">{PLAIN}</all>'.replace("<name>Baking", '<name xml:lang="en-GB">Baking')
    )
    graph = record.ntriples().decode()
    assert '"Baking"@en-gb' in graph
    assert '"Flour"@sv' in graph
    assert '"B1"@' not in graph


def test_terms_are_handled_as_in_every_format(read, tmp_path):
    terms = tmp_path / "terms.ttl"
    terms.write_text(
        "@prefix skos: <http://www.w3.org/2004/02/skos/core#> ."
        '<https://example.org/yeast> skos:prefLabel "Leaven" ;'
        "skos:inScheme <https://w3id.org/lcigraph/iso14048#GroupScheme> ."
    )
    groups = "".join(f'<inputs_and_outputs group="{g}"/>' for g in ("emission", "leaven", "Crumbs"))
    [record] = read(documentation(groups), terms=(terms,))
    assert [value.term for value in record.iso.get("process/inputOrOutput/group")] == [
        "<https://w3id.org/lcigraph/iso14048#Group_Emission>",
        "<https://example.org/yeast>",
        "<https://example.org/lci/files/term/Group/Crumbs>",
    ]


def test_a_combination_may_hold_its_processes_or_point_at_them(read):
    contents = f"""<process_contents><included_processes>{administration("P1")}</included_processes>
      <included_processes {KEY}="P2"/></process_contents>"""
    outer, inner = read(
        documentation(
            f"<process_description><technology>{contents}</technology></process_description>"
        )
    )
    assert texts(outer, "1.1.6.4.1") == ["P1", "P2"]
    assert inner.identifier == "P1"


def test_unknown_content_is_kept_and_noted(read):
    inside = PLAIN.replace("<name>Baking", "<colour>brown</colour><name>Baking").replace(
        "<data_collection>", "<scale>S9</scale><data_collection>"
    )
    stray = f'<modelling_and_validation {KEY}="B9" other_information="astray"/>'
    [record] = read(f'<all made="today">{inside}\n{stray}</all>')
    graph = record.ntriples().decode()
    assert all(text in graph for text in ("brown", "S9", "astray", "today"))
    assert texts(record, "2.7") == []
    assert [(note.field, note.node.fragment) for note in record.notes] == [
        ("colour", "#process/processDescription"),
        ("scale", "#documentation.1"),
        ("modelling_and_validation", ""),
    ]


def test_a_pointer_that_leads_nowhere_is_noted(read):
    [record] = read(documentation('<inputs_and_outputs documentation="d9"/>'))
    assert "No documentation has the id d9." in [note.message for note in record.notes]


@pytest.mark.parametrize("between", ["", NAMED], ids=["cut up", "kept whole"])
def test_a_large_file_gives_every_documentation_with_its_lines(read, between):
    pointer = 'documentation="d"' if between else ""
    filler = f'<modelling_and_validation other_information="{"x" * 30_000}"/>'
    lines = [
        documentation(
            f"<inputs_and_outputs {pointer}/>", filler + ADMINISTRATION.replace("B1", str(number))
        )
        for number in range(40)
    ]
    found = read("\n".join(["<all>", *lines, between, "</all>"]))
    assert [record.line(record.iso.origin) for record in found] == list(range(2, 42))
    assert all((record.document.span is None) == bool(between) for record in found)
    assert texts(found[0], "1.2.14.1") == (["Weighed"] if between else [])


def test_the_faults_of_annex_b_are_violations_and_its_spellings_are_not(tmp_path):
    (tmp_path / "b.xml").write_text(
        documentation("""<process_description>
          <name>Power and steam from coal</name>
          <quantitative_reference type="Functional unit" unit="kW·h" amount="1"/>
          <aggregation_type>Other</aggregation_type>
          <valid_geography area_name="Au" gis_reference="Easting_301230 Northing_6263230"/>
          <data_acquisition number_of_sites="(one plant, so no sample)"/>
        </process_description>
        <inputs_and_outputs identification_number="1" direction="Input" group="Raw material"/>"""),
        encoding="utf-8",
    )
    result = lcigraph("validate", tmp_path / "b.xml", "--profile", "iso14048", "--format", "json")
    findings = json.loads(result.stdout)["findings"]
    violations = [(f["line"], f["value"]) for f in findings if f["severity"] == "violation"]
    assert sorted(violations) == [(4, "Other"), (6, "(one plant, so no sample)")]
    assert result.returncode == 1
    [record] = records(tmp_path / "b.xml")
    assert texts(record, "1.1.8.1") + texts(record, "1.2.2") == ["AU", "Inputs"]


def test_the_examples_pass_every_profile():
    profiles = [f"--profile={name}" for name in ("iso14048", "links", "plausibility", "cpm")]
    result = lcigraph("validate", ROOT / "examples" / "iso14048", *profiles, "--format", "json")
    assert json.loads(result.stdout)["findings"] == []
