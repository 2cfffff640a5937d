"""List the profiles and their rules, from the `.rules` tables.

A profile is a set of rules that a user can ask for, and a rule's id is `<profile>/<name>`. The
tables are in `validate/tables/` and in the formats' folders. `format.rules` explains the columns.

A *field table* lists the fields of one format or vocabulary. A *cause* is a group of findings that
one change would mend.
"""

from dataclasses import dataclass
from functools import cache

from lcigraph.model.namespaces import HOME, vocabulary_names
from lcigraph.model.table_text import TableRow, rows_in, table_files

SHAPES = HOME + "shapes/"  # a shape's IRI goes on with its profile, "#" and its name
OWN_SHAPES = "shapes"  # in place of a profile, in the ids of the user's rules


@dataclass(frozen=True, slots=True)
class ValidationRule:
    """One row of a `.rules` table."""

    id: str
    severity: str
    home: str  # what kind of code checks it, such as SHACL or the catalog
    description: str
    by: str  # what the findings of one cause share: field, rule, value or message
    remedy: str  # what to do about a cause; it may hold {field}
    remedy_for_one: str  # used instead for a cause that is one value or message; may hold {name}


def format_profiles() -> tuple[str, ...]:
    """Return the profiles that check a field table: one for each vocabulary but the core."""
    return tuple(name for name in vocabulary_names() if name != "core")


def recommended_profiles() -> tuple[str, ...]:
    """Return the profiles for formats whose tables rate fields as mandatory or recommended."""
    return tuple(path.stem for path in table_files("*-recommended.rules"))


def profile_names() -> tuple[str, ...]:
    """Return the names of all profiles."""
    return (*format_profiles(), *recommended_profiles(), "links", "plausibility", "physical", "cpm")


def listed(name: str) -> list[TableRow]:
    """Return the rows of the table `<name>.rules`."""
    return rows_in(f"{name}.rules")


@cache
def rules() -> dict[str, ValidationRule]:
    """Return all rules by id. A format's profile also gets those of `format.rules`."""
    by_id = {}
    common = listed("format")
    for profile in ("read", *profile_names()):
        inherited = common if profile in format_profiles() else []
        for row in inherited + listed(profile):
            rule = f"{profile}/{row['name']}"
            columns = "severity", "home", "description", "by", "remedy", "remedy for one"
            by_id[rule] = ValidationRule(rule, *(row[column] for column in columns))
    return by_id


def severity_of(rule: str) -> str:
    """Return a rule's severity. One that no table lists is still reported, as a warning."""
    known = rules().get(rule)
    return known.severity if known else "warning"


def description_of(rule: str) -> str:
    """Return a rule's description, or "" if no table lists it."""
    known = rules().get(rule)
    return known.description if known else ""
