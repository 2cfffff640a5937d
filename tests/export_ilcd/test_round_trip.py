"""`export --to ilcd` on the examples and on real data."""

import shutil
import subprocess
import sys

import pytest

from ilcd_xml import assert_same, by_value, exported, files, is_valid, misordered
from support import EXAMPLE, ROOT, lcigraph, nquads, reference, tiangong

BAKING = "9d0d6965-eabf-5fc8-9fb8-b59170adf2e6"
PROCESS = EXAMPLE / "processes" / f"{BAKING}.xml"
FOREIGN = ROOT / "examples" / "iso14048"
SAMPLES = (
    "ilcd-every-field",
    "ilcd-life-cycle-model.xml",
    "epd-indata",
    "epd-oekobaudat.zip",
    "epd-environdec.zip",
)


def through_rdf(tmp_path, *inputs, name="out"):
    graph = tmp_path / "graph.nq"
    graph.write_bytes(nquads(*inputs))
    return exported(tmp_path / name, graph)


def succeeds(*arguments):
    done = lcigraph(*arguments)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("name", ["bakery", "epd", "faulty"])
def test_examples_come_back(tmp_path, name):
    source = ROOT / "examples" / name
    assert_same(files(source), through_rdf(tmp_path, source))


@pytest.mark.parametrize("sample", SAMPLES)
def test_samples_come_back_in_order_and_no_less_valid(tmp_path, sample):
    source = reference(f"data/samples/{sample}")
    before, after = files(source), through_rdf(tmp_path, source)
    assert_same(before, after)
    assert not any(map(misordered, after.values()))
    for name, document in before.items():
        if is_valid(document):
            single = tmp_path / "single.xml"
            single.write_bytes(document)
            assert all(map(is_valid, through_rdf(tmp_path, single).values())), name


def test_a_misordered_file_is_repaired(tmp_path):
    text = PROCESS.read_text("utf-8")
    start, end = text.index("<common:UUID>"), text.index("</common:UUID>") + len("</common:UUID>")
    spoilt = (text[:start] + text[end:]).replace("</name>", "</name>" + text[start:end], 1)
    assert misordered(spoilt)
    (tmp_path / "in.xml").write_text(spoilt, "utf-8")
    (repaired,) = through_rdf(tmp_path, tmp_path / "in.xml").values()
    assert is_valid(repaired)


def test_the_layout_is_the_one_that_ilcd_tools_expect(tmp_path):
    assert through_rdf(tmp_path, EXAMPLE).keys() == files(EXAMPLE).keys()
    zipped = through_rdf(tmp_path, EXAMPLE, name="out.zip")
    assert zipped.keys() == {f"ILCD/{name}" for name in files(EXAMPLE)}


def test_the_bytes_do_not_depend_on_the_route(tmp_path):
    exported(tmp_path / "direct.zip", EXAMPLE)
    through_rdf(tmp_path, EXAMPLE, name="out.zip")
    assert (tmp_path / "direct.zip").read_bytes() == (tmp_path / "out.zip").read_bytes()


def test_a_value_changed_in_the_graph_is_exported(tmp_path):
    loose = PROCESS.read_text("utf-8").replace(">Output<", ">OUTPUT<")
    (tmp_path / "in.xml").write_text(loose, "utf-8")
    graph = nquads(tmp_path / "in.xml").replace(b"Direction_Output>", b"Direction_Input>")
    (tmp_path / "graph.nq").write_bytes(graph)
    (written,) = exported(tmp_path / "out", tmp_path / "graph.nq").values()
    assert written.count(b">Input<") == loose.count("<exchangeDirection>")


