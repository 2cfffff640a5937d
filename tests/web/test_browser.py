"""The served and the published site in headless Chromium."""

import os
import re
import shutil

import pytest

from lcigraph import Store, calculate
from market import BRICK, COAL, GAS, GRIDS, OIL
from sites import BREAD, MANY, MARKUP, SCRIPT_ADDRESS, expect, hosting
from support import EXAMPLE, lcigraph

FLOUR = "c262dd83-d059-5973-b1dc-68899a48b348"


def search(page, text):
    page.get_by_role("searchbox").fill(text)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text(re.compile("result|Nothing"))
    return page.locator("#results td.name > a")


def test_search_open_a_process_and_follow_a_link_to_a_flow(page, home):
    page.goto(home)
    search(page, "馒头").click()
    expect(page.locator("h1")).to_have_text("Steamed buns; gas oven")
    expect(page.locator("svg.diagram.wide")).to_contain_text("Wheat flour")
    page.locator("table.exchanges").get_by_role("link", name="Wheat flour", exact=True).click()
    expect(page.locator("h1")).to_have_text("Wheat flour")
    expect(page.locator("#makes + table")).to_contain_text("Flour milling")


def test_static_search_finds_what_the_server_finds(page, public_server, static_home):
    queries = (
        "Bread",
        "laughing GAS",
        "0010024-97-2",
        "ble",
        "馒",
        "ou",
        BREAD[:8],
        "zzz",
        "ａｔｃｈ 1",
    )
    found = []
    for home in public_server.address, static_home:
        page.goto(home)
        found.append([search(page, query).all_text_contents() for query in queries])
    assert found[0] == found[1]
    assert [bool(names) for names in found[0]] == [query != "zzz" for query in queries]


def test_filters_and_further_results(page, home):
    page.goto(home)
    results = search(page, "batch")
    expect(page.get_by_role("status")).to_have_text(f"{MANY} results")
    page.locator("#more, a[rel=next]").click()
    expect(results.last).to_have_text("Batch 49; gas oven")
    search(page, "electricity")
    page.locator("#by-kind").get_by_role("link", name="Flows").click()
    expect(results).to_have_text(["Electricity"])


def test_markup_and_script_addresses_stay_text(page, home):
    page.goto(home)
    search(page, MARKUP).filter(has_text="Markup").click()
    expect(page.locator("h1")).to_have_text(f"Markup {MARKUP}; gas oven")
    expect(page.get_by_text(SCRIPT_ADDRESS).first).to_be_visible()
    expect(page.locator("main img, main script, a[href^=javascript]")).to_have_count(0)


def test_run_a_query(page, public_server):
    page.goto(public_server.address)
    with page.expect_navigation():
        page.get_by_role("link", name="Query").click()
    page.get_by_role("button", name="Run").click()
    expect(page.locator("#answer")).to_contain_text(f"Markup {MARKUP}")
    with page.expect_navigation():
        page.get_by_label("Start from").select_option("impacts")
    expect(page.get_by_label("method", exact=True)).not_to_be_empty()
    page.get_by_role("button", name="Run").click()
    expect(page.locator("#answer")).to_contain_text("kg CO2-eq")
    page.get_by_label("Query", exact=True).fill("SELECT nonsense")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("status")).to_have_text("The query was not answered.")


def test_the_csv_download_runs_no_formula(page, public_server):
    page.goto(f"{public_server.address}sparql")
    page.get_by_label("Query", exact=True).fill('SELECT ("=1+1" AS ?text) (-2 AS ?number) {}')
    with page.expect_download() as download:
        page.get_by_role("button", name="Get as CSV").click()
    assert download.value.path().read_bytes() == b"\xef\xbb\xbftext,number\n'=1+1,-2\n"
    assert download.value.suggested_filename == "query-text-number.csv"


def test_a_process_fits_a_phone(page, public_server):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{public_server.address}process/{BREAD}")
    expect(page.locator("svg.diagram.narrow")).to_be_visible()
    assert page.locator("html").evaluate("root => root.scrollWidth") == 360


@pytest.fixture(scope="module", params=["served", "static"])
def market(request):
    if request.param == "served":
        yield str(request.getfixturevalue("market_client").base_url)
        return
    with hosting(request.getfixturevalue("market_site").parent) as address:
        yield f"{address}market/"


def pick(page, market, *queries):
    for query in queries:
        page.goto(f"{market}search/?kind=process&q={query}")
        page.get_by_role("checkbox").first.check()
    page.locator(".tray").get_by_role("link", name="Compare").click()
    expect(page.get_by_role("status")).to_contain_text(f"{len(queries)} side by side")


