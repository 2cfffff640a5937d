"""The ISO layer of both versions. Expected values are read off the example files."""

import math

import pytest

from ecospold_files import BUTTER, CROISSANT, RYE, last_record
from iso_layer import sets, texts
from lcigraph.formats.ecospold.compartments import environment
from support import nquads, records, select

MASTER_DATA = """</activityDataset>
<usedUserMasterData xmlns="http://www.EcoInvent.org/UsedUserMasterData">
  <person id="{person}" name="Listed Bakers" email="listed@example.org" telephone="+0 111 1111"/>
  <source id="{source}" firstAuthor="Bakers" year="2024" title="Ovens" journal="Crumb"/>
  <intermediateExchange id="1"><name xml:lang="en">Butter</name></intermediateExchange>
  <elementaryExchange id="2"><name xml:lang="en">Methane</name></elementaryExchange>
</usedUserMasterData>"""


def exchange(record, name):
    return next(found for found in sets(record, "1.2") if found.text("lci:name") == name)


def parameters(node):
    names, values = texts(node, "1.2.12.3.1"), map(float, texts(node, "1.2.12.3.2"))
    return dict(zip(names, values, strict=True))


def kinds(record):
    numbers = ("1.2.2", "1.2.3", "1.2.4", "1.2.5")
    return [tuple("".join(texts(node, n)) for n in numbers) for node in sets(record, "1.2")]


def test_ecospold1_process():
    mill, bakery = records(RYE)
    expected = {
        "1.1.1": ["Rye bread, at bakery", "Roggenbrot, ab Bäckerei"],
        "1.1.2.1": ["food / baking"],
        "1.1.3.3": ["kg"],
        "1.1.3.4": ["1"],
        "1.1.4": ["Gate-to-gate"],
        "1.1.7.1": ["2023-03-01"],
        "1.1.7.2": ["2028-02-29"],
        "1.1.8.1": ["DE"],
        "1.1.9.4.2": ["12.5"],
        "2.2": [
            "Example Bakers' Cooperative (2024). Energy and materials in our bakeries. Hamburg"
        ],
        "2.6.3": ["The figures agree with the records."],
        "2.6.4": ["Example Review Office"],
        "3.1": ["2"],
        "3.3": ["1000002000"],
        "3.5": ["Example Bakers' Cooperative"],
        "3.7": ["2024-02-15"],
        "3.9": [],
        "3.10": ["Public"],
    }
    assert {number: texts(bakery, number) for number in expected} == expected
    assert texts(mill, "1.1.7.2") == ["2026-12-31"]
    assert texts(mill, "2.4.4.1") == ["Rye flour, at mill; Rye bran, at mill"]
    assert texts(mill, "2.4.4.2") == [
        "Allocation method: Economic causality\nBy the prices of 2023."
    ]
    assert not sets(mill, "2.6")
    assert bakery.core.text("category").endswith("/food/baking")


def test_ecospold2_process():
    (record,) = records(CROISSANT)
    expected = {
        "1.1.1": ["Croissant baking", "Cuisson des croissants"],
        "1.1.2.2": ["ISIC rev.4"],
        "1.1.3.2": ["Croissants"],
        "1.1.6.2": [
            "Laminated dough, baked in a gas-fired rack oven.\nThe dough is proved overnight."
        ],
        "1.1.6.6.2": ["co2_per_mj"],
        "1.1.6.6.3": ["0.056"],
        "1.1.8.1": ["FR"],
        "1.2.1": ["1", "2", "3", "4", "5", "6"],
        "1.2.11.1": ["dry mass"],
        "1.2.11.3": ["0.77"],
        "1.2.13.1": ["amount = gas * co2_per_mj"],
        "1.2.13.2": ["gas", "co2_per_mj"],
        "1.2.14.4": ["Example Bakers' Cooperative (2024). Pages 14"],
        "2.6.2": ["Review of version 1.0.2.0 on 2024-02-20"],
        "2.6.4": ["Example Review Office"],
        "3.6": ["Example Bakers' Cooperative"],
    }
    assert {number: texts(record, number) for number in expected} == expected
    assert "reliability 2, completeness 3" in texts(record, "1.2.14.3")[0]
    assert texts(records(BUTTER)[0], "1.1.9.4.1") == ["120000 kg per year"]


