"""Apply a life cycle model (in openLCA, a product system) to the processes that it uses.

An *instance* is one use of a process in the model, with its own parameter values (`settings`). The
*target* is the product and amount that the model delivers. An `Activity` is a process with its
exchanges, and `uses` maps the id of each instance to its activity.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from lcigraph.calculating.chain.activities import Activity, Function, newest
from lcigraph.calculating.chain.linking import ModelLinks
from lcigraph.errors import LcigraphError
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Connection, Exchange, Instance, Role, Target


class Model:
    """A life cycle model: its instances of processes, their links, its parameters and target."""

    def __init__(self, activity: Activity, rows: Rows) -> None:
        self.process, record = activity.process, activity.process.record
        self._instances = list(rows.select(Instance, "record = ?", record))
        self._connections = list(rows.select(Connection, "record = ?", record))
        self._settings: dict[str, dict[str, float]] = defaultdict(dict)
        for parameter in activity.parameters:
            if parameter.value is not None:
                self._settings[parameter.within][parameter.name.casefold()] = parameter.value
        targets = list(rows.select(Target, "record = ?", record))
        if not targets:
            raise LcigraphError(f"the model {self.process.name} names no reference process")
        self.target = targets[0]

    def settings_of(self, holder: str) -> Mapping[str, float]:
        """Return its parameter values for an instance or a method; for "", the global ones."""
        return self._settings[holder]

    def among(self, activities: Sequence[Activity]) -> tuple[list[Activity], list[Activity]]:
        """Return the activities with the model's instances put in, and the further instances.

        The first instance of a process takes its place. Any others make up the second list.
        """
        by_key = defaultdict(list)
        for activity in activities:
            by_key[activity.process.supplier_key].append(activity)
        first_uses: dict[Activity, Activity] = {}
        further = []
        for instance in self._instances:
            copies = by_key[instance.process]
            own = [a for a in copies if a.process.collection == self.process.collection]
            for activity in newest(own or copies)[:1]:
                use = replace(activity, instance=instance.id, settings=self._settings[instance.id])
                if first_uses.setdefault(activity, use) is not use:
                    further.append(use)
        return [first_uses.get(activity, activity) for activity in activities], further

    def links(self, uses: Mapping[str, Activity]) -> ModelLinks:
        """Return the suppliers that it connects to each exchange. `uses` is by instance id."""
        links: dict[tuple[Activity, str], list[Function]] = {}
        for _, giver, output, taker, input_, number in self._connections:
            # Try both directions: in ILCD waste flows to its treatment, which is the supplier.
            for consumer, flow, supplier, offered in (
                (uses.get(taker), input_, uses.get(giver), output),
                (uses.get(giver), output, uses.get(taker), input_),
            ):
                if consumer and (needs := list(_needs(consumer, flow, number))):
                    functions = supplier.functions if supplier else []
                    for exchange in needs:
                        known = links.setdefault((consumer, exchange.part), [])
                        known += (f for f in functions if f.product == offered and f not in known)
                    break
        return links

    def function(self, uses: Mapping[str, Activity]) -> Function:
        """Return the product that it delivers. Raises LcigraphError if that process is missing."""
        target = self.target
        if not (activity := uses.get(target.instance)):
            raise LcigraphError(
                f"the reference process of the model {self.process.name} is not in the data: "
                "give it as an INPUT too"
            )
        for function in activity.functions:
            is_numbered = any(exchange.number == target.number for exchange in function.exchanges)
            if function.product == target.product or (is_numbered and not target.product):
                return function
        return activity.reference


def _needs(consumer: Activity, flow: str, number: str) -> Iterator[Exchange]:
    """Return a consumer's exchanges that need a flow: the one of that number, or else all."""
    of_flow = [e for e in consumer.exchanges if e.role == Role.SUPPLIED and e.product == flow]
    is_numbered = number and any(exchange.number == number for exchange in of_flow)
    return (exchange for exchange in of_flow if not is_numbered or exchange.number == number)
