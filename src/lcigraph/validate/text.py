"""The report as text: a summary by rule with a few examples, or every finding."""

import re
from collections.abc import Iterator
from dataclasses import replace

from lcigraph.validate.cpm import sections
from lcigraph.validate.findings import Finding
from lcigraph.validate.report import Report, Tally
from lcigraph.validate.rules import description_of

_EXAMPLES = 24  # two lines each
_EXAMPLES_OF_A_RULE = 3
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def verdict(report: Report) -> str:
    violations, warnings, infos = report.counts.values()
    if not len(report):
        return "No findings."
    return (
        f"{violations:,} violation{'s' * (violations != 1)}, "
        f"{warnings:,} warning{'s' * (warnings != 1)}, {infos:,} info."
    )


def mean_scores(report: Report) -> tuple[int, dict[str, float]]:
    """The number of processes that have scores, and each section's mean, by its title."""
    number, sums = 0, dict.fromkeys((section.name for section in sections()), 0.0)
    for completeness in report.completeness:
        number += 1
        for name, score in completeness.sections.items():
            sums[name] += score
    return number, {s.title: sums[s.name] / number for s in sections()} if number else {}


def text_report(report: Report, everything: bool = False) -> Iterator[str]:
    tallies = report.tallies()
    everything = everything or len(report) <= _EXAMPLES
    if tallies:
        yield from _summary(tallies)
        yield "\n"
        yield from map(_shown, report) if everything else _examples(report, tallies)
        yield "\n"
    yield from _completeness(report)
    yield verdict(report) + ("\n" if everything else " --all lists every finding.\n")


def _summary(tallies: list[Tally]) -> Iterator[str]:
    width = max(len(tally.rule) for tally in tallies)
    yield f"{'severity':9}  {'rule':{width}}  findings  data sets\n"
    for severity, rule, findings, data_sets in tallies:
        line = (
            f"{severity:9}  {rule:{width}}  {findings:8,}  {data_sets:9,}  {description_of(rule)}"
        )
        yield line.rstrip() + "\n"


def _examples(report: Report, tallies: list[Tally]) -> Iterator[str]:
    """One for each rule. As far as there is room, the worst rules get more, from other fields."""
    examples = report.examples()
    spare = _EXAMPLES - len(tallies)
    for tally in tallies:
        found = examples[tally.severity, tally.rule]
        extra = max(0, min(spare, _EXAMPLES_OF_A_RULE - 1, len(found) - 1))
        spare -= extra
        for finding, number in found[: 1 + extra]:
            yield _shown(finding, f", {number:,} in this field" if number > 1 else "")


def _shown(finding: Finding, more: str = "") -> str:
    """Text from a file must not steer the terminal or break the layout."""
    file, field, message = (
        _CONTROLS.sub(" ", text) for text in (finding.file, finding.field, finding.message)
    )
    shown = replace(finding, file=file, field=field, message=f"{message} [{finding.rule}{more}]")
    return f"{shown}\n"


def _completeness(report: Report) -> Iterator[str]:
    number, scores = mean_scores(report)
    if number:
        among = f", mean of {number:,} processes (JSON and HTML have each)" * (number > 1)
        yield f"Completeness by the CPM criteria{among}\n"
        yield from (f"  {score:4.0%}  {title}\n" for title, score in scores.items())
        yield "\n"
