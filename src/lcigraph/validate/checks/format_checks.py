"""The hooks by which a format adds checks that its field table cannot state.

A format sets them as `CHECKS` in its `checks.py`. Without that file, it gets the defaults.

A *field table* lists a format's fields, and its SHACL shapes are generated from that. A record's
*source layer* has the fields of its file, and its *ISO layer* the same data as ISO/TS 14048.
`Places` holds a record, and gives the file and line for a finding. `Wants` collects references to
other data sets, which are resolved at the end of the run.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from itertools import chain

from lcigraph.lift.format import formats
from lcigraph.model.fields import NodeClass
from lcigraph.model.tree import Node
from lcigraph.validate.checks.contradictions import contradictions
from lcigraph.validate.checks.distributions import iso_distributions
from lcigraph.validate.checks.references import Wants, iso_links
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.places import Places


def _in_iso_layer(places: Places) -> Iterable[FullFinding]:
    return chain(iso_distributions(places), contradictions(places))


@dataclass(frozen=True, kw_only=True)
class Checks:
    """The checks of one format. The defaults look at the ISO layer only."""

    # Adds a record's references to `Wants`, and gives the findings that need no other record.
    links: Callable[[Places, Wants], Iterable[FullFinding]] = iso_links
    # Returns the names of a record's variables, given those in its ISO layer. None if they cannot
    # be known, and then no variable is reported as undefined.
    variables: Callable[[Places, set[str]], set[str] | None] = lambda places, in_iso: in_iso
    # Whether to drop a finding, because one of the chosen profiles allows what another's shapes
    # forbid. SHACL itself can only add constraints.
    excuses: Callable[[Places, FullFinding, tuple[str, ...]], bool] = lambda *given: False
    # Whether a violation is only a warning, since the schema does not forbid it in that place.
    tolerates: Callable[[Places, FullFinding], bool] = lambda *given: False
    # Finds implausible values that the shapes cannot. A format checks its source layer here if its
    # mapping to ISO/TS 14048 changes values or drops wrong ones.
    plausibility: Callable[[Places], Iterable[FullFinding]] = _in_iso_layer
    # Returns the ids of the products that a process can supply, given its root. None if unknown.
    products: Callable[[Node], set[str] | None] = lambda root: None
    # Whether the format's way to write waste and credits is a negative input.
    has_negative_inputs: bool = False


@cache
def checks_of(root: NodeClass) -> Checks:
    """Return the checks of the format that a record's root class belongs to."""
    module = formats()[root.vocabulary].module("checks") if root.vocabulary in formats() else None
    return module.CHECKS if module else Checks()
