"""What an export to another format keeps, judged by reading it again."""

import re
import zipfile

import pytest

import forks
from conversions import (
    assert_same_amounts,
    assert_same_impacts,
    documentation,
    export,
    flow,
    impacts,
    processes,
)
from documents import flow_id
from ecospold_files import BUTTER, CROISSANT, RYE, changed, saved
from lcigraph.lift.enrich.core import is_restricted
from lcigraph.model.codes import code_lists
from releasing import released
from support import EXAMPLE, ROOT, lcigraph, records

EXAMPLES = ROOT / "examples"
WARMING = EXAMPLES / "ecospold1-method"
FOREIGN = [EXAMPLES / name for name in ("ecospold1", "ecospold2", "iso14048", "power", "spine")]
ID = "aaaaaaaa-2222-4333-8444-555555555555"
AIR = "Emission/Air"

pytestmark = pytest.mark.parametrize("to", ["ilcd", "olca"])


def again(to, source, *others):
    """The exchanges of the exported processes, without the first, which is the product."""
    export(to, source.parent / "out", source, *others)
    return [one for record in records(source.parent / "out") for one in record.exchanges[1:]]


def parameters(exchange):
    found = exchange.nodes("amount/parameter")
    return {one.text("parameterName"): float(one.text("parameterValue")) for one in found}


def contents(package):
    with zipfile.ZipFile(package) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


@pytest.mark.parametrize("source", [*FOREIGN, EXAMPLE], ids=lambda path: path.name)
def test_amounts_directions_references_and_compartments_stay(tmp_path, to, source):
    export(to, tmp_path / "out.zip", source)
    assert_same_amounts(processes(source), processes(tmp_path / "out.zip"))


def test_impacts_stay_where_factors_were_found_by_substance(tmp_path, to):
    assert "factors added" in export(to, tmp_path / "out", *FOREIGN, WARMING)
    assert_same_impacts(impacts("Warming", *FOREIGN, WARMING), impacts("Warming", tmp_path / "out"))


def test_impacts_stay_by_a_method_that_is_not_in_the_package(tmp_path, to):
    export(to, tmp_path / "out", *FOREIGN)
    method = "Climate change, 100 years"
    before, after = (impacts(method, *one, EXAMPLE) for one in (FOREIGN, [tmp_path / "out"]))
    assert_same_impacts(before, after)


def test_impacts_stay_where_a_process_is_converted_and_its_method_may_not_be(tmp_path, to):
    said, method = export(to, tmp_path / "out", EXAMPLE, RYE), "Climate change, 100 years"
    assert "factors added" in said
    assert_same_impacts(impacts(method, EXAMPLE, RYE), impacts(method, tmp_path / "out"))


def test_a_flow_map_goes_into_the_factors(tmp_path, to):
    source = documentation(tmp_path / "in", "Kiln", flow("Kiln gas", 500, "g", to=AIR))
    rows = "source_name,target_name,target_context,conversion_factor\n"
    rows += 'Kiln gas,"Carbon dioxide, fossil",air/urban,0.2\n'
    export(to, tmp_path / "out", source, WARMING, "--flow-map", saved(tmp_path / "map.csv", rows))
    assert impacts("Warming", tmp_path / "out") == [("Kiln", pytest.approx(0.5 * 0.2 * 1.5))]


def test_files_rdf_and_a_store_give_the_same_package(tmp_path, to):
    inputs = [*FOREIGN, WARMING]
    export(to, tmp_path / "files.zip", *inputs, command=forks.lcigraph)
    lcigraph("convert", *inputs, "-o", tmp_path / "all.nq")
    lcigraph("load", *inputs, "--store", tmp_path / "store")
    export(to, tmp_path / "rdf.zip", tmp_path / "all.nq")
    export(to, tmp_path / "store.zip", "--store", tmp_path / "store")
    assert contents(tmp_path / "rdf.zip") == contents(tmp_path / "files.zip")
    assert contents(tmp_path / "store.zip") == contents(tmp_path / "files.zip")


def test_the_bytes_do_not_depend_on_the_run_or_on_jobs(tmp_path, to):
    for number in range(160):
        emission = flow("Ammonia", number, "g" if number % 2 else "m3", to=AIR)
        source = documentation(tmp_path / "in", f"Farm {number}", emission)
    for jobs, command in (1, lcigraph), (2, forks.lcigraph):
        export(to, tmp_path / f"{jobs}.zip", source, "--jobs", jobs, command=command)
    assert (tmp_path / "1.zip").read_bytes() == (tmp_path / "2.zip").read_bytes()