def test_versions_copies_and_collections_get_files_of_their_own(tmp_path):
    text = PROCESS.read_text("utf-8")
    documents = {
        "a/1.xml": text,
        "a/2.xml": text.replace(">01.00.000<", ">01.10.000<"),
        "a/3.xml": text.replace("Bread baking", "Cake baking"),
        "b/1.xml": text,
    }
    for name, document in documents.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(document, "utf-8")
    written = through_rdf(tmp_path, tmp_path / "a", tmp_path / "b")
    assert_same(documents, written)
    endings = "", "_01.00.000", "_01.00.000~2", "_01.00.000_b"
    assert written.keys() == {f"processes/{BAKING}{ending}.xml" for ending in endings}
    assert b">01.10.000<" in written[f"processes/{BAKING}.xml"]


def test_no_id_leaves_the_target_or_takes_the_file_of_another(tmp_path):
    ids = ["../../up", "/root", "C:\\x", "a/b", "a_b", "A_B", "..", ".hidden", "NUL", "é" * 300]
    (tmp_path / "in").mkdir()
    for number, identifier in enumerate(ids):
        text = PROCESS.read_text("utf-8").replace(f">{BAKING}<", f">{identifier}<")
        (tmp_path / "in" / f"{number}.xml").write_text(text, "utf-8")
    written = exported(tmp_path / "out", tmp_path / "in")
    assert_same(files(tmp_path / "in"), written)
    assert len({name.lower() for name in written}) == len(ids)
    assert all(name.count("/") == 1 and "/." not in name for name in written)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "out"]


def test_an_extension_that_is_no_xml_costs_only_its_record(tmp_path):
    graph = tmp_path / "graph.nq"
    graph.write_bytes(nquads(ROOT / "examples" / "epd").replace(b":MatML_Doc>", b":Broken>"))
    done = lcigraph("export", graph, "--to", "ilcd", "-o", tmp_path / "out")
    assert done.returncode == 1
    assert "is not XML" in done.stderr
    assert len(files(tmp_path / "out")) == len(files(ROOT / "examples" / "epd")) - 1


def test_other_formats_beside_it_change_nothing_of_what_came_from_ilcd(tmp_path):
    alone, both = exported(tmp_path / "a", EXAMPLE), exported(tmp_path / "b", EXAMPLE, FOREIGN)
    (method,) = [name for name in alone if name.startswith("lciamethods/")]
    # A method gets factors for the converted flows, after its own.
    own_part, _, _ = alone.pop(method).rpartition(b"</factor>")
    assert both[method].startswith(own_part)
    assert alone.items() < both.items()


def test_a_store_comes_back_valid(tmp_path):
    source, store = reference("data/samples/ilcd-every-field"), tmp_path / "store"
    succeeds("load", source, EXAMPLE, "--store", store)
    for collection in source, EXAMPLE:
        out = ["--to", "ilcd", "-o", tmp_path / "out", "--collection", collection.name]
        succeeds("export", "--store", store, *out)
        assert_same(files(collection), files(tmp_path / "out"), by_value)
        assert all(map(is_valid, files(tmp_path / "out").values()))


def test_the_input_is_never_replaced(tmp_path):
    archive = shutil.make_archive(tmp_path / "in", "zip", EXAMPLE)
    done = lcigraph("export", archive, "--to", "ilcd", "-o", archive)
    assert done.returncode == 2
    assert files(archive).keys() == files(EXAMPLE).keys()


@pytest.mark.database
@pytest.mark.parametrize("route", ["file", "store"])
def test_tiangong(tmp_path, route):
    between, out = tmp_path / "between.nq", tmp_path / "out"
    if route == "file":
        succeeds("convert", tiangong(), "-o", between)
    else:
        succeeds("load", tiangong(), "--store", between)
    succeeds("export", *["--store"] * (route == "store"), between, "--to", "ilcd", "-o", out)
    judge = [sys.executable, reference("tools/same-data"), tiangong(), out]
    verdict = subprocess.run(judge, capture_output=True, text=True, check=False)
    assert verdict.stdout == "103323 of 103323 data sets the same, 0 added\n"
    assert not [path for path in out.rglob("*.xml") if misordered(path.read_bytes())]
