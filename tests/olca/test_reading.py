"""What the example package means. Each expected value is worked out from its files."""

import json
import random

import pytest

import lcigraph
from iso_layer import sets, texts
from olca_json import JUICE, contents, data_sets
from support import edited, nquads, records
from support import lcigraph as command
from validating import findings, line_of, report

PROFILES = ["olca", "links", "plausibility"]
WARMING = {"method": "Global warming"}
IDS = {one["name"]: one["@id"] for one in data_sets(JUICE, "Process")}


def pressing(package=JUICE):
    (found,) = [one for one in records(package) if one.identifier == IDS["Apple pressing"]]
    return found


def file_of(package, name="Apple pressing"):
    return package / "processes" / f"{IDS[name]}.json"


def impacts(*inputs):
    return {row["name"]: row["value"] for row in lcigraph.query("impacts", inputs, WARMING)}


def test_the_example_has_no_finding():
    assert findings(JUICE, profiles=PROFILES) == []


def test_directions_and_groups():
    assert [(*texts(one, "1.2.2"), *texts(one, "1.2.3")) for one in pressing().exchanges] == [
        ("Outputs", "Product"),
        ("Inputs",),
        ("Outputs", "Residues"),
        ("Outputs", "Avoided product system"),
        ("Outputs", "Emission"),
    ]


def test_parameters_uncertainty_and_providers_reach_the_iso_layer():
    _, apples, _, _, gas = pressing().exchanges
    assert texts(apples, "1.2.13.1") == ["amount = 100 * apples_per_litre"]
    assert texts(apples, "1.2.13.2") + texts(apples, "1.2.13.3") == ["apples_per_litre", "1.5"]
    assert texts(apples, "1.2.8.3") == [IDS["Apple growing"]]
    numbers = map(float, texts(gas, "1.2.12.3.2"))
    assert dict(zip(texts(gas, "1.2.12.3.1"), numbers, strict=True)) == {
        "Median": 2400,
        "Geometric mean": 2400,
        "Geometric standard deviation": 1.2,
    }


def test_a_property_is_per_the_exchange_s_own_unit():
    juice = pressing().exchanges[0]
    assert texts(juice, "1.2.11.2") == ["kg/l"]
    assert float(*texts(juice, "1.2.11.3")) == pytest.approx(1 / 0.95)


def test_exchanges_and_factors_count_in_their_own_units():
    assert impacts(JUICE) == pytest.approx(
        {"Apple pressing": 2.4, "Apple growing": 40 + 50 * 0.273, "Pomace composting": 200 * 0.273}
    )


def test_a_package_without_its_units_is_read_by_its_references():
    kept = [JUICE / folder for folder in ("processes", "flows", "lcia_categories")]
    assert impacts(*kept) == pytest.approx(impacts(JUICE))


@pytest.mark.parametrize("inputs", [[JUICE], [JUICE / "processes", JUICE / "flows"]])
def test_the_chain_leads_to_the_supplier_and_to_the_treatment(inputs):
    rows = lcigraph.query("upstream", inputs, {"process": "Apple pressing"})
    assert {row["name"] for row in rows} == {"Apple growing", "Pomace composting"}


def test_a_treatment_supplies_no_waste():
    assert not list(lcigraph.query("suppliers", JUICE, {"substance": "Pomace"}))


def test_in_a_product_system_waste_flows_to_its_provider():
    (system,) = [one for one in records(JUICE) if one.kind == "model"]
    ends = [[texts(one, f"1.1.6.4.2.{n}")[0] for n in "1234"] for one in sets(system, "1.1.6.4.2")]
    assert ends == [
        [IDS["Apple growing"], "1", "2", IDS["Apple pressing"]],
        [IDS["Apple pressing"], "3", "1", IDS["Pomace composting"]],
    ]


def test_schema_1_means_the_same(tmp_path):
    def older(match):
        return f'"{match[1].lower()}{match[2]}"'.replace('"ref', '"reference')

    keys = r'"is([IQAR])(nput|uantitativeReference|voidedProduct|efUnit|efFlowProperty)"'
    rows = [
        [dict(row) for row in lcigraph.query("exchanges", package)]
        for package in (JUICE, edited(JUICE, tmp_path, keys, older))
    ]
    assert len(rows[0]) == 10
    assert rows[0] == rows[1]


def test_one_file_may_hold_a_list_of_data_sets(tmp_path):
    (tmp_path / "all.json").write_text(json.dumps(list(contents(JUICE).values())))
    assert impacts(tmp_path / "all.json") == impacts(JUICE)


def test_two_copies_in_one_list_that_differ_are_a_conflict(tmp_path):
    first = data_sets(JUICE, "UnitGroup")[0]
    (tmp_path / "both.json").write_text(json.dumps([first, first | {"name": "Other units"}]))
    assert [one for one in findings(tmp_path / "both.json") if "conflict" in one.rule]


