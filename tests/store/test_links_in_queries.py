"""`upstream`, `unsupplied` and `suppliers` agree with the links that `calculate` makes."""

import subprocess
import sys

import pytest

import lcigraph
import small_systems
from lcigraph.store.embedded import StoreSnapshot
from lcigraph.withhold import Policy, Withholding
from small_systems import AVOIDED, INPUT, TREATED, WASTE, Line, Process, making, olca

pytestmark = pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")


def upstream(data, process, **options):
    rows = lcigraph.query("upstream", data, {"process": process}, **options)
    return {row["name"]: (row["is_direct"], row["chosen_by"] or row["reason"]) for row in rows}


def unsupplied(data, **options):
    rows = lcigraph.query("unsupplied", data, **options)
    return {row["flow_name"]: row["reason"] for row in rows}


@pytest.mark.parametrize(
    "formats", ["workbook ilcd", "olca workbook", "ecospold1 ecospold2", "ilcd ecospold1"]
)
def test_a_product_of_that_name_in_another_collection_supplies_it(formats, tmp_path):
    own, other = (getattr(small_systems, name) for name in formats.split())
    baking = making("Baking", "Bread", 1, Line(INPUT, "Flour", 2), Line(INPUT, "Salt", 1))
    data = own(tmp_path / "own", baking), other(tmp_path / "other", making("Milling", "Flour", 1))
    assert unsupplied(data) == {"Salt": "nobody offers it"}
    assert upstream(data, "Baking") == {"Milling": (True, "only one")}


@pytest.fixture(scope="module")
def bakery(tmp_path_factory):
    needs = [Line(INPUT, name, 1) for name in ("Flour", "Power", "Yeast")]
    others = Line(WASTE, "Crumbs", 1), Line(AVOIDED, "Feed", 1), Line(INPUT, "Water", 1, "MJ")
    return olca(
        tmp_path_factory.mktemp("data") / "bakery",
        making("Baking", "Bread", 1, *needs, *others, location="FR"),
        making("Milling", "Flour", 1, Line(INPUT, "Wheat", 1, supplier="Farm"), location="FR"),
        making("Far mill", "Flour", 1, Line(INPUT, "Stones", 1), location="CN"),
        *(making(name, "Wheat", 1) for name in ("Farm", "Other farm")),
        *(making(name, "Power", 1) for name in ("Wind", "Sun")),
        making("Feed mill", "Feed", 1),
        making("Well", "Water", 1),
        Process("Composting", [Line(TREATED, "Crumbs", 1)]),
    )


def test_only_the_chosen_supplier_is_followed_and_else_all_rivals(bakery):
    assert upstream(bakery, "Baking") == {
        "Milling": (True, "nearest place"),
        "Farm": (False, "stated"),
        "Wind": (True, "several offer it"),
        "Sun": (True, "several offer it"),
        "Feed mill": (True, "only one"),
        "Composting": (True, "only one"),
    }
    assert unsupplied(bakery) == {
        "Yeast": "nobody offers it",
        "Stones": "nobody offers it",
        "Water": "the units do not convert",
    }


def test_a_links_file_counts_on_files_and_in_a_store(bakery, tmp_path):
    (links := tmp_path / "links.csv").write_text(
        "flow_name,supplier\nPower,Sun\nYeast,Other farm\nFlour,none\nCrumbs,none\nFeed,none"
    )
    store = lcigraph.Store(tmp_path / "store")
    store.load(bakery)
    store.load(links=links)
    for data, options in (bakery, {"links": links}), (store, {}):
        chain = upstream(data, "Baking", **options)
        assert chain == {"Sun": (True, "links file"), "Other farm": (True, "links file")}
        gaps = unsupplied(data, **options)
        assert (gaps["Flour"], "Yeast" in gaps) == ("the links file says none", False)
        rows = lcigraph.query("suppliers", data, {"substance": "yeast"}, **options)
        assert [row["name"] for row in rows] == ["Other farm"]
    with pytest.raises(lcigraph.LcigraphError, match="load --links"):
        unsupplied(store, links=links)


def test_a_guess_that_closes_an_impossible_loop_is_cut(tmp_path):
    data = olca(
        tmp_path / "data",
        making("Smelting", "Steel", 1, Line(INPUT, "Coal", 2, supplier="Mining")),
        making("Mining", "Coal", 1, Line(INPUT, "Steel", 3)),
    )
    assert unsupplied(data) == {"Steel": "its supplier would close an impossible loop"}
    assert upstream(data, "Mining") == {}
    assert upstream(data, "Smelting") == {"Mining": (True, "stated")}


def test_without_a_loop_of_guesses_scipy_is_not_imported(tmp_path):
    chain = making("Baking", "Bread", 1, Line(INPUT, "Flour", 2)), making("Milling", "Flour", 1)
    script = "import sys, lcigraph; lcigraph.Store(sys.argv[1]).load(sys.argv[2]); "
    script += "assert 'scipy' not in sys.modules"
    command = [sys.executable, "-c", script, tmp_path / "store", olca(tmp_path / "data", *chain)]
    subprocess.run(command, check=True)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("Salt,none", {"Mill": (True, "model")}),
        ("Flour,Other mill", {"Other mill": (True, "links file")}),
        ("Wheat,Farm", {"Mill": (True, "stated"), "Farm": (False, "links file")}),
    ],
)
def test_a_links_file_comes_before_a_model(row, expected, tmp_path):
    def named(name):
        return {"@id": small_systems.id_of(name)}

    data = olca(
        tmp_path / "data",
        making("Baking", "Bread", 1, Line(INPUT, "Flour", 1, supplier="Mill")),
        making("Mill", "Flour", 1, Line(INPUT, "Wheat", 1)),
        making("Other mill", "Flour", 1, Line(INPUT, "Salt", 0)),
        making("Farm", "Grain", 1),
    )
    link = {"provider": named("Mill"), "flow": named("Flour"), "process": named("Baking")}
    system = {"@type": "ProductSystem", "refProcess": named("Baking"), "processLinks": [link]}
    small_systems.save_olca(data, "product_systems", system | named("Loaves"))
    (links := tmp_path / "links.csv").write_text(f"flow_name,supplier\n{row}")
    assert upstream(data, "Baking", links=links) == expected


def test_a_filtered_store_keeps_its_links_but_tells_nothing_of_a_restricted_supplier(tmp_path):
    closed = {"restrictionsDescription": "Confidential. Do not publish."}
    data = olca(
        tmp_path / "data",
        making("Baking", "Bread", 1, Line(INPUT, "Power", 1), Line(INPUT, "Yeast", 1)),
        *(making(name, "Power", 1) for name in ("Wind", "Sun")),
        making("Secret vat", "Leaven", 1, processDocumentation=closed),
    )
    (links := tmp_path / "links.csv").write_text(
        "flow_name,supplier,conversion\nPower,Sun,\nYeast,Secret vat,0.4321"
    )
    lcigraph.Store(tmp_path / "store").load(data, links=links)
    with (
        StoreSnapshot(tmp_path / "store") as whole,
        Withholding(Policy()).store_from(whole) as served,
    ):
        filtered = lcigraph.Store(served.path)
        assert upstream(filtered, "Baking") == {"Sun": (True, "links file")}
        assert unsupplied(filtered) == {"Yeast": "its stated supplier is missing"}
        everything = str(list(served.query("SELECT * { ?s ?p ?o }")))
    assert "Sun" in everything
    for secret in "Secret vat", "0.4321", small_systems.id_of("Secret vat"):
        assert secret not in everything
