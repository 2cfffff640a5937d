"""The static site as files."""

import gzip
import hashlib
import json
import re

import httpx
import lxml.html
import pyoxigraph as ox
import pytest
import rdflib
from lxml import etree
from rdflib.namespace import DCTERMS, RDF, VOID

from sites import BREAD, MARKUP, ODD_IDS, SECRET, crawl, hosting, text_of
from support import EXAMPLE, lcigraph, nquads

BASE = "https://example.org/site/"
RECORD = f"bakery/process/{BREAD}/01.00.000"
DCAT = rdflib.Namespace("http://www.w3.org/ns/dcat#")
SPDX = rdflib.Namespace("http://spdx.org/rdf/terms#")


@pytest.fixture
def site(published):
    return published[0]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def dump(site):
    return gzip.decompress((site / "dumps" / "bakery.nq.gz").read_bytes())


def publish(output, *arguments):
    return lcigraph("publish", *arguments, "--base", BASE, "-o", output, "--jobs", 1)


def test_no_link_is_broken(site):
    pages, broken = crawl(site)
    assert broken == []
    assert {f"{RECORD}/index.html", "bakery/process/all-2.html", "flow/lost/index.html"} < pages


def test_a_term_of_the_ontology_gets_no_page_of_the_data(site):
    assert not list(site.glob("https*"))


def test_the_crawler_finds_broken_links(tmp_path):
    (tmp_path / "index.html").write_text('<a href="gone.html"></a><a href="#gone"></a>')
    assert len(crawl(tmp_path)[1]) == 2


def test_an_iri_leads_to_its_page_with_data_beside_it(site):
    with hosting(site) as host, httpx.Client(base_url=host, trust_env=False) as client:
        page = client.get(RECORD, follow_redirects=True).text
        assert text_of(page, "h1") == ["Bread baking; gas oven"]
        leading_on = lxml.html.fromstring(client.get(f"process/{BREAD}/").text)
        assert "/01.10.000/" in leading_on.xpath("//meta[@http-equiv='refresh']/@content")[0]
    for name in "index.ttl", "index.jsonld":
        graph = rdflib.Graph().parse(site / RECORD / name)
        data_set = graph.value(rdflib.URIRef(BASE + RECORD), DCTERMS.isVersionOf)
        assert str(data_set) == f"{BASE}process/{BREAD}"


def test_file_names_are_safe_everywhere(site, published):
    names = list(contents(site))
    assert [path.name for path in site.parent.iterdir()] == ["site"]
    assert len({name.casefold() for name in names}) == len(names)
    for step in {step for name in names for step in name.split("/")}:
        assert not re.search(r'[<>:"\\|?*]|[. ]$|^(con|nul|aux|prn)(\.|$)', step, re.I), step
    titles = [
        text_of((site / page).read_bytes(), "h1")[0]
        for page in names
        if "/01.00.000/index.h" in page
    ]
    assert sum(title.startswith("Odd id") for title in titles) == len(ODD_IDS)
    assert "another address, such as" in published[1]


def test_the_description_agrees_with_the_dump(site):
    graph = rdflib.Graph().parse(site / "index.ttl")
    collection = graph.value(rdflib.URIRef(BASE), DCAT.dataset)
    assert {DCAT.Dataset, VOID.Dataset} < set(graph.objects(collection, RDF.type))
    assert str(graph.value(collection, DCTERMS.license)) == "https://example.org/licence"
    quads = list(ox.parse(dump(site), ox.RdfFormat.N_QUADS))
    assert {quad.graph_name.value for quad in quads} == {f"{BASE}bakery"} == {str(collection)}
    assert int(graph.value(collection, VOID.triples)) == len(quads)
    records = sum(str(quad.object).endswith("core#Record>") for quad in quads)
    assert int(graph.value(collection, VOID.entities)) == records
    distribution = graph.value(collection, DCAT.distribution)
    packed = (site / graph.value(distribution, DCAT.downloadURL).removeprefix(BASE)).read_bytes()
    checksum = hashlib.sha256(packed).hexdigest()
    assert int(graph.value(distribution, DCAT.byteSize)) == len(packed)
    assert (
        str(graph.value(graph.value(distribution, SPDX.checksum), SPDX.checksumValue)) == checksum
    )
    assert (site / "dumps" / "SHA256SUMS").read_text() == f"{checksum}  bakery.nq.gz\n"


