"""Life cycle results on pages, against systems worked out on paper and against `calculate`."""

import json
import re
from urllib.parse import parse_qsl, urlsplit

import httpx
import lxml.html
import pytest

import lcigraph
import small_systems
from releasing import site_text
from sites import MARKUP, crawl, expect, hosting, serving, text_of
from small_systems import CO_PRODUCT, INPUT, WIDGETS, Line, Process, id_of, making

pytestmark = pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")

SECRET = {"processDocumentation": {"restrictionsDescription": "Confidential"}}
LOSS = {"name": "loss", "value": 0.25, "isInputParameter": True, "parameterScope": "PROCESS_SCOPE"}
FLOUR = Line(INPUT, "Flour", 1.25, more={"amountFormula": "1 + loss"})
PROCESSES = (
    *WIDGETS,
    # 0.5 + 1.25 × 2, with the salt cut off.
    making("Baking", "Bread", 0.5, FLOUR, Line(INPUT, "Salt", 0.02), parameters=[LOSS]),
    making("Milling", "Flour", 2, Line(CO_PRODUCT, "Bran", 3)),
    making(f"Grinding {MARKUP}", "Meal", 8),
    making("Toasting", "Toast", 1, Line(INPUT, "Bread", 2), Line(INPUT, "Jam", 1, "kg", "Zymurgy")),
    making("Zymurgy", "Jam", 7919, **SECRET),
    making("Wasting", "Folly", 1, Line(INPUT, "Folly", 2, supplier="Wasting")),
    Process("Idling", [Line("reference", "Nothing", 1)]),
)


def path_of(name):
    return f"works/process/{id_of(name)}/unversioned"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = small_systems.olca(tmp_path_factory.mktemp("data") / "works", *PROCESSES)
    exchange = {"internalId": 1}
    system = {"@type": "ProductSystem", "@id": id_of("Lunch"), "name": "Lunch", "targetAmount": 4}
    baking, milling = ({"@type": "Process", "@id": id_of(name)} for name in ("Baking", "Milling"))
    link = {"process": baking, "provider": milling, "flow": small_systems.olca_flow(FLOUR)}
    system |= {"refProcess": baking, "refExchange": exchange, "processes": [baking, milling]}
    small_systems.save_olca(folder, "product_systems", system | {"processLinks": [link]})
    return small_systems.warming(folder)


