"""The profile `physical`, on small processes whose sums can be done by hand."""

import json
import re

import pytest
from rdflib import Graph
from rdflib.namespace import SH

import small_systems as systems
from lcigraph.validate.engines.results import rule_of
from lcigraph.validate.engines.shacl import ENGINES
from lcigraph.validate.rules import rules
from small_systems import (
    AVOIDED,
    CO2,
    CO_PRODUCT,
    EMISSION,
    INPUT,
    REFERENCE,
    WASTE,
    WIDGETS,
    Line,
    Process,
    id_of,
)
from support import EXAMPLE, ROOT, edited, lcigraph, nquads
from validating import findings, line_of

CEMENT = ROOT / "tests" / "cases" / "physical" / "cement-sheet" / "in.xlsx"
EXAMPLES = ROOT / "examples"
FORMATS = [systems.olca, systems.ilcd, systems.ecospold1, systems.ecospold2, systems.workbook]


def physical(*inputs, profiles=("physical",), **choices):
    return findings(*inputs, profiles=profiles, **choices)


def told(found):
    return sorted((finding.rule.removeprefix("physical/"), finding.value) for finding in found)


def check(tmp_path, *processes, **choices):
    return physical(systems.olca(tmp_path / "data", *processes), **choices)


def process(name, product, *lines):
    """Each line is a role, a flow, an amount and perhaps a unit. The product has no role."""
    return Process(name, [Line(REFERENCE, *product), *(Line(*line) for line in lines)])


def kiln(name, reference=1, co2=0.9, power=0.1, nox=0.002):
    emissions = [(EMISSION, CO2, co2)] if co2 else []
    emissions += (EMISSION, "Nitrogen oxides", nox), (EMISSION, "Sulfur dioxide", 0.001)
    electricity = INPUT, "Electricity", power, "kWh"
    return process(name, ("Portland cement, at plant", reference), electricity, *emissions)


KILNS = [kiln(f"Cement works {n}", co2=0.8 + n / 20, power=0.1 + n / 500) for n in range(4)]


def test_the_cement_sheet_has_five_findings_each_at_its_cell():
    found = physical(CEMENT)
    assert {(f.rule, re.match(r"Cell (\w+):", f.message)[1], f.line) for f in found} == {
        ("physical/wrong-unit", "E8", 8),
        ("physical/negative-amount", "D9", 9),
        ("physical/carbon-balance", "D10", 10),
        ("physical/doubled-row", "D11", 11),
        ("physical/mass-balance", "D12", 12),
    }
    assert len(found) == 5
    assert {finding.severity for finding in found} == {"warning"}
    (carbon,) = (finding for finding in found if "carbon" in finding.rule)
    assert "253 kg of carbon" in carbon.message  # 927 × 12/44


def test_one_like_process_of_a_reference_shows_kg_for_t(tmp_path):
    other = systems.ecospold1(tmp_path / "other", kiln("Portland cement, at plant", co2=0.927))
    found = physical(CEMENT, references=(other,))
    assert {finding.rule for finding in physical(CEMENT)} <= {finding.rule for finding in found}
    (message,) = (f.message for f in found if "like process" in f.message)
    assert re.search(r'Cell D10: .*"Portland cement, at plant".*1,000 times.*kg for t', message)
    assert {finding.dataset for finding in found} == {"BAD-001"}


def test_the_command_reports_in_every_format_and_heeds_a_baseline(tmp_path):
    command = "validate", CEMENT, "--profile", "physical", "--fail-on", "warning"
    for ending in "json", "csv", "html", "ttl", "txt":
        assert lcigraph(*command, "-o", tmp_path / f"report.{ending}").returncode == 1
        assert "Mercury" in (tmp_path / f"report.{ending}").read_text("utf-8")
    again = lcigraph(*command, "--baseline", tmp_path / "report.json")
    assert (again.returncode, "5 known, 0 new, 0 gone" in again.stdout) == (0, True)
    assert len(physical(CEMENT, ignore=["physical/doubled-row"])) == 4


def test_plausibility_says_that_physical_exists():
    alone = lcigraph("validate", CEMENT, "--profile", "plausibility")
    both = lcigraph("validate", CEMENT, "--profile", "plausibility", "--profile", "physical")
    assert "--profile physical" in alone.stderr
    assert "--profile physical" not in both.stderr


def test_the_examples_are_sound():
    names = "bakery", "ecospold1", "ecospold2", "epd", "iso14048", "olca", "spine", "annex-b"
    assert [str(finding) for finding in physical(*(EXAMPLES / name for name in names))] == []


