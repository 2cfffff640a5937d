import gzip
import shutil

import pyoxigraph as ox
import pytest
import rdflib

import forks
from documents import BREAD, PROCESS_ID, process, saved
from support import EXAMPLE, lcigraph, nquads, select, tiangong

SYNTAXES = ["ttl", "nt", "nq", "trig", "jsonld", "rdf"]


def triples(data, syntax):
    return {quad.triple for quad in ox.parse(data, ox.RdfFormat.from_extension(syntax))}


@pytest.fixture(scope="module")
def expected():
    return nquads(EXAMPLE)


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_every_syntax_holds_the_same_graph_and_reads_back(tmp_path, expected, syntax):
    target = tmp_path / f"out.{syntax}.gz"
    result = lcigraph("convert", EXAMPLE, "-o", target)
    assert (result.returncode, result.stdout) == (0, "")
    assert "27 data sets (4 processes, 13 flows" in result.stderr
    data = gzip.decompress(target.read_bytes())
    assert triples(data, syntax) == triples(expected, "nq")
    assert sorted(nquads(target).splitlines()) == sorted(expected.splitlines())


def test_rdflib_reads_our_turtle_and_we_read_rdflibs(tmp_path, expected):
    lcigraph("convert", EXAMPLE, "-o", tmp_path / "ours.ttl")
    graph = rdflib.Graph().parse(tmp_path / "ours.ttl")
    assert len(graph) == len(triples(expected, "nq"))
    graph.serialize(tmp_path / "theirs.nt", "nt", encoding="utf-8")
    query = "SELECT ?g ?x ?unit { GRAPH ?g { ?x lci:unit ?unit } } ORDER BY ?x"
    assert select(nquads(tmp_path / "theirs.nt"), query) == select(expected, query)


def test_rdf_moves_to_another_base_and_collection(tmp_path, expected):
    place = {"base": "https://example.com/other/", "collection": "flow"}
    moved = nquads(saved(tmp_path, expected, "in.nq"), **place)
    assert sorted(moved.splitlines()) == sorted(nquads(EXAMPLE, **place).splitlines())


def test_workers_give_the_same_bytes_as_one_process(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path / "in")
    for number in range(200):
        saved(tmp_path / "in", process(uuid=f"id-{number}"), f"{number}.xml")
    for jobs, command in (1, lcigraph), (2, forks.lcigraph):
        command("convert", tmp_path / "in", "-o", tmp_path / f"{jobs}.nq", "--jobs", jobs)
    assert (tmp_path / "1.nq").read_bytes() == (tmp_path / "2.nq").read_bytes()
    assert len(select((tmp_path / "2.nq").read_bytes(), "SELECT ?p { ?p a lci:Process }")) == 204


def test_a_broken_file_is_named_and_the_rest_is_done(tmp_path):
    saved(tmp_path, process(), "in/good.xml")
    saved(tmp_path, process(name="salt &amp pepper"), "in/broken.xml")
    result = lcigraph("convert", "in", "-o", "out.nq", cwd=tmp_path)
    assert result.returncode == 1
    assert "broken.xml:7: not well-formed XML: a bare & must be written as &amp;" in result.stderr
    assert PROCESS_ID in (tmp_path / "out.nq").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent", "-o", "out.nt"], "absent: there is no such file or folder"),
        (["empty.xml", "-o", "out.nt"], "empty.xml:1: the file is empty"),
        ([EXAMPLE, "-o", "out.txt"], "must end in one of .ttl"),
        ([EXAMPLE, "-o", "out.nt", "--base", "my data"], "cannot be the base of IRIs"),
        ([EXAMPLE, "-o", "empty.xml/out.nt"], "cannot write"),
    ],
)
def test_when_nothing_can_be_done_an_earlier_output_stays(tmp_path, arguments, message):
    saved(tmp_path, "", "empty.xml")
    earlier = saved(tmp_path, "earlier", "out.nt")
    result = lcigraph("convert", *arguments, cwd=tmp_path)
    assert result.returncode == 2
    assert message in result.stderr
    assert "Traceback" not in result.stderr
    assert earlier.read_text() == "earlier"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["empty.xml", "out.nt"]


def test_a_copy_counts_once_and_other_content_is_never_merged(tmp_path):
    saved(tmp_path, process(), "a.xml")
    saved(tmp_path, process().replace("\n", "\r\n"), "b.xml")
    saved(tmp_path, process(name="Frying"), "c.xml")
    saved(tmp_path, process(name="Frying"), "d.xml")
    rows = select(
        nquads(tmp_path), "SELECT ?name ?r { ?r a lci:Process ; lci:name ?name } ORDER BY ?r"
    )
    assert [(name, iri.rpartition("/")[2]) for name, iri in rows] == [
        ("Baking", "01.00.000"),
        ("Frying", "01.00.000~2"),
    ]


def test_data_sets_without_id_or_version_stay_apart(tmp_path):
    for name in "Baking", "Frying":
        saved(tmp_path, process(uuid="", version="", name=name), f"{name}.xml")
    rows = select(
        nquads(tmp_path), "SELECT DISTINCT ?d { ?r a lci:Process ; dcterms:isVersionOf ?d }"
    )
    assert len(rows) == 2


@pytest.mark.database
def test_all_of_tiangong_converts(tmp_path):
    result = lcigraph("convert", tiangong(), "-o", tmp_path / "out.nt.gz")
    assert result.returncode == 0
    assert (
        "103,323 data sets (3,617 processes, 96,820 flows, 269 flow properties, 54 unit groups, "
        "2,300 sources, 245 contacts, 18 LCIA methods)" in result.stderr
    )


def test_exchanges_without_their_flows_are_counted(tmp_path):
    alone = lcigraph("convert", BREAD, "-o", tmp_path / "out.nt")
    assert (alone.returncode, "no unit for 9 exchanges" in alone.stderr) == (0, True)
    resolved = lcigraph("convert", BREAD, "--reference", EXAMPLE, "-o", tmp_path / "out.nt")
    assert "warning" not in resolved.stderr
