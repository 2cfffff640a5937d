"""The report of clause 4.2."""

import pytest
from lxml import etree, html

from sites import BREAD
from support import EXAMPLE, ROOT, lcigraph

ALL_FIELDS = ROOT / "examples" / "iso14048" / "sourdough-bread.xml"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


@pytest.fixture
def report(tmp_path):
    def report(*arguments):
        result = lcigraph("report", *arguments, "-o", tmp_path / "report.html")
        assert result.returncode == 0, result.stderr
        return html.parse(tmp_path / "report.html").getroot()

    return report


def fields(page):
    rows = page.xpath("//table[@class='fields']/tr")
    return [tuple(cell.text_content() for cell in row) for row in rows]


def titles(page):
    return page.xpath("//article//h1/text()")


@pytest.mark.parametrize(("language", "other"), [("en", "fr"), ("fr", "en")])
def test_every_text_of_the_language_is_there(report, language, other):
    shown = report(ALL_FIELDS, "--lang", language).body.text_content()
    leaves = [e for e in etree.parse(ALL_FIELDS).iter("{*}*") if not len(e)]
    own = [e.text for e in leaves if e.get(XML_LANG, "en") == language]
    assert len(own) > 30
    assert [text for text in own if text not in shown] == []
    assert [e.text for e in leaves if e.get(XML_LANG) == other and e.text in shown] == []


def test_fields_have_their_numbers_and_labels_in_the_order_of_annex_a(report):
    rows = fields(report(ALL_FIELDS))
    assert rows[:3] == [
        ("1.1.1", "Name", "Sourdough bread, from flour to loaf"),
        ("1.1.2", "Class", ""),
        ("1.1.2.1", "Name", "Manufacture of bakery products (1071)"),
    ]
    assert rows[-1] == ("3.10", "Access restrictions", "None")
    assert rows.count(("1.2.14.1", "Data collection", "Measured")) == 1  # four flows share it


def test_french_falls_back_and_says_once_what_is_model_translated(report):
    page = report(EXAMPLE, "--lang", "fr")
    assert ("1.1.7.1", "Date de début", "2024-01-01") in fields(page)
    assert "The average of one year of production." in page.xpath("//*[@lang='en']/text()")
    assert page.body.text_content().count("traduits par un modèle") == 1
    assert "~" not in page.body.text_content()


def test_voids_are_left_out_and_a_zero_is_not(report, tmp_path):
    (tmp_path / "a.xml").write_text(
        "<data_documentation_of_process><process><process_description><name/>"
        "<technology><operating_conditions/></technology>"
        '<data_acquisition number_of_sites="0"/></process_description></process>'
        "<modelling_and_validation/></data_documentation_of_process>"
    )
    page = report(tmp_path / "a.xml")
    assert fields(page) == [("1.1.9", "Data acquisition", ""), ("1.1.9.3", "Number of sites", "0")]
    assert page.xpath("//h2/text()") == ["1 Process"]


def test_a_property_stands_in_one_piece_and_a_reminder_flow_is_marked(report, tmp_path):
    xml = ALL_FIELDS.read_text(encoding="utf-8").replace("lci:reference", "lci:reminder")
    (tmp_path / "a.xml").write_text(xml, encoding="utf-8")
    shown = report(tmp_path / "a.xml").body.text_content()
    assert "1.2.11 Property: Net calorific value of 1 kg 47 MJ" in shown
    assert "Sourdough bread (reminder flow" in shown
    assert shown.count("reminder flow") == 1


def test_a_reference_that_is_the_same_in_two_languages_stands_once(report, tmp_path):
    sources = "".join(
        f'<information_sources xml:lang="{language}">{text}</information_sources>'
        for language, text in (("sv", "Enkät"), ("en", "Survey"), ("sv", "Survey"))
    )
    (tmp_path / "a.xml").write_text(
        "<data_documentation_of_process>"
        f"<modelling_and_validation>{sources}</modelling_and_validation>"
        "</data_documentation_of_process>",
        encoding="utf-8",
    )
    assert fields(report(tmp_path / "a.xml")) == [("2.2", "Information sources", "Survey Enkät")]