@pytest.mark.parametrize("write", FORMATS)
def test_every_format_and_its_rdf_give_the_same_findings_at_their_lines(tmp_path, write):
    boiler = process(
        "Boiler",
        ("Heat", 30, "MJ"),
        (INPUT, "Diesel", 1),
        (INPUT, "Electricity", 0.25),
        (EMISSION, CO2, 3150),
        (EMISSION, "Nitrogen oxides", -0.004),
        *[(EMISSION, "Sulfur dioxide", 0.002)] * 2,
    )
    data = write(tmp_path / "data", boiler)
    (tmp_path / "data.nq").write_bytes(nquads(data))
    for found in physical(data), physical(tmp_path / "data.nq"):
        assert told(found) == [
            ("carbon-balance", "3150"),
            ("doubled-row", "0.002"),
            ("negative-amount", "-0.004"),
            ("wrong-unit", "kg"),
        ]
        (carbon,) = (finding for finding in found if "carbon" in finding.rule)
        if write is not systems.workbook:
            with open(carbon.file, encoding="utf-8") as file:
                assert "3150" in "".join(file.readlines()[carbon.line - 4 : carbon.line + 8])
        assert all(finding.line for finding in found)


@pytest.mark.parametrize("write", FORMATS)
def test_waste_credits_and_a_possible_loop_are_no_faults_in_any_format(tmp_path, write):
    sound = [Process(p.name, [*p.lines, Line(INPUT, "Stock", 1.5)]) for p in WIDGETS]
    assert told(physical(write(tmp_path / "data", *sound))) == []


