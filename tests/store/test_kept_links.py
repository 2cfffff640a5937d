"""A store keeps the suppliers that a person has chosen."""

import json
import shutil

import pytest

import lcigraph
import support
from small_systems import INPUT, Line, making, olca, warming, workbook

pytestmark = pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """Baking emits 1 kg itself, and needs 2 kg of a flour that nobody offers by that name."""
    folder = tmp_path_factory.mktemp("data")
    baking = making("Baking", "Bread", 1, Line(INPUT, "Our flour", 2), Line(INPUT, "Salt", 1))
    mills = making("Milling", "Flour", 10), making("Grinding", "Meal", 100)
    background = olca(folder / "background", *mills, making("Mining", "Salt", 0))
    return workbook(folder / "own", baking), background, warming(folder / "method")


@pytest.fixture(scope="module")
def loaded(data, tmp_path_factory):
    store = lcigraph.Store(tmp_path_factory.mktemp("loaded") / "store")
    store.load(data, links=links(store.path.parent, "Our flour,Milling"))
    return store.path


@pytest.fixture
def store(loaded, tmp_path):
    return lcigraph.Store(shutil.copytree(loaded, tmp_path / "store"))


def links(folder, *rows):
    (path := folder / "links.csv").write_text("\n".join(["flow_name,supplier", *rows]))
    return path


def bread(store, **options):
    (row,) = lcigraph.calculate(store, process="Baking", **options)
    return row["value"]


def test_calculate_follows_them_and_says_so_but_its_own_go_first(store, tmp_path):
    assert bread(store) == 21
    notes = lcigraph.calculate(store, process="Baking").notes
    assert "note: followed the links that the store keeps for 1 input." in notes
    assert bread(store, links=links(tmp_path, "Our flour,Grinding")) == 201


def test_they_outlive_drops_reloads_and_the_ledger(store, data):
    store.drop("background")
    assert bread(store) == 1
    store.load(data)
    shutil.rmtree(next(store.path.glob("data-*/ledger")))
    assert bread(store) == 21


def test_new_links_replace_them_and_idle_rows_are_named(store, tmp_path):
    file = links(tmp_path, "Salt,Grinding", "Yeast,Milling")
    said = support.lcigraph("load", "--links", file, "--store", store.path).stderr
    assert "The store keeps 2 links, in the place of the 1 that it had." in said
    assert 'links.csv:3: there is no input "Yeast"' in said
    assert bread(store) == 101
    store.load(links=links(tmp_path))
    assert bread(store) == 1


def test_a_wrong_supplier_changes_nothing(store, data, tmp_path):
    before = (store.path / "store.json").read_bytes()
    for inputs in (), olca(tmp_path / "more", making("Brewing", "Yeast", 1)):
        with pytest.raises(lcigraph.LcigraphError, match=r'csv:2: there is no supplier "Miling"'):
            store.load(inputs, links=links(tmp_path, "Our flour,Miling"))
    assert (store.path / "store.json").read_bytes() == before
    assert bread(store) == 21


def test_rows_that_nobody_edited_are_not_kept(store, tmp_path):
    lcigraph.calculate(store, show="links", output=tmp_path / "all.csv")
    store.load(links=tmp_path / "all.csv")
    kept = json.loads(next(store.path.glob("data-*/links.json")).read_text())
    assert [row["flow"] for row in kept] == ["Our flour"]


def test_lost_links_are_not_passed_over(store, tmp_path):
    next(store.path.glob("data-*/links.json")).unlink()
    with pytest.raises(lcigraph.LcigraphError, match="lost or damaged"):
        bread(store)
    store.load(links=links(tmp_path, "Our flour,Milling"))
    assert bread(store) == 21


def test_links_alone_need_a_store(tmp_path):
    with pytest.raises(lcigraph.LcigraphError, match="there is no store"):
        lcigraph.Store(tmp_path / "store").load(links=links(tmp_path))
    with pytest.raises(lcigraph.LcigraphError, match="say what to load"):
        lcigraph.Store(tmp_path / "store").load()
    assert not (tmp_path / "store").exists()
