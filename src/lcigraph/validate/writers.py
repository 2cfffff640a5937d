"""The report in each of its formats, piece by piece, so that its size does not matter."""

import csv
import io
import json
from collections.abc import Iterator
from dataclasses import fields
from urllib.parse import quote

from lcigraph.export.spreadsheet import safe_cell
from lcigraph.model.ntriples import literal
from lcigraph.validate.engines import SH
from lcigraph.validate.findings import Finding, FullFinding
from lcigraph.validate.report import Report
from lcigraph.validate.rules import SHAPES
from lcigraph.validate.text import text_report

COLUMNS = tuple(field.name for field in fields(Finding))


def written(report: Report, format_name: str, everything: bool = False) -> Iterator[str]:
    if format_name == "text":
        return text_report(report, everything)
    if format_name == "html":
        from lcigraph.validate.page import html_report

        return html_report(report)
    return {"json": _json, "csv": _csv, "turtle": _turtle}[format_name](report)


def _json(report: Report) -> Iterator[str]:
    """One finding on each line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    yield f'{{"conforms": {encode(report.conforms)}, "profiles": {encode(report.profiles)}, '
    yield f'"counts": {encode(report.counts)},\n"findings": ['
    for number, row in enumerate(report.rows()):
        yield ("," if number else "") + "\n" + encode(dict(zip(COLUMNS, row, strict=False)))
    yield '\n],\n"completeness": ['
    for number, found in enumerate(report.completeness):
        scores = {name: round(score, 4) for name, score in found.sections.items()}
        about = {"file": found.file, "dataset": found.dataset, "node": found.node}
        entry = about | {"score": round(found.score, 4), "sections": scores}
        yield ("," if number else "") + "\n" + encode(entry)
    yield "\n]}\n"


def _csv(report: Report) -> Iterator[str]:
    line = io.StringIO()
    writer = csv.writer(line)
    writer.writerow(COLUMNS)
    for row in report.rows():
        writer.writerow(safe_cell(c) if isinstance(c, str) else c for c in row[: len(COLUMNS)])
        yield line.getvalue()
        line.seek(0)
        line.truncate()
    yield line.getvalue()


def _turtle(report: Report) -> Iterator[str]:
    """By the SHACL standard a report with any result, even a warning, does not conform."""
    yield f"@prefix sh: <{SH}> .\n@prefix finding: <{SHAPES}finding#> .\n\n"
    yield f"[] a sh:ValidationReport ;\n    sh:conforms {'false' if len(report) else 'true'}"
    for row in report.rows():
        said = " ;\n        ".join(f"{name} {term}" for name, term in _result(row) if term)
        yield f" ;\n    sh:result [\n        {said}\n    ]"
    yield " .\n"


def _result(row: FullFinding) -> Iterator[tuple[str, str]]:
    """A rule that no shape can state is its own constraint component."""
    rule = f"<{SHAPES}rule/{quote(row.rule)}>"
    yield "a", "sh:ValidationResult"
    yield "sh:resultSeverity", f"sh:{row.severity.title()}"
    is_iri = ":" in row.node and not row.node.startswith(('"', "_:"))
    yield "sh:focusNode", f"<{row.node}>" if is_iri else row.node or literal(row.file)
    yield "sh:resultPath", row.path and f"<{row.path}>"
    yield "sh:value", row.term or (row.value and literal(row.value))
    yield "sh:resultMessage", literal(row.message)
    yield "sh:sourceConstraintComponent", f"<{row.component}>" if row.component else rule
    yield "finding:rule", literal(row.rule)
    yield "finding:file", literal(row.file)
    yield "finding:line", str(row.line or "")
    yield "finding:field", row.field and literal(row.field)