STEEL, GAS = (INPUT, "Steel sheet", 1.1), (INPUT, "Natural gas", 1, "m3")
POWER = "Electricity, at grid", 1, "kWh"
MIX = (INPUT, "Electricity, coal", 0.6, "kWh"), (INPUT, "Electricity, wind", 0.45, "kWh")
# By the name of a process: its rule and value, or None if it is sound; its product; and its lines.
CASES = {
    "Pressing of too much": (("mass-balance", "5"), ("Can", 5), STEEL),
    "Pressing for a gram": (("mass-balance", "1.1"), ("Lid", 0.001), STEEL),
    "Welding per tonne": (
        ("mass-balance", "1"),
        ("Tank", 1),
        (INPUT, "Plate", 900),
        (INPUT, "Rod", 90),
    ),
    "Fuming": (("mass-balance", "30"), ("Bell", 1), STEEL, (EMISSION, "Lead", 30)),
    "Pressing": (None, ("Cup", 1), STEEL, (WASTE, "Offcuts", 0.1)),
    "Assembly with a part of unknown mass": (
        None,
        ("Pump", 50),
        STEEL,
        (INPUT, "Motor", 1, "Item(s)"),
    ),
    "Assembly with a void input": (None, ("Fan", 50), STEEL, (INPUT, "Casing", None)),
    "Printing with no material stated": (None, ("Book", 1), (INPUT, *POWER)),
    "Contact process": (None, ("Sulfuric acid", 1), (INPUT, "Sulfur", 0.33)),
    "Mixing with water": (None, ("Paint", 5), (INPUT, "Pigment", 1), (INPUT, "Tap water", 4, "l")),
    "Barley, at field": (None, ("Barley", 6000), (INPUT, "Urea", 200)),
    "Smelting": (None, ("Tin", 1), (INPUT, "Tin ore", 400)),
    "Firing": (("carbon-balance", "12"), ("Tile", 1), GAS, (EMISSION, CO2, 12)),
    "Heating in grams": (
        ("carbon-balance", "0.002"),
        ("Heat", 30, "MJ"),
        GAS,
        (EMISSION, CO2, 0.002),
    ),
    "Stove": (None, ("Heat, from stove", 30, "MJ"), GAS, (EMISSION, CO2, 2)),
    "Calcining": (None, ("Lime", 1), (INPUT, "Limestone", 1.8), (EMISSION, CO2, 0.79)),
    "Baking with no fuel stated": (None, ("Bread", 1), (EMISSION, CO2, 9)),
    "Roasting per tonne": (("carbon-balance", "900"), ("Coffee", 1), (EMISSION, CO2, 900)),
    "Clean boiler": (("missing-emission", "1"), ("Heat, from boiler", 30, "MJ"), GAS),
    "Drying": (("missing-emission", "1"), ("Malt", 20), GAS, (EMISSION, "Nitrogen oxides", 0.002)),
    "Cracking": (
        None,
        ("Ethene", 1),
        (INPUT, "Naphtha", 1.2),
        (EMISSION, "Nitrogen oxides", 0.001),
    ),
    "Bought fire": (
        None,
        ("Heat, bought", 30, "MJ"),
        (INPUT, "Natural gas, burned in boiler", 1, "m3"),
    ),
    "Turbine": (
        ("energy-balance", "40"),
        ("Electricity, gas", 40, "kWh"),
        (INPUT, "Natural gas", 40, "MJ"),
        (EMISSION, CO2, 2.2),
    ),
    "Heat pump": (None, ("Heat, ambient", 12, "MJ"), (INPUT, *POWER)),
    "Grid in MJ": (("energy-balance", "1"), ("Electricity, north", 1, "MJ"), *MIX),
    "Grid": (None, ("Electricity, south", 1, "kWh"), *MIX),
    "Delivery": (("distance", "300"), ("Bolt", 1), STEEL, (INPUT, "Transport, lorry", 300, "t*km")),
    "Import": (None, ("Nut", 1), STEEL, (INPUT, "Transport, ocean ship", 25, "t*km")),
    "Oat growing": (("land", "20000"), ("Oats", 1), (INPUT, "Occupation, arable", 20000, "m2*a")),
    "Maize growing": (("land", "1"), ("Maize", 11000), (INPUT, "Tillage, ploughing", 1, "m2")),
    "Spreading": (("land", "1"), ("Fertilising", 1, "m2"), (INPUT, "Potash", 80)),
    "Manuring": (None, ("Fertilising, organic", 1, "m2"), (INPUT, "Manure", 5)),
    "Crushing per tonne": (
        ("energy-balance", "1"),
        ("Gravel", 1),
        (INPUT, "Electricity", 60, "kWh"),
    ),
    "Cladding": (
        ("distance", "440"),
        ("Panel", 1, "m2"),
        STEEL,
        (INPUT, "Foam", 2),
        (INPUT, "Transport, lorry", 440, "t*km"),
    ),
    "Lime burning": (("missing-emission", "1.8"), ("Quicklime", 1), (INPUT, "Limestone", 1.8)),
    "Grid with pumped storage": (
        None,
        ("Electricity, west", 1, "kWh"),
        *MIX,
        (INPUT, "Electricity, pumped", -0.003, "kWh"),
    ),
    "Confidential traces": (None, ("Resin", 1), *[(EMISSION, "Heptane", 1e-7)] * 2),
    "Wire mill": (None, ("Wire drawing, steel", 1), (INPUT, "Lubricant", 0.01)),
    "Treatment of old tyres": (None, ("Tyre", -1)),
    "Rye growing": (None, ("Rye", 1), (INPUT, "Occupation, arable", 2, "m2*a")),
    "Clearing": (
        ("land", "10000"),
        ("Site", 1, "Item(s)"),
        (INPUT, "Transformation, from forest", 1, "m2"),
        (INPUT, "Transformation, to urban", 10000, "m2"),
    ),
    "Haulage by mass": (
        ("wrong-unit", "kg"),
        ("Parcel", 1),
        (INPUT, "Transport, rail", 3),
        (INPUT, "Transport, rail", 4),
    ),
    "Venting": (("wrong-unit", "kWh"), ("Valve", 1), (EMISSION, "Methane", 3, "kWh")),
    "Steaming": (None, ("Rice", 1), (INPUT, "Steam", 3), (INPUT, "Heat, from steam", 1)),
    "Unmaking": (("negative-amount", "-1"), ("Gasket", -1)),
    "Sowing": (None, ("Grass", 1), (EMISSION, "Carbon dioxide, biogenic", -1.5)),
    "Crediting": (
        None,
        ("Soap", 1),
        (AVOIDED, "Glycerine", 9),
        (INPUT, "Waste, to landfill", -0.1),
    ),
}


@pytest.fixture(scope="module")
def of_cases(tmp_path_factory):
    processes = (process(name, *lines) for name, (_, *lines) in CASES.items())
    return check(tmp_path_factory.mktemp("cases"), *processes)