@pytest.mark.parametrize("way", ["files", "store"])
def test_a_flow_that_goes_back_as_it_came_sets_the_unit(tmp_path, to, way):
    export(to, tmp_path / "first", EXAMPLE)
    gas = flow_id("carbon dioxide (fossil)")
    source = documentation(
        tmp_path / "in", "Kiln", flow("CO2", 2, "t", to=AIR, marks=f'lci:flow="{gas}"')
    )
    inputs = [tmp_path / "first", source]
    if way == "store":
        lcigraph("load", *inputs, "--store", tmp_path / "store")
        inputs = ["--store", tmp_path / "store"]
    export(to, tmp_path / "out", *inputs)
    assert len(list((tmp_path / "out").rglob(f"{gas}*"))) == 1
    assert ("Kiln", 2000) in impacts("Climate change, 100 years", tmp_path / "out")


def test_uuids_stay(tmp_path, to):
    export(to, tmp_path / "out", CROISSANT)
    stated = re.findall(r'(?:<activity id|ExchangeId)="(.*?)"', CROISSANT.read_text("utf-8"))
    found = {one.identifier for one in records(tmp_path / "out") if one.kind in ("process", "flow")}
    assert found == set(stated)


def test_a_flow_in_several_quantities_or_media_is_split(tmp_path, to):
    marks = f'lci:flow="{ID}"'
    uses = [(2, "t", "Water"), (3, "kg", "Water"), (5, "l", "Water"), (7, "kg", "Air")]
    flows = (flow("Water", *use[:2], to=f"Emission/{use[2]}", marks=marks) for use in uses)
    found = again(to, documentation(tmp_path / "in", "Mill", *flows))
    keys = ("lci:baseAmount", "lci:baseUnit", "lci:compartment")
    assert [tuple(map(one.text, keys)) for one in found] == [
        ("2000", "kg", "water"),
        ("3", "kg", "water"),
        ("0.005", "m3", "water"),
        ("7", "kg", "air"),
    ]
    assert len({one.text("lci:flow") for one in found}) == 3


def test_every_environment_of_the_standard_stays(tmp_path, to):
    flows = []
    for term in code_lists("iso14048")["EnvironmentSpecification"].codes[:-1]:
        words = term.value.replace(">", "&gt;")
        medium = "Air" if re.search("air|altitude", words) else "Water"
        medium = "Ground" if words.endswith("ground") else medium
        flows += [
            flow("Zinc", to=f"{group}/{medium}/{words}") for group in ("Emission", "Resource")
        ]
    for words in "Long-term", "Low population density, long-term", "Behind the shed":
        flows.append(flow("Zinc", to=f"{AIR}/{words}"))
    flows.append(flow("Occupation, dunes", unit="m2*a", to="Resource/Ground/Land"))
    source = documentation(tmp_path / "in", "Smelter", *flows)
    export(to, tmp_path / "out", source)
    assert_same_amounts(processes(source), processes(tmp_path / "out"))


def test_no_unit_is_invented_and_an_unknown_one_stays(tmp_path, to):
    flows = (
        flow("Noise", 4, ""),
        flow("Listed", 5, "", marks=f'lci:flow="{ID}"'),
        flow("Hay", 6, "bale"),
    )
    found = again(to, documentation(tmp_path / "in", "Farm", *flows))
    stated = [(float(one.text("lci:amount")), one.text("lci:unit")) for one in found]
    assert stated == [(4, ""), (5, ""), (6, "bale")]


def test_voids_and_reminders_do_not_count(tmp_path, to):
    name, urban = "Carbon dioxide, fossil", f"{AIR}/Urban air"
    flows = [flow(name, amount, to=urban) for amount in (2, None, 0)]
    flows.append(flow(name, 100, to=urban, marks='lci:reminder="true"'))
    found = again(to, documentation(tmp_path / "in", "Oven", *flows), WARMING)
    assert [one.text("lci:baseAmount") for one in found[:3]] == ["2", "", "0"]
    assert impacts("Warming", tmp_path / "out") == [("Oven", 3)]
    assert "100" in f"{found[3].text('lci:amount')} {found[3].text('documentation/dataTreatment')}"


def test_suppliers_and_avoided_products_stay(tmp_path, to):
    link = "<related_external_system><information_reference>{}</information_reference>"
    link += "</related_external_system>"
    documentation(tmp_path / "in", "Mill")
    flows = (
        flow("Mill product", way="Inputs", inside=link.format("Mill")),
        flow("Heat", 2, "MJ", to="Avoided product system/Technosphere", inside=link.format(ID)),
    )
    flour, heat = again(to, documentation(tmp_path / "in", "Bakery", *flows))
    (mill,) = (one for one in records(tmp_path / "out") if one.core.text("name") == "Mill")
    assert flour.text("lci:drawsOn") == mill.exchanges[0].text("lci:offers") != ""
    assert heat.text("group") == "Avoided product system"
    assert heat.text("relatedExternalSystem/informationReference") == ID


