"""Equal references of one data set are one node, and nothing is lost by that."""

import json

import lcigraph
from validating import findings

MISSING = {"@type": "FlowProperty", "@id": "00000000-0000-4000-8000-000000000001", "name": "Mass"}
UNITS = [{"name": "kg"}, {"name": "kg"}, {"name": "1"}, {"name": 1}, {"name": "kg "}]
PROCESS = {
    "@type": "Process",
    "@id": "00000000-0000-4000-8000-000000000002",
    "name": "Mixing",
    "exchanges": [{"amount": 2.0, "flowProperty": MISSING, "unit": unit} for unit in UNITS],
}


def saved(folder, **layout):
    folder.mkdir()
    (folder / "mixing.json").write_text(json.dumps(PROCESS, **layout))
    return folder


def converted(folder):
    lcigraph.convert(folder, folder.with_suffix(".nt"), collection="db")
    return folder.with_suffix(".nt")


def test_they_are_one_node_whatever_the_layout(tmp_path):
    graph = converted(saved(tmp_path / "line"))
    assert graph.read_text() == converted(saved(tmp_path / "indented", indent=2)).read_text()
    query = (
        "SELECT (COUNT(?p) AS ?links) (COUNT(DISTINCT ?p) AS ?nodes) { [] olca:flowProperty ?p }"
    )
    assert list(lcigraph.query(query, graph)) == [{"links": 5, "nodes": 1}]


def test_the_graph_gives_the_same_json_back(tmp_path):
    lcigraph.export_files(converted(saved(tmp_path / "db")), tmp_path / "out", to="olca")
    (written,) = (tmp_path / "out" / "processes").iterdir()
    assert json.loads(written.read_text()) == PROCESS


def test_validate_names_the_line_of_each(tmp_path):
    exchanges = [{"amount": 2.0, "flow": {"name": "Salt", "flowType": "MINERAL"}}] * 3
    text = json.dumps(PROCESS | {"exchanges": exchanges}, indent=2)
    (tmp_path / "mixing.json").write_text(text)
    lines = [number for number, line in enumerate(text.splitlines(), 1) if "MINERAL" in line]
    assert [f.line for f in findings(tmp_path / "mixing.json") if "MINERAL" in f.message] == lines
