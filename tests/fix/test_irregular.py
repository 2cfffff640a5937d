"""Faults as programs make them, with `xmlschema` as the judge, and what stands around them."""

import re
from xml.etree import ElementTree

import pytest

from ecospold_files import CROISSANT, RYE, changed, schema
from fixes import DECLARED, LICENCE, LINE, MEAN, POWER, RESULTING, STATUS, marks, other, repaired
from ilcd_xml import is_valid
from lcigraph.lift.enrich.core import is_restricted
from support import EXAMPLE, records
from validating import findings

XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
ACME = 'xmlns:acme="https://example.org/acme"'
SCHEMAS = {RYE: "ecospold1/EcoSpold01Dataset.xsd", CROISSANT: "ecospold2/EcoSpold02.xsd"}
LOCATIONS = EXAMPLE / "ILCDLocations.xml"


def power(*replacements):
    """With the prefix that a repair declares."""
    return changed(POWER, *replacements, ('Locations.xml">', f'Locations.xml"{DECLARED}>'))


@pytest.mark.parametrize(
    ("example", "old", "wrong", "kept"),
    [
        (RYE, "<flowData>", f"<flowData><acme:batch {ACME}>17</acme:batch>", ">17</acme:batch>"),
        (RYE, "<exchange ", f'<exchange {ACME} acme:batch="17" ', ">17</fix:batch>"),
        (RYE, "<technology ", '<technology xml:lang="fr" ', ">fr</fix:lang>"),
        (CROISSANT, "<flowData>", f"<flowData><acme:b {ACME}>17</acme:b>", ">17</acme:b>"),
        (CROISSANT, "<flowData>", f'<flowData {ACME} acme:batch="17">', ">17</fix:batch>"),
        (CROISSANT, "</activityName>", f'</activityName><synonym {XSI} xsi:nil="true"/>', "<syn"),
    ],
)
def test_the_schema_takes_it_afterwards(tmp_path, example, old, wrong, kept):
    spoilt = changed(example).replace(old, wrong, 1)
    after = repaired(tmp_path, spoilt).decode()
    verdicts = [
        schema(SCHEMAS[example]).is_valid(ElementTree.fromstring(one)) for one in (spoilt, after)
    ]
    assert verdicts == [False, True]
    assert kept in after
    assert repaired(tmp_path, after).decode() == after


def test_ilcd_allows_foreign_attributes(tmp_path):
    valid = changed(POWER, ("<exchange ", f'<exchange {ACME} acme:batch="17" '))
    assert is_valid(valid)
    assert repaired(tmp_path, valid).decode() == valid


@pytest.mark.parametrize(
    ("example", "right", "wrong"),
    [
        (POWER, "<baseName xml:lang=", "<baseName lang="),
        (CROISSANT, "samplingProcedure>", "SamplingProcedure>"),
        (LOCATIONS, "location>", "Location>"),
        (LOCATIONS, " value=", " Value="),
    ],
)
def test_a_name_with_one_reading(tmp_path, example, right, wrong):
    spoilt = changed(example, (right, wrong))
    if right.endswith(">"):
        spoilt = spoilt.replace(f"<{right[:-1]} ", f"<{wrong[:-1]} ")
    assert repaired(tmp_path, spoilt).decode() == changed(example)
    assert "safe" in marks(tmp_path)


@pytest.mark.parametrize(
    ("element", "kept"),
    [
        ("<relativeStandardDeviation>4</relativeStandardDeviation>", "<fix:relativeStandardDev"),
        (f"<acme:locations {ACME}>Hall 4</acme:locations>", "<acme:locations"),
    ],
)
def test_a_like_name_with_another_meaning_is_not_corrected(tmp_path, element, kept):
    after = repaired(tmp_path, changed(POWER, (STATUS, STATUS + element))).decode()
    assert kept in after
    assert is_valid(after)
    assert marks(tmp_path) == {"safe"}


def test_a_section_for_each_exchange(tmp_path):
    again = "</exchange><remark>4</remark></exchanges><exchanges>"
    assert is_valid(repaired(tmp_path, changed(POWER, ("</exchange>", again))))
    assert marks(tmp_path) == {"safe"}
    note = f"<common:other><acme:a {ACME}/></common:other>"
    spoilt = changed(POWER, ("</exchange>", f"</exchange>{note}</exchanges><exchanges>"))
    after = repaired(tmp_path, spoilt).decode()
    assert is_valid(after)
    assert after.count("<acme:a ") == after.count("<exchange ")


