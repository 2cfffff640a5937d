"""Write the report as text: the largest causes with an example each, or every finding.

A *cause* is a group of findings that one change would mend. The *baseline* is an earlier report,
whose findings are not listed again. The CPM scores say how completely processes are documented.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from rich.cells import cell_len

from lcigraph.validate.checks.cpm import sections
from lcigraph.validate.findings import SEVERITIES, Finding, quoted
from lcigraph.validate.reports.causes import Cause
from lcigraph.validate.reports.table import FindingTable
from lcigraph.wording import counted

LARGEST = 10  # this many causes are shown in full, and the rest only counted
_FEW_FINDINGS = 24  # up to this many findings are all listed, even without --all
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
# A count in brackets stays with the word before it.
_WORDS = re.compile(r"( *)([^ ]+(?: \([\d,]+\),?)?)")
_INDENT = "    "


def wrapped(text: str, width: int, first: str = "", later: str = "") -> str:
    """Wrap a text between words, measured as a terminal does. A long path stays whole.

    `first` starts the first line, and `later` the others.
    """
    text = _CONTROLS.sub(" ", text)  # text from a file must not steer the terminal
    lines, used = [first], len(first)
    for number, (gap, word) in enumerate(_WORDS.findall(text)):
        size = cell_len(word)
        if number and used + len(gap) + size > width:
            indent = later[: max(0, width - size)]
            lines.append(indent + word)
            used = len(indent) + size
        else:
            lines[-1] += gap + word
            used += len(gap) + size
    return "\n".join(lines) + "\n"


def verdict(report: FindingTable) -> str:
    """Return the sentence that counts the findings by severity. With a baseline, the new ones."""
    counts = Counter(report.counts) if not report.baseline else Counter()
    for cause in report.causes if report.baseline else ():
        counts[cause.severity] += cause.findings
    new = "new " if report.baseline else ""
    if not counts.total():
        return f"No {new}findings."
    violations, warnings = (
        counted(counts[severity], new + severity) for severity in SEVERITIES[:2]
    )
    return f"{violations}, {warnings}, {counts['info']:,} {new}info."


def summary_sentences(report: FindingTable) -> Iterator[str]:
    """Yield the sentences that sum a report up."""
    yield verdict(report)
    safe, unsafe = sum(c.safe for c in report.causes), sum(c.unsafe for c in report.causes)
    if safe:
        more = f", and {unsafe:,} more with --unsafe" if unsafe else ""
        yield f"`lcigraph fix` can repair {safe:,} of these{more}."
    elif unsafe:
        yield f"`lcigraph fix` can repair {unsafe:,} of these with --unsafe."
    if report.baseline:
        yield "Against the baseline: {:,} known, {:,} new, {:,} gone.".format(*report.baseline)


def repairs(cause: Cause) -> list[str]:
    """Say what `fix` does for a cause, as in `fix repairs all`."""
    counts = {"fix": cause.safe, "fix --unsafe": cause.unsafe}
    return [
        f"{command} repairs {'all' if count == cause.findings else f'{count:,}'}"
        for command, count in counts.items()
        if count
    ]


def mean_scores(report: FindingTable) -> tuple[int, dict[str, float]]:
    """Return the number of processes with CPM scores, and each section's mean by its title."""
    number, sums = 0, dict.fromkeys((section.name for section in sections()), 0.0)
    for completeness in report.completeness:
        number += 1
        for name, score in completeness.sections.items():
            sums[name] += score
    return number, {s.title: sums[s.name] / number for s in sections()} if number else {}


def text_report(report: FindingTable, everything: bool, width: int) -> Iterator[str]:
    """Yield the text report in pieces. It lists all findings if they are few, or if asked to."""
    causes = report.causes
    everything = everything or sum(cause.findings for cause in causes) <= _FEW_FINDINGS
    if everything:
        groups = groupby(report.new_findings(by_cause=True), itemgetter(0))
        for rank, (cause, (_, group)) in enumerate(zip(causes, groups, strict=True), 1):
            yield _heading(rank, cause, width)
            yield from (_finding_text(report, finding, width) for _, finding in group)
            yield "\n"
    else:
        for rank, cause in enumerate(causes[:LARGEST], 1):
            yield (
                _heading(rank, cause, width)
                + _finding_text(report, cause.examples[0][0], width)
                + "\n"
            )
        yield from _further_causes(causes[LARGEST:], width)
    yield from _completeness(report, width)
    if not everything:
        yield wrapped("--all lists every finding, and -o report.html shows their lines.", width)
    yield from (wrapped(sentence, width) for sentence in summary_sentences(report))


def _heading(rank: int, cause: Cause, width: int) -> str:
    size = counted(cause.findings, cause.severity, "info" if cause.severity == "info" else "")
    facts = f"{size} in {counted(cause.data_sets, 'data set')} [{cause.rule}]"
    remedy = wrapped(cause.remedy, width, f"{rank}. ".ljust(len(_INDENT)), _INDENT)
    return remedy + wrapped("; ".join([facts, *repairs(cause)]), width, _INDENT, _INDENT)


def _finding_text(report: FindingTable, finding: Finding, width: int) -> str:
    place = finding.relative_file + (f":{finding.line}" if finding.line else "")
    name = quoted(finding.dataset_name) if finding.dataset_name else finding.dataset
    where, deeper = f"{place}  {name}".rstrip(), _INDENT + "  "
    message = ": ".join(filter(None, (finding.field, report.inputs.shortened(finding.message))))
    return wrapped(where, width, _INDENT, deeper) + wrapped(message, width, deeper, deeper)


def _further_causes(causes: list[Cause], width: int) -> Iterator[str]:
    """Count the smaller causes by rule, worst first, so that a rare violation is not lost."""
    if not causes:
        return
    sizes: Counter[tuple[str, str]] = Counter()
    for cause in causes:
        sizes[cause.severity, cause.rule] += cause.findings
    yield wrapped(f"{counted(len(causes), 'further cause')}, with findings by rule:", width)
    for severity in SEVERITIES:
        rules = [
            f"{rule} ({size:,})" for (own, rule), size in sizes.most_common() if own == severity
        ]
        if rules:
            yield wrapped(", ".join(rules), width, f"{_INDENT}{severity:11}", _INDENT + " " * 11)
    yield "\n"


def _completeness(report: FindingTable, width: int) -> Iterator[str]:
    number, scores = mean_scores(report)
    if number:
        among = f", mean of {number:,} processes (JSON and HTML have each)" if number > 1 else ""
        yield wrapped(f"Completeness by the CPM criteria{among}", width)
        yield from (f"  {score:4.0%}  {title}\n" for title, score in scores.items())
        yield "\n"
