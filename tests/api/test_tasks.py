"""The functions that write, publish, serve and push."""

import csv
import json
import re
import signal
import subprocess
import sys
import zipfile

import httpx
import openpyxl
import pytest

import forks
import lcigraph
from servers import running_oxigraph
from sites import BREAD, text_of
from support import EXAMPLE, ROOT, edited

NAMES = {"Bread baking; gas oven", "Electricity generation; gas turbine, combined cycle"}
SITE = {"base": "https://example.org/lca/", "publisher": "Us", "license": "https://example.org/l"}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    store = lcigraph.Store(tmp_path_factory.mktemp("api") / "store")
    store.load([EXAMPLE, ROOT / "examples" / "ecospold2"])
    return store


@pytest.fixture
def restricted(tmp_path):
    free = "Free of charge for all users and uses"
    return edited(EXAMPLE, tmp_path, free, "License fee", f"processes/{BREAD}.xml")


@pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")
@pytest.mark.parametrize("to", ["ilcd", "olca", "iso14048", "spine", "xlsx"])
def test_an_export_is_that_of_the_command(to, tmp_path):
    lcigraph.export_files(EXAMPLE, tmp_path / "ours.zip", to=to)
    forks.lcigraph("export", EXAMPLE, "--to", to, "-o", tmp_path / "its.zip", "--jobs", 1)
    assert (tmp_path / "ours.zip").read_bytes() == (tmp_path / "its.zip").read_bytes()


def test_one_collection_of_a_store_is_exported_with_a_warning_of_what_is_lost(store, tmp_path):
    with pytest.warns(lcigraph.InputWarning) as caught:
        lcigraph.export_files(store, tmp_path / "out.zip", to="OLCA", collection="ecospold2")
    assert {warning.filename for warning in caught} == {__file__}
    with zipfile.ZipFile(tmp_path / "out.zip") as archive:
        assert sum(name.startswith("processes/") for name in archive.namelist()) == 2


def test_a_report_of_one_process_from_a_store(store, tmp_path):
    lcigraph.report(store, tmp_path / "out.html", process=BREAD, lang="fr")
    text = (tmp_path / "out.html").read_text("utf-8")
    assert "Cuisson du pain" in text
    assert "Croissant" not in text


def test_a_template_is_that_of_the_command(tmp_path):
    lcigraph.template(tmp_path / "ours.xlsx", lang="fr")
    forks.lcigraph("template", "-o", tmp_path / "its.xlsx", "--lang", "fr")
    assert (tmp_path / "ours.xlsx").read_bytes() == (tmp_path / "its.xlsx").read_bytes()


def test_an_answer_is_cut_to_its_columns_and_saved(store, tmp_path):
    table = store.query("processes", columns=["name", "collection"], output=tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert list(csv.DictReader(stream)) == table
    assert {row["name"] for row in table} > NAMES
    lcigraph.query("processes", store, columns="name", output=tmp_path / "out.xlsx")
    assert len(list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)) == 1 + 4 + 2


def test_a_misspelt_term_is_a_note(store):
    table = store.query("SELECT * { ?process lci:nmae ?name }")
    assert table == []
    assert "lci:name" in table.notes[0]


def test_the_counts_of_a_store(store):
    counts = {row["collection"]: (row["processes"], row["flows"]) for row in store.counts()}
    assert counts["bakery"] == (4, len(list(EXAMPLE.glob("flows/*.xml"))))


def test_the_list_of_queries():
    listed = {row["name"]: row for row in lcigraph.list_queries()}
    assert listed.keys() == {path.stem for path in ROOT.glob("queries/*.rq")}
    assert listed["inventory"]["parameters"].startswith("process=…")
    assert "SELECT" in listed["inventory"]["sparql"]


def test_a_site_holds_back_restricted_data_and_leaves_signals_alone(restricted, tmp_path):
    before = signal.getsignal(signal.SIGTERM)
    with pytest.warns(lcigraph.InputWarning, match="Held back 1 restricted data set"):
        lcigraph.publish(restricted, tmp_path / "site", title="Loaves", all_flows=True, **SITE)
    assert text_of((tmp_path / "site" / "index.html").read_bytes(), "h1") == ["Loaves"]
    assert len(list(tmp_path.glob("site/bakery/process/*/*/index.html"))) == 3
    assert signal.getsignal(signal.SIGTERM) == before


@pytest.mark.integration
def test_push_holds_back_restricted_data_and_the_server_answers(restricted, tmp_path):
    with running_oxigraph(tmp_path) as running:
        server = lcigraph.Endpoint(running.query_url)
        with pytest.warns(lcigraph.InputWarning, match="no graph that lcigraph push has filled"):
            assert server.query("processes") == []
        with pytest.warns(lcigraph.InputWarning, match="Held back 1"):
            assert "https://example.org/lci/bakery" in lcigraph.push(restricted, running.query_url)
        assert len(server.query("processes")) == 3
        lcigraph.push(restricted, server, include_restricted=True)
        assert {row["name"] for row in server.query("processes")} > NAMES


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("start", ["serve()", "notebook.run_until_complete(cell())"])
@pytest.mark.integration
def test_serve_answers_until_it_is_interrupted(store, start):
    script = f"""
import asyncio, signal, lcigraph
signal.signal(signal.SIGINT, signal.default_int_handler)
def serve(): lcigraph.serve(lcigraph.Store({json.dumps(str(store.path))}), port=0, title="Loaves")
async def cell(): serve()
notebook = asyncio.new_event_loop()
{start}
"""
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as server:
        try:
            address = next(
                m[1] for line in server.stderr if (m := re.match(r"Serving (\S+)", line))
            )
            page = httpx.get(address, trust_env=False, timeout=60).text
        finally:
            server.send_signal(signal.SIGINT)
        assert (server.stderr.read(), server.wait()) == ("", 0)
    assert text_of(page, "h1") == ["Loaves"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda out: lcigraph.export_files(EXAMPLE, out, to="pdf"), "no format 'pdf'. Give ilcd"),
        (lambda out: lcigraph.export_files([], out, to="ilcd"), "say which data"),
        (lambda out: lcigraph.template(f"{out}.xlsx", lang="de"), "no language 'de'"),
        (lambda out: lcigraph.report(EXAMPLE, f"{out}.pdf"), "ends in .html"),
        (lambda out: lcigraph.publish(EXAMPLE, out), "where the site will be"),
        (lambda out: lcigraph.serve(EXAMPLE, port=70_000), "no port 70000"),
        (lambda out: lcigraph.query("processes", EXAMPLE, output=out), "must end in .csv"),
    ],
)
def test_a_wrong_call_writes_nothing(call, message, tmp_path):
    with pytest.raises(lcigraph.LcigraphError, match=message):
        call(tmp_path / "out")
    assert list(tmp_path.iterdir()) == []


def test_a_misspelt_option_does_not_let_personal_data_out(tmp_path):
    with pytest.raises(TypeError, match="without_personal"):
        lcigraph.publish(EXAMPLE, tmp_path / "site", without_personal=True, **SITE)
