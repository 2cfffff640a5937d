"""Which data set became which, whatever their ids and their order."""

import random
import re
import zipfile
from collections import Counter

import pytest

import lcigraph
from small_systems import EMISSION, INPUT, Line, ecospold1, id_of, making, olca
from support import EXAMPLE, edited, reference

COUNTS = "change", "name", "exchanges_added", "exchanges_removed", "amounts_changed"
WATER = "Water, to air"


def brief(rows, columns=COUNTS):
    return [tuple(row[column] for column in columns) for row in rows]


def plant(name, seed, product="Power", **more):
    chance = random.Random(seed)
    lines = [Line(EMISSION, flow, chance.random()) for flow in ("Dust", "Lead", WATER)]
    return making(name, product, chance.random(), *lines, **more)


def test_numbers_that_pass_to_other_data_sets_are_no_change(compared):
    plants = [plant("Generating", seed) for seed in range(6)]
    rows = compared(plants, plants[::-1], ecospold1)
    assert rows == []
    assert "paired 6 data sets by content" in rows.notes[0]


def test_among_namesakes_the_edited_one_is_found(compared):
    new = [plant("Generating", seed) for seed in range(6)]
    new[4].lines[2].amount *= 2
    rows = compared([plant("Generating", seed) for seed in range(6)], new[::-1], ecospold1)
    assert brief(rows, (*COUNTS, "old_id", "new_id")) == [
        ("changed", "Generating", 0, 0, 1, "5", "2")
    ]


@pytest.mark.parametrize("write", [ecospold1, olca])
def test_a_new_name_with_a_new_id_is_known_by_the_amounts(compared, write):
    old = [plant("Generating", 1), plant("Smelting", 2, "Iron")]
    new = [plant("Smelting", 2, "Iron"), plant("Coal power station", 1)]
    assert brief(compared(old, new, write), ("change", "old_name", "name", "amounts_changed")) == [
        ("changed", "Generating", "Coal power station", 0)
    ]


def test_a_number_that_names_something_else_pairs_nothing(compared):
    kept = plant("Generating", 1)
    old, new = making("Baking", "Bread", 0.2), making("Smelting", "Iron", 3)
    assert brief(compared([kept, old], [kept, new], ecospold1), ("change", "name")) == [
        ("added", "Smelting"),
        ("removed", "Baking"),
    ]


def test_the_same_name_at_another_place_with_other_amounts_is_another_process(compared):
    kept = [plant("Smelting", 1, "Iron"), plant("Milling", 2, "Flour")]
    old = plant("Generating", 3, location="DE", **{"@id": id_of("DE")})
    new = plant("Generating", 4, location="FR", **{"@id": id_of("FR")})
    rows = compared([*kept, old], [*kept, new])
    assert brief(rows, ("change", "location")) == [("added", "FR"), ("removed", "DE")]


def test_an_edited_process_is_not_paired_with_a_copy_of_what_it_was(compared):
    revised, copy = plant("Generating", 1), plant("Generating", 1, **{"@id": id_of("copy")})
    revised.lines[1].amount *= 2
    rows = compared([plant("Generating", 1)], [revised, copy])
    assert brief(rows, ("change", "new_id")) == [
        ("added", id_of("copy")),
        ("changed", id_of("Generating")),
    ]


def test_of_two_that_fit_equally_none_is_taken(compared):
    def version(co2):
        return making("Baking", "Bread", co2, Line(INPUT, "Flour", 0.6512), Line(INPUT, "Gas", 2.5))

    first, second = making("Milling", "Flour", 1), making("Drilling", "Gas", 2)
    rows = compared([version(1), first, second], [second, version(2), version(3), first], ecospold1)
    assert Counter(row["change"] for row in rows) == {"added": 2, "removed": 1}
    assert "several fit equally well" in rows.notes[0]


def test_a_supplier_that_only_got_a_new_id_is_the_same(compared):
    def chain(supplier):
        taking = making("Pressing", "Widget", 1, Line(INPUT, "Power", 2, supplier=supplier))
        generating = plant("Generating", 1, **{"@id": id_of(supplier)})
        return [taking, generating]

    rows = compared(chain("Generating"), chain("renumbered"), show="fields")
    assert rows == []


def test_suppliers_that_swap_their_ids_change_an_untouched_consumer(compared):
    def chain(first, second):
        taking = making("Pressing", "Widget", 1, Line(INPUT, "Power", 2, supplier="a"))
        ids = [{"@id": id_of(name)} for name in (first, second)]
        return [taking, plant("Coal", 1, **ids[0]), plant("Wind", 2, **ids[1])]

    rows = compared(chain("a", "b"), chain("b", "a"), show="exchanges")
    assert brief(rows, ("name", "old_supplier", "new_supplier")) == [("Pressing", "Coal", "Wind")]


def test_a_flow_with_a_new_uuid_changes_no_process(tmp_path):
    old_id, new_id = "11123037-d533-59a8-8aef-54609662c236", id_of("new")
    assert lcigraph.diff(EXAMPLE, edited(EXAMPLE, tmp_path, old_id, new_id)) == []


def shuffled(text, seed=1):
    """EcoSpold 1 with other numbers, its data sets in another order, and some kg in t."""
    chance = random.Random(seed)
    start, end = text.index("<dataset "), text.rindex("</dataset>") + len("</dataset>")
    data_sets = re.findall(r"(?s)<dataset .*?</dataset>", text)
    chance.shuffle(data_sets)
    numbers = re.findall(r'<dataset number="(\d+)"', text)

    def rescaled(match):
        in_tonnes = f'unit="t" meanValue="{float(match[1]) / 1000!r}"'
        return in_tonnes if chance.random() < 0.2 else match[0]

    body = "".join(
        re.sub(r'number="\d+"', f'number="{number}"', data_set, count=1)
        for number, data_set in zip(numbers, data_sets, strict=True)
    )
    body = re.sub(r'unit="kg" meanValue="([^"]+)"(?![^>]*uncertaintyType)', rescaled, body)
    return text[:start] + body + text[end:]


@pytest.mark.database
def test_two_releases_of_uslci(tmp_path):
    """The publisher's log has 4 new processes and 1 deleted."""
    old, new = (reference(f"data/uslci-ecospold1{end}.zip") for end in ("-earlier", ""))
    rows = lcigraph.diff(old, new)
    processes = [row for row in rows if row["kind"] == "process"]
    changes = Counter(row["change"] for row in processes)
    assert (changes["added"], changes["removed"]) == (4, 1)
    # 621 have the very same exchanges, and ten differ only in the name of hydrochloric acid.
    assert sum(any(counts[2:]) for counts in brief(processes)) == 639 - 4 - 621 - 10
    assert brief(rows[-1:], ("kind", "hint")) == [
        ("flow", "told once for 10 data sets that use it")
    ]
    with zipfile.ZipFile(new) as archive:
        name = next(name for name in archive.namelist() if "processes" in name)
        (tmp_path / "all.xml").write_text(shuffled(archive.read(name).decode()), "utf-8")
    columns = (*COUNTS, "old_id", "fields_changed")
    again = lcigraph.diff(old, tmp_path / "all.xml")
    assert brief(again, columns) == brief(rows, columns)