def test_distributions_stay_and_follow_the_unit(tmp_path, to):
    bounds = {"Minimum_value": 1, "Maximum_value": 4}
    flows = (
        flow("A", 2, "dag", shape="Log-normal", Geometric_standard_deviation=1.5),
        flow("B", 2, "dag", shape="Normal", Standard_deviation=0.1),
        flow("C", 2, "dag", shape="Triangular", Most_likely_value=3, **bounds),
        flow("D", 2, "dag", shape="Uniform", **bounds),
    )
    found = again(to, documentation(tmp_path / "in", "Mill", *flows))
    names = [one.text("amount/amountName") for one in found]
    assert names == ["Log-normal", "Normal", "Triangular", "Uniform"]
    log_normal, normal, *bounded = map(parameters, found)
    if to == "ilcd":
        assert log_normal["97.5th percentile"] == pytest.approx(0.02 * 1.5**2)
        assert log_normal["Relative 95 % interval (%)"] == 225
        assert normal["Coefficient of variance"] == 0.05
    else:
        assert log_normal["Geometric standard deviation"] == 1.5
        assert normal["Standard deviation"] == 0.001
    assert bounded[0]["Most likely value"] == 0.03
    for one in bounded:
        assert (one["Minimum value"], one["Maximum value"]) == (0.01, 0.04)


@pytest.mark.parametrize("source", [RYE, CROISSANT, WARMING / "climate.xml"], ids=lambda p: p.name)
@pytest.mark.usefixtures("stores_without_the_ontology")
def test_all_that_a_restricted_data_set_tells_is_still_held_back(tmp_path, to, source):
    text = changed(source, ('accessRestrictedTo="0"', 'accessRestrictedTo="2"'))
    export(to, tmp_path / "out", saved(tmp_path / "in" / source.name, text), EXAMPLES / "power")
    given_out = released("files", tmp_path / "out")
    assert "Electricity, from coal" in given_out
    assert re.findall("Rye|Croissant|Warming|Bakers|Butter", given_out) == []


def test_terms_in_doubt_and_markings_still_restrict(tmp_path, to):
    for name, terms in ("Open", "None"), ("Doubtful", "Ask Kim first"):
        stated = f"<access_restrictions>{terms}</access_restrictions>"
        documentation(tmp_path / "in", name, administration=stated)
    documentation(tmp_path / "in", "Marked", administration="<copyright>Confidential</copyright>")
    export(to, tmp_path / "out", tmp_path / "in")
    found = {
        one.core.text("name"): is_restricted(one) for one in records(tmp_path / "out") if one.iso
    }
    assert found == {"Open": False, "Doubtful": True, "Marked": True}


def test_a_parents_restriction_goes_to_its_child(tmp_path, to):
    parent = re.search('<activity id="(.*?)"', BUTTER.read_text("utf-8"))[1]
    closed = re.sub(' accessRestrictedTo="."', "", changed(BUTTER))
    closed = closed.replace("isCopyrightProtected", 'accessRestrictedTo="3" isCopyrightProtected')
    saved(tmp_path / "in" / BUTTER.name, closed)
    child = changed(CROISSANT, ("<activity id", f'<activity parentActivityId="{parent}" id'))
    export(to, tmp_path / "out", saved(tmp_path / "in" / CROISSANT.name, child).parent)
    named = [one for one in records(tmp_path / "out") if one.kind in ("process", "flow")]
    assert [one.core.text("name") for one in named if not is_restricted(one)] == []


def test_every_text_of_the_iso_layer_is_somewhere(tmp_path, to):
    source = EXAMPLES / "iso14048" / "sourdough-bread.xml"
    said = export(to, tmp_path / "out.zip", source)
    assert "Put into comments: " in said
    whole = "".join(contents(tmp_path / "out.zip").values())
    (record,) = records(source)
    values = [v for node in record.iso.walk() for found in node.values.values() for v in found]
    prose = {one.text for one in values if one.field.number and one.field.is_plain}
    assert len(prose) > 91
    prose -= {"Mesuré", "Calculé", "CAS 124-38-9"}  # these become a code, and a field's value
    # A formula and the name of what it gives each have a field.
    prose = {side for text in prose for side in text.split(" = ")}
    assert [text for text in prose if not re.search('[&<>"\n]', text) and text not in whole] == []


def test_the_summary_names_what_is_not_carried(tmp_path, to):
    export(to, tmp_path / "out", RYE)
    assert "Telephone in processes (2)" in (tmp_path / "out/conversion-summary.txt").read_text()


def test_versions_of_one_process_all_go_out(tmp_path, to):
    for version in 1, 2:
        stated = f"<identification_number>{ID}</identification_number>"
        stated += f"<version_number>{version}</version_number>"
        documentation(tmp_path / "in", f"Mill {version}", administration=stated)
    assert "older versions" in export(to, tmp_path / "out", tmp_path / "in")
    found = {one.core.text("name"): one.identifier for one in records(tmp_path / "out") if one.iso}
    assert found["Mill 2"] == ID != found["Mill 1"]
