"""An export to openLCA or ILCD gives the life cycle results that its source gives."""

import csv
import json
import re
from collections import defaultdict

import pytest

import ilcd_xml
import lcigraph
import olca_judge
import small_systems
import support
from conversions import documentation, export, flow
from ecospold_files import saved
from small_systems import (
    AVOIDED,
    CO2,
    CO_PRODUCT,
    EMISSION,
    INPUT,
    REFERENCE,
    TREATED,
    WASTE,
    Line,
    Process,
    id_of,
    making,
)

FORMATS = ["olca", "ilcd", "ecospold1", "ecospold2", "workbook"]
TARGETS = ["olca", "ilcd"]


@pytest.fixture
def exported(tmp_path, method):
    """Exports data with the method. Gives the package and what the command said."""

    def run(to, *given):
        output = tmp_path / f"{to}-{len(list(tmp_path.iterdir()))}"
        return output, export(to, output, *given, *[] if method in given else [method])

    return run


def there_and_back(exported, tmp_path, source):
    """The data as ILCD, and that as openLCA."""
    as_ilcd, _ = exported("ilcd", source)
    export("olca", tmp_path / "back", as_ilcd)
    return as_ilcd, tmp_path / "back"


def value(package, process, **options):
    (row,) = lcigraph.calculate(package, process=process, jobs=1, **options)
    return pytest.approx(row["value"], rel=1e-12)


def named(name):
    return {"@id": id_of(name)}


def given(name, number, formula=""):
    return {"name": name, "value": number, "formula": formula, "isInputParameter": not formula}


def save_global(folder, name, number, formula=""):
    stated = {"@type": "Parameter", **named(name), **given(name, number, formula)}
    small_systems.save_olca(folder, "parameters", stated)


def assert_valid(package):
    if (package / "openlca.json").exists():
        assert not olca_judge.check(package)
    for path in package.rglob("*.xml"):
        assert ilcd_xml.is_valid(path.read_bytes()), path.read_text()


def test_the_invented_chain_as_ilcd_and_back(tmp_path):
    cases = defaultdict(dict)
    with support.reference("data/expected/invented-chain-openlca.csv").open() as table:
        for row in csv.DictReader(table):
            case = cases[row["allocation"], row["parameter"]]
            case[row["process_id"], row["method"]] = float(row["value"])
    export("ilcd", tmp_path / "ilcd", support.reference("data/olca/invented-chain.zip"))
    export("olca", tmp_path / "olca", tmp_path / "ilcd")
    for package in tmp_path / "ilcd", tmp_path / "olca":
        assert_valid(package)
        store = lcigraph.Store(package.with_suffix(".store"))
        store.load(package, jobs=1)
        for (allocation, parameter), expected in cases.items():
            changed = {"loss": 0.6} if parameter else {}
            options = {"allocation": allocation, "set": changed, "method": "Invented method"}
            table = lcigraph.calculate(store, linking="stated", **options)
            results = {(row["process_id"], row["method"]): row["value"] for row in table}
            assert results == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("to", TARGETS)
@pytest.mark.parametrize("format", FORMATS)
def test_waste_a_credit_and_a_loop(format, to, exported, tmp_path):
    source = getattr(small_systems, format)(tmp_path / "db", *small_systems.WIDGETS)
    package, _ = exported(to, source)
    assert value(package, "Pressing") == 1.8 / 0.79
    # A guess is not written as if the data had stated it.
    assert value(package, "Pressing", linking="stated") == 1


@pytest.mark.parametrize("to", TARGETS)
def test_methods_reach_processes_whichever_of_them_is_converted(to, tmp_path):
    def results(data):
        return {
            (row["name"], row["method"]): row["value"] for row in lcigraph.calculate(data, jobs=1)
        }

    sources = [support.ROOT / "examples" / name for name in ("bakery", "olca")]
    export(to, tmp_path / "out", *sources)
    before = results(sources)
    assert before["Wheat growing; rain-fed", "Global warming"]
    assert results(tmp_path / "out") == pytest.approx(before, rel=1e-9)


def test_formulas_follow_units_and_stale_amounts_give_way(exported, tmp_path):
    emission = Line(EMISSION, CO2, 999, "g", more={"amountFormula": "-base^2 * twice"})
    own = {"parameters": [given("base", 10), given("loss", 100)]}
    folder = small_systems.olca(
        tmp_path / "db", Process("Firing", [Line(REFERENCE, "Pot", 1), emission], more=own)
    )
    save_global(folder, "rate", 3)
    save_global(folder, "twice", 0, "2 * rate")
    for package in there_and_back(exported, tmp_path, folder):
        assert value(package, "Firing") == 0.6
        assert value(package, "Firing", set={"rate": 5, "base": 20}) == 4
    assert 'olca:scope="global"' in next(tmp_path.glob("ilcd-*/processes/*")).read_text()


