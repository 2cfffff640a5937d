"""`find`: what comes first, the filters, the table, and the index in a store."""

import csv
import io
import json

import pytest

import lcigraph
import market
import support
from catalogue import BOILER, BOTTLES, COAL, EMPTY, FIRST, GRID, ROLLING, catalogue
from lcigraph.cli.find import print_list
from lcigraph.store.manifest import SEARCH_INDEX, data_folder, read_manifest
from small_systems import id_of, making, olca
from support import EXAMPLE, ROOT

pytestmark = pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return catalogue(tmp_path_factory.mktemp("find") / "goods")


@pytest.fixture(scope="module")
def store(folder):
    made = lcigraph.Store(folder.with_name("store"))
    made.load(folder)
    return made


def names(words, data, **options):
    return [row["name"] for row in lcigraph.find(words, data, **options)]


def test_what_comes_first(store):
    assert {words: names(words, store)[0] for words in FIRST} == FIRST


def test_files_give_what_their_store_gives(folder, store):
    assert lcigraph.find("", folder, limit=0) == lcigraph.find("", store, limit=0) != []


def test_a_phrase_keeps_its_order(store):
    assert len(names("coal power", store, kind="process")) > 1
    assert names('"coal power"', store) == [COAL]


def test_a_process_without_exchanges_comes_last_unless_its_name_is_exact(store):
    assert names("melting glass", store) == [BOTTLES, EMPTY, "Glass melting; old"]
    assert names("glass melting", store) == [EMPTY, BOTTLES, "Glass melting; old"]


@pytest.mark.parametrize(
    ("words", "note"),
    [
        ("electricty", 'Took "electricty" for a misspelling of "electricity".'),
        ('"boiler steam"', 'Nothing has the phrase "boiler steam"'),
        ("diesel truck unicorn", "Nothing has all of the words."),
        ("unicorn", "Nothing was found."),
    ],
)
def test_what_was_assumed_is_said(store, words, note):
    (said,) = lcigraph.find(words, store).notes
    assert said.startswith(note)


@pytest.mark.parametrize(
    "words", ['"', '""', "*", "@words", "NEAR(", "' OR 1=1 --", "\0", "\udcff"]
)
def test_words_are_no_syntax(store, words):
    assert "Steel" not in names(words, store)


def test_a_data_set_by_its_id(store):
    assert names(id_of(BOILER)[:13].upper(), store) == names(id_of(BOILER), store) == [BOILER]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"place": "china"}, [ROLLING]),
        ({"place": "Shandong"}, [ROLLING]),
        ({"place": "RER"}, ["Steel"]),
        ({"place": "United States"}, ["Steel scrap; sorting"]),
        ({"after": 2009}, ["Steel", "Steel scrap; sorting"]),
        ({"after": 2010}, ["Steel scrap; sorting"]),
        ({"kind": "LCIA methods"}, []),
    ],
)
def test_filters(store, options, expected):
    assert names("steel", store, **options) == expected


def test_what_filters_and_the_limit_leave_out_is_said(store):
    assert lcigraph.find("steel", store, after=2000).notes == ["Left out 1 process with no year."]
    assert "the best 1 of 3" in lcigraph.find("steel", store, limit=1).notes[0]
    assert 'No data set is in "Narnia"' in lcigraph.find("steel", store, place="Narnia").notes[0]
    assert "--in RNA gives 1 more" in lcigraph.find("hard coal", store, place="USA").notes[0]
    with pytest.raises(lcigraph.LcigraphError, match="There are: process, flow"):
        lcigraph.find("steel", store, kind="recipe")


def test_the_command_gives_the_table(store):
    options = "--in", "Asia", "--after", 2018, "--kind", "process", "--format", "csv"
    done = support.lcigraph("find", "electricity", "mix", "--store", store.path, *options)
    (row,) = csv.DictReader(io.StringIO(done.stdout))
    expected = [id_of(GRID), GRID, "process", "goods", "CN", "2019", "Current", "2"]
    assert list(row.values())[:8] == expected


