"""The results of validation, findings and completeness scores, and helpers for their messages."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import NamedTuple

from lcigraph.wording import guess

SEVERITIES = ("violation", "warning", "info")  # worst first


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing to put right: where it is, what it is, and what would be right."""

    severity: str
    rule: str
    file: str
    line: int | None
    dataset: str  # its id
    field: str  # the path to the field, such as "exchange 2 › meanValue"
    value: str
    message: str
    node: str  # the IRI of the record, or of the part of it that is meant
    fix: str = ""  # "safe" where `lcigraph fix` repairs it, "unsafe" where that takes --unsafe
    dataset_name: str = ""
    relative_file: str = ""  # from the input's folder or zip
    cause: str = ""  # the remedy for this finding and all that are like it
    known: bool = False  # the baseline, an earlier report, has it too

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return "  ".join(filter(None, (place, self.severity, self.field))) + f"\n  {self.message}"


COLUMNS = tuple(field.name for field in fields(Finding))


class FullFinding(NamedTuple):
    """A finding as workers send it and the report keeps it, with what SHACL says of it."""

    severity: str
    rule: str
    file: str
    line: int | None
    dataset: str
    field: str
    value: str
    message: str
    node: str
    fix: str = ""
    path: str = ""  # the IRI of the property
    term: str = ""  # the value in N-Triples
    component: str = ""  # the IRI of the constraint component

    @property
    def finding(self) -> Finding:
        """The public form, without the details of SHACL."""
        return Finding(*self[:10])


@dataclass(frozen=True, slots=True)
class Completeness:
    """How completely one process is documented, by the CPM criteria for ISO/TS 14048."""

    file: str
    dataset: str
    node: str
    sections: dict[str, float]  # a score from 0 to 1, by the name of the criteria's section

    @property
    def score(self) -> float:
        """The mean of the sections' scores."""
        return sum(self.sections.values()) / len(self.sections)


def quoted(text: str) -> str:
    """Return a value as a message shows it: in quotation marks, on one line, and short."""
    text = " ".join(text[:200].split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:59]}…"'


def did_you_mean(text: str, choices: Iterable[str], cutoff: float = 0.7) -> str:
    """Return ` Did you mean "x"?` for the choice that is nearest to a text, or "" if none is."""
    return guess(text, choices, cutoff, '"{}"')
