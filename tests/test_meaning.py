"""What files mean where the large databases happen not to show it. Values are from the files."""

import re

import pytest

from lcigraph.lift.mapping.prose import labelled, paragraphs
from lcigraph.lift.settings import Settings
from lcigraph.match.places import country_of
from lcigraph.model.values import Value
from lcigraph.querying.library import library
from lcigraph.querying.question import Question
from lcigraph.querying.results import as_text
from lcigraph.run import Run
from lcigraph.store.file_queries import query_inputs
from stores import BREAD, CLIMATE
from support import EXAMPLE, ROOT, edited, lcigraph, records
from validating import findings

CASES = ROOT / "tests" / "cases" / "meaning"
BY_VERSION = "20fb0ca9-ce57-5536-9b8d-a487656584eb"


def case(name):
    return CASES / name / "in"


def answer(name, folder, columns, **values):
    query = library()[name]
    with Run([folder], Settings()) as run, query_inputs(run, Question(query, values)) as results:
        rows = [dict(zip(results.columns, map(as_text, row), strict=True)) for row in results.rows]
    return sorted(tuple(plain(row[key]) for key in columns.split()) for row in rows)


def plain(text):
    return (
        round(float(text), 9)
        if re.fullmatch(r"-?[\d.]+([eE]-?\d+)?", text) and text.count(".") < 2
        else text
    )


def processes(folder):
    return [record for record in records(folder) if record.kind == "process"]


def distributions(folder):
    return [
        (amount.text("amountName"), parameters)
        for process in processes(folder)
        for exchange in process.exchanges
        for amount in exchange.nodes("amount")
        if len(
            parameters := {
                one.text("parameterName"): plain(one.text("parameterValue"))
                for one in amount.nodes("parameter")
            }
        )
        > 1
    ]


def test_a_variable_multiplies_the_mean():
    method = "85342345-7aed-5f82-bed1-6189390b2d93"
    found = answer("impacts", case("variable-no-resulting"), "name value", method=method)
    assert found == [("No resulting amount", 20), ("Stale resulting amount", 70)]


def test_without_its_variable_an_amount_is_void(tmp_path):
    folder = edited(case("variable-no-resulting"), tmp_path, "(<referenceToVariable>)", r"\1x")
    found = answer("impacts", folder, "name", method="85342345-7aed-5f82-bed1-6189390b2d93")
    assert found == [("Stale resulting amount",)]


def test_a_declared_amount_is_never_guessed():
    found = answer("epd-results", case("epd-declared-amount"), "name declared_amount")
    assert set(found) == {("Typed LCI result", 1000), ("Unreadable property", "")}


def test_a_factor_for_the_own_direction_comes_first():
    method = "5909e565-9dc1-526d-af53-90016c5e8731"
    found = answer("impacts", case("factor-both-directions"), "name value", method=method)
    assert found == [("Returns", -4), ("Takes", 10)]


def test_a_factor_for_the_own_version_comes_first():
    folder = CASES / "factor-flow-version" / "two"
    assert answer("impacts", folder, "value", method=BY_VERSION) == [(100,)]


def test_a_factor_for_another_kind_of_unit_leaves_a_named_gap():
    folder = case("factor-flow-version")
    assert answer("impacts", folder, "value", method=BY_VERSION) == [("",)]
    assert len(answer("uncharacterised", folder, "flow", method=BY_VERSION)) == 1


def test_a_factor_for_another_unit_is_converted(tmp_path):
    folder = edited(case("factor-flow-version"), tmp_path, ">kBq<", ">t<")
    assert answer("impacts", folder, "value", method=BY_VERSION) == [(0.3,)]  # 3 kg at 100 per t


def test_factors_that_disagree_give_no_partial_sum(tmp_path):
    folder = edited(
        EXAMPLE,
        tmp_path,
        r"(<factor>(?:(?!</factor>).)*<meanValue>)29.8(</meanValue>.*?</factor>)",
        r"\g<0>\g<1>25\2",
        "lciamethods/*",
    )
    values = dict(answer("impacts", folder, "process_id value", method=CLIMATE))
    assert values[BREAD] == 0.14
    assert list(values.values()).count("") == 1  # the power plant, which emits methane


