"""Make the tables that break one result down: `--show processes`, `flows` and `inventory`.

A `Function` is a product of a process, and a column of the matrix. `supply` has the units of each
column that the result needs. A *verdict* holds the factor that a method applies to an exchange.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lcigraph.calculating.chain.activities import Function
from lcigraph.calculating.chain.loops import Numbers
from lcigraph.calculating.chain.offers import folded
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views.view import Cell, View, number, share, supply_of_one
from lcigraph.model.codes import code_lists
from lcigraph.model.iris import key_of
from lcigraph.rows.tables import Exchange, Role

_OF_VALUE = "method", "value", "unit", "share"


def needed_amount(function: Function, units: float) -> tuple[float, str]:
    """Convert units of a column to the amount and unit in which its process states the product."""
    if not function.outflow:
        return number(units), "times the process"
    first = function.exchanges[0]
    return number(units / abs(first.outflow_per_unit or 1)), first.unit


def processes(chain: SupplyChain, impacts: Impacts) -> View:
    """Tabulate each process's direct impact, for as much of it as the chain needs."""
    _, supply = supply_of_one(chain)
    rows: list[tuple[Cell, ...]] = []
    for index, method in enumerate(impacts.methods):
        values = (impacts.direct[:, index] * supply).tolist()
        ranked = sorted(range(len(values)), key=lambda column: -abs(values[column]))
        total = sum(values)
        for column in (column for column in ranked if values[column]):
            function, value = chain.system.functions[column], values[column]
            process = function.activity.process
            row = process.identifier, process.name, method.name, number(value), method.unit
            needed = function.name, *needed_amount(function, supply[column])
            rows.append((*row, share(value, total), *needed, process.location, process.collection))
    of_process = "product", "amount", "amount_unit", "location", "collection"
    return View(("process_id", "name", *_OF_VALUE, *of_process), rows)


class FlowGroup(NamedTuple):
    """The key by which exchanges are summed into one flow of a table."""

    name: str
    compartment: str
    direction: str
    unit: str
    location: str
    id: str  # of the flow


def flow_of(exchange: Exchange) -> FlowGroup:
    """Return the group that an exchange is summed in."""
    known = code_lists("core")["Compartment"].find(exchange.compartment)
    compartment = known.label if known else exchange.environment.lower()
    name, unit = " ".join(exchange.name.split()), exchange.outflow_unit
    return FlowGroup(
        name, compartment, exchange.direction, unit, exchange.location, key_of(exchange.flow)
    )


def unsupplied_amounts(chain: SupplyChain, supply: Numbers) -> Iterator[tuple[Exchange, float]]:
    """Yield each exchange without a supplier, and the chain's amount of it in its own unit."""
    system = chain.system
    runs = (supply / system.outputs(system.amounts)).tolist()
    for function, times in zip(system.functions, runs, strict=True):
        for place in system.places[function.activity]:
            exchange, link = system.exchanges[place], system.links.get(place)
            is_open = exchange.role != Role.FUNCTION and not (link and link.supplier)
            if is_open and (amount := system.needed(function, exchange) * times):
                yield exchange, amount


def _in_base_unit(exchange: Exchange, amount: float) -> float:
    return amount * abs(exchange.outflow_per_unit or 1)


def flows(chain: SupplyChain, impacts: Impacts) -> View:
    """Tabulate the impact of each flow that has a factor, summed over the chain."""
    exchanges = list(unsupplied_amounts(chain, supply_of_one(chain)[1]))
    rows: list[tuple[Cell, ...]] = []
    for index, method in enumerate(impacts.methods):
        values, amounts = defaultdict[FlowGroup, float](float), defaultdict[FlowGroup, float](float)
        for exchange, amount in exchanges:
            if (verdict := impacts.verdict(exchange, index)) and verdict.applied:
                values[flow_of(exchange)] += amount * verdict.applied
                amounts[flow_of(exchange)] += _in_base_unit(exchange, amount)
        total = sum(values.values())
        for flow, value in sorted(values.items(), key=lambda item: -abs(item[1])):
            row = flow.name, flow.compartment, method.name, number(value), method.unit
            summed = number(amounts[flow]), flow.unit, flow.direction, flow.location, flow.id
            rows.append((*row, share(value, total), *summed))
    of_flow = "amount", "amount_unit", "direction", "location", "flow_id"
    return View(("flow_name", "compartment", *_OF_VALUE, *of_flow), rows)


def inventory(chain: SupplyChain, impacts: Impacts) -> View:
    """Tabulate the elementary flows of the whole chain. A flow's inputs and outputs stay apart."""
    amounts = defaultdict[FlowGroup, float](float)
    for exchange, amount in unsupplied_amounts(chain, supply_of_one(chain)[1]):
        if exchange.role != Role.SUPPLIED:
            amounts[flow_of(exchange)] += _in_base_unit(exchange, amount)
    rows = [
        (flow.name, flow.compartment, flow.direction, number(amounts[flow]), *flow[3:])
        for flow in sorted(amounts, key=lambda flow: (flow.direction, folded(flow.name), flow))
    ]
    return View(
        ["flow_name", "compartment", "direction", "amount", "unit", "location", "flow_id"], rows
    )
