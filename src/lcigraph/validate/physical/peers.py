"""Find the peers of each process, with which `outliers` and `omissions` compare it.

Peers are like processes: they have the same kind of reference, and a similar product, name or
flows. What is compared is in base-10 logarithms, so a ratio of 3 means 1000 times.

An `Inventory` is one process: its *lines* or rows are its inputs and outputs, and its `basis` is
its reference amount. `own` is the process that is checked. Two references are of the same *kind* if
they have the same base unit and direction, and both or neither process is aggregated.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from statistics import median
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lcigraph.calculating.chain.offers import folded
from lcigraph.validate.findings import quoted
from lcigraph.validate.physical.flows import FOSSIL_FUELS, Kind, head_of
from lcigraph.validate.physical.inventory import Inventory, InventoryLine, figure
from lcigraph.wording import counted

_CANDIDATES = 24  # the most peers that a process gets
# Cosines from 0 to 1, above which two names or two lists of flows are similar.
_SIMILAR_NAMES, _SIMILAR_FLOWS = 0.4, 0.6
_COMMON = 5  # so many processes must have a flow for it to have a usual amount
_AT_ONCE = 256  # processes whose likeness to all others is in memory
_BY_KIND = (Kind.ELECTRICITY, Kind.HEAT, Kind.WATER, *FOSSIL_FUELS)


class FlowKey(NamedTuple):
    """What makes the flows of two processes the same, also in different databases."""

    flow: str  # a kind such as "electricity"; or else a substance or name, with its medium
    is_input: bool
    unit: str


class AmountsPerUnit:
    """The amounts of a process per unit of its reference. Rows of one flow are added up."""

    def __init__(self, inventory: Inventory) -> None:
        assert inventory.basis
        self.inventory, self.basis = inventory, inventory.basis
        self.product = head_of(inventory.process.reference_name)
        self.lines: dict[FlowKey, list[InventoryLine]] = defaultdict(list)
        for line in inventory.lines:
            if line is not self.basis.line:
                self.lines[_key(line)].append(line)
        per = math.log10(self.basis.size)
        self.logs = {
            key: math.log10(sum(line.size for line in lines)) - per
            for key, lines in self.lines.items()
        }

    def per_unit(self, key: FlowKey) -> float:
        """Return the amount of a flow as a plain number, and not as a power of ten."""
        return sum(line.size for line in self.lines[key]) / self.basis.size

    def largest(self, key: FlowKey) -> InventoryLine:
        """Return the largest row of a flow, at which a finding points."""
        return max(self.lines[key], key=lambda line: line.size)


def _key(line: InventoryLine) -> FlowKey:
    exchange = line.exchange
    if line.kind in _BY_KIND and line.is_input:
        flow = line.kind.value
    elif exchange.elementary_flow:  # by substance and medium, so urban air counts as air
        identity, _, compartment = exchange.elementary_flow.rpartition("/")[2].rpartition("~")
        flow = f"{identity}~{compartment.partition('.')[0]}"
    else:
        flow = f"{folded(exchange.name)}~{exchange.compartment.partition('/')[0]}"
    return FlowKey(flow, line.is_input, line.unit)


class Peer:
    """A like process, as seen from the one that is checked."""

    def __init__(self, own: AmountsPerUnit, amounts: AmountsPerUnit, name_likeness: float) -> None:
        self.amounts, theirs = amounts, amounts.logs
        # Own over theirs, for the flows that both have.
        self.ratios = {key: log - theirs[key] for key, log in own.logs.items() if key in theirs}
        # "Steel, billets" and "Steel, sheet" have the same product, steel, but not the same flow.
        self.has_same_product = bool(own.product) and own.product == amounts.product
        names = {side.inventory.process.reference_name for side in (own, amounts)}
        self.has_same_flow = self.has_same_product and len(names) == 1
        self.name_likeness = name_likeness
        # Where a process and one of `--reference` differ, it is the process that is in doubt.
        self.is_trusted = amounts.inventory.particulars is None

    @cached_property
    def offset(self) -> float:
        """The median of the ratios."""
        return median(self.ratios.values())

    @cached_property
    def _distances(self) -> list[float]:
        return sorted(map(abs, self.ratios.values()))[:-1]

    def agrees(self, within: float, share: float) -> bool:
        """Whether `share` of the distances to the peer are at most `within` powers of ten."""
        distances = self._distances
        return bool(distances) and distances[math.ceil(share * len(distances)) - 1] <= within


class PeerGroup(NamedTuple):
    """A process with its peers, the most similar first."""

    own: AmountsPerUnit
    peers: list[Peer]
    # Each flow's median among all processes with that kind of reference.
    usual: dict[FlowKey, float]


def comparisons(
    inventories: Iterable[Inventory], unsound: Container[Inventory]
) -> Iterator[PeerGroup]:
    """Yield each checked process that has a reference amount, with its peers.

    A process in `unsound` has failed a balance, and is nobody's peer.
    """
    groups: dict[Hashable, list[AmountsPerUnit]] = defaultdict(list)
    for inventory in inventories:
        if (basis := inventory.basis) and basis.unit and inventory.lines:
            is_input = bool(basis.line and basis.line.is_input)
            groups[basis.unit, is_input, inventory.is_aggregated].append(AmountsPerUnit(inventory))
    for group in groups.values():
        yield from _in_group(group, unsound)


def _in_group(group: list[AmountsPerUnit], unsound: Container[Inventory]) -> Iterator[PeerGroup]:
    """Find the peers among processes with one kind of reference, by names, flows and product."""
    names = _tf_idf([_words(amounts.inventory) for amounts in group])
    flows = _tf_idf([amounts.logs.keys() for amounts in group])
    products = np.unique([amounts.product for amounts in group], return_inverse=True)[1]
    is_sound = np.array([amounts.inventory not in unsound for amounts in group])
    checked = [n for n, amounts in enumerate(group) if amounts.inventory.particulars]
    usual = _medians(group)
    for start in range(0, len(checked), _AT_ONCE):
        batch = checked[start : start + _AT_ONCE]
        cosines = ((table[batch] @ table.T).toarray() for table in (names, flows))
        for number, by_name, by_flows in zip(batch, *cosines, strict=True):
            own = group[number]
            is_same = (products == products[number]) & bool(own.product)
            is_like = is_same | (by_name > _SIMILAR_NAMES) | (by_flows > _SIMILAR_FLOWS)
            is_like[number] = False
            like = np.flatnonzero(is_like & is_sound)
            likeness = (by_name + by_flows + is_same / 2)[like].round(9)
            nearest = like[np.argsort(-likeness, kind="stable")[:_CANDIDATES]].tolist()
            peers = (Peer(own, group[n], float(by_name[n])) for n in nearest)
            yield PeerGroup(own, [peer for peer in peers if peer.ratios], usual)


def _medians(group: list[AmountsPerUnit]) -> dict[FlowKey, float]:
    logs = defaultdict(list)
    for amounts in group:
        for key, log in amounts.logs.items():
            logs[key].append(log)
    return {key: median(values) for key, values in logs.items() if len(values) >= _COMMON}


def _words(inventory: Inventory) -> list[str]:
    """Return the words in a process's names.

    Chinese has no spaces, and goes by single characters.
    """
    return re.findall(r"[\u4e00-\u9fff]|[^\W\d_\u4e00-\u9fff]{2,}", inventory.names.casefold())


def _tf_idf(features: Sequence[Iterable[Hashable]]) -> "sparse.csr_array[np.float64]":
    """Return a row of length 1 for each process, in which rare words or flows weigh more."""
    distinct = [dict.fromkeys(own) for own in features]
    counts = Counter(feature for own in distinct for feature in own)
    columns = {feature: column for column, feature in enumerate(counts)}
    weights = {feature: math.log(1 + len(features) / count) for feature, count in counts.items()}
    values, indices, starts = list[float](), list[int](), [0]
    for own in distinct:
        length = math.hypot(*(weights[feature] for feature in own))
        values += (weights[feature] / length for feature in own)
        indices += (columns[feature] for feature in own)
        starts.append(len(values))
    return sparse.csr_array((values, indices, starts), shape=(len(features), len(columns) or 1))


def named(peers: Sequence[Peer]) -> str:
    """Name peers for a message: `5 like processes ("Clinker, dry", "Clinker, wet", …)`."""
    names = list(dict.fromkeys(quoted(peer.amounts.inventory.process.name) for peer in peers))
    listed = ", ".join(names[:2]) + (", …" if names[2:] else "")
    return f"{counted(len(peers), 'like process', 'like processes')} ({listed})"


def span(amounts: Sequence[float]) -> str:
    """Format the range of amounts as in `0.6 to 0.9`, or as one number if they are all alike."""
    return " to ".join(dict.fromkeys(map(figure, (min(amounts), max(amounts)))))
