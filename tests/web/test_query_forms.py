"""The forms of the query page in headless Chromium: their lists, notes, near misses and files."""

import json
import re

import lxml.html
import pytest

from lcigraph import Store
from lcigraph.querying.library import library
from market import COAL, GRIDS, OIL
from sites import expect, text_of
from support import lcigraph

CLIMATE = "Climate change, 100 years"


@pytest.fixture
def open_form(page, market_client):
    def opened(query, **values):
        fields = {f"with-{name}": value for name, value in values.items()}
        page.goto(
            str(market_client.base_url.join("sparql").copy_merge_params({"start": query, **fields}))
        )
        return page

    return opened


def field(page, name):
    return page.get_by_label(name, exact=True)


def press(page, name):
    page.get_by_role("button", name=name).click()


def column(page, name):
    return page.locator(f'#answer td[data-column="{name}"]')


def saved(page, button):
    with page.expect_download() as download:
        press(page, button)
    return download.value.suggested_filename, download.value.path().read_bytes()


def test_notes_stand_above_the_table_and_lead_to_the_list(open_form, market_store):
    page = open_form("impacts", method=CLIMATE, per="MJ", product="electricity")
    press(page, "Run")
    values = {"method": CLIMATE, "per": "MJ", "product": "electricity"}
    answer = Store(market_store).query("impacts", values)
    notes = page.locator("#notes > div")
    expect(notes).to_have_count(len(answer.notes))
    for note, shown in zip(answer.notes, notes.all_inner_texts(), strict=True):
        first_sentence = note.partition(": ")[2].partition(". ")[0]
        assert first_sentence.lower() in shown.lower()
        assert "lcigraph" not in shown and "--" not in shown
    assert notes.last.bounding_box()["y"] < page.locator("#answer").bounding_box()["y"]
    shown = list(map(float, column(page, "value per base unit").all_inner_texts()))
    assert shown == pytest.approx([row["value_per_base_unit"] for row in answer], rel=1e-11)

    # Of these processes only the oil plant has such an exchange. A grid mix has another.
    expect(notes.first).to_contain_text("Left out 1 exchange that may count")
    expect(notes.first.locator("li")).to_have_text([re.compile("^1 because ")])
    notes.first.get_by_role("link").click()
    expect(column(page, "flow name").first).to_have_text("Flue gas")
    assert column(page, "is left out").all_inner_texts().count("true") == 1


@pytest.mark.parametrize("width", [1280, 360])
def test_what_a_ranking_goes_by_is_on_the_screen(open_form, width):
    page = open_form("impacts", method=CLIMATE, per="MJ")
    page.set_viewport_size({"width": width, "height": 800})
    press(page, "Run")
    for name in "value per base unit", "unit", "base unit", "reference amount", "left out":
        column(page, name).first.wait_for()
        box = column(page, name).first.bounding_box()
        assert box["x"] + box["width"] <= width, name


def test_files_are_those_of_the_command(open_form, market_store, tmp_path):
    page = open_form("impacts", method=CLIMATE, process=OIL)
    for ending in "csv", "json":
        file = tmp_path / f"answer.{ending}"
        values = "-p", f"method={CLIMATE}", "-p", f"process={OIL}"
        lcigraph("query", "impacts", "--store", market_store, *values, "-o", file)
        name = f"impacts-climate-change-100-years-electricity-from-oil.{ending}"
        assert saved(page, f"Get as {ending.upper()}") == (name, file.read_bytes())
        expect(page.locator("#notes")).to_contain_text("Left out 1 exchange")

    field(page, "Query").fill("CONSTRUCT { <urn:a> <urn:b> 1 } {}")
    name, content = saved(page, "Get as JSON")
    assert (name, json.loads(content)[0]["@id"]) == ("query.jsonld", "urn:a")
    field(page, "Query").fill("SELECT nonsense")
    press(page, "Get as CSV")
    expect(page.get_by_role("status")).to_contain_text("no file was saved")
    expect(page.locator("#answer pre")).to_contain_text("line 1")
    expect(field(page, "Query")).to_have_value("SELECT nonsense")


