"""The ISO layer of ILCD processes. Expected values are those of the XML."""

import pytest

from documents import BREAD, PROCESS_ID, exchange, flow_id, process, saved
from support import EXAMPLE, nquads, records, reference, select

EXCHANGES = """SELECT ?name ?direction ?group ?environment ?amount ?unit {
    ?process lci:exchange ?x . ?x iso:inputOrOutputNumber ?number ; lci:name ?name .
    OPTIONAL { ?x iso:direction ?direction } OPTIONAL { ?x iso:group ?group }
    OPTIONAL { ?x iso:receivingEnvironment ?environment }
    OPTIONAL { ?x lci:amount ?amount } OPTIONAL { ?x lci:unit ?unit }
} ORDER BY ?number"""


def exchanges(path, **settings):
    rows = select(nquads(path, **settings), EXCHANGES)
    return [tuple(cell and cell.rpartition("_")[2] for cell in row) for row in rows]


def lifted(tmp_path, text):
    (record,) = records(saved(tmp_path, text), references=(EXAMPLE,))
    return record


def test_exchanges_get_group_environment_and_unit_from_their_flows():
    assert exchanges(BREAD, references=(EXAMPLE,)) == [
        ("Bread", "Outputs", "Product", "Technosphere", "1", "kg"),
        ("Wheat flour", "Inputs", "RawMaterial", "Technosphere", "0.72", "kg"),
        ("Salt", "Inputs", "RawMaterial", "Technosphere", "0.013", "kg"),
        ("ground water", "Inputs", "Resource", "Water", "0.47", "kg"),
        ("Electricity", "Inputs", "Energy", "Technosphere", "0.58", "MJ"),
        ("Natural gas", "Inputs", "Energy", "Technosphere", "0.052", "kg"),
        ("carbon dioxide (fossil)", "Outputs", "Emission", "Air", "0.14", "kg"),
        ("methane (fossil)", "Outputs", "Emission", "Air", None, "kg"),
        ("Dough scraps", "Outputs", "Residues", "Technosphere", "0.02", "kg"),
    ]


def test_nothing_is_guessed_where_the_chain_breaks():
    assert exchanges(BREAD)[0] == ("Bread", "Outputs", None, None, "1", None)
    without_units = exchanges(BREAD, references=(EXAMPLE / "flows", EXAMPLE / "flowproperties"))
    assert without_units[0] == ("Bread", "Outputs", "Product", "Technosphere", "1", None)


def test_references_are_not_put_out():
    assert select(nquads(BREAD, references=(EXAMPLE,)), "SELECT ?r { ?r a lci:Flow }") == []


@pytest.mark.parametrize(
    ("inside", "amount"),
    [
        ("<meanAmount>2</meanAmount><resultingAmount>6</resultingAmount>", "6"),
        ("<meanAmount>2</meanAmount><resultingAmount/>", "2"),
        ("<meanAmount>0</meanAmount>", "0"),
        ("<meanAmount>2,5</meanAmount>", "2.5"),
        ("<meanAmount>1,234</meanAmount>", None),
        ("<meanAmount>NaN</meanAmount>", None),
        ("", None),
        *(
            (
                f"<meanAmount>{mean}</meanAmount>"
                "<dataDerivationTypeStatus>Missing important</dataDerivationTypeStatus>",
                amount,
            )
            for mean, amount in [("0.0", None), ("3", "3")]
        ),
    ],
)
def test_zero_and_void_differ(tmp_path, inside, amount):
    path = saved(tmp_path, process(exchanges=exchange(0, "unknown", inside)))
    assert exchanges(path) == [("as the exchange calls it", "Outputs", None, None, amount, None)]


def test_the_95_percent_figure_is_no_standard_deviation(tmp_path):
    def parameters(distribution):
        inside = (
            "<meanAmount>4</meanAmount><minimumAmount>3</minimumAmount>"
            f"<uncertaintyDistributionType>{distribution}</uncertaintyDistributionType>"
            "<relativeStandardDeviation95In>10</relativeStandardDeviation95In>"
        )
        iso = lifted(tmp_path, process(exchanges=exchange(0, flow_id("Bread"), inside))).iso
        found = iso.nodes("process/inputOrOutput/amount/parameter")
        return {node.text("parameterName"): node.text("parameterValue") for node in found}

    stated = {"2.5th percentile": "3", "Relative 95 % interval (%)": "10"}
    assert parameters("log-normal") == stated | {"Median": "4"}
    assert parameters("uniform")["Minimum value"] == "3"
    assert parameters("normal") == stated | {"Mean": "4", "Coefficient of variance": "0.05"}