def compare(page, market, *paths, choices=""):
    page.goto(f"{market}compare/?{'&'.join(f'p={path}' for path in paths)}{choices}")
    expect(page.locator(".sides").first).to_be_visible()


def numbers(place):
    return [float(one.get_attribute("value")) for one in place.locator("data").all()]


def cells(page, title, name):
    heading = page.get_by_role("rowheader", name=name)
    return page.get_by_role("region", name=title).locator("tr", has=heading).first.locator("td")


def test_columns_sort_and_filters_count(page, market):
    page.goto(f"{market}search/?kind=process")
    search(page, "grid mix")
    expect(page.locator("td.reference")).to_have_text(["Grid mix1 kWh"] * len(GRIDS))
    expect(page.locator("#by-location a")).to_have_text(["US United States 4", "CA Canada 1"])
    years = sorted(year for _, year, _ in GRIDS)
    for expected in years, years[::-1]:
        page.get_by_role("link", name="Year").click()
        expect(page.locator("td.year")).to_have_text(expected)
    for expected in ["CA", *["US"] * 4], [*["US"] * 4, "CA"]:
        page.get_by_role("link", name="Place").click()
        expect(page.locator("td.location")).to_have_text([*expected, "not stated"])
    page.get_by_role("link", name="2009").click()
    expect(page.get_by_role("status")).to_have_text("2 results")
    expect(page.locator("th[aria-sort=descending]")).to_have_text("Place")
    expect(page.locator("#by-location a")).to_have_text(["US United States 2"])
    expect(page.locator("#by-year a")).to_have_text(["2009 2", "2011 1", "2010 1", "2007 2"])
    page.get_by_role("link", name="2009").click()
    expect(page.get_by_role("status")).to_have_text(f"{len(GRIDS)} results")


def test_static_search_sorts_and_counts_as_the_server_does(page, market_client, market_site):
    found = []
    with hosting(market_site) as host:
        for home in market_client.base_url, host:
            found.append([])
            for query in "sort=-name", "q=e&sort=reference", "collection=epd&sort=-reference":
                page.goto(f"{home}search/?kind=process&{query}")
                expect(page.get_by_role("status")).to_contain_text("results")
                texts = page.locator("#status, #results td, .facets a").all_text_contents()
                found[-1].append([" ".join(text.split()) for text in texts])
    assert found[0] == found[1]


def test_processes_of_several_collections_are_compared_per_one_unit(page, market, browser):
    pick(page, market, COAL, OIL, "gas turbine")
    # From the files: each emission in kg times its factor, over the reference in MJ.
    stated = (
        (0.99 + 0.036e-3 * 273) / 3.6,
        (756 + 0.036 * 29.8) / 3600,
        (0.362 + 6.5e-6 * 29.8) / 3.6,
    )
    chart = page.locator("#chart")
    expect(chart.locator("h2")).to_have_text("Climate change, 100 years kg CO2-eq per 1 MJ")
    assert numbers(chart) == pytest.approx(stated)
    widths = [bar.bounding_box()["width"] for bar in chart.locator("rect").all()]
    assert [one / widths[0] for one in widths] == pytest.approx(
        [n / stated[0] for n in stated], 0.01
    )
    coal, oil, _ = cells(page, "Calculated impacts", "Climate change").all()
    expect(coal).to_contain_text("2 flows matched, carbon taken as fossil")
    expect(oil.locator(".gaps")).to_contain_text(re.compile("1 flow left out.*Flue gas"))
    expect(cells(page, "Outputs", "Flue gas").first).to_have_text("not listed")

    page.get_by_role("button", name="Carbon dioxide").click()
    page.get_by_role("button", name="Remove B").click()
    with browser.new_page() as elsewhere:
        elsewhere.goto(page.url)
        expect(elsewhere.locator("#chart h2")).to_contain_text("Carbon dioxide")
        assert numbers(elsewhere.locator("#chart")) == pytest.approx([0.99 / 3.6, 0.362 / 3.6])


def test_what_is_not_stated_gets_no_bar(page, market):
    pick(page, market, "hawaii", "texas")
    expect(page.locator("#chart li").first).to_contain_text(re.compile("Hawaii.*1 flow left out"))
    page.get_by_role("button", name="Carbon dioxide").click()
    expect(page.locator("#chart li").first).to_contain_text("not stated")
    expect(page.locator("#chart rect")).to_have_count(1)


