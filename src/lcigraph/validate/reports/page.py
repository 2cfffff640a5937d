"""Write the report as one HTML page that needs no other file, or as a summary for a notebook.

The causes are plain HTML. The findings are compressed JSON in the page, which `page.js` shows.

A *cause* is a group of findings that one change would mend. A finding is *new* unless the baseline,
an earlier report, has it too.
"""

import base64
import json
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from markupsafe import Markup, escape

from lcigraph.validate.findings import Finding
from lcigraph.validate.reports.files import AROUND, excerpts
from lcigraph.validate.reports.table import FindingTable
from lcigraph.validate.reports.text import LARGEST, mean_scores, repairs, summary_sentences
from lcigraph.validate.rules import description_of
from lcigraph.wording import counted

if TYPE_CHECKING:
    import jinja2

_REMEMBERED_TEXTS = 50_000
_FILES_WITH_LINES = 5000  # the most files, for each cause, from which excerpts are shown
_FINDINGS_WITH_LINES = 200_000  # after this many, only a cause's first file gets excerpts


def html_report(report: FindingTable) -> Iterator[str]:
    """Yield the HTML page in pieces."""
    return _template("page.html", report).generate(
        scores=mean_scores(report)[1],
        description_of=description_of,
        around=AROUND,
        files_with_lines=_FILES_WITH_LINES,
        packed=_compressed(_packed(report)),
    )


def notebook_summary(report: FindingTable) -> str:
    """Return a table of the largest causes, as HTML for a notebook."""
    return _template("notebook.html", report).render()


def _template(name: str, report: FindingTable) -> "jinja2.Template":
    import jinja2  # late, since most reports are text

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"number": "{:,}".format, "counted": counted, "repairs": repairs}
    environment.filters["with_code"] = _with_code
    shared = {"report": report, "closing": list(summary_sentences(report)), "largest": LARGEST}
    return environment.get_template(name, globals=shared)


def _with_code(text: str) -> Markup:
    """Escape a text, and turn what stands in backticks into <code>."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _packed(report: FindingTable) -> Iterator[str]:
    """Yield the findings as a JSON list of lists, in the columns that `page.js` names.

    A text that came before is given by its number.
    """
    ranks = {cause.number: rank for rank, cause in enumerate(report.causes)}
    numbers: dict[str, int] = {}
    texts, encode = 0, json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
    yield "[null"
    for cause, finding, lines in _with_lines(report):
        if len(numbers) > _REMEMBERED_TEXTS:
            numbers.clear()
        cells: list[int | str] = [ranks[cause], finding.line or 0]
        # The version tells apart data sets that have the same file and id.
        version = finding.node.partition("#")[0].rpartition("/")[2]
        data_set = finding.relative_file, finding.dataset, version, finding.dataset_name
        for text in (
            *data_set,
            finding.field,
            report.inputs.shortened(finding.message),
            finding.fix,
            *lines,
        ):
            if text in numbers:
                cells.append(numbers[text])
            else:
                cells.append(text)
                numbers[text], texts = texts, texts + 1
        yield "," + encode(cells)
    yield "]"


def _with_lines(report: FindingTable) -> Iterator[tuple[int, Finding, list[str]]]:
    """Yield each new finding with the number of its cause and the lines around it.

    Only so many files are read for each cause, so that the page stays small.
    """
    files_read: Counter[int] = Counter()
    shown = 0
    with excerpts(report.inputs) as reader:
        for file, group in groupby(report.new_findings(), lambda pair: pair[1].file):
            causes, findings = zip(*group, strict=True)
            most = _FILES_WITH_LINES if shown < _FINDINGS_WITH_LINES else 1
            if any(files_read[cause] < most for cause in causes):
                files_read.update(set(causes))
                shown += len(findings)
                yield from zip(causes, findings, reader.of(file, findings), strict=True)
            else:
                yield from zip(causes, findings, [[]] * len(findings), strict=True)


def _compressed(pieces: Iterator[str]) -> str:
    """Return the text compressed with zlib, in Base64."""
    compressor = zlib.compressobj()
    data = b"".join(filter(None, (compressor.compress(piece.encode()) for piece in pieces)))
    return base64.b64encode(data + compressor.flush()).decode()
