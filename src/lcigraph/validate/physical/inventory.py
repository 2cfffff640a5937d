"""A process as the physical checks see it (`Inventory`), and what they say of it (`Doubt`).

A *line* is one input or output. An exchange's `outflow` is its amount in a base unit such as kg,
positive if it leaves the process. Entry 1.1.3 of ISO/TS 14048 is the quantitative reference.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from lcigraph.calculating.chain.activities import measures
from lcigraph.match.substances import readings
from lcigraph.match.units import sure_measure_of
from lcigraph.model.descriptions import AVOIDED
from lcigraph.rows.tables import Exchange, Process, Role
from lcigraph.validate.findings import quoted
from lcigraph.validate.physical.flows import FlowTraits, Kind, known_flow
from lcigraph.validate.physical.gathering import ExchangeField, Particulars


class Doubt(NamedTuple):
    """A finding that has yet to get its file and line."""

    record: str  # the IRI of the process
    rule: str  # without its profile
    part: str  # the fragment of the exchange's IRI; empty for a reference amount without exchange
    value: str  # the amount, unit or supplier in doubt
    message: str
    entry: ExchangeField = ExchangeField.AMOUNT  # which of those three it is


def figure(number: float) -> str:
    """Format a number with three significant digits, or as a whole number up to a billion."""
    return f"{number:,.0f}" if 999.5 <= abs(number) < 1e9 else f"{number:.3g}"


def stated(exchange: Exchange) -> str:
    """Describe an exchange for a message, as in `144 kWh of "Electricity"`."""
    amount = f"{figure(exchange.amount or 0)} {exchange.unit}".rstrip()
    return f"{amount} of {quoted(exchange.name)}"


def doubt_of(
    exchange: Exchange, rule: str, message: str, entry: ExchangeField = ExchangeField.AMOUNT
) -> Doubt:
    """Return a doubt about an exchange's amount, or about its unit or supplier."""
    amount = "" if exchange.amount is None else f"{exchange.amount:.15g}"
    values = {
        ExchangeField.UNIT: exchange.unit,
        ExchangeField.SUPPLIER: exchange.supplier.rpartition("/")[2],
    }
    return Doubt(exchange.record, rule, exchange.part, values.get(entry, amount), message, entry)


def _substance_of(exchange: Exchange) -> str:
    """Return a CAS number or a group such as "nox". Empty for a product or an unknown name."""
    if exchange.elementary_flow or exchange.role not in (Role.ELEMENTARY, Role.UNKNOWN):
        return exchange.elementary_flow.rpartition("/")[2].partition("~")[0]
    named = readings(exchange.name, exchange.cas.rpartition("/")[2])
    return named[0].key if named else ""


class InventoryLine:
    """An input or output that has an amount, with what is known of its flow."""

    __slots__ = ("exchange", "flow", "is_input", "size", "sizes", "substance")

    def __init__(self, exchange: Exchange) -> None:
        assert exchange.outflow
        self.exchange = exchange
        self.is_input = exchange.outflow < 0
        self.size = abs(exchange.outflow)  # in the exchange's `outflow_unit`
        # The same in each base unit that its flow tells.
        self.sizes = {unit: self.size * size for unit, size in measures(exchange).items()}
        self.substance = _substance_of(exchange)
        self.flow: FlowTraits = known_flow(exchange.name)

    @property
    def kind(self) -> Kind:
        return self.flow.kind

    @property
    def unit(self) -> str:
        return self.exchange.outflow_unit

    @property
    def is_product(self) -> bool:
        """Whether the process makes it: its reference product or a co-product."""
        return self.exchange.role == Role.FUNCTION and not self.is_input

    @property
    def is_elementary(self) -> bool:
        return self.exchange.role == Role.ELEMENTARY

    @property
    def is_emission(self) -> bool:
        """Whether it goes out to nature, or is a known substance with no stated destination."""
        return not self.is_input and (self.is_elementary or bool(self.substance))

    @property
    def is_steam(self) -> bool:
        return self.kind in (Kind.WATER, Kind.HEAT) and "steam" in self.exchange.name.casefold()

    @property
    def goes_to_air(self) -> bool:
        """Whether it is an emission to air, or to no stated medium."""
        medium = self.exchange.compartment or self.exchange.environment.casefold()
        return self.is_emission and (not medium or "air" in medium)

    def without_unit(self) -> "InventoryLine":
        """Return a copy whose unit is unknown, so that no balance relies on it."""
        unknown = self.exchange._replace(outflow_unit="", in_flow_unit=None)
        return InventoryLine(unknown._replace(mass=None, energy=None, volume=None))

    def times(self, factor: float) -> "InventoryLine":
        """Return a copy with its amount multiplied."""
        amount, outflow = (factor * (n or 0) for n in (self.exchange.amount, self.exchange.outflow))
        return InventoryLine(self.exchange._replace(amount=amount, outflow=outflow))


