"""Which record a `process` or `method` parameter means, and what the user is told of it."""

import shutil

import pytest

import lcigraph as api
from ecospold_files import RYE, changed, saved
from lcigraph.errors import InputWarning, LcigraphError
from lcigraph.querying.library import find_query
from stores import BREAD, CLIMATE, WHEAT, ask, load
from support import EXAMPLE, lcigraph

BASE = "https://example.org/lci/"
SPINE = EXAMPLE.parent / "spine"
CRISPBREAD = f"{BASE}spine/process/1/unversioned"


@pytest.fixture(scope="module")
def two(tmp_path_factory):
    """Two EcoSpold 1 databases in one collection, which both number their mill 1."""
    folder = tmp_path_factory.mktemp("two")
    saved(folder / "two/rye.xml", changed(RYE))
    saved(folder / "two/oat.xml", changed(RYE, ("Rye", "Oat")))
    return api.Store(load(folder / "store", folder / "two"))


def bakery_with(folder, old, new):
    method = shutil.copytree(EXAMPLE, folder) / "lciamethods" / f"{CLIMATE}.xml"
    saved(method, changed(method, (old, new)))
    return folder


@pytest.mark.parametrize("name", ["inventory", "upstream", "compare", "unsupplied", "reviews"])
def test_an_id_of_several_data_sets_is_refused_with_their_iris(name, two):
    with pytest.raises(LcigraphError, match="the id 1 means 2 different data sets") as refusal:
        two.query(name, {"process": 1})
    for row in two.query("processes", {"name": "flour"}):
        assert f"{row['process']}  {row['name']}" in str(refusal.value)


@pytest.mark.parametrize("grain", ["Rye", "Oat"])
def test_each_is_reached_by_either_of_its_iris(grain, two):
    (record,) = (row["process"] for row in two.query("processes", {"name": f"{grain} bread"}))
    for iri in record, record.replace("/two/", "/").rpartition("/")[0]:
        made = [row for row in two.query("inventory", {"process": iri}) if row["is_reference"]]
        assert [row["flow_name"] for row in made] == [f"{grain} bread, at bakery"]
        suppliers = [(r["name"], r["is_direct"]) for r in two.query("upstream", {"process": iri})]
        assert suppliers == [(f"{grain} flour, at mill", True)]
        assert {row["difference"] for row in two.query("compare", {"process": iri})} == {0}


def test_the_command_lists_the_candidates():
    question = "query", "inventory", SPINE, RYE.parent, "-p", "process=1"
    done = lcigraph(*question)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"{CRISPBREAD}  Crispbread baking" in done.stderr and "Rye flour" in done.stderr
    done = lcigraph(*question, "-p", "collection=spine")
    assert (done.returncode, done.stderr) == (0, "")


def test_the_second_side_of_a_comparison_is_no_guess_either():
    with pytest.raises(LcigraphError, match="Give one of these as other"):
        api.query("compare", [SPINE, RYE.parent], {"process": 1, "collection": "spine"})


def test_a_comparison_takes_the_same_name_from_the_other_collection(tmp_path):
    saved(tmp_path / "old/rye.xml", changed(RYE))
    renumbered = changed(RYE, ('<dataset number="1"', '<dataset number="7"'), ('"0.09"', '"0.05"'))
    saved(tmp_path / "new/rye.xml", renumbered)
    store = api.Store(load(tmp_path / "store", tmp_path / "old", tmp_path / "new"))
    values = {"process": "Rye flour, at mill", "collection": "old", "other_collection": "new"}
    rows = {row["flow_name"]: row for row in store.query("compare", values)}
    power = rows["Electricity, at grid"]
    assert (power["amount"], power["other_amount"]) == (0.09, 0.05)
    with pytest.warns(InputWarning, match="no process Rye flour, at mill with the collection x"):
        assert not list(store.query("compare", values | {"other_collection": "x"}))


def test_the_record_of_a_method_is_chosen_and_shown(tmp_path):
    store = api.Store(load(tmp_path / "s", EXAMPLE, bakery_with(tmp_path / "zz", ">273<", ">9<")))

    def wheat(**values):
        rows = store.query("impacts", {"process": WHEAT, "method": CLIMATE} | values)
        return [(row["method_collection"], row["value"]) for row in rows]

    theirs = "zz", pytest.approx(0.071 + 4.4e-4 * 9)
    assert wheat(collection="zz") == [theirs]
    _, iri = (row["method"] for row in store.query("methods"))
    assert wheat(collection="bakery", method=iri) == [theirs]
    assert 9 in [row["value"] for row in store.query("factors", {"method": iri})]
    with pytest.warns(InputWarning, match=f"(?s)2 records of one version.*{iri}"):
        assert wheat() == [("bakery", pytest.approx(0.071 + 4.4e-4 * 273))] * 2


def test_a_factor_for_another_location_characterises_nothing(tmp_path):
    local = bakery_with(tmp_path / "a", "<exchangeD", "<location>SE</location><exchangeD")
    bread = local / "processes" / f"{BREAD}.xml"
    saved(bread, changed(bread, ("<exchangeD", "<location>SE</location><exchangeD")))
    store = load(tmp_path / "store", local)

    def lacking(process):
        rows = ask(store, "uncharacterised", method=CLIMATE, process=process)
        return {row["flow_name"] for row in rows}

    assert [row["process_id"] for row in ask(store, "impacts", method=CLIMATE)] == [BREAD]
    assert "carbon dioxide (fossil)" in lacking(WHEAT) - lacking(BREAD)


def test_a_method_under_reference_is_explained():
    inputs = EXAMPLE / "processes", "--reference", EXAMPLE
    said = lcigraph("query", "impacts", *inputs, "-p", f"method={CLIMATE}").stderr
    assert f"there is no method {CLIMATE}" in said and "--reference are not queried" in said


def test_receiving_environments(two):
    emitters = find_query("emitters")
    soil, ground = (emitters.bind({"substance": "e", "to": to}) for to in ("soil", "GROUND"))
    assert soil == ground and '?receiving_environment = "Ground"' in soil
    with pytest.raises(LcigraphError, match="to must be Air, Water or Ground"):
        two.query("emitters", {"substance": "e", "to": "sky"})


def test_an_empty_answer_names_every_filter():
    said = lcigraph("query", "emitters", EXAMPLE, "-p", "substance=e", "-p", "to=soil").stderr
    assert "Check substance" in said and "Check to" in said


def test_load_says_what_it_replaces(tmp_path):
    namesake = shutil.copytree(EXAMPLE, tmp_path / "spine")
    first, second = (
        lcigraph("load", one, "--store", tmp_path / "store").stderr for one in (SPINE, namesake)
    )
    assert "Replaced" not in first
    assert "Replaced what the store held as spine" in second and "--collection" in second
