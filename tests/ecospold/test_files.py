"""Files of many data sets: which belong together, what their root holds, and what a fault costs."""

import gzip
import shutil

import pytest

from ecospold_files import BUTTER, CROISSANT, RYE, changed, data_sets, last_record, saved
from lcigraph.run import Run, opener
from support import lcigraph, nquads, records
from validating import findings, line_of

START, MILL, BAKERY, END = data_sets()
OTHER = changed(RYE, ('meanValue="0.65"', 'meanValue="0.7"'))


@pytest.fixture(params=["whole", "cut"])
def any_size(request, monkeypatch):
    """Runs a test on small files as they are, and again as if they were large."""
    if request.param == "cut":
        monkeypatch.setattr(opener, "LARGE_FILE_BYTES", 2048)


def flows(record):
    return {found.text("lci:flow") for found in record.iso.nodes("process/inputOrOutput")}


def keep(group, context):
    return group


def read_with_problems(path):
    with Run([path]) as run:
        return [record for group in run.map(keep) for record in group], run.problems


@pytest.mark.parametrize("layout", ["folders", "one folder", "loose"])
def test_two_databases_never_collide(tmp_path, any_size, layout):
    names = ("a/db.xml", "b/db.xml") if layout == "folders" else ("all/a.xml", "all/b.xml")
    files = [saved(tmp_path / names[0], changed(RYE)), saved(tmp_path / names[1], OTHER)]
    found = records(*(file if layout == "loose" else file.parent for file in files))
    assert [record.identifier for record in found] == ["1", "2", "1", "2"]
    assert len({record.core.text("dcterms:isVersionOf") for record in found}) == 4
    assert not any(record.notes for record in found)
    assert flows(found[0]) & flows(found[1])
    assert not (flows(found[0]) | flows(found[1])) & (flows(found[2]) | flows(found[3]))


@pytest.mark.parametrize("loose", [True, False])
def test_a_file_for_each_data_set_is_one_database(tmp_path, any_size, loose):
    files = [
        saved(tmp_path / f"{n}.xml", START + one + END) for n, one in enumerate((MILL, BAKERY))
    ]
    mill, bakery = records(*files) if loose else records(tmp_path)
    assert len(flows(mill) & flows(bakery)) == 1


def test_files_that_each_number_from_one_stay_apart(tmp_path):
    saved(tmp_path / "mill.xml", START + MILL + END)
    saved(tmp_path / "bakery.xml", START + BAKERY.replace('set number="2"', 'set number="1"') + END)
    first, second = records(tmp_path)
    assert first.identifier == second.identifier == "1"
    assert first.core.text("dcterms:isVersionOf") != second.core.text("dcterms:isVersionOf")


def test_how_a_file_is_saved_does_not_change_the_graph(tmp_path, any_size):
    text = changed(RYE)
    variants = {
        "RYE-BREAD.XML": text.encode(),
        "rye-bread.xml.gz": gzip.compress(text.encode()),
        "rye-bread.spold": text.replace("\n", "\r\n").encode("utf-8-sig"),
        "Rye-Bread.xml": text.replace("UTF-8", "UTF-16").encode("utf-16"),
        "rye-bread": text.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    }
    for name, data in variants.items():
        (tmp_path / name).write_bytes(data)
        assert nquads(tmp_path / name) == nquads(RYE), name


def test_nothing_on_the_root_is_lost(tmp_path, monkeypatch):
    start = START.replace("<ecoSpold ", '<ecoSpold xmlns:x="urn:x" x:by="us"\n validationId="7" ')
    text = f"{start}<x:first/>{MILL}<x:between>one</x:between>two{BAKERY}<x:last/>{END}"
    file = saved(tmp_path / "root.xml", text)
    whole = nquads(file)
    assert all(word in whole for word in (b"first", b">one<", b'"two"', b"last", b'"us"'))
    assert [record.source.text("validationId") for record in records(file)] == ["7", "7"]
    monkeypatch.setattr(opener, "LARGE_FILE_BYTES", 2048)
    assert all(record.document.span for record in records(file))
    assert nquads(file) == whole


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Sourdough", "Salt &amp sourdough"),
        ("</flowData>", ""),
        ("</dataset>", ""),
        ('meanValue="0.65"', 'meanValue="0.65'),
        ("<technology", "<x:technology"),
    ],
)
def test_a_fault_costs_only_its_data_set(tmp_path, any_size, old, new):
    last = MILL.replace('set number="1"', 'set number="3"').replace('"0.09"', '"much"')
    file = saved(tmp_path / "db.xml", START + MILL + BAKERY.replace(old, new) + last + END)
    found, (problem,) = read_with_problems(file)
    assert [record.identifier for record in found] == ["1", "3"]
    assert problem.line >= line_of(file, 'set number="2"')
    if "&" in new:
        assert problem.line == line_of(file, new)
    assert [f.line for f in findings(file) if f.value == "much"] == [line_of(file, "much")]


