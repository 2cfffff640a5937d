"""Write a report in any of its formats, piece by piece, so that its size does not matter."""

import codecs
import csv
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import quote

from lcigraph.errors import LcigraphError
from lcigraph.export.spreadsheet import safe_cell
from lcigraph.model.ntriples import literal
from lcigraph.output import whole_file
from lcigraph.validate.engines.shacl import SH
from lcigraph.validate.findings import COLUMNS, FullFinding
from lcigraph.validate.reports.page import html_report
from lcigraph.validate.reports.table import FindingTable
from lcigraph.validate.reports.text import text_report
from lcigraph.validate.rules import SHAPES

_BY_ENDING = {".json": "json", ".csv": "csv", ".ttl": "turtle", ".html": "html", ".htm": "html"}
_OF_A_CAUSE = "remedy", "severity", "rule", "findings", "data_sets", "safe", "unsafe"


def write_report(
    report: FindingTable, path: Path, format_name: str | None, everything: bool
) -> None:
    """Write a report to a file, in the format that is named or that the file's ending tells."""
    format_name = format_name or _BY_ENDING.get(path.suffix.lower(), "text")
    pieces = report_bytes(report, format_name, everything)
    with whole_file(path) as stream:
        # Without this mark, spreadsheets take a CSV file for a legacy code page.
        stream.write(codecs.BOM_UTF8 if format_name == "csv" else b"")
        stream.writelines(pieces)


def report_bytes(
    report: FindingTable, format_name: str, everything: bool = False, width: int = 100
) -> Iterator[bytes]:
    """Return a report in that format as pieces of UTF-8. `everything` and `width` are for text."""
    text = partial(text_report, everything=everything, width=width)
    writers: dict[str, Callable[[FindingTable], Iterator[str]]]
    writers = {"text": text, "html": html_report, "json": _json, "csv": _csv, "turtle": _turtle}
    if format_name not in writers:
        raise LcigraphError(f"there is no format {format_name!r}: use one of {', '.join(writers)}")
    return (piece.encode(errors="replace") for piece in writers[format_name](report))


def _json(report: FindingTable) -> Iterator[str]:
    """Yield the report as JSON, with one finding on each line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    yield f'{{"conforms": {encode(report.conforms)}, "profiles": {encode(report.profiles)}, '
    yield f'"counts": {encode(report.counts)},\n"findings": ['
    for number, row in enumerate(report.cells()):
        yield ("," if number else "") + "\n" + encode(dict(zip(COLUMNS, row, strict=True)))
    yield '\n],\n"completeness": ['
    for number, completeness in enumerate(report.completeness):
        scores = {name: round(score, 4) for name, score in completeness.sections.items()}
        about = {
            "file": completeness.file,
            "dataset": completeness.dataset,
            "node": completeness.node,
        }
        entry = about | {"score": round(completeness.score, 4), "sections": scores}
        yield ("," if number else "") + "\n" + encode(entry)
    yield '\n],\n"causes": ['
    for number, cause in enumerate(report.causes):
        entry = {key: getattr(cause, key) for key in _OF_A_CAUSE}
        yield ("," if number else "") + "\n" + encode(entry)
    yield f'\n],\n"baseline": {encode(report.baseline and report.baseline._asdict())}}}\n'


def _csv(report: FindingTable) -> Iterator[str]:
    as_line = csv.writer(SimpleNamespace(write=str)).writerow  # it returns what `write` returns
    yield as_line(COLUMNS)
    for row in report.cells():
        yield as_line(safe_cell(cell) if isinstance(cell, str) else cell for cell in row)


def _turtle(report: FindingTable) -> Iterator[str]:
    """Yield the report as a sh:ValidationReport.

    By the SHACL standard a report with any result, even a warning, does not conform.
    """
    yield f"@prefix sh: <{SH}> .\n@prefix finding: <{SHAPES}finding#> .\n\n"
    yield f"[] a sh:ValidationReport ;\n    sh:conforms {'false' if len(report) else 'true'}"
    for finding in report.rows():
        properties = " ;\n        ".join(
            f"{name} {term}" for name, term in _result(finding) if term
        )
        yield f" ;\n    sh:result [\n        {properties}\n    ]"
    yield " .\n"


def _result(finding: FullFinding) -> Iterator[tuple[str, str]]:
    """Yield the properties and objects of a finding's sh:ValidationResult.

    A finding from a Python check has no SHACL component, so its rule's IRI stands in for one.
    """
    rule = f"<{SHAPES}rule/{quote(finding.rule)}>"
    yield "a", "sh:ValidationResult"
    yield "sh:resultSeverity", f"sh:{finding.severity.title()}"
    is_iri = ":" in finding.node and not finding.node.startswith(('"', "_:"))
    yield "sh:focusNode", f"<{finding.node}>" if is_iri else finding.node or literal(finding.file)
    yield "sh:resultPath", finding.path and f"<{finding.path}>"
    yield "sh:value", finding.term or (finding.value and literal(finding.value))
    yield "sh:resultMessage", literal(finding.message)
    yield "sh:sourceConstraintComponent", f"<{finding.component}>" if finding.component else rule
    yield "finding:rule", literal(finding.rule)
    yield "finding:file", literal(finding.file)
    yield "finding:line", str(finding.line or "")
    yield "finding:field", finding.field and literal(finding.field)