def test_the_version_is_as_written_and_inputs_stand_apart_from_outputs(report):
    page = report(EXAMPLE, "--process", BREAD)
    assert ("3.3", "Version number", "01.00.000") in fields(page)
    stated = {"Input": [], "Output": []}
    for exchange in etree.parse(EXAMPLE / "processes" / f"{BREAD}.xml").iter("{*}exchange"):
        stated[exchange.findtext("{*}exchangeDirection")].append(exchange.get("dataSetInternalID"))
    assert [heading.text_content() for heading in page.xpath("//h4")] == [
        "1.2.2 Inputs",
        "1.2.2 Outputs",
    ]
    tables = page.xpath("//table[@class='flows']")
    numbers = [table.xpath("tbody/tr[1]/td[1]//text()") for table in tables]
    assert numbers == list(stated.values())


def test_a_long_number_is_rounded_and_a_long_id_is_not(report, tmp_path):
    (tmp_path / "a.xml").write_text(
        "<data_documentation_of_process><process><process_description>"
        '<quantitative_reference amount="1234.56789012345"/></process_description>'
        '<inputs_and_outputs identification_number="123456789012345"><amount>'
        '<parameter name="Mean" value="0.000123456789012345"/></amount></inputs_and_outputs>'
        "</process></data_documentation_of_process>"
    )
    page = report(tmp_path / "a.xml")
    assert ("1.1.3.4", "Amount", "1234.57") in fields(page)
    assert page.xpath("//h4/text()") == [" Direction not stated"]
    cells = page.xpath("//table[@class='flows']/tbody/tr[1]/td")
    assert [cell.text_content() for cell in cells] == ["123456789012345", "Mean 0.000123457"]
    assert page.xpath("//*[@title='0.000123456789012345']")


def test_only_a_summary_says_that_it_is_a_subset(report):
    summary, whole = report(ALL_FIELDS, "--summary"), report(ALL_FIELDS)
    assert "subset" in summary.body.text_content()
    assert "subset" not in whole.body.text_content()
    assert set() < set(fields(summary)) < set(fields(whole))
    assert "Wheat flour" not in summary.body.text_content()


def test_users_text_stays_text_and_the_page_needs_no_other_file(report, tmp_path):
    markup = '</title><script>alert(1)</script><img src="x">{{ 1 + 1 }}'
    tree = etree.parse(ALL_FIELDS)
    for element in tree.iter("{*}*"):
        if not len(element):
            element.text = markup
    tree.write(tmp_path / "a.xml")
    page = report(tmp_path / "a.xml", ALL_FIELDS)
    assert markup in titles(page)
    assert page.xpath("//script | //img | //link | //*[@src]") == []
    anchors = {f"#{name}" for name in page.xpath("//@id")}
    assert set() < set(page.xpath("//@href")) <= anchors


def test_a_process_is_chosen_by_id_or_by_name(report):
    spine = ROOT / "examples" / "spine"
    assert titles(report(spine, "--process", "2")) == ["Bread delivery by van"]
    assert titles(report(spine, EXAMPLE, "--process", "BAKING")) == [
        "Bread baking; gas oven",
        "Crispbread baking",
    ]


@pytest.mark.parametrize(
    ("arguments", "name", "message"),
    [
        ([EXAMPLE, "--process", "smelting"], "r.html", 'no process has the id "smelting"'),
        ([EXAMPLE / "flows"], "r.html", "holds no process"),
        ([EXAMPLE], "r.pdf", "ends in .html"),
    ],
)
def test_a_wrong_call_writes_nothing(tmp_path, arguments, name, message):
    result = lcigraph("report", *arguments, "-o", tmp_path / name)
    assert result.returncode == 2
    assert message in result.stderr
    assert list(tmp_path.iterdir()) == []