@pytest.mark.parametrize(
    ("old", "wrong", "right"),
    [
        (">Output<", f">{LINE}Output{LINE}<!-- sold --><", ">Output<!-- sold --><"),
        (MEAN, f"{MEAN}{LINE}<minimumAmount/> <!-- to do -->", f"{MEAN}{LINE}<!-- to do -->"),
        ("<exchanges>", "<exchanges><!-- <!ENTITY -->", "<exchanges><!-- <!ENTITY -->"),
    ],
)
def test_comments_beside_a_repair(tmp_path, old, wrong, right):
    spoilt = changed(POWER, (old, wrong)).replace(MEAN, "<meanAmount>3,6</meanAmount>")
    assert repaired(tmp_path, spoilt).decode() == changed(POWER, (old, right))


def test_no_comment_is_lost_or_doubled(tmp_path):
    reference = re.search(
        "<referenceToFlowDataSet.*?</referenceToFlowDataSet>", changed(POWER), re.DOTALL
    )[0]
    twin = reference.replace("</common:short", "<!-- one --></common:short")
    comment = f'<generalComment xml:lang="en">{"word " * 120}<?two?></generalComment>'
    spoilt = changed(POWER, (reference, reference + twin), (STATUS, STATUS + comment))
    after = repaired(tmp_path, spoilt, unsafe=True).decode()
    assert is_valid(after)
    assert (after.count("<!-- one -->"), after.count("<?two?>")) == (1, 1)


def test_loose_text_is_kept_as_it_was_typed(tmp_path):
    text = "<![CDATA[a < b]]> caf&#233;\nand more"
    spoilt = changed(POWER, (LICENCE, f"{LICENCE}{LINE}<common:other>{text}</common:other>"))
    expected = power((LICENCE, LICENCE + other(f"<fix:text>{text}</fix:text>")))
    after = repaired(tmp_path, spoilt.replace("\n", "\r\n")).decode()
    assert after == expected.replace("\n", "\r\n")


def test_namesakes_are_numbered_as_they_stood(tmp_path):
    prices = "".join(f"<price>{number}</price>" for number in (1, 2, 3))
    after = repaired(tmp_path, changed(POWER, (RESULTING, RESULTING + prices))).decode()
    assert re.findall(r'"price\[(.)]">(.)', after) == [("1", "1"), ("2", "2"), ("3", "3")]


@pytest.mark.parametrize(
    ("element", "is_withheld"),
    [
        ("<confidential>no</confidential>", False),
        ('<confidential value="no"/>', False),
        ('<confidential value="yes"/>', True),
    ],
)
def test_a_moved_field_says_the_same_of_access(tmp_path, element, is_withheld):
    after = repaired(tmp_path, changed(POWER, (LICENCE, LICENCE + element)))
    assert re.search(rb'<fix:confidential[^>]* fix:from="confidential"', after)
    for source in tmp_path / "in.xml", tmp_path / "out":
        assert is_restricted(records(source)[0]) == is_withheld


def test_a_name_that_formulas_use_is_not_taken_out(tmp_path):
    named = '<intermediateExchange productionVolumeVariableName="yearly output" '
    spoilt = changed(CROISSANT).replace("<intermediateExchange ", named, 1)
    assert repaired(tmp_path, spoilt, unsafe=True).decode() == spoilt


@pytest.mark.parametrize("name", ['baseName xml:lang="fr"', "name", "publicationAndOwnership"])
def test_an_exact_repeat_is_marked_safe(tmp_path, name):
    once = re.search(rf"\s*<{name}>.*?</{name.split()[0]}>", changed(POWER), re.DOTALL)[0]
    assert repaired(tmp_path, changed(POWER, (once, once * 2))).decode() == changed(POWER)
    found = findings(tmp_path / "in.xml", profiles=["ilcd"])
    assert found[0].fix == "safe"
    assert "unsafe" not in {one.fix for one in found}
