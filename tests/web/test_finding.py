"""What tells processes apart, what their pages lead to, and their downloads."""

import csv
import io
import zipfile

import httpx
import lxml.html
import openpyxl
import pytest
from lxml import etree

from lcigraph.lift.enrich.core import is_restricted
from lcigraph.web.wording import excerpt
from market import BRICK, FORMULA, GRIDS, PRESSING
from sites import BREAD, ODD_IDS, crawl, serving, text_of
from support import EXAMPLE, records, reference

PROCESS = f"bakery/process/{BREAD}/01.00.000"


def path_of(client, query):
    page = lxml.html.fromstring(client.get("search", params={"q": query, "kind": "process"}).text)
    return page.xpath("//@data-pick")[0]


def facts(page):
    return dict(zip(text_of(page, ".facts dt"), text_of(page, ".facts dd"), strict=True))


def saved(client, address, folder):
    response = client.get(address)
    assert response.status_code == 200, response.text
    path = folder / response.headers["Content-Disposition"].split('"')[1]
    path.write_bytes(response.content)
    return path


def test_no_two_namesakes_look_alike(market_client):
    page = market_client.get("search?q=grid+mix&kind=process").text
    assert len(set(text_of(page, "#results tbody tr"))) == len(GRIDS)
    assert sorted(text_of(page, ".hint")) == [
        *("Most of Texas", "Most of Texas · id 23", "Most of Texas · id 24"),
        "The islands of Hawaii",
    ]
    assert text_of(market_client.get("search?q=grid+hawaii").text, "td.year") == ["2009"]


def test_an_excerpt_shows_where_long_texts_part():
    start, end = "The same words again. " * 20, " And more of them." * 20
    shown = excerpt(f"{start}In Ohio.{end}", "Another text", f"{start}In Iowa.{end}")
    assert "In Ohio." in shown
    assert len(shown) < 120


@pytest.mark.database
def test_the_82_grids_of_uslci_can_be_told_apart():
    with serving(reference("data/uslci-ecospold1.zip"), "--jobs", 1) as server:
        address = f"{server.address}search?q=electricity,+at+grid&kind=process&page="
        pages = [httpx.get(f"{address}{n}", trust_env=False, timeout=60).text for n in (1, 2, 3, 4)]
    rows = [row for page in pages for row in text_of(page, "#results tbody tr")]
    assert len(rows) == len(set(rows)) == 82


def test_an_unknown_column_sorts_nothing(market_client):
    plain, odd = (market_client.get("search", params={"sort": s}).text for s in ("", "-id; --"))
    assert text_of(odd, "#results") == text_of(plain, "#results") != []


def test_the_home_page_puts_large_collections_first(market_client):
    page = market_client.get("").text
    assert text_of(page, "h2") == ["grids", "epd", "bakery", "olca", "heirs", "power"]


def test_an_amount_that_is_missing_is_not_stated(market_client):
    page = market_client.get(path_of(market_client, "hawaii")).text
    assert text_of(page, "#outputs + table td.amount") == ["1", "not stated", "0.036"]


def test_suppliers_and_customers_lead_to_each_other(market_client):
    page = market_client.get(PRESSING)
    rows = lxml.html.fromstring(page.text).cssselect("#suppliers + table tbody tr")
    stated = {(row[0].text_content(), row[1].text_content()): row[0][0] for row in rows}
    assert set(stated) == {("Apple growing", "Apples"), ("Pomace composting", "Pomace")}
    for link in stated.values():
        supplier = market_client.get(page.url.join(link.get("href"))).text
        assert text_of(supplier, "#customers + table a") == ["Apple pressing"]
    assert text_of(market_client.get(PROCESS).text, "#suppliers, #customers") == []


def test_a_declaration_has_a_header_and_explains_its_scenarios(market_client):
    page = market_client.get("epd/process/old/01.00.000").text
    header = facts(page)
    assert (header["Owner"], header["Valid until"]) == ("Kiln Works", "2020-04-14")
    assert header["Standard"] == "EN 15804; EN 15804+A1 by its indicators"
    crushing, _, untold = text_of(page, "#scenarios + p + dl > div")
    assert crushing.startswith(
        "Crushing default The bricks are crushed for road building. For C3, D"
    )
    assert untold == "Untold What it assumes is not stated. For C3."
    assert facts(market_client.get(BRICK).text)["Owner"] == "not stated"
    assert "Owner" not in facts(market_client.get(PROCESS).text)


