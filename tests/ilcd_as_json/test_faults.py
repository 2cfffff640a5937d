"""JSON that is odd, wrong or restricted."""

import json
import re
import time
from pathlib import Path
from random import Random

import pytest
from lxml import etree

from documents import BREAD, exchange, process, saved
from ilcd_json import dumped, mutated, parsed, soda4lca, tidas
from ilcd_xml import exported
from lcigraph.errors import InputError
from lcigraph.lift.enrich.core import is_restricted
from lcigraph.read.documents import Document
from lcigraph.read.json import parse_json
from support import ROOT, lcigraph, nquads, records, select
from validating import findings, line_of

FORMS = pytest.mark.parametrize("form", [tidas, soda4lca])
FLOW = "22222222-2222-4333-8444-555555555555"


def baking(form):
    """The document, and its section on publication."""
    xml = process(exchanges=exchange(1, FLOW, "<meanAmount>2.5</meanAmount>"))
    document = form(parsed(xml.encode()))
    inside = document.get("processDataSet", document)
    return document, inside["administrativeInformation"]["publicationAndOwnership"]


@FORMS
@pytest.mark.parametrize("blank_lines", [0, 70_000])
def test_findings_name_file_line_and_field(form, blank_lines, tmp_path):
    document, publication = baking(form)
    publication["copyrigth"] = True
    text = dumped(document).replace(",\n", ",\n" + "\n" * blank_lines, 1).replace(FLOW, "no-uuid")
    file = saved(tmp_path, text.replace('"2.5"', "2.5").replace("2.5", '"a\\nlot"'), "a.json")
    found = [one for one in findings(file) if one.severity == "violation"]
    assert {(one.file, one.line, one.field.rpartition(" ")[2]) for one in found} == {
        (str(file), line_of(file, "copyrigth"), "copyrigth"),
        (str(file), line_of(file, "no-uuid"), "refObjectId"),
        (str(file), line_of(file, "a\\nlot"), "meanAmount"),
    }
    assert any("Did you mean copyright?" in one.message for one in found)


@FORMS
def test_unknown_keys_are_kept_and_written(form, tmp_path):
    document, publication = baking(form)
    publication |= {"shelf": {"row": [7, "top"], "full": False}, "2nd opinion?": "fine", "": "void"}
    file = saved(tmp_path, dumped(document), "a.json")
    (xml,) = exported(tmp_path / "out", saved(tmp_path, nquads(file), "a.nq")).values()
    written = etree.fromstring(xml).find(".//{*}publicationAndOwnership")
    assert sorted(one.text for one in written.find("{*}shelf")) == ["7", "false", "top"]
    assert written.find("*[@name='2nd opinion?']").text == "fine"
    assert written.find("*[@name='']").text == "void"


@FORMS
def test_a_key_that_stands_twice_loses_nothing(form, tmp_path):
    text = dumped(baking(form)[0]).replace(f'"{FLOW}"', f'"{FLOW}", "KEY": "second"')
    file = saved(tmp_path, text.replace("KEY", "@" * (form is tidas) + "refObjectId"), "a.json")
    assert b"second" in nquads(file)
    assert "ilcd/unknown" in {one.rule for one in findings(file)}


def test_an_id_that_xml_would_refuse_is_written_all_the_same(tmp_path):
    document, publication = baking(tidas)
    publication["shelf"] = {"@xml:id": "0 7"}
    (xml,) = exported(tmp_path / "out", saved(tmp_path, dumped(document), "a.json")).values()
    assert etree.fromstring(xml).find(".//{*}shelf").values() == ["0 7"]


@FORMS
def test_a_control_character_is_read_as_a_space(form, tmp_path):
    file = saved(tmp_path, dumped(baking(form)[0]).replace("Baking", "Slow\\u000bbake"), "a.json")
    assert records(file)[0].core.text("name") == "Slow bake"
    (found,) = (one for one in findings(file) if one.rule == "ilcd/spelling")
    assert (found.line, found.value) == (line_of(file, "Slow"), '"Slow\\u000bbake"')


@FORMS
@pytest.mark.parametrize(
    ("stated", "is_held_back"),
    [
        ({"common:licenseType": "License fee"}, True),
        ({"licenseType": "LICENSE_FEE"}, True),
        ({"undeclared:licenseType": "License fee"}, True),
        ({"LicenseType": "License fee"}, True),
        ({"licenseType": ["Free of charge for all users and uses", "Other"]}, True),
        ({"licenseType": {"kind": "License fee"}}, True),
        ({"accessRestrictions": "Members only"}, True),
        ({"accessRestrictions": [{"lang": "en", "value": "Members only"}]}, True),
        ({"accessRestrictions": [{"@xml:lang": "en", "#text": "Members only"}]}, True),
        ({"accessRestrictions": [{"lang": "en", "text": "Members only"}]}, True),
        ({"accessRestrictions": {"lstrings": [{"lang": "en", "value": "Members only"}]}}, True),
        ({"access restrictions": {"en": "Members only"}}, True),
        ({"referenceToEntitiesWithExclusiveAccess": [{"refObjectId": FLOW}]}, True),
        ({"referenceToEntitiesWithExclusiveAccess": "Our members"}, True),
        ({"confidential": True}, True),
        ({"@confidential": True}, True),
        ({"other": {"anies": [{"name": "confidential", "value": True}]}}, True),
        ({"other": {"anies": ["Confidential"]}}, True),
        ({"confidential": False}, False),
        ({"licenseType": "Free of charge for all users and uses"}, False),
        ({"accessRestrictions": None, "referenceToEntitiesWithExclusiveAccess": []}, False),
    ],
)
def test_access_restrictions(form, stated, is_held_back, tmp_path):
    document, publication = baking(form)
    publication |= stated
    (record,) = records(saved(tmp_path, dumped(document), "a.json"))
    assert is_restricted(record) == is_held_back


