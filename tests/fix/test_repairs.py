"""Each repair on the example data, to the byte."""

import re

import pytest
from lxml import etree

from ecospold_files import CROISSANT, RYE, changed
from fixes import (
    CO2,
    COPYRIGHT,
    DECLARED,
    LICENCE,
    LINE,
    MEAN,
    POWER,
    RESULTING,
    STATUS,
    fixed,
    marks,
    other,
    repaired,
)
from support import lcigraph, records
from validating import Bakery, findings

BACK_TO_THE_ORIGINAL = [
    (POWER, f"{MEAN}{LINE}{RESULTING}", f"{RESULTING}{LINE}{MEAN}"),
    (POWER, ">01.00.000</common:dataSetVersion>", ">1.0.0</common:dataSetVersion>"),
    (POWER, ">01.00.000</common:dataSetVersion>", ">1</common:dataSetVersion>"),
    (POWER, 'version="01.00.000" uri', 'version="1.00.0" uri'),
    (CO2, ">000124-38-9<", ">124-38-9<"),
    (CO2, ">000124-38-9<", "> 0000124-38-9\n<"),
    (POWER, MEAN, "<meanAmount>3,6</meanAmount>"),
    (POWER, ">Output<", ">output<"),
    (POWER, COPYRIGHT, "<common:copyright>TRUE</common:copyright>"),
    (
        POWER,
        "95ad086a-cbeb-5c15-aecb-a51bf8dbd4bb</common:U",
        "95AD086A-CBEB-5C15-AECB-A51BF8DBD4BB</common:U",
    ),
    (POWER, RESULTING, f"{RESULTING}{LINE}<minimumAmount/>"),
    (POWER, LICENCE, f"{LICENCE}{LINE}<common:other> </common:other>"),
    (POWER, MEAN, f"{MEAN}{LINE}{MEAN}"),
    (POWER, COPYRIGHT, "<common:copyrigth>true</common:copyrigth>"),
    (POWER, COPYRIGHT, "<common:Copyright>true</common:Copyright>"),
    (POWER, ' locations="', ' loctions="'),
    (POWER, COPYRIGHT, "<copyright>true</copyright>"),
    (RYE, ' languageCode="en"', ' languageCode="EN"'),
    (RYE, ' languageCode="en"', ' languageCode="en "'),
    (CROISSANT, ' isCopyrightProtected="false"', ' isCopyrightProtected="False"'),
    (CROISSANT, "<intermediateExchange ", '<intermediateExchange casNumber="" '),
]


@pytest.mark.parametrize(("example", "right", "wrong"), BACK_TO_THE_ORIGINAL)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_slip_is_undone(tmp_path, example, right, wrong, line_end):
    spoilt = changed(example, (right, wrong)).replace("\n", line_end)
    assert repaired(tmp_path, spoilt).decode() == changed(example).replace("\n", line_end)
    assert marks(tmp_path) == {"safe"}


LONG = "word " * 120
KEPT = [
    (
        False,
        LICENCE,
        f'{LICENCE}{LINE}<common:other xml:lang="en">A &amp; B</common:other>'
        f'{LINE}<common:other xml:lang="zh">甲</common:other>',
        LICENCE
        + other(
            '<fix:text xml:lang="en">A &amp; B</fix:text>', '<fix:text xml:lang="zh">甲</fix:text>'
        ),
    ),
    (
        False,
        STATUS,
        f"{STATUS}{LINE}<price unit='EUR'>4</price>",
        STATUS + other("""<fix:price unit='EUR' fix:from="price">4</fix:price>"""),
    ),
    (  # one candidate, which is there already
        False,
        STATUS,
        f"{STATUS}{LINE}<meanAmmount>4</meanAmmount>",
        STATUS + other('<fix:meanAmmount fix:from="meanAmmount">4</fix:meanAmmount>'),
    ),
    (  # a field of another place is not a slip for minimumAmount
        False,
        STATUS,
        f"{STATUS}{LINE}<minimumValue>4</minimumValue>",
        STATUS + other('<fix:minimumValue fix:from="minimumValue">4</fix:minimumValue>'),
    ),
    (
        True,
        f"{COPYRIGHT}{LINE}{LICENCE}",
        f"<common:copyright>maybe</common:copyright>{LINE}{LICENCE}",
        LICENCE + other('<fix:copyright fix:from="common:copyright">maybe</fix:copyright>'),
    ),
    (
        True,
        STATUS,
        f'{STATUS}{LINE}<generalComment xml:lang="en">{LONG}</generalComment>',
        f'{STATUS}{LINE}<generalComment xml:lang="en">{LONG[:499]}…</generalComment>'
        + other(
            '<fix:generalComment xml:lang="en" fix:originalOf="generalComment">'
            f"{LONG}</fix:generalComment>"
        ),
    ),
    (
        True,
        STATUS,
        STATUS.replace("Measured", "Mesured"),
        STATUS
        + other(
            '<fix:dataDerivationTypeStatus fix:originalOf="dataDerivationTypeStatus">'
            "Mesured</fix:dataDerivationTypeStatus>"
        ),
    ),
    (
        True,
        STATUS,
        STATUS.replace("Measured", "Unmeasured"),
        RESULTING
        + other(
            '<fix:dataDerivationTypeStatus fix:from="dataDerivationTypeStatus">'
            "Unmeasured</fix:dataDerivationTypeStatus>"
        ),
    ),
]


