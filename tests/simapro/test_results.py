"""Results of SimaPro data are those worked out on paper, also after an export."""

import pytest

import lcigraph
import small_systems
from simapro_files import EXAMPLE, METHOD, block, method, process, saved

pytestmark = pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")

DRINK = "Oat drink, at dairy {SE} U"
WARMING = method("Air;(unspecified);Carbon dioxide;000124-38-9;1;kg")


def drink(pulp_share):
    grain = 0.2 + 0.0005 * 273
    flakes, milling = 100 / (1 - pulp_share), 1000 * grain + 100 * 0.05
    return flakes * (0.9 * milling / 700 + pulp_share * 0.002 * 27) + 80 * 0.05 + (700 - 200) * 0.07


def result(inputs, name, **options):
    (row,) = lcigraph.calculate(inputs, process=name, **options)
    return row


def emitting(amount):
    return f"Emissions to air\nCarbon dioxide;;kg;{amount}"


def treatment(name, amount):
    head = "Category type\nwaste treatment", f"Waste treatment\n{name};kg;1;All waste types"
    return block("Process", *head, emitting(amount))


def scenario(separated):
    return block(
        "Process",
        "Category type\nwaste scenario",
        "Waste scenario\nBin;ton;2;All waste types",
        f"Separated waste\n{separated}",
        "Remaining waste\nBurning;;25\nTipping;;75",
        "Input parameters\nsorted;40",
    )


TREATMENTS = treatment("Recycling", -1), treatment("Burning", 3), treatment("Tipping", 1)


@pytest.fixture(scope="module", params=["simapro", "olca", "ilcd", "rdf"])
def as_format(request, tmp_path_factory):
    """Gives the data as it is, exported, or as RDF."""

    def convert(source):
        target = tmp_path_factory.mktemp("converted") / "db"
        if request.param == "rdf":
            lcigraph.convert(source, target := target.with_suffix(".nq"))
        elif request.param != "simapro":
            lcigraph.export_files(source, target, to=request.param)
        return source if request.param == "simapro" else target

    return convert


def test_suppliers_allocation_credits_waste_and_parameters(as_format):
    data, options = as_format(EXAMPLE), {"method": "Warming", "linking": "stated"}
    row = result(data, DRINK, **options)
    assert row["value"] == pytest.approx(drink(0.2))
    assert (row["cut_off"], row["left_out"], row["unallocated"]) == (0, 0, 0)
    changed = result(data, DRINK, set={"PULP_share": 0.5}, **options)
    assert changed["value"] == pytest.approx(drink(0.5))


def test_a_process_is_found_by_any_of_its_products():
    row = result(EXAMPLE, "Oat hulls, at mill {SE} U", method="Warming")
    assert row["value"] == pytest.approx(0.1 * 341.5)


def test_waste_scenarios_stages_and_units(as_format, tmp_path):
    shed = block(
        "Product stage",
        "Category type\nassembly",
        "Products\nShed;p;1",
        "Materials/assemblies\nBoard;sack;3",
        "Processes\nBurning;kg;2",
    )
    life = block(
        "Product stage",
        "Category type\nlife cycle",
        "Products\nLife of a shed;p;1",
        "Assembly\nShed;p;2",
        "Waste/Disposal scenario\nBin;;",
    )
    board = process(
        "Board;kg;1;share\nChips;kg;1;100-share", emitting(4), "Input parameters\nshare;25"
    )
    units = block("Units\nsack;Mass;50;kg")
    blocks = shed, life, board, scenario("Recycling;All waste types;sorted"), *TREATMENTS, units
    data = as_format(saved(tmp_path, *blocks, WARMING))
    rows = {row["name"]: (row["value"], row["cut_off"]) for row in lcigraph.calculate(data)}
    assert rows["Bin"] == (pytest.approx(-800 + 300 * 3 + 900), 0)
    assert rows["Shed"] == (pytest.approx(150 + 6), 0)
    assert rows["Life of a shed"] == (pytest.approx(2 * 156), 1)
    changed = lcigraph.calculate(data, set={"sorted": 100, "share": 50})
    assert {row["value"] for row in changed} >= {-2000, 306}


