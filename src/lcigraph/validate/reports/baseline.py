"""Read an earlier JSON report as a baseline, and tell which of today's findings are new."""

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

FINGERPRINT_COLUMNS = (
    "severity",
    "rule",
    "file",
    "dataset",
    "field",
    "value",
    "message",
    "node",
    "line",
)
_ADVICE = "A baseline is a report that validate has written with -o FILE.json"


class BaselineCounts(NamedTuple):
    """How many findings the baseline has too, how many are new, and how many are gone."""

    known: int
    new: int
    gone: int


class Fingerprint(NamedTuple):
    """What a finding is recognised by in another report, wherever the input lies."""

    fault: tuple[str, str, str, str]  # rule, data set, field without its numbers, value
    rank: int  # of its severity: 0 is the worst
    has_id: bool  # its data set has an id; if not, it is recognised by its file's name
    file_name: str
    field: str
    message: str
    line: str


def fingerprint(*cells: Any) -> Fingerprint:
    """Return the fingerprint of a finding, from the cells that FINGERPRINT_COLUMNS names."""
    severity, rule, file, dataset, field, value, message, node, line = cells
    # Drop the collection's IRI from a value, so that a renamed folder still matches.
    collection = node.partition("#")[0].rsplit("/", 3)[0]
    value = value.removeprefix(f"{collection}/") if collection else value
    if dataset.startswith("no-id-"):  # a digest, which any edit changes
        dataset = ""
    file_name = file.replace("\\", "/").rpartition("/")[2]
    rule, field, message = map(sys.intern, (rule, field, message))
    fault = rule, dataset, bare_field(field), value
    return Fingerprint(
        fault, SEVERITIES.index(severity), bool(dataset), file_name, field, message, str(line)
    )


# Ways to match two findings, the strictest first. So if a file gains one more finding like those it
# had, the added one is left over as new.
_MATCH_KEYS: tuple[Callable[[Fingerprint], Hashable], ...] = (
    lambda finding: (
        finding.fault,
        finding.file_name,
        finding.field,
        finding.message,
        finding.line,
    ),
    lambda finding: (finding.fault, finding.file_name, finding.field, finding.message),
    lambda finding: (finding.fault, finding.field, finding.message),
    lambda finding: (finding.fault, finding.file_name, finding.field),
    lambda finding: (finding.fault, finding.message),
    lambda finding: (finding.fault, finding.has_id or finding.file_name),
)


def unmatched(earlier: list[Fingerprint], now: Iterable[tuple[int, Fingerprint]]) -> list[int]:
    """Return the numbers of today's findings that match no earlier one. Each matches only once.

    What has become milder is still known, but what has become worse is new.
    """
    for milder, key_of in product(range(len(SEVERITIES)), _MATCH_KEYS):
        spare = Counter((old.rank + milder, key_of(old)) for old in earlier)
        now = [(number, new) for number, new in now if not _take(spare, (new.rank, key_of(new)))]
        # What is still spare matched nothing, and stays for the next round.
        earlier = [old for old in earlier if _take(spare, (old.rank + milder, key_of(old)))]
    return [number for number, _ in now]


def _take(spare: Counter[Any], key: Hashable) -> bool:
    """Use up one of a key's count, and return whether there was one left."""
    if left := spare.get(key):
        spare[key] = left - 1
    return bool(left)


def read_baseline(path: Path, ignore: Collection[str]) -> list[Fingerprint]:
    """Return the findings of a JSON report, but for ignored rules. Any other file is an error."""
    document = single_document(path)
    name = document.name
    text = decoded(read_bytes(document), name).text
    try:
        report = json.loads(text, object_hook=_as_fingerprint)
    except json.JSONDecodeError as error:
        is_json = text.lstrip().startswith(("{", "["))
        cause = f"its JSON is damaged or cut short ({error.msg})" if is_json else "it is not JSON"
        raise InputError(name, f"{cause}. {_ADVICE}", error.lineno) from error
    except (RecursionError, ValueError):  # nested too deep, or a number of thousands of digits
        report = None
    findings = report.get("findings") if isinstance(report, dict) else None
    if not isinstance(findings, list):
        raise InputError(name, f'it has no list of "findings". {_ADVICE}', 1)
    for number, finding in enumerate(findings, 1):
        if not isinstance(finding, Fingerprint):
            key = _wrong_key(finding if isinstance(finding, dict) else {})
            raise InputError(name, f'finding number {number} has no usable "{key}". {_ADVICE}')
    return [finding for finding in findings if finding.fault[0] not in ignore]


def _as_fingerprint(entry: dict[str, Any]) -> object:
    """Shrink a finding as soon as it is parsed, since a report may have a million."""
    return entry if _wrong_key(entry) else fingerprint(*map(entry.get, FINGERPRINT_COLUMNS))


def _wrong_key(entry: dict[str, Any]) -> str:
    """Return the first key that a finding lacks or has a wrong value for, or ""."""
    if entry.get("severity") not in SEVERITIES:
        return "severity"
    texts = (key for key in FINGERPRINT_COLUMNS if key != "line")
    return next((key for key in texts if not isinstance(entry.get(key), str)), "")
