"""What is public, and that the manual and the examples keep to it."""

import inspect
import re
import subprocess
import sys
import typing

import pytest
from typer.main import get_command

import lcigraph
from lcigraph.cli.commands import app
from support import ROOT

SHOWN = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/**/*.py")]


def test_every_public_name_is_there_and_documented():
    manual = (ROOT / "docs/python.md").read_text("utf-8")
    for name in lcigraph.__all__:
        assert getattr(lcigraph, name).__doc__
        assert f"`{name}" in manual


def test_the_manual_and_the_examples_use_only_public_names():
    used = set()
    for text in (path.read_text("utf-8") for path in SHOWN):
        used.update(re.findall(r"(?:from|import) lcigraph\.(\w+)", text))
        used.update(re.findall(r"(?<![\w/.-])lcigraph\.(\w+)[.(]\S", text))
        for names in re.findall(r"from lcigraph import (\([^)]*|.*)", text):
            used.update(re.findall(r"(?<!as )\b(?!as )\w+", names))
    assert {"Store", "load_ontology"} <= used <= set(lcigraph.__all__)


def test_no_import_of_a_module_can_take_the_place_of_a_public_name():
    inside = {path.stem for path in (ROOT / "src" / "lcigraph").iterdir()}
    in_a_wheel = {"ontology", "queries", "shapes"}
    assert (inside | in_a_wheel) & set(lcigraph.__all__) == set()


def test_the_example_in_the_manual_runs(tmp_path):
    (code,) = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"))
    (tmp_path / "script.py").write_text(code.replace('"examples/', f'"{ROOT.as_posix()}/examples/'))
    printed = subprocess.check_output([sys.executable, "-X", "utf8", "script.py"], cwd=tmp_path)
    assert b" 0.72 kg" in printed
    assert (tmp_path / "build" / "bakery.zip").is_file()


@pytest.mark.parametrize(
    "name", ["convert", "fix", "export", "report", "template", "publish", "serve", "push"]
)
def test_a_function_has_every_option_of_its_command(name):
    function = getattr(lcigraph, "export_files" if name == "export" else name)
    parameters = dict(inspect.signature(function).parameters)
    if options := parameters.pop("options", None):
        parameters |= typing.get_args(options.annotation)[0].__annotations__
    flags = {
        max(one.opts, key=lambda flag: flag[:2] == "--")
        for one in get_command(app).commands[name].params
    }
    wanted = {flag[2:].replace("-", "_") for flag in flags if flag.startswith("--")}
    assert "output" in wanted or "base" in wanted
    assert wanted - {"store"} <= parameters.keys()
