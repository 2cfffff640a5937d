"""The generated crosswalks say what the mappings do."""

import re

import pytest

from ecospold_files import CROISSANT, RYE
from iso_layer import texts
from lcigraph.generate.crosswalks import files
from lcigraph.lift.format import formats
from support import EXAMPLE, records


def test_every_format_with_a_mapping_has_a_page():
    mapped = [name for name, found in formats().items() if found.mappings]
    assert {"ilcd", "ecospold1", "ecospold2"} <= set(mapped)
    assert set(files()) == {f"docs/crosswalks/{name}.md" for name in mapped}


def test_a_row_has_the_number_the_name_and_the_xml_names():
    assert (
        "| 1.1.8.2 | Area description | `geography/@text` |"
        in files()["docs/crosswalks/ecospold1.md"]
    )


@pytest.mark.parametrize(
    ("name", "example"), [("ecospold1", RYE), ("ecospold2", CROISSANT), ("ilcd", EXAMPLE)]
)
def test_what_a_format_cannot_fill_is_void(name, example):
    section = (
        files()[f"docs/crosswalks/{name}.md"].split("### What it cannot fill")[1].split("## ")[0]
    )
    numbers = re.findall(r"^\| ([0-9.]+) \|", section, re.MULTILINE)
    assert "1.2.9" in numbers and "1.2.12.3.2" not in numbers
    processes = [record for record in records(example) if record.kind == "process"]
    assert processes and not [n for n in numbers for record in processes if texts(record, n)]
