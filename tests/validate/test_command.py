"""The command, its exit status and its reports."""

import csv
import io
import json
import re
from dataclasses import asdict

import pytest
from lxml import html
from rdflib import RDF, SH, Graph

from sites import expect
from support import EXAMPLE, ROOT, lcigraph
from validating import Bakery, findings, line_of

FAULTY = ROOT / "examples" / "faulty" / "processes" / "roll-baking.xml"
HOSTILE = '=1+1</script><img src=x>"'


def validate(*arguments):
    return lcigraph("validate", *arguments)


def in_columns(number, *arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COLUMNS", str(number))
        return validate(*arguments)


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    """Enough data sets for workers, each with three findings, and one with hostile text."""
    folder = tmp_path_factory.mktemp("many")
    text = FAULTY.read_text(encoding="utf-8")
    for number in range(160):
        own = text.replace("92e639b9", f"{number:08}")
        if number == 7:
            own = own.replace("Mesured", f"<![CDATA[{HOSTILE}]]>")
        (folder / f"{number:03}.xml").write_text(own, encoding="utf-8")
    return folder, "--reference", EXAMPLE


def test_text_says_what_to_do_and_where():
    done = in_columns(300, FAULTY.parents[1], "--reference", EXAMPLE)
    assert done.returncode == 1
    assert (
        "Use one of the allowed values for `dataDerivationTypeStatus` in `exchange`\n"
        "    1 violation in 1 data set [ilcd/code]"
    ) in done.stdout
    assert (
        f"    processes/roll-baking.xml:{line_of(FAULTY, 'Mesured')}  "
        '"Roll baking; electric oven"\n'
        '      [ISO 1.2.14.1] exchange 2 › dataDerivationTypeStatus: "Mesured" is not allowed here.'
    ) in done.stdout
    assert "\n2 violations, 1 warning, 0 info.\n" in done.stdout
    assert done.stderr == "Checked 1 data set (1 process).\n"


def test_text_is_a_summary_unless_all_is_asked_for(many):
    text = validate(*many, "--jobs", 1).stdout
    assert re.findall(r"160 (\w+) in 160 data sets \[(.*?)\]", text) == [
        ("violations", "ilcd/type"),
        ("violations", "ilcd/code"),
        ("warnings", "links/missing-flow"),
    ]
    assert text.count(".xml:") == 3
    assert validate(*many, "--jobs", 1, "--all").stdout.count(".xml:") == 480


def test_the_terminal_never_has_to_break_a_word(tmp_path):
    file = tmp_path / "a.xml"
    file.write_text(FAULTY.read_text("utf-8").replace("Mesured", "测量 " * 15), "utf-8")
    narrow, wide = (in_columns(n, file).stdout for n in (48, 1000))
    assert narrow.split() == wide.split()
    assert "测量" in narrow
    assert max(len(line) + len(re.findall("[测量]", line)) for line in narrow.splitlines()) <= 48


def test_workers_give_the_same_json(many):
    said = json.loads(validate(*many, "--format", "json", "--jobs", 2).stdout)
    assert said["conforms"] is False
    assert said["findings"] == [asdict(one) for one in findings(many[0], references=(EXAMPLE,))]
    released = ["severity", "rule", "file", "line", "dataset", "field", "value", "message", "node"]
    assert list(said["findings"][0])[:9] == released


def test_csv_is_safe_in_a_spreadsheet(many, tmp_path):
    done = validate(many[0] / "007.xml", "--profile", "ilcd", "-o", tmp_path / "report.csv")
    assert (done.returncode, done.stdout) == (1, "")
    rows = csv.DictReader(io.StringIO((tmp_path / "report.csv").read_text("utf-8-sig")))
    assert [row["value"] for row in rows] == ["about 0.7", "'" + HOSTILE]


def test_turtle_is_a_standard_validation_report(tmp_path):
    (tmp_path / "empty.xml").touch()
    done = validate(FAULTY, tmp_path / "empty.xml", "--reference", EXAMPLE, "--format", "turtle")
    graph = Graph().parse(data=done.stdout)
    report = graph.value(None, RDF.type, SH.ValidationReport)
    assert graph.value(report, SH.conforms).value is False
    results = list(graph.objects(report, SH.result))
    assert len(results) == 4
    for needed in SH.focusNode, SH.resultSeverity, SH.sourceConstraintComponent, SH.resultMessage:
        assert all(graph.value(result, needed) for result in results)
    wrong_code = graph.value(None, SH.sourceConstraintComponent, SH.InConstraintComponent)
    assert graph.value(wrong_code, SH.resultPath).fragment == "dataDerivationTypeStatus"
    assert graph.value(wrong_code, SH.focusNode).fragment == "exchange.3"
    assert str(graph.value(wrong_code, SH.value)) == "Mesured"


@pytest.fixture(scope="module")
def page_file(many, tmp_path_factory):
    file = tmp_path_factory.mktemp("page") / "report.html"
    validate(*many, "--jobs", 1, "-o", file)
    return file


def test_html_needs_no_other_file_and_keeps_text_as_text(page_file):
    page = html.fromstring(page_file.read_bytes())
    assert not page.xpath("//*[@src or (@href and not(starts-with(@href, '#')))]")
    assert HOSTILE in page.xpath("string(//section[@data-rule='ilcd/code'])")


def test_html_leads_from_a_cause_to_the_lines_of_a_file(page_file, browser):
    page = browser.new_page()
    page.goto(page_file.as_uri())
    shown = expect(page.locator("output"))
    shown.to_have_text("1–50 of 160 data sets")
    page.click("[name=next]")
    shown.to_have_text("51–100 of 160 data sets")
    page.click("a:text('Use one of the allowed values')")
    shown.to_have_text("1–50 of 160 data sets")
    page.fill("[name=words]", "<IMG")
    shown.to_have_text("1–1 of 1 data set")
    line = line_of(FAULTY, "Mesured")
    assert f"007.xml:{line}" in page.inner_text("ol")
    page.click("ol a:text('Roll baking; electric oven')")
    shown.to_have_text("1–3 of 3 findings")
    marked = page.locator("mark").first
    assert f"<![CDATA[{HOSTILE}]]>" in marked.inner_text()
    assert marked.get_attribute("data-line") == str(line)
    page.select_option("[name=severity]", "warning")
    shown.to_have_text("1–1 of 1 finding")
    page.go_back()
    shown.to_have_text("1–1 of 1 data set")
    assert not page.locator("img").count()


@pytest.mark.parametrize(
    ("options", "status"),
    [
        (["--ignore", "ilcd/code", "--ignore", "ilcd/type"], 0),
        (["--profile", "links", "--fail-on", "warning"], 1),
        (["--profile", "links", "--fail-on", "warning", "--ignore", "links/missing-flow"], 0),
    ],
)
def test_exit_status(options, status):
    assert validate(FAULTY, "--reference", EXAMPLE, *options).returncode == status


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (["--profile", "ilcd2"], "use one of"),
        (["--ignore", "ilcd/ordr"], "Did you mean ilcd/order?"),
        (["--shapes", "absent.ttl"], "absent.ttl"),
    ],
)
def test_a_wrong_call(options, advice):
    done = validate(FAULTY, *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert advice in done.stderr
    assert "Traceback" not in done.stderr


def test_a_profile_that_checks_nothing_is_named():
    assert "ecospold1 applies to none" in validate(FAULTY, "--profile", "ecospold1").stderr


def test_files_that_are_hard_to_read_are_findings(tmp_path):
    bakery = Bakery(tmp_path)
    broken = bakery.folder / "broken.xml"
    broken.write_text("<processDataSet>\n<a>\n</b>\n")
    flour = bakery.file("flows", "Wheat flour")
    flour.write_bytes(flour.read_text("utf-8").encode("cp1252"))
    assert [(one.severity, one.rule, one.file, one.line) for one in findings(bakery.folder)] == [
        ("violation", "read/unreadable", str(broken), 3),
        ("warning", "read/guess", str(flour), 1),
    ]
