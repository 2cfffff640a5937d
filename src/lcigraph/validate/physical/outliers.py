"""Find amounts that are orders of magnitude from those of like processes, their peers.

Ratios are powers of ten, so 3 means 1000 times. The fewer the peers and the smaller the flow, the
closer they must agree with the process in all else.

`own` is the process that is checked. A *ratio* is its amount of a flow over a peer's, both per unit
of their reference, and a peer's *offset* is the median of its ratios. A *trusted* peer is one of
`--reference`. A `Doubt` is a finding without its file and line.
"""

import math
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from lcigraph.match.units import is_money
from lcigraph.validate.findings import quoted
from lcigraph.validate.physical.flows import Kind, says_rare
from lcigraph.validate.physical.inventory import Corrected, Doubt, doubt_of, figure, stated
from lcigraph.validate.physical.peers import AmountsPerUnit, FlowKey, Peer, PeerGroup, named, span
from lcigraph.wording import counted

_ENOUGH_PEERS, _MOST_PEERS = 3, 9
_MOST_OUTLIERS = 3  # a process with more is not like its peers after all
_FAR, _GAP = 1.8, 1.2  # an outlier's least ratio to the median peer, and to the nearest peer
_NAMESAKE, _AKIN = 0.5, 0.3  # likeness, from 0 to 1, of names that are nearly the same, or related
_UNUSUAL = 2.4  # the ratio to the median of all processes at which the reference amount is in doubt
_TRACE = 1e-3  # a flow of fewer kg than this per unit of the reference is a trace
_KWH = math.log10(3.6)
_ROUGHLY, _CLOSELY = 0.5, 0.09  # within a factor of 3, and of 1.2
# By base unit: the factor between two units that are easily confused.
_CONFUSIONS = {
    "kg": {1e3: "kg for t, or g for kg", 1e6: "mg for kg, or g for t"},
    "m3": {1e3: "l for m3"},
    "MJ": {3.6: "MJ for kWh", 1e3: "kWh for MWh, or MJ for GJ"},
    "m2": {1e4: "m2 for ha"},
    "m2·a": {1e4: "m2 for ha"},
    "t·km": {1e3: "kg·km for t·km"},
    "kBq": {1e3: "Bq for kBq"},
}


class Outlier(NamedTuple):
    """A doubt, with the lines as they would be at the level of the peers."""

    doubt: Doubt
    corrected: Corrected


def outliers(comparison: PeerGroup) -> list[Outlier]:
    """Return the reference amount if all amounts are off alike, or else those that are off."""
    if is_money(comparison.own.basis.unit):  # a euro buys very different amounts in two sectors
        return []
    if of_reference := _wrong_reference(comparison) or _unusual_reference(comparison):
        return [of_reference]
    keys = (key for key in comparison.own.logs if key.unit in _CONFUSIONS)
    far = list(filter(None, (_wrong_amount(comparison, key) for key in keys)))
    return far if len(far) <= _MOST_OUTLIERS else []


def _stands_apart(ratios: Sequence[float]) -> bool:
    """Whether an amount is far from its peers'. The more they spread, the further it must be.

    One peer in five may be close to the amount, but not the first, which is the most similar.
    """
    middle = median(ratios)
    distances = [ratio * math.copysign(1, middle) for ratio in ratios]
    dissenters = len(ratios) // 5
    in_order = sorted(distances)
    least, most = in_order[dissenters], in_order[-1 - dissenters]
    return abs(middle) >= _FAR + (most - least) / 2 and min(least, distances[0]) >= _GAP


def _is_kwh(ratios: Sequence[float]) -> bool:
    """Whether the ratios are those of MJ and kWh.

    Only peers that agree very closely can show a factor of 3.6.
    """
    sign = math.copysign(1, median(ratios))
    near = sum(abs(ratio * sign - _KWH) <= _CLOSELY for ratio in ratios)
    return near >= max(_ENOUGH_PEERS, 0.8 * len(ratios))


def _confusion(ratio: float, unit: str, tolerance: float = _ROUGHLY) -> str:
    """Name the units whose confusion would give about that ratio, or return ""."""
    for factor, units in _CONFUSIONS.get(unit, {}).items():
        if abs(abs(ratio) - math.log10(factor)) <= (tolerance if factor > 10 else _CLOSELY):
            return units
    return ""