def test_schema_org_markup_keeps_markup_as_text(site):
    page = lxml.html.fromstring((site / "bakery/process/markup/01.00.000/index.html").read_bytes())
    (script,) = page.xpath("//script[not(@src)]")
    markup = json.loads(script.text)
    assert (markup["@type"], markup["name"]) == ("Dataset", f"Markup {MARKUP}; gas oven")


def test_nothing_in_the_data_becomes_markup_or_a_script_address(site):
    with_markup = 0
    for name, content in contents(site).items():
        if name.endswith(".html"):
            page = lxml.html.fromstring(content)
            with_markup += MARKUP in page.text_content()
            assert not page.xpath("//@*[starts-with(name(), 'on')]"), name
            assert not page.xpath("//script[not(@src or @type='application/ld+json')]"), name
            assert not page.xpath("//@href[starts-with(., 'javascript')]"), name
            assert not page.xpath("//@src[contains(., '//')] | //link[contains(@href, '//')]"), name
    assert with_markup > 5


def test_the_sitemap_lists_pages_that_are_there(site):
    listed = [element.text for element in etree.parse(site / "sitemap.xml").iter("{*}loc")]
    assert {BASE, f"{BASE}{RECORD}/"} < set(listed)
    with hosting(site) as host, httpx.Client(base_url=host, trust_env=False) as client:
        assert {client.head(one.removeprefix(BASE)).status_code for one in listed} == {200}


def test_unused_flows_are_only_in_the_dumps(site, published):
    assert "In the dumps only: 1 unused flow" in published[1]
    assert b"Unneeded" in dump(site)
    assert not any(b"Unneeded" in content for content in contents(site).values())


def test_nothing_holds_restricted_or_personal_data_or_the_old_base(site, published):
    assert "Held back 1 restricted data set" in published[1]
    assert "holds back 1 restricted data set" in (site / "index.html").read_text("utf-8")
    everything = b"".join([dump(site), *contents(site).values()]).lower()
    for text in SECRET.lower(), "coop@example.org", "555 0142", "data.example.org":
        assert text.encode() not in everything


def test_the_dump_is_what_convert_gives_and_a_failed_run_changes_nothing(tmp_path):
    site = tmp_path / "site"
    assert publish(site, EXAMPLE).returncode == 0
    ours, converted = ox.Store(), ox.Store()
    ours.load(dump(site), ox.RdfFormat.N_QUADS)
    converted.load(nquads(EXAMPLE, base=BASE), ox.RdfFormat.N_QUADS)
    assert set(ours) == set(converted)

    before = contents(site)
    (tmp_path / "broken.xml").write_text("<processDataSet")
    assert publish(site, tmp_path / "broken.xml").returncode == 2
    assert contents(site) == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["broken.xml", "site"]


def test_a_folder_that_is_not_ours_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    done = publish(tmp_path, EXAMPLE)
    assert done.returncode == 2
    assert "lcigraph did not write" in done.stderr
    assert contents(tmp_path) == {"index.html": b"mine"}


def test_the_files_of_a_host_stay(tmp_path):
    own = {"CNAME": b"data.example.org", "_redirects": b"/old /new", ".domains": b"example.org"}
    for _ in range(2):
        for name, content in own.items():
            (tmp_path / name).write_bytes(content)
        done = publish(tmp_path, EXAMPLE / "contacts")
        assert not done.returncode, done.stderr
        assert {name: (tmp_path / name).read_bytes() for name in own} == own


def test_a_licence_must_be_a_web_address(tmp_path):
    done = publish(tmp_path / "site", EXAMPLE, "--license", "javascript:alert(1)")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