def test_other_quantities_are_not_put_on_one_scale(page, market):
    bread = f"bakery/process/{BREAD}/01.00.000"
    compare(page, market, GAS, bread)
    expect(page.locator(".notice")).to_contain_text(
        "A: it is measured in MJ. B: it is measured in kg"
    )
    expect(page.locator("main svg")).to_have_count(0)
    assert numbers(cells(page, "Outputs", "carbon dioxide").first) == [0.362]
    compare(page, market, GAS, bread, BRICK, choices="&per=MJ")
    expect(page.locator(".notice").first).to_contain_text("A cannot be given per 1 kg")
    expect(page.locator(".notice").last).to_contain_text("An EPD (C)")
    expect(page.locator("svg.series-A")).to_have_count(0)


def test_a_stated_mass_joins_two_quantities_only_when_asked(page, market):
    compare(page, market, BRICK, "epd/process/volume/01.00.000")
    expect(page.locator(".notice")).to_contain_text("you can choose to compare per kg")
    expect(page.locator("#chart")).to_have_count(0)
    page.get_by_role("combobox", name="Per").select_option("mass")
    assert numbers(page.locator("#chart")) == pytest.approx([196 / 1000, 196 / 1000 / 1650])


def test_a_stated_mass_joins_those_that_are_per_kg_and_choices_outlast_an_addition(page, market):
    compare(page, market, BRICK, "epd/process/half/01.00.000")
    page.get_by_role("combobox", name="Per").select_option("t")
    page.get_by_role("combobox", name="Module").select_option("C4")
    page.get_by_label("Process or EPD to add").fill("brick volume")
    page.keyboard.press("Enter")
    page.get_by_role("checkbox", name="Brick volume").check()
    page.locator(".tray").get_by_role("link", name="Compare").click()
    expect(page.get_by_role("status")).to_contain_text("3 side by side")
    expect(page.get_by_role("combobox", name="Module")).to_have_value("C4")
    expect(page.locator(".notice")).to_have_text(
        "For C, figures are put per 1 t by the stated mass."
    )
    assert numbers(page.locator("#chart")) == pytest.approx([14.9, 14.9 * 2, 14.9 / 1650])


def test_life_cycle_results_are_those_of_calculate_and_electricity_can_be_per_kwh(
    page, market, market_store
):
    results = calculate(Store(market_store), method="Climate change, 100 years")
    by_id = {row["process_id"]: row for row in results if row["collection"] == "bakery"}
    chart = page.locator("#chart")
    compare(page, market, *(f"process/{one}" for one in (BREAD, FLOUR)), BRICK)
    expect(chart.locator("h2")).to_contain_text("life cycle · kg CO2-eq per 1 kg")
    bread, flour = by_id[BREAD], by_id[FLOUR]
    assert bread["value"] > bread["direct"]
    assert numbers(chart) == pytest.approx([one["value_per_base_unit"] for one in (bread, flour)])
    of_bread, _, of_brick = cells(page, "Life cycle results", "Climate change").all()
    expect(of_bread).to_contain_text(f"chain of {bread['chain']} processes")
    expect(of_bread.locator("summary")).to_contain_text(f"{bread['cut_off']} cut off")
    expect(of_brick).to_have_text("not calculated for an EPD")

    pick(page, market, COAL, OIL)
    page.get_by_role("combobox", name="Per").select_option("kWh")
    expect(chart.locator("h2")).to_contain_text("kg CO2-eq per 1 kWh")
    assert numbers(chart) == pytest.approx([0.99 + 0.036e-3 * 273, (756 + 0.036 * 29.8) / 1000])


def test_an_address_without_a_version_or_with_one_that_is_gone_leads_to_the_newest(page, home):
    gone, old = (f"bakery/process/{one}" for one in ("chinese/00.00.001", f"{BREAD}/01.00.000"))
    compare(page, home, f"process/{BREAD}", f"bakery/process/{BREAD}/", "process/CON", gone, old)
    expect(cells(page, "What is compared", "Version")).to_have_text(
        ["01.10.000", *["01.00.000"] * 3]
    )
    expect(page.locator("#failures p")).to_have_count(0)
    expect(page.locator(".notice")).to_contain_text(
        ["The address names version 00.00.001", "D is version 01.00.000. There is a newer one"]
    )


