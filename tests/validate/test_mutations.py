"""Every field of the tables is spoilt in every way that fits it, and each fault must be found."""

from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest
from lxml import etree

from lcigraph.model.vocabulary import vocabulary
from mutations import ilcd_schema, mutations
from validating import findings

ILCD = tuple(f"ilcd:{record.name}" for record in vocabulary("ilcd").records)
RECORDS = {
    "ilcd": ILCD,
    "epd": ILCD,
    "iso14048": ("iso14048:DataDocumentation",),
    "ecospold1": tuple(f"ecospold1:{record.name}" for record in vocabulary("ecospold1").records),
    "ecospold2": ("ecospold2:ActivityDataSet",),
}


@cache
def made(table):
    return list(mutations(table, RECORDS[table]))


def written(folder, cases, which):
    for case in cases:
        (folder / case.name).write_bytes(getattr(case, which))
    return folder


@pytest.mark.parametrize("table", RECORDS)
def test_the_files_are_valid_before_they_are_spoilt(tmp_path, table):
    assert findings(written(tmp_path, made(table), "valid"), profiles=[table]) == []


@pytest.mark.parametrize("table", RECORDS)
def test_each_fault_is_found_at_its_line(tmp_path, table):
    by_file = defaultdict(list)
    for found in findings(written(tmp_path, made(table), "faulty"), profiles=[table]):
        by_file[Path(found.file).name].append((found.rule, found.line, found.field.split()[-1:]))
    missed = [
        (case.name, case.line, by_file[case.name])
        for case in made(table)
        if (case.rule, case.line, [case.ending]) not in by_file[case.name]
    ]
    assert len(made(table)) > len(vocabulary(table).fields) // 2
    assert missed == []


@pytest.mark.parametrize("step", [12, pytest.param(1, marks=pytest.mark.database)])
@pytest.mark.parametrize("table", RECORDS)
def test_both_engines_give_the_same_findings(tmp_path, table, step):
    cases = made(table)[::step]
    fast = findings(written(tmp_path, cases, "faulty"), profiles=[table])
    assert len(fast) >= len(cases)
    assert findings(tmp_path, profiles=[table], engine="pyshacl") == fast


@pytest.mark.parametrize("step", [12, pytest.param(1, marks=pytest.mark.database)])
def test_the_ilcd_schemas_agree_on_what_is_valid_and_what_is_spoilt(step):
    def is_valid(data):
        root = etree.fromstring(data)
        return ilcd_schema(root.tag).is_valid(root)

    cases = made("ilcd")[::step]
    assert [case.name for case in cases if not is_valid(case.valid)] == []
    stricter = ("shortDescription-repeated", "ECNumber-repeated")  # as docs/validation.md says
    accepted = [case.name for case in cases if is_valid(case.faulty)]
    assert [name for name in accepted if not any(mark in name for mark in stricter)] == []
