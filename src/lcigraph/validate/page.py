"""The report as one HTML page that needs no other file."""

import base64
import json
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import jinja2

from lcigraph.validate.report import Report
from lcigraph.validate.rules import description_of
from lcigraph.validate.text import mean_scores, verdict

_PAGE_SIZE = 100
_REMEMBERED_TEXTS = 50_000


def html_report(report: Report) -> Iterator[str]:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template("page.html").generate(
        report=report,
        verdict=verdict(report),
        tallies=report.tallies(),
        description_of=description_of,
        page_size=_PAGE_SIZE,
        first_page=list(islice(report, _PAGE_SIZE)),
        scores=mean_scores(report)[1],
        packed=_base64(_compressed(_cells(report))),
    )


def _cells(report: Report) -> Iterator[str]:
    """All findings as one JSON list, in which a text that came before is given by its number."""
    numbers: dict[str, int] = {}
    texts = 0
    yield "[null"
    for row in report.rows():
        if len(numbers) > _REMEMBERED_TEXTS:
            numbers.clear()
        cells = ["", str(row.line or 0)]
        for text in row.severity, row.rule, row.file, row.dataset, row.field, row.message:
            if text in numbers:
                cells.append(str(numbers[text]))
            else:
                cells.append(json.dumps(text))
                numbers[text], texts = texts, texts + 1
        yield ",".join(cells)
    yield "]"


def _compressed(pieces: Iterator[str]) -> Iterator[bytes]:
    compressor = zlib.compressobj()
    for piece in pieces:
        yield compressor.compress(piece.encode())
    yield compressor.flush()


def _base64(blocks: Iterator[bytes]) -> Iterator[str]:
    rest = b""
    for block in filter(None, blocks):
        data = rest + block
        whole = len(data) - len(data) % 3
        rest = data[whole:]
        yield base64.b64encode(data[:whole]).decode()
    yield base64.b64encode(rest).decode()
