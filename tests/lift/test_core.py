"""The core layer: what every format says of flows, units, methods and versions."""

import shutil
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcigraph
from ecospold_files import RYE, changed, saved
from lcigraph import run
from lcigraph.model.versions import version_key
from stores import CLIMATE
from support import EXAMPLE, nquads, select

EXAMPLES = [EXAMPLE.parent / name for name in ("bakery", "epd", "ecospold1", "ecospold2", "faulty")]
WARMING = EXAMPLE.parent / "ecospold1-method" / "climate.xml"


@settings(derandomize=True, deadline=None)
@given(*[st.lists(st.integers(0, 10**12) | st.integers(0, 11), min_size=4, max_size=4)] * 2)
def test_version_keys_sort_as_the_numbers_do(one, other):
    key, other_key = (version_key(".".join(map(str, numbers))) for numbers in (one, other))
    assert (key < other_key, key == other_key) == (one < other, one == other)


def test_padding_does_not_count_and_letters_do():
    assert version_key("01.10.000") == version_key("1.10") == version_key("v1.10")
    versions = ["", "0", "1", "1a", "1b", "1.1", "2"]
    assert all(version_key(older) < version_key(newer) for older, newer in pairwise(versions))


def test_every_flow_of_an_exchange_has_one_type_and_one_name():
    found = select(
        nquads(*EXAMPLES),
        """SELECT ?exchange (COUNT(?name) AS ?rows) {
            GRAPH ?g {
                ?exchange lci:flow ?flow
                OPTIONAL { ?flow a lci:NamedFlow ; lci:flowType ?type ; lci:name ?name }
            }
        } GROUP BY ?exchange""",
    )
    assert len(found) >= 50
    assert {rows for _, rows in found} == {"1"}


def test_a_flow_known_only_from_an_exchange():
    found = dict(
        select(
            nquads(RYE),
            "SELECT ?name ?type { [] lci:flow [ lci:name ?name ; lci:flowType ?type ] }",
        )
    )
    assert found["Sulfur dioxide"].endswith("FlowType_ElementaryFlow")
    assert found["Rye grain, at farm"].endswith("FlowType_ProductFlow")


def test_flows_units_and_methods_have_their_unit():
    units = dict(
        select(
            nquads(EXAMPLE), "SELECT ?name ?unit { [] lci:name ?name ; lci:referenceUnit ?unit }"
        )
    )
    assert (units["Electricity"], units["Mass"], units["Climate change, 100 years"]) == (
        "MJ",
        "kg",
        "kg CO2-eq",
    )
    sizes = select(
        nquads(EXAMPLE),
        "SELECT ?size { [] lci:unitSize [ lci:symbol 'kWh' ; lci:inReferenceUnit ?size ] }",
    )
    assert sizes == [("3.6",)]


def test_a_record_links_to_its_collection_also_when_it_is_moved(tmp_path):
    (tmp_path / "data.nq").write_bytes(nquads(EXAMPLE))
    query = """SELECT DISTINCT ?c {
        ?r a lci:Record OPTIONAL { ?r lci:inCollection ?c . ?c a lci:Collection }
    }"""
    assert select(nquads(EXAMPLE), query) == [("https://example.org/lci/bakery",)]
    moved = nquads(tmp_path / "data.nq", base="https://example.net/", collection="oven")
    assert select(moved, query) == [("https://example.net/oven",)]
    assert b"example.org/lci" not in moved


def impacts(inputs, method):
    return {
        row["name"]: (row["value"], row["unit"])
        for row in lcigraph.query("impacts", inputs, {"method": method})
    }


def test_an_ecospold1_impact_category_gives_impacts():
    expected = {
        "Rye flour, at mill": (0.02 * 1, "kg CO2-Eq"),
        "Rye bread, at bakery": (0.14 * 1.5, "kg CO2-Eq"),
    }
    assert impacts([RYE, WARMING], "900") == expected
    factors = lcigraph.query("factors", WARMING, {"method": "900"})
    assert [(row["flow_id"], row["value"], row["direction"]) for row in factors] == [
        ("11", 1, None),
        ("12", 1.5, None),
    ]


def test_within_one_database_the_number_and_the_name_are_enough(tmp_path):
    method = changed(WARMING, ('number="12"', 'number="103"'), ('category="air"', ""))
    method = method[method.index("<dataset") : method.index("</ecoSpold>")]
    both = saved(tmp_path / "both.xml", changed(RYE, ("</ecoSpold>", f"{method}</ecoSpold>")))
    assert impacts(both, "900") == {"Rye bread, at bakery": (0.14 * 1.5, "kg CO2-Eq")}


def test_a_reference_in_rdf_keeps_the_units_that_it_was_given(tmp_path):
    lcigraph.convert(EXAMPLE / "flows", tmp_path / "flows.ttl", reference=EXAMPLE)
    rows = lcigraph.query("exchanges", EXAMPLE / "processes", reference=tmp_path / "flows.ttl")
    assert {row["unit"] for row in rows} == {"kg", "MJ"}


def test_the_newest_version_of_a_method_is_used(tmp_path):
    original = EXAMPLE / "lciamethods" / f"{CLIMATE}.xml"
    for version in "9.0", "10.0":
        saved(
            tmp_path / f"{version}.xml",
            changed(original, ("Version>01.00.000", f"Version>{version}")),
        )
    rows = lcigraph.query("impacts", [EXAMPLE, tmp_path], {"method": CLIMATE})
    assert {row["method_version"] for row in rows} == {"10.0"}


@pytest.mark.parametrize("syntax", ["nq", "ttl"])
def test_rdf_comes_back_as_it_was(tmp_path, syntax):
    lcigraph.convert([*EXAMPLES[:3], WARMING], tmp_path / f"all.{syntax}")
    again, first = nquads(tmp_path / f"all.{syntax}"), nquads(*EXAMPLES[:3], WARMING)
    assert set(again.split(b"\n")) == set(first.split(b"\n"))


def test_flows_that_are_sent_ahead_give_the_same(tmp_path, monkeypatch):
    plain = nquads(EXAMPLE)
    monkeypatch.setattr(run, "_LONG_FLOW_LIST", 1)
    assert nquads(EXAMPLE) == plain
    misfiled = shutil.copytree(EXAMPLE, tmp_path / "bakery")
    shutil.move(next((misfiled / "unitgroups").iterdir()), misfiled / "flows")
    with pytest.warns(lcigraph.InputWarning, match="it stands among the flows"):
        lcigraph.convert(misfiled, tmp_path / "out.nt")
