"""A copy of the product gains a format from one folder, and nothing else in it is touched."""

import csv
import gzip
import io
import json
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

from support import EXAMPLE, ROOT, lcigraph

PANTRY = Path(__file__).parent / "pantry"
SMOKE = {"stuff": "smoke", "way": "Output"}
# In this order the process comes before its flow, and has to wait for it.
DOCUMENTS = {
    "1-toast": {
        "pantry": "recipe",
        "id": "toast",
        "title": "Toasting",
        "lines": [SMOKE | {"much": 0.25}],
    },
    "2-cake": {
        "pantry": "recipe",
        "id": "cake",
        "title": "Zymurgy",
        "sharing": "never",
        "lines": [SMOKE | {"much": 2}],
    },
    "3-smoke": {
        "@context": "x",
        "pantry": "stuff",
        "id": "smoke",
        "title": "Smoke",
        "measure": "kg",
    },
    "4-haze": {
        "pantry": "scale",
        "id": "haze",
        "title": "Haze",
        "measure": "puffs",
        "lines": [SMOKE | {"much": 8}],
    },
    "5-other": {"name": "a JSON file of somebody else's"},
}


@contextmanager
def product_with(folder, *names, with_shapes=True):
    """Runs the command of a copy that has the format, once under each name."""
    for own in "src", "queries", "ontology", "shapes", "examples/annex-b":
        shutil.copytree(ROOT / own, folder / own)
    for name in names:
        home = folder / "src" / "lcigraph" / "formats" / name
        home.mkdir()
        for path in PANTRY.glob("*.*"):
            text = path.read_text("utf-8").replace('"pantry:', f'"{name}:')
            text = text.replace('name="pantry"', f'name="{name}"').replace(
                'y("pantry")', f'y("{name}")'
            )
            (home / path.name.replace("pantry", name)).write_text(text, "utf-8")
    if with_shapes:
        environment = os.environ | {"PYTHONPATH": str(folder / "src")}
        subprocess.run(
            [sys.executable, "-m", "lcigraph.generate"], cwd=folder, env=environment, check=True
        )
    with pytest.MonkeyPatch.context() as patch:  # a spawned process starts with this one's path
        patch.setattr(sys, "path", [str(folder / "src"), *sys.path])
        process = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        process.submit(int)  # starts it
    with process:
        yield lambda *arguments: process.submit(lcigraph, *arguments).result()


@pytest.fixture(scope="module")
def product(tmp_path_factory):
    with product_with(tmp_path_factory.mktemp("product"), "pantry") as run:
        yield run


@pytest.fixture
def data(tmp_path):
    (tmp_path / "larder").mkdir()
    for name, document in DOCUMENTS.items():
        (tmp_path / "larder" / f"{name}.json").write_text(json.dumps(document, indent=1))
    return tmp_path / "larder"


def rows(result, *columns):
    assert result.returncode == 0, result.stderr
    return [
        tuple(row[name] for name in columns) for row in csv.DictReader(io.StringIO(result.stdout))
    ]


def test_it_converts_and_gives_impacts(product, data, tmp_path):
    converted = product("convert", data, EXAMPLE, "-o", tmp_path / "all.nq")
    assert "(6 processes, 14 flows" in converted.stderr
    assert "1 other file passed over" in converted.stderr
    for source in data, tmp_path / "all.nq":
        impacts = product("query", "impacts", source, "-p", "method=haze", "--format", "csv")
        assert rows(impacts, "name", "value", "unit") == [
            ("Zymurgy", "16", "puffs"),
            ("Toasting", "2", "puffs"),
        ]
    exchanges = product("query", "exchanges", data, "--format", "csv")
    assert set(rows(exchanges, "flow_name", "unit")) == {("Smoke", "kg")}


def test_findings_name_the_line(product, data):
    toast = data / "1-toast.json"
    toast.write_text(toast.read_text().replace("0.25", '"a little"').replace('"title"', '"titel"'))
    found = json.loads(product("validate", data, "--format", "json").stdout)["findings"]
    assert [(Path(one["file"]).name, one["line"], one["rule"]) for one in found] == [
        ("1-toast.json", 1, "pantry/required"),
        ("1-toast.json", 4, "pantry/unknown"),
        ("1-toast.json", 9, "pantry/type"),
        ("3-smoke.json", 2, "pantry/unknown"),
    ]


def test_broken_json_is_named(product, data, tmp_path):
    (data / "6-cut.json").write_text('{"pantry": "stuff",\n"id": ')
    (data / "7-deep.json").write_text('{"a":' * 300)
    result = product("convert", data, "-o", tmp_path / "out.nt")
    assert "6-cut.json:2: not valid JSON: expecting value" in result.stderr
    assert "7-deep.json:1: it is nested more than 256 deep" in result.stderr
    assert result.returncode == 1


def test_it_has_pages_and_is_held_back_when_it_says_so(product, data, tmp_path):
    site = tmp_path / "site"
    result = product("publish", data, "--base", "https://example.org/", "-o", site, "--jobs", 1)
    assert "kept in the pantry: larder/process/cake" in result.stderr

    def page(path):
        return (site / "larder" / path / "unversioned" / "index.html").read_text("utf-8")

    assert all(text in page("process/toast") for text in ("Toasting", "Smoke", "Haze", "puffs"))
    assert all(text in page("flow/smoke") for text in ("Toasting", "Haze", "kg"))
    assert all(text in page("method/haze") for text in ("Smoke", "puffs"))
    for path in filter(Path.is_file, site.rglob("*")):
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        assert b"Zymurgy" not in content, path


def test_two_formats_cannot_both_take_a_document(data, tmp_path):
    with product_with(tmp_path / "product", "pantry", "scullery", with_shapes=False) as product:
        result = product("convert", data / "1-toast.json", "-o", tmp_path / "out.nt")
    assert "it could be pantry or scullery, and nothing in it tells" in result.stderr
