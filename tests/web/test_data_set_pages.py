"""The pages of EPDs, flows, methods, places and terms in Chromium, served and published."""

import csv
import io
import re
import shutil

import pytest

import lcigraph as api
from lcigraph.web.site import lean
from market import BRICK, BRICK_ID, COAL, EXAMPLES, OIL
from sites import BREAD, CARBON_DIOXIDE, MANY, expect, hosting, serving
from support import lcigraph

METHOD_ID = "7d90dc7a-3604-5c1c-a66d-617d814b3e87"
METHOD = f"bakery/method/{METHOD_ID}/01.00.000"
FLOW = f"bakery/flow/{CARBON_DIOXIDE}/01.00.000"
ADDED_FACTORS = 450  # more than two pages hold
PHONE = {"width": 390, "height": 500}


def edit(path, *changes, copy_to=None):
    text = path.read_text("utf-8")
    for old, new in changes:
        assert old in text, old
        text = text.replace(old, new)
    (copy_to or path).write_text(text, "utf-8")


def bakery(folder):
    """With a long method, and a bakery in Qingdao that emits carbon dioxide in two rows."""
    shutil.copytree(EXAMPLES / "bakery", folder)
    factors = "".join(
        f'<factor><referenceToFlowDataSet type="flow data set" refObjectId="gas-{number}">'
        f'<common:shortDescription xml:lang="en">{"=Gas" if number == 7 else "Gas"} {number}'
        "</common:shortDescription></referenceToFlowDataSet>"
        f"<exchangeDirection>Output</exchangeDirection><meanValue>{number}.5</meanValue></factor>"
        for number in range(ADDED_FACTORS)
    )
    end = "</characterisationFactors>"
    edit(folder / "lciamethods" / f"{METHOD_ID}.xml", (end, factors + end))
    edit(
        folder / "processes" / f"{BREAD}.xml",
        (BREAD, "buns"),
        ("Bread baking", "Buns"),
        ('location="FR"', 'location="QD-SD-CN"'),
        ("e20c0245-f5c9-5064-8646-aa98fb84be9e", CARBON_DIOXIDE),
        ("Version>01.00.000", "Version>00.01.005"),
        ("Amount>0.14<", "Amount>0.142857142857143<"),
        copy_to=folder / "processes" / "buns.xml",
    )
    end = "</ILCDLocations>"
    edit(folder / "ILCDLocations.xml", (end, f'<location value="QD-SD-CN">Qingdao</location>{end}'))
    return folder


def declarations(folder):
    """Its owner and its standard have names but no ids, and it came out after its year."""
    shutil.copytree(EXAMPLES / "epd", folder)

    def reference(name, text):
        described = f'<common:shortDescription xml:lang="en">{text}</common:shortDescription>'
        return f"<common:{name}>{described}</common:{name}>"

    systems = (reference("referenceToComplianceSystem", text) for text in ("ISO 14025", ""))
    standards = "".join(f"<compliance>{system}</compliance>" for system in systems)
    edit(
        folder / "processes" / f"{BRICK_ID}.xml",
        ("referenceYear>2025<", "referenceYear>2022<"),
        (
            "</modellingAndValidation>",
            f"<complianceDeclarations>{standards}</complianceDeclarations></modellingAndValidation>",
        ),
        (
            "</publicationAndOwnership>",
            reference("referenceToOwnershipOfDataSet", "Kiln Works") + "</publicationAndOwnership>",
        ),
    )
    return folder


def spare_flows(folder):
    """Another list's nitrous oxide, which no process has and no method names."""
    for kind in "unitgroups", "flowproperties":
        shutil.copytree(EXAMPLES / "bakery" / kind, folder / kind)
    (folder / "flows").mkdir()
    nitrous_oxide = "11123037-d533-59a8-8aef-54609662c236"
    source = EXAMPLES / "bakery" / "flows" / f"{nitrous_oxide}.xml"
    edit(source, (nitrous_oxide, "spare"), copy_to=folder / "flows" / "spare.xml")
    return folder


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data sets")
    made = bakery(folder / "bakery"), declarations(folder / "epd"), spare_flows(folder / "spare")
    done = lcigraph("load", *made, EXAMPLES / "power", "--store", folder / "store", "--jobs", 1)
    assert done.returncode == 0, done.stderr
    return folder / "store"


