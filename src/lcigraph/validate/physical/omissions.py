"""Find a common emission that a process lacks, though like processes have it.

Those like processes are its *peers* (see `peers.py`), and `own` is the process that is checked. A
*namesake* is a peer with the same product or a similar name. A peer has one of its `ratios` for
each flow that both have. A `Doubt` is a finding without its file and line.
"""

from collections.abc import Iterator

from lcigraph.match.substances import CARBON_DIOXIDE, METHANE
from lcigraph.validate.findings import quoted
from lcigraph.validate.physical.carbon import states_dioxide
from lcigraph.validate.physical.inventory import Doubt, doubt_of
from lcigraph.validate.physical.peers import AmountsPerUnit, FlowKey, Peer, PeerGroup, named, span

# Carbon dioxide, nitrogen oxides, sulfur dioxide, methane and nitrous oxide.
_COMMON = (CARBON_DIOXIDE, "nox", "7446-09-5", METHANE, "10024-97-2")
_PEERS = 8  # this many peers must have the emission; for carbon dioxide, all but one of them
# This many namesakes suffice for carbon dioxide, which is seldom left out on purpose.
_NAMESAKES = 3
_LONG_LIST = 20  # a peer that shares this many flows counts even if it is no namesake


def usual_emission_missing(comparison: PeerGroup) -> Doubt | None:
    """Doubt a process that lacks a common emission to air which its peers have.

    A peer counts only if the process has most of its other flows. An amount of 0 counts as stated.
    """
    own = comparison.own
    similar = list(filter(_shares_most_flows, comparison.peers))
    namesakes = list(filter(_is_namesake, similar))
    many = [peer for peer in similar if _is_namesake(peer) or len(peer.ratios) >= _LONG_LIST]
    cases = [(CARBON_DIOXIDE, namesakes[: _NAMESAKES + 1])] if len(namesakes) >= _NAMESAKES else []
    cases += [(substance, many[:_PEERS]) for substance in _COMMON if len(many) >= _PEERS]
    for substance, peers in cases:
        if not own.basis.line or _is_listed(own, substance):
            continue
        keys = [next(_emitted(peer.amounts, substance), None) for peer in peers]
        emitting = [(peer, key) for peer, key in zip(peers, keys, strict=True) if key]
        may_lack = len(peers) // _PEERS if substance == CARBON_DIOXIDE else 0
        if len(peers) - len(emitting) > may_lack:
            continue
        amounts = [peer.amounts.per_unit(key) for peer, key in emitting]
        name = emitting[0][0].amounts.largest(emitting[0][1]).exchange.name
        witnesses = named([peer for peer, _ in emitting])
        message = (
            f"No {quoted(name)} goes to the air, but each of {witnesses} emits {span(amounts)} kg "
            f"per {own.basis.unit}. Add it, or state 0."
        )
        return doubt_of(own.basis.line.exchange, "missing-emission", message)._replace(value=name)
    return None


def _is_namesake(peer: Peer) -> bool:
    """Whether a peer makes the same product, or has a similar name."""
    return peer.has_same_product or peer.name_likeness > 0.2


def _shares_most_flows(peer: Peer) -> bool:
    """Whether the checked process has most of a peer's flows."""
    return len(peer.ratios) >= max(2, 0.6 * (len(peer.amounts.logs) - 1))


def _is_listed(own: AmountsPerUnit, substance: str) -> bool:
    if substance == CARBON_DIOXIDE:
        return states_dioxide(own.inventory) or substance in own.inventory.substances
    return substance in own.inventory.substances


def _emitted(amounts: AmountsPerUnit, substance: str) -> Iterator[FlowKey]:
    for key, (line, *_) in amounts.lines.items():
        if line.substance == substance and line.goes_to_air and key.unit == "kg":
            yield key
