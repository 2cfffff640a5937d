"""The served and the published site in headless Chromium."""

import re

from playwright.sync_api import expect

from sites import BREAD, MANY, MARKUP, SCRIPT_ADDRESS


def search(page, text):
    page.get_by_role("searchbox").fill(text)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text(re.compile("result|Nothing"))
    return page.locator("#results li > a")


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
    page.get_by_label("Kind").select_option("flow")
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
    assert download.value.path().read_bytes() == b"text,number\r\n'=1+1,-2\r\n"


def test_a_process_fits_a_phone(page, public_server):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{public_server.address}process/{BREAD}")
    expect(page.locator("svg.diagram.narrow")).to_be_visible()
    assert page.locator("html").evaluate("root => root.scrollWidth") == 360
