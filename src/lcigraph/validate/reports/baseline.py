"""An earlier JSON report, and which of today's findings it already has."""

import json
import sys
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from lcigraph.errors import InputError
from lcigraph.read.documents import read_bytes, single_document
from lcigraph.read.encoding import decoded
from lcigraph.validate.findings import SEVERITIES
from lcigraph.validate.reports.causes import bare_field

MARKED_BY = "severity", "rule", "file", "dataset", "field", "value", "message", "node", "line"
_ADVICE = "A baseline is a report that validate has written with -o FILE.json"


class BaselineCounts(NamedTuple):
    known: int
    new: int
    gone: int


class Mark(NamedTuple):
    """What a finding is known by. It holds nothing that depends on where the input lies."""

    fault: tuple[str, str, str, str]  # rule, data set, bare field, value
    rank: int  # of its severity
    has_id: bool
    file_name: str
    field: str
    message: str
    line: str


def mark(*cells: Any) -> Mark:
    """From the cells that MARKED_BY names."""
    severity, rule, file, dataset, field, value, message, node, line = cells
    collection = node.partition("#")[0].rsplit("/", 3)[0]  # its IRI has the folder's name
    value = value.removeprefix(f"{collection}/") if collection else value
    if dataset.startswith("no-id-"):  # a digest, which any edit changes
        dataset = ""
    file_name = file.replace("\\", "/").rpartition("/")[2]
    rule, field, message = map(sys.intern, (rule, field, message))
    fault = rule, dataset, bare_field(field), value
    return Mark(
        fault, SEVERITIES.index(severity), bool(dataset), file_name, field, message, str(line)
    )


# The closest likeness first, so that of several alike the added one is left over as new.
_LIKENESSES: tuple[Callable[[Mark], Hashable], ...] = (
    lambda one: (one.fault, one.file_name, one.field, one.message, one.line),
    lambda one: (one.fault, one.file_name, one.field, one.message),
    lambda one: (one.fault, one.field, one.message),
    lambda one: (one.fault, one.file_name, one.field),
    lambda one: (one.fault, one.message),
    lambda one: (one.fault, one.has_id or one.file_name),
)


def new_ones(earlier: list[Mark], now: Iterable[tuple[int, Mark]]) -> list[int]:
    """The numbers of those that have no match. An earlier finding matches only one.

    What has become milder is still known, but what has become worse is new.
    """
    for milder, alike in product(range(len(SEVERITIES)), _LIKENESSES):
        spare = Counter((one.rank + milder, alike(one)) for one in earlier)
        now = [(number, one) for number, one in now if not _take(spare, (one.rank, alike(one)))]
        earlier = [one for one in earlier if _take(spare, (one.rank + milder, alike(one)))]
    return [number for number, _ in now]


def _take(spare: Counter[Any], key: Hashable) -> bool:
    if left := spare.get(key):
        spare[key] = left - 1
    return bool(left)


def read_baseline(path: Path, ignore: Collection[str]) -> list[Mark]:
    """Raises InputError for all that is no whole report."""
    document = single_document(path)
    name = document.name
    text = decoded(read_bytes(document), name).text
    try:
        report = json.loads(text, object_hook=_marked)
    except json.JSONDecodeError as error:
        is_json = text.lstrip().startswith(("{", "["))
        cause = f"its JSON is damaged or cut short ({error.msg})" if is_json else "it is not JSON"
        raise InputError(name, f"{cause}. {_ADVICE}", error.lineno) from error
    except (RecursionError, ValueError):  # nested too deep, or a number of thousands of digits
        report = None
    findings = report.get("findings") if isinstance(report, dict) else None
    if not isinstance(findings, list):
        raise InputError(name, f'it has no list of "findings". {_ADVICE}', 1)
    for number, found in enumerate(findings, 1):
        if not isinstance(found, Mark):
            key = _wrong_key(found if isinstance(found, dict) else {})
            raise InputError(name, f'finding number {number} has no usable "{key}". {_ADVICE}')
    return [found for found in findings if found.fault[0] not in ignore]


def _marked(entry: dict[str, Any]) -> object:
    """Each finding shrinks as soon as it is parsed, since a report may have a million."""
    return entry if _wrong_key(entry) else mark(*map(entry.get, MARKED_BY))


def _wrong_key(entry: dict[str, Any]) -> str:
    if entry.get("severity") not in SEVERITIES:
        return "severity"
    texts = (key for key in MARKED_BY if key != "line")
    return next((key for key in texts if not isinstance(entry.get(key), str)), "")
