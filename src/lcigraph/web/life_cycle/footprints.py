"""Calculate the footprint of a site's processes, as stated or as a visitor has changed them.

One cached calculation serves all processes as they are stated. Jinja templates read the attributes
of `Footprint` by name.

A *footprint* is the impact of a process with its whole supply chain. An *activity* is a process or
a life cycle model, and a *function* one of its products. A *demand* is an amount of a function to
calculate. A public site *holds back* (does not publish) data sets whose access is restricted.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

import numpy as np

from lcigraph.calculating.caveats import Caveat
from lcigraph.calculating.chain.activities import Activity, read_activities
from lcigraph.calculating.chain.linking import MISSING, Link
from lcigraph.calculating.demand import Demand
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.request import Request
from lcigraph.calculating.supply_chain import SupplyChain, sized
from lcigraph.calculating.views import results, tree
from lcigraph.calculating.views.notes import Caveats
from lcigraph.calculating.views.view import why_no_value
from lcigraph.rows.tables import Role
from lcigraph.web.site_data import Site
from lcigraph.wording import counted

Row: TypeAlias = dict[str, Any]  # by the columns of `calculate`


class SiteCalculation:
    """A calculation on a site's rows. Raises LcigraphError if the request does not fit them."""

    def __init__(self, site: Site, request: Request) -> None:
        self.site = site
        request = replace(request, choices=[*request.choices, *site.plan.choices])
        self.chain = SupplyChain(site.rows, request, list(activities_of(site).values()))
        # By record IRI, the position of each process among the demands.
        self.places = {d.process.record: place for place, d in enumerate(self.chain.demands)}

    @cached_property
    def impacts(self) -> Impacts:
        return Impacts(self.chain, self.site.rows)

    @cached_property
    def results(self) -> results.ResultRows:
        return results.ResultRows(self.chain, self.impacts)

    @cached_property
    def caveats(self) -> Caveats:
        return Caveats(self.chain, self.impacts)

    @cached_property
    def has_restricted(self) -> bool:
        return any(activity.process.is_restricted for activity in self.chain.system.activities)

    def is_held_back(self, link: Link) -> bool:
        """Whether an input is cut off because the site holds back the supplier that it names."""
        held_back = self.site.about.held_back_suppliers
        return link.reason == MISSING and link.exchange.supplier in held_back

    @cached_property
    def inputs_held_back(self) -> Counter[Activity]:
        """For each activity, how many of its inputs name a supplier that the site holds back."""
        links = self.chain.system.links.values()
        held_back = filter(self.is_held_back, links)
        return Counter(link.consumer for link in held_back if link.exchange.amount != 0)


@lru_cache(maxsize=1)
def activities_of(site: Site) -> dict[str, Activity]:
    """Return a site's processes and models, by the IRI of their record."""
    return {activity.process.record: activity for activity in read_activities(site.rows)}


@lru_cache(maxsize=1)
def _shared_calculation(site: Site) -> SiteCalculation:
    return SiteCalculation(site, Request())


@dataclass
class Footprint:
    """The life cycle results of one process or model."""

    calculation: SiteCalculation
    place: int  # the position of its demand in `calculation.chain.demands`
    resized: Demand | None = None  # that demand with the visitor's amount, if one was given

    @classmethod
    def stated(cls, site: Site, record: str) -> "Footprint":
        """Return a record's footprint as the data states it.

        A model has links and parameters of its own, and so gets a calculation of its own.
        """
        if activities_of(site)[record].process.is_model:
            return cls.asked(site, Request(process=record))
        calculation = _shared_calculation(site)
        return cls(calculation, calculation.places[record])

    @classmethod
    def asked(cls, site: Site, request: Request) -> "Footprint":
        """Calculate a request's one process anew, which links and factorises its whole chain."""
        return cls(SiteCalculation(site, request), 0)

    def changed(self, request: Request) -> "Footprint":
        """Return the footprint for a request. Another amount alone needs no new calculation."""
        if request == Request(process=request.process, amount=request.amount, choices=[]):
            # An amount may replace a model's own target amount, which needs a new calculation.
            is_model = self.demand.process.is_model
            if not (is_model and request.amount):
                return replace(self, resized=sized(self.demand, request))
        return self.asked(self.calculation.site, request)

    @property
    def demand(self) -> Demand:
        return self.resized or self.calculation.chain.demands[self.place]

    @property
    def has_inventory(self) -> bool:
        return self.demand.function.activity.has_inventory

    @property
    def refusal(self) -> str:
        """Why the footprint has no values. Empty if it has them."""
        return why_no_value(self.calculation.chain, self.demand)

    @cached_property
    def results(self) -> list[Row]:
        """Its rows of the results table, one for each method."""
        rows = self.calculation.results.of_demand(self.place, self.resized)
        return [dict(zip(results.COLUMNS, row, strict=True)) for row in rows]

    @cached_property
    def activities(self) -> list[Activity]:
        """The processes of its chain."""
        chain = self.calculation.chain
        owners = np.unique(chain.system.owners[chain.columns_of(self.demand)])
        return [chain.system.activities[owner] for owner in owners.tolist()]

    @cached_property
    def links(self) -> dict[str, Link]:
        """The links of the process's own inputs and wastes, by the exchange's IRI fragment."""
        activity, link = self.demand.function.activity, self.calculation.chain.link
        return {e.part: link(activity, e) for e in activity.exchanges if e.role == Role.SUPPLIED}

    def hot_spots(self, method: int) -> list[Row]:
        """Return the main contributors under the method at that index, as the rows of a tree.

        Each row also has the IRI of its process, as `record`.
        """
        chain, impacts = self.calculation.chain, self.calculation.impacts
        branches = tree.short_tree(chain, impacts, self.demand, method)
        rows = []
        cells = tree.rows_of(chain, impacts.methods[method], branches)
        for (_, branch), row in zip(branches, cells, strict=True):
            function = None if branch.kind == tree.REST else chain.system.functions[branch.column]
            record = function.activity.process.record if function else ""
            rows.append(dict(zip(tree.COLUMNS, row, strict=True), record=record))
        return rows

    @cached_property
    def inputs_held_back(self) -> int:
        """How many inputs of its chain name a supplier that the site holds back."""
        counts = self.calculation.inputs_held_back
        return sum(counts[activity] for activity in self.activities) if counts else 0

    @cached_property
    def caveats(self) -> list[Caveat]:
        """The caveats on restricted data, and then those that `calculate` prints."""
        return [*self._restriction_caveats(), *self.calculation.caveats.of_demand(self.demand)]

    def _restriction_caveats(self) -> Iterator[Caveat]:
        if count := self.inputs_held_back:
            yield Caveat(
                "warning",
                f"this site holds back the supplier of {counted(count, 'input')} in this chain, "
                "so the result lacks that supplier's burdens.",
            )
        # The site does not know what the held-back processes produce, so it cannot tell which
        # chains they would be in. Every process with inputs gets this note.
        has_inputs = bool(self.links)
        if has_inputs and self.calculation.site.about.held_back_suppliers:
            yield Caveat(
                "note",
                "the processes that this site holds back have no part in the result. An input "
                "that one of them would supply is cut off, or has another supplier.",
            )
        activities = self.activities if self.calculation.has_restricted else ()
        if count := sum(activity.process.is_restricted for activity in activities):
            restricted = counted(count, "restricted process", "restricted processes")
            yield Caveat("note", f"the result rests on {restricted}.")
