"""`find`, the served pages and a static site give the same results in the same order."""

import re
from urllib.parse import urlencode

import pytest

import lcigraph
from catalogue import FIRST, catalogue
from sites import expect, hosting, serving

pytestmark = pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")
FURTHER = ("", "e", "good", "coal", "constructor", "__proto__", "@words", '"', "of", "unicorn $&")


def test_the_pages_rank_as_find_does(page, tmp_path):
    store = lcigraph.Store(tmp_path / "store")
    store.load(catalogue(tmp_path / "goods"))
    lcigraph.publish(store, tmp_path / "site", base="https://example.org/")
    with serving("--store", store.path, "--jobs", 1) as server, hosting(tmp_path / "site") as host:
        for words in *FIRST, *FURTHER:
            found = lcigraph.find(words, store)
            assumed = [note for note in found.notes if "--limit" not in note and found]
            for address in f"{server.address}search", f"{host}search/":
                page.goto(f"{address}?{urlencode({'q': words})}")
                expect(page.get_by_role("status")).to_contain_text(re.compile("result|Nothing"))
                shown = page.locator("#results td.name > a").all_text_contents()
                assert shown == [row["name"] for row in found], (words, address)
                assert page.locator("#assumed").text_content() == " ".join(assumed)
