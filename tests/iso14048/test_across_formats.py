"""The point of the ISO layer: one query for all formats."""

import csv
import re

from support import ROOT, lcigraph


def test_one_query_lists_carbon_dioxide_to_air_from_five_formats():
    query = (ROOT / "examples" / "co2.rq").read_text(encoding="utf-8")
    assert not re.search("ilcd|ecospold|spine", query, re.IGNORECASE)
    names = "bakery", "ecospold1", "ecospold2", "iso14048", "spine"
    result = lcigraph("query", query, *(ROOT / "examples" / n for n in names), "--format", "csv")
    assert result.returncode == 0, result.stderr
    rows = [
        (row["collection"], float(row["amount"]), row["unit"])
        for row in csv.DictReader(result.stdout.splitlines())
    ]
    # Read from the example files.
    amounts = {
        "bakery": [0.071, 0.14, 0.362],
        "ecospold1": [0.02, 0.14],
        "ecospold2": [0.06, 0.168],
        "iso14048": [0.162, 0.162],
        "spine": [0.243, 0.79],
    }
    assert sorted(rows) == [(name, amount, "kg") for name in names for amount in amounts[name]]