def _are_enough(peers: list[Peer], ratio: float, unit: str) -> bool:
    """Whether there are enough peers to call a ratio wrong.

    One or two must be of `--reference`, or else differ as two units do: roughly if they make the
    very same flow, and closely if only the names are similar. In that last case only a larger
    amount counts, since another product may well need next to nothing of a flow.
    """
    if len(peers) >= _ENOUGH_PEERS:
        return True
    is_namesake = any(peer.name_likeness > _NAMESAKE for peer in peers)
    if all(peer.is_trusted for peer in peers):
        return is_namesake or any(peer.has_same_product for peer in peers)
    if any(peer.has_same_flow for peer in peers):
        return bool(_confusion(ratio, unit))
    return is_namesake and ratio > 0 and bool(_confusion(ratio, unit, _CLOSELY))


def _is_at_fault(comparison: PeerGroup, peers: list[Peer], keys: list[FlowKey]) -> bool:
    """Whether the checked process is the one that is wrong, and not its peers.

    With few peers, the side that is further from what is usual in the database is blamed.
    """
    if len(peers) >= _ENOUGH_PEERS or all(peer.is_trusted for peer in peers):
        return True
    own, theirs, usual = comparison.own.logs, peers[0].amounts.logs, comparison.usual
    known = [key for key in keys if key in usual]
    return sum(abs(own[key] - usual[key]) - abs(theirs[key] - usual[key]) for key in known) > 0


def _is_off_alike(peer: Peer) -> bool:
    """Whether a peer makes much the same product, and most amounts differ by about one factor."""
    shared = len(peer.ratios)
    if shared < 2 or not (peer.has_same_product or (peer.name_likeness > _NAMESAKE and shared > 2)):
        return False
    tolerance = max(0.8, abs(peer.offset) / 3) if shared > 2 else max(0.4, abs(peer.offset) / 6)
    near = sum(abs(ratio - peer.offset) <= tolerance for ratio in peer.ratios.values())
    return near >= 0.7 * shared


def _wrong_reference(comparison: PeerGroup) -> Outlier | None:
    """Doubt the reference amount if all amounts differ from the peers' by about one factor."""
    own, unit = comparison.own, comparison.own.basis.unit
    peers = list(filter(_is_off_alike, comparison.peers))[:_MOST_PEERS]
    if not peers:
        return None
    offsets = [peer.offset for peer in peers]
    offset = median(offsets)
    if not (_stands_apart(offsets) or (unit == "MJ" and _is_kwh(offsets))):
        return None
    most_similar = comparison.peers[:_MOST_PEERS]
    vouching = sum(abs(peer.offset) < min(1, abs(offset) / 2) for peer in most_similar)
    if vouching > len(most_similar) / 4 or not _are_enough(peers, offset, unit):
        return None
    if not _is_at_fault(comparison, peers, list(peers[0].ratios)):
        return None
    nearest = min(peers, key=lambda peer: abs(peer.offset - offset))
    key = min(nearest.ratios, key=lambda key: abs(nearest.ratios[key] - offset))
    return _reference_outlier(own, offset, named(peers), key, nearest.amounts.per_unit(key))


def _unusual_reference(comparison: PeerGroup) -> Outlier | None:
    """Doubt the reference amount if most amounts are far above those of common products.

    Peers that make the same product with like amounts clear it.
    """
    own, usual = comparison.own, comparison.usual
    ratios = {key: log - usual[key] for key, log in own.logs.items() if key in usual}
    if own.basis.unit != "kg" or len(ratios) < _ENOUGH_PEERS or says_rare(own.inventory.names):
        return None
    offset = median(ratios.values())
    if offset < _UNUSUAL or sum(ratio > _GAP for ratio in ratios.values()) < 0.8 * len(ratios):
        return None
    vouching = [p for p in comparison.peers if p.has_same_product and abs(p.offset) < _GAP]
    if len(vouching) >= 2:
        return None
    key = min(ratios, key=lambda key: abs(ratios[key] - offset))
    return _reference_outlier(own, offset, "the median process", key, 10 ** usual[key])