@pytest.mark.parametrize(("unsafe", "old", "wrong", "right"), KEPT, ids=range(len(KEPT)))
def test_what_leaves_its_place_is_kept(tmp_path, unsafe, old, wrong, right):
    spoilt = changed(POWER, (old, wrong))
    expected = changed(POWER, (old, right), ('Locations.xml">', f'Locations.xml"{DECLARED}>'))
    assert repaired(tmp_path, spoilt).decode() == (spoilt if unsafe else expected)
    assert repaired(tmp_path, spoilt, unsafe=True).decode() == expected
    assert marks(tmp_path) == {"unsafe" if unsafe else "safe"}


FOR_A_PERSON = [
    (POWER, RESULTING, "<resultingAmount>about 4</resultingAmount>"),
    (POWER, MEAN, "<meanAmount>1,234</meanAmount>"),
    (POWER, MEAN, "<meanAmount/>"),
    (POWER, MEAN, f"{MEAN}<meanAmount>4</meanAmount>"),
    (POWER, ">Output<", ">Ouput<"),
    (POWER, 'refObjectId="ae4296e5-4f84-5f20-9759-4bed34f3ccba"', 'refObjectId="Electricity"'),
    (POWER, "Free of charge for all users and uses", "Members only"),
    (POWER, RESULTING, f"{RESULTING}<mnximumAmount>4</mnximumAmount>"),
    (RYE, ' unit="kg"', ' unit="kilograms of dry matter per year"'),
    (RYE, ' accessRestrictedTo="0"', ' accessRestrictedTo="members"'),
]


@pytest.mark.parametrize(("example", "right", "wrong"), FOR_A_PERSON)
def test_amounts_flows_units_and_access_are_never_decided(tmp_path, example, right, wrong):
    spoilt = changed(example, (right, wrong))
    assert repaired(tmp_path, spoilt, unsafe=True).decode() == spoilt
    assert marks(tmp_path) == {""}


def test_comments_stay_with_their_elements(tmp_path):
    mean = f"<!-- metered -->{LINE}{MEAN} <!-- per kWh -->"
    wrong = changed(POWER, (f"{MEAN}{LINE}{RESULTING}", f"{RESULTING}{LINE}{mean}"))
    assert repaired(tmp_path, wrong).decode() == changed(POWER, (MEAN, mean))
    wrong = changed(POWER, (RESULTING, f"{RESULTING}{LINE}<!-- to do -->{LINE}<minimumAmount/>"))
    assert repaired(tmp_path, wrong).decode() == changed(
        POWER, (RESULTING, f"{RESULTING}{LINE}<!-- to do -->")
    )


@pytest.mark.parametrize(
    ("declared", "encoding", "mark"),
    [
        ("UTF-8", "utf-8", "\ufeff"),
        ("ISO-8859-1", "latin-1", ""),
        ("UTF-16", "utf-16-be", "\ufeff"),
    ],
)
def test_a_file_keeps_its_encoding(tmp_path, declared, encoding, mark):
    right = mark + changed(POWER, ("UTF-8", declared))
    wrong = right.replace(MEAN, "<meanAmount>3,6</meanAmount>")
    assert repaired(tmp_path, wrong.encode(encoding)) == right.encode(encoding)


def test_stray_bytes_stay_until_they_may_be_guessed(tmp_path):
    right = changed(POWER).encode().replace(b"gas turbine", b"50 \xb0C")
    assert repaired(tmp_path, right.replace(b">3.6<", b">3,6<")) == right
    assert repaired(tmp_path, right, unsafe=True).decode() == changed(
        POWER, ("gas turbine", "50 °C")
    )


