import csv
import shutil

import pytest

from lcigraph.withhold.personal import Cleaner
from releasing import BASE, CASES, released
from support import lcigraph

pytestmark = pytest.mark.usefixtures("stores_without_the_ontology")

# What must go is in «».
PERSONAL = [
    *("Ph: «202-555-0105»", "Cell: «202-555-0107»", "Mob. «0171 5550 1017»", "ph «202.555.0105»"),
    *("Handy: «0171 5550 1016»", "Phone number of the author: «202 555 0114»", "T: «030 5550111»"),
    *("联系方式：«13855501013»", "手机«１３８５５５０１０１３»", "Tel. «202\u2011555\u20110115»"),
    *("«+1\u2011202\u2011555\u20110116»", "Fax: «555 1000»", "Mobile: «612 345 678»"),
    *("Telefon des Autors: «030 5550118»", "Call us at «202-555-0119»", "«(202) 555-0120»"),
    *("«030 5550121» (fax)", "Tel./Fax: «030 5550122», 2010-2015", "Cellphone «202 555 0123»"),
    "Voice: «202 555 0124»",
    *("Mobile no. «5550124»", "Contact: «0171/5550125»", "Тел.: «495 555-01-26»"),
    *("«{a,b}@example.org»", "«a @ example.org»", "«[ann, bob]@example.org»", "«a@ example.org»"),
    *("«ann at example dot org»", "«ann AT example.org»", "E-mail: «ann at example.org»"),
    *("«ann (at) example (dot) org»", "«ann<at>example.org»", "«{a | b} @ mail.example.org»"),
]
FIGURES = [
    *("machinery, mobile 2010-2015", "mobile phone 120 000 units", "Mobile: 1250000 km"),
    *("Mobile: 1253467 km", "mobile phone: 120 000", "Phone: 1250000 units", "手机 1200000 台"),
    *("mobile 0.123456", "Mobile: 1234.5678", "mobile, 2010/2011", "fax 2012-03-15", "P: 1234567"),
    *("pH 6.50-7.50", "pH: 7.125 7.250", "fuel cell 1234567", "cell 18650 3400 mAh", "T: 273.1500"),
    *("Mobile crane, CAS: 007732-18-5", "Phone production in the year: 1234567", "Cell: 2019-2021"),
    *("mobile phone 01.02.2010", "change +12 500 000 kg", "mobile 1250000", "Handy 2010 - 2015"),
    *("available at example.org", "flour @ mill.gate", "5 kg @ 1.5 bar", "PH 0.001234"),
    *("Number of mobile phones: 1234567", "Mobile: 0.0001234 kg", "mobile (2010-2015)"),
]


def marked(text, cleaner):
    taken = []
    cleaned = cleaner.clean_text(text, taken)
    for piece in taken:
        cleaned = cleaned.replace("[removed]", f"«{piece}»", 1)
    return cleaned


@pytest.mark.parametrize("text", PERSONAL + FIGURES)
def test_numbers_and_addresses_go_and_figures_stay(text):
    assert marked(text.replace("«", "").replace("»", ""), Cleaner()) == text


@pytest.mark.parametrize(
    "text",
    [
        *("Ask «040 5550 2001».", "«040-55502001» or «5550 2001»", "«0049 40 5550 2001»"),
        *(
            "Since 2019 «(040) 5550 2001»",
            "请拨«04055502001»",
            "«030 5550 3001» / 12",
            "030 5550 2001x",
        ),
        *("55502001 kg", "1.55502001", "9955502001", "55502001-0000-4000-8000-00000000000a"),
        *("0000000", "0.55502001"),
    ],
)
def test_the_number_of_a_contact_needs_no_label(text):
    cleaner = Cleaner(["040 5550 2001", "+49 (0)30 5550-3001", "000 0000"])
    assert marked(text.replace("«", "").replace("»", ""), cleaner) == text


@pytest.fixture
def source(tmp_path):
    folder = shutil.copytree(CASES / "named-by-others", tmp_path / "in")
    path = next(folder.glob("unit_groups/5f*"))  # which may be read before the contact
    text = path.read_text("utf-8").replace("{", '{"description": "Ask 040-5550-2002",', 1)
    path.write_text(text, "utf-8")
    return folder


def test_it_goes_from_another_data_set_in_a_store(source):
    statements = released("store", source, without_personal_data=True)
    assert ("Ask [removed]" in statements, "5550" in statements) == (True, False)


def test_the_keeper_gets_a_list(source, tmp_path):
    def publish(listed):
        options = "--without-personal-data", "--list-withheld", listed, "--jobs", 1
        return lcigraph("publish", source, "--base", BASE, "-o", tmp_path / "site", *options)

    assert "inside the site" in publish(tmp_path / "site" / "list.csv").stderr
    assert not publish(tmp_path / "list.csv").returncode
    with (tmp_path / "list.csv").open(encoding="utf-8-sig") as stream:
        rows = [(r["what"], r["name"], r["field"], r["text"]) for r in csv.DictReader(stream)]
    assert ("personal data", "Paula Presser", "telefax", "040 5550 2002") in rows
    assert ("description", "040-5550-2002") in [row[2:] for row in rows]
    assert ("Apple pressing", "SECRETDESC orchard") in [row[1::2] for row in rows]
    assert sum(what == "held back" for what, *_ in rows) == 4
