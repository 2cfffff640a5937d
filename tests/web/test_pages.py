"""What the pages say, against the XML that they come from."""

import httpx
import lxml.html
import pytest
from lxml import etree

from lcigraph.model.annex import routes
from lcigraph.querying.library import library
from sites import BREAD, CARBON_DIOXIDE, MANY, serving, text_of
from support import EXAMPLE, reference

PROCESS = f"bakery/process/{BREAD}/01.00.000"


def stated(path, element, *fields):
    found = etree.parse(path).iter(f"{{*}}{element}")
    return [
        (one.find("{*}referenceToFlowDataSet").get("refObjectId"), *map(one.findtext, fields))
        for one in found
    ]


def bread_exchanges():
    path = EXAMPLE / "processes" / f"{BREAD}.xml"
    return stated(path, "exchange", "{*}exchangeDirection", "{*}meanAmount")


def found(client, query, **filters):
    page = client.get("search", params={"q": query, **filters}).text
    return text_of(page, "#results td.name > a")


def test_a_process_lists_its_inputs_and_outputs_with_links(client):
    page = lxml.html.fromstring(client.get(PROCESS).text)
    shown = {
        (row.xpath("td[1]/a/@href")[0].split("/")[-2], direction, row.cssselect(".amount")[0].text)
        for direction in ("Input", "Output")
        for row in page.cssselect(f"#{direction.lower()}s + table tbody tr")
    }
    expected = bread_exchanges()
    assert {row[:2] for row in shown} == {row[:2] for row in expected}
    assert (CARBON_DIOXIDE, "Output") in {row[:2] for row in shown}
    for flow, direction, amount in shown:
        assert amount is None or float(amount) in [
            float(row[2]) for row in expected if row[:2] == (flow, direction)
        ]


def test_documentation_is_in_the_order_of_annex_a(client):
    numbers = text_of(client.get(PROCESS).text, ".number")
    assert {"1.1.1", "1.1.3.4", "2.1", "3.1"} < set(numbers)
    assert numbers == sorted(numbers, key=lambda text: [int(n) for n in text.split(".")])


def test_the_impact_is_the_sum_of_amount_times_factor(client):
    factors = dict(stated(next((EXAMPLE / "lciamethods").iterdir()), "factor", "{*}meanValue"))
    expected = sum(float(n) * float(factors.get(flow, 0)) for flow, _, n in bread_exchanges())
    page = client.get(PROCESS).text
    (value,) = lxml.html.fromstring(page).cssselect(".impacts b")
    assert expected > 0
    assert float(value.get("title")) == pytest.approx(expected)
    assert text_of(page, ".legend > span")[0].startswith("carbon dioxide (fossil)")


def test_findings_are_shown(client):
    page = client.get("bakery/process/chinese/01.00.000").text  # its id is no UUID
    assert any("UUID" in text for text in text_of(page, "#quality ~ .items li"))
    assert "No findings" in client.get(PROCESS).text


def test_a_long_list_is_paged_without_loss(client):
    names, address = [], f"flow/{CARBON_DIOXIDE}"
    while address:
        response = client.get(address, follow_redirects=True)
        names += text_of(response.text, "#emits + table a")
        following = lxml.html.fromstring(response.text).xpath("//a[@rel='next']/@href")
        address = following and response.url.join(following[0])
    batches = [name for name in names if name.startswith("Batch")]
    assert batches == [f"Batch {number:02}; gas oven" for number in range(MANY)]
    assert names.count("Bread baking; gas oven") == 1  # though it is there in two versions


def test_what_is_missing_is_said_to_be(client):
    assert "no data set for this flow" in client.get("flow/lost").text
    assert text_of(client.get("flow/lost").text, "table a") == ["Lost flow; gas oven"]
    page = client.get("source/00000000-2e9c-598c-b511-d1d849432137").text
    assert "is not here" in page
    assert text_of(page, "#mentions + table a") == ["Lost flow; gas oven"]


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("NITROUS  Oxide", "nitrous oxide"),
        ("laughing gas", "nitrous oxide"),
        ("10024-97-2", "nitrous oxide"),
        ("0010024-97-2", "nitrous oxide"),
        ("farine de ble", "Wheat flour"),
        ("bread", "Bread"),
        ("馒", "Steamed buns; gas oven"),
        ("馒头", "Steamed buns; gas oven"),
        ("ｂｕｎｓ", "Steamed buns; gas oven"),
        (BREAD[:8].upper(), "Bread baking; gas oven"),
    ],
)
def test_search_puts_the_best_match_first(client, query, name):
    assert found(client, query)[0] == name


@pytest.mark.parametrize("query", ["%", "_", "' OR 1=1 --", "24-38-9", "zz\0qq"])
def test_search_takes_text_as_text(client, query):
    assert found(client, query) == []


def test_search_filters_and_pages(client):
    assert found(client, "electricity", kind="flow") == ["Electricity"]
    assert found(client, "", location="RER", year="2023")[0].startswith("Electricity generation")
    assert found(client, "batch", location="RER") == []
    pages = [found(client, "batch", page=number) for number in (1, 2, 3)]
    assert len({name for page in pages for name in page}) == MANY


def test_every_entry_of_annex_a_has_an_anchor(client):
    anchors = set(lxml.html.fromstring(client.get("ontology/iso14048").text).xpath("//@id"))
    terms = {route[-1].iri.partition("#")[2] for route in routes().values() if route[-1].number}
    assert len(terms) == 120
    assert terms | {"Direction_Inputs", "Area_FR"} <= anchors


def test_the_editor_starts_from_each_query_of_the_library(client):
    for name in library():
        page = client.get("sparql", params={"start": name}, headers={"Accept": "text/html"}).text
        assert text_of(page, ".notice") == [], name
        query = lxml.html.fromstring(page).cssselect("textarea")[0].text
        assert client.post("sparql", data={"query": query}).status_code == 200, name


@pytest.mark.integration
def test_an_epd_shows_its_results_by_module():
    folder = reference("data/samples/epd-indata")
    path = min((folder / "processes").iterdir())
    tree = etree.parse(path)
    result = tree.find(".//{*}LCIAResult")
    with serving(folder, "--jobs", 1) as server:
        address = f"{server.address}process/{tree.findtext('.//{*}UUID')}"
        page = httpx.get(address, follow_redirects=True, trust_env=False).text
    table = lxml.html.fromstring(page).cssselect("table.modules")[0]
    heads = [(cell.text, cell.findtext("small")) for cell in table.cssselect("thead th")]
    cells = dict(zip(heads, table.cssselect("tbody tr")[0], strict=True))
    amounts = [one for one in result.iter("{*}amount") if one.text]
    assert amounts
    for amount in amounts:
        module, scenario = (amount.get(f"{amount.tag[:-6]}{n}") for n in ("module", "scenario"))
        shown = cells[module, scenario].text_content()
        assert shown == amount.text or float(shown) == pytest.approx(float(amount.text), rel=1e-5)
