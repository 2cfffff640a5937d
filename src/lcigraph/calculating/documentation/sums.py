"""Sum the inputs and outputs that cross the boundary of a supply chain.

These are the exchanges without a supplier: elementary flows, and inputs that were cut off. An
exchange's *kind* holds all that decides its characterisation factors. Only exchanges of like kind
are added, so that the sums have the same impacts as the chain.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from lcigraph.calculating.chain.offers import folded
from lcigraph.calculating.factors import REGIONAL
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views.view import supply_of_one
from lcigraph.rows.tables import Exchange, ExchangeKind, Role


@dataclass
class Sum:
    """The sum of exchanges that get the same factor from every LCIA method."""

    first: Exchange  # the first of them, which gives the sum its flow and unit
    amount: float | None  # in the unit of the first
    place: str  # their processes' location in a regional calculation; else empty
    reasons: set[str] = field(default_factory=set)  # why they were cut off, if they were


def sums(chain: SupplyChain, impacts: Impacts) -> list[Sum]:
    """Return the sums of cut-off inputs, then of elementary flows, by direction and name."""
    summed: dict[Hashable, Sum] = {}
    for exchange, amount, reason in _unsupplied(chain):
        kind = impacts.kinds[exchange.kind]
        place = _place(exchange, kind, impacts) if chain.request.regional else ""
        key = _likeness(exchange, kind), place, amount is None
        total = summed.setdefault(key, Sum(exchange, None, place))
        if amount is not None:
            in_first_unit = amount * _size(exchange) / _size(total.first)
            total.amount = (total.amount or 0) + in_first_unit
        total.reasons.update(filter(None, [reason]))
    return sorted(summed.values(), key=_order)


def _unsupplied(chain: SupplyChain) -> Iterator[tuple[Exchange, float | None, str]]:
    """Yield each exchange without a supplier, its amount in the chain, and why it is cut off."""
    system = chain.system
    runs = (supply_of_one(chain)[1] / system.outputs(system.amounts)).tolist()
    for function, times in zip(system.functions, runs, strict=True):
        for place in system.places[function.activity]:
            exchange, link = system.exchanges[place], system.links.get(place)
            if exchange.role == Role.FUNCTION or (link and link.supplier):
                continue
            reason = link.reason if link else ""
            if exchange.amount is None:
                yield exchange, None, reason
            elif amount := system.needed(function, exchange) * times:
                yield exchange, amount, reason


def _size(exchange: Exchange) -> float:
    return abs(exchange.outflow_per_unit or 1)


def _likeness(exchange: Exchange, kind: ExchangeKind) -> Hashable:
    """Return the key that exchanges must share to be summed. Units may differ if they convert."""

    def per_base_unit(value: float | None) -> float | None:
        return value and float(f"{value / _size(exchange):.12g}")

    in_base_unit = kind._replace(
        id="",
        has_amount=True,
        is_zero=False,
        unit=exchange.outflow_unit,
        in_base_unit=None,
        in_flow_unit=per_base_unit(kind.in_flow_unit),
        mass=per_base_unit(kind.mass),
        energy=per_base_unit(kind.energy),
        gross_energy=per_base_unit(kind.gross_energy),
        volume=per_base_unit(kind.volume),
        map_factor=per_base_unit(kind.map_factor),
        process_place="",
    )
    return in_base_unit, exchange.role, exchange.product, exchange.environment, exchange.cas


def _place(exchange: Exchange, kind: ExchangeKind, impacts: Impacts) -> str:
    """Return the place of an exchange's process, or "" if the flow's name has a place of its own.

    The process's place holds even then if a method took its regional factor.
    """
    verdicts = (impacts.verdict(exchange, method) for method in range(len(impacts.methods)))
    is_regional = any(verdict and verdict.scope == REGIONAL for verdict in verdicts)
    return kind.process_place if is_regional or not kind.named_place else ""


def _order(total: Sum) -> tuple[bool, str, str, str, str]:
    first = total.first
    is_elementary = first.role == Role.ELEMENTARY
    return is_elementary, first.direction, folded(first.name), first.compartment, total.place
