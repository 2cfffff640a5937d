"""The files that static/search.js reads, so that a search loads a small part of a large site.

They hold the search index of the records that the site lists, with its keys spread over shards by
a hash. What a row of results shows is in blocks, in the order of the index's entries.

A *shard* (`keys-N.json`) has the words that hash to N, and a *block* (`block-N.json`) describes 50
records. The browser fetches only the shards of the typed words, and the blocks of the results
shown.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from itertools import compress
from typing import Any

from lcigraph.search import ranking, words
from lcigraph.search.data_sets import DataSets
from lcigraph.search.index import make_index
from lcigraph.store.ledger import Ledger
from lcigraph.web import wording
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.index.search import FILTERS
from lcigraph.web.site_data import Site

_BLOCK, _BYTES_IN_A_SHARD = 50, 60_000
_FOLDER = "static/search"


def search_files(site: Site) -> Iterator[tuple[str, bytes]]:
    """Yield the address and content of each file of the site's search."""
    accounts = Ledger(site.plan.data).accounts(sorted(site.counts))
    data_sets = DataSets(site.rows, (account.shared for account in accounts.values()))
    listed = {record.path: record for record in site.index.entries("is_newest")}
    paths = [site.path_of(listing.record) for listing in data_sets.listings]
    records = [listed[path] for path in paths if path in listed]
    index = make_index(compress(data_sets.entries(), (path in listed for path in paths)))
    for number, start in enumerate(range(0, len(records), _BLOCK)):
        block = [_described(site, record) for record in records[start : start + _BLOCK]]
        yield _file(f"block-{number}", block)
    for key in ranking.WORDS, ranking.HOLDERS, ranking.STANDINGS, ranking.LAST_RESORTS:
        yield _file(key.removeprefix("@"), index.pop(key))
    count = len(json.dumps(index)) // _BYTES_IN_A_SHARD + 1
    shards: list[dict[str, Any]] = [{} for _ in range(count)]
    for key, value in index.items():
        shards[_hash(key) % count][key] = value
    yield from (_file(f"keys-{position}", shard) for position, shard in enumerate(shards))
    sizes = {"block": _BLOCK, "shards": count}
    yield _file("site", sizes | {"rules": ranking_rules()} | _filters(site, records))


def ranking_rules() -> dict[str, object]:
    """Return the tables and numbers of the ranking, so that the script repeats none of them."""
    return {
        "spellings": [(pattern.pattern, replacement) for pattern, replacement in words.SPELLINGS],
        **{name: words.listed_words(name) for name in ("ignored", "optional", "ending")},
        "slotsInAText": ranking.SLOTS_IN_A_TEXT,
        "fits": ranking.FITS,
        "limits": ranking.LIMITS,
        "notes": ranking.NOTES,
    }


def _filters(site: Site, records: list[IndexedRecord]) -> dict[str, object]:
    """Return the data for the filters. Records that agree on every filter form one group."""
    groups: dict[tuple[str, ...], int] = defaultdict(lambda: len(groups))
    group_of = [groups[tuple(getattr(record, name) for name in FILTERS)] for record in records]
    labels = {
        name: {value: filter_label(site, name, value) for value in {group[at] for group in groups}}
        for at, name in enumerate(FILTERS)
    }
    described = [dict(zip(FILTERS, group, strict=True)) for group in groups]
    return {"groups": described, "groupOf": group_of, "labels": labels}


def filter_label(site: Site, name: str, value: str) -> str:
    """Return the text that shows one value of a search filter."""
    if name == "location":
        return f"{value} {site.place_name(value)}".strip() if value else ""
    return wording.kinds(value) if name == "kind" else value


def _described(site: Site, entry: IndexedRecord) -> dict[str, Any]:
    """Return what a row of results shows of a record."""
    return {name: getattr(entry, name) for name in ("kind", "name", "location", "year")} | {
        "page": site.addresses.page(entry.path),
        "also": entry.other_names,
        "summary": site.summary(entry._replace(location="", year="")),
        "quality": site.quality(entry),
        "hint": site.index.hint(entry),
        "reference": site.index.reference(entry),
    }


def _hash(key: str) -> int:
    """Hash a key to choose its shard. static/search.js must do the same."""
    value = 0
    for letter in key:
        value = (value * 31 + ord(letter)) % 1000003
    return value


def _file(name: str, content: object) -> tuple[str, bytes]:
    """Return the address and content of a JSON file.

    It is in ASCII and without "<", so that no host's guess at a charset or a type can matter.
    """
    text = json.dumps(content, separators=(",", ":"), sort_keys=True)
    return f"{_FOLDER}/{name}.json", text.replace("<", "\\u003c").encode()