@pytest.fixture(scope="module", params=["served", "static"])
def visit(request, store, tmp_path_factory):
    """Opens the page at a path."""

    def opener(home, ending):
        return lambda page, path: page.goto(f"{home}{path}{ending if path else ''}")

    if request.param == "served":
        with serving("--store", store, "--jobs", 1) as server:
            yield opener(server.address, "")
        assert "Traceback" not in server.said
        return
    site = tmp_path_factory.mktemp("host") / "site"
    options = "--base", "https://example.org/site/", "--all-flows", "--jobs", 1
    done = lcigraph("publish", "--store", store, "-o", site, *options)
    assert done.returncode == 0, done.stderr
    with hosting(site.parent) as host:
        yield opener(f"{host}site/", "/")


def fact(page, label):
    return page.locator(f".facts dt:text-is('{label}') + dd")


def queried(store, name, *options):
    done = lcigraph("query", name, "--store", store, "--format", "csv", *options)
    assert done.returncode == 0, done.stderr
    return list(csv.DictReader(io.StringIO(done.stdout)))


def test_an_epd_states_its_year_its_names_and_the_amounts_of_its_indicators(page, visit):
    visit(page, BRICK)
    expect(fact(page, "Year")).to_have_text("2022")
    expect(fact(page, "Published")).to_have_text("2025-04-15")
    expect(fact(page, "Owner")).to_have_text("Kiln Works")
    expect(fact(page, "Standard")).to_have_text("ISO 14025; EN 15804+A2 by its indicators")
    indicator = page.locator("#inputs + table tr", has_text="PENRT")
    expect(indicator.locator(".amount")).to_have_text("2410in A1-A3all modules")
    indicator.get_by_role("link", name="all modules").click()
    expect(page.locator(".modules tr:target")).to_contain_text("PENRT")
    indicator.locator("td.name a").click()
    expect(page.locator("#uses + table td.amount").first).to_have_text("by module")


@pytest.mark.parametrize("width", [390, 1280])
def test_the_headings_of_an_epds_table_stay_in_view(page, visit, width):
    page.set_viewport_size({"width": width, "height": 300})
    visit(page, BRICK)
    table = page.locator("table.modules").first
    table.evaluate("""table => {
        table.tBodies[0].append(...Array.from({ length: 20 }, () => table.rows[1].cloneNode(true)));
        table.rows[15].scrollIntoView();
    }""")
    expect(table.locator("tbody tr").first).not_to_be_in_viewport()
    expect(table.locator("thead th").nth(1)).to_be_in_viewport(ratio=0.9)


def test_a_flow_has_its_compartment_and_the_factor_that_results_use(page, visit, store):
    page.set_viewport_size(PHONE)
    visit(page, "power/process")
    page.get_by_role("link", name=COAL, exact=True).click()
    row = page.locator("#outputs + table tr", has_text="Dinitrogen monoxide")
    expect(row.locator(".phone")).to_be_visible()
    expect(row.locator(".phone")).to_contain_text(re.compile("Air: .*(rural|low pop)", re.I))
    row.locator("td.name a").click()
    expect(page.locator("h1 + p")).to_contain_text(re.compile("Air › .*(rural|low pop)", re.I))
    factor = page.locator("table.applied tbody tr")
    expect(factor.locator(".amount")).to_have_text("0.273")  # 273 for a kg
    expect(factor).to_contain_text("per g")
    expect(factor).to_contain_text("Matched by substance to “nitrous oxide”")
    parts = queried(store, "contributions", "-p", f"process={COAL}", "-p", f"method={METHOD_ID}")
    [part] = [part for part in parts if part["flow_name"] == "Dinitrogen monoxide"]
    assert (float(part["factor"]), part["unit"]) == (pytest.approx(0.273), "g")

    visit(page, "power/process")
    page.get_by_role("link", name=OIL, exact=True).click()
    page.locator("#outputs + table").get_by_role("link", name="Flue gas", exact=True).click()
    expect(page.locator("#factors + p")).to_contain_text("No method on this site has a factor")
    expect(page.locator("#factors + p + p")).to_contain_text("It may count in Climate change")

    visit(page, "spare/flow")
    expect(page.locator("#all + ul small")).to_contain_text("Emissions to air, unspecified")
    page.locator("#all + ul a").click()
    expect(page).to_have_title(re.compile(r"nitrous oxide \(Emissions to air, unspecified\)"))
    expect(factor.locator(".amount")).to_have_text("273")
    expect(factor).to_contain_text("per kg")