def _reference_outlier(
    own: AmountsPerUnit, offset: float, peers: str, key: FlowKey, theirs: float
) -> Outlier:
    """Word the doubt about a reference amount, with one flow as an example.

    `theirs` is the amount that the peers have of that flow.
    """
    process, (_, unit, line), factor = own.inventory.process, own.basis, _factor(offset)
    amount = (line.exchange.amount if line else process.reference_amount) or 0
    written = line.exchange.unit if line else process.reference_unit
    example = f"{figure(own.per_unit(key))} {key.unit}".rstrip()
    message = (
        f"For a reference of {figure(amount)} {written}, the amounts are about {_times(offset)} "
        f"those of {peers}. For example, {quoted(own.largest(key).exchange.name)} is {example} "
        f"per {unit}, against {figure(theirs)}. They fit a reference of about "
        f"{figure(amount * factor)} {written}{_hint(offset, unit)}."
    )
    if line:
        doubt = doubt_of(line.exchange, "reference-amount", message)
        return Outlier(doubt, {line: line.times(factor)})
    return Outlier(Doubt(process.record, "reference-amount", "", f"{amount:.15g}", message), {})


def _can_judge(peer: Peer, key: FlowKey, comparison: PeerGroup) -> bool:
    """Whether a peer is close enough to judge the amount of this flow.

    Traces and transports differ widely between like processes, so they need a near twin.
    """
    larger = max(comparison.own.per_unit(key), peer.amounts.per_unit(key))
    is_trace = key.unit == "kBq" or (key.unit == "kg" and larger < _TRACE)
    shared = len(peer.ratios)
    if is_trace or key.unit == "t·km" or comparison.own.inventory.is_aggregated:
        is_akin = peer.has_same_product or peer.name_likeness > _AKIN
        return is_akin and shared > 2 and peer.agrees(0.7, 0.9 if shared < 100 else 0.98)
    if peer.has_same_product and (peer.is_trusted or shared == 1):
        return True
    return peer.agrees(0.6, 0.6) and (peer.has_same_product or shared > 2)


def _wrong_amount(comparison: PeerGroup, key: FlowKey) -> Outlier | None:
    """Doubt the amount of one flow if it is far from that in the peers."""
    own = comparison.own
    having = [peer for peer in comparison.peers if key in peer.ratios]
    if all(abs(peer.ratios[key]) < _KWH - _CLOSELY for peer in having):
        return None
    peers = [peer for peer in having if _can_judge(peer, key, comparison)][:_MOST_PEERS]
    if not peers:
        return None
    ratios = [peer.ratios[key] for peer in peers]
    ratio, line = median(ratios), own.largest(key)
    # In a mix, the energy balance tells better whether it is the product that is in MJ.
    is_mix = own.basis.line and own.basis.line.kind == Kind.ELECTRICITY
    if not (line.kind == Kind.ELECTRICITY and not is_mix and _is_kwh(ratios)):
        supporters = sum(abs(peer.ratios[key]) < 1 for peer in having)
        if not (_are_enough(peers, ratio, key.unit) and _stands_apart(ratios)):
            return None
        if supporters > len(having) // 8:
            return None
    if not _is_at_fault(comparison, peers, [key]):
        return None
    theirs = span([peer.amounts.per_unit(key) for peer in peers])
    others = len(own.lines[key]) - 1
    subject = stated(line.exchange) + (f", with {counted(others, 'like row')}," if others else "")
    message = (
        f"{subject} is {figure(own.per_unit(key))} {key.unit} per {own.basis.unit} of the "
        f"reference, against {theirs} in {named(peers)}. That is about {_times(ratio)} theirs"
        f"{_hint(ratio, key.unit)}."
    )
    corrected: Corrected = {row: row.times(1 / _factor(ratio)) for row in own.lines[key]}
    return Outlier(doubt_of(line.exchange, "outlier", message), corrected)


def _factor(ratio: float) -> float:
    """Return a power of ten as a plain number with two digits."""
    return float(f"{10 ** max(-100, min(ratio, 100)):.2g}")


def _times(ratio: float) -> str:
    factor = figure(_factor(abs(ratio)))
    return f"{factor} times" if ratio > 0 else f"1/{factor} of"


def _hint(ratio: float, unit: str) -> str:
    units = _confusion(ratio, unit)
    return f", which suggests a slip of units such as {units}" if units else ""