@pytest.mark.parametrize("text", ["", "<!DOCTYPE html><title>Not found</title>"])
def test_a_failed_download_in_a_package_is_reported(tmp_path, text):
    package = edited(JUICE, tmp_path, r"\A.+", text, file_of(JUICE).relative_to(JUICE).as_posix())
    done = command("convert", package, "-o", tmp_path / "juice.nq")
    assert done.returncode
    assert file_of(package).name in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_an_editor_saves_it(tmp_path, encoding):
    text = file_of(JUICE).read_text("utf-8").replace("\n", "\r\n")
    (tmp_path / "saved.json").write_bytes(text.encode(encoding))
    assert pressing(tmp_path / "saved.json").core.text("name") == "Apple pressing"
    assert len(pressing(tmp_path / "saved.json").exchanges) == 5


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ('"amount": 150.0', '"amount": "a lot"', "olca/"),
        ('"amount": 150.0', '"amont": 150.0', "unknown"),
        ('"geomSd": 1.2', '"geomSd": 0.5', "plausibility/"),
    ],
)
def test_a_finding_names_file_line_and_field(tmp_path, old, new, rule):
    package = edited(JUICE, tmp_path, old, new)
    (found,) = [one for one in findings(package, profiles=PROFILES) if rule in one.rule]
    assert (found.file, found.line) == (str(file_of(package)), line_of(file_of(package), new))
    assert new.split('"')[1] in found.message + found.field


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        (IDS["Apple growing"], IDS["Pomace composting"], "links/wrong-supplier"),
        (IDS["Apple growing"], "0" * 8 + IDS["Apple growing"][8:], "links/missing-supplier"),
        (r'"@id": "[^"]+",\s+"name": "l"', '"name": "kWh"', "olca/wrong-unit"),
    ],
)
def test_links_are_checked(tmp_path, old, new, rule):
    package = edited(JUICE, tmp_path, old, new, file_of(JUICE).relative_to(JUICE).as_posix())
    assert [one.rule for one in findings(package)] == [rule]


def test_stated_restrictions_withhold_a_process(tmp_path):
    words = '"restrictionsDescription": "Confidential. Not for publication.", "validFrom"'
    package = edited(JUICE, tmp_path, '"validFrom"', words)
    options = "--base", "https://example.org/juice/", "--jobs", 1
    assert not command("publish", package, *options, "-o", tmp_path / "site").returncode
    shown = b"".join(path.read_bytes() for path in (tmp_path / "site").rglob("*.html"))
    assert b"Apple growing" in shown
    assert b"belt press" not in shown


def test_an_actor_s_personal_data_can_be_withheld(tmp_path):
    actor = {"@type": "Actor", "@id": "press", "name": "The press", "telephone": "555 0100"}
    actor |= {"email": "press@example.org", "more": {"write to": "juice@example.org"}}
    (tmp_path / "actor.json").write_text(json.dumps(actor))
    options = "--without-personal-data", "--base", "https://example.org/juice/", "--jobs", 1
    assert not command(
        "publish", tmp_path / "actor.json", *options, "-o", tmp_path / "s"
    ).returncode
    shown = b"".join(path.read_bytes() for path in (tmp_path / "s").rglob("index.*"))
    assert b"The press" in shown
    assert not [text for text in (b"555 0100", b"press@", b"juice@") if text in shown]


def spoiled(value, chance):
    """Any JSON in place of any other, as a script with a fault might write it."""
    others = [None, "", " x ", "1.5", 0, -2.5, 1e300, True, [], {}, [None, 1], [[]], {"a": {}}]
    if chance.random() < 0.06:
        return chance.choice([*others, [value], [value, value]])
    if isinstance(value, dict):
        kept = {key: one for key, one in value.items() if key in ("@type", "@id")}
        return {key: spoiled(one, chance) for key, one in value.items()} | kept
    return [spoiled(one, chance) for one in value] if isinstance(value, list) else value


@pytest.mark.parametrize("seed", range(4))
def test_whatever_a_data_set_holds_is_checked_and_comes_back(tmp_path, seed):
    chance, stated = random.Random(seed), contents(JUICE)
    for name, data in stated.items():
        if "@id" in data:
            stated[name] = {key: spoiled(one, chance) for key, one in data.items()}
            stated[name] |= {key: data[key] for key in ("@type", "@id")}
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "in" / name).write_text(json.dumps(stated[name]))
    assert list(report(tmp_path / "in", profiles=PROFILES))
    (tmp_path / "graph.nq").write_bytes(nquads(tmp_path / "in"))
    assert not command(
        "export", tmp_path / "graph.nq", "--to", "olca", "-o", tmp_path / "out"
    ).returncode
    assert contents(tmp_path / "out") == stated
