import csv
import json
import zipfile
from collections import defaultdict

import pytest
from rdflib import SKOS

import lcigraph
from lcigraph.match.equivalents import equivalents
from lcigraph.match.units import measure_in_group, measure_of
from lcigraph.model.descriptions import Property
from ontologies import ISO, LCI, ontology
from support import EXAMPLE, edited, reference
from trials import Line, verdict
from validating import findings, line_of

# Where openLCA's table is wrong or coarse, the size by the unit's definition.
DEFINED = {
    "ft2*a": 0.3048**2,
    "lb*nmi": 0.45359237e-3 * 1.852,
    "bl (Imp)": 36 * 0.00454609,
    "bsh (US)": 2150.42 * 0.0254**3,
    "bl (US beer)": 31 * 231 * 0.0254**3,
    "bl (US fl)": 31.5 * 231 * 0.0254**3,
}
# openLCA counts these as kg, items or m3. Each is a quantity of its own; and a ton has three sizes.
APART = {"kg SWU", "LU", "pig place", "v*km", "vkm", "Sm3", "Nm3", "ton"}


def test_every_unit_of_openlca():
    groups = defaultdict(list)
    with reference("data/olca/units.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            size = DEFINED.get(row["Name"], float(row["Conversion factor"]))
            for symbol in filter(None, [row["Name"], *row["Synonyms"].split(";")]):
                groups[row["Unit group"]].append((symbol, size))
    money = groups.pop("Units of currency")
    assert [measure_of(symbol) for symbol, _ in money] == [(symbol, 1) for symbol, _ in money]
    assert sum(map(len, groups.values())) > 200
    for units in groups.values():
        ours = {symbol: measure_of(symbol) for symbol, _ in units}
        assert [symbol for symbol in ours.keys() - {"ton"} if not ours[symbol]] == []
        units = [(symbol, size) for symbol, size in units if symbol not in APART]
        first, first_size = units[0]
        for symbol, size in units:
            assert ours[symbol].base == ours[first].base, symbol
            ratio = ours[symbol].size / ours[first].size
            assert ratio == pytest.approx(size / first_size, rel=5e-4), symbol


@pytest.mark.parametrize(
    ("symbol", "base", "size"),
    [
        ("qm", "m2", 1),
        ("m^2", "m2", 1),
        ("metric ton*km", "t·km", 1),
        ("kg*km", "t·km", 0.001),
        ("m2a", "m2·a", 1),
        ("m2*year", "m2·a", 1),
        ("sqm*a", "m2·a", 1),
        ("p", "item", 1),
        ("Stück", "item", 1),
        ("kW·h", "MJ", 3.6),
        ("kilowatt hour", "MJ", 3.6),
        ("Btu", "MJ", 0.00105505585262),
        ("Mg", "kg", 1000),
        ("mg", "kg", 1e-6),
        ("KG", "kg", 1),
        ("Tonnes", "kg", 1000),
        ("mBq", "kBq", 1e-6),
        ("MBq", "kBq", 1000),
        ("Nm3", "Nm3", 1),
        ("EUR2005", "EUR 2005", 1),
        ("person*km", "person·km", 1),
        ("Mmol", "mol", 1e6),
    ],
)
def test_symbols(symbol, base, size):
    assert measure_of(symbol) == (base, pytest.approx(size))


@pytest.mark.parametrize(
    "symbol", ["ton", "gallon", "MG", "mWh", "kg dm", "", "kg CO2 eq.", "XYZ", "m" * 5000]
)
def test_what_could_be_several_units_is_none(symbol):
    assert measure_of(symbol) is None


@pytest.mark.parametrize(
    ("reference_unit", "others", "size"),
    [
        ("sack", {"kg": "0.04"}, 25),
        ("ton", {"kg": "0.00110231131", "g": "1.10231131e-6"}, 907.18474),
        ("sack", {"kg": "25", "g": "25000"}, 25),  # written upside down
        ("g", {"kg": "0.001"}, 0.001),  # likewise
        ("cwt", {"kg": "0.0196841"}, 50.80235),  # the British one
        ("t", {"kg": "0.00100001"}, 1000),
        ("t", {"kg": "17"}, 1000),
        ("kg", {"lb av": "0.45", "oz t": "0.03"}, 1),  # rounded neighbours
        ("lb", {"kg": "2.2"}, 0.45359237),
        ("t", {"kg": "0.0011"}, 1000),
        ("Ton", {"kg": "0.0011"}, 907.18474),
        ("gr", {"kg": "1000"}, 0.001),
        ("sack", {"lb": "0.02", "oz av": "0.00113398"}, 25),
    ],
)
def test_a_unit_group_tells_the_size(reference_unit, others, size):
    found = measure_in_group(reference_unit, [(reference_unit, "1"), *others.items()])
    assert found == ("kg", pytest.approx(size, rel=1e-5))


def test_base_amounts_come_from_the_own_unit_group(tmp_path):
    folder = edited(
        EXAMPLE,
        tmp_path,
        r"<name>kg</name>(.*?)</units>",
        r"""<name>sack</name></unit><unit dataSetInternalID="77">
        <name>kg</name><meanValue>0.04</meanValue></unit></units>""",
        "unitgroups/*",
    )
    rows = [row for row in lcigraph.query("exchanges", folder) if row["flow_name"] == "Bread"]
    found = [(row["amount"], row["unit"], row["base_amount"], row["base_unit"]) for row in rows]
    assert found == [(1, "sack", 25, "kg")]


def test_a_rounded_size_is_a_finding_and_redefines_nothing_in_ilcd(tmp_path):
    pound = '<unit dataSetInternalID="77"><name>lb</name>\n<meanValue>0.45</meanValue></unit>'
    folder = edited(
        EXAMPLE, tmp_path, r"(<name>kg</name>.*?)</units>", rf"\1{pound}</units>", "unitgroups/*"
    )
    rows = [row for row in lcigraph.query("exchanges", folder) if row["unit"] == "kg"]
    assert rows
    assert all(row["base_amount"] == row["amount"] for row in rows)
    (found,) = findings(folder)
    assert (found.rule, found.line) == ("links/unit-size", line_of(found.file, ">0.45<"))
    assert '"lb" is 0.45359237 kg' in found.message


@pytest.mark.parametrize(
    ("sizes", "wrong"),
    [
        ({"kg": 1, "lb av": 0.45, "oz t": 0.0311, "kg SWU": 1, "ton": 907.18}, ["0.45"]),
        ({"MJ": 1, "kcal": 0.0041868, "btu": 0.00106, "kWh": 0}, ["0.00106", "0"]),
        ({"m2": 1, "a": 100, "ha": 10000}, []),
        ({"kg": 1, "g": 1000, "t": 0.001, "lb": 2.5}, ["", "2.5"]),  # upside down
    ],
)
def test_sizes_are_checked_in_openlca(tmp_path, sizes, wrong):
    units = [{"name": name, "conversionFactor": size} for name, size in sizes.items()]
    units[0]["isRefUnit"] = True
    group = {"@type": "UnitGroup", "@id": "units", "name": "Units", "units": units}
    (tmp_path / "units.json").write_text(json.dumps(group, indent=1))
    assert [one.value for one in findings(tmp_path) if one.rule == "links/unit-size"] == wrong


def test_a_kilogram_of_uslci_is_a_kilogram():
    with zipfile.ZipFile(reference("data/olca/uslci-schema1.zip")) as packed:
        groups = [json.loads(packed.read(n)) for n in packed.namelist() if "unit_groups/" in n]
    assert len(groups) > 10
    for units in (group["units"] for group in groups):
        symbol = next(unit["name"] for unit in units if unit.get("referenceUnit"))
        sizes = [(unit["name"], str(unit["conversionFactor"])) for unit in units]
        assert measure_in_group(symbol, sizes) == measure_of(symbol)


@pytest.mark.parametrize("symbol", ["gr", "cwt", "ton"])
def test_a_symbol_with_several_meanings_needs_a_unit_group(tmp_path, symbol):
    emitted, factor = Line("Methane", 3, "air", symbol), Line("Methane", 2, "air", "kg")
    assert verdict(tmp_path, emitted, factor) == "other unit"


def test_the_standards_units_carry_their_factor():
    graph = ontology()
    factors = {
        str(graph.value(unit, SKOS.notation)): (str(base), graph.value(unit, LCI.conversionFactor))
        for unit, base in graph.subject_objects(LCI.convertsTo)
        if (unit, SKOS.inScheme, ISO.UnitScheme) in graph
    }
    assert (factors["kWh"][0], float(factors["kWh"][1])) == ("MJ", 3.6)
    assert "ton" not in factors


@pytest.mark.parametrize(
    ("unit", "stated", "mass"),
    [
        ("m2", [("grammage", "kg/m^2", "13")], 13),
        ("m3", [("gross density", "kg/m^3", "480")], 480),
        ("l", [("Density", "g/cm3", "0.8")], 0.8),
        ("qm", [("gross density", "kg/m^3", "500"), ("layer thickness", "mm", "20")], 10),
        ("pcs", [("weight per piece", "kg", "2.5")], 2.5),
        ("m", [("linear density", "kg/m", "3")], 3),
        ("m2", [("conversion factor [mass/declared unit]", "-", "7")], 7),
        ("m2", [("gross density", "kg/m^3", "500")], None),
        ("m2", [("conversion factor to 1 kg", "-", "0.1")], None),  # written both ways round
        ("m2", [("Carbon content", "kg/m2", "3")], None),
        ("m2", [("grammage", "kg/m2", "3"), ("Mass", "kg/m2", "5")], None),
        ("m2", [("grammage", "kg/m2", "0")], None),
    ],
)
def test_only_what_the_flow_states_crosses_quantities(unit, stated, mass):
    properties = [Property([(name, "en")], *rest) for name, *rest in stated]
    assert equivalents(unit, "", properties).get("kg") == (mass and pytest.approx(mass))
