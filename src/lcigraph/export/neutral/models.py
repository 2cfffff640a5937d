"""Link a product system or life cycle model as `calculate` does, to write it in another format.

A *use* is one occurrence of a process in the model, which may hold a process more than once. It is
written as an *instance*. *Settings* are the values that the model gives to parameters.
"""

from collections.abc import Mapping, Sequence

from lcigraph.calculating.chain.activities import Activity
from lcigraph.calculating.chain.linking import Link
from lcigraph.calculating.chain.links_file import Choice
from lcigraph.calculating.request import Request
from lcigraph.export.neutral import data_sets
from lcigraph.export.neutral.summary import LOST, Summary
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Instance, Parameter, Role


class LinkedModel:
    """A model's uses of processes, and the links between them.

    Raises LcigraphError if the model has no product.
    """

    def __init__(self, record: str, rows: Rows, choices: Sequence[Choice]) -> None:
        # SciPy is slow to import, and few exports have a model.
        from lcigraph.calculating.supply_chain import SupplyChain

        chain = self._chain = SupplyChain(
            rows, Request(process=record, linking="stated", choices=choices)
        )
        self._stated = list(rows.select(Instance, "record = ?", record))
        self._settings = list(rows.select(Parameter, "record = ?", record))
        (self._demand,) = chain.demands
        self.reference = self._demand.function.activity
        # Suppliers that the data or a links file names are included, even if the model omits them.
        instances = (activity for activity in chain.stored if activity.instance)
        self.uses = list(dict.fromkeys([self.reference, *instances, *chain.system.places]))
        self.links: dict[Activity, dict[str, Link]] = {use: {} for use in self.uses}
        for use in self.uses:
            for exchange in (e for e in use.exchanges if e.role == Role.SUPPLIED):
                link = chain.link(use, exchange)
                if link.supplier and link.supplier.activity in self.links:
                    self.links[use][exchange.part] = link

    def fill(
        self,
        model: data_sets.ExportModel,
        processes: Mapping[Activity, data_sets.ExportProcess],
        summary: Summary,
    ) -> None:
        """Give a drafted model its instances, connections, settings and target amount.

        `processes` has the package's process for each use.
        """
        runs, demand = self._runs(), self._demand
        places = {use: place for place, use in enumerate(self.uses)}
        by_part = {use: {e.part: e for e in processes[use].exchanges} for use in self.uses}
        assert self._chain.model
        model.settings = dict(self._chain.model.settings_of(""))
        for use in self.uses:
            settings = _settings(processes[use], use.settings, model.settings)
            model.instances.append(
                data_sets.ExportInstance(processes[use], runs.get(use, 0), settings)
            )
            for part, link in self.links[use].items():
                assert link.supplier
                supplier, offered = link.supplier.activity, link.supplier.exchanges[0].part
                ends = places[use], by_part[use][part], places[supplier], by_part[supplier][offered]
                model.connections.append(data_sets.ExportConnection(*ends))
        if demand.function.exchanges:
            first = demand.function.exchanges[0]
            model.product = by_part[self.reference].get(first.part)
            reference_amount = demand.function.outflow / (first.outflow_per_unit or 1)
            model.amount = reference_amount * runs[self.reference]
            if model.product and model.product.use.direction != first.direction:
                model.amount = -model.amount
        self._count_losses(summary)

    def _runs(self) -> dict[Activity, float]:
        """Return how many times each use of a process runs.

        For the reference process it is how many times the model asks for it, without what loops
        add.
        """
        supply, demand = self._chain.supply(self._demand), self._demand
        runs: dict[Activity, float] = {}
        for function, column in self._chain.system.column.items() if supply is not None else ():
            assert supply is not None
            needed = float(supply[column]) / (abs(function.outflow) or 1)
            runs[function.activity] = max(runs.get(function.activity, 0), needed, key=abs)
        reference_amount = abs(demand.function.outflow) or 1
        return runs | {self.reference: 1 if demand.size is None else demand.size / reference_amount}

    def _count_losses(self, summary: Summary) -> None:
        present = {"", *(use.instance for use in self.uses)}
        missing = sum(instance.id not in present for instance in self._stated)
        summary[LOST, "processes of models that are not in the input, with their links"] += missing
        unused = sum(setting.within not in present for setting in self._settings)
        summary[LOST, "a model's values for parameters of methods or missing processes"] += unused
        if self._demand.size is None:
            summary[LOST, "target amounts of models whose unit does not convert"] += 1


def _settings(
    process: data_sets.ExportProcess,
    of_process: Mapping[str, float],
    of_globals: Mapping[str, float],
) -> dict[str, float]:
    """Return a model's values for a process's variables, by their names in the package."""
    settings = {}
    for variable in process.variables:
        values = of_globals if variable.stated.is_global else of_process
        if (value := values.get(variable.stated.name.casefold())) is not None:
            settings[variable.name] = value
    return settings
