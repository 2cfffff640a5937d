"""What a format checks beyond its table: the `CHECKS` of its `checks.py`, if it has one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from lcigraph.lift.format import formats
from lcigraph.model.fields import NodeClass
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.places import Places
from lcigraph.validate.references import Wants, iso_links


@dataclass(frozen=True, kw_only=True)
class Checks:
    # Adds what a record wants of others, and gives the findings that need no other record.
    links: Callable[[Places, Wants], Iterable[FullFinding]] = iso_links
    # The variables that a record defines, given those that its ISO layer names.
    variables: Callable[[Places, set[str]], set[str]] = lambda places, in_iso: in_iso
    # Whether a finding is false under the chosen profiles, since SHACL cannot lift a constraint.
    excuses: Callable[[Places, FullFinding, tuple[str, ...]], bool] = lambda *given: False


@cache
def checks_of(root: NodeClass) -> Checks:
    module = formats()[root.vocabulary].module("checks") if root.vocabulary in formats() else None
    return module.CHECKS if module else Checks()
