"""The U.S. LCI Database in both versions, against what its XML says."""

import csv
import io
import zipfile
from collections import Counter

import pytest
from lxml import etree

from lcigraph.run import Run
from support import lcigraph, reference

pytestmark = pytest.mark.database

ONE, TWO = "{http://www.EcoInvent.org/EcoSpold01}", "{http://www.EcoInvent.org/EcoSpold02}"


def roots(archive):
    with zipfile.ZipFile(archive) as members:
        names = [name for name in members.namelist() if not name.endswith("/")]
        yield from (etree.fromstring(members.read(name)) for name in names)


def queried(archive):
    result = lcigraph("query", "exchanges", archive, "--format", "csv")
    assert result.returncode == 0, result.stderr
    return Counter(
        (row["process_id"], row["direction"], row["flow_name"], float(row["amount"]), row["unit"])
        for row in csv.DictReader(io.StringIO(result.stdout))
    )


def direction(exchange):
    return "Outputs" if exchange.find("{*}inputGroup") is None else "Inputs"


def test_every_exchange_of_ecospold1():
    archive = reference("data/uslci-ecospold1.zip")
    stated = Counter(
        (
            data_set.get("number"),
            direction(found),
            found.get("name").strip(),
            float(found.get("meanValue")),
            found.get("unit"),
        )
        for root in roots(archive)
        for data_set in root.iter(f"{ONE}dataset")
        for found in data_set.iter(f"{ONE}exchange")
    )
    assert (stated.total(), len({row[0] for row in stated})) == (45_656, 639)
    assert queried(archive) == stated


def test_every_exchange_of_ecospold2():
    archive = reference("data/uslci-ecospold2.zip")
    stated, listed = Counter(), 0
    for root in roots(archive):
        activity = root.find(f".//{TWO}activity").get("id")
        for found in root.iter("{*}intermediateExchange", "{*}elementaryExchange"):
            if found.getparent().tag == f"{TWO}flowData":
                name, unit = found.findtext(f"{TWO}name").strip(), found.findtext(f"{TWO}unitName")
                stated[activity, direction(found), name, float(found.get("amount")), unit] += 1
            else:
                # The master data defines flows in elements of the same names: no exchanges.
                assert found.get("amount") is None and found.find("{*}outputGroup") is None
                listed += 1
    assert (stated.total(), listed, len({row[0] for row in stated})) == (32_489, 32_299, 767)
    assert queried(archive) == stated


def lines_of_exchanges(group, context):
    return [
        (record.line(found.origin), found.text("number"))
        for record in group
        for found in record.source.nodes("exchange")
    ]


def test_lines_are_right_throughout_the_large_file_despite_a_fault(tmp_path):
    with zipfile.ZipFile(reference("data/uslci-ecospold1.zip")) as members:
        (name,) = [name for name in members.namelist() if "processes" in name]
        lines = members.read(name).split(b"\n")
    starts = [number for number, line in enumerate(lines) if b"<dataset " in line]
    lines[starts[300] + 2] += b"&amp "
    (tmp_path / "uslci.xml").write_bytes(b"\n".join(lines))
    with Run([tmp_path / "uslci.xml"]) as run:
        found = [place for group in run.map(lines_of_exchanges) for place in group]
    assert [problem.line for problem in run.problems] == [starts[300] + 3]
    assert run.counts == {"process": 638}
    assert found == [
        (number + 1, line.split(b'"')[1].decode())
        for number, line in enumerate(lines)
        if b"<exchange " in line and not starts[300] < number < starts[301]
    ]