@pytest.mark.parametrize("separated", ["Recycling;Glass;40", "Recycling;;40\nBurning;;10"])
def test_a_split_that_depends_on_the_waste_is_a_gap(separated, tmp_path):
    data = saved(tmp_path, scenario(separated), *TREATMENTS, WARMING)
    gaps = lcigraph.calculate(data, process="Bin", show="gaps")
    assert {(gap["flow_name"], gap["amount"], gap["reason"]) for gap in gaps} == {
        (name, None, "its amount is not stated") for name in ("Recycling", "Burning", "Tipping")
    }


def test_a_factor_holds_in_subcompartments_that_have_none(as_format, tmp_path):
    factors = method(
        "Air;(unspecified);Methane;000074-82-8;30;kg",
        "Air;(unspecified);Methane, fossil;000074-82-8;36;kg",
        "Air;high. pop.;Methane, fossil;000074-82-8;40;kg",
        "Water;(unspecified);Zinc;007440-66-6;1000;kg",
        "Raw;(unspecified);Gravel;;0.5;ton",
        "Non mat.;(unspecified);Noise;;7;tkm",
    )
    rows = (
        "Emissions to air\nMethane;low. pop.;kg;1\nmethane,  fossil;low. pop.;kg;1\n"
        "Methane, fossil;high. pop.;kg;1",
        "Emissions to water\nZinc;groundwater, long-term;g;1",
        "Resources\nGravel;in ground;kg;1000\nClay;;kg;1",
        "Final waste flows\nSlag;;kg;1",
        "Non material emissions\nNoise;;tkm;1",
    )
    row = result(as_format(saved(tmp_path, process("Tea;kg;1", *rows), factors)), "Tea")
    assert (row["value"], row["left_out"]) == (pytest.approx(30 + 36 + 40 + 1 + 0.5 + 7), 0)


@pytest.mark.parametrize("format", ["olca", "ecospold1", "ecospold2", "workbook"])
def test_a_method_serves_the_inventories_of_other_formats(format, tmp_path):
    inventory = getattr(small_systems, format)(tmp_path / "db", *small_systems.WIDGETS)
    row = result([inventory, METHOD], "Pressing", method="Warming")
    assert row["value"] == pytest.approx(1.8 / 0.79)


def test_factors_for_another_list_of_flows(tmp_path):
    def exchange(number, name, category, subcategory, side):
        return f"""<exchange number="{number}" name="{name}" category="{category}"
            subCategory="{subcategory}" unit="kg" meanValue="1">
            <{side}Group>4</{side}Group></exchange>"""

    inventory = small_systems.ecospold1(tmp_path / "db", small_systems.making("Mine", "Ore", 0))
    more = exchange(8, "Copper", "resource", "in ground", "input")
    more += exchange(9, "Methane, fossil", "air", "low population density", "output")
    text = (inventory / "all.xml").read_text().replace("</flowData>", f"{more}</flowData>")
    (inventory / "all.xml").write_text(text)
    factors = method(
        "Raw;(unspecified);Copper;007440-50-8;2;kg",
        "Air;(unspecified);Methane;000074-82-8;30;kg",
        "Air;(unspecified);Methane, fossil;000074-82-8;36;kg",
    )
    assert result(saved(inventory, factors).parent, "Mine")["value"] == 2 + 36


def test_an_input_finds_its_product_in_another_file(tmp_path):
    saved(tmp_path, process("Tea;kg;1", "Materials/fuels\nleaves {CN} U;g;500"), WARMING)
    saved(tmp_path, process("Leaves {CN} U;kg;1", emitting(4)), name="library.csv")
    assert result(tmp_path, "Tea")["value"] == 2