def test_no_link_of_the_static_site_is_broken(market_site):
    pages, broken = crawl(market_site)
    assert broken == []
    assert "compare/index.html" in pages


@pytest.mark.parametrize("ending", ["ilcd.zip", "olca.zip", "xlsx"])
def test_a_download_is_the_process_with_its_amounts_and_units(client, tmp_path, ending):
    read = records(saved(client, f"{PROCESS}.{ending}", tmp_path))
    (process,) = (one for one in read if one.kind == "process")
    tree = etree.parse(EXAMPLE / "processes" / f"{BREAD}.xml")
    amounts = [float(one.text) for one in tree.iter("{*}resultingAmount")]
    assert [float(one.text("lci:amount") or "nan") for one in process.exchanges][:3] == amounts[:3]
    assert {one.text("lci:unit") for one in process.exchanges} == {"kg", "MJ"}
    if ending != "xlsx":
        flows = set(tree.xpath("//*[local-name()='referenceToFlowDataSet']/@refObjectId"))
        assert {one.identifier for one in read if one.kind == "flow"} == flows


@pytest.mark.parametrize("ending", ["ilcd.zip", "olca.zip", "xlsx", "csv"])
def test_downloads_hold_nothing_restricted_or_personal(client, ending):
    assert client.get(f"bakery/process/secret/01.00.000.{ending}").status_code == 404
    content = client.get(f"{PROCESS}.{ending}").content
    if ending != "csv":
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
        assert b"Example Bakers" in content
    assert b"Wheat flour" in content
    assert b"coop@example.org" not in content
    assert b"555 0142" not in content


@pytest.mark.parametrize("ending", ["ilcd.zip", "olca.zip", "xlsx"])
def test_a_download_keeps_a_restriction_that_comes_from_a_parent(market_client, tmp_path, ending):
    path = saved(market_client, f"{path_of(market_client, 'croissant')}.{ending}", tmp_path)
    found = {one.core.text("name"): one for one in records(path) if one.kind == "process"}
    assert is_restricted(found["Croissant baking"])


def test_a_download_has_the_parameters_that_its_formulas_name(market_client):
    names = zipfile.ZipFile(
        io.BytesIO(market_client.get(f"{PRESSING}.olca.zip").content)
    ).namelist()
    assert [name for name in names if "parameters" in name] == ["parameters/batch_size.json"]
    assert "olca-schema.json" in names


def test_the_page_leads_to_what_each_download_leaves_out(market_client):
    assert f'{BRICK.rpartition("/")[2]}.downloads"' in market_client.get(BRICK).text
    page = market_client.get(f"{BRICK}.downloads").text
    workbook, _, openlca = page.split("<h2>")[2:]
    assert "Reference service life, years in processes (1)" in workbook
    assert "results that are not declared" in openlca


def test_odd_names_make_plain_file_names(client):
    for step in "markup", "chinese", *ODD_IDS.values():
        header = client.get(f"bakery/process/{step}/01.00.000.csv").headers["Content-Disposition"]
        assert header.split('"')[1].replace("-", "").removesuffix(".csv").isalnum()
    assert client.get("bakery.csv").status_code == client.get("flow/lost.xlsx").status_code == 404


def test_tables_run_no_formula_and_leave_empty_what_is_not_stated(market_client, tmp_path):
    def table(path):
        text = market_client.get(f"{path}.csv").content.decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(text)))

    texas = path_of(market_client, "grid texas")
    assert [(row["flow_name"], row["amount"], row["base_amount"]) for row in table(texas)] == [
        ("Grid mix", "1", "3.6"),
        ("Carbon dioxide", "0.99", "0.99"),
        (f"'{FORMULA}", "0.036", "3.6e-05"),
    ]
    assert table(path_of(market_client, "hawaii"))[1]["amount"] == ""
    warming = {row["module"]: row["value"] for row in table(BRICK) if "GWP" in row["indicator"]}
    assert (warming["A1-A3"], warming["B1"], warming["B2"]) == ("196", "0", "")
    book = openpyxl.load_workbook(saved(market_client, f"{texas}.xlsx", tmp_path))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value == FORMULA]
    assert {cell.data_type for cell in cells} == {"s"}
