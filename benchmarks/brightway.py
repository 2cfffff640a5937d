"""Every process's result by every method in Brightway, from two zips. It needs bw2io and bw2calc.

    python benchmarks/brightway.py DATABASE.zip METHOD.zip RESULTS.csv

It factorises once, and solves the transposed system for all methods together, as lcigraph does.
"""

import csv
import os
import sys
import tempfile
import zipfile


def calculate(database: str, method: str, output: str, folder: str) -> None:
    os.environ["BRIGHTWAY2_DIR"] = folder  # which the imports read
    import bw2calc
    import bw2data
    import numpy as np
    from bw2io.importers.json_ld import JSONLDImporter
    from bw2io.importers.json_ld_lcia import JSONLDLCIAImporter
    from scipy.sparse.linalg import splu

    for name, path in ("database", database), ("method", method):
        with zipfile.ZipFile(path) as package:
            package.extractall(f"{folder}/{name}")
    inventory = JSONLDImporter(f"{folder}/database", "lci")
    inventory.apply_strategies(no_warning=True)
    inventory.merge_biosphere_flows()
    inventory.write_database(searchable=False)
    factors = JSONLDLCIAImporter(f"{folder}/method")
    factors.apply_strategies()
    factors.match_biosphere_by_id("lci")
    factors.drop_unlinked()
    factors.write_methods()

    nodes = {node["code"]: node.id for node in bw2data.Database("lci")}
    made = {
        process["code"]: (nodes[exchange["code"]], exchange["amount"])
        for process in inventory.data
        for exchange in process["exchanges"]
        if exchange["type"] == "production"
    }
    methods = list(bw2data.methods)
    lca = bw2calc.LCA(dict([next(iter(made.values()))]), methods[0])
    lca.load_lci_data()
    direct = []
    for name in methods:
        lca.switch_method(name)
        direct.append(lca.characterization_matrix.diagonal() @ lca.biosphere_matrix)
    totals = splu(lca.technosphere_matrix.tocsc()).solve(np.array(direct).T, "T")
    with open(output, "w", newline="", encoding="utf-8") as stream:
        rows = csv.writer(stream)
        rows.writerow(("process_id", "method", "value"))
        for process, (product, amount) in made.items():
            values = totals[lca.dicts.product[product]] * amount
            rows.writerows((process, name[-1], v) for name, v in zip(methods, values, strict=True))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        calculate(*sys.argv[1:], scratch)
