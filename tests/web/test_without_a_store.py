"""`publish` makes no store. Its pages must still say what the server's say."""

import gzip
import json
import re
import shutil
import zlib

import lxml.html
import pyoxigraph as ox
import pytest
import rdflib

import lcigraph
import market
import support
from releasing import site_text
from sites import BREAD, text_of
from support import EXAMPLE, edited, nquads

BASE = "https://example.org/market/"
RECORD = f"bakery/process/{BREAD}/01.00.000"
pytestmark = pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")


def publish(inputs, site, **options):
    lcigraph.publish(inputs, site, base=BASE, include_restricted=True, **options)
    return site


def pages(site):
    """But for those that tell a dump's checksum."""
    found = {path.relative_to(site): path.read_bytes() for path in site.rglob("*.html")}
    return {path: page for path, page in found.items() if b"SHA-256" not in page}


def dumped(site):
    store = ox.Store()
    for file in site.glob("dumps/*.nq.gz"):
        store.load(gzip.decompress(file.read_bytes()), ox.RdfFormat.N_QUADS)
    return set(store)


@pytest.fixture(scope="module")
def from_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    return publish(market.inputs(folder), folder / "site")


def test_files_and_a_store_of_them_give_the_same_pages(from_files, market_site):
    assert pages(from_files) == pages(market_site)


def test_a_store_without_a_ledger_gives_the_same_site(market_store, market_site, tmp_path):
    store = shutil.copytree(market_store, tmp_path / "store", ignore=lambda *_: ["ledger"])
    site = publish(lcigraph.Store(store), tmp_path / "site")
    assert list(market_store.glob("*/ledger"))
    assert pages(site) == pages(market_site)
    assert dumped(site) == dumped(market_site)


def test_personal_data_does_not_come_back_from_a_stores_ledger(tmp_path):
    support.lcigraph("load", EXAMPLE, "--store", tmp_path / "store", "--jobs", 1)
    store = lcigraph.Store(tmp_path / "store")
    assert b"coop@example.org" in nquads(EXAMPLE)
    text = site_text(publish(store, tmp_path / "site", without_personal_data=True))
    assert ("Bread baking" in text, "coop@example.org" in text) == (True, False)


def test_processes_have_the_servers_figures_findings_and_fields(from_files, market_client):
    def said(page):
        (figures,) = lxml.html.fromstring(page).xpath("//@data-figures")
        return json.loads(figures), text_of(page, ".facts, .impacts, .bars, .items, details")

    processes = list(from_files.glob("*/process/*/*/index.html"))
    with_impacts = 0
    for file in processes:
        served = market_client.get(file.parent.relative_to(from_files).as_posix())
        assert said(file.read_bytes()) == said(served.content), file
        with_impacts += bool(said(served.content)[0]["impacts"])
    assert with_impacts > len(market.GRIDS)


def test_a_number_is_shown_alike_however_its_file_spells_it(tmp_path):
    data = edited(EXAMPLE, tmp_path, r"(Amount>0\.[0-9]+)<", r"\g<1>00<", "processes/*.xml")
    assert pages(publish(data, tmp_path / "a")) == pages(publish(EXAMPLE, tmp_path / "b"))


def test_a_page_tells_where_edited_rdf_disagrees_with_itself(tmp_path):
    whole, file = nquads(EXAMPLE, base=BASE).decode(), tmp_path / "edited.nq"
    file.write_text(re.sub(r'(core#amount> )"0\.14"', r'\1"0.5"', whole), "utf-8")
    page = (publish(file, tmp_path / "site") / RECORD / "index.html").read_bytes()
    assert 'lci:amount is "0.5", but the ISO layer gives "0.14"' in text_of(page)[0]


def test_what_another_file_adds_to_a_record_is_in_its_rdf_and_once_in_the_dump(tmp_path):
    lines = nquads(EXAMPLE, base=BASE).splitlines(keepends=True)
    added = f'<{BASE}{RECORD}> <{rdflib.RDFS.comment}> "Seen again" <{BASE}bakery> .\n'.encode()
    head = [line for line in lines if line.startswith(f"<{BASE}bakery> ".encode())]
    bread = [line for line in lines if line.startswith(f"<{BASE}{RECORD}".encode())]
    (tmp_path / "a.nq").write_bytes(b"".join(head + bread))
    (tmp_path / "b.nq").write_bytes(b"".join(sorted({*lines, added} - {*bread})))
    site = publish([tmp_path / "a.nq", tmp_path / "b.nq"], tmp_path / "site")
    graph = rdflib.Graph().parse(site / RECORD / "index.ttl")
    assert str(graph.value(rdflib.URIRef(BASE + RECORD), rdflib.RDFS.comment)) == "Seen again"
    found = gzip.decompress((site / "dumps" / "bakery.nq.gz").read_bytes()).splitlines(True)
    assert sorted(found) == sorted({*lines, added})


def test_a_dump_is_whole_for_a_reader_that_stops_after_one_gzip_member(from_files):
    packed = (from_files / "dumps" / "bakery.nq.gz").read_bytes()
    reader = zlib.decompressobj(wbits=31)
    assert reader.decompress(packed).count(b"core#Record> ") == len(list(EXAMPLE.rglob("*.xml")))
    assert (reader.eof, reader.unused_data) == (True, b"")
