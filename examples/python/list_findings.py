"""Validate one data set against the database that it is meant to join."""

from pathlib import Path

import lcigraph

examples = Path(__file__).parents[1]
report = lcigraph.validate_files(examples / "faulty", reference=examples / "bakery")
print("conforms:", report.conforms)
for finding in report:
    print(f"line {finding.line}, {finding.severity}: {finding.message}")
