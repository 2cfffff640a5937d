"""The checks that `validate` runs on EcoSpold 1 beyond those of its field table."""

from collections.abc import Hashable, Iterator

from lcigraph.formats.ecospold1.exchange import LOG_NORMAL, distribution_of
from lcigraph.model.tree import Node
from lcigraph.validate.checks.distributions import check_distribution, parameters
from lcigraph.validate.checks.factors import conflicting_factors
from lcigraph.validate.checks.format_checks import Checks
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.places import Places

_TRIANGULAR = "3"
_FLOW_FIELDS = ("name", "category", "subCategory", "location", "unit", "inputGroup", "outputGroup")


def _implausible(places: Places) -> Iterator[FullFinding]:
    """Yield findings for impossible uncertainty distributions and for conflicting factors."""
    factors = places.root.nodes("factor")
    for node in places.root.nodes("exchange") + factors:
        kind = distribution_of(node)
        keys = {"amount": "meanValue", "minimum": "minValue", "maximum": "maxValue"}
        keys["factor" if kind == LOG_NORMAL else "spread"] = "standardDeviation95"
        if kind == _TRIANGULAR:
            keys["mode"] = "mostLikelyValue"
        given = parameters(node, **keys)
        # The SHACL shapes already check an exchange's minimum and maximum, but not a factor's.
        yield from check_distribution(
            places, given, kind == LOG_NORMAL, shapes_see_range=not factors
        )
    yield from conflicting_factors(places, factors, "meanValue", _flow_of_factor)


def _flow_of_factor(factor: Node) -> Hashable:
    return tuple(map(factor.text, _FLOW_FIELDS)) if factor.text("name") else None


CHECKS = Checks(plausibility=_implausible)
