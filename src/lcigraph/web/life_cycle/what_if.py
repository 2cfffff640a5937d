"""Turn a visitor's changes to a footprint into a request, and list the fields of their form.

The changes are in the URL's query: `?amount=1+t&allocation=mass&set.loss=0.05&supplier.3=none`.

A *footprint* is the impact of a process with its supply chain, and `stated` is that before any
change. `set.NAME` gives a parameter a value, and `supplier.N` chooses the supplier of exchange N.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from lcigraph.calculating.chain.activities import Activity
from lcigraph.calculating.chain.candidates import Candidates
from lcigraph.calculating.chain.linking import Link
from lcigraph.calculating.chain.links_file import Choice, exchange_number
from lcigraph.calculating.chain.offers import Offers
from lcigraph.calculating.request import Request
from lcigraph.errors import LcigraphError
from lcigraph.model.iris import key_of
from lcigraph.model.spelling import read_double
from lcigraph.rows.tables import Parameter
from lcigraph.web.life_cycle.footprints import Footprint

SET, SUPPLIER = "set.", "supplier."
_CANDIDATES = 8


def request_for(stated: Footprint, changes: Mapping[str, str]) -> Request:
    """Return the request for a footprint with changes. Raises LcigraphError for an invalid one."""
    links = {exchange_number(link.exchange): link for link in stated.links.values()}
    parameters, choices = {}, []
    for key, text in changes.items():
        if key.startswith(SET):
            parameters[key.removeprefix(SET)] = _number(key.removeprefix(SET), text)
        elif key.startswith(SUPPLIER):
            if not (link := links.get(number := key.removeprefix(SUPPLIER))):
                raise LcigraphError(f"the process has no input with the number {number}")
            choices.append(_choice(link, text))
    return Request(
        process=stated.demand.process.record,
        amount=changes.get("amount", ""),
        allocation=changes.get("allocation", "stated"),
        parameters=parameters,
        choices=choices,
    )


def changes_in(parameters: Mapping[str, str]) -> dict[str, str]:
    """Return the parameters of a URL's query that change the footprint."""
    return {
        key: text.strip()
        for key, text in parameters.items()
        if key in ("amount", "allocation") or key.startswith((SET, SUPPLIER))
        if text.strip() and (key, text) != ("allocation", "stated")
    }


def _number(name: str, text: str) -> float:
    if (spelling := read_double(text)) is None:
        raise LcigraphError(f'the parameter {name} takes a number such as 0.05, not "{text}"')
    return float(spelling)


def _choice(link: Link, supplier: str) -> Choice:
    process, exchange = link.consumer.process, link.exchange
    flow, number = exchange.name or key_of(exchange.flow), exchange_number(exchange)
    where = process.collection, process.version
    return Choice(supplier, process.identifier, flow, number, *where, None, True, "", 0)


class SupplierField(NamedTuple):
    """A form field for choosing an input's supplier. `key` is its name in the query."""

    key: str
    link: Link  # the input and its supplier, before any change
    candidates: list[str]  # the labels of suppliers to suggest


def supplier_fields(stated: Footprint) -> Iterator[SupplierField]:
    """Yield a field, with suggested suppliers, for each input of the process itself."""
    offers = stated.calculation.chain.offers
    for link in stated.links.values():
        labels = map(offers.label, _candidates(offers).best(link, _CANDIDATES))
        yield SupplierField(SUPPLIER + exchange_number(link.exchange), link, list(labels))


@lru_cache(maxsize=1)
def _candidates(offers: Offers) -> Candidates:
    return Candidates(offers)


class ParameterField(NamedTuple):
    """A form field for setting a parameter. `key` is its name in the query."""

    key: str
    name: str
    value: float | None  # None if several parameters have this name, with different values
    is_own: bool  # the formulas of the process itself use it, not only those of suppliers


def parameter_fields(stated: Footprint) -> list[ParameterField]:
    """Return a field for each parameter that the chain's formulas use, unless it has a formula."""
    own, shared = stated.demand.function.activity, stated.calculation.chain.parameters.shared
    used = {activity: _words_of_formulas(activity) for activity in stated.activities}
    of_globals = _words(" ".join(parameter.formula for parameter in shared))
    in_chain = set[str]().union(*used.values())
    in_chain |= of_globals if any(p.name.casefold() in in_chain for p in shared) else set()
    by_name: dict[str, list[Parameter]] = defaultdict(list)
    for parameter in (*(p for activity in used for p in activity.parameters), *shared):
        if not parameter.formula and parameter.name.casefold() in in_chain:
            by_name[parameter.name.casefold()].append(parameter)
    fields = []
    for name, (first, *others) in sorted(by_name.items()):
        value = first.value if all(other.value == first.value for other in others) else None
        fields.append(ParameterField(SET + first.name, first.name, value, name in used[own]))
    return fields


def _words_of_formulas(activity: Activity) -> set[str]:
    exchanges, shares = activity.exchanges, activity.shares
    formulas = [e.formula for e in exchanges] + [share.formula for share in shares]
    return _words(" ".join(formulas + [parameter.formula for parameter in activity.parameters]))


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.casefold()))
