"""The query page in headless Chromium."""

import re

import pytest

from sites import MANY, MARKUP, SCRIPT_ADDRESS, SECRET, expect


@pytest.fixture
def editor(page, public_server):
    page.goto(f"{public_server.address}sparql")
    return page


def field(page, name):
    return page.get_by_label(name, exact=True)


def press(page, name):
    page.get_by_role("button", name=name).click()


def column(page, number):
    return page.locator(f"#answer td:nth-child({number})")


def starting(start):
    return re.compile(f"^{start}")


def run(page, query):
    field(page, "Query").fill(query)
    press(page, "Run")


def test_run_obeys_the_form(editor):
    field(editor, "name").fill("milling")
    press(editor, "Run")
    expect(column(editor, 2)).to_have_text([starting("Flour milling")])
    field(editor, "name").fill("batch")
    editor.keyboard.press("Enter")
    expect(editor.get_by_role("status")).to_have_text(f"{MANY} rows.")


def test_no_year_is_asked_for_until_one_is_given(editor):
    expect(field(editor, "year")).to_have_value("")
    assert "?year = 0" not in field(editor, "Query").input_value()
    field(editor, "year").fill("2021")
    press(editor, "Run")
    expect(column(editor, 2)).to_have_text([starting("Wheat growing")])
    expect(column(editor, 4)).to_have_text(["2021"])


def test_a_download_obeys_the_form(editor):
    field(editor, "name").fill("milling")
    with editor.expect_download() as download:
        press(editor, "Get as CSV")
    _, row = download.value.path().read_text("utf-8").splitlines()
    assert "Flour milling" in row


def test_a_value_in_the_form_is_only_text(editor):
    field(editor, "name").fill(MARKUP)
    press(editor, "Run")
    expect(column(editor, 2)).to_have_text([f"Markup {MARKUP}; gas oven"])
    expect(editor.locator("main img")).to_have_count(0)


def test_a_form_that_cannot_be_run_says_why(editor, public_server):
    field(editor, "year").fill("last")
    press(editor, "Run")
    expect(editor.get_by_role("status")).to_have_text("The query was not run.")
    expect(editor.locator(".notice")).to_contain_text("Year must be a whole number")
    editor.goto(f"{public_server.address}sparql?start=impacts")
    field(editor, "method").fill("")
    press(editor, "Run")
    expect(editor.locator(".notice")).to_contain_text("Fill in method")


def test_a_method_or_process_can_be_given_by_name(page, public_server):
    page.goto(f"{public_server.address}sparql?start=impacts")
    field(page, "method").fill("changement climatique, 100 ans")
    field(page, "process").fill("Batch 07; gas oven")
    press(page, "Run")
    expect(column(page, 1)).to_have_text(["batch-7"])
    column(page, 1).get_by_role("link").click()
    expect(page.locator("#results")).to_contain_text("Batch 07")


def test_a_query_written_by_hand_is_kept_until_the_form_is_asked_for(editor):
    field(editor, "name").fill("milling")
    run(editor, "SELECT (7 AS ?own) {}")
    expect(column(editor, 1)).to_have_text(["7"])
    expect(field(editor, "name")).to_be_hidden()
    press(editor, "Use the form again")
    press(editor, "Run")
    expect(column(editor, 2)).to_have_text([starting("Flour milling")])


def test_the_colours_lie_exactly_under_the_text(editor):
    query = 'SELECT ?x { ?x lci:name "a # <b>" } # note\n' + "\n" * 40 + "x" * 300 + "\n"
    field(editor, "Query").fill(query)
    kinds = {"keyword": "SELECT", "variable": "?x", "term": "lci:name", "string": '"a # <b>"'}
    colours = set()
    for kind, text in (kinds | {"comment": "# note"}).items():
        token = editor.locator(f"#colours .{kind}").first
        expect(token).to_have_text(text)
        colours.add(token.evaluate("token => getComputedStyle(token).color"))
    assert len(colours) == 5
    under, area = editor.locator("#colours"), field(editor, "Query")
    assert under.text_content() == query + "\n"
    assert under.bounding_box() == area.bounding_box()
    assert area.evaluate("area => [area.scrollLeft, area.scrollTop]") == [0, 0]


def test_terms_are_completed_by_keyboard(editor):
    area, keys = field(editor, "Query"), editor.keyboard
    offers = editor.get_by_role("listbox").get_by_role("option")
    area.fill("?e ")
    keys.type("lci:isRe")
    expect(offers.locator("code")).to_have_text(["lci:isReference", "lci:isReminder"])
    keys.press("ArrowDown")
    expect(editor.locator("#offers [aria-selected=true]")).to_contain_text("for information only")
    keys.press("Enter")
    expect(area).to_have_value("?e lci:isReminder")
    expect(offers).to_have_count(0)
    keys.press("Control+z")
    assert "isReminder" not in area.input_value()

    area.fill("is")
    keys.press("Control+Space")
    keys.press("Tab")
    keys.type("Direction_O")
    keys.press("Tab")
    expect(area).to_have_value("iso:Direction_Outputs")