def test_upstream_follows_the_named_supplier_alone():
    process = "5cf3139e-f2d1-5679-9f9a-0db8d47f9b35"
    found = answer("upstream", case("activity-link-ignored"), "location is_direct", process=process)
    assert found == [("NO", "true")]


def test_a_market_does_not_supply_itself(tmp_path):
    assert answer("unsupplied", case("market-supplies-itself"), "flow_name") == [("chalk",)]
    unlinked = edited(case("market-supplies-itself"), tmp_path, 'activityLinkId="[^"]*"', "")
    assert answer("unsupplied", unlinked, "flow_name processes") == [("chalk", 1)]


def test_an_avoided_product_is_not_supplied():
    folder = case("ilcd-avoided-product")
    assert answer("suppliers", folder, "name", substance="power") == []
    (process,) = processes(folder)
    assert [one.text("group") for one in process.exchanges].count("Avoided product system") == 1


def test_a_by_product_that_is_waste_is_not_supplied():
    folder, process = case("waste-by-product"), "5c925c16-c371-5306-a34f-0d33bd068dfc"
    assert ("Shards", "Residues") in answer("inventory", folder, "flow_name group", process=process)
    assert answer("suppliers", folder, "name", substance="shards") == []


def test_the_signs_of_waste_are_turned_round():
    folder = case("waste-sign")
    assert answer("suppliers", folder, "name", substance="sludge") == []
    assert answer("consumers", folder, "amount", substance="sludge") == [(1,)]
    found = answer("upstream", folder, "name", process="aaaaaaaa-0000-4000-8000-000000000001")
    assert len(found) == 1
    assert "treatment" in found[0][0].lower()


def test_two_products_of_one_activity_are_two_data_sets():
    folder = case("cumulative-two-products")
    assert findings(folder) == []
    (_, first), (_, second) = answer("processes", folder, "name reference_flow")
    assert first != second
    said = lcigraph(
        "query", "inventory", folder, "-p", f"process={processes(folder)[0].identifier}"
    )
    assert f"Cogeneration ({first})" in said.stderr


def test_version_3_10_is_newer_than_3_9():
    process = "f2733aee-89bb-54fc-ab5b-e5e78523d14f"
    assert (10,) in answer("inventory", case("version-order"), "amount", process=process)


@pytest.mark.parametrize(
    ("wanted", "found"), [("CH", ["CH"]), ("SD", []), ("cn", ["SD-CN"]), ("IN-CH", ["IN-CH"])]
)
def test_a_location_is_a_whole_code_or_a_country(wanted, found):
    rows = answer("processes", case("location-filter"), "location", location=wanted)
    assert [location for (location,) in rows] == found


def test_regions_are_no_countries():
    codes = "UN-ASIA", "EU-27", "RER", "EC-CC", "US-WECC", "XA-SAX-CN", "CN-SD", "ES-CN"
    assert list(map(country_of, codes)) == ["", "", "", "", "US", "CN", "CN", "ES"]


def test_a_spread_without_a_distribution_is_of_a_log_normal():
    ((name, parameters),) = distributions(case("ecospold1-default-lognormal"))
    assert (name, parameters["Geometric standard deviation"]) == ("Log-normal", 1.2)
    assert "Mean" not in parameters


def test_the_centre_of_a_log_normal_is_its_median():
    ((_, parameters),) = distributions(case("lognormal-mean"))
    assert (parameters["Median"], "Mean" in parameters) == (2, False)
    assert ("Clay", 2) in answer("exchanges", case("lognormal-mean"), "flow_name amount")


def test_the_bounds_of_a_log_normal_are_percentiles():
    wanted = {"Median": 0.14, "2.5th percentile": 0.1, "97.5th percentile": 0.196}
    assert any(wanted.items() <= one.items() for _, one in distributions(case("ilcd-percentiles")))


def test_a_reference_tells_the_compartment_of_a_missing_flow():
    folder = case("lone-process-compartment")
    assert answer("unsupplied", folder, "flow_name") == [("Flax straw",)]
    assert len(answer("emitters", folder, "name", substance="butyric", to="air")) == 1
    assert ("Water",) in answer("exchanges", folder, "receiving_environment")


