"""Findings grouped by what would mend them, and the report as Python programs use it."""

import base64
import gzip
import json
import shutil
import zipfile
import zlib

import pytest
from lxml import html

import forks
import lcigraph
import support
from lcigraph.validate import Report
from lcigraph.validate.places import Place
from lcigraph.validate.rules import rules
from support import EXAMPLE, ROOT
from validating import line_of

FAULTY = ROOT / "examples" / "faulty" / "processes" / "roll-baking.xml"
TEXT = FAULTY.read_text("utf-8")
YEAST = "2921a31c"


def check(*inputs, **choices):
    return lcigraph.validate_files(inputs, reference=EXAMPLE, **choices)


def copies(folder, *edits):
    """A process for each pair of old and new text."""
    for number, (old, new) in enumerate(edits):
        assert old in TEXT
        own = TEXT.replace("92e639b9", f"{number:08}").replace(old, new)
        (folder / f"{number}.xml").write_text(own, "utf-8")
    return folder


def sizes(report):
    return [(cause.rule, cause.findings, cause.data_sets) for cause in report.causes]


def marked_lines(report, tmp_path):
    """For each finding of the page, its own line of the file, or None."""
    report.write(tmp_path / "page.html")
    packed = html.parse(tmp_path / "page.html").xpath("string(//*[@id='packed'])")
    texts, found = [], []
    for _, line, *cells in json.loads(zlib.decompress(base64.b64decode(packed)))[1:]:
        texts += [cell for cell in cells if isinstance(cell, str)]
        lines = [cell if isinstance(cell, str) else texts[cell] for cell in cells[7:]]
        found.append(lines[min(line - 1, 2)].strip() if lines else None)
    return found


def test_every_rule_says_what_to_do():
    for rule in rules().values():
        assert rule.by in ("field", "rule", "value", "message"), rule.id
        assert rule.remedy, rule.id
        assert ("{field}" in rule.remedy) == (rule.by == "field"), rule.id
        assert ("{name}" in rule.remedy_for_one) == (rule.by in ("value", "message")), rule.id


def test_one_field_is_one_cause_whatever_the_value_and_the_exchange(tmp_path):
    renumbered = 'exchange dataSetInternalID="1"', 'exchange dataSetInternalID="77"'
    report = check(copies(tmp_path, ("about 0.7", "some"), renumbered, ("Mesured", "Measured")))
    assert sizes(report) == [("ilcd/type", 3, 3), ("links/missing-flow", 3, 3), ("ilcd/code", 2, 2)]
    assert {one.cause for one in report if one.rule == "ilcd/type"} == {
        "Replace the invalid values of `meanAmount` in `exchange`"
    }


def test_a_flow_that_many_miss_is_a_cause_and_rare_ones_go_together(tmp_path):
    edits = [(YEAST, YEAST)] * 9 + [(YEAST, f"{n:08}") for n in range(3)]
    report = check(copies(tmp_path, *edits), profiles="links")
    assert [(cause.remedy, cause.findings) for cause in report.causes] == [
        ('Add the flow "Yeast"', 9),
        ("Add the missing flows, or correct their ids", 3),
    ]


def test_each_demand_of_a_users_shape_is_a_cause(tmp_path):
    (tmp_path / "own.ttl").write_text(
        """@prefix lci: <https://w3id.org/lcigraph/core#> .
        @prefix sh: <http://www.w3.org/ns/shacl#> .
        <urn:x:house> a sh:NodeShape ; sh:targetClass lci:Process ; sh:property
            [ sh:path lci:name ; sh:maxLength 3 ], [ sh:path lci:name ; sh:pattern "^Z" ] ."""
    )
    report = lcigraph.validate_files(EXAMPLE, shapes=tmp_path / "own.ttl")
    processes = len(list((EXAMPLE / "processes").iterdir()))
    assert sizes(report) == [("shapes/house", processes, processes)] * 2
    assert report.causes[0].remedy == 'Make `name` meet your shape "house"'


@pytest.mark.parametrize(
    ("fixes", "of_cause", "closing"),
    [
        (["safe"] * 2, "; fix repairs all\n", "can repair 2 of these.\n"),
        (["unsafe", ""], "; fix --unsafe repairs 1\n", "can repair 1 of these with --unsafe.\n"),
        (
            ["safe", "safe", "unsafe", ""],
            "; fix repairs 2; fix --unsafe repairs 1\n",
            "`lcigraph fix` can repair 2 of these, and 1 more with --unsafe.\n",
        ),
    ],
)
def test_what_fix_can_repair(tmp_path, fixes, of_cause, closing):
    report, row = Report(), Place("a.xml", 1, "", "name", "").row("ilcd/length", "", "Too long.")
    report.add(row._replace(fix=fix) for fix in fixes)
    report.finish(["ilcd"], None)
    report.write(tmp_path / "report.txt")
    text = (tmp_path / "report.txt").read_text("utf-8")
    assert of_cause in text
    assert text.endswith(closing)


