"""The sums in an EPD, under the profile `physical`."""

import re
import shutil

import pytest

import workbooks
from support import ROOT, nquads
from validating import findings, line_of

MODULES = "A1", "A2", "A3", "A1-A3"
SOUND = {
    "GWP-total": ("7.5", "0.52", "2.1", "10.1"),
    "GWP-fossil": ("9.0", "0.50", "2.0", "11.5"),
    "GWP-biogenic": ("-1.6", "0.01", "0.05", "-1.54"),
    "GWP-luluc": ("0.1", "0.01", "0.02", "0.13"),
    "PERT": ("30", "ND", "ND", "ND"),
    "PERE": ("10", "ND", "ND", "ND"),
    "PERM": ("20", "ND", "ND", "ND"),
}


def declaration(tmp_path, **changed):
    """The example EPD with these results in the place of its own."""
    folder = shutil.copytree(ROOT / "examples" / "epd", tmp_path / "epd")
    (file,) = (folder / "processes").iterdir()
    results = ""
    for name, numbers in (SOUND | changed).items():
        amounts = "".join(
            f'<epd:amount epd:module="{module}">{number}</epd:amount>\n'
            for module, number in zip(MODULES, numbers, strict=True)
        )
        results += f"""<LCIAResult><referenceToLCIAMethodDataSet type="LCIA method data set">
            <common:shortDescription xml:lang="en">{name}</common:shortDescription>
            </referenceToLCIAMethodDataSet><common:other>\n{amounts}</common:other></LCIAResult>"""
    text = file.read_text("utf-8")
    file.write_text(re.sub(r"(?s)<LCIAResult>.*</LCIAResult>", results, text), "utf-8")
    return folder


def physical(data):
    return findings(data, profiles=["physical"])


@pytest.mark.parametrize(
    ("changed", "rule", "value", "text"),
    [
        ({"PERT": ("300", "ND", "ND", "ND")}, "total", "300", "PERE + PERM = 10 + 20 = 30"),
        ({"ODP": ("1", "2", "3", "60")}, "modules", "60", "A1 + A2 + A3 = 1 + 2 + 3 = 6"),
        (
            {
                "PERT": ("3", "4", "5", "ND"),
                "PERE": ("1", "1", "1", "ND"),
                "PERM": ("1", "1", "1", "ND"),
            },
            "total",
            "3",
            "2 more modules",
        ),
        # It upsets a total and the product stage, which cross at it.
        ({"GWP-fossil": ("90", "0.50", "2.0", "11.5")}, "total", "90", "90 - 1.6 + 0.1 = 88.5"),
    ],
)
def test_one_wrong_number_gives_one_finding_at_its_line(tmp_path, changed, rule, value, text):
    (finding,) = physical(declaration(tmp_path, **changed))
    assert (finding.rule, finding.value) == (f"physical/epd-{rule}", value)
    assert text in finding.message
    assert finding.line == line_of(finding.file, f">{value}</epd:amount>")


@pytest.mark.parametrize(
    "changed",
    [
        {},
        {"ODP": ("1.4E-8", "1.4E-8", "1.4E-8", "4.3E-8")},
        {"ODP": ("0", "0", "0", "5")},
        {"PERM": ("ND",) * 4},
    ],
)
def test_rounding_and_what_is_not_declared_are_no_faults(tmp_path, changed):
    assert physical(declaration(tmp_path, **changed)) == []


def test_in_a_workbook_and_in_rdf(tmp_path):
    data = declaration(tmp_path, PERT=("333", "ND", "ND", "ND"))
    (finding,) = physical(workbooks.exported(tmp_path / "epd.xlsx", data))
    book = workbooks.load_workbook(tmp_path / "epd.xlsx")
    sheet, cell = (
        re.search(r"\[(.*)\]", finding.file)[1],
        re.match(r"Cell (\w+)", finding.message)[1],
    )
    assert float(book[sheet][cell].value) == 333
    (tmp_path / "epd.nq").write_bytes(nquads(data))
    (finding,) = physical(tmp_path / "epd.nq")
    assert '"333"' in (tmp_path / "epd.nq").read_text("utf-8").splitlines()[finding.line - 1]
