"""A < or & that can only be text is read as text. One that may be broken markup is not."""

import re
from xml.sax.saxutils import escape

import pytest

from documents import process, saved
from lcigraph.errors import InputError
from lcigraph.read.documents import Document
from lcigraph.read.xml import new_parser, parse
from lcigraph.run import Run, opener
from support import EXAMPLE, ROOT, lcigraph, nquads

TEXTS = [
    *("< 2.5 um", "<10", "a <= b", "a<", "<LOD", "0<x<5", "a<b and c<d", "<<1", "<µm", "a <> b"),
    *("R&D", "salt & pepper", "a&", "a && b", "https://example.org/?a=1&b=2&lt=3", "1 < 2 & 3 > 2"),
]


def parsed(text):
    return parse(text.encode(), Document("a.xml", "", ""), new_parser())


@pytest.mark.parametrize("text", TEXTS)
def test_it_is_text_in_elements_and_attributes(text):
    root, (warning,) = parsed(f"<a>\n<b c='1'\n d=\"{text}\" e='{text}'>\n{text}</b><f/></a>")
    assert (root[0].get("d"), root[0].get("e"), root[0].text) == (text, text, f"\n{text}")
    assert (warning.line, root[1].sourceline) == (3, 4)
    assert "on lines 3, 4." in warning.cause


def test_what_is_well_formed_stays_as_it_is():
    root, (warning,) = parsed(
        '<!DOCTYPE a [<!ENTITY e "<i>x</i>"><!-- it\'s < & -->]><?p < & ?>\n'
        "<a><b><![CDATA[< & &amp;]]>&#65;&lt;</b>&e;\n<c d='<b>bold</b>'/></a>"
    )
    assert [(e.tag, e.text) for e in root] == [("b", "< & &amp;A<"), ("i", "x"), ("c", None)]
    assert (root[2].get("d"), warning.line) == ("<b>bold</b>", 3)


@pytest.mark.parametrize(
    "inside",
    [
        *('< exchange amount="1"/>', '<exchange amount="1" <b/>', '<exchange amount="1"'),
        *('<x a="1><y name=">10"/></x>', "<b 5</b>", "&nbsp;", "a &amp b", "&#65 ", "a<b>c"),
        "< amount>5< /amount>",
    ],
)
def test_what_may_be_broken_markup_is_refused(inside):
    with pytest.raises(InputError, match="not well-formed"):
        parsed(f"<a>{inside}</a>")


def ntriples(records, context):
    return [line for record in records for line in record.ntriples().splitlines()]


@pytest.mark.parametrize("is_cut_up", [False, True])
@pytest.mark.parametrize(
    "example",
    [
        "ecospold1/rye-bread.xml",
        "ecospold2/croissant-baking.spold",
        "iso14048/sourdough-bread.xml",
        "bakery/processes/9d0d6965-eabf-5fc8-9fb8-b59170adf2e6.xml",
    ],
)
def test_every_format_gives_what_the_escaped_file_gives(tmp_path, monkeypatch, example, is_cut_up):
    if is_cut_up:
        monkeypatch.setattr(opener, "LARGE_FILE_BYTES", 2048)
    text = (EXAMPLE.parent / example).read_text("utf-8")
    text = re.sub(r"(?s)<!--.*?-->", "", text)
    at = list(re.finditer(r"(?<=[a-z]{3}) (?=[a-z]{3,} )", text))[-1].start()

    def read(added):
        with Run([saved(tmp_path, text[:at] + added + text[at:])]) as run:
            found = [line for group in run.map(ntriples) for line in group]
        assert not run.problems
        return found, [warning.line for warning in run.warnings]

    found, lines = read(" R&D <5")
    assert any(b"R&D <5" in line for line in found)
    assert (found, []) == read(escape(" R&D <5"))
    assert lines == [text.count("\n", 0, at) + 1]


def test_each_of_many_like_files_gets_its_warning(tmp_path):
    for number in range(8):
        saved(tmp_path, process(uuid=number, name="R&D"), f"{number}.xml")
    with Run([tmp_path]) as run:
        list(run.map(ntriples))
    assert [warning.line for warning in run.warnings] == [7] * 8


def test_it_is_text_in_rdf_xml(tmp_path):
    text = (ROOT / "tests/cases/reading/rdfxml-doctype/protege.owl").read_text("utf-8")
    assert b'"R&D <5"' in nquads(saved(tmp_path, text.replace("Baking", "R&D <5"), "a.rdf"))


def test_the_commands_name_the_line():
    folder = ROOT / "tests/cases/reading/bare-less-than/in"
    done = lcigraph("query", "exchanges", folder, "--format", "csv")
    assert (done.returncode, '"Dust, < 2.5 um",0.002,kg' in done.stdout) == (0, True)
    assert "a.spold:7: a bare < or & is read as text" in done.stderr
    assert "read/guess" in lcigraph("validate", folder).stdout
