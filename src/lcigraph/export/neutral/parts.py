"""The data sets of an outgoing package. Workers draft them, and `package` links them."""

import uuid
from dataclasses import dataclass, field
from typing import NamedTuple

from lcigraph.export.neutral.entries import Entries, Note, best
from lcigraph.export.results import StatedResult
from lcigraph.lift.format import Scenario
from lcigraph.match.units import Measure
from lcigraph.model.descriptions import Property, Texts
from lcigraph.model.namespaces import HOME
from lcigraph.model.spelling import read_uuid
from lcigraph.rows import tables
from lcigraph.rows.uncertainty import Uncertainty

INPUT, OUTPUT = "Inputs", "Outputs"
_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_URL, HOME)


def made_up(*words: str) -> str:
    """The same UUID for the same words, on every run and machine."""
    return str(uuid.uuid5(_NAMESPACE, ascii(words)))


def id_for(kind: str, key: str) -> str:
    return read_uuid(key) or made_up(kind, key)


@dataclass(kw_only=True, slots=True, eq=False)
class DataSet:
    kind: str
    id: str
    names: Texts = ()
    version: str = ""
    collection: str = ""  # empty for one that is made here
    categories: tuple[str, ...] = ()
    restriction: str = ""  # why it is not for everybody
    terms: Texts = ()  # of access
    notes: list[Note] = field(default_factory=list)
    is_native: bool = False  # it goes out from its source layer, so it is only referred to

    @property
    def name(self) -> str:
        return best(self.names)

    def names_for(self, asker: "DataSet") -> Texts:
        """A reference must not tell what is restricted."""
        return () if self.restriction and not asker.restriction else self.names


@dataclass(kw_only=True, slots=True, eq=False)
class Source(DataSet):
    citation: str = ""
    file: str = ""


class Unit(NamedTuple):
    symbol: str
    size: float  # in the reference unit of its group
    id: str  # empty where it is not known


@dataclass(kw_only=True, slots=True, eq=False)
class UnitGroup(DataSet):
    units: list[Unit]  # the reference unit first
    measure: Measure  # of that unit


@dataclass(kw_only=True, slots=True, eq=False)
class Quantity(DataSet):
    """A flow property."""

    symbol: str = ""
    measure: Measure | None = None
    linked: frozenset[str] = frozenset()  # the ids that its record refers to
    group: UnitGroup | None = None


class Use(NamedTuple):
    """What an exchange, a factor or its own record says of a flow."""

    id: str
    names: Texts
    type: str = ""
    path: tuple[str, ...] = ()  # an elementary flow's categories
    compartment: str = ""
    symbol: str = ""
    measure: Measure | None = None  # an unknown unit is a base unit of its own
    measures: Texts = ()  # the name of what the unit measures
    cas: str = ""
    equivalents: tuple[tuple[str, float], ...] = ()  # of one unit, in other base units
    notes: tuple[Note, ...] = ()
    is_listed: bool = False  # the id is a UUID of the source's, which others may know
    is_restricted: bool = False
    direction: str = ""  # of an exchange
    kind: tables.ExchangeKind | None = None  # of an exchange, but for its place and amount
    qualifier: str = ""  # such as "gross" or "dry mass", where the unit measures no plain amount


@dataclass(kw_only=True, slots=True, eq=False)
class Flow(DataSet):
    use: Use
    formula: str = ""
    synonyms: Texts = ()
    supply: Texts = ()
    stated: tuple[Property, ...] = ()
    linked: frozenset[str] = frozenset()
    quantity: Quantity | None = None
    others: list[tuple[Quantity, float]] = field(default_factory=list)  # per reference unit
    is_missing: bool = False  # the source only names it, and so does the package


@dataclass(kw_only=True, slots=True)
class Exchange:
    part: str  # of its row
    number: str
    use: Use
    amount: float | None  # in the unit that the source states
    role: str  # a `tables.Role`
    is_reference: bool
    is_reminder: bool
    is_avoided: bool
    uncertainty: Uncertainty
    entries: Entries
    notes: list[Note] = field(default_factory=list)
    supplier: str = ""  # as it is stated
    provider: str = ""  # the id of that process in the package
    flow: Flow | None = None
    scale: float = 1  # from that unit to the flow's reference unit
    formula: str = ""  # that gives `amount`, among the variables of its process

    def uncertainty_notes(self, is_named: bool) -> list[Note]:
        remark = self.uncertainty.remark(is_named)
        return [Note.of("Uncertainty", remark)] if remark else []


class Indicator(NamedTuple):
    """A result that a process states."""

    id: str
    direction: str  # of a use of resources or an output; empty for an impact
    result: StatedResult


class Declaration(NamedTuple):
    """What an EPD has beyond a process and its results."""

    subtype: str
    owner: str
    mass: float | None  # of the declared amount, in kg
    scenarios: dict[str, Scenario]  # those that it describes, by name


class Variable(NamedTuple):
    """A parameter of a process, or its copy of a global one."""

    name: str
    value: float | None
    formula: str
    stated: tables.Parameter
    notes: tuple[Note, ...] = ()


@dataclass(kw_only=True, slots=True, eq=False)
class GlobalParameter(DataSet):
    row: tables.Parameter


@dataclass(kw_only=True, slots=True, eq=False)
class Process(DataSet):
    entries: Entries
    exchanges: list[Exchange]
    variables: list[Variable] = field(default_factory=list)
    allocation: str = ""  # as in its row
    shares: list[tables.Share] = field(default_factory=list)
    indicators: list[Indicator] = field(default_factory=list)
    declaration: Declaration | None = None
    linked: frozenset[str] = frozenset()  # the ids that a declaration's record refers to
    # The ids of sources and contacts, by their kind and the text that stands for them.
    links: dict[tuple[str, str], str] = field(default_factory=dict)


class Instance(NamedTuple):
    """One use of a process in a model."""

    process: Process
    runs: float  # how many times the process's own amounts
    settings: dict[str, float]  # the model's values for its variables


class Connection(NamedTuple):
    """An exchange and its supplier's, each with the place of its instance."""

    consumer: int
    exchange: Exchange
    supplier: int
    offer: Exchange


@dataclass(kw_only=True, slots=True, eq=False)
class Model(DataSet):
    """A product system or life cycle model. Its first instance delivers the product."""

    entries: Entries
    instances: list[Instance] = field(default_factory=list)
    connections: list[Connection] = field(default_factory=list)
    settings: dict[str, float] = field(default_factory=dict)  # of global parameters
    product: Exchange | None = None
    amount: float = 1  # in the unit that the source states for the product


class Factor(NamedTuple):
    use: Use
    row: tables.Factor


class FlowFactor(NamedTuple):
    """Per reference unit of the flow."""

    flow: Flow
    value: float
    direction: str
    location: str


@dataclass(kw_only=True, slots=True, eq=False)
class Method(DataSet):
    unit: str
    stated: list[Factor]
    row: tables.Method
    parameters: list[tables.Parameter]
    factors: list[FlowFactor] = field(default_factory=list)
    sets: list[tuple[str, str]] = field(default_factory=list)  # id and name of each that holds it