def test_a_browser_that_has_seen_a_site_compares_what_was_published_since(page, tmp_path):
    database, site = shutil.copytree(EXAMPLE, tmp_path / "bakery"), tmp_path / "site"

    def publish():
        done = lcigraph(
            "publish", database, "--base", "https://example.org/", "-o", site, "--jobs", 1
        )
        assert done.returncode == 0, done.stderr
        shutil.rmtree(site / "process")  # as on a lean site that has no room for these
        for path in site.rglob("*"):
            os.utime(path, (0, 10**9))  # the older a file, the longer a browser keeps it

    def edit(path, *changes):
        text = path.read_text("utf-8")
        for old, new in changes:
            assert old in text, old
            text = text.replace(old, new)
        path.write_text(text, "utf-8")

    publish()
    with hosting(site) as host:
        addresses = f"{GAS}/", f"bakery/process/{BREAD}/01.00.000/"
        compare(page, host, *addresses)
        assert numbers(cells(page, "Outputs", "carbon dioxide").first) == [0.362]
        gas, bread = (database / "processes" / f"{one.split('/')[2]}.xml" for one in addresses)
        edit(gas, (">0.362<", ">0.5<"))
        edit(bread, ("Bread baking", "Loaf baking"), ("Version>01.00.000", "Version>02.00.000"))
        edit(next(database.glob("lciamethods/*")), ("Climate change", "Warming"))
        publish()
        page.goto(host)
        compare(page, host, *addresses)
        assert numbers(cells(page, "Outputs", "carbon dioxide").first) == [0.5]
        expect(page.locator(".sides thead a").last).to_contain_text("Loaf baking")
        expect(cells(page, "Calculated impacts", "Warming")).to_have_count(2)


def test_declarations_keep_modules_scenarios_standards_and_units_apart(page, market):
    half, old, grams = (f"epd/process/{name}/01.00.000" for name in ("half", "old", "grams"))
    compare(page, market, BRICK, half, old)
    expect(page.locator(".notice")).to_contain_text("EN 15804+A1 (C) and EN 15804+A2 (A and B)")
    expect(cells(page, "What is compared", "Valid until").last).to_have_text("2020-04-14 expired")
    chart = page.locator("#chart")
    assert numbers(chart) == pytest.approx([196 / 1000, 196 / 500])
    expect(chart.locator("li").last).to_contain_text("follows EN 15804+A1")
    page.get_by_role("combobox", name="Module").select_option("A4")
    expect(cells(page, "Declared results, module A4", "GWP-total").nth(1)).to_have_text(
        "not declared"
    )
    compare(page, market, BRICK, old, choices="&module=C3&show=GWP (%2BA1)")
    assert numbers(chart) == pytest.approx([2.5 / 1000, 14.9 / 1000])
    expect(chart).to_contain_text("Scenario Crushing: The bricks are crushed")
    compare(page, market, BRICK, grams)
    warming = cells(page, "Declared results", "GWP-total")
    expect(warming).to_have_text(["0.196 kg CO2 eq.", "0.196 g CO2 eq."])
    expect(warming.locator("svg")).to_have_count(0)


def test_a_comparison_says_what_it_cannot_load_and_keeps_markup_as_text(page, home):
    compare(
        page, home, "bakery/process/markup/01.00.000", "bakery/process/secret/01.00.000", "bakery"
    )
    expect(page.locator("#failures p")).to_contain_text(["no such process"] * 2)
    expect(page.locator(".sides a")).to_have_text(f"Markup {MARKUP}; gas oven")
    expect(page.locator("main img, main script")).to_have_count(0)
    page.goto(f"{home}compare/?p={SCRIPT_ADDRESS}")
    expect(page.locator("#failures")).to_contain_text("it is not on this site")


def test_the_table_of_a_process_is_the_same_csv_everywhere(page, market, market_client):
    page.goto(market + BRICK)
    with page.expect_download() as download:
        page.locator(".tools").get_by_text("CSV").click()
    assert download.value.suggested_filename == "clay-brick.csv"
    assert download.value.path().read_bytes().startswith(b"\xef\xbb\xbfindicator,")
    assert download.value.path().read_bytes() == market_client.get(f"{BRICK}.csv").content
    page.goto(f"{market}search/?kind=process&q=grid+mix&location=CA")
    page.get_by_role("link", name="Grid mix").click()
    with page.expect_download() as download:
        page.locator(".tools").get_by_text("CSV").click()
    assert download.value.suggested_filename == "grid-mix-ca-2011-25.csv"


def test_search_and_comparison_fit_a_phone(page, market):
    page.set_viewport_size({"width": 360, "height": 700})
    pick(page, market, COAL, "hawaii", "clay brick")
    assert page.locator("html").evaluate("root => root.scrollWidth") == 360
    page.go_back()
    expect(page.get_by_role("checkbox").first).to_be_checked()
    assert page.locator("html").evaluate("root => root.scrollWidth") == 360