def test_terms_are_completed_by_mouse_and_only_where_they_belong(editor):
    area, keys = field(editor, "Query"), editor.keyboard
    offers = editor.get_by_role("listbox").get_by_role("option")
    area.fill("")
    keys.type("lci:baseA")
    offers.filter(has_text="lci:baseAmount").click()
    keys.type(" lci:unit\n# lci:")
    expect(offers).to_have_count(0)
    keys.type("\nlci:")
    expect(offers.first).to_be_visible()
    keys.press("Escape")
    keys.press("Tab")
    expect(area).not_to_be_focused()
    expect(area).to_have_value("lci:baseAmount lci:unit\n# lci:\nlci:")


def test_columns_sort_by_value_with_empty_cells_last(editor):
    run(editor, 'SELECT ?n ?t { VALUES (?n ?t) { (10 "b") (UNDEF "C") (9.5e0 "a") (-2 UNDEF) } }')
    headers = editor.locator("#answer th")
    headers.first.get_by_role("button").click()
    expect(column(editor, 1)).to_have_text(["-2", "9.5", "10", ""])
    editor.keyboard.press("Enter")
    expect(column(editor, 1)).to_have_text(["10", "9.5", "-2", ""])
    expect(headers.first).to_have_attribute("aria-sort", "descending")
    headers.last.get_by_role("button").click()
    expect(column(editor, 2)).to_have_text(["a", "b", "C", ""])


def test_sorting_takes_in_the_rows_that_are_not_shown(editor):
    digits = " ".join(map(str, range(40)))
    run(editor, f"SELECT (?a * 40 + ?b AS ?n) {{ VALUES ?a {{{digits}}} VALUES ?b {{{digits}}} }}")
    expect(editor.get_by_role("status")).to_contain_text("1,600 rows. The first 1,000")
    editor.locator("#answer th button").dblclick()
    expect(column(editor, 1).first).to_have_text("1599")


def test_results_link_to_data_and_terms_but_to_no_script(editor):
    run(
        editor,
        f"""SELECT ?process (iso:Area_FR AS ?term) (<{SCRIPT_ADDRESS}> AS ?script)
        (<https://example.com/a> AS ?web) {{ ?process lci:name "Batch 07; gas oven" }}""",
    )
    links = editor.locator("#answer a")
    expect(links).to_have_text(
        [starting("bakery/process/"), "iso:Area_FR", "https://example.com/a"]
    )
    links.nth(1).click()
    expect(editor.locator("#Area_FR")).to_be_in_viewport()
    editor.go_back()
    links.first.click()
    expect(editor.locator("h1")).to_have_text("Batch 07; gas oven")


def test_the_address_brings_back_the_form_its_results_and_their_order(editor, browser):
    editor.context.grant_permissions(["clipboard-read", "clipboard-write"])
    field(editor, "name").fill("batch 0")
    press(editor, "Run")
    editor.locator("#answer th button").nth(1).dblclick()
    press(editor, "Copy link")
    expect(editor.get_by_role("status")).to_have_text("The link is copied.")
    with browser.new_page() as other:
        other.goto(editor.evaluate("() => navigator.clipboard.readText()"))
        expect(field(other, "name")).to_have_value("batch 0")
        names = [f"Batch 0{number}; gas oven" for number in range(9, -1, -1)]
        expect(column(other, 2)).to_have_text(names)


def test_the_address_brings_back_a_query_written_by_hand(editor, browser):
    query = 'SELECT ("é & #1 + 50%" AS ?text)\n{}'
    run(editor, query)
    expect(column(editor, 1)).to_have_count(1)
    with browser.new_page() as other:
        other.goto(editor.url)
        expect(field(other, "Query")).to_have_value(query)
        expect(column(other, 1)).to_have_text(["é & #1 + 50%"])


def test_the_form_works_without_scripts(browser, public_server):
    with browser.new_page(java_script_enabled=False) as page:
        page.goto(f"{public_server.address}sparql")
        field(page, "name").fill("milling")
        with page.expect_navigation():
            press(page, "Write the query")
        assert '"milling"' in field(page, "Query").input_value()


def test_the_page_fits_a_phone(editor):
    editor.set_viewport_size({"width": 360, "height": 700})
    press(editor, "Run")
    expect(column(editor, 1).first).to_be_in_viewport()
    assert editor.locator("html").evaluate("root => root.scrollWidth") == 360


def test_lists_keep_markup_as_text_and_offer_nothing_that_is_held_back(page, public_server):
    page.goto(f"{public_server.address}sparql?start=inventory")
    field(page, "process").click()
    expect(page.locator("#values")).to_contain_text(f"Markup {MARKUP}")
    assert SECRET not in page.locator("#values").inner_text()
    field(page, "process").fill(SECRET)
    expect(page.locator("#remarks")).to_have_text(f"There is no process {SECRET} on this site.")
    expect(page.locator("#values")).to_be_hidden()
    expect(page.locator("main img")).to_have_count(0)
