"""The whole of TianGong, served and published."""

import csv
import random

import httpx
import lxml.html
import pytest

from sites import crawl, serving, text_of
from support import lcigraph, reference, tiangong

pytestmark = pytest.mark.database


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tiangong") / "store"
    assert lcigraph("load", tiangong(), "--store", folder).returncode == 0
    return folder


def test_pages_have_the_counts_and_impacts_of_the_xml(store):
    with reference("data/expected/tiangong-impacts.csv").open(newline="") as stream:
        expected = random.Random(1).sample(list(csv.DictReader(stream)), 100)
    with (
        serving("--store", store) as server,
        httpx.Client(base_url=server.address, trust_env=False, timeout=60) as client,
    ):
        assert text_of(client.get("").text, ".counts a")[:2] == ["3,617 Processes", "96,820 Flows"]
        for row in expected:
            page = client.get(f"process/{row['process_id']}", follow_redirects=True).text
            method = f"//div[a[contains(@href, '{row['method_id']}')]]"
            (value,) = lxml.html.fromstring(page).xpath(f"{method}/b/@title")
            assert float(value) == pytest.approx(float(row["value"]), rel=1e-6)


def test_a_crawl_of_the_published_site_finds_no_broken_link(store, tmp_path):
    base = "https://example.org/tiangong/"
    done = lcigraph("publish", "--store", store, "--base", base, "-o", tmp_path / "site")
    assert done.returncode == 0, done.stderr
    pages, broken = crawl(tmp_path / "site")
    assert broken == []
    processes = [page for page in pages if page.startswith("tiangong/process/")]
    assert sum(page.count("/") == 4 and page.endswith("/index.html") for page in processes) == 3617