@pytest.fixture(scope="module")
def site(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "site"
    lcigraph.publish([data], folder, base="https://example.org/", jobs=1)
    return folder


def page_of(site, name):
    return (site / path_of(name) / "index.html").read_text("utf-8")


def values(html):
    found = lxml.html.fromstring(html).cssselect(".footprint summary")
    return [tuple(map(float, row.xpath(".//@data-value | .//@data-direct"))) for row in found]


def test_the_life_cycle_result_stands_beside_the_own_part(site):
    assert values(page_of(site, "Pressing")) == [pytest.approx((1.8 / 0.79, 1))]
    assert values(page_of(site, "Baking")) == [(3, 0.5)]
    assert "Nothing in the chain counts for: Warming." in text_of(page_of(site, "Idling"), ".zero")


def test_a_model_has_the_footprint_of_its_target(site):
    html = (site / "works/model" / id_of("Lunch") / "unversioned/index.html").read_text("utf-8")
    assert values(html) == [(12, 2)]


def test_the_tree_adds_up_and_leads_to_the_suppliers(site):
    html = page_of(site, "Pressing")
    first_level = lxml.html.fromstring(html).cssselect(".spots .l1")
    parts = {line.findtext("span/a") or "own": float(line.findtext("b")) for line in first_level}
    power = 0.5 + 0.1 * 1.8 / 0.79
    expected = {"own": 1, "Generating": 2 * power, "Heating": -0.4, "Tipping": 0.15 + 0.1 * power}
    assert parts == pytest.approx(expected, rel=1e-3)
    assert len(lxml.html.fromstring(html).cssselect(".spots rect.credit")) >= 1
    assert any("again, in a loop" in line for line in text_of(html, ".spots li"))
    assert crawl(site)[1] == []


def test_each_input_shows_its_supplier_and_how_it_was_chosen(site):
    assert text_of(page_of(site, "Baking"), ".supplier") == [
        "From Milling (guessed: the only one that offers it)",
        "Cut off: nobody offers it",
    ]
    assert "To Tipping (guessed: the only one that offers it)" in text_of(
        page_of(site, "Pressing"), ".supplier"
    )


@pytest.mark.parametrize("name", ["Baking", "Pressing", "Wasting"])
def test_a_page_says_all_that_the_terminal_says(site, data, name):
    said = " ".join(text_of(page_of(site, name), ".caveats li")).casefold()
    notes = lcigraph.calculate([data], process=name, jobs=1).notes
    sentences = [re.split(r"\s*(?:--|`|\n)", note.partition(" ")[2])[0] for note in notes]
    assert any(sentences)
    assert [text for text in sentences if text.casefold() not in said] == []


def test_an_impossible_loop_gives_no_number(site):
    html = page_of(site, "Wasting")
    assert values(html) == []
    assert "No footprint can be given, as its supply chain has an impossible loop." in html


def test_a_result_says_that_it_lacks_a_held_back_supplier_and_does_not_reveal_it(site):
    html = page_of(site, "Toasting")
    assert values(html) == [(1 + 2 * 3, 1)]
    assert "Cut off: its supplier is held back" in text_of(html, ".supplier")
    assert "This site holds back the supplier of 1 input" in text_of(html, ".caveats li")[0]
    figures = json.loads(
        lxml.html.fromstring(html).get_element_by_id("figures").get("data-figures")
    )
    assert figures["lifeCycle"]["heldBack"] is True
    assert not re.search(r"Zymurgy|\b(7919|7926)\b", site_text(site))


def test_a_result_says_that_it_rests_on_restricted_data_that_was_let_out(data, tmp_path):
    lcigraph.publish([data], tmp_path, base="https://example.org/", release=["Zymurgy"], jobs=1)
    html = page_of(tmp_path, "Toasting")
    assert values(html) == [(7926, 1)]
    assert "The result rests on 1 restricted process." in text_of(html, ".caveats li")


def test_a_site_follows_the_links_that_its_store_keeps(data, tmp_path):
    links = tmp_path / "links.csv"
    links.write_text(f"flow_name,supplier\nFlour,{id_of(PROCESSES[6].name)}\n")
    store = lcigraph.Store(tmp_path / "store")
    store.load([data], links=[links], jobs=1)
    lcigraph.publish(store, tmp_path / "site", base="https://example.org/", jobs=1)
    html = page_of(tmp_path / "site", "Baking")
    assert values(html) == [(0.5 + 1.25 * 8, 0.5)]
    assert text_of(html, ".supplier")[0] == f"From Grinding {MARKUP} (chosen by the keeper)"


@pytest.fixture(scope="module")
def client(data):
    with (
        serving(data, "--public", "--jobs", 1) as server,
        httpx.Client(base_url=server.address, trust_env=False, timeout=60) as opened,
    ):
        yield opened
    assert "Traceback" not in server.said


def as_json(client, name, **changes):
    return client.get(f"{path_of(name)}.footprint.json", params=changes)


@pytest.mark.integration
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, 3),
        ({"amount": "2 t"}, 6000),
        ({"allocation": "mass"}, 0.5 + 1.25 * 2 / 4),
        ({"set.loss": "1"}, 4.5),
        ({"supplier.3": "none"}, 0.5),
        ({"supplier.3": id_of(PROCESSES[6].name), "set.LOSS": "0", "amount": "3"}, 25.5),
    ],
)
def test_a_program_gets_a_changed_footprint_as_json(client, changes, expected):
    answer = as_json(client, "Baking", **changes).json()
    assert answer["results"][0]["value"] == pytest.approx(expected)
    assert sum(row["direct"] for row in answer["tree"]) == pytest.approx(expected)
    assert "Salt" in [gap["flow_name"] for gap in answer["gaps"]]
    page = client.get(f"{path_of('Baking')}.footprint", params=changes)
    assert values(page.text)[0][0] == answer["results"][0]["value"]


