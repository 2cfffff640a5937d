"""Collect a SimaPro record's parameters, formulas and allocation shares, for recalculation."""

import math
from collections.abc import Iterator

from lcigraph.formats.simapro.amounts import PRODUCTS, amount_of, functions_of
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Allocation, Spread, StatedShare, Variable, variable_at
from lcigraph.model.tree import Node

_METHODS = {"physical causality": "physical", "socio-economic causality": "economic"}


def parameters_of(process: Node) -> list[Node]:
    """Return a process's own parameters, without those of the project and the database."""
    return [*process.nodes("inputParameter"), *process.nodes("calculatedParameter")]


def variables(record: Record) -> Iterator[Variable]:
    """Yield the record's parameters, and its amounts and shares that have a formula."""
    root = record.root
    yield from map(parameter_at, [root] if record.kind == "parameter" else parameters_of(root))
    for exchange in root.nodes("exchange"):
        amount = amount_of(record, exchange)
        if amount.formula:
            yield Variable(exchange, [], amount.value, amount.formula, is_amount=True)
        elif "formula" in exchange.values:  # of a percentage that gives no amount
            yield variable_at(exchange, "", "amount", "formula")
        if "allocationFormula" in exchange.values:
            yield variable_at(exchange, "", "allocation", "allocationFormula")


def parameter_at(node: Node) -> Variable:
    """Return a parameter of any level as a variable, with its distribution."""
    return variable_at(node, "name", "amount", "formula")._replace(spread=spread_of(node))


def spread_of(row: Node) -> Spread:
    """Return the distribution of a row's amount. An impossible spread is left out.

    SimaPro's spread is the square of the geometric standard deviation for a log-normal, and twice
    the standard deviation for a normal.
    """
    spread, low, high = map(row.number, ("spread", "minimum", "maximum"))
    match row.text("distribution"):
        case "Lognormal":
            return Spread("lognormal", None, math.sqrt(spread) if spread and spread >= 1 else None)
        case "Normal":
            return Spread("normal", None, None if spread is None or spread < 0 else spread / 2)
        case "Triangle":
            return Spread("triangular", minimum=low, mode=row.number("amount"), maximum=high)
        case "Uniform":
            return Spread("uniform", minimum=low, maximum=high)
    return Spread()


def allocated_products(record: Record) -> list[Node]:
    """Return the products that state an allocation percentage or a formula for one."""
    return [
        row
        for row in record.cached(functions_of, record.root)
        if row.text("section") == PRODUCTS
        and row.values.keys() & {"allocation", "allocationFormula"}
    ]


def allocation(record: Record) -> Allocation:
    """Return each product's share of all burdens. A sole product with a fixed 100 % needs none."""
    products = allocated_products(record)
    method = _METHODS.get(record.root.text("multipleOutputAllocation").casefold(), "")
    shares = []
    for product in products:
        percent, formula = product.number("allocation"), product.text("allocationFormula")
        if formula or percent != 100 or len(products) > 1:
            share = percent and percent / 100
            shares.append(
                StatedShare(method, product, None, share, formula and f"({formula}) / 100")
            )
    return Allocation(shares=shares)
