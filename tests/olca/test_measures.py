"""Units and flow properties go by their data sets. Expected values follow from the files."""

import json
import shutil

import pytest

import lcigraph
import small_systems
from iso_layer import texts
from lcigraph.rows import tables
from lcigraph.rows.making import rows_of
from olca_json import JUICE, contents
from support import ROOT, edited, records
from support import lcigraph as command
from trials import METHOD, Line, method, verdict
from validating import findings, line_of

CASES = ROOT / "tests" / "cases"
KILNS = CASES / "numbers" / "olca-two-properties-one-unit" / "in"
TONNES = CASES / "numbers" / "olca-unit-name-beats-its-id" / "db"
GAS = CASES / "numbers" / "olca-unit-without-property" / "in"
BY_GROSS_VALUE = "Kiln, fuel by gross value"


def impacts(name, *inputs):
    rows = lcigraph.query("impacts", inputs, {"method": name})
    return {row["name"]: (row["value"], row["left_out"]) for row in rows}


def rules(package):
    return [finding.rule for finding in findings(package)]


def changed(package, tmp_path, folder, change):
    """A copy in which `change` has edited each data set of one folder."""
    copy = shutil.copytree(package, tmp_path / package.name)
    for path in (copy / folder).iterdir():
        data = json.loads(path.read_text("utf-8"))
        change(data)
        path.write_text(json.dumps(data, indent=1), "utf-8")
    return copy


@pytest.mark.parametrize("second", ["Gross calorific value", "Exergy"])
def test_two_properties_in_one_unit_convert_as_the_flow_states(tmp_path, second):
    package = edited(KILNS, tmp_path, "Gross calorific value", second)
    assert list(impacts("Fossil energy", package).values()) == [(pytest.approx(50), 0)] * 2
    assert rules(package) == []


def test_a_factor_per_gross_value_converts_too(tmp_path):
    gross = next(one for one in contents(KILNS).values() if "Gross" in one.get("name", ""))

    def per_gross(category):
        category["impactFactors"][0]["flowProperty"] = {"@id": gross["@id"]}

    package = changed(KILNS, tmp_path, "lcia_categories", per_gross)
    assert list(impacts("Fossil energy", package).values()) == [(pytest.approx(60), 0)] * 2


def test_rows_give_an_amount_in_its_flow_s_reference_quantity():
    rows = (row for record in records(KILNS) for row in rows_of(record))
    (row,) = [row for row in rows if isinstance(row, tables.Exchange) and row.amount == 60]
    assert (row.outflow, row.outflow_unit) == (-60, "MJ (gross)")
    assert (row.flow_unit, row.in_flow_unit) == ("kg", pytest.approx(1 / 12))


def test_without_the_flow_gross_is_a_gap():
    inputs = KILNS / "processes", KILNS / "lcia_categories"
    rows = lcigraph.query("uncharacterised", inputs, {"method": "Fossil energy"})
    assert "other unit" in [row["reason"] for row in rows]
    assert impacts("Fossil energy", *inputs)[BY_GROSS_VALUE][0] is None


@pytest.mark.parametrize("to", ["iso14048", "ilcd"])
def test_gross_does_not_pass_for_net_in_another_format(tmp_path, to):
    assert not command("export", KILNS, "--to", to, "-o", tmp_path / "out").returncode
    (fuel,) = [one["name"] for one in contents(KILNS).values() if "ELEM" in one.get("flowType", "")]
    foreign = method(tmp_path, Line(fuel, 1, "resource/in ground", "MJ"))
    assert impacts(METHOD, tmp_path / "out", foreign)[BY_GROSS_VALUE] == (pytest.approx(50), 0)


def test_an_export_keeps_gross_and_net_apart_without_the_flow(tmp_path):
    net = next(one for one in contents(KILNS).values() if "Net" in one.get("name", ""))

    def in_net_value(process):
        if process["name"] != BY_GROSS_VALUE:
            process["exchanges"][1] |= {"flowProperty": net, "unit": {"name": "MJ"}}

    package = changed(KILNS, tmp_path, "processes", in_net_value)
    command("export", package / "processes", "--to", "ilcd", "-o", tmp_path / "out")
    rows = lcigraph.query("exchanges", tmp_path / "out")
    assert {row["amount"]: row["base_unit"] for row in rows if row["amount"] != 1} == {
        5: "MJ",
        60: "MJ (gross)",
    }


@pytest.mark.parametrize(
    ("name", "result"),
    [("Energy, from biomass", "other unit"), ("Energy, gross calorific value, in biomass", 6)],
)
def test_a_flow_s_name_may_say_gross(tmp_path, name, result):
    taken = Line("Energy, gross calorific value, in biomass", 3, "resource/biotic", "MJ")
    assert verdict(tmp_path, taken, Line(name, 2, "resource/biotic", "MJ")) == result


def test_a_unit_s_id_counts_and_not_its_name():
    assert list(impacts("Warming", TONNES).values()) == [(40000, 0)]
    (found,) = findings(TONNES)
    assert found.rule == "olca/unit-name"
    assert 'named "kg", but its @id is that of "t"' in found.message