@pytest.mark.integration
@pytest.mark.parametrize("changes", [{}, {"amount": "2 t"}, {"allocation": "none"}])
def test_show_picks_tables_which_are_those_of_the_whole_answer(client, changes):
    whole = as_json(client, "Baking", **changes).json()
    picked = as_json(client, "Baking", show="results,tree", **changes).json()
    assert picked == {key: whole[key] for key in whole.keys() - {"gaps", "links"}}
    assert as_json(client, "Baking", show="hot").status_code == 400


@pytest.mark.integration
def test_the_json_has_the_rows_of_calculate(client, data):
    expected = lcigraph.calculate([data], process="Pressing", jobs=1)
    assert as_json(client, "Pressing").json()["results"] == list(expected)


@pytest.mark.integration
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"amount": "1 kWh"}, "does not convert"),
        ({"amount": MARKUP}, "is not a number with a unit"),
        ({"allocation": "whim"}, "allocation is one of"),
        ({"set.loss": "much"}, "takes a number"),
        ({"set.gain": "1"}, 'no parameter "gain"'),
        ({"supplier.9": "Milling"}, "no input with the number 9"),
        ({"supplier.3": "Zymurgy"}, 'no supplier "Zymurgy"'),
    ],
)
def test_a_change_that_cannot_be_made_is_explained(client, changes, cause):
    answer = as_json(client, "Baking", **changes)
    assert (answer.status_code, cause in answer.json()["error"]) == (400, True)
    page = client.get(f"{path_of('Baking')}.footprint", params=changes)
    assert page.status_code == 400
    assert cause in text_of(page.text, "[role=alert]")[0].casefold().replace("zym", "Zym")
    assert "<script>alert" not in page.text


@pytest.mark.integration
def test_no_change_gets_at_a_held_back_process(client):
    assert as_json(client, "Zymurgy").status_code == 404
    for changes in {}, {"supplier.4": "Zymurg"}, {"supplier.4": id_of("Zymurgy")}:
        for ending in ".footprint", ".footprint.json":
            text = client.get(path_of("Toasting") + ending, params=changes).text
            assert not re.search(r"Zymurgy|\b(7919|7926)\b", text)


def test_a_visitor_changes_a_footprint_and_shares_the_address(page, client):
    page.goto(f"{client.base_url}{path_of('Baking')}")
    page.get_by_role("link", name="Change the amount").click()
    page.get_by_label("Amount").fill("10 kg")
    page.get_by_label("loss").fill("0.5")
    page.get_by_label("Allocation").select_option("mass")
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator("[data-value]")).to_have_text("12.5")
    shared = dict(parse_qsl(urlsplit(page.url).query, keep_blank_values=True))
    assert shared == {"amount": "10 kg", "allocation": "mass", "set.loss": "0.5"}
    page.goto(page.url)
    page.get_by_label("Flour").fill("none")
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator("[data-value]")).to_have_text("5")
    expect(page.locator(".supplier").first).to_have_text("Cut off: you chose no supplier")


def test_the_tree_of_a_published_site_fits_a_phone_and_leads_to_a_supplier(page, site):
    page.set_viewport_size({"width": 360, "height": 700})
    with hosting(site) as address:
        page.goto(f"{address}{path_of('Toasting')}/")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.locator(".spots").get_by_role("link", name="Milling").click()
        expect(page.locator("h1")).to_have_text("Milling")


def test_a_comparison_names_the_gaps_of_each_chain(page, site):
    asked = "&".join(f"p={path_of(name)}" for name in ("Baking", "Toasting", "Wasting"))
    with hosting(site) as host:
        page.goto(f"{host}compare/?{asked}")
        baking, toasting, wasting = (
            page.get_by_role("region", name="Life cycle results").locator("tbody td").nth(place)
            for place in range(3)
        )
        expect(baking.locator("data")).to_have_text("3")
        expect(baking.locator("summary")).to_have_text("1 cut off, 1 unallocated")
        expect(toasting.locator("data")).to_have_text("7")
        expect(toasting.locator("summary")).to_contain_text("supplier held back")
        expect(wasting).to_have_text(re.compile("^not calculated.*impossible loop"))
        expect(page.locator("#chart svg.incomplete")).to_have_count(2)