@pytest.mark.parametrize("to", TARGETS)
def test_ecospold2_references_per_cents_and_turned_waste(to, exported, tmp_path):
    pressing = making("Pressing", "Widget", 2, Line(WASTE, "Ash", 0.5))
    tipping = Process("Tipping", [Line(TREATED, "Ash", 1), Line(EMISSION, CO2, 10)])
    folder = small_systems.ecospold2(tmp_path / "db", pressing, tipping)
    path, emission = folder / f"{id_of('Pressing')}.spold", id_of(f"Pressing{CO2}")
    text = path.read_text().replace('amount="2"', 'amount="2" mathematicalRelation="heat loss*2"')
    text = text.replace('"-0.5"', f'''"-0.5" mathematicalRelation="-Ref('{emission}')*25%"''')
    parameter = f'<parameter parameterId="{id_of("p")}" variableName="heat loss" amount="1"/>'
    path.write_text(text.replace("</flowData>", f"{parameter}</flowData>"))
    package, said = exported(to, folder)
    assert "parameters renamed" in said
    assert value(package, "Pressing") == 2 + 0.5 * 10
    assert value(package, "Pressing", set={"heat_loss": 3}) == 6 + 1.5 * 10


@pytest.mark.parametrize(
    ("formula", "reason"), [("1.004", "do not give their stored number"), ("odd(1)", "no value")]
)
def test_a_stored_number_that_counts_is_kept(formula, reason, exported, tmp_path):
    variables = f'<variableParameter name="x"><formula>{formula}</formula>'
    firing = making(
        "Firing", "Pot", 2, variables=f"{variables}<meanValue>1</meanValue></variableParameter>"
    )
    firing.lines[1].more["variable"] = "x"
    package, said = exported("olca", small_systems.ilcd(tmp_path / "db", firing))
    assert value(package, "Firing") == 2
    assert re.search(f"Not carried: .*{reason}", said)


def test_openlcas_own_ilcd_has_formulas_in_the_exchanges_unit(calculate, tmp_path):
    variables = """<variableParameter name="x"><meanValue>500</meanValue></variableParameter>
        <variableParameter name="temp_olca_param1"><formula>4 * x</formula></variableParameter>"""
    firing = making("Firing", "Pot", 1, variables=variables)
    firing.lines[1].more["variable"] = "temp_olca_param1"
    path = small_systems.ilcd(tmp_path / "db", firing) / f"{id_of('Firing')}.xml"
    text = path.read_text().replace('ID="1"', 'ID="1" olca:formula="4 * x" olca:amount="2000"')
    end = "</exchange></exchanges>"
    path.write_text(text.replace(end, f"<resultingAmount>2</resultingAmount>{end}"))
    assert calculate(path.parent, set={"x": 250})[0]["value"] == pytest.approx(1)


def dairy(folder, default):
    def factor(kind, product, share, **more):
        kind = f"{kind}_ALLOCATION"
        return {"allocationType": kind, "product": named(product), "value": share, **more}

    factors = [
        factor("PHYSICAL", "Milk", 1 / 3),
        factor("ECONOMIC", "Milk", 0, formula="price / 10"),
        factor("CAUSAL", "Milk", 0.9, exchange={"internalId": 2}),
    ]
    own = {"allocationFactors": factors, "defaultAllocationMethod": f"{default}_ALLOCATION"}
    own["parameters"] = [given("price", 7)]
    return small_systems.olca(
        folder, making("Dairy", "Milk", 6, Line(CO_PRODUCT, "Beef", 1), **own)
    )


@pytest.mark.parametrize(("default", "stated"), [("PHYSICAL", 2), ("NO", 6)])
def test_every_method_of_allocation_is_kept_exactly(default, stated, exported, tmp_path):
    for package in there_and_back(exported, tmp_path, dairy(tmp_path / "db", default)):
        assert value(package, "Dairy") == stated
        assert value(package, "Dairy", allocation="causal") == 5.4
        assert value(package, "Dairy", allocation="economic", set={"price": 5}) == 3


def test_shares_that_another_program_has_changed_come_before_the_extension(exported, tmp_path):
    package, _ = exported("ilcd", dairy(tmp_path / "db", "PHYSICAL"))
    (path,) = package.glob("processes/*")
    path.write_text(path.read_text().replace('Fraction="33.333"', 'Fraction="50"'))
    assert value(package, "Dairy") == 3