def test_terms_of_access_with_a_malformed_language_leave_the_graph_readable(tmp_path):
    document, publication = baking(soda4lca)
    publication["accessRestrictions"] = [{"lang": ["en", "de"], "value": "Members only"}]
    graph = nquads(saved(tmp_path, dumped(document), "a.json"))
    assert select(graph, "SELECT DISTINCT ?t { ?s lci:accessTerms ?t }") == [("Members only",)]


@FORMS
def test_a_restricted_data_set_is_not_published(form, tmp_path):
    document, publication = baking(form)
    publication["common:" * (form is tidas) + "licenseType"] = "License fee"
    saved(tmp_path / "in", dumped(document).replace("Baking", "Zymurgy"), "closed.json")
    saved(tmp_path / "in", dumped(form(parsed(BREAD.read_bytes()))), "open.json")
    site = tmp_path / "site"
    lcigraph("publish", tmp_path / "in", "-o", site, "--base", "https://example.org/", "--jobs", 1)
    published = b"".join(path.read_bytes() for path in site.rglob("*") if path.is_file())
    assert (b"Bread baking" in published, b"Zymurgy" in published) == (True, False)


def refusal(folder, text):
    found = findings(saved(folder, text, "a.json"), BREAD, jobs=1)
    (one,) = (one for one in found if one.rule == "read/unreadable")
    return f"{Path(one.file).name}:{one.line}: {one.message}"


START = '{"processInformation": {},\n"a": '


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("[1,", "expecting value: the file is cut short"),
        ('"bre', "unterminated string: the file is cut short"),
        ("1, }", "a comma must not stand before"),
        ("1 // one\n}", "comments are not allowed"),
        ("“one”}", "straight quotation marks"),
        ("1} {}", "more follows after its end"),
        ('"\\ud83d\\ude00 \\\\ud800 \\ud83d"}', r"\\ud83d is only half of a character"),
        ('{"\\uDE00": 1}}', r"\\uDE00 is only half of a character"),
        ("[" * 256, "nested more than 256 deep"),
        pytest.param(f'"{"x" * 10_000_001}"}}', "text is longer than 10 MB", id="long"),
    ],
)
def test_what_cannot_be_read_is_named(rest, cause, tmp_path):
    assert re.match(rf"a\.json:2: .*{cause}", refusal(tmp_path, START + rest))


def test_a_text_with_no_end_is_refused_at_once():
    started = time.process_time()
    with pytest.raises(InputError, match="cut short"):
        parse_json((START + '"' + '\\"' * 100_000).encode(), Document("a", "", ""))
    assert time.process_time() - started < 2


@FORMS
def test_the_deepest_nesting_that_is_allowed(form, tmp_path):
    text = dumped(baking(form)[0])
    deep = text[:-1] + "," + '"a": {' * 255 + '"b": "bottom"' + "}" * 256
    (xml,) = exported(tmp_path / "out", saved(tmp_path, deep, "a.json")).values()
    assert b"bottom" in xml


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{\n"flowDataSet": {"@xmlns": "urn:other"}}', "its namespace is unknown"),
        ('\n// salt\n{"flowDataSet": {}}', "comments are not allowed"),
    ],
)
def test_what_only_looks_like_a_data_set(text, cause, tmp_path):
    assert re.match(rf"a\.json:2: .*{cause}", refusal(tmp_path, text))


def test_conflicting_copies_of_which_one_lacks_an_amount(tmp_path):
    for name, exchanges in ("a", exchange(1, FLOW, "")), ("b", ""):
        root = parsed(process(exchanges=exchanges).encode())
        saved(tmp_path, dumped(tidas(root)), f"{name}.json")
    found = {(Path(one.file).name, one.rule) for one in findings(tmp_path, jobs=1)}
    assert {("a.json", "ilcd/required"), ("b.json", "links/conflicting-copy")} <= found


@pytest.mark.parametrize(
    ("stated", "read"),
    [
        (1690264382100, "2023-07-25T05:53:02.100Z"),
        ("1690264382100", "2023-07-25T05:53:02.100Z"),
        (1690264382, "1690264382"),  # seconds, which must not become January 1970
        (-99999999999999, "-99999999999999"),
    ],
)
def test_milliseconds(stated, read, tmp_path):
    document, publication = baking(soda4lca)
    publication["dateOfLastRevision"] = stated
    (record,) = records(saved(tmp_path, dumped(document), "a.json"))
    assert record.source.text("dateOfLastRevision") == read


@FORMS
def test_no_change_makes_a_reader_or_the_writer_fail(form, tmp_path):
    folders = (ROOT / "examples" / name for name in ("epd", "bakery"))
    roots = [parsed(path.read_bytes()) for one in folders for path in sorted(one.glob("*/*.xml"))]
    documents, random = [json.loads(dumped(form(root))) for root in roots], Random(1)
    for number in range(150):
        saved(tmp_path / "in", mutated(random.choice(documents), random), f"{number}.json")
    refused = [one for one in findings(tmp_path / "in", jobs=1) if one.rule == "read/unreadable"]
    assert len(refused) < 30
    assert [one.message for one in refused if "lcigraph failed" in one.message] == []
    for one in refused:
        (tmp_path / one.file).unlink()
    written = exported(tmp_path / "out", tmp_path / "in", jobs=1)
    assert len([etree.fromstring(xml) for xml in written.values()]) > 100
