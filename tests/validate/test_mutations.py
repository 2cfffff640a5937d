"""Every field of the tables is spoilt in every way that fits it, and each fault must be found."""

from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest
from lxml import etree

from lcigraph.model.vocabulary import vocabularies, vocabulary
from lcigraph.validate.engines.shacl import ENGINES, profile_shapes
from mutations import UNTAGGED, ilcd_schema, mutations
from support import nquads, records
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


def untagged(table):
    return [case for case in made(table) if UNTAGGED in case.name]


WITH_LANGUAGES = ["ilcd", "epd", "iso14048", "ecospold2"]


def test_the_other_formats_have_no_languages():
    tables = {one.name for one in vocabularies() if any(f.per_language for f in one.fields)}
    assert tables - {"core"} == set(WITH_LANGUAGES)


@pytest.mark.parametrize("table", WITH_LANGUAGES)
def test_two_texts_with_no_language_are_one_finding_in_xml_and_in_its_rdf(tmp_path, table):
    written(tmp_path, untagged(table), "faulty")
    (rdf := tmp_path / "rdf" / "all.nq").parent.mkdir()
    in_xml = findings(tmp_path, profiles=[table])
    rdf.write_bytes(nquads(tmp_path))
    repeats = [one for one in in_xml if one.rule == f"{table}/repeated"]
    assert sorted(Path(one.file).name for one in repeats) == sorted(c.name for c in untagged(table))
    in_rdf = [one for one in findings(rdf, profiles=[table]) if one.rule == f"{table}/repeated"]
    assert sorted(one.node for one in in_rdf) == sorted(one.node for one in repeats)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("table", WITH_LANGUAGES)
def test_the_shapes_alone_refuse_two_texts_with_no_language(tmp_path, table, engine):
    spoilt = records(written(tmp_path, untagged(table), "faulty"))
    data = b"".join(record.ntriples() for record in spoilt).decode()
    results = profile_shapes(engine, (table,))(data)
    refused = [one.focus.partition("#")[0] for one in results if "Qualified" in one.component]
    assert len(spoilt) == len(untagged(table)) > 0
    assert sorted(refused) == sorted(record.iri for record in spoilt)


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
