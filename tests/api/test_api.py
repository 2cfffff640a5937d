import pytest
import rdflib

import forks
import lcigraph
from documents import BREAD, process, saved
from sites import text_of
from support import EXAMPLE, ROOT

SCRIPTS = {
    "ask_a_store.py": ["bakery: Cuisson du pain", "Bread baking; gas oven: 0.14 kg CO2-eq"],
    "browse_the_ontology.py": ["Receiving environment / Environnement récepteur"],
    "export_and_publish.py": ["written: bakery-olca.zip bread.html site"],
    "list_findings.py": ["conforms: False", 'Did you mean "Measured"?'],
    "walk_the_graph.py": ["carbon dioxide (fossil): 0.14 kg", "methane (fossil): not known"],
}


@pytest.mark.parametrize("script", sorted((ROOT / "examples/python").glob("*.py")), ids=str)
def test_example_scripts(script, tmp_path):
    done = forks.python(script, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert [line for line in SCRIPTS[script.name] if line not in done.stdout] == []


def test_the_graph_is_the_one_that_convert_writes(tmp_path):
    options = {"reference": EXAMPLE, "base": "https://example.com/", "collection": "mine"}
    lcigraph.convert(BREAD, tmp_path / "out.nt", **options)
    graph = lcigraph.to_graph(str(BREAD), **options)
    assert set(graph) == set(rdflib.Graph().parse(tmp_path / "out.nt"))
    assert {str(row.unit) for row in graph.query("SELECT * { ?x lci:unit ?unit }")} == {"kg", "MJ"}


def test_rows_are_python_values_and_a_frame():
    table = lcigraph.query("exchanges", BREAD)
    amounts = {row["flow_name"]: row["amount"] for row in table}
    assert (amounts["Wheat flour"], amounts["methane (fossil)"]) == (0.72, None)
    frame = table.to_pandas()
    assert list(frame.columns) == list(table.columns)
    assert frame["amount"].sum() == pytest.approx(
        1 + 0.72 + 0.013 + 0.47 + 0.58 + 0.052 + 0.14 + 0.02
    )


def test_a_store_sees_each_change(tmp_path):
    store = lcigraph.Store(tmp_path / "store")
    assert store.load(EXAMPLE, base="https://example.com/") == ["bakery"]
    store.load(BREAD)
    assert sorted(store.collections()) == ["bakery", "files"]
    store.drop("bakery")
    (row,) = store.query("processes")
    assert row["process"] == f"https://example.com/files/process/{BREAD.stem}/01.00.000"


def test_an_unreadable_file_is_a_warning_at_the_callers_line(tmp_path):
    broken = saved(tmp_path, process(name="a &amp b"))
    with pytest.warns(lcigraph.InputWarning, match="process.xml:7") as caught:
        assert len(lcigraph.query("processes", [broken, BREAD])) == 1
    assert caught[0].filename == __file__


def test_wrong_calls():
    with pytest.raises(lcigraph.LcigraphError, match="no such file"):
        lcigraph.to_graph("absent")
    with pytest.raises(lcigraph.LcigraphError, match="no profile 'ilcd2'"):
        lcigraph.validate_files(BREAD, profiles="ilcd2")
    with pytest.raises(TypeError, match="references"):
        lcigraph.to_graph(BREAD, references=EXAMPLE)


def test_a_table_shows_itself_in_a_notebook_as_text():
    text = "<script>alert(1)</script> & $x$"
    values = " ".join(map(str, range(60)))
    question = f'SELECT ?n ?text ?none {{ VALUES ?n {{ {values} }} BIND("{text}" AS ?text) }}'
    table = lcigraph.query(f"{question} ORDER BY ?n", BREAD)
    table.notes.append("<b>A note.</b>")
    html = table._repr_html_()
    assert text_of(html, "th") == ["n", "text", "none"]
    assert text_of(html, "td") == [cell for n in range(50) for cell in (str(n), text, "")]
    assert text_of(html, "p") == ["The first 50 of 60 rows.", "<b>A note.</b>"]
    assert text_of(html, "script, b") == []