@pytest.mark.parametrize("name", CASES)
def test_one_slip_gives_one_finding_and_what_cannot_be_told_none(of_cases, name):
    expected = CASES[name][0]
    assert told(f for f in of_cases if f.dataset_name == name) == ([expected] if expected else [])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Pressing of too much", '5 kg ("Can") goes out, but at most 1.1 kg ("Steel sheet")'),
        ("Welding per tonne", '990 kg (900 "Plate" + 90 "Rod") of materials comes in, 990 times'),
        ("Turbine", '144 MJ ("Electricity, gas") goes out, but at most 40 MJ'),
        ("Grid in MJ", "3.78 times the 1 MJ"),
        ("Delivery", '1.1 kg ("Steel sheet") over 272,727 km'),
        ("Oat growing", "a yield of 0.5 kg for each hectare"),
    ],
)
def test_a_finding_gives_its_sum(of_cases, name, text):
    (finding,) = (finding for finding in of_cases if finding.dataset_name == name)
    assert text in finding.message


def test_a_mix_in_mj_is_blamed_on_its_product_among_like_mixes(tmp_path):
    mixes = [process(f"Grid {name}", POWER, *MIX) for name in ("north", "east", "west")]
    found = check(tmp_path, *mixes, process("Grid south", (POWER[0], 1, "MJ"), *MIX))
    assert told(found) == [("energy-balance", "1")]


def test_rows_that_differ_in_a_comment_are_meant_to_be_two(tmp_path):
    rows = [Line(EMISSION, CO2, 1, more={"description": stack}) for stack in ("North", "South")]
    assert check(tmp_path, Process("Firing", [Line(REFERENCE, "Tile", 1), *rows])) == []


@pytest.mark.parametrize(
    ("slip", "expected", "text"),
    [
        ({}, [], ""),
        ({"nox": 0.02}, [], ""),
        ({"nox": 2e-6}, [("outlier", "2e-06")], 'against 0.002 in 4 like processes ("Cement works'),
        ({"power": 0.0001}, [("outlier", "0.0001")], "kWh for MWh"),
        ({"power": 100}, [("energy-balance", "100")], "kWh for MWh"),
        ({"power": 0.37}, [("outlier", "0.37")], "MJ for kWh"),
        ({"co2": 900}, [("carbon-balance", "900")], "1,000 times theirs"),
        ({"co2": None}, [("missing-emission", CO2)], "emits 0.8 to 0.95 kg per kg"),
        ({"reference": 1000}, [("reference-amount", "1000")], "fit a reference of about 1 kg"),
        ({"reference": 0.001}, [("carbon-balance", "0.001")], "fit a reference of about 1 kg"),
    ],
)
def test_against_like_processes(tmp_path, slip, expected, text):
    found = check(tmp_path, *KILNS, kiln("Cement works 9", **slip))
    assert told(found) == expected
    assert all(text in f.message and f.dataset_name == "Cement works 9" for f in found)


def test_of_two_that_differ_neither_is_blamed_unless_one_is_a_reference(tmp_path):
    right, wrong = kiln("Cement works"), kiln("Cement works", power=0.0001)
    assert check(tmp_path / "both", right, kiln("Cement mill", power=0.0001)) == []
    earlier = systems.olca(tmp_path / "earlier" / "data", right)  # with the very same IRIs
    assert told(check(tmp_path, wrong, references=(earlier,))) == [("outlier", "0.0001")]


MILL = process("Milling", ("Flour", 1), (INPUT, "Grain", 1.2))


def test_suppliers(tmp_path):
    lines = [
        Line(REFERENCE, "Bread", 1, supplier="Milling"),
        Line(INPUT, "Flour", 0.7, supplier="Milling"),
        Line(INPUT, "Salt", 0.01, supplier="Milling"),
        Line(INPUT, "Yeast", 0.01, supplier="Nobody"),
        Line(EMISSION, CO2, 0.1, supplier="Milling"),
    ]
    found = check(tmp_path, MILL, Process("Baking", lines))
    expected = "needless-supplier", "needless-supplier", "wrong-supplier"
    assert told(found) == [(rule, id_of("Milling")) for rule in expected]
    assert 'supplier of "Salt", but offers "Flour"' in "".join(f.message for f in found)
    both = physical(tmp_path / "data", profiles=["links", "physical"])
    about_salt = [
        f.rule for f in both if f.rule.endswith("/wrong-supplier") and "Salt" in f.message
    ]
    assert about_salt == ["links/wrong-supplier"]


def test_a_supplier_may_be_in_a_reference(tmp_path):
    baking = Process(
        "Baking", [Line(REFERENCE, "Bun", 1), Line(INPUT, "Egg", 1, supplier="Milling")]
    )
    found = check(tmp_path, baking, references=(systems.olca(tmp_path / "other", MILL),))
    assert told(found) == [("wrong-supplier", id_of("Milling"))]


