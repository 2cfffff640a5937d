"""What is not read is explained."""

import gzip
import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from documents import saved, zipped
from lcigraph.errors import InputError, LcigraphError
from lcigraph.model.spelling import read_date, read_double, read_integer
from lcigraph.read import json as reading
from lcigraph.read import limits
from lcigraph.read.documents import Document
from support import ROOT, lcigraph, nquads, select

CASES = ROOT / "tests" / "cases" / "reading"
HEADER = (CASES / "spine-header-only" / "Flow.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        (".hidden", "x", "the folder is empty, or has only hidden files"),
        ("notes.txt", "Some notes", "notes.txt: it is in no format"),
        ("prices.csv", "Item,Price\nBread,2\n", "no row near its top is a header"),
        ("Flow.csv", HEADER, "Flow.csv: the table has a header but no rows"),
        ("a.ttl", "<urn:a> <urn:b> <urn:c> .", "a.ttl: it is RDF, but has no data set"),
        ("a.zip", zipped({}), "a.zip: the zip is empty"),
        ("a.zip", zipped({"a.pdf": "%PDF"}), "a.pdf: it is in no format"),
        ("a.xml", "<recipe/>", "<recipe> starts no data set"),
        ("a.xml.gz", gzip.compress(b""), "the file is empty"),
    ],
    ids=range(9),
)
def test_when_nothing_is_read_the_message_says_why(tmp_path, name, content, cause):
    file = saved(tmp_path, content, name)
    with pytest.raises(LcigraphError, match=f"no data set could be read from .*{cause}"):
        nquads(tmp_path)
    if name != ".hidden":
        with pytest.raises(LcigraphError, match=cause.rpartition(": ")[2]):
            nquads(file)


def test_only_the_first_causes_are_named(tmp_path):
    for number in range(40):
        saved(tmp_path, "Some notes", f"{number:02}.txt")
    with pytest.raises(LcigraphError, match=r"02\.txt: [^;]*; and more$"):
        nquads(tmp_path)


def test_quantities_that_are_no_numbers_get_one_warning():
    done = lcigraph("query", "exchanges", CASES / "spine-bad-quantity" / "db", "--format", "csv")
    amounts = dict(line.split(",")[2:4] for line in done.stdout.splitlines()[1:])
    assert amounts == {"Carbon dioxide": "1.5", "Methane": "", "Ethanol": ""}
    (warning,) = [line for line in done.stderr.splitlines() if "Flow.csv" in line]
    assert "Flow.csv:3: 2 cells hold no number" in warning


def test_full_width_characters_have_one_meaning_and_superscripts_none(tmp_path):
    texts = "－１．５Ｅ３", "0，5", "１，２３４", "10²", "½"
    assert list(map(read_double, texts)) == ["-1.5E3", "0.5", None, None, None]
    assert (read_integer("１２"), read_date("２０２０年４月３日")) == ("12", "2020-04-03")
    rows = "1,1,Output,Emission,A,１，２３４,kg,Air\n1,2,Output,Emission,B,０，５,kg,Air\n"
    found = select(
        nquads(saved(tmp_path, HEADER + rows, "Flow.csv")), "SELECT ?a {[] lci:amount ?a}"
    )
    assert sorted(found) == [("0.5",), ("1.234",)]


def test_rdf_xml_may_have_entities_of_its_own(tmp_path):
    file = CASES / "rdfxml-doctype" / "protege.owl"
    expected = [("https://example.org/lci/files/process/1/unversioned",)]
    assert select(nquads(file), "SELECT ?p { ?p a lci:Process }") == expected
    text = file.read_text("utf-8").replace('"https://w3id.org/lcigraph/core#"', '"&lci;"')
    text = text.replace("[", '[<!ENTITY lci "https://w3id.org/lcigraph/core#">', 1)
    assert nquads(saved(tmp_path, text, file.name)) == nquads(file)


def test_rdf_xml_reads_no_other_file(tmp_path):
    secret = saved(tmp_path, "the secret recipe", "secret.txt").as_uri()
    text = (CASES / "rdfxml-doctype" / "protege.owl").read_text("utf-8").replace("Baking", "&e;")
    text = text.replace("[", f'[<!ENTITY e SYSTEM "{secret}">', 1)
    with pytest.raises(LcigraphError, match="entities from other files are never read"):
        nquads(saved(tmp_path, text, "a.rdf"))


def test_deep_json_ld_is_refused_by_name():
    with pytest.raises(LcigraphError, match=r"deep\.jsonld: it is nested more than 256 deep"):
        nquads(CASES / "jsonld-deep" / "deep.jsonld")


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.text('[]{}"\\a\n', max_size=8), st.integers(1, 9))
def test_depth_counts_no_bracket_in_a_text_wherever_a_block_ends(text, block):
    def check(depth):
        data = f"[{json.dumps(text)},\n" * depth + "1" + "]" * depth
        reading.check_depth(io.BytesIO(data.encode()), Document("a", "", ""))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reading, "_BLOCK_BYTES", block)
        patch.setattr(limits, "MAX_DEPTH", 5)
        check(5)
        with pytest.raises(InputError, match="a:6: it is nested"):
            check(9)
