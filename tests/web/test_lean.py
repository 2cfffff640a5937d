"""`publish --lean`, with limits so low that a small database meets them."""

import gzip
import hashlib
import random
import re
import shutil
import warnings
from collections import defaultdict
from functools import lru_cache
from urllib.parse import unquote

import pyoxigraph as ox
import pytest
import rdflib
from rdflib.namespace import VOID

import lcigraph
import support
from lcigraph.web.pages import process
from lcigraph.web.site import lean
from sites import (
    BREAD,
    CARBON_DIOXIDE,
    MANY,
    ODD_IDS,
    SECRET,
    crawl,
    search_results,
    sizes_of,
    text_of,
    turtle_of,
)
from support import EXAMPLE

BASE = "https://example.org/site/"
FILES, BYTES, LARGEST = 20_000, 10**9, 25 * 2**20
RECORD = f"bakery/process/{BREAD}/01.00.000"
PROCESSES = 4 + 6 + len(ODD_IDS) + MANY  # the bakery's, and the public ones that are added to it
IS_PROCESS = re.compile("bakery/process/.+/.+/index.html").fullmatch
IS_RECORD = re.compile("bakery/(?!term|category)[^/]+/[^/]+/[^/]+").fullmatch


@pytest.fixture(scope="module", autouse=True)
def _each_process_validated_once():
    """Most sites here hold the same records."""
    known, validated = {}, process.validate_record

    def remembered(record):
        key = record.iri, record.stated or record.ntriples()
        return known.get(key) or known.setdefault(key, validated(record))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(process, "validate_record", remembered)
        yield


def publish(data, site, files=FILES, size=BYTES, largest=LARGEST, **options):
    """What it warned of."""
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        patch.setattr(lean, "LIMITS", lean.Size(files, size, largest))
        lcigraph.publish(data, site, **{"base": BASE, "lean": True} | options)
    return "\n".join(str(warning.message) for warning in caught)


@lru_cache  # many pages may share a file
def subjects(turtle):
    return {one.subject.value for one in ox.parse(turtle, ox.RdfFormat.TURTLE)}


def check(site, processes, files=FILES, size=BYTES, largest=LARGEST):
    """What holds for every lean site."""
    assert all(
        own <= most for own, most in zip(sizes_of(site), (files, size, largest), strict=True)
    )
    pages, broken = crawl(site)
    assert broken == []
    assert sum(map(bool, map(IS_PROCESS, pages))) == processes
    assert f"{RECORD}/index.html" in pages
    assert all((site / unquote(page)).is_file() for page in search_results(site))
    for page in site.rglob("*.html"):
        assert b"no-page" not in page.read_bytes(), page
    for page in (site / unquote(page) for page in filter(IS_PROCESS, pages)):
        iri = next(text for text in text_of(page.read_bytes(), "code") if text.startswith(BASE))
        assert iri in subjects(turtle_of(page))
    return pages


def quads(site):
    joined = b"".join(part.read_bytes() for part in sorted(site.glob("dumps/*.nq.gz*")))
    return set(gzip.decompress(joined).splitlines())


@pytest.fixture(scope="module")
def roomy(tmp_path_factory):
    site = tmp_path_factory.mktemp("roomy") / "site"
    done = support.lcigraph("publish", EXAMPLE, "--base", BASE, "-o", site, "--lean", "--jobs", 2)
    assert done.returncode == 0, done.stderr
    return site, done.stderr


def test_a_small_database_loses_only_its_json_ld(roomy, tmp_path):
    site, said = roomy
    check(site, 4)
    assert "no room" not in said
    assert "free hosts" not in publish(EXAMPLE, tmp_path / "whole", lean=False)
    ours, whole = (
        {path.relative_to(folder) for path in folder.rglob("index.*")}
        for folder in (site, tmp_path / "whole")
    )
    assert ours == {path for path in whole if path.suffix != ".jsonld"}
    assert (site / RECORD / "details-1.html").is_file()


