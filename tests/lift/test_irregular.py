"""XML that departs from its table is kept, with a note at the right line."""

import pytest

from documents import exchange, process, saved
from support import nquads, records, select

COMMENT = '<c:generalComment xml:lang="en">text</c:generalComment>'


def notes(path):
    (record,) = records(path)
    return [
        (note.rule, note.field.rpartition("/")[2], record.line(note.origin))
        for note in record.notes
    ]


@pytest.mark.parametrize(
    ("about", "expected"),
    [
        (COMMENT, []),
        (
            f"{COMMENT}\n<classificationInformation/>",
            [("ilcd/order", "classificationInformation", 9)],
        ),
        (f"{COMMENT}\n{COMMENT}", [("ilcd/repeated", "generalComment", 9)]),
        (
            f"{COMMENT}\n<c:generalComment>b</c:generalComment>",
            [("ilcd/repeated", "generalComment", 9)],
        ),
        (
            "<identifierOfSubDataSet>a</identifierOfSubDataSet>\n" * 2,
            [("ilcd/repeated", "identifierOfSubDataSet", 9)],
        ),
        ("<colour>red</colour>", [("ilcd/unknown", "colour", 8)]),
        ("<generalComment>a</generalComment>", [("ilcd/namespace", "generalComment", 8)]),
        ("<complementingProcesses/>", [("ilcd/incomplete", "referenceToComplementingProcess", 8)]),
        (
            '<c:generalComment xml:lang="?">a</c:generalComment>',
            [("ilcd/language", "generalComment", 8)],
        ),
        ('<c:other><x:y xmlns:x="urn:x">1</x:y></c:other>', []),
    ],
)
def test_notes(tmp_path, about, expected):
    assert notes(saved(tmp_path, process(about))) == expected


def test_a_value_that_breaks_its_format_stays_as_written(tmp_path):
    path = saved(
        tmp_path, process(exchanges=exchange(0, "x", "<meanAmount>a lot</meanAmount>", "Up"))
    )
    query = (
        "SELECT ?a (DATATYPE(?a) AS ?t) ?d { ?x ilcd:meanAmount ?a ; ilcd:exchangeDirection ?d }"
    )
    assert select(nquads(path), query) == [
        ("a lot", "http://www.w3.org/2001/XMLSchema#string", "Up")
    ]


def test_unknown_content_is_kept_whatever_its_prefix(tmp_path):
    def lifted(prefix):
        about = f'<c:other><{prefix}:y xmlns:{prefix}="urn:x" a="1">kept</{prefix}:y></c:other>'
        return nquads(saved(tmp_path, process(about)))

    assert lifted("p") == lifted("q")
    assert ">kept<" in select(lifted("p"), "SELECT ?xml { ?e lci:xml ?xml }")[0][0]


def test_lines_are_right_in_a_very_long_file(tmp_path):
    path = saved(tmp_path, process("\n" * 70_000 + "<colour>\n<a/>\n</colour>\n<shade/>\n"))
    assert [line for _, _, line in notes(path)] == [70_008, 70_011]