@pytest.mark.parametrize("is_stated", [True, False])
def test_an_impossible_loop_is_told_once(tmp_path, is_stated):
    def turning(name, product, needed, amount, supplier):
        needs = Line(INPUT, needed, amount, supplier=supplier if is_stated else "")
        return Process(name, [Line(REFERENCE, product, 1), needs])

    found = check(tmp_path, turning("A", "Hen", "Egg", 8, "B"), turning("B", "Egg", "Hen", 2, "A"))
    assert told(found) == [("impossible-loop", "8")]
    assert "a loop of 2 processes that needs 4 times what it makes" in found[0].message  # √(8 × 2)


def test_two_steps_that_take_and_give_one_product_are_no_loop(tmp_path):
    steps = [process(name, ("Glass", 1), (INPUT, "Glass", 1.02)) for name in ("Cut", "Polish")]
    assert check(tmp_path, *steps) == []


def test_a_reference_that_is_far_from_all_other_products(tmp_path):
    def making(name, reference):
        lines = (EMISSION, "Zinc", 1e-6), (EMISSION, "Lead", 1e-7), (INPUT, "Electricity", 1, "MJ")
        return process(name, (name, reference), *lines)

    others = (making(name, 1) for name in ("Pins", "Cups", "Hats", "Toys", "Pens"))
    found = check(tmp_path, *others, making("Nails", 0.001), making("Gold", 0.001))
    assert [(f.rule, f.dataset_name) for f in found] == [("physical/reference-amount", "Nails")]


@pytest.mark.parametrize(
    ("shares", "expected"),
    [((0.7, 0.2), [("allocation", "0.9")]), ((0.66, 0.33), []), ((0, 0), [])],
)
def test_allocation_shares(tmp_path, shares, expected):
    lines = [Line(REFERENCE, "Flour", 1), Line(CO_PRODUCT, "Bran", 0.2)]
    factors = [
        {
            "allocationType": "ECONOMIC_ALLOCATION",
            "product": systems.olca_flow(line),
            "value": share,
        }
        for line, share in zip(lines, shares, strict=True)
    ]
    found = check(tmp_path, Process("Milling", lines, more={"allocationFactors": factors}))
    assert told(found) == expected
    assert all("0.7 + 0.2 = 0.9" in finding.message for finding in found)


@pytest.mark.parametrize("engine", ENGINES)
def test_years(tmp_path, engine):
    days = {
        "validFrom": ["1899-12-31", "3021-01-01", "2050-01-01"],
        "validUntil": ["0201-01-01", "9999-12-31", "2100-12-31"],
        "creationDate": ["2203-05-01", "2020-01-01"],
    }
    processes = [
        Process(day, [Line(REFERENCE, day, 1)], more={"processDocumentation": {key: day}})
        for key in days
        for day in days[key]
    ]
    found = check(tmp_path, *processes, engine=engine)
    assert told(found) == [
        ("year", d) for d in ("0201-01-01", "1899-12-31", "2203-05-01", "3021-01-01")
    ]


def test_a_wrong_year_is_at_its_line_and_is_not_told_by_two_profiles(tmp_path):
    data = edited(EXAMPLE, tmp_path, r"(?<=referenceYear>)20(?=\d\d<)", "22", "processes/95ad*")
    (finding,) = physical(data)
    assert finding.line == line_of(finding.file, "referenceYear>22")
    both = physical(data, profiles=["plausibility", "physical"])
    assert [f.rule for f in both if "ISO 1.1.7" in f.field] == ["plausibility/end-before-start"]


def test_the_shapes_have_messages_and_listed_rules():
    graph = Graph().parse(ROOT / "shapes" / "physical.ttl")
    shapes = list(graph.subjects(SH.severity, SH.Warning))
    assert all(graph.value(graph.value(s, SH.sparql) or s, SH.message) for s in shapes)
    listed = {r.id for r in rules().values() if r.id.startswith("physical/") and r.home == "SHACL"}
    assert {rule_of(str(shape), "", "") for shape in shapes} == listed


def test_extreme_amounts_break_nothing(tmp_path):
    sizes = 1e308, 1e-308, 5e-324, -1e308
    extreme = [kiln(f"Cement works {a} {b}", a, b, b, b) for a in sizes for b in sizes]
    json.dumps([str(finding) for finding in check(tmp_path, *KILNS, *extreme)])