def test_pages_that_matter_less_go_first_and_their_links_become_text(
    awkward_store, published, tmp_path
):
    site, files = tmp_path / "site", 2 * PROCESSES + 120
    said = publish(lcigraph.Store(awkward_store), site, files, without_personal_data=True)
    pages = check(site, PROCESSES, files)
    assert (site / RECORD / "index.ttl").is_file()
    assert f"bakery/flow/{CARBON_DIOXIDE}/01.00.000/index.html" in pages
    assert not list(site.rglob("details-*"))
    home = text_of((site / "index.html").read_bytes())[0]
    assert "details of inputs and outputs" in said
    assert "details of inputs and outputs" in home
    assert "›" not in text_of((site / RECORD / "index.html").read_bytes(), "table.exchanges")[0]
    assert quads(site) == quads(published[0])
    everything = b"".join(path.read_bytes() for path in site.rglob("*") if path.is_file())
    assert SECRET.encode() not in everything
    assert b"coop@example.org" not in everything


def test_with_room_for_little_but_the_processes_they_share_turtle_files(awkward_store, tmp_path):
    site, files = tmp_path / "site", PROCESSES + 70
    said = publish(lcigraph.Store(awkward_store), site, files)
    check(site, PROCESSES, files)
    assert "several share one" in said
    assert not list(site.glob("bakery/process/**/index.ttl"))
    assert sum(map(bool, map(IS_PROCESS, search_results(site)))) == PROCESSES - 1  # one is outdated


def test_a_flow_without_a_page_keeps_its_name_and_its_impact(roomy, tmp_path):
    needed = [
        path
        for path in roomy[0].rglob("*.*")
        if path.is_file() and path.relative_to(roomy[0]).parts[0] in ("static", "ontology", "dumps")
    ]
    site, files = tmp_path / "site", len(needed) + 22
    assert "flows that processes use" in publish(EXAMPLE, site, files)
    check(site, 4, files)
    page = (site / RECORD / "index.html").read_bytes()
    assert "carbon dioxide (fossil)" in text_of(page, "table.exchanges")[1]
    assert "carbon dioxide (fossil)" not in text_of(page, "a")
    assert "0.14" in text_of(page, ".impacts")[0]


def test_too_many_bytes_give_a_second_and_smaller_site(roomy, tmp_path):
    size = sizes_of(roomy[0])[1] - 20_000
    assert "no room" in publish(EXAMPLE, tmp_path / "site", size=size)
    check(tmp_path / "site", 4, size=size)
    assert [path.name for path in tmp_path.iterdir()] == ["site"]