def test_a_file_that_is_cut_short_gives_what_is_whole(tmp_path, any_size):
    file = saved(tmp_path / RYE.name, START + MILL + BAKERY[:900])
    (mill,), (problem,) = read_with_problems(file)
    assert mill.iri == records(RYE)[0].iri
    assert "the file ends" in str(problem)


def test_a_root_without_data_sets_is_an_error(tmp_path):
    result = lcigraph("convert", saved(tmp_path / "none.xml", START + END), "-o", tmp_path / "o.nq")
    assert result.returncode == 2
    assert "none.xml:2" in result.stderr and "holds no <dataset>" in result.stderr


@pytest.mark.parametrize("example", [RYE, CROISSANT])
def test_a_lost_namespace_is_noted(tmp_path, example):
    record = last_record(tmp_path, example, (" xmlns=", " xmlns:unused="))
    assert [note.rule.partition("/")[2] for note in record.notes] == ["namespace"]
    assert len(record.iso.nodes("process/inputOrOutput")) == 6


@pytest.mark.parametrize(("code", "kind"), [("3", "flow"), ("4", "method")])
def test_other_types_in_the_process_namespace_are_no_processes(tmp_path, code, kind):
    record = last_record(tmp_path, RYE, ('Information type="1"', f'Information type="{code}"'))
    assert (record.kind, record.iso) == (kind, None)


def test_a_child_is_a_process_only_if_it_is_written_in_full(tmp_path):
    as_child = ("activityDataset>", "childActivityDataset>")
    full = last_record(tmp_path, CROISSANT, as_child)
    assert (full.kind, len(full.iso.nodes("process/inputOrOutput"))) == ("process", 6)
    sections = (
        "activityDescription",
        "flowData",
        "modellingAndValidation",
        "administrativeInformation",
    )
    namespace = 'xmlns="http://www.EcoInvent.org/EcoSpold02Child"'
    moved = [(f"<{name}>", f"<{name} {namespace}>") for name in sections]
    differences = last_record(tmp_path, CROISSANT, as_child, *moved)
    assert (differences.kind, differences.iso, differences.notes) == ("variant", None, [])


def test_the_products_of_one_linked_activity_are_data_sets_of_their_own(tmp_path):
    linked = ('amount="2.1"', 'amount="2.1" activityLinkId="0b2f7c1e-5d34-4a8e-9c60-7e1f3a9d4b52"')
    both = ("<outputGroup>2<", "<outputGroup>0<")
    saved(tmp_path / "a.spold", changed(BUTTER, linked, both, ('amount="1.1"', 'amount="0"')))
    saved(tmp_path / "b.spold", changed(BUTTER, linked, both, ('amount="1"', 'amount="0"')))
    butter, buttermilk = records(tmp_path)
    assert butter.identifier == buttermilk.identifier
    assert butter.key != buttermilk.key
    exchanges = buttermilk.iso.nodes("process/inputOrOutput")
    assert [e.text("lci:name") for e in exchanges if e.text("lci:isReference")] == ["Buttermilk"]


@pytest.mark.parametrize("example", [RYE, CROISSANT])
def test_rdf_is_read_back_as_it_was_written(tmp_path, example):
    folder = shutil.copytree(example.parent, tmp_path / "db")
    (tmp_path / "db.nq").write_bytes(data := nquads(folder))
    assert set(nquads(tmp_path / "db.nq").splitlines()) == set(data.splitlines())


def test_paragraphs_with_one_index_are_reported_and_kept(tmp_path):
    file = saved(tmp_path / "twice.spold", changed(CROISSANT, ('index="2"', 'index="1"')))
    assert [(f.rule, f.line) for f in findings(file)] == [
        ("ecospold2/unique", line_of(file, "proved overnight"))
    ]
    assert b"oven.\\nThe dough" in nquads(file)
