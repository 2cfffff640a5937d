"""Whatever is wrong with a file, a repair loses nothing, keeps its promise, and is final."""

import random
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

import pytest

from fixes import files_in, fixed, lost
from ilcd_generator import Generator
from lcigraph.model.vocabulary import vocabulary
from mutations import ilcd_schema, mutations
from validating import findings

CLASSES = [
    *vocabulary("ilcd").records,
    *vocabulary("ecospold1").records,
    vocabulary("ecospold2").classes["ActivityDataSet"],
]
# What the generator's loose spellings mean.
SPELLINGS = {
    "1.3.2024": "2024-03-01",
    "2024-03-01T00:00:00": "2024-03-01",
    "2024-03-01 9:30": "2024-03-01T09:30:00",
    "1,50": "1.5",
    "1.50": "1.5",
    "1E-3": "0.001",
    "1 000,5": "1000.5",
    "-0.0": "0",
    "{0b2f7c1e-5d34-4a8e-9c60-7e1f3a9d4b52}": "0b2f7c1e-5d34-4a8e-9c60-7e1f3a9d4b52",
}


class Numbering(Generator):
    """No text comes twice, so that none can stand in for a lost one."""

    serial = count()

    def text(self):
        text = super().text()
        return text and f"{text}n{next(self.serial)}"


def generated(folder, seed):
    generator = Numbering(random.Random(seed), (0.02, 0.1)[seed % 2])
    folder.mkdir()
    for number, record_class in enumerate(CLASSES):
        (folder / f"{number}.xml").write_bytes(generator.document(record_class))
    return folder


@pytest.mark.parametrize("unsafe", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_random_faults(tmp_path, recwarn, seed, unsafe):
    source, once, twice = generated(tmp_path / "in", seed), tmp_path / "1", tmp_path / "2"
    result = fixed(source, to=once, unsafe=unsafe)
    assert result.changed > len(CLASSES) // 2
    assert not [one for one in recwarn if "bug" in str(one.message)]
    before, after = files_in(source), files_in(once)
    assert {
        name: gone for name in before if (gone := lost(before[name], after[name], SPELLINGS))
    } == {}
    assert [one for one in result.left if one.fix in ("safe", "unsafe" * unsafe or "safe")] == []
    assert fixed(once, to=twice, unsafe=unsafe).repairs == []
    assert files_in(twice) == after


RECORDS = {
    "ilcd": [f"ilcd:{record.name}" for record in vocabulary("ilcd").records],
    "ecospold1": ["ecospold1:ProcessDataSet", "ecospold1:ImpactDataSet"],
    "ecospold2": ["ecospold2:ActivityDataSet"],
}
RECORDS["epd"] = RECORDS["ilcd"]


@pytest.mark.parametrize("table", RECORDS)
def test_one_fault_in_each_field(tmp_path, table):
    """A valid file stays as it is, and a faulty one changes just if `validate` said so."""
    cases = list(mutations(table, RECORDS[table]))[::3]
    for which in "valid", "faulty":
        (tmp_path / which).mkdir()
        for case in cases:
            (tmp_path / which / case.name).write_bytes(getattr(case, which))
    assert fixed(tmp_path / "valid", to=tmp_path / "same").repairs == []
    assert files_in(tmp_path / "same") == files_in(tmp_path / "valid")

    found = findings(tmp_path / "faulty", profiles=[table])
    for unsafe, marks in (False, {"safe"}), (True, {"safe", "unsafe"}):
        fixed(tmp_path / "faulty", to=tmp_path / "out", unsafe=unsafe)
        after = files_in(tmp_path / "out")
        promised = {Path(one.file).name for one in found if one.fix in marks}
        left = findings(tmp_path / "out", profiles=[table])
        assert promised
        unmarked = {(Path(one.file).name, one.rule) for one in found if one.fix not in marks}
        remaining = {(Path(one.file).name, one.rule) for one in left} - unmarked
        assert promised & {name for name, _ in remaining} == set()
        unpromised = {case.name for case in cases if after[case.name] != case.faulty} - promised
        # Not foreseen: that an optional part is empty without what it lacks, or is an exact repeat.
        assert {name.split("-")[-2] for name in unpromised} <= {
            "required",
            "incomplete",
            "repeated",
        }


def test_the_schema_takes_what_was_repaired(tmp_path):
    cases = list(mutations("ilcd", RECORDS["ilcd"]))[1::4]
    (tmp_path / "in").mkdir()
    for case in cases:
        (tmp_path / "in" / case.name).write_bytes(case.faulty)
    found = findings(tmp_path / "in", profiles=["ilcd"])
    promised = {Path(one.file).name for one in found if one.fix}
    promised -= {Path(one.file).name for one in found if not one.fix}
    fixed(tmp_path / "in", to=tmp_path / "out", unsafe=True)
    assert len(promised) > len(cases) // 3
    for name in promised:
        root = ElementTree.parse(tmp_path / "out" / name).getroot()
        ilcd_schema(root.tag).validate(root)