@pytest.mark.parametrize("is_store", [False, True])
def test_each_part_of_a_dump_holds_whole_records_and_can_be_read_alone(roomy, tmp_path, is_store):
    largest, noise = sizes_of(roomy[0])[2], random.Random(1)
    data = database = shutil.copytree(EXAMPLE, tmp_path / "bakery")
    bread = (EXAMPLE / "processes" / f"{BREAD}.xml").read_text("utf-8")
    for number in range(16):
        text = bread.replace(BREAD, f"batch-{number}")
        text = text.replace("The average of one year", noise.randbytes(largest // 12).hex())
        (database / "processes" / f"{number}.xml").write_text(text, "utf-8")
    if is_store:
        support.lcigraph("load", database, "--store", tmp_path / "store", "--jobs", 1)
        data = lcigraph.Store(tmp_path / "store")
    publish(data, tmp_path / "site", largest=largest)

    def by_record(nquads):
        store, found = ox.Store(), defaultdict(set)
        store.load(nquads, ox.RdfFormat.N_QUADS)
        for quad in store:
            found[quad.subject.value.partition("#")[0]].add(quad)
        return {iri: said for iri, said in found.items() if IS_RECORD(iri.removeprefix(BASE))}

    expected, parts = by_record(support.nquads(database, base=BASE)), []
    for part in (tmp_path / "site").glob("dumps/*.nq.gz"):
        nquads = gzip.decompress(part.read_bytes())
        assert b"core#formatVersion>" in nquads
        parts.append(by_record(nquads))
        assert by_record(support.nquads(part)) == parts[-1]
    assert len(parts) > 1
    assert sum(map(len, parts)) == len(expected) == 30 + 16
    assert {iri: said for part in parts for iri, said in part.items()} == expected


def test_a_huge_method_keeps_its_page_and_its_part_of_the_dump_comes_in_pieces(roomy, tmp_path):
    database, site = shutil.copytree(EXAMPLE, tmp_path / "bakery"), tmp_path / "site"
    largest, noise = sizes_of(roomy[0])[2], random.Random(1)
    factors = "".join(
        f'<factor><referenceToFlowDataSet type="flow data set" refObjectId="flow-{number}"/>'
        "<exchangeDirection>Output</exchangeDirection><meanValue>1</meanValue>"
        f"<generalComment>{noise.randbytes(2000).hex()}</generalComment></factor>"
        for number in range(largest // 1500)
    )
    (method,) = (database / "lciamethods").iterdir()
    end = "</characterisationFactors>"
    method.write_text(method.read_text("utf-8").replace(end, factors + end), "utf-8")

    publish(database, site, largest=largest)
    assert f"bakery/method/{method.stem}/01.00.000/index.html" in check(site, 4, largest=largest)
    parts = sorted(site.glob("dumps/*.nq.gz*"))
    pieces = [part for part in parts if part.suffix != ".gz"]
    assert [piece.name for piece in pieces[:2]] == [f"{pieces[0].stem}.00{n}" for n in (1, 2)]
    for piece in pieces:  # none can be taken for all of the method
        with pytest.raises((EOFError, gzip.BadGzipFile)):
            gzip.decompress(piece.read_bytes())
    assert "join the pieces" in text_of((site / "index.html").read_bytes())[0]
    ours, converted = ox.Store(), ox.Store()
    ours.load(b"\n".join(quads(site)), ox.RdfFormat.N_QUADS)
    converted.load(support.nquads(database, base=BASE), ox.RdfFormat.N_QUADS)
    assert set(ours) == set(converted)

    graph = rdflib.Graph().parse(site / "index.ttl")
    described = {str(url) for url in graph.objects(None, rdflib.DCAT.downloadURL)}
    assert described == {f"{BASE}dumps/{part.name}" for part in parts}
    assert int(graph.value(rdflib.URIRef(f"{BASE}bakery"), VOID.triples)) == len(converted)
    sums = [f"{hashlib.sha256(part.read_bytes()).hexdigest()}  {part.name}" for part in parts]
    assert (site / "dumps" / "SHA256SUMS").read_text().splitlines() == sums


@pytest.mark.parametrize(
    ("limit", "cause"), [({"files": 3}, "at least 4 files"), ({"size": 10**5}, "MB")]
)
def test_where_nothing_fits_it_says_so_and_leaves_the_earlier_site(roomy, tmp_path, limit, cause):
    site = shutil.copytree(roomy[0], tmp_path / "site")
    with pytest.raises(lcigraph.LcigraphError, match=f"even a lean site is too large.*{cause}"):
        publish(EXAMPLE, site, **limit)
    assert sizes_of(site) == sizes_of(roomy[0])
    assert list(tmp_path.iterdir()) == [site]


def test_without_the_flag_a_site_past_the_limits_gets_a_warning(tmp_path):
    said = publish(EXAMPLE, tmp_path / "site", files=50, lean=False)
    assert f"the site has {sizes_of(tmp_path / 'site')[0]} files (limit 50)" in said
    assert "--lean" in said


def test_lean_does_not_go_with_all_flows(tmp_path):
    with pytest.raises(lcigraph.LcigraphError, match="does not go with --lean"):
        publish(EXAMPLE, tmp_path / "site", all_flows=True)