def test_emitters_are_counted_as_processes_and_ordered_across_units(page, visit):
    visit(page, FLOW)
    rows = page.locator("#emits + table tbody tr")
    processes = set(rows.locator("td.name > a").all_text_contents())
    assert rows.count() == len(processes) + 1
    tally = f"{len(processes)} processes, in {rows.count()} rows"
    expect(page.locator("#emits small")).to_have_text(tally)

    visit(page, "cas/124-38-9")
    names = rows.locator("td.name > a")
    page.locator("#emits + table").get_by_role("button", name="Amount").click()
    expect(names.nth(0)).to_have_text(OIL)  # 0.756 t
    expect(names.nth(1)).to_have_text(COAL)  # 0.99 kg
    page.locator("#emits + table").get_by_role("button", name="Per unit").click()
    per_unit = page.locator("#emits + table td:last-child", has_text="kg/MJ")
    expect(per_unit.nth(0)).to_have_text("0.275kg/MJ")
    expect(per_unit.nth(1)).to_have_text("0.21kg/MJ")


def test_a_list_of_emitters_is_ordered_over_all_its_pages(page, home):
    page.goto(f"{home}{FLOW}")
    table = page.locator("#emits + table")
    table.get_by_label("Filter this list").fill("batch")
    expect(table.locator("tbody tr")).to_have_count(MANY)
    for _ in "up", "down":
        table.get_by_role("button", name="Process").click()
    expect(table.locator("td.name > a").first).to_have_text(f"Batch {MANY - 1}; gas oven")
    table.get_by_role("checkbox").first.check()
    expect(page.locator(".tray")).to_contain_text("1 picked")


def test_the_factors_of_a_method_are_filtered_ordered_and_downloaded(page, visit, store):
    visit(page, METHOD)
    table, pager = page.locator("table.factors"), page.locator(".pager")
    values = table.locator("td.amount")
    table.get_by_role("button", name="Factor").click()
    expect(values.first).to_have_text(f"{ADDED_FACTORS - 1}.5")
    expect(pager).to_be_hidden()
    table.get_by_label("Filter this list").fill("GAS 44")
    page.reload()
    expected = [f"{number}.5" for number in reversed(range(ADDED_FACTORS)) if "44" in str(number)]
    expect(values).to_have_text(expected)
    table.get_by_label("Filter this list").fill("")
    page.get_by_role("button", name="Show more").click()
    expect(values).to_have_count(400)

    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert re.fullmatch(
        r"[a-z0-9-]*(climate|warming)[a-z0-9-]*\.csv", download.value.suggested_filename
    )
    text = download.value.path().read_text("utf-8")
    assert text.startswith("\N{BYTE ORDER MARK}") and "'=Gas 7" in text
    stated = queried(store, "factors", "-p", f"method={METHOD_ID}")
    saved = [
        {column: row[column] for column in stated[0]}
        for row in csv.DictReader(io.StringIO(text[1:]))
    ]
    assert len(saved) == ADDED_FACTORS + 3
    assert sorted(saved, key=str) == sorted(stated, key=str)