def test_description_and_administration():
    (record,) = records(BREAD, references=(EXAMPLE,))
    description = record.iso.nodes("process/processDescription")[0]
    assert [value[:2] for value in description.get("processName")] == [
        ("Bread baking; gas oven", "en"),
        ("Cuisson du pain; four à gaz", "fr"),
    ]
    expected = {
        "processClass/className": "Materials production / Food and renewable raw materials",
        "quantitativeReference/referenceType": "Reference flow of process",
        "quantitativeReference/referenceName": "Bread",
        "quantitativeReference/referenceUnit": "kg",
        "quantitativeReference/referenceAmount": "1",
        "technicalScope": "Gate-to-gate",
        "validTimeSpan/startDate": "2024-01-01",
        "validTimeSpan/endDate": "2030-12-31",
        "validGeography/areaName": "FR",
        "dataAcquisition/sampleVolume/relativeVolume": "80",
    }
    assert {path: description.text(path) for path in expected} == expected
    expected = {
        "modellingAndValidation/validation/validationMethod": "Mass balance",
        "modellingAndValidation/validation/validator": "Example Review Office",
        "administrativeInformation/identificationNumber": BREAD.stem,
        "administrativeInformation/versionNumber": "100000",
        "administrativeInformation/dateCompleted": "2025-03-14",
        "administrativeInformation/copyright": "Example Bakers' Cooperative",
        "process/inputOrOutput/documentation/collectionDate": "20240101/20241231",
        "process/inputOrOutput/property/propertyUnit": "MJ/kg",
        "process/inputOrOutput/property/propertyAmount": "47.1",
    }
    assert {path: record.iso.text(path) for path in expected} == expected


def test_one_documentation_serves_many_exchanges():
    query = """SELECT (COUNT(?x) AS ?n) {
        ?x iso:documentation ?d . ?d iso:referenceToDataSource "Production survey 2024"@en
    } GROUP BY ?d"""
    assert select(nquads(BREAD), query) == [("9",)]


def test_variables_keep_their_values(tmp_path):
    variables = """<mathematicalRelations>
        <variableParameter name="b"><meanValue>1</meanValue></variableParameter>
        <variableParameter name="c"><formula>a*b</formula></variableParameter>
        <variableParameter name="a"><meanValue>2</meanValue></variableParameter>
    </mathematicalRelations>"""
    data = nquads(saved(tmp_path, process(after=variables)))
    query = "SELECT ?n ?v { ?x iso:modelVariableName ?n OPTIONAL { ?x iso:modelVariableValue ?v } }"
    assert set(select(data, query)) == {("a", "2"), ("b", "1"), ("c", None)}
    assert select(data, "SELECT ?f { ?m iso:modelFormula ?f }") == [("c = a*b",)]


def test_coordinates_follow_iso_6709(tmp_path):
    place = '<locationOfOperationSupplyOrProduction latitudeAndLongitude="-7.5;11.97"/>'
    iso = lifted(tmp_path, process(after=f"<geography>{place}</geography>")).iso
    assert iso.text("process/processDescription/validGeography/gisReference") == "-07.5+011.97/"


def test_a_long_text_is_never_shortened(tmp_path):
    iso = lifted(tmp_path, process(name="x" * 400)).iso
    assert iso.text("process/processDescription/processName") == "x" * 400


def test_a_reference_means_the_newest_version_unless_it_states_one(tmp_path):
    flow = (EXAMPLE / "flows" / f"{flow_id('Salt')}.xml").read_text("utf-8")
    for version, name in ("01.00.000", "Salt"), ("10.00.000", "Sea salt"), ("09.00.000", "Halite"):
        renamed = flow.replace(">Salt<", f">{name}<").replace(">01.00.000<", f">{version}<")
        saved(tmp_path, renamed, f"{name}.xml")
    plain = exchange(0, flow_id("Salt"), "")
    pinned = exchange(1, flow_id("Salt"), "").replace(" refObj", ' version="09.00" refObj')
    saved(tmp_path, process(exchanges=plain + pinned))
    assert [row[0] for row in exchanges(tmp_path)] == ["Sea salt", "Halite"]


def test_iris(tmp_path):
    path = saved(tmp_path, process(exchanges=exchange(0, "odd id/é", "")))
    data = nquads(path, base="https://example.com/x", collection="my data")
    query = (
        "SELECT ?g ?r ?d ?f { GRAPH ?g { ?r dcterms:isVersionOf ?d ; lci:exchange/lci:flow ?f } }"
    )
    assert select(data, query) == [
        (
            "https://example.com/x/my%20data",
            f"https://example.com/x/my%20data/process/{PROCESS_ID}/01.00.000",
            f"https://example.com/x/process/{PROCESS_ID}",
            "https://example.com/x/flow/odd%20id%2F%C3%A9",
        )
    ]
    assert b"_:" not in data


def test_data_links_to_the_databases_own_categories():
    query = """SELECT ?top ?id {
        ?flow lci:name "nitrate" ; lci:category ?c .
        ?c skos:notation ?id ; skos:broader+ ?t . ?t skos:topConceptOf ?s ; skos:prefLabel ?top }"""
    assert select(nquads(EXAMPLE), query) == [("Emissions", "1.2.1")]


def test_the_samples_with_every_field_have_no_unknown_one():
    found = records(reference("data/samples/ilcd-every-field"))
    assert len({record.kind for record in found}) == 7
    assert [note.message for record in found for note in record.notes] == []
    assert not any(record.core.nodes("extension") for record in found)
