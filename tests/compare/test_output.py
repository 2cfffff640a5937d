"""The command, its files, and the example workflow."""

import csv
import os
import shlex
import shutil
import subprocess
import sys

import lxml.html
import openpyxl
import pytest
import rdflib
import yaml
from rdflib import PROV, RDFS

import lcigraph
import support
from small_systems import INPUT, Line, making, olca
from support import ROOT, edited

OLD, NEW, METHOD = (ROOT / "examples" / n for n in ("ecospold1", "revised", "ecospold1-method"))
MARKUP = "<b>x</b> | [a](http://example.org) =1+1 \x1b[31m"


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    """Thirty processes with one edit alike, and one whose name is markup."""

    def release(name, text, amount):
        plants = [making(f"Plant {n}", f"Good {n}", n, description=text) for n in range(30)]
        odd = making(MARKUP, "Oddity", 1, Line(INPUT, "Good 1", amount))
        return olca(tmp_path_factory.mktemp(name), *plants, odd)

    return release("old", "Draft", 1), release("new", "Reviewed", 1000)


def test_the_summary_is_short_and_tells_a_common_change_once(many):
    result = support.lcigraph("diff", *many)
    assert result.returncode == 0
    assert result.stdout.startswith("Data sets: 31 changed, 0 the same.")
    assert result.stdout.count("Reviewed") == 1
    assert "in 30 processes, Description: Draft → Reviewed" in result.stdout
    assert "1000 times as much" in result.stdout
    assert len(result.stdout.splitlines()) < 20
    assert "\x1b" not in result.stdout


def test_release_notes_keep_text_as_text(many, tmp_path):
    for name in "notes.html", "notes.md":
        lcigraph.diff(*many, output=tmp_path / name)
    page, markdown = lxml.html.parse(tmp_path / "notes.html"), (tmp_path / "notes.md").read_text()
    assert page.xpath("//b | //script") == []
    assert "<b>x</b>" in page.getroot().text_content()
    assert r"\<b\>x\</b\> \| \[a\](http:\//example.org)" in markdown
    assert markdown.count("Reviewed") == page.getroot().text_content().count("Reviewed") == 1


def test_tables_in_files(tmp_path):
    for name in "changes.csv", "changes.xlsx":
        assert support.lcigraph("diff", OLD, NEW, "-o", tmp_path / name).returncode == 0
    header, row = csv.reader((tmp_path / "changes.csv").read_text("utf-8-sig").splitlines())
    assert header[:10] == [
        *("change", "kind", "name", "old_name", "old_id", "new_id"),
        *("exchanges_added", "exchanges_removed", "amounts_changed", "fields_changed"),
    ]
    assert row[:10] == ["changed", "process", *["Rye flour, at mill"] * 2, *"120011"]
    notes = openpyxl.load_workbook(tmp_path / "changes.xlsx")["Notes"]
    assert "ISO/TS 14048 4.1" in notes["A1"].value


def test_revisions_have_the_iris_of_convert(tmp_path):
    lcigraph.diff(OLD, NEW, method="Warming", reference=METHOD, output=tmp_path / "changes.ttl")
    graph = rdflib.Graph().parse(tmp_path / "changes.ttl")
    ((new, old),) = graph.subject_objects(PROV.wasRevisionOf)
    assert (old, None, None) in lcigraph.to_graph(OLD)
    assert (new, None, None) in lcigraph.to_graph(NEW)
    assert list(graph.objects(None, PROV.wasInfluencedBy)) == [new]
    said = graph.objects(graph.value(new, PROV.qualifiedRevision), RDFS.comment)
    assert any("0.02 kg → 0.072 kg" in text for text in said)


def test_a_record_is_no_revision_of_itself(tmp_path):
    new = edited(OLD, tmp_path, '"0.02"', '"0.03"')
    lcigraph.diff(OLD, new, output=tmp_path / "changes.ttl")
    graph = rdflib.Graph().parse(tmp_path / "changes.ttl")
    ((_, old),) = graph.subject_objects(PROV.wasRevisionOf)
    assert isinstance(old, rdflib.BNode)


def test_restricted_data_stays_marked(tmp_path):
    new = edited(NEW, tmp_path, 'accessRestrictedTo="0"', 'accessRestrictedTo="3"')
    rows = lcigraph.diff(OLD, new, output=tmp_path / "notes.md")
    assert {row["restricted"] for row in rows} == {True}
    notes = (tmp_path / "notes.md").read_text("utf-8")
    assert "2 restricted data sets" in notes
    assert r"Rye flour, at mill \[DE\] (restricted)" in notes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((OLD, "nowhere"), "nowhere: there is no such file or folder"),
        ((OLD, NEW, "-o", "notes.pdf"), "must end in .html, .md, .xlsx, .csv, .json or .ttl"),
        ((OLD, NEW, "-o", "notes.md", "--format", "csv"), "does not fit the ending"),
        ((OLD, NEW, "-o", "notes.md", "--columns", "name"), "no columns to choose"),
        ((OLD, NEW, "--columns", "nmae"), "there is no column 'nmae'"),
        ((OLD, NEW / "rye-bread.xml", "-o", NEW / "rye-bread.xml"), "would replace the input"),
    ],
)
def test_what_is_refused(tmp_path, arguments, message):
    result = support.lcigraph("diff", *arguments, cwd=tmp_path)
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])
    assert message in result.stderr


def test_the_workflow_shows_what_a_pull_request_changes(tmp_path):
    if not (shutil.which("bash") and shutil.which("git")):
        pytest.skip("needs bash and git")
    workflow = yaml.safe_load((ROOT / "examples" / "github-pages.yml").read_text("utf-8"))
    _, before, diff = (step["run"] for step in workflow["jobs"]["diff"]["steps"] if "run" in step)
    shutil.copytree(OLD, tmp_path / "repository" / "data")
    commit = "git add . && git -c user.name=a -c user.email=a@example.org commit -qm data"
    edit = f"cp {shlex.quote(str(NEW / 'rye-bread.xml'))} data"
    command = f"{shlex.quote(sys.executable)} -m {diff}"
    files = {name: str(tmp_path / name) for name in ("GITHUB_OUTPUT", "GITHUB_STEP_SUMMARY")}
    settings = workflow["env"] | files | {"METHOD": "Warming", "METHOD_FILE": str(METHOD)}
    script = "\n".join(["git init -q", commit, edit, commit, before, command])
    subprocess.run(
        ["bash", "-ec", script], cwd=tmp_path / "repository", env=os.environ | settings, check=True
    )
    assert (tmp_path / "GITHUB_OUTPUT").read_text() == "has_data=true\n"
    summary = (tmp_path / "GITHUB_STEP_SUMMARY").read_text("utf-8")
    assert "2 results moved" in summary
    assert "3.6 times as much" in summary
