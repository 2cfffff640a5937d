"""The checks that `validate` runs on SimaPro CSV beyond those of its field table.

`places` has one record's nodes, and tells the file and line of each for a finding. `wants` collects
the targets of references, which `validate` looks up once all records are read.
"""

import math
from collections.abc import Iterator

from lcigraph.formats.simapro.amounts import amount_of
from lcigraph.formats.simapro.flows import flow_key, measure_in_file
from lcigraph.formats.simapro.variables import allocated_products, parameters_of
from lcigraph.match.units import meanings_of
from lcigraph.model.tree import Node
from lcigraph.model.values import best_text, values_of
from lcigraph.validate.checks.distributions import check_distribution, parameters
from lcigraph.validate.checks.factors import conflicting_factors
from lcigraph.validate.checks.format_checks import Checks
from lcigraph.validate.checks.references import Wants, iso_links
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import Places

_ROUNDING_OF_PER_CENT = 0.1
_ROUNDING_OF_SIZES = 2e-3  # definitions of the calorie, the Btu and the year lie so far apart


def _links(places: Places, wants: Wants) -> Iterator[FullFinding]:
    """Register the literature that the record cites, and check its ISO links and unit sizes."""
    yield from iso_links(places, wants)
    for node in places.source:
        if node.node_class.name == "Citation" and (target := node.text("lci:refersTo")):
            want = "data-set", "source", target.rpartition("/")[2], "", ""
            wants.add(want, places.of(node), "links/missing-data-set", node.text("name"))
    for unit in places.root.nodes("listedUnit"):
        yield from _wrong_size(places, unit)


def _wrong_size(places: Places, unit: Node) -> Iterator[FullFinding]:
    """Yield a finding if a listed unit's size fits no known meaning of its symbol."""
    symbol, reference, size = unit.text("unit"), unit.text("referenceUnit"), unit.number("unitSize")
    stated = measure_in_file(symbol, str(size), reference) if size else None
    known = [
        measure.size for measure in meanings_of(symbol) if stated and measure.base == stated.base
    ]
    if not (size and stated and known):
        return
    if not any(math.isclose(stated.size, usual, rel_tol=_ROUNDING_OF_SIZES) for usual in known):
        value = unit.get("unitSize")[0]
        message = (
            f"{quoted(symbol)} is {known[0] * size / stated.size:.10g} {reference}, but this list "
            f"gives it as {value.shown}, and results follow the list. Correct the size."
        )
        yield places.of_value(unit, value).row("links/unit-size", value.text, message)


def _variables(places: Places, in_iso: set[str]) -> set[str] | None:
    """Return the names that formulas may use, or None if they need not or cannot be checked.

    Where every formula has a value, no name is undefined.
    """
    nodes = places.source
    lacks_value = any("formula" in node.values and "amount" not in node.values for node in nodes)
    if not (lacks_value and (catalog := places.record.context.catalog).exists):
        return None
    shared = catalog.select("kind = 'parameter'")
    return in_iso | {best_text(values_of(entry.known.names)) for entry in shared}


def _implausible(places: Places) -> Iterator[FullFinding]:
    """Yield findings about distributions, waste without an amount, allocation and factors."""
    root, exchanges = places.root, places.root.nodes("exchange")
    for row in root, *exchanges, *parameters_of(root):
        distribution = row.text("distribution")
        keys = {"amount": "amount"}
        if distribution in ("Triangle", "Uniform"):
            keys |= {"minimum": "minimum", "maximum": "maximum"}
        elif distribution in ("Lognormal", "Normal"):
            keys["factor" if distribution == "Lognormal" else "spread"] = "spread"
        is_exchange = row.node_class.name == "Exchange"
        yield from check_distribution(
            places, parameters(row, **keys), "factor" in keys, is_exchange
        )
    for row in exchanges:
        if gap := amount_of(places.record, row).gap:
            message = f"{gap} So results name it as a gap, and leave it out."
            yield places.of(row).row("simapro/split-waste", row.text("name"), message)
    yield from _wrong_allocation(places)
    yield from conflicting_factors(places, root.nodes("factor"), "factorValue", _flow_and_unit)


def _wrong_allocation(places: Places) -> Iterator[FullFinding]:
    products = allocated_products(places.record)
    stated = [number for row in products if (number := row.number("allocation")) is not None]
    if stated and len(stated) == len(products) and abs(sum(stated) - 100) > _ROUNDING_OF_PER_CENT:
        message = (
            f"The products bear {sum(stated):.6g} per cent of the burdens together, "
            "and results follow that. Make it 100."
        )
        place = places.of_value(products[0], products[0].get("allocation")[0])
        yield place.row("simapro/allocation-sum", f"{sum(stated):.6g}", message)


def _flow_and_unit(factor: Node) -> tuple[str, str]:
    return flow_key(factor.text("compartment"), factor), factor.text("unit")


CHECKS = Checks(links=_links, variables=_variables, plausibility=_implausible)
