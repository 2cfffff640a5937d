"""What a calculation cut off, left out or assumed, in a few sentences."""

from collections import Counter
from collections.abc import Iterable, Iterator
from heapq import nlargest

from lcigraph.calculating.chain.linking import BY_MODEL, BY_PLACE
from lcigraph.calculating.chain.system import kind_key
from lcigraph.calculating.factor_notes import matching_notes, topic_of
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views import gaps
from lcigraph.calculating.views.view import why_no_value
from lcigraph.match.units import sure_measure_of
from lcigraph.rows.tables import Role
from lcigraph.wording import counted

_NAMED = 3


def notes(chain: SupplyChain, impacts: Impacts) -> list[str]:
    return [
        *_of_missing_values(chain),
        *_of_gaps(list(gaps.every_gap(chain, impacts)), bool(chain.request.process)),
        *_of_links(chain),
        *_of_factors(chain, impacts),
        *_of_parameters(chain),
        *impacts.notes,
    ]


def _by_reason(reasons: Iterable[str]) -> str:
    return "".join(f"\n{count:9,}  {reason}" for reason, count in Counter(reasons).most_common())


def _of_missing_values(chain: SupplyChain) -> Iterator[str]:
    if reasons := [why for demand in chain.demands if (why := why_no_value(chain, demand))]:
        lacking = counted(len(reasons), "process", "processes")
        yield f"warning: no value for {lacking}.{_by_reason(reasons)}"


def _largest(cut_off: list[gaps.Gap]) -> str:
    """The flows of which most is cut off: by mass, and then in each other unit."""
    sums: dict[str, dict[str, float]] = {"kg": {}}
    for gap in cut_off:
        base, size = sure_measure_of(gap.unit) or (gap.unit, 1)
        flows = sums.setdefault(base, {})
        flows[gap.flow] = flows.get(gap.flow, 0) + abs(gap.amount or 0) * size
    lines = [
        f"\n{flows[flow]:9.3g}  {unit} of {' '.join(flow.split())}"
        for unit, flows in sums.items()
        for flow in nlargest(_NAMED if unit == "kg" else 1, flows, key=flows.__getitem__)
        if flows[flow]
    ]
    return "\nThe largest are:" + "".join(lines[: 2 * _NAMED]) if lines else ""


def _of_gaps(every: list[gaps.Gap], is_of_one_process: bool) -> Iterator[str]:
    def of_kind(kind: str) -> list[gaps.Gap]:
        return [gap for gap in every if gap.kind == kind]

    for gap in of_kind(gaps.IMPOSSIBLE)[:_NAMED]:
        yield f'warning: "{gap.flow}" of "{gap.activity.process.name}": {gap.detail}.'
    if cut_off := of_kind(gaps.CUT_OFF):
        yield (
            f"warning: cut off {counted(len(cut_off), 'input')}, whose burdens are missing."
            + _by_reason(gap.reason for gap in cut_off)
            + (_largest(cut_off) if is_of_one_process else "")
        )
    if left_out := {gap._replace(method="") for gap in of_kind(gaps.LEFT_OUT)}:
        yield (
            f"warning: left out {counted(len(left_out), 'exchange')} that may count."
            + _by_reason(sorted(gap.reason for gap in left_out))
        )
    if unallocated := of_kind(gaps.UNALLOCATED):
        yield (
            f"warning: no allocation for {counted(len(unallocated), 'product')}, so each bears the "
            "burdens of its co-products too. --allocation chooses another way."
        )
    if formulas := of_kind(gaps.FORMULA):
        yield (
            f"warning: a formula has no value, or not the stored one, for "
            f"{counted(len(formulas), 'amount')}."
        )
    if every:
        yield "note: --show gaps lists these with their amounts."


def _of_links(chain: SupplyChain) -> Iterator[str]:
    links = [link for link in chain.system.links.values() if link.supplier and link.exchange.amount]
    if guessed := [link for link in links if link.is_guess]:
        by_place = sum(link.chosen_by == BY_PLACE for link in guessed)
        which = f", for {by_place:,} the only one at the nearest place" if by_place else ""
        yield (
            f"note: the data states no supplier for {counted(len(guessed), 'input')}, so the only "
            f"process that offers the flow was taken{which}. --show links lists them."
        )
    if chain.model and (beyond := sum(link.chosen_by != BY_MODEL for link in links)):
        yield f"note: linked {counted(beyond, 'input')} that the model itself does not link."
    if kept := sum(link.choice.is_kept for link in chain.system.links.values() if link.choice):
        yield f"note: followed the links that the store keeps for {counted(kept, 'input')}."
    for choice in chain.choices.unused(list(chain.stored))[:_NAMED]:
        yield f"warning: {choice.lack_of_input}."


def _of_factors(chain: SupplyChain, impacts: Impacts) -> Iterator[str]:
    """An exchange counts once, however many methods have a factor for it."""
    topics, assumed = Counter[str](), Counter[str]()
    elementary = (e for e in chain.system.exchanges if e.role == Role.ELEMENTARY and e.amount)
    for kind, count in Counter(map(kind_key, elementary)).items():
        of_methods = (verdicts[chain.system.kinds[kind]] for verdicts in impacts.verdicts)
        counted_ones = [verdict for verdict in of_methods if verdict and not verdict.reason]
        topics.update(dict.fromkeys(set(map(topic_of, counted_ones)), count))
        assumed.update(dict.fromkeys({name for v in counted_ones for name in v.assumed}, count))
    return matching_notes(topics, assumed, "--regional")


def _of_parameters(chain: SupplyChain) -> Iterator[str]:
    for name, value in chain.request.parameters.items():
        yield f"note: set {name} to {value:g}, wherever a parameter has that name."
    if chain.request.parameters and chain.system.amounts.size:
        changed = sum(
            (now.amount or 0) != (before.amount or 0)
            for activity in chain.system.places
            for now, before in zip(
                activity.exchanges, chain.unchanged(activity).exchanges, strict=True
            )
        )
        yield f"note: that changed {counted(changed, 'amount')} in the chain."
