"""The profiles, and every rule with its stable id. The lists are the `.rules` tables."""

from dataclasses import dataclass
from functools import cache

from lcigraph.model.namespaces import HOME, vocabulary_names
from lcigraph.model.table_text import TableRow, rows_in, table_files

SHAPES = HOME + "shapes/"  # a shape's IRI goes on with its profile, "#" and its name
OWN_SHAPES = "shapes"  # in place of a profile, in the ids of the user's rules


@dataclass(frozen=True, slots=True)
class ValidationRule:
    id: str
    severity: str
    home: str
    description: str
    by: str  # what the findings of one cause share: field, rule, value or message
    remedy: str
    remedy_for_one: str


def format_profiles() -> tuple[str, ...]:
    return tuple(name for name in vocabulary_names() if name != "core")


def recommended_profiles() -> tuple[str, ...]:
    """For the formats whose tables rate fields as mandatory or recommended."""
    return tuple(path.stem for path in table_files("*-recommended.rules"))


def profile_names() -> tuple[str, ...]:
    return (*format_profiles(), *recommended_profiles(), "links", "plausibility", "physical", "cpm")


def listed(name: str) -> list[TableRow]:
    return rows_in(f"{name}.rules")


@cache
def rules() -> dict[str, ValidationRule]:
    found = {}
    common = listed("format")
    for profile in ("read", *profile_names()):
        for row in common * (profile in format_profiles()) + listed(profile):
            rule = f"{profile}/{row['name']}"
            columns = "severity", "home", "description", "by", "remedy", "remedy for one"
            found[rule] = ValidationRule(rule, *(row[column] for column in columns))
    return found


def severity_of(rule: str) -> str:
    """A note whose rule no list has is still reported, as a warning."""
    known = rules().get(rule)
    return known.severity if known else "warning"


def description_of(rule: str) -> str:
    known = rules().get(rule)
    return known.description if known else ""
