"""The searches of searches.tsv, on TianGong with USLCI."""

import csv
import re
from pathlib import Path

import pytest

import lcigraph
from support import reference, tiangong


def missed(store):
    """The searches that have no right data set among their first five."""
    lines = Path(__file__).with_name("searches.tsv").read_text("utf-8").splitlines()
    table = (line for line in lines if not line.startswith("#"))
    searches = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert len(searches) == 40
    return [
        search["words"]
        for search in searches
        if not any(
            row["kind"] == search["kind"]
            and re.match(search["name"], " ".join((row["name"] or "").split()), re.IGNORECASE)
            and search["location"] in ("", row["location"])
            for row in lcigraph.find(search["words"], store, limit=5)
        )
    ]


@pytest.mark.database
@pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")
def test_nine_in_ten_find_their_data_set_among_the_first_five(tmp_path):
    store = lcigraph.Store(tmp_path / "store")
    store.load([tiangong(), reference("data/uslci-ecospold1.zip")])
    misses = missed(store)
    assert len(misses) <= 4, misses
