"""A server follows the links of the store that was pushed, and learns nothing restricted."""

import pytest

import lcigraph
from lcigraph.model.namespaces import DERIVED_GRAPH
from lcigraph.remote.graphs import GraphWriter
from servers import running_oxigraph
from small_systems import INPUT, Line, id_of, making, olca, workbook

pytestmark = [pytest.mark.integration, pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")]


def upstream(server):
    return {
        row["name"]: row["chosen_by"] for row in server.query("upstream", {"process": "Baking"})
    }


def test_links_outlive_a_later_push_and_name_nothing_restricted(tmp_path):
    needs = Line(INPUT, "Our flour", 2, "MJ"), Line(INPUT, "Yeast", 1), Line(INPUT, "Salt", 1)
    secret = {"processDocumentation": {"restrictionsDescription": "Confidential"}}
    own = workbook(tmp_path / "own", making("Baking", "Bread", 1, *needs))
    mills = making("Milling", "Flour", 1), making("Zymurgy", "Ferment", 1, **secret)
    (links := tmp_path / "links.csv").write_text(
        "flow_name,supplier,conversion\nOur flour,Milling,0.5\nYeast,Zymurgy,1.7654321"
    )
    store = lcigraph.Store(tmp_path / "store")
    store.load([own, olca(tmp_path / "mills", *mills)], links=links)
    assert upstream(store) == {"Milling": "links file", "Zymurgy": "links file"}
    with running_oxigraph(tmp_path) as running:
        server = lcigraph.Endpoint(running.query_url)
        lcigraph.push(store, server)
        derived = server.query(f"SELECT * FROM <{DERIVED_GRAPH}> {{ ?s ?p ?o }}")
        said = str([list(row.values()) for row in derived])
        assert not any(mark in said for mark in ("Zymurgy", id_of("Zymurgy"), "7654321"))
        assert [row["flow_name"] for row in server.query("unsupplied")] == ["Salt", "Yeast"]

        lcigraph.push(olca(tmp_path / "mines", making("Mining", "Salt", 1)), server)
        assert upstream(server) == {"Milling": "links file", "Mining": "only one"}

        GraphWriter(running.query_url).drop(DERIVED_GRAPH)
        with pytest.warns(lcigraph.InputWarning, match="no current links"):
            assert upstream(server) == {"Mining": "only one"}