def test_a_rare_violation_is_named_behind_larger_causes(tmp_path):
    report, place = Report(), Place("a.xml", 1, "", "", "")
    report.add(place._replace(field=f"f{n % 12}").row("ilcd/empty", "", "") for n in range(36))
    report.add([place.row("ilcd/code", "", ""), *[place.row("links/unused", "", "")] * 50])
    report.finish(["ilcd"], None)
    report.write(tmp_path / "report.txt")
    assert (
        "4 further causes, with findings by rule:\n    violation  ilcd/code (1)\n"
        "    warning    ilcd/empty (6)\n    info       links/unused (50)\n"
    ) in (tmp_path / "report.txt").read_text("utf-8")


def test_paths_start_at_the_input(tmp_path, monkeypatch):
    for number, folder in enumerate(("a/data", "b/data", "b/data2")):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "x.xml").write_text(TEXT.replace("92e639b9", f"{number:08}"), "utf-8")
    monkeypatch.chdir(tmp_path)

    def paths(*inputs):
        return {one.relative_file for one in check(*inputs)}

    assert paths(tmp_path / "a") == paths("./a/") == {"data/x.xml"}
    assert paths("a/data/x.xml") == {"x.xml"}
    assert paths("b/data", "b/data2") == {"data/x.xml", "data2/x.xml"}
    assert paths("a/data", "b/data") == {"a/data/x.xml", "b/data/x.xml"}
    assert paths(".") == {"a/data/x.xml", "b/data/x.xml", "b/data2/x.xml"}


def test_a_sheet_goes_by_its_workbook(tmp_path):
    support.lcigraph("export", EXAMPLE, "--to", "xlsx", "-o", tmp_path / "bakery.xlsx")
    report = lcigraph.validate_files(tmp_path / "bakery.xlsx", profiles="cpm")
    assert "bakery.xlsx[Inputs and outputs]" in {one.relative_file for one in report}
    assert set(marked_lines(report, tmp_path)) == {None}


@pytest.mark.parametrize("form", ["plain", "utf-16", "large", "gzip", "zip", "zip in a zip"])
def test_the_page_has_the_lines_of_the_file(tmp_path, form):
    data = TEXT.replace("\n", "\r\n").encode("utf-16") if form == "utf-16" else TEXT.encode()
    if form == "large":
        data += f"<!--{'x' * 1000}-->\n".encode() * 5000
    file = tmp_path / "roll.xml"
    file.write_bytes(gzip.compress(data) if form == "gzip" else data)
    for depth in range(form.split().count("zip")):
        with zipfile.ZipFile(tmp_path / f"{depth}.zip", "w") as archive:
            archive.write(file, f"in/{file.name}")
        file = tmp_path / f"{depth}.zip"
    lines = TEXT.splitlines()
    wanted = [lines[line_of(FAULTY, text) - 1].strip() for text in ("about 0.7", "Mesured", YEAST)]
    assert marked_lines(check(file), tmp_path) == wanted


def test_of_a_file_on_one_line_the_page_shows_the_part_at_fault(tmp_path):
    (tmp_path / "roll.xml").write_text(TEXT.replace("\n", " "), "utf-8")
    found = marked_lines(check(tmp_path / "roll.xml"), tmp_path)
    for line, text in zip(found, ("about 0.7", "Mesured", YEAST), strict=True):
        assert text in line
        assert len(line) < 250


@pytest.mark.parametrize("change", [lambda f: f.unlink(), lambda f: f.write_text("other\n" * 200)])
def test_a_file_that_has_changed_since_shows_no_lines(tmp_path, change):
    file = shutil.copy(FAULTY, tmp_path / "roll.xml")
    report = check(file)
    change(file)
    assert marked_lines(report, tmp_path) == [None] * 3


@pytest.mark.parametrize("name", ["r.txt", "r.json", "r.csv", "r.ttl", "r.html"])
def test_python_writes_what_the_command_does(tmp_path, name):
    forks.lcigraph("validate", FAULTY, "--reference", EXAMPLE, "-o", tmp_path / "cli" / name)
    check(FAULTY).write(str(tmp_path / name))
    assert (tmp_path / name).read_bytes() == (tmp_path / "cli" / name).read_bytes()


def test_the_format_can_be_named(tmp_path):
    report = check(FAULTY)
    report.write(tmp_path / "report", "json")
    assert json.loads((tmp_path / "report").read_bytes())["counts"]["violation"] == 2
    with pytest.raises(lcigraph.LcigraphError, match="no format 'pdf'"):
        report.write(tmp_path / "other", format="pdf")
    assert not (tmp_path / "other").exists()


def test_pandas():
    pytest.importorskip("pandas")
    frame = check(FAULTY).to_pandas()
    assert list(frame.line) == [line_of(FAULTY, text) for text in ("about 0.7", "Mesured", YEAST)]
    assert set(frame.dataset_name) == {"Roll baking; electric oven"}
    assert list(lcigraph.validate_files(EXAMPLE).to_pandas()) == list(frame)


def test_a_notebook_shows_the_causes_and_keeps_text_as_text(tmp_path):
    report = check(copies(tmp_path, (">Yeast<", ">&lt;img src=x&gt;<")))
    shown = html.fromstring(report._repr_html_())
    assert 'Add the flow "<img src=x>"' in shown.text_content()
    assert not shown.xpath("//img | //script | //style")