def test_a_product_system_s_unit_goes_by_its_id_too(tmp_path):
    def misnamed(system):
        system["targetUnit"]["name"] = "m3"
        system["refExchange"] = {"internalId": 1}

    package = changed(JUICE, tmp_path, "product_systems", misnamed)
    (system,) = [record for record in records(package) if record.kind == "model"]
    assert texts(system, "1.1.3.2") + texts(system, "1.1.3.3") == ["Apple juice", "l"]
    assert rules(package) == ["olca/unit-name"]


def test_a_unit_tells_the_flow_property():
    assert list(impacts("Gas drawn", GAS).values()) == [(pytest.approx(2), 0)]
    assert rules(GAS) == ["olca/no-property"]


def test_a_unit_that_fits_two_properties_is_a_gap(tmp_path):
    def without_properties(process):
        for exchange in process["exchanges"]:
            del exchange["flowProperty"]

    package = changed(KILNS, tmp_path, "processes", without_properties)
    assert set(impacts("Fossil energy", package).values()) == {(None, 1), (50, 0)}
    assert rules(package) == ["olca/no-property"]


def test_a_property_that_the_flow_lacks_is_a_finding():
    (found,) = findings(CASES / "findings" / "olca-property-not-of-flow" / "in")
    assert (found.rule, found.value) == ("olca/wrong-property", "Volume")
    assert found.line < line_of(found.file, '"Volume"') <= found.line + 3


@pytest.mark.parametrize("repeated", [{}, {"name": "Old name", "refUnit": "t"}])
def test_an_indicator_is_as_its_category_says(tmp_path, repeated):
    case = CASES / "numbers" / "olca-epd-unit-from-category" / "in"
    (name,) = [one["name"] for one in contents(case).values() if "refUnit" in one]
    package = changed(
        case, tmp_path, "results", lambda one: one["impactResults"][0]["indicator"].update(repeated)
    )
    (row,) = lcigraph.query("epd-results", package)
    assert (row["indicator"], row["value"], row["unit"]) == (name, 3.5, "kg CO2 eq")


def test_a_process_without_its_type_is_read():
    package = CASES / "reading" / "olca-process-without-type-dropped" / "db"
    assert len(lcigraph.query("processes", package)) == 1
    assert rules(package) == ["olca/no-type"]


@pytest.mark.parametrize("misspelt", [lambda tag: None, str.lower, lambda tag: [tag]])
def test_every_kind_goes_by_its_folder_in_a_zip(tmp_path, misspelt):
    package = shutil.copytree(JUICE, tmp_path / "juice")
    paths = list(package.glob("*/*.json"))
    for path in paths:
        data = json.loads(path.read_text("utf-8"))
        path.write_text(json.dumps(data | {"@type": misspelt(data["@type"])}), "utf-8")
    (package / "processes" / "package.json").write_text('{"name": "stray", "version": "1"}')
    packed = shutil.make_archive(package, "zip", package)
    assert rules(packed).count("olca/no-type") == len(paths)
    assert impacts("Global warming", packed) == impacts("Global warming", JUICE)


def fuel_in(folder, name, unit, per=None):
    """A kiln takes 60 of a fuel whose one property has that name. `per` is the amount's own."""
    fuel = small_systems.Line(small_systems.EMISSION, small_systems.CO2, 60, unit)
    quantity = {"@id": small_systems.id_of(name), "name": name, "refUnit": unit}
    factor = {"flowProperty": quantity, "conversionFactor": 1, "isRefFlowProperty": True}
    flow = small_systems.olca_flow(fuel) | {"flowProperties": [factor]}
    small_systems.save_olca(folder, "flows", flow)
    if per:
        fuel.more["flowProperty"] = {"@id": small_systems.id_of(per), "name": per, "refUnit": unit}
    product = small_systems.Line(small_systems.REFERENCE, "Lime", 1)
    return small_systems.olca(folder, small_systems.Process("Kiln", [product, fuel]))


def base_unit_of_fuel(data):
    (row,) = [row for row in lcigraph.query("exchanges", data) if row["amount"] == 60]
    return row["base_unit"]


@pytest.mark.parametrize(
    ("own", "stated", "unit", "expected"),
    [
        ("Net calorific value", "Gross calorific value", "MJ", "MJ (gross)"),
        ("Gross calorific value", "Net calorific value", "MJ", "MJ"),
        ("Mass", "Dry matter", "kg", "kg (dry mass)"),
        ("Dry mass", None, "kg", "kg (dry mass)"),
        ("Normal Volume", None, "m3", "m3 (normal volume)"),
        ("Carbon content", None, "kg", "kg (carbon content)"),
    ],
)
def test_a_quantity_that_shares_its_unit_stays_apart_in_exports(
    own, stated, unit, expected, tmp_path
):
    data = fuel_in(tmp_path / "data", own, unit, per=stated)
    assert base_unit_of_fuel(data) == expected
    for to, source in ("ilcd", data), ("olca", tmp_path / "ilcd"), ("iso14048", data):
        assert not command("export", source, "--to", to, "-o", tmp_path / to).returncode
        assert base_unit_of_fuel(tmp_path / to) == expected


def test_dry_mass_does_not_meet_a_factor_per_mass(tmp_path):
    foreign = method(tmp_path, Line(small_systems.CO2, 1, "air/unspecified", "kg"))
    inputs = fuel_in(tmp_path / "data", "Dry mass", "kg"), foreign
    (gap,) = lcigraph.query("uncharacterised", inputs, {"method": METHOD})
    assert gap["reason"] == "other unit"
