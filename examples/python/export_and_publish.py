"""Hand a database on: to openLCA, to a reader, and to a web host. It writes to ./build."""

from pathlib import Path

import lcigraph

bakery = Path(__file__).parents[1] / "bakery"
lcigraph.export_files(bakery, "build/bakery-olca.zip", to="olca")
lcigraph.report(bakery, "build/bread.html", process="Bread baking")
lcigraph.publish(
    bakery,
    "build/site",
    base="https://example.org/lca/",
    lean=True,
    publisher="Example Bakers' Cooperative",
    license="https://creativecommons.org/licenses/by/4.0/",
)
print("written:", *sorted(path.name for path in Path("build").iterdir()))