def test_groups_and_environments():
    product = "Outputs", "Product", "Technosphere", "Technosphere"
    material = "Inputs", "Raw material", "Technosphere", "Technosphere"
    energy = "Inputs", "Energy", "Technosphere", "Technosphere"
    resource, emission = (
        ("Inputs", "Resource", "Water", ""),
        ("Outputs", "Emission", "Air", "Urban air"),
    )
    unstated = "Inputs", "", "Technosphere", "Technosphere"
    assert kinds(records(RYE)[1]) == [product, unstated, energy, resource, emission, emission]
    assert kinds(records(CROISSANT)[0]) == [product, material, material, energy, emission, resource]


def test_waste_that_is_listed_as_an_input_is_no_raw_material(tmp_path):
    disposal = 'category="food" subCategory="milling"', 'category="waste management"'
    assert kinds(last_record(tmp_path, RYE, disposal))[1][:2] == ("Inputs", "Ancillary")
    waste = """<classification classificationId="ee6ec05e-ccd3-4b1c-be72-2eefcd95fd26">
      <classificationSystem xml:lang="en">By-product classification</classificationSystem>
      <classificationValue xml:lang="en">Waste</classificationValue>
    </classification><inputGroup>5"""
    record = last_record(tmp_path, CROISSANT, ("<inputGroup>5", waste))
    assert kinds(record)[3][:2] == ("Inputs", "Residues")


@pytest.mark.parametrize(
    ("compartment", "subcompartment", "medium", "specification"),
    [
        ("air", "unspecified", "Air", ""),
        ("Emissions to air", "high. pop.", "Air", "Urban air"),
        ("air", "lower stratosphere + upper troposphere", "Air", "High altitudes (> 1 000 m)"),
        ("water", "ground-", "Water", "Ground water"),
        ("water", "river, long-term", "Water", "River, long-term"),
        ("soil", "forestry", "Ground", "Forest ground"),
        ("natural resource", "in ground", "Ground", ""),
        ("resource", "biotic", "Ground", "Biotic"),
        ("Elementary flows/Emission to water", "ocean", "Water", "Ocean"),
        ("emission", "air", "Air", ""),
        ("troposphere", "rural", "Air", "Rural air"),
        ("urban", "ground-level", "Air", "Urban air"),
        ("subterranean", "fresh water body", "Water", "Ground water"),
        ("fresh water body", "river", "Water", "River"),
        ("human-dominated", "urban", "Ground", "Urban ground"),
        ("air", "subterranean", "Air", "Subterranean"),
        ("economic", "primary production factor", "", ""),
        ("", "", "", ""),
    ],
)
def test_compartments(compartment, subcompartment, medium, specification):
    assert environment(compartment, subcompartment) == (medium, specification)


def test_ecospold1_spreads_are_not_standard_deviations(tmp_path):
    mill, bakery = records(RYE)
    assert parameters(exchange(bakery, "Carbon dioxide, fossil")) == {
        "Median": 0.14,
        "Geometric standard deviation": pytest.approx(1.1),
    }
    assert parameters(exchange(bakery, "Rye flour, at mill"))["Standard deviation"] == 0.02
    assert parameters(exchange(mill, "Rye grain, at farm")) == {
        "Mean": 1.25,
        "Minimum value": 1.2,
        "Maximum value": 1.3,
        "Most likely value": 1.25,
    }
    bounded = last_record(tmp_path, RYE, ('95="1.21"', '95="-1" minValue="0.1"'))
    assert parameters(exchange(bounded, "Carbon dioxide, fossil")) == {
        "Median": 0.14,
        "Spread at 95 %": -1,
        "2.5th percentile": 0.1,
    }


