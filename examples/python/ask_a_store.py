"""Load two databases into a store, and ask it questions from the library."""

import tempfile
from pathlib import Path

import lcigraph

CLIMATE_CHANGE = "7d90dc7a-3604-5c1c-a66d-617d814b3e87"

examples = Path(__file__).parents[1]
with tempfile.TemporaryDirectory() as folder:
    store = lcigraph.Store(folder)
    store.load([examples / "bakery", examples / "ecospold2"])
    for row in store.query("processes", lang="fr"):
        print(f"{row['collection']}: {row['name']}")
    for row in store.query("impacts", {"method": CLIMATE_CHANGE}):
        print(f"{row['name']}: {row['value']:.3g} {row['unit']}")
