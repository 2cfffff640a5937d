"""Values and outlines are judged once, and the answer reaches every data set that has them."""

import re
from functools import cache

import pytest

from documents import exchange, process, saved
from lcigraph.generate.shapes_values import value_constraints
from lcigraph.model.namespaces import ISO
from lcigraph.model.vocabulary import vocabulary
from lcigraph.validate import job
from lcigraph.validate.checks import cpm
from lcigraph.validate.engines import deduplication
from lcigraph.validate.rules import format_profiles
from support import ROOT
from validating import Bakery, findings, report

INSIDES = (
    "<meanAmount>1</meanAmount>",
    "<meanAmount>a\tb \\ &quot;</meanAmount>",
    "<meanAmount>1</meanAmount><meanAmount>2</meanAmount>",
    "<resultingAmount>1</resultingAmount>",
    '<meanAmount>1</meanAmount><generalComment xml:lang="en">a</generalComment>'
    '<generalComment xml:lang="de">b</generalComment>',
    '<meanAmount>1</meanAmount><generalComment xml:lang="en">a</generalComment>'
    '<generalComment xml:lang="en">b</generalComment>',
)


@pytest.mark.parametrize(("remembered", "at_once"), [(0, 1), (5, 3), (10_000, 10_000)])
def test_each_exchange_gets_its_own_findings(tmp_path, monkeypatch, remembered, at_once):
    monkeypatch.setattr(deduplication, "_REMEMBERED_ANSWERS", remembered)
    monkeypatch.setattr(deduplication, "_NODES_AT_ONCE", at_once)
    monkeypatch.setattr(job, "_condenser", cache(deduplication.Condenser))
    flow = "99999999-2222-4333-8444-555555555555"
    exchanges = "\n".join(exchange(n, flow, inside) for n, inside in enumerate(INSIDES * 2))
    file = saved(tmp_path, process(exchanges=exchanges))
    found = [one for one in findings(file, profiles=["ilcd"]) if "#exchange" in one.node]
    faults = {2: "ilcd/type", 3: "ilcd/repeated", 4: "ilcd/required", 6: "ilcd/repeated"}
    assert [(int(one.node.rpartition(".")[2]), one.rule) for one in found] == [
        (start + place, rule) for start in (0, 6) for place, rule in faults.items()
    ]


@pytest.mark.parametrize("table", format_profiles())
def test_the_shapes_ask_of_free_text_only_its_length(table):
    """Else the engine would have to see it."""
    fields = [f for one in vocabulary(table).classes.values() for f in one.fields.values()]
    free = [field for field in fields if field.free_length > 0]
    assert free
    for field in free:
        asked = {constraint.parameters for constraint in value_constraints(field)}
        limit = f"sh:maxLength {field.free_length:.0f}"
        assert asked - {limit} in ({"sh:or :textWithOrWithoutLanguage"}, {"sh:datatype xsd:string"})


def test_the_cpm_shapes_ask_only_whether_entries_of_annex_a_are_filled():
    """Else nodes with one outline could have different results."""
    text = (ROOT / "shapes" / "cpm.ttl").read_text("utf-8")
    frame = {"NodeShape", "targetClass", "property", "path", "severity", "Warning", "message"}
    assert set(re.findall(r"\bsh:(\w+)", text)) - frame == {"minCount"}
    assert set(re.findall(r"sh:minCount (\S+)", text)) == {"1"}
    entries = {field.iri for field in vocabulary("iso14048").fields if field.number}
    steps = re.findall(r"iso:(\w+)", " ".join(re.findall("sh:path ([^;]*)", text)))
    assert {ISO + step for step in steps} <= entries


@pytest.mark.parametrize("remembered", [0, 5000])
def test_cpm_results_by_outline_are_those_of_the_reference_engine(monkeypatch, remembered):
    monkeypatch.setattr(cpm, "_REMEMBERED_OUTLINES", remembered)
    monkeypatch.setattr(job, "_outlines", cache(cpm.Outlines))
    inputs = [ROOT / "examples" / name for name in ("bakery", "power", "ecospold2", "iso14048")]
    fast, whole = (report(*inputs, profiles=["cpm"], engine=one) for one in ("fast", "pyshacl"))
    assert len({str(one.sections) for one in whole.completeness}) > 3
    assert [*fast, *fast.completeness] == [*whole, *whole.completeness]


def test_flows_of_one_pattern_each_get_their_findings(tmp_path):
    """They share their parts, and the answers about them. Only `bakery` lists its categories."""
    bakery = Bakery(tmp_path)
    sound = bakery.file("flows", "carbon dioxide (fossil)").read_text("utf-8")
    name = "carbon dioxide (fossil)"
    edits = {
        None: (name, "x" * 500),
        "ilcd/length": (name, "x" * 501),
        "ilcd/type": (">1</meanValue>", ">one</meanValue>"),
        "links/wrong-kind": ('"flow property data set"', '"source data set"'),
        "links/missing-data-set": ('refObjectId="96f8e45f', 'refObjectId="00000000'),
        "links/unlisted-category": ("air, unspecified", "the moon"),
    }
    other = tmp_path / "other"
    lists = (bakery.folder / "ILCDFlowCategorization.xml").read_text("utf-8")
    saved(other, lists.replace("air, unspecified", "the moon"), "ILCDFlowCategorization.xml")
    expected = set()
    for number, (rule, edit) in enumerate([*edits.items()] * 5):
        text = sound.replace(*edit).replace("98179265-", f"{number:08}-")
        expected.add((str(saved(bakery.folder, text, f"flows/made-{number}.xml")), rule))
    for number in range(100, 105):
        text = sound.replace("98179265-", f"{number:08}-")
        expected.add((str(saved(other, text, f"made-{number}.xml")), "links/unlisted-category"))
    found = {(one.file, one.rule) for one in findings(bakery.folder, other) if "made-" in one.file}
    assert found == {(file, rule) for file, rule in expected if rule}