@pytest.mark.parametrize("to", TARGETS)
@pytest.mark.parametrize(("exchanges", "expected"), [((2, 4), 2.5), ((2,), 5.5)])
def test_ecospold1_shares(exchanges, expected, to, exported, tmp_path):
    milk = making("Dairy", "Milk", 6, Line(CO_PRODUCT, "Beef", 1), Line(INPUT, "Hay", 1))
    path = small_systems.ecospold1(tmp_path / "db", milk, making("Mowing", "Hay", 4)) / "all.xml"
    listed = "".join(f"<referenceToInputOutput>{n}</referenceToInputOutput>" for n in exchanges)
    share = f'<allocation referenceToCoProduct="1" allocationMethod="1" fraction="25">{listed}'
    path.write_text(path.read_text().replace("</flowData>", f"{share}</allocation></flowData>", 1))
    package, said = exported(to, path)
    assert value(package, "Dairy") == expected
    assert ("written as causal" in said) == (to == "olca" and len(exchanges) == 1)


def links_file(tmp_path, *rows):
    return saved(tmp_path / "links.csv", "\n".join(["flow_name,supplier,conversion", *rows]))


BAKING = making(
    "Baking",
    "Bread",
    0,
    Line(INPUT, "Flour", 2),
    Line(INPUT, "Our power", 3, "kWh"),
    Line(WASTE, "Crumbs", 5),
    Line(AVOIDED, "Our heat", 7, "MJ"),
)
SUPPLIERS = (
    making("Mill A", "Flour", 1),
    making("Mill B", "Flour", 10),
    Process("Grid", [Line(REFERENCE, "Power", 3.6, "MJ"), Line(EMISSION, CO2, 100)]),
    Process("Tipping", [Line(TREATED, "Refuse", 1), Line(EMISSION, CO2, 1000)]),
    making("Gas", "Gas", 10_000),
)
CHOSEN = "Flour,Mill B,", "Our power,Grid,", "Crumbs,Tipping,", "Our heat,Gas,0.5"


@pytest.mark.parametrize("to", TARGETS)
@pytest.mark.parametrize(
    "formats", ["olca olca", "ilcd ilcd", "workbook olca", "olca ecospold2", "ilcd olca"]
)
def test_chosen_suppliers(formats, to, exported, tmp_path):
    ours, theirs = (getattr(small_systems, name) for name in formats.split())
    data = ours(tmp_path / "ours", BAKING), theirs(tmp_path / "theirs", *SUPPLIERS)
    package, said = exported(to, *data, "--links", links_file(tmp_path, *CHOSEN))
    assert "suppliers written from the links file (4)" in said
    assert value(package, "Baking", linking="stated") == 20 + 300 + 5000 - 35_000


def test_a_chosen_supplier_changes_nothing_else_in_its_own_format(exported, tmp_path):
    flour = Line(INPUT, "Flour", 2, supplier="Mill A", more={"costValue": 3})
    power = Line(INPUT, "Our power", 1, "kWh", more={"amountFormula": "x + 1"})
    salt = Line(INPUT, "Salt", 1, supplier="Gas")
    baking = making("Baking", "Bread", 0, flour, power, salt, parameters=[given("x", 0)])
    source = small_systems.olca(tmp_path / "db", baking, *SUPPLIERS)
    links = links_file(tmp_path, *CHOSEN[:2], "Salt,none,", "Sugar,Gas,")
    package, said = exported("olca", source, "--links", links)
    assert value(package, "Baking", set={"x": 2}) == 20 + 300
    assert "name no input (1)" in said and "the links file says none" in said
    before, after = (
        json.loads(path.read_text())
        for folder in (source, package)
        for path in folder.glob("processes/*")
        if '"Baking"' in path.read_text()
    )
    before["exchanges"][2]["defaultProvider"] = {"@type": "Process", **named("Mill B")}
    assert after["exchanges"][:3] == before["exchanges"][:3]
    assert "defaultProvider" not in after["exchanges"][4]


def test_links_of_a_store_in_python_and_for_other_formats(method, tmp_path):
    source = small_systems.olca(tmp_path / "db", BAKING, *SUPPLIERS)
    links = links_file(tmp_path, *CHOSEN[:2])
    store = lcigraph.Store(tmp_path / "store")
    store.load([source, method], links=links, jobs=1)
    export("ilcd", tmp_path / "out", "--store", tmp_path / "store")
    assert value(tmp_path / "out", "Baking", linking="stated") == 320
    with pytest.raises(lcigraph.LcigraphError, match="--links is only for --to ilcd or olca"):
        lcigraph.export_files(source, tmp_path / "x", to="spine", links=links)
    wrong = links_file(tmp_path, "Flour,Mill C,")
    with pytest.raises(lcigraph.LcigraphError, match=r'2.*no supplier "Mill C"'):
        lcigraph.export_files(source, tmp_path / "x", to="olca", links=wrong, jobs=1)
    assert not (tmp_path / "x").exists()


