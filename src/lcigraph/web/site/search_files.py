"""The files that static/search.js reads, so that a search loads a small part of a large site.

Entries are in blocks, in the order of lists. A key, such as three letters of a word or a filter's
value, leads to the blocks that have it. Keys are spread over shards by a hash.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

from lcigraph.web import wording
from lcigraph.web.content import Site
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.index.search import FILTERS, SHORTEST_ID, fold

_BLOCK, _KEYS_IN_A_SHARD = 200, 800
_FOLDER = "static/search"


def search_files(site: Site) -> Iterator[tuple[str, bytes]]:
    blocks_by_key: dict[str, list[int]] = defaultdict(list)
    last = 0
    for number in count():
        entries = site.index.entries("is_newest AND id > ? ORDER BY id LIMIT ?", last, _BLOCK)
        if not entries:
            break
        last, block = entries[-1].id, [_described(site, entry) for entry in entries]
        for key in _keys(block):
            blocks_by_key[key].append(number)
        yield _file(f"block-{number}", block)
    needed = len(blocks_by_key) // _KEYS_IN_A_SHARD + 1
    shards: list[dict[str, list[int]]] = [{} for _ in range(needed)]
    for key, blocks in blocks_by_key.items():
        shards[_hash(key) % len(shards)][key] = blocks
    yield from (_file(f"keys-{place}", shard) for place, shard in enumerate(shards))
    coverage = site.index.rows(f"SELECT {', '.join(FILTERS)}, count FROM coverage")
    labels = {
        name: {value: filter_label(site, name, value) for value in {row[at] for row in coverage}}
        for at, name in enumerate(FILTERS)
    }
    sizes = {"blocks": number, "shards": len(shards)}
    yield _file("sizes", sizes | {"coverage": coverage, "labels": labels})


def filter_label(site: Site, name: str, value: str) -> str:
    if name == "location":
        return f"{value} {site.place_name(value)}".strip() if value else ""
    return wording.kinds(value) if name == "kind" else value


def _described(site: Site, entry: IndexedRecord) -> dict[str, Any]:
    names, text = site.index.rows("SELECT names, text FROM wordings WHERE id = ?", entry.wording)[0]
    return {name: getattr(entry, name) for name in (*FILTERS, "name", "cas", "uses")} | {
        "number": entry.id,
        "id": fold(entry.identifier),
        "page": site.addresses.page(entry.path),
        "also": entry.other_names,
        "summary": site.summary(entry._replace(location="", year="")),
        "hint": site.index.hint(entry),
        "reference": site.index.reference(entry),
        "names": names,
        "text": text.removeprefix(names),
    }


def _keys(block: list[dict[str, Any]]) -> set[str]:
    """Those for other things than letters hold a space, which no word does."""
    keys: set[str] = set()
    words: set[str] = set()
    for entry in block:
        keys.update(f"{name} is {entry[name]}" for name in (*FILTERS, "cas") if entry[name])
        keys.update(f"name is {name}" for name in entry["names"].split("\n") if name)
        keys.add(f"id is {entry['id'][:SHORTEST_ID]}")
        words.update((entry["names"] + entry["text"]).split())
    for word in words:
        keys.update(word[start : start + 3] for start in range(len(word) - 2))
        keys.update(letter for letter in word if not letter.isascii())
    return keys


def _hash(key: str) -> int:
    value = 0
    for letter in key:
        value = (value * 31 + ord(letter)) % 1000003
    return value


def _file(name: str, content: object) -> tuple[str, bytes]:
    """In ASCII and without "<", so that no host's guess at a charset or a type can matter."""
    text = json.dumps(content, separators=(",", ":"), sort_keys=True)
    return f"{_FOLDER}/{name}.json", text.replace("<", "\\u003c").encode()
