"""What counts as a change of a data set, and what is pointed out."""

import json
import re
import shutil

import pytest

import lcigraph
import small_systems
from lcigraph.run import batch
from small_systems import CO2, CO_PRODUCT, EMISSION, INPUT, REFERENCE, Line, Process, making, olca
from support import EXAMPLE, ROOT, edited

EXAMPLES = ROOT / "examples"
WRITERS = [getattr(small_systems, name) for name in ("olca", "ilcd", "ecospold1", "ecospold2")]
COUNTS = "exchanges_added", "exchanges_removed", "amounts_changed", "fields_changed"


def brief(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


def baking(*lines, co2=0.2, **more):
    return [making("Baking", "Bread", co2, *lines, **more)]


@pytest.mark.parametrize("write", [*WRITERS, small_systems.workbook])
def test_exchanges_are_added_removed_and_changed(compared, write):
    old = baking(Line(INPUT, "Flour", 0.6), Line(INPUT, "Salt", 0.01), Line(INPUT, "Water", 0.4))
    new = baking(Line(INPUT, "Water", 0.4), Line(INPUT, "Yeast", 0.02), Line(INPUT, "Flour", 0.7))
    rows = [row for row in compared(old, new, write) if row["kind"] == "process"]
    assert brief(rows, "change", *COUNTS) == [("changed", 1, 1, 1, 0)]


@pytest.mark.parametrize("write", [olca, small_systems.ecospold1, small_systems.ecospold2])
def test_another_unit_for_the_same_quantity_is_no_change(compared, write):
    def process(amount, unit, power):
        return [Process("Baking", [Line(REFERENCE, "Bread", amount, unit), power])]

    old = process(1000, "kg", Line(INPUT, "Power", 1, "kWh"))
    assert compared(old, process(1, "t", Line(INPUT, "Power", 3.6, "MJ")), write) == []


def test_what_is_pointed_out(compared):
    changes = {
        "a": ((2, "kg"), (2000, "kg"), "1000 times as much, as between kg and t, or g and kg"),
        "b": ((5, "m2"), (0.0005, "m2"), "10,000 times less, as between m2 and ha"),
        "c": ((1, "MJ"), (0.278, "MJ"), "3.6 times less, as between MJ and kWh"),
        "d": ((3, "kg"), (3, "m3"), "unit changed from kg to m3, and the number stayed"),
        "e": ((3, "kg"), (-3, "kg"), "sign turned"),
        "f": ((3, "kg"), (4, "kg"), None),
        "g": ((None, "kg"), (0, "kg"), None),
    }
    old, new = (
        baking(*(Line(INPUT, name, *both[side]) for name, both in changes.items()))
        for side in (0, 1)
    )
    rows = compared(old, new, show="exchanges")
    assert brief(rows, "flow", "hint") == [(name, both[2]) for name, both in changes.items()]
    assert brief(rows[:1], "old_amount", "new_amount", "new_unit", "ratio") == [
        (2, 2000, "kg", 1000)
    ]


def test_rows_of_one_flow_are_paired_by_their_amounts(compared):
    old = baking(*(Line(INPUT, "Flour", amount) for amount in (1, 2, 30)))
    new = baking(*(Line(INPUT, "Flour", amount) for amount in (33, 2, 1)))
    assert brief(compared(old, new, show="exchanges"), "old_amount", "new_amount") == [(30, 33)]


def test_another_supplier(compared):
    def release(supplier):
        mills = [making(name, "Flour", co2) for name, co2 in (("Windmill", 0), ("Steam mill", 1))]
        return [*baking(Line(INPUT, "Flour", 0.6, supplier=supplier)), *mills]

    rows = compared(release("Windmill"), release("Steam mill"), show="exchanges")
    assert brief(rows, "hint", "old_supplier", "new_supplier") == [
        ("another supplier", "Windmill", "Steam mill")
    ]


@pytest.mark.parametrize("write", [olca, small_systems.ecospold1])
def test_a_renamed_flow_is_told_once(compared, write):
    def release(name, first):
        amounts = [first, *range(2, 8)]
        return [
            making(f"Plant {n}", f"Good {n}", n, Line(EMISSION, name, amount))
            for n, amount in enumerate(amounts)
        ]

    rows = compared(release("Soot", 1), release("Black carbon", 1.5), write)
    assert brief(rows, "kind", "old_name", "name", *COUNTS) == [
        ("process", "Plant 0", "Plant 0", 0, 0, 1, 0),
        ("flow", "Soot", "Black carbon", 0, 0, 0, 1),
    ]


def test_a_flow_that_takes_the_place_of_another_in_one_process_is_no_new_name(compared):
    rows = compared(baking(Line(INPUT, "Rye", 1)), baking(Line(INPUT, "Wheat", 1)))
    assert brief(rows, "kind", *COUNTS) == [("process", 1, 1, 0, 0)]


def test_a_renamed_flow_of_ilcd_changes_no_process(tmp_path):
    new = edited(EXAMPLE, tmp_path, r"carbon dioxide \(fossil\)", "fossil CO2")
    assert brief(lcigraph.diff(EXAMPLE, new), "kind", "name") == [("flow", "fossil CO2")]


def test_an_untouched_process_changes_with_the_unit_of_its_flow(compared):
    old, new = (baking(Line(INPUT, "Gas", 2, unit)) for unit in ("kg", "m3"))
    (row,) = compared(old, new, small_systems.ilcd, show="exchanges")
    assert row["hint"] == "unit changed from kg to m3, and the number stayed; through its flow"


def test_an_untouched_process_changes_with_a_global_parameter(tmp_path):
    process = baking(Line(INPUT, "Flour", 1, more={"amountFormula": "2 * loss"}), version="1")
    for value in 0.5, 0.75:
        parameter = {"@type": "Parameter", "@id": small_systems.id_of("loss"), "name": "loss"}
        parameter |= {"parameterScope": "GLOBAL_SCOPE", "isInputParameter": True, "value": value}
        small_systems.save_olca(olca(tmp_path / str(value), *process), "parameters", parameter)
    rows = lcigraph.diff(tmp_path / "0.5", tmp_path / "0.75")
    assert brief(rows, "kind", "amounts_changed", "hint", "kept_version") == [
        ("process", 1, "through its formula", False),
        ("parameter", 0, None, False),
    ]


def test_fields_with_their_old_and_new_values(tmp_path):
    old = EXAMPLES / "ecospold1"
    new = edited(old, tmp_path, 'address="2 Example Street', 'address="3 Example Street')
    for step, (pattern, replacement) in enumerate(
        [
            ("From the gas burnt", "Measured"),
            ('fraction="8"', 'fraction="9"'),
            (r'(person number|Validator)="2"', r'\1="77"'),
            (r'timestamp="2024', 'timestamp="2025'),
        ]
    ):
        new = edited(new, tmp_path / str(step), pattern, replacement)
    rows = lcigraph.diff(old, new, show="fields")
    assert set(brief(rows, "field", "flow", "old_value", "new_value")) == {
        (
            'Person "Example Review Office" › Address',
            *(None, "2 Example Street, Hamburg", "3 Example Street, Hamburg"),
        ),
        ("General comment", CO2, "From the gas burnt.", "Measured."),
        *(
            ('Economic allocation share of "Rye bran, at mill"', flow, "0.08", "0.09")
            for flow in (CO2, "Electricity, at grid", "Rye grain, at farm")
        ),
    }


def test_another_reference_flow(compared):
    def milling(flour, bran):
        return [Process("Milling", [Line(flour, "Flour", 1), Line(bran, "Bran", 0.2)])]

    rows = compared(milling(REFERENCE, CO_PRODUCT), milling(CO_PRODUCT, REFERENCE), show="fields")
    assert sorted(brief(rows, "flow", "new_value")) == [("Bran", "yes"), ("Flour", "no")]


@pytest.mark.parametrize(("version", "is_warned"), [("1.0", True), ("1.1", False)])
def test_an_edit_must_get_a_new_version(compared, version, is_warned):
    rows = compared(baking(version="1.0"), baking(co2=0.3, version=version))
    assert brief(rows, "kept_version", "new_version") == [(is_warned, version)]
    assert any("ISO/TS 14048 4.1" in note for note in rows.notes) == is_warned


def test_data_sets_of_every_kind(tmp_path):
    new = edited(
        EXAMPLE, tmp_path, r"(<(?:common:)?(?:short|base)?[nN]ame xml:lang=.en.>)", r"\1A "
    )
    next((new / "contacts").iterdir()).unlink()
    changes = set(brief(lcigraph.diff(EXAMPLE, new), "change", "kind"))
    kinds = "process", "method", "flow", "flowproperty", "unitgroup", "source", "contact"
    assert changes == {("removed", "contact"), *(("changed", kind) for kind in kinds)}


def test_factors_and_stated_results_are_amounts(tmp_path):
    method = EXAMPLES / "ecospold1-method"
    rows = lcigraph.diff(method, edited(method, tmp_path, '"1.5"', '"15"'), show="exchanges")
    assert brief(rows, "kind", "old_amount", "new_amount") == [("method", 1.5, 15)]
    epd = EXAMPLES / "epd"
    new = edited(epd, tmp_path, r'(<LCIAResult>.*?epd:module="A4"[^>]*>)[^<]+', r"\g<1>77")
    assert brief(lcigraph.diff(epd, new), *COUNTS) == [(0, 0, 1, 0)]


@pytest.mark.parametrize(
    ("example", "target"),
    [
        *(("bakery", target) for target in ("olca", "spine", "iso14048")),
        *(("ecospold1", "ilcd"), ("ecospold2", "olca"), ("olca", "ilcd"), ("olca", "iso14048")),
        *(("power", "ilcd"), ("spine", "olca"), ("iso14048", "ilcd"), ("epd", "olca")),
    ],
)
@pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")
def test_an_export_to_another_format_is_the_same(tmp_path, example, target):
    lcigraph.export_files(EXAMPLES / example, tmp_path / "export", to=target)
    rows = lcigraph.diff(EXAMPLES / example, tmp_path / "export")
    assert rows == []
    assert any("Not compared" in note for note in rows.notes)


@pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")
def test_an_edit_shows_across_formats(tmp_path):
    lcigraph.export_files(EXAMPLES / "revised", tmp_path / "export", to="olca")
    rows = lcigraph.diff(EXAMPLES / "ecospold1", tmp_path / "export")
    assert brief(rows, "name", *COUNTS) == [("Rye flour, at mill", 0, 0, 1, 1)]


def test_rdf_and_a_store_are_releases_too(tmp_path):
    lcigraph.convert(EXAMPLES / "ecospold1", tmp_path / "old.ttl")
    store = lcigraph.Store(tmp_path / "store")
    store.load(EXAMPLES / "revised")
    from_files = lcigraph.diff(EXAMPLES / "ecospold1", EXAMPLES / "revised")
    assert len(from_files) == 1
    assert lcigraph.diff(tmp_path / "old.ttl", store) == from_files


def test_equal_files_are_lifted_once(tmp_path, monkeypatch):
    old = small_systems.ilcd(tmp_path / "old", *(making(f"P{n}", f"G{n}", n) for n in range(40)))
    new = shutil.copytree(old, tmp_path / "new")
    file = new / f"{small_systems.id_of('P7')}.xml"
    file.write_text(file.read_text().replace(">7<", ">8<"))
    opened, records = [], batch.Opener.records
    monkeypatch.setattr(
        batch.Opener, "records", lambda o, d: opened.append(d.name) or records(o, d)
    )
    assert brief(lcigraph.diff(old, new), "name", "amounts_changed") == [("P7", 1)]
    of_new = [name for name in opened if name.startswith(str(new))]
    assert len(of_new) < len(opened) - len(of_new)


def test_workers_give_the_same(tmp_path, monkeypatch):
    monkeypatch.setattr("lcigraph.run.WORTH_A_POOL", 1)
    new = edited(EXAMPLE, tmp_path, ">0.14<", ">0.2<")
    assert brief(lcigraph.diff(EXAMPLE, new, jobs=2), *COUNTS) == [(0, 0, 1, 0)]


def test_a_file_that_cannot_be_read_is_not_taken_for_a_removal(tmp_path):
    old = olca(tmp_path / "old", *baking(), making("Milling", "Flour", 1))
    new = shutil.copytree(old, tmp_path / "new")
    file = next(path for path in new.rglob("*.json") if "Milling" in path.read_text())
    file.write_text(json.dumps(json.loads(file.read_text()))[:-20])
    with pytest.warns(lcigraph.InputWarning):
        rows = lcigraph.diff(old, new)
    assert "1 file of new could not be read, so data sets may seem removed" in rows.notes[0]


def test_a_flow_whose_data_set_is_removed_changes_no_process(tmp_path):
    new = shutil.copytree(EXAMPLE, tmp_path / "new")
    next(
        p for p in new.glob("flows/*") if "carbon dioxide (fossil)" in p.read_text("utf-8")
    ).unlink()
    assert brief(lcigraph.diff(EXAMPLE, new), "change", "kind") == [("removed", "flow")]


def test_a_unit_that_is_no_longer_stated(compared):
    old, new = (baking(Line(INPUT, "Gas", 2, unit)) for unit in ("MJ", ""))
    rows = compared(old, new, small_systems.ecospold1, show="fields")
    assert brief(rows, "flow", "field", "old_value", "new_value") == [("Gas", "Unit", "MJ", None)]


def test_what_a_reference_copies_of_its_target_is_no_change(tmp_path):
    new = edited(EXAMPLE, tmp_path, ">Mass<", ">Weight<")
    assert brief(lcigraph.diff(EXAMPLE, new), "kind", "name") == [("flowproperty", "Weight")]


def test_simapro_exports_of_two_days(tmp_path):
    old = shutil.copytree(EXAMPLES / "simapro", tmp_path / "old")
    new = shutil.copytree(old, tmp_path / "new")
    for file in new.iterdir():
        text, count = re.subn(rb"\{Time: [0-9]", b"{Time: 2", file.read_bytes())
        file.write_bytes(text)
    assert count
    assert lcigraph.diff(old, new) == []