def test_what_was_typed_survives_a_reload_back_and_the_form(open_form):
    page = open_form("emitters")
    field(page, "to").fill("Water")
    page.reload()
    expect(field(page, "to")).to_have_value("Water")
    query, area = "SELECT (7 AS ?own) {}", field(page, "Query")
    area.fill(query)
    page.reload()
    expect(area).to_have_value(query)
    page.get_by_role("link", name="Ontology").click()
    page.go_back()
    expect(area).to_have_value(query)

    press(page, "Use the form again")
    expect(area).to_have_value(re.compile('"Water"'))
    press(page, "Back to your own query")
    press(page, "Run")
    expect(column(page, "own")).to_have_text("7")
    area.fill(f"{query} # typed since it ran")
    with page.expect_navigation():
        page.get_by_label("Start from").select_option("methods")
    area.fill("ASK {}")
    page.go_back()
    expect(area).to_have_value(f"{query} # typed since it ran")
    expect(page.get_by_label("Start from")).to_have_value("emitters")


def test_namesakes_are_told_apart_and_picked_from_a_list(open_form):
    page = open_form("inventory", process="Grid mix")
    expect(page.locator("#remarks")).to_contain_text(f"means {len(GRIDS)} different data sets")
    field(page, "process").click()
    options = page.get_by_role("listbox").get_by_role("option")
    expect(options).to_have_count(len(GRIDS))
    assert len(set(options.all_inner_texts())) == len(GRIDS)
    field(page, "process").fill("grid canada")
    expect(options).to_have_text([re.compile("Grid mix CA · 2011")])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#remarks")).to_contain_text("Process: Grid mix · CA · 2011")
    field(page, "collection").click()
    options.filter(has_text="grids").click()
    press(page, "Run")
    expect(column(page, "collection").first).to_have_text("grids")


@pytest.mark.parametrize(
    ("query", "values", "suggestion"),
    [
        ("processes", {"location": "Canada"}, "Canada"),
        ("processes", {"location": "Germany"}, "Europe"),
        ("processes", {"name": "Electrcity, from coal"}, COAL),
        ("coverage", {"collection": "bakkery"}, "bakery"),
        ("emitters", {"substance": "CO2"}, "124-38-9"),
        ("emitters", {"substance": "carbon dioxyde"}, re.compile("carbon dioxide", re.I)),
        ("inventory", {"process": "Electricity from coal"}, COAL),
        ("factors", {"method": "climate chnage, 100 years"}, CLIMATE),
    ],
)
def test_a_near_miss_leads_to_what_was_meant(open_form, query, values, suggestion):
    page = open_form(query, **values)
    press(page, "Run")
    expect(page.get_by_role("status")).to_have_text("Nothing was found.")
    page.locator(".notice").get_by_role("link", name=suggestion).first.click()
    expect(page.get_by_role("status")).to_have_text(re.compile(r"^[1-9]\d* rows?\."))


def test_a_misspelt_term_is_named(open_form):
    page = open_form("methods")
    field(page, "Query").fill("SELECT * { ?process a lci:Proces }")
    press(page, "Run")
    expect(page.locator("#notes")).to_have_text(
        "lci:Proces is not in the ontology. Did you mean lci:Process?"
    )


def test_a_form_runs_as_it_opens(open_form):
    page = open_form("suppliers")
    press(page, "Run")
    expect(column(page, "flow name").first).to_have_text(field(page, "substance").input_value())


@pytest.mark.parametrize("name", library())
def test_a_form_has_help_for_a_page_and_examples_that_find_something(market_client, name):
    html = market_client.get(f"sparql?start={name}", headers={"Accept": "text/html"}).text
    (help_text,) = text_of(html, "#fields")
    assert not re.search(r"lcigraph|\bquery \w+ gives|--\w|`|IRI|calculate\b", help_text)
    if name == "shared-flows":  # each collection has flows of its own
        assert text_of(html, "#remarks") == ["No two collections of this site share any."]
    elif any(parameter.default is None for parameter in library()[name].parameters):
        values = dict(lxml.html.fromstring(html).get_element_by_id("library").form_values())
        assert market_client.get("sparql", params={**values, "get": "csv"}).text.count("\n") > 1


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ("get=csv", "Send either"),
        ("get=csv&start=methods&query=ASK{}", "Send either"),
        ("get=pdf&start=methods", "must be csv or json"),
        ("get=csv&start=../README", "no query named"),
        ("get=csv&start=methods&with-colour=red", "no parameter 'colour'"),
        ("get=csv&start=factors", "needs with-method"),
        ("get=csv&start=inventory&with-process=Grid mix", "6 different data sets"),
        ("get=csv&query=ASK{}&default-graph-uri=urn:a", "no graphs"),
    ],
)
def test_a_file_that_cannot_be_made_is_refused_with_the_cause(market_client, asked, cause):
    refusal = market_client.get(f"sparql?{asked}")
    assert (refusal.status_code, cause in refusal.text) == (400, True), refusal.text