@pytest.mark.parametrize("to", TARGETS)
def test_a_supplier_stated_by_name_is_kept_and_a_lost_guess_is_named(to, exported, tmp_path):
    stated = "<related_external_system><information_reference>Mill B</information_reference>"
    meal = flow("Meal", 2, way="Inputs", inside=f"{stated}</related_external_system>")
    (tmp_path / "ours").mkdir()
    documentation(tmp_path / "ours", "Baking", meal, flow("Gas", 1, way="Inputs"))
    theirs = small_systems.olca(tmp_path / "theirs", *SUPPLIERS)
    package, said = exported(to, tmp_path / "ours", theirs)
    assert value(package, "Baking", linking="stated") == 20
    assert re.search(r"Not carried: .*guesses by name.*\(1\)", said)


def test_a_product_system_as_a_life_cycle_model_and_back(exported, tmp_path):
    flour = Line(INPUT, "Flour", 1, supplier="Mill A", more={"amountFormula": "dough * waste"})
    lines = flour, Line(INPUT, "Flour", 1), Line(WASTE, "Refuse", 1), Line(CO_PRODUCT, "Rolls", 4)
    baking = making("Baking", "Bread", 0, *lines, parameters=[given("dough", 1)])
    folder = small_systems.olca(tmp_path / "db", baking, *SUPPLIERS)
    save_global(folder, "waste", 1)
    links = [
        {"provider": named(supplier), "flow": named(product), "process": named("Baking")}
        | {"exchange": {"internalId": number}}
        for number, product, supplier in [
            (3, "Flour", "Mill B"),
            (4, "Flour", "Mill A"),
            (5, "Refuse", "Tipping"),
        ]
    ]
    values = [given("dough", 5) | {"context": named("Baking")}, given("waste", 7)]
    system = {"@type": "ProductSystem", "name": "Rolls", "refProcess": named("Baking")}
    system |= {"refExchange": {"internalId": 6}, "targetAmount": 2, "targetUnit": {"name": "t"}}
    system |= {"processLinks": links, "parameterSets": [{"parameters": values}]}
    small_systems.save_olca(folder, "product_systems", system | named("system"))
    as_ilcd, back = there_and_back(exported, tmp_path, folder)
    for package in as_ilcd, back:
        assert value(package, id_of("system"), linking="stated") == 500 * (350 + 1 + 1000)
    factors = re.findall('Factor="(.*?)"', next(as_ilcd.glob("lifecyclemodels/*")).read_text())
    assert sorted(map(float, factors)) == [500, 500, 500, 17_500]
    assert_valid(as_ilcd)
    assert_valid(back)


def test_an_open_model_does_not_tell_a_restricted_amount(exported, tmp_path):
    closed = {"restrictionsDescription": "Confidential. Do not publish."}
    flour = Line(INPUT, "Flour", 4321, supplier="Mill A")
    baking = making("Baking", "Bread", 0, flour, processDocumentation=closed)
    folder = small_systems.olca(tmp_path / "db", baking, *SUPPLIERS)
    system = {"@type": "ProductSystem", "name": "Loaves", "refProcess": named("Baking")}
    small_systems.save_olca(folder, "product_systems", system | named("system"))
    package, _ = exported("ilcd", folder)
    assert "4321" not in next(package.glob("lifecyclemodels/*")).read_text()
    assert value(package, "Loaves") == 4321


def test_a_model_that_uses_a_process_twice_and_links_two_flows(method, tmp_path):
    load = '<variableParameter name="load"><meanValue>1</meanValue></variableParameter>'
    mill = making("Mill", "Flour", 2, variables=load)
    mill.lines[1].more["variable"] = "load"
    baking = making("Baking", "Bread", 0, Line(INPUT, "Flour", 1), Line(INPUT, "Meal", 10))
    folder = small_systems.ilcd(tmp_path / "db", mill, baking)
    uses = f"""<processInstance dataSetInternalID="1" multiplicationFactor="2">
        <referenceToProcess refObjectId="{id_of("Baking")}"/></processInstance>"""
    for number, taken in (3, "Flour"), (5, "Meal"):
        uses += f"""<processInstance dataSetInternalID="{number}" multiplicationFactor="1">
            <referenceToProcess refObjectId="{id_of("Mill")}"/>
            <parameters><parameter name="load">{number}</parameter></parameters><connections>
            <outputExchange flowUUID="{id_of("Flour")}"><downstreamProcess id="1"
            flowUUID="{id_of(taken)}"/></outputExchange></connections></processInstance>"""
    small_systems.ilcd_model(folder, uses)
    package = tmp_path / "out"
    assert "processes copied for a model" in export("olca", package, folder)
    assert value([package, method], id_of("model"), linking="stated") == 2 * (2 * 3 + 10 * 2 * 5)
    assert_valid(package)
