"""Find suppliers that cannot be meant, and loops that need more than they make.

Exchanges are linked by the same rule as in a calculation (`calculating/chain/linking.py`).

An `Activity` is a process with its exchanges, and a `Doubt` a finding without its file and line. A
link is *guessed* if the data names no supplier. A loop's *gain* is what it needs over what it
makes. `checked` has the records that are validated, unlike those of `--reference`.
"""

from collections.abc import Iterator, Mapping

from lcigraph.calculating.chain.activities import Activity
from lcigraph.calculating.chain.linking import NOT_OFFERED, OTHER_UNIT, Link
from lcigraph.calculating.chain.loops import ImpossibleLoop
from lcigraph.calculating.chain.offers import folded
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.model.spelling import read_uuid
from lcigraph.rows.tables import Exchange, Role
from lcigraph.validate.findings import quoted
from lcigraph.validate.physical.gathering import ExchangeField
from lcigraph.validate.physical.inventory import Doubt, doubt_of, figure, stated
from lcigraph.wording import counted

_NAMED = 3
_CLEAR_GAIN = 1.2  # a loop with guessed links is reported only from this gain on


def wrong_suppliers(activity: Activity, chain: SupplyChain) -> Iterator[Doubt]:
    """Doubt each stated supplier that does not fit its exchange.

    A supplier that is not there at all is for the profile `links` to report.
    """
    for exchange in activity.exchanges:
        if not exchange.supplier:
            continue
        named = chain.offers.stated_for(activity, exchange)
        if exchange.role == Role.ELEMENTARY or exchange.is_reference:
            yield from _needless(exchange, activity, named)
        elif exchange.role == Role.SUPPLIED and named:
            yield from _unfit(chain.link(activity, exchange), named[0])


def _needless(exchange: Exchange, activity: Activity, named: list[Activity]) -> Iterator[Doubt]:
    """Doubt the supplier of an elementary flow or a reference flow, which needs none."""
    # ISO/TS 14048 lets entry 1.2.8.3 hold any reference, also the process at a product's other end.
    if not (named or read_uuid(exchange.supplier)):
        return
    others = (other for other in named if other is not activity)
    if exchange.is_reference and any(_has_other_end(other, exchange) for other in others):
        return
    supplier = quoted(named[0].process.name) if named else exchange.supplier
    what = "the reference flow" if exchange.is_reference else "an elementary flow"
    message = (
        f"{quoted(exchange.name)} is {what}, which no process supplies, but it names {supplier} "
        "as its supplier. Remove the supplier, or correct the flow."
    )
    yield doubt_of(exchange, "needless-supplier", message, ExchangeField.SUPPLIER)


def _has_other_end(activity: Activity, exchange: Exchange) -> bool:
    """Whether a process has a flow of the same name in the opposite direction."""
    return any(
        folded(other.name) == folded(exchange.name) and other.direction != exchange.direction
        for other in activity.exchanges
    )


def _unfit(link: Link, named: Activity) -> Iterator[Doubt]:
    """Doubt a supplier that does not offer the flow, or not in a unit that converts."""
    exchange, supplier = link.exchange, quoted(named.process.name)
    if link.reason == NOT_OFFERED and not _has_other_end(named, exchange):
        offers = _listed([function.name for function in link.rivals]) or "nothing"
        message = (
            f"{supplier} is named as the supplier of {quoted(exchange.name)}, but offers {offers}. "
            "Name a process that offers the flow."
        )
        yield doubt_of(exchange, "wrong-supplier", message, ExchangeField.SUPPLIER)
    elif link.reason == OTHER_UNIT and exchange.unit and link.rivals[0].unit:
        message = (
            f"{stated(exchange)} does not convert to {link.rivals[0].unit}, in which its supplier "
            f"{supplier} offers it. Correct the unit or the supplier."
        )
        yield doubt_of(exchange, "wrong-supplier", message, ExchangeField.SUPPLIER)


def impossible_loops(chain: SupplyChain, checked: Mapping[str, object]) -> Iterator[Doubt]:
    """Doubt each loop that needs more than it makes, at its most suspect link that is checked."""
    loops = [(chain.system.links[loop.suspect], loop) for loop in chain.impossible]
    # A loop may have thousands of guessed links. The one that needs most stands for it.
    by_need = sorted(chain.cut.values(), key=lambda cut: _need(cut[0]))
    guessed = {cut[1].columns.tobytes(): cut for cut in by_need}.values()
    loops += (cut for cut in guessed if _is_clearly_impossible(chain, cut[1]))
    reported: set[str] = set()
    for suspect, loop in sorted(loops, key=lambda pair: -len(pair[1].columns)):
        members = _members(chain, loop)
        if members.keys() <= reported:
            continue
        reported |= members.keys()
        links = (
            link
            for link in chain.system.links.values()
            if link.consumer.process.record in members
            and link.supplier
            and link.supplier.activity.process.record in members
        )
        link = next((k for k in (suspect, *links) if k.consumer.process.record in checked), None)
        if link:
            message = (
                f"{stated(link.exchange)} closes a loop of "
                f"{counted(len(members), 'process', 'processes')} that needs {figure(loop.gain)} "
                f"times what it makes: {_listed(list(members.values()))}. "
                "Correct an amount or a supplier in it."
            )
            yield doubt_of(link.exchange, "impossible-loop", message)


def _is_clearly_impossible(chain: SupplyChain, loop: ImpossibleLoop) -> bool:
    """Whether a loop is impossible, even allowing for its links being guessed.

    Two steps that both take and give one product seem to need just what they make. A co-product
    without a share seems to need all the inputs of its process.
    """
    if loop.gain < _CLEAR_GAIN:
        return False
    functions = (chain.system.functions[column] for column in loop.columns.tolist())
    co_products = {
        function for function in functions if function is not function.activity.reference
    }
    return co_products.isdisjoint(chain.system.unallocated)


def _need(link: Link) -> float:
    """Return how much of a link's flow its consumer needs for each unit of its reference."""
    return abs((link.exchange.outflow or 0) / (link.consumer.reference.outflow or 1))


def _members(chain: SupplyChain, loop: ImpossibleLoop) -> dict[str, str]:
    """Return the names of a loop's processes, by their records."""
    processes = (chain.system.functions[n].activity.process for n in loop.columns.tolist())
    return {process.record: process.name for process in processes}


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" if names[_NAMED:] else ""
    return ", ".join(map(quoted, names[:_NAMED])) + more