def test_ecospold2_variances(tmp_path):
    (record,) = records(CROISSANT)
    assert parameters(exchange(record, "Butter")) == {"Mean": 0.28, "Standard deviation": 0.02}
    spread = parameters(exchange(record, "Carbon dioxide, fossil"))["Geometric standard deviation"]
    assert math.log(spread) ** 2 == pytest.approx(0.01)
    for variance in "Infinity", "1e300", "-1":
        odd = last_record(tmp_path, CROISSANT, ('Uncertainty="0.01"', f'Uncertainty="{variance}"'))
        assert set(parameters(exchange(odd, "Carbon dioxide, fossil"))) == {
            "Median",
            "Geometric mean",
        }


def test_zero_and_void_differ(tmp_path):
    assert exchange(records(RYE)[1], "Sulfur dioxide").text("lci:amount") == "0"
    void = last_record(tmp_path, RYE, (' meanValue="0"', ' mostLikelyValue="3"'))
    assert not exchange(void, "Sulfur dioxide").text("lci:amount")
    void = last_record(tmp_path, CROISSANT, (' amount="0.28"', ""))
    assert not exchange(void, "Butter").text("lci:amount")


@pytest.mark.parametrize(
    ("example", "supplier", "user", "emitted"),
    [
        (RYE, "Rye flour, at mill", "Rye bread, at bakery", [0.02, 0.14]),
        (CROISSANT, "Butter churning", "Croissant baking", [0.06, 0.168]),
    ],
)
def test_queries_that_name_no_format(example, supplier, user, emitted):
    data = nquads(example.parent)
    links = """SELECT ?from ?to {
        [] lci:name ?from ; lci:exchange [ lci:isReference true ; lci:flow ?flow ] .
        [] lci:name ?to ; lci:exchange [ iso:direction iso:Direction_Inputs ; lci:flow ?flow ] }"""
    assert select(data, links) == [(supplier, user)]
    carbon_dioxide = """SELECT ?amount {
        [] lci:cas <https://example.org/lci/cas/124-38-9> ; lci:amount ?amount ;
           iso:receivingEnvironment iso:ReceivingEnvironment_Air } ORDER BY ?amount"""
    assert [float(amount) for (amount,) in select(data, carbon_dioxide)] == emitted


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        (RYE, "Restricted access: Institute (MILL)"),
        (CROISSANT, "Restricted access: Restricted (MILL)"),
    ],
)
def test_access_is_stated_and_contact_details_are_not(tmp_path, example, expected):
    record = last_record(tmp_path, example, ('dTo="0"', 'dTo="3" companyCode="MILL"'))
    assert texts(record, "3.10") == [expected]
    assert b"data@example.org" in record.ntriples()
    assert b"@example.org" not in record.ntriples(source=False)
    assert b"000 0000" not in record.ntriples(source=False)


def test_master_data_gives_names_and_titles_but_no_exchanges(tmp_path):
    (plain,) = records(CROISSANT)
    ids = plain.source.text("dataGeneratorPersonId"), plain.source.text("publishedSourceId")
    record = last_record(
        tmp_path,
        CROISSANT,
        ("</activityDataset>", MASTER_DATA.format(person=ids[0], source=ids[1])),
        ('personName="Example Bakers\' Cooperative"', 'personName="data@example.org"'),
    )
    assert texts(record, "3.5") == ["Listed Bakers"]
    assert texts(record, "3.8") == ["Example Bakers' Cooperative (2024). Ovens"]
    assert len(sets(record, "1.2")) == 6
    assert not record.notes
    assert all(kept in record.ntriples() for kept in (b"Methane", b"Crumb"))


def test_a_flow_that_comes_twice_gets_two_numbers(tmp_path):
    assert texts(records(RYE)[1], "1.2.1") == ["2", "1", "6", "102", "103", "104"]
    record = last_record(tmp_path, RYE, ('number="104"', 'number="0103"'))
    assert texts(record, "1.2.1") == ["1", "2", "3", "4", "5", "6"]


def test_days_lose_their_zone_and_placeholders_are_void(tmp_path):
    record = last_record(
        tmp_path, CROISSANT, ("2023-01-01", "2023-01-01-07:00"), ("2027-12-31", "9998-12-31")
    )
    assert (texts(record, "1.1.7.1"), texts(record, "1.1.7.2")) == (["2023-01-01"], [])