def test_master_data_is_joined_by_id():
    flow, process = sorted(records(case("master-data")), key=lambda record: record.kind)
    assert flow.root.text("productInformation/paragraph/text") == "Glazed on one side."
    assert process.exchanges[0].text("lci:flow") == flow.core.text("dcterms:isVersionOf")
    found = answer("suppliers", case("master-data"), "name", substance="1332-58-7")
    assert found == [("Tile firing",)]
    assert findings(case("master-data")) == []


def test_a_rating_names_its_review():
    found = answer("quality", case("quality-two-reviews"), "review_type")
    assert found == [("Dependent internal review",), ("Independent external review",)]


def test_stored_results_have_a_query(tmp_path):
    result = f"""<LCIAResults><LCIAResult><referenceToLCIAMethodDataSet refObjectId="{CLIMATE}"
    type="LCIA method data set"/><meanAmount>0.9</meanAmount></LCIAResult></LCIAResults>"""
    folder = edited(EXAMPLE, tmp_path, "</exchanges>", rf"\g<0>{result}", f"processes/{BREAD}*")
    ((unit,),) = set(answer("impacts", EXAMPLE, "unit", method=CLIMATE))
    assert answer("stored-impacts", folder, "process_id value unit") == [(BREAD, 0.9, unit)]
    (bread,) = [record for record in records(folder) if record.identifier == BREAD]
    assert bread.core.text("result/resultUnit") == unit  # which reports and exports read

    indicator = f"""<impactIndicator impactIndicatorId="{CLIMATE}" amount="2.5">
    <impactMethodName>EF</impactMethodName><impactCategoryName>climate</impactCategoryName>
    <name>GWP100</name><unitName>kg CO2-Eq</unitName></impactIndicator></flowData>"""
    folder = edited(case("master-data"), tmp_path, "</flowData>", indicator)
    found = answer("stored-impacts", folder, "indicator value unit")
    assert found == [("EF: climate: GWP100", 2.5, "kg CO2-Eq")]


def test_the_word_none_fills_no_entry(tmp_path):
    name = "deviationsFromCutOffAndCompletenessPrinciples"
    section = f"""<modellingAndValidation><dataSourcesTreatmentAndRepresentativeness>
    <{name} xml:lang="en">None.</{name}></dataSourcesTreatmentAndRepresentativeness>
    <validation><review type="Not reviewed"/></validation></modellingAndValidation>"""
    pattern = "<modellingAndValidation.*</modellingAndValidation>"
    folder = edited(EXAMPLE, tmp_path, pattern, section, f"processes/{BREAD}*")
    (bread,) = (one for one in processes(folder) if one.identifier == BREAD)
    (modelling,) = bread.iso.nodes("modellingAndValidation")
    assert {"modellingChoices", "validation"}.isdisjoint(modelling.parts)
    assert "dataQualityStatement" not in modelling.values


def test_a_unit_process_of_ecospold_may_be_an_average():
    (process,) = processes(case("lognormal-mean"))
    (description,) = process.iso.nodes("process/processDescription")
    assert description.text("technicalScope") == "Gate-to-gate"
    assert not description.text("aggregationType")


def test_chinese_text_gets_no_english_label():
    advice = [labelled("Advice", Value(*text)) for text in (("Dry it", "en"), ("先干燥", "zh"))]
    texts = paragraphs([advice, [labelled("Principle", Value("Attributional"))]])
    assert {text.language: text.text for text in texts} == {
        "en": "Advice: Dry it\nPrinciple: Attributional",
        "zh": "先干燥",
    }


def test_the_site_tells_two_products_of_one_activity_apart(tmp_path):
    folder = case("cumulative-two-products")
    lcigraph("publish", folder, "--base", "https://example.org/", "-o", tmp_path, "--jobs", 1)
    pages = "".join(page.read_text(encoding="utf-8") for page in tmp_path.rglob("*.html"))
    for (product,) in answer("processes", folder, "reference_flow"):
        assert f">Cogeneration ({product})</a>" in pages