def test_what_other_parsers_refuse(tmp_path):
    right = changed(POWER, ("gas turbine,", "gas &amp; steam &lt; 5 MW,"))
    bare = right.replace("&amp;", "&").replace("&lt;", "<")
    assert repaired(tmp_path, bare).decode() == right
    assert marks(tmp_path) == {"safe"}
    assert repaired(tmp_path, right.replace("UTF-8", "UTF-16")).decode() == right
    assert repaired(tmp_path, right.encode("cp1252")) == right.encode("cp1252")
    assert marks(tmp_path) == {"unsafe"}
    assert repaired(tmp_path, right.encode("cp1252"), unsafe=True).decode() == right


@pytest.mark.parametrize("example", [POWER, RYE, CROISSANT])
def test_a_lost_namespace(tmp_path, example):
    repaired(tmp_path, re.sub(' xmlns="[^"]*"', "", changed(example), count=1))
    assert marks(tmp_path) == {"safe"}
    assert lost_nothing_else(tmp_path / "out" / "in.xml", example)


def lost_nothing_else(file, example):
    return etree.tostring(etree.parse(file), method="c14n") == etree.tostring(
        etree.parse(example), method="c14n"
    )


def test_a_cas_number_of_seven_digits_is_still_read(tmp_path):
    after = repaired(tmp_path, changed(CO2, ("000124-38-9", "1000172-11-1"))).decode()
    assert marks(tmp_path) == {"safe"}
    assert "<CASNumber>" not in after
    assert records(tmp_path / "out")[0].description.cas == "1000172-11-1"


def test_a_reference_moves_only_to_the_one_version_that_is_there(tmp_path):
    bakery = Bakery(tmp_path)
    flow = bakery.edit("flows", "Natural gas", ">01.00.000</", ">2.1</")
    users = [one for one in findings(bakery.folder) if one.rule == "links/wrong-version"]
    assert {one.fix for one in users} == {"unsafe"}
    result = fixed(bakery.folder, to=tmp_path / "out", unsafe=True)
    assert {one.rule: one.times for one in result.repairs} == {
        "links/wrong-version": len(users),
        "ilcd/form": 1,
    }
    assert list(result.left) == []
    after = (tmp_path / "out" / "processes" / POWER.name).read_text("utf-8")
    assert f'refObjectId="{flow.stem}" version="02.01"' in after
    assert '<fix:version fix:originalOf="@version">01.00.000</fix:version>' in after

    flow.with_name("third.xml").write_text(changed(flow, (">2.1</", ">03.00</")), "utf-8")
    assert {one.fix for one in findings(bakery.folder) if one.rule == "links/wrong-version"} == {""}
    assert [one.rule for one in fixed(bakery.folder, to=tmp_path / "out", unsafe=True).repairs] == [
        "ilcd/form"
    ]


def test_a_reference_moves_to_a_version_that_needs_no_padding(tmp_path):
    bakery = Bakery(tmp_path)
    flow = bakery.edit("flows", "Natural gas", ">01.00.000</", ">02.01.000</")
    assert list(fixed(bakery.folder, to=tmp_path / "out", unsafe=True).left) == []
    after = (tmp_path / "out" / "processes" / POWER.name).read_text("utf-8")
    assert f'refObjectId="{flow.stem}" version="02.01.000"' in after


def test_what_was_restricted_or_personal_stays_so(tmp_path):
    marked = changed(POWER, (LICENCE, f"{LICENCE}<confidential>yes</confidential>"))
    assert b"<fix:confidential" in repaired(tmp_path, marked)
    options = "-o", tmp_path / "site", "--base", "https://example.org/", "--jobs", 1
    refused = lcigraph("publish", tmp_path / "out", *options)
    assert "confidential" in refused.stderr
    assert not list(tmp_path.glob("site/*/process"))

    number = "031 772 10 00" + " " * 30 + "031 772 10 01"
    text = re.sub(' telephone="[^"]*"', "", changed(RYE)).replace(
        "<person ", f'<person telephone="{number}" '
    )
    assert b"<fix:telephone" in repaired(tmp_path, text, unsafe=True)
    lcigraph("publish", tmp_path / "out", *options, "--without-personal-data")
    data = b"".join(path.read_bytes() for path in (tmp_path / "site").rglob("*.ttl"))
    assert b"telephone" in data
    assert b"772 10" not in data


def test_spaces_around_a_number_are_no_fault(tmp_path):
    spaced = changed(RYE, ("<outputGroup>0<", "<outputGroup> 0 <"), (' year="', ' year=" '))
    assert repaired(tmp_path, spaced).decode() == spaced
    assert marks(tmp_path) == set()
