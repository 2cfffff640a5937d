"""The supplier of each input of `inventories`, by the steps in docs/footprints.md."""

import re
from collections import defaultdict

from lcigraph.match.places import places_of
from lcigraph.match.units import measure_of


def is_treated(exchange):
    is_waste = exchange.role == "waste" or (exchange.is_reference and exchange.role != "elementary")
    return bool(exchange.is_input and is_waste and not exchange.is_reminder)


def is_supplied(exchange):
    """An input, or waste that needs a treatment."""
    is_waste = exchange.role == "waste" and exchange.is_input is False
    if is_waste and not (exchange.is_reference or exchange.is_reminder):
        return True
    return exchange.is_need and not is_treated(exchange)


def _has_id(exchange):
    """`inventories` makes EcoSpold 1's of a number and a name."""
    return bool(exchange.flow) and not re.match(r"\d* ", exchange.flow)


def _names(exchange):
    return {" ".join(name.casefold().split()) for name in exchange.names[:1]}


def _quantity(exchange):
    measure = measure_of(exchange.unit or "")
    return measure.base if measure else exchange.unit


def _places(process):
    """Its own first. One that the tables lack keeps its name."""
    written, codes = (process.location or "").upper(), places_of(process.location or "")
    return codes if codes and codes[0].count("-") >= written.count("-") else (written, *codes)


class Suppliers:
    """`in_loops` has the process and flow ids of the guesses that close an impossible loop."""

    def __init__(self, processes, in_loops=()):
        self.in_loops, self.offers = in_loops, defaultdict(dict)
        for process in processes:
            for e in (e for e in process.exchanges if e.is_supply or is_treated(e)):
                for key in e.flow, *(("name", name) for name in _names(e)):
                    self.offers[key, e.is_input].setdefault((id(process), e.flow), (process, e))

    def of(self, process, need):
        """The process and exchange that is chosen; or all that are equally good."""
        if (process.id, need.flow) in self.in_loops:
            return []
        side = not need.is_input
        offers = list(self.offers[need.flow, side].values()) or [
            (supplier, offer)
            for name in _names(need)
            for supplier, offer in self.offers[("name", name), side].values()
            if not (_has_id(need) and _has_id(offer)) and _quantity(need) == _quantity(offer)
        ]
        if need.is_input and not need.supplier:
            # A negative output is a treatment: it serves the negative inputs, and no others.
            negative = [pair for pair in offers if (pair[1].amount or 0) < 0]
            makers = [pair for pair in offers if (pair[1].amount or 0) >= 0]
            offers = (negative or makers) if (need.amount or 0) < 0 else makers
        if need.supplier:
            return [(supplier, offer) for supplier, offer in offers if supplier.id == need.supplier]
        if not any(offer.amount for _, offer in offers):
            return [(supplier, offer) for supplier, offer in offers if supplier is not process]
        offers = [
            (supplier, offer)
            for supplier, offer in offers
            if offer.amount
            and (
                supplier is not process
                or (offer.is_reference and offer.amount > (need.amount or 0))
            )
        ]
        offers = [pair for pair in offers if pair[0].collection == process.collection] or offers
        for place in *(code for code in _places(process) if code not in ("", "GLO")), "ROW", "GLO":
            if near := [pair for pair in offers if place == _places(pair[0])[0]]:
                return near
        return offers
