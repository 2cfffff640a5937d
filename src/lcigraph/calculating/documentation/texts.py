"""Describe what a calculation did, cut off, left out and assumed, in ISO/TS 14048's entries.

An *entry* is a numbered field of the standard's Annex A. A *function* is a product that a process
makes or a waste that it treats. A *gap* is something missing or doubtful in the result: an input
that is *cut off* has no supplier, and an exchange that is *left out* has no usable factor.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from lcigraph.calculating.chain.activities import Activity, Function
from lcigraph.calculating.chain.linking import BY_MODEL, STATED, Link
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views import gaps
from lcigraph.calculating.views.contributions import needed_amount
from lcigraph.calculating.views.results import OF_RUNS
from lcigraph.calculating.views.view import View, supply_of_one
from lcigraph.model.descriptions import AVOIDED
from lcigraph.model.iris import key_of
from lcigraph.wording import capitalised, counted

_LINKING = {
    "auto": "Where the data names no supplier, it is the only process that offers the flow, or the "
    "only one at the nearest place.",
    "stated": "Only suppliers that the data or the user names were taken.",
}
_ALLOCATION = {
    "stated": "Each process is allocated as its own data set states.",
    "none": "No allocation was asked for.",
    "mass": "Each process is allocated by the mass of its products.",
}


class Texts:
    """The free texts of a calculated system. They repeat the values and notes of `results`."""

    def __init__(self, chain: SupplyChain, impacts: Impacts, results: View) -> None:
        self._chain, self._results = chain, results
        self._demand, self._supply = supply_of_one(chain)
        self._gaps = list(gaps.every_gap(chain, impacts))
        self._links = [link for link in used_links(chain) if link.supplier]

    def entries(self) -> dict[str, str]:
        """Return the texts by the number of their entry in Annex A. Some are empty."""
        allocated = [f for f in self._chain.system.functions if self._shares(f)]
        credits = [link for link in self._links if link.exchange.group == AVOIDED]
        processes = counted(len(self._chain.system.places), "process", "processes")
        return {
            "1.1.1": f"{self._demand.process.name[:120]} (with its supply chain)".strip(),
            "1.1.5": "Vertically aggregated",
            "1.1.6.1": f"The sum of a supply chain of {processes}, calculated by lcigraph.",
            "1.1.6.2": _listing("What each process delivers to the chain:", self._delivered()),
            "2.3.1": self._linking(),
            "2.3.2": self._parameters(),
            "2.4.1": self._left_out(),
            "2.4.2": self._cut_off(),
            "2.4.4.1": "; ".join(dict.fromkeys(function.name for function in allocated)),
            "2.4.4.2": self._allocation(allocated),
            "2.4.5.1": "; ".join(dict.fromkeys(_supplier_label(link) for link in credits)),
            "2.4.5.2": _listing("Avoided products are credited:", map(_link_text, credits)),
            "2.5": _joined(self._formulas(), self._notes()),
            "2.7": _listing("The results of the calculation:", self._values()),
        }

    def _delivered(self) -> Iterator[str]:
        for function, units in zip(self._chain.system.functions, self._supply, strict=True):
            amount = _quantity(*needed_amount(function, units))
            treated = " treated" if function.outflow < 0 else ""
            product = f" of {function.name}{treated}" if function.outflow else ""
            key = key_of(function.activity.process.data_set)
            yield f"{_label(function.activity)}: {amount}{product} (id {key})"

    def _linking(self) -> str:
        request = self._chain.request
        unstated = (link for link in self._links if link.chosen_by not in (STATED, BY_MODEL))
        return _joined(
            _LINKING[request.linking],
            _listing("Suppliers that the data does not state:", map(_link_text, unstated)),
            "Factors are those for the place of each process." if request.regional else "",
        )

    def _parameters(self) -> str:
        settings = self._chain.request.parameters.items()
        lines = (f"{name} = {value:.14g}" for name, value in settings)
        return _listing("These parameters were set, in place of the stated values:", lines)

    def _of_kind(self, kind: str) -> list[gaps.Gap]:
        return [gap for gap in self._gaps if gap.kind == kind]

    def _left_out(self) -> str:
        methods = defaultdict(list)
        for gap in self._of_kind(gaps.LEFT_OUT):
            methods[_gap_text(gap)].append(gap.method)
        lines = (f"{gap} ({'; '.join(dict.fromkeys(names))})" for gap, names in methods.items())
        heading = "These may count, but are left out of the results that are named in brackets:"
        return _joined("Every elementary flow of the chain is listed.", _listing(heading, lines))

    def _cut_off(self) -> str:
        heading = (
            "These were cut off, so their burdens are missing from the sums and the results. They "
            "stand among the inputs and outputs, with the amounts that the chain needs:"
        )
        lines = map(_gap_text, self._of_kind(gaps.CUT_OFF))
        return _listing(heading, lines) or "Nothing was cut off."

    def _shares(self, function: Function) -> str:
        """Describe a function's shares. Empty without any, or for a sole product's 100 %."""
        shares = self._chain.system.shares[function]
        if shares.by_exchange:
            low, high = min(shares.by_exchange.values()), max(shares.by_exchange.values())
            return f"from {100 * low:.6g} to {100 * high:.6g} %, by exchange"
        is_whole = shares.of_all == 1 and len(function.activity.functions) < 2
        return "" if shares.of_all is None or is_whole else f"{100 * shares.of_all:.6g} %"

    def _allocation(self, allocated: Sequence[Function]) -> str:
        asked = self._chain.request.allocation
        shares = []
        for function in allocated:
            method = function.activity.process.allocation if asked == "stated" else asked
            share = f"{self._shares(function)} ({method})" if method else self._shares(function)
            shares.append(f"{function.name}, of {_label(function.activity)}: {share}")
        unallocated = (
            f"{gap.flow}, of {_label(gap.activity)}, beside {gap.detail}"
            for gap in self._of_kind(gaps.UNALLOCATED)
        )
        return _joined(
            _ALLOCATION.get(asked, f"Each process is allocated by its {asked} shares."),
            _listing("The shares of the burdens:", shares),
            _listing("These have no share, and bear their co-products' burdens too:", unallocated),
        )

    def _values(self) -> Iterator[str]:
        for cells in self._results.rows:
            row = dict(zip(self._results.columns, cells, strict=True))
            if row["value"] is None:
                yield f"{row['method']}: {row['note']}"
                continue
            line = f"{row['method']}: {row['value']:.6g} {row['unit'] or ''}".strip()
            if row.get("mean") is not None:
                mean, median, low, high = (f"{row[column]:.6g}" for column in OF_RUNS)
                line += f". Monte Carlo: mean {mean}, median {median}, 95 % from {low} to {high}"
            yield f"{line} ({row['note']})" if row["note"] else line

    def _formulas(self) -> str:
        return _listing("Formulas in doubt:", map(_gap_text, self._of_kind(gaps.FORMULA)))

    def _notes(self) -> str:
        notes = (note for note in self._results.notes if not note.startswith("note: --show"))
        text = "\n".join(capitalised(note.removeprefix("note: ")) for note in notes)
        for file in {choice.file for choice in self._chain.request.choices}:
            text = text.replace(file, Path(file).name)  # do not publish the user's folders
        return text


def used_links(chain: SupplyChain) -> list[Link]:
    """Return the links whose amount is not zero after allocation, in the order of consumers."""
    system = chain.system
    places = (
        place
        for function in system.functions
        for place in system.places[function.activity]
        if place in system.links and system.needed(function, system.exchanges[place])
    )
    return [system.links[place] for place in dict.fromkeys(places)]


def _label(activity: Activity) -> str:
    process = activity.process
    name = " ".join((process.name or process.identifier).split())
    return f"{name} [{process.location}]" if process.location else name


def _supplier_label(link: Link) -> str:
    assert link.supplier
    return _label(link.supplier.activity)


def _link_text(link: Link) -> str:
    consumer, supplier = _label(link.consumer), _supplier_label(link)
    return f"{link.exchange.name}, in {consumer}: {supplier} ({link.chosen_by})"


def _gap_text(gap: gaps.Gap) -> str:
    """Describe a gap without its detail, which may name processes outside the chain."""
    amount = "" if gap.amount is None else f"{_quantity(gap.amount, gap.unit)} of "
    return f"{amount}{gap.flow}, in {_label(gap.activity)}: {gap.reason}"


def _quantity(amount: float, unit: str) -> str:
    return f"{amount:.6g} {unit}".strip()


def _listing(heading: str, lines: Iterable[str]) -> str:
    """Return a heading with a list under it, or "" if there are no lines."""
    listed = "".join(f"\n- {line}" for line in lines)
    return heading + listed if listed else ""


def _joined(*paragraphs: str) -> str:
    return "\n\n".join(filter(None, paragraphs))