def test_places_have_names_and_lead_to_one_another(page, visit):
    visit(page, "bakery/process/buns/00.01.005")
    expect(page.locator("dt:has-text('3.3') + dd", has_text="00.01.005")).to_have_count(1)
    fact(page, "Place").get_by_role("link").click()
    expect(page.locator("h1")).to_have_text("Qingdao")
    page.locator(".trail a").last.click()
    expect(page.locator("h1")).to_contain_text("Shandong")  # which no collection says
    expect(page.locator("td.name > a")).to_have_text(["Buns; gas oven", OIL])
    visit(page, "place/CN")
    expect(page.locator("h1")).to_have_text("China")
    expect(page.locator(".bars li")).to_have_text(re.compile("Shandong.*2"))
    visit(page, "")
    page.get_by_role("link", name="Browse by region").first.click()
    page.get_by_role("link", name="Europe").click()
    page.get_by_role("link", name="France").click()
    expect(page.locator("td.name > a", has_text="Bread baking")).to_be_visible()


def test_a_term_is_found_by_its_name_its_number_or_its_meaning(page, visit):
    visit(page, "ontology")
    box, best = page.get_by_label("Find a term"), page.locator("#terms li").first
    box.fill("exchange")
    box.press("Enter")
    expect(best).to_contain_text("lci:exchange")
    expect(best).to_contain_text("An input or output of a process")
    for text, term in [
        ("1.2.12.3", "iso:parameter"),
        ("<https://w3id.org/lcigraph/core#baseAmount>", "lci:baseAmount"),
        ("landfill recycling alternatives", "lci:scenario"),
    ]:
        box.fill(text)
        expect(best.locator("code")).to_have_text(term)
    page.reload()
    best.get_by_role("link").click()
    expect(page.locator("#scenario")).to_be_in_viewport()
    box.fill("zzz")
    box.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("No term")


def test_a_lean_site_says_what_it_lacks_and_offers_none_of_it(page, tmp_path, monkeypatch):
    monkeypatch.setattr(lean, "LIMITS", lean.Size(90, 10**9, 10**8))
    monkeypatch.setattr(lean, "_RESERVE", 0.87)  # which leaves room for the processes alone
    site, said = tmp_path / "site", {"publisher": "Us", "license": "https://example.org/licence"}
    with pytest.warns(match="no room"):
        api.publish(
            EXAMPLES / "bakery", site, base="https://example.org/", lean=True, jobs=1, **said
        )
    with hosting(site) as home:
        page.goto(home)
        expect(page.locator("main")).to_contain_text("does without: JSON-LD")
        expect(page.get_by_role("searchbox")).to_have_attribute("placeholder", "Name or place")
        page.goto(f"{home}search/?q=124-38-9")
        expect(page.locator("main")).to_contain_text(re.compile("for some flows.*nor any CAS"))
        page.goto(f"{home}bakery/process/{BREAD}/01.00.000/")
        expect(page.locator("main")).to_contain_text("This site has no JSON-LD.")
        printed = page.locator("code", has_text="https://example.org/").all_text_contents()
    assert printed
    for address in printed:
        assert (site / address.removeprefix("https://example.org/") / "index.html").is_file()


def test_the_printed_report(page, tmp_path):
    report = tmp_path / "report.html"
    done = lcigraph("report", bakery(tmp_path / "bakery"), "--process", "buns", "-o", report)
    assert done.returncode == 0, done.stderr
    page.emulate_media(media="print")
    page.goto(report.as_uri())
    expect(page.locator("tr", has_text="Version number")).to_contain_text("00.01.005")
    inputs, outputs = (
        page.locator(f"h4:has-text('{name}') + div") for name in ("Inputs", "Outputs")
    )
    expect(inputs).to_contain_text("Wheat flour")
    expect(inputs).not_to_contain_text("carbon dioxide")
    expect(outputs.get_by_text("0.142857", exact=True)).to_be_visible()