def test_a_terminal_gets_every_fact(store, capsys):
    print_list(lcigraph.find("mine", store, method="Warming", kind="process"))
    shown = " ".join(capsys.readouterr().out.split())
    for fact in "1. Power for a coal mine", "PL", "exchanges: 3", "7 kg CO2 eq per kg":
        assert fact in shown


def test_a_method_adds_the_result_with_the_supply_chain(store):
    (mine,) = lcigraph.find("mine", store, method="warming", kind="process")
    assert (mine["value_per_base_unit"], mine["base_unit"]) == (1 + 2 * 3, "kg")
    (rolling,) = lcigraph.find("hot rolling", store, method="Warming")
    assert (rolling["value_per_base_unit"], rolling["cut_off"]) == (2, 1)


def test_an_epd_gets_its_percentile_among_like_ones(tmp_path):
    epds = market.declarations(tmp_path / "epd")
    found = lcigraph.find("brick", epds, method="GWP", kind="process")
    by_name = {
        r["name"]: (r["value_per_base_unit"], r["percentile"], r["like_ones"]) for r in found
    }
    # 196 kg for a tonne and for half a tonne. The others have another indicator or unit.
    assert by_name["Clay brick"] == (0.196, 0, 1)
    assert by_name["Brick half"] == (0.392, 100, 1)
    assert by_name["Brick volume"] == (0.196, None, 0)
    with pytest.raises(lcigraph.LcigraphError, match='no method "noise"'):
        lcigraph.find("brick", epds, method="noise")


def test_substances_and_the_documentation_score(tmp_path):
    store = lcigraph.Store(tmp_path / "store")
    inputs = [EXAMPLE, ROOT / "examples" / "ecospold1", ROOT / "examples" / "iso14048"]
    store.load(inputs)
    for words in "N2O", "CAS 10024-97-2", "CAS no. 010024-97-2", "laughing gas", "protoxyde":
        assert names(words, store)[0] == "nitrous oxide", words
    scores = lcigraph.validate_files(inputs, profiles="cpm").completeness
    found = lcigraph.find("", store, kind="process")
    assert sorted(row["documentation"] for row in found) == sorted(
        round(100 * process.score) for process in scores
    )
    assert {row["licence"] for row in found} >= {"Public", "Free of charge for all users and uses"}


def test_the_index_follows_load_reload_and_drop_and_is_made_again_if_lost(tmp_path):
    store = lcigraph.Store(tmp_path / "store")
    store.load([olca(tmp_path / name, making(f"Jam {name}", "Jar", 1)) for name in ("a1", "b1")])
    store.load(olca(tmp_path / "a1", making("Jam a2", "Jar", 1)))
    assert names("jam", store) == ["Jam a1", "Jam a2", "Jam b1"]
    assert names("jam", store, collection="b1") == ["Jam b1"]
    store.drop("a1")
    assert names("jam", store) == ["Jam b1"]
    index = data_folder(store.path, read_manifest(store.path).generation) / SEARCH_INDEX
    index.write_bytes(b"no database" * 100)
    with pytest.raises(lcigraph.LcigraphError, match="which will be made again"):
        names("jam", store)
    index.unlink()
    assert names("jam", store) == ["Jam b1"]


def test_a_name_that_fits_nothing_gets_its_nearest(store):
    with pytest.raises(lcigraph.LcigraphError, match=f'Did you mean "{ROLLING}"'):
        lcigraph.calculate(store, process="hot rolled steel")
    with pytest.raises(lcigraph.LcigraphError, match='Did you mean "Warming"'):
        lcigraph.calculate(store, method="climate warmng")
    with pytest.warns(lcigraph.InputWarning, match=f'Did you mean "{ROLLING}"'):
        store.query("inventory", {"process": "hot rolled steel"})


def test_linking_offers_what_a_search_finds(store):
    (link,) = lcigraph.calculate(store, process=ROLLING, show="links")
    assert link["candidate_1"].startswith(GRID)


def test_json_has_the_notes(store):
    done = support.lcigraph("find", "electricty", "--store", store.path, "--format", "json")
    assert "misspelling" in json.loads(done.stdout)["notes"][0]
