"""The verdicts in the graph stay current, and a user's own query can sum impacts with them."""

import shutil

import pytest

import lcigraph
from lcigraph.model.namespaces import DERIVED_GRAPH
from stores import CLIMATE
from support import EXAMPLE, ROOT, edited
from trials import METHOD, Line, method, process

IMPACT = ROOT / "examples" / "impact.rq"
POWER = EXAMPLE.parent / "power"


def values(table):
    return sorted((row["process_id"], row["value"]) for row in table)


def derived(store):
    return set(map(str, store.query(f"SELECT * {{ GRAPH <{DERIVED_GRAPH}> {{ ?s ?p ?o }} }}")))


def test_the_example_is_short():
    lines = [line.strip() for line in IMPACT.read_text("utf-8").splitlines()]
    assert len([line for line in lines if line and not line.startswith(("#", "PREFIX"))]) <= 14


@pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")
@pytest.mark.parametrize("chosen", [CLIMATE, "Climate change, 100 years"])
def test_the_example_gives_the_sums_of_impacts(chosen, tmp_path):
    copy = shutil.copytree(EXAMPLE / "lciamethods", tmp_path / "copy")
    inputs = [EXAMPLE, POWER, copy, EXAMPLE.parent / "ecospold2"]
    own = values(lcigraph.query(IMPACT, inputs, {"method": chosen}))
    library = values(lcigraph.query("impacts", inputs, {"method": chosen}))
    assert ("9d0d6965-eabf-5fc8-9fb8-b59170adf2e6", 0.14) in own
    assert own == [(key, pytest.approx(value, rel=1e-12)) for key, value in library]


def test_the_example_gives_no_sum_where_a_flows_own_factors_disagree(tmp_path):
    folder = edited(
        EXAMPLE, tmp_path, r"(<factor>.*?<meanValue>)1(<.*?</factor>)", r"\g<0>\g<1>2\2", "lcia*/*"
    )
    rows = values(lcigraph.query(IMPACT, folder, {"method": CLIMATE}))
    assert ("9d0d6965-eabf-5fc8-9fb8-b59170adf2e6", None) in rows
    assert rows == values(lcigraph.query("impacts", folder, {"method": CLIMATE}))


def test_a_verdict_has_the_factor_for_the_exchanges_unit_or_a_reason(tmp_path):
    lines = Line("Methane, fossil", 500, unit="g"), Line("Dinitrogen monoxide", 2, unit="m3")
    factors = Line("Methane, fossil", 30), Line("Nitrous oxide", 273)
    query = """SELECT ?name ?factor ?reason ?way {
      ?exchange lci:name ?name ; lci:exchangeKind/lci:verdict ?verdict . ?verdict lci:foundBy ?way .
      OPTIONAL { ?verdict lci:appliedFactor ?factor } OPTIONAL { ?verdict lci:reason ?reason }
    } ORDER BY ?name"""
    found = lcigraph.query(query, [process(tmp_path, *lines), method(tmp_path, *factors)])
    assert [tuple(row.values()) for row in found] == [
        ("Dinitrogen monoxide", None, "other unit", "substance"),
        ("Methane, fossil", pytest.approx(0.03), None, "name"),
    ]


def test_load_and_drop_keep_the_verdicts_current(tmp_path, stores_without_the_ontology):
    def results():
        return [row["value"] for row in store.query("impacts", {"method": METHOD})]

    store = lcigraph.Store(tmp_path / "store")
    store.load(process(tmp_path, Line("Methane, fossil", 2)))
    assert derived(store) == set()
    store.load(method(tmp_path, Line("Methane, fossil", 30)))
    assert results() == [60]
    store.load(method(tmp_path, Line("Methane, fossil", 25)))
    assert results() == [50]
    store.load(process(tmp_path, Line("Methane, fossil", 2, unit="t")))
    assert results() == [50_000]
    fresh = lcigraph.Store(tmp_path / "fresh")
    fresh.load([tmp_path / "Trial", tmp_path / "method"])
    assert derived(store) == derived(fresh)
    store.drop("method")
    assert derived(store) == set()


def test_a_store_that_has_lost_its_ledger_gets_its_verdicts_again(tmp_path):
    store = lcigraph.Store(tmp_path / "store")
    store.load([process(tmp_path, Line("Methane, fossil", 2)), POWER])
    store.load(method(tmp_path, Line("Methane, fossil", 30)))
    shutil.rmtree(next(store.path.glob("data-*/ledger")))
    store.drop("power")
    assert [row["value"] for row in store.query("impacts", {"method": METHOD})] == [60]
