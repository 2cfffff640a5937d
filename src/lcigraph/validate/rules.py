"""The profiles, and every rule with its stable id. The lists are in `tables/`."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from lcigraph.model.namespaces import HOME, vocabulary_names
from lcigraph.model.rows import Row, read_rows

SHAPES = HOME + "shapes/"  # a shape's IRI goes on with its profile, "#" and its name
OWN_SHAPES = "shapes"  # in place of a profile, in the ids of the user's rules
_TABLES = Path(__file__).parent / "tables"


@dataclass(frozen=True, slots=True)
class Rule:
    id: str
    severity: str
    home: str
    description: str


def format_profiles() -> tuple[str, ...]:
    return tuple(name for name in vocabulary_names() if name != "core")


def profile_names() -> tuple[str, ...]:
    return (*format_profiles(), "ilcd-recommended", "links", "plausibility", "cpm")


def listed(name: str) -> list[Row]:
    path = _TABLES / f"{name}.rules"
    return list(read_rows(path)) if path.exists() else []


@cache
def rules() -> dict[str, Rule]:
    found = {}
    common = listed("format")
    for profile in ("read", *profile_names()):
        for row in common * (profile in format_profiles()) + listed(profile):
            rule = f"{profile}/{row['name']}"
            found[rule] = Rule(rule, row["severity"], row["home"], row["description"])
    return found


def severity_of(rule: str) -> str:
    """A note whose rule no list has is still reported, as a warning."""
    known = rules().get(rule)
    return known.severity if known else "warning"


def description_of(rule: str) -> str:
    known = rules().get(rule)
    return known.description if known else ""
