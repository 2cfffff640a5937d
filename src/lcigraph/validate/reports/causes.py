"""Group findings into causes, each of which one change would mend.

The column `by` in a rule's row says what the findings of one cause share.

What they share is the cause's *subject*, such as a field or a value. Its *remedy* is the sentence
that says what to change.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from lcigraph.validate.findings import Finding, FullFinding, quoted
from lcigraph.validate.places import STEP
from lcigraph.validate.rules import OWN_SHAPES, description_of, rules

# Values or messages with less than this share of a rule's findings are merged into one cause.
LEAST_SHARE = 0.1


class Cause(NamedTuple):
    """Findings that one change would mend, with that remedy, their counts and some examples."""

    number: int  # its id in the report's table of findings
    remedy: str
    severity: str
    rule: str
    findings: int
    data_sets: int
    safe: int  # the findings that `fix` repairs
    unsafe: int  # and those that it repairs with --unsafe
    examples: list[tuple[Finding, int]]  # its commonest messages, each with its count


@lru_cache(maxsize=4096)
def bare_field(field: str) -> str:
    """Return a field's last two names, without the numbers that tell one exchange from another."""
    *above, name = re.sub(r"^\[ISO .*?\] ", "", field).split(STEP)
    return above[-1].partition(" ")[0] + STEP + name if above else name


def grouped_by(rule: str) -> str:
    """Return what the findings of a rule's causes share: "field", "rule", "value" or "message"."""
    known = rules().get(rule)
    return (known and known.by) or "field"


def subject_of(finding: FullFinding) -> str:
    """Return what a finding shares with the others of its cause, beside severity and rule."""
    by = grouped_by(finding.rule)
    if by != "field":
        return finding.value if by == "value" else finding.message if by == "message" else ""
    # One shape of a user's may ask several things of a field.
    is_own = finding.rule.startswith(f"{OWN_SHAPES}/")
    return (
        f"{bare_field(finding.field)}\n{finding.component}" if is_own else bare_field(finding.field)
    )


def remedy_of(rule: str, subject: str, message: str) -> str:
    """Return the sentence that says what to do about a cause.

    `message` is one of the cause's. The rare values of a rule have no subject.
    """
    known, (profile, _, name) = rules().get(rule), rule.partition("/")
    names = reversed(subject.partition("\n")[0].split(STEP))
    field = " in ".join(f"`{name}`" for name in names if name) or "the data set"
    if profile == OWN_SHAPES:
        return f"Make {field} meet your shape {quoted(name)}"
    if not (known and known.remedy):
        return f"Correct {field}: {description_of(rule) or rule}"
    if subject and known.remedy_for_one:
        named = re.search(r'"[^"]+"', message)
        return known.remedy_for_one.format(name=named[0] if named else quoted(subject))
    return known.remedy.format(field=field)
