"""A data set gives one graph, whether it comes as XML, as TIDAS or as soda4LCA's JSON."""

import json
from functools import partial

import pytest
from lxml import etree

from documents import BREAD, saved
from ilcd_json import dumped, parsed, soda4lca, tidas
from ilcd_xml import assert_same, exported, files
from support import EXAMPLE, ROOT, nquads, records, reference
from validating import findings

FORMS = pytest.mark.parametrize("form", [tidas, soda4lca])
SAMPLES = (
    *("ilcd-every-field", "ilcd-life-cycle-model.xml"),
    *("epd-indata", "epd-oekobaudat.zip", "epd-environdec.zip"),
)


def graph(source):
    return set(nquads(source, collection="c", jobs=1).splitlines())


def without_notes(statements, rule):
    notes = [line.split()[0] for line in statements if f'"{rule}"'.encode() in line]
    return {line for line in statements if not any(note in line for note in notes)}


def in_both_forms(source, form, folder):
    for name, xml in files(source).items():
        root, name = parsed(xml), name.removesuffix(".xml")
        saved(folder / "xml", etree.tostring(root), f"{name}.xml")
        if form is tidas or root.tag.endswith("DataSet"):
            saved(folder / "json", dumped(form(root)), f"{name}.json")
        else:  # soda4LCA serves no lists in this form
            saved(folder / "json", xml, f"{name}.xml")
    return folder / "xml", folder / "json"


@FORMS
@pytest.mark.parametrize("example", ["bakery", "epd"])
def test_the_examples(form, example, tmp_path):
    as_xml, as_json = in_both_forms(ROOT / "examples" / example, form, tmp_path)
    assert graph(as_json) == graph(as_xml)
    assert_same(files(as_xml), exported(tmp_path / "out", as_json, jobs=1))
    said = [sorted((f.rule, f.field) for f in findings(one, jobs=1)) for one in (as_xml, as_json)]
    assert said[0] == said[1]


@FORMS
@pytest.mark.parametrize("sample", SAMPLES)
def test_published_samples(form, sample, tmp_path):
    as_xml, as_json = in_both_forms(reference(f"data/samples/{sample}"), form, tmp_path)
    assert graph(as_json) == without_notes(graph(as_xml), "ilcd/order")  # keys have no order


def test_tiangongs_own_files_leave_as_xml_that_says_the_same(tmp_path):
    source = reference("data/samples/ilcd-tidas-json.zip")
    assert sorted(r.kind for r in records(source)) == ["contact", "flow", "model", "process"]
    written = exported(tmp_path / "out", source)
    process = etree.fromstring(written["processes/ecb914eb-6f1f-4df9-8289-d9ee519386f4.xml"])
    amounts = [found.text for found in process.iter("{*}meanAmount")]
    assert amounts == ["432.0", "0.029750000000000002", "1000.0"]
    # The model lacks a required section, which the export adds.
    assert graph(tmp_path / "out") == without_notes(graph(source), "ilcd/incomplete")


@FORMS
@pytest.mark.parametrize(
    "save",
    [
        lambda document: dumped(document).encode("utf-8-sig"),
        lambda document: ("\ufeff" + dumped(document)).encode("utf-8-sig"),
        lambda document: dumped(document).replace("\n", "\r\n").encode("utf-16"),
        lambda document: dumped(document).encode("utf-32-be"),
        lambda document: f"\n\n  {dumped(document)}\n\x1a",
        partial(dumped, indent=None),
        partial(dumped, sort_keys=True),
    ],
)
def test_however_it_is_saved(form, save, tmp_path):
    root = parsed(BREAD.read_bytes())
    as_json = saved(tmp_path, save(form(root)), "Bread.TXT")
    assert graph(as_json) == graph(saved(tmp_path, etree.tostring(root)))
    assert not [one for one in findings(as_json) if not one.rule.startswith(("links", "iso"))]


def test_tidas_needs_neither_its_namespaces_nor_its_outermost_key(tmp_path):
    stated = tidas(parsed(BREAD.read_bytes()))
    bare = {key: v for key, v in stated["processDataSet"].items() if "xmlns" not in key}
    whole = graph(saved(tmp_path, json.dumps(stated), "whole.json"))
    assert graph(saved(tmp_path, json.dumps(bare), "bare.json")) == whole


@FORMS
def test_a_whole_database_as_one_list(form, tmp_path):
    roots = [parsed(path.read_bytes()) for path in sorted(EXAMPLE.glob("*/*.xml"))]
    for number, root in enumerate(roots):
        saved(tmp_path / "xml", etree.tostring(root), f"{number}.xml")
    as_json = saved(tmp_path, dumped(list(map(form, roots))), "all.json")
    assert graph(as_json) == graph(tmp_path / "xml")