# Some lines, each as it should be, or with None if it should not be there.
Corrected: TypeAlias = dict[InventoryLine, InventoryLine | None]


class Basis(NamedTuple):
    """The reference amount of a process, which its other amounts are for."""

    size: float
    unit: str  # a base unit
    line: InventoryLine | None  # None where only entry 1.1.3 states it


@dataclass(frozen=True, eq=False)
class Inventory:
    """The inputs and outputs of a process. Those whose amount is 0 are left out."""

    process: Process
    lines: list[InventoryLine]
    without_amount: list[Exchange]  # those whose amount is not stated
    substances: set[str]  # all that it lists as outputs, also with the amount 0
    particulars: Particulars | None  # details for checking it; None for one of `--reference`

    @classmethod
    def of(
        cls, process: Process, exchanges: list[Exchange], particulars: Particulars | None
    ) -> "Inventory":
        """Make the inventory from the rows of a process."""
        lines = [
            InventoryLine(exchange)
            for exchange in exchanges
            if exchange.amount and exchange.outflow
        ]
        without_amount = [exchange for exchange in exchanges if exchange.outflow is None]
        substances = {_substance_of(e) for e in exchanges if e.direction != "Inputs"}
        return cls(process, lines, without_amount, substances, particulars)

    def replacing(self, changes: Corrected) -> "Inventory":
        """Return the same process with some lines corrected, or for None left out."""
        lines = (changes.get(line, line) for line in self.lines)
        return replace(self, lines=list(filter(None, lines))) if changes else self

    @cached_property
    def basis(self) -> Basis | None:
        """The reference amount. None for several reference flows, or without amount or unit."""
        references = [line for line in self.lines if line.exchange.is_reference]
        amount = self.process.reference_amount
        measure = sure_measure_of(self.process.reference_unit)
        if not references:
            products = (line for line in self.lines if line.is_product)
            references = [
                line for line in products if line.exchange.name == self.process.reference_name
            ]
        if len(references) == 1:
            return Basis(references[0].size, references[0].unit, references[0])
        if amount and measure and not references:
            return Basis(abs(amount) * measure.size, measure.base, None)
        return None

    @cached_property
    def inputs(self) -> list[InventoryLine]:
        """What enters the process, whichever way its format writes that."""
        return [line for line in self._not_avoided if line.is_input]

    @cached_property
    def outputs(self) -> list[InventoryLine]:
        """What leaves the process."""
        return [line for line in self._not_avoided if not line.is_input]

    @property
    def _not_avoided(self) -> Iterable[InventoryLine]:
        """The lines without avoided products, which are credits and pass through no process."""
        return (line for line in self.lines if line.exchange.group != AVOIDED)

    @property
    def names(self) -> str:
        """The names of the process and of its reference, as one text to search."""
        return f"{self.process.name}; {self.process.reference_name}"

    @cached_property
    def is_aggregated(self) -> bool:
        """Whether it sums up a supply chain, as its many kinds of resources show."""
        return sum(line.is_elementary and line.is_input for line in self.lines) >= 20
