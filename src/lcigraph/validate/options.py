"""The options of a validation, which are checked before any data is read.

A *profile* is a named set of rules, and a rule's id is `<profile>/<name>`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from lcigraph.errors import LcigraphError
from lcigraph.validate.engines.shacl import ENGINES
from lcigraph.validate.rules import OWN_SHAPES, format_profiles, profile_names, rules


@dataclass(frozen=True)
class Options:
    """The profiles, shapes, engine, ignored rules and baseline of a validation.

    Raises LcigraphError for a profile, an engine or a rule that there is not.
    """

    profiles: tuple[str, ...] = ()  # without any, each record's own format and `links`
    shapes: tuple[Path, ...] = ()  # the user's own, which are added to the profiles
    engine: str = "fast"
    ignore: tuple[str, ...] = ()  # rule ids
    baseline: Path | None = None  # an earlier JSON report, whose findings do not count as new

    def __post_init__(self) -> None:
        for profile in self.profiles:
            _check("profile", profile, profile_names())
        _check("engine", self.engine, ENGINES)
        for rule in self.ignore:
            profile, _, name = rule.partition("/")
            if rule in rules() or (name and profile == OWN_SHAPES):
                continue
            close = get_close_matches(name or rule, (r.partition("/")[2] for r in rules()), 1, 0.75)
            # A format's reader may report rules that no table lists. So accept an unknown rule of a
            # format, unless it looks like a misspelling.
            if close or not name or profile not in format_profiles():
                nearest = get_close_matches(rule, rules(), 1, 0.5)
                hint = f"Did you mean {nearest[0]}?" if nearest else "Reports show each rule's id."
                raise LcigraphError(f"there is no rule {rule!r} to ignore. {hint}")


def _check(what: str, name: str, choices: Iterable[str]) -> None:
    if name not in choices:
        raise LcigraphError(f"there is no {what} {name!r}: use one of {', '.join(choices)}")
