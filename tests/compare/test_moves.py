"""Whose result moved, and why. The expected numbers are worked out beside the systems."""

import copy
import random

import pytest

import lcigraph
from small_systems import INPUT, WIDGETS, Line, making, olca, warming
from support import EXAMPLE, edited

PARTS = "by_own_edits", "by_suppliers", "by_factors"


@pytest.fixture
def moved(compared, tmp_path_factory):
    method = warming(tmp_path_factory.mktemp("method"))

    def compare(old, new):
        rows = compared(old, new, method="Warming", reference=method)
        return {row["name"]: row for row in rows}, rows.notes

    return compare


def bread(flour=0.5, baking=1, milling=2):
    """A loaf has `baking + flour * milling`."""
    return [
        making("Baking", "Bread", baking, Line(INPUT, "Flour", flour)),
        making("Milling", "Flour", milling),
        making("Smelting", "Iron", 9),
    ]


def numbers(row):
    return [row[column] for column in ("old_value", "new_value", *PARTS)]


def test_a_suppliers_edit_moves_its_consumer(moved):
    rows, _ = moved(bread(), bread(milling=4))
    assert [(name, row["change"]) for name, row in rows.items()] == [
        ("Milling", "changed"),
        ("Baking", "moved"),
    ]
    assert numbers(rows["Baking"]) == [2, 3, 0, 1, 0]
    assert rows["Baking"]["causes"] == 'the edit of "Milling": "Carbon dioxide, fossil"'


def test_own_edits_and_a_suppliers_are_told_apart(moved):
    rows, _ = moved(bread(), bread(flour=1, baking=1.5, milling=5))
    assert numbers(rows["Baking"]) == [2, 6.5, 0.5 + 0.5 * 2, 1 * 3, 0]


def test_a_rival_supplier_cuts_an_input_off(moved):
    rows, notes = moved(bread(), [*bread(), making("Grinding", "Flour", 7)])
    assert numbers(rows["Baking"]) == [2, 1, 0, -1, 0]
    assert rows["Baking"]["causes"] == '"Flour" is cut off'
    assert rows["Baking"]["remark"] == "inputs cut off: 0 before, 1 now"
    assert (rows["Grinding"]["old_value"], rows["Grinding"]["new_value"]) == (None, 7)
    assert any("the gaps differ" in note for note in notes)


def test_a_reference_of_a_tonne_for_a_kilogram(moved):
    new = bread()
    new[1].lines[0].unit = "t"
    rows, _ = moved(bread(), new)
    assert numbers(rows["Milling"])[:3] == [2, 2, pytest.approx(0, abs=1e-9)]
    assert rows["Milling"]["relative_move"] == pytest.approx(-0.999)
    assert rows["Milling"]["remark"] == "it was for 1 kg, and is for 1 t"
    assert rows["Baking"]["new_value"] == pytest.approx(1.001)
    assert rows["Baking"]["causes"] == 'the edit of "Milling": its reference amount'


def test_an_impossible_loop_is_named(moved):
    new = bread()
    new[1].lines.append(Line(INPUT, "Flour", 2, supplier="Milling"))
    rows, notes = moved(bread(), new)
    assert (rows["Baking"]["change"], rows["Baking"]["new_value"]) == ("moved", None)
    assert "impossible loop" in rows["Baking"]["remark"]
    assert any("no result" in note for note in notes)


def test_a_changed_factor(tmp_path):
    new = edited(EXAMPLE, tmp_path, "<meanValue>1(.0)?<", "<meanValue>2<", "lciamethods/*")
    *processes, method = lcigraph.diff(EXAMPLE, new, method="Climate change, 100 years")
    assert (method["kind"], method["amounts_changed"]) == ("method", 1)
    assert processes
    for row in processes:
        assert row["change"] == "moved"
        assert numbers(row)[2:] == [0, 0, pytest.approx(row["new_value"] - row["old_value"])]


@pytest.mark.parametrize("seed", range(4))
def test_the_causes_add_up_in_a_loop(tmp_path, seed):
    chance, new = random.Random(seed), copy.deepcopy(list(WIDGETS))
    for line in chance.sample([line for process in new for line in process.lines], 4):
        line.amount *= chance.uniform(0.5, 1.5)
    new[seed].lines.append(Line(INPUT, "Oil", 0.1))
    new.append(making("Refining", "Oil", 3, Line(INPUT, "Power", 1, "kWh")))
    folders = [warming(olca(tmp_path / "old", *WIDGETS)), warming(olca(tmp_path / "new", *new))]
    before, after = (
        {row["name"]: row["value"] for row in lcigraph.calculate(folder)} for folder in folders
    )
    rows = lcigraph.diff(*folders, method="Warming")
    assert {row["name"] for row in rows} >= {n for n in after if before.get(n) != after[n]}
    for row in (row for row in rows if row["change"] != "added"):
        old, now, *parts = numbers(row)
        assert (old, now) == (before[row["name"]], after[row["name"]])
        assert sum(parts) == pytest.approx(now - old)


def test_a_missing_method_is_named_with_its_release(compared):
    with pytest.raises(lcigraph.LcigraphError, match=r'old0: there is no method "W".*--reference'):
        compared(bread(), bread(), method="W")


def test_a_method_that_is_there_twice_is_named(tmp_path):
    folder = warming(olca(tmp_path / "data", *bread()))
    rows = lcigraph.diff(folder, folder, method="Warming", reference=warming(tmp_path / "method"))
    assert rows == []
    assert any(note.startswith("note: Warming is in the data twice") for note in rows.notes)
