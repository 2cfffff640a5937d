"""Only findings that an earlier report does not have fail the run."""

import json
import re
import shutil

import pytest

import lcigraph
import support
from support import EXAMPLE, ROOT
from validating import line_of

RELEASED_KEYS = "severity", "rule", "file", "line", "dataset", "field", "value", "message", "node"


class Checkout:
    """The faulty example with its three findings, moved to another folder after its baseline."""

    def __init__(self, tmp_path, prepare=lambda folder: None):
        first = shutil.copytree(ROOT / "examples" / "faulty", tmp_path / "first")
        prepare(first)
        self.baseline = tmp_path / "baseline.json"
        lcigraph.validate_files(first, reference=EXAMPLE).write(self.baseline)
        self.folder = first.rename(tmp_path / "second")
        self.file = self.folder / "processes" / "roll-baking.xml"

    def edit(self, pattern, replacement):
        text, count = re.subn(pattern, replacement, self.file.read_text("utf-8"), flags=re.S)
        assert count
        self.file.write_text(text, "utf-8")

    def check(self, **choices):
        return lcigraph.validate_files(
            self.folder, reference=EXAMPLE, baseline=self.baseline, **choices
        )

    def run(self, *options):
        given = "--reference", EXAMPLE, "--baseline", self.baseline
        return support.lcigraph("validate", self.folder, *given, *options)


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


def test_lines_move_exchanges_are_renumbered_and_files_renamed(checkout):
    checkout.edit("<exchanges>", "\n\n\n<exchanges>")
    checkout.edit('dataSetInternalID="2"', 'dataSetInternalID="20"')
    checkout.file.rename(checkout.folder / "other.xml")
    done = checkout.run("--fail-on", "info")
    assert done.returncode == 0
    assert done.stdout == "No new findings.\nAgainst the baseline: 3 known, 0 new, 0 gone.\n"


def test_only_a_new_finding_is_shown_and_fails(checkout):
    checkout.edit("Mesured", "Guessed")
    done = checkout.run()
    assert done.returncode == 1
    assert "Guessed" in done.stdout
    assert "about 0.7" not in done.stdout
    assert "1 new violation, 0 new warnings" in done.stdout
    assert done.stdout.endswith("2 known, 1 new, 1 gone.\n")


def test_the_same_fault_once_more_is_new(checkout):
    checkout.edit(
        '<exchange dataSetInternalID="2">(.*?</exchange>)',
        r'<exchange dataSetInternalID="9">\1\g<0>',
    )
    report = checkout.check()
    assert report.baseline == (3, 1, 0)
    (new,) = [one for one in report if not one.known]
    assert "exchange 9 " in new.field
    assert report.fails()


def test_the_same_fault_in_another_data_set_is_new(checkout):
    checkout.edit("92e639b9", "00000000")
    assert checkout.check().baseline == (0, 3, 3)


def test_a_new_warning_fails_only_on_request(checkout):
    checkout.edit("2921a31c", "00000000")
    assert [checkout.run("--fail-on", on).returncode for on in ("violation", "warning")] == [0, 1]


def test_json_keeps_every_finding_and_so_is_the_next_baseline(checkout):
    checkout.edit("Mesured", "Guessed")
    assert checkout.run("-o", checkout.baseline).returncode == 1
    said = json.loads(checkout.baseline.read_bytes())
    assert said["baseline"] == {"known": 2, "new": 1, "gone": 1}
    assert (said["conforms"], said["counts"]["violation"]) == (False, 2)
    new = [one["line"] for one in said["findings"] if not one["known"]]
    assert new == [line_of(checkout.file, "Guessed")]
    assert checkout.run().returncode == 0


def test_a_report_of_the_first_release_from_windows(checkout):
    findings = [
        {key: one[key] for key in RELEASED_KEYS}
        | {"message": "Other words.", "file": r"C:\db\processes\roll-baking.xml"}
        for one in json.loads(checkout.baseline.read_bytes())["findings"]
    ]
    checkout.baseline.write_text(json.dumps({"findings": findings}, indent=2), "utf-16")
    assert checkout.check().baseline == (3, 0, 0)


@pytest.mark.parametrize(("then", "counts"), [("violation", (3, 0, 0)), ("warning", (1, 2, 2))])
def test_what_has_become_worse_is_new(checkout, then, counts):
    text = re.sub(
        r'"severity": "\w+"', f'"severity": "{then}"', checkout.baseline.read_text("utf-8")
    )
    checkout.baseline.write_text(text, "utf-8")
    assert checkout.check().baseline == counts


def test_an_ignored_rule_is_not_gone(checkout):
    assert checkout.check(ignore="ilcd/code").baseline == (2, 0, 0)


def test_files_that_cannot_be_read_go_by_name_or_by_fault(tmp_path):
    checkout = Checkout(tmp_path, lambda folder: (folder / "a.xml").touch())
    (checkout.folder / "a.xml").rename(checkout.folder / "b.xml")
    assert checkout.check().baseline == (4, 0, 0)
    (checkout.folder / "b.xml").unlink()
    (checkout.folder / "c.xml").write_text("<processDataSet><a></b>")
    assert checkout.check().baseline == (3, 1, 1)


def test_a_data_set_without_an_id_may_be_edited(tmp_path):
    def remove_id(folder):
        file = folder / "processes" / "roll-baking.xml"
        file.write_text(re.sub("<common:UUID>.*", "", file.read_text("utf-8")), "utf-8")

    checkout = Checkout(tmp_path, remove_id)
    checkout.edit("Roll baking", "Bun baking")
    assert checkout.check().baseline == (4, 0, 0)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, ": it cannot be read: No such file"),
        ("", ":1: it is not JSON"),
        ("severity,rule\n", ":1: it is not JSON"),
        ('{"findings": [\n\n{"rule": ', ":3: its JSON is damaged or cut short"),
        ('{"name": "x"}', ':1: it has no list of "findings"'),
        ("[" * 100_000, ':1: it has no list of "findings"'),
        (
            '{"findings": [{"severity": "info", "rule": 1}]}',
            ': finding number 1 has no usable "rule"',
        ),
    ],
    ids=range(7),
)
def test_a_bad_baseline(tmp_path, content, cause):
    file, output = tmp_path / "baseline.json", tmp_path / "report.json"
    if content is not None:
        file.write_text(content)
    done = support.lcigraph("validate", EXAMPLE, "--baseline", file, "-o", output)
    assert done.returncode == 2
    assert f"{file}{cause}" in done.stderr
    assert not output.exists()
