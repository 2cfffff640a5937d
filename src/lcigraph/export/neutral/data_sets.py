"""The classes for the data sets of an outgoing package, in no format's terms.

`drafts.py` makes them in the workers, `package.py` links them, and a format's writer reads them.

The *package* is the ILCD or openLCA data being written. A *native* data set came from that format,
and is written back as it was read. A *row* is a tuple of `rows/tables.py`, as calculations read it.
`Texts` are pairs of a text and its language.
"""

import uuid
from dataclasses import dataclass, field
from typing import NamedTuple

from lcigraph.export.neutral.entries import CommentLine, Entries, best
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


def stable_uuid(*words: str) -> str:
    """Return a UUID that is the same for the same words, on every run and machine."""
    return str(uuid.uuid5(_NAMESPACE, ascii(words)))


def id_for(kind: str, key: str) -> str:
    """Return a data set's id in the package: its key if that is a UUID, else one made from it."""
    return read_uuid(key) or stable_uuid(kind, key)


@dataclass(kw_only=True, slots=True, eq=False)
class DataSet:
    """What every exported data set has. A contact, or a set of methods, has nothing more."""

    kind: str
    id: str
    names: Texts = ()
    version: str = ""
    collection: str = ""  # the database that it was read from; empty if the export made it up
    categories: tuple[str, ...] = ()
    restriction: str = ""  # why access to it is restricted; empty if it is open
    terms: Texts = ()  # the terms of access, in the source's words
    notes: list[CommentLine] = field(default_factory=list)  # lines to add to its comment
    is_native: bool = False  # it is written from its source layer, so drafts only refer to it

    @property
    def name(self) -> str:
        return best(self.names)

    def names_for(self, referrer: "DataSet") -> Texts:
        """Return the names that a reference may show: none if only this end is restricted."""
        return () if self.restriction and not referrer.restriction else self.names


@dataclass(kw_only=True, slots=True, eq=False)
class ExportSource(DataSet):
    """A literature source, with its citation and the address of its file."""

    citation: str = ""
    file: str = ""


class ExportUnit(NamedTuple):
    """One unit of a unit group."""

    symbol: str
    size: float  # how many of its group's reference unit it is: 1000 for t in a group of kg
    id: str  # empty where it is not known


@dataclass(kw_only=True, slots=True, eq=False)
class UnitGroup(DataSet):
    """Units that convert into each other."""

    units: list[ExportUnit]  # the reference unit first
    measure: Measure  # the reference unit's size in a base unit


@dataclass(kw_only=True, slots=True, eq=False)
class ExportQuantity(DataSet):
    """A flow property."""

    symbol: str = ""  # of its reference unit
    measure: Measure | None = None  # that unit's size in a base unit
    linked: frozenset[str] = frozenset()  # the ids that its record refers to
    group: UnitGroup | None = None


class FlowUse(NamedTuple):
    """What one exchange, one factor or the flow's own record says of a flow.

    `flows.py` decides from all the uses of a flow id which flows the package gets.
    """

    id: str  # the flow's id in the package
    names: Texts
    type: str = ""  # a flow type, or MADE, USED or TREATED of `flow_uses`
    path: tuple[str, ...] = ()  # an elementary flow's categories
    compartment: str = ""
    symbol: str = ""  # of the unit in which the amount is stated
    # That unit's size in a base unit; an unknown unit is its own base unit.
    measure: Measure | None = None
    measures: Texts = ()  # the name of the quantity that the unit measures, such as Mass
    cas: str = ""
    # One unit of the flow in other base units, such as ("MJ", 42.6).
    equivalents: tuple[tuple[str, float], ...] = ()
    notes: tuple[CommentLine, ...] = ()
    is_listed: bool = False  # the source gives the flow a UUID, which other databases may know
    is_restricted: bool = False  # the process or method that says this is restricted
    direction: str = ""  # of an exchange
    # What decides which characterisation factors apply to an exchange; without its location and
    # amount.
    kind: tables.ExchangeKind | None = None
    qualifier: str = ""  # such as "gross" or "dry mass", where the unit measures no plain amount


@dataclass(kw_only=True, slots=True, eq=False)
class ExportFlow(DataSet):
    """A flow, drafted from its own record or made from the exchanges and factors that name it."""

    use: FlowUse  # its type, unit, compartment and CAS number
    formula: str = ""  # chemical
    synonyms: Texts = ()
    supply: Texts = ()  # the location of supply
    stated: tuple[Property, ...] = ()  # its properties as the source states them
    linked: frozenset[str] = frozenset()  # the ids that its record refers to
    quantity: ExportQuantity | None = None  # its reference flow property
    # Its other flow properties, each with its amount per reference unit.
    others: list[tuple[ExportQuantity, float]] = field(default_factory=list)
    is_missing: bool = False  # the source has only a reference to it, so no data set is written


@dataclass(kw_only=True, slots=True)
class ExportExchange:
    """An input or output of a process. Linking sets its `provider`, `flow` and `scale`."""

    part: str  # the `part` of its row, which identifies it within its process
    number: str  # its number within the process, as the source states it
    use: FlowUse
    amount: float | None  # in the unit that the source states
    role: str  # a `tables.Role`
    is_reference: bool
    is_reminder: bool  # listed for information, and in no sum
    is_avoided: bool
    uncertainty: Uncertainty
    entries: Entries  # its ISO/TS 14048 fields that are not yet written
    notes: list[CommentLine] = field(default_factory=list)
    supplier: str = ""  # the supplying process, by the id that the source states
    provider: str = ""  # the id of that process in the package
    flow: ExportFlow | None = None
    scale: float = 1  # from the source's unit to the flow's reference unit
    formula: str = ""  # that gives `amount`, among the variables of its process

    def uncertainty_notes(self, is_named: bool) -> list[CommentLine]:
        """Return a comment line on the uncertainty that the writer had no field for, if any."""
        remark = self.uncertainty.remark(is_named)
        return [CommentLine.of("Uncertainty", remark)] if remark else []


class ExportIndicator(NamedTuple):
    """A result that a process states."""

    id: str
    direction: str  # INPUT for a use of resources, OUTPUT for waste and such, empty for an impact
    result: StatedResult


class ExportDeclaration(NamedTuple):
    """What an EPD has beyond a process and its results."""

    subtype: str
    owner: str
    mass: float | None  # of the declared amount, in kg
    scenarios: dict[str, Scenario]  # those that it describes, by name


class ExportVariable(NamedTuple):
    """A parameter of a process, or its copy of a global one."""

    name: str  # as it is written, which may differ from the source's
    value: float | None
    formula: str
    stated: tables.Parameter  # as the source has it
    notes: tuple[CommentLine, ...] = ()


@dataclass(kw_only=True, slots=True, eq=False)
class ExportParameter(DataSet):
    """A global parameter."""

    row: tables.Parameter


@dataclass(kw_only=True, slots=True, eq=False)
class ExportProcess(DataSet):
    """A process or an EPD. Its `entries` hold its documentation, by the numbers of ISO/TS 14048."""

    entries: Entries
    exchanges: list[ExportExchange]
    variables: list[ExportVariable] = field(default_factory=list)
    allocation: str = ""  # the allocation method that it names as its default
    shares: list[tables.Share] = field(default_factory=list)  # its allocation factors
    indicators: list[ExportIndicator] = field(default_factory=list)
    declaration: ExportDeclaration | None = None
    linked: frozenset[str] = frozenset()  # the ids that a declaration's record refers to
    # The ids of sources and contacts, by their kind and the text that stands for them.
    links: dict[tuple[str, str], str] = field(default_factory=dict)


class ExportInstance(NamedTuple):
    """One use of a process in a model."""

    process: ExportProcess
    runs: float  # the scaling factor by which the model multiplies the process's amounts
    settings: dict[str, float]  # the model's values for its variables


class ExportConnection(NamedTuple):
    """A link in a model: an exchange and its supplier's, each with the index of its instance."""

    consumer: int
    exchange: ExportExchange
    supplier: int
    offer: ExportExchange  # the supplier's product exchange


@dataclass(kw_only=True, slots=True, eq=False)
class ExportModel(DataSet):
    """A product system or life cycle model. Its first instance delivers the product."""

    entries: Entries
    instances: list[ExportInstance] = field(default_factory=list)
    connections: list[ExportConnection] = field(default_factory=list)
    settings: dict[str, float] = field(default_factory=dict)  # of global parameters
    product: ExportExchange | None = None
    amount: float = 1  # the target amount of `product`, in the unit that the source states


class ExportFactor(NamedTuple):
    """A characterisation factor as its method states it, before it is linked to a flow."""

    use: FlowUse
    row: tables.Factor


class FlowFactor(NamedTuple):
    """A characterisation factor for a flow of the package, per reference unit of that flow."""

    flow: ExportFlow
    value: float
    direction: str
    location: str


@dataclass(kw_only=True, slots=True, eq=False)
class ExportMethod(DataSet):
    """An LCIA method, which openLCA calls an impact category.

    Linking makes its `factors` from those that are `stated`.
    """

    unit: str
    stated: list[ExportFactor]
    row: tables.Method
    parameters: list[tables.Parameter]
    factors: list[FlowFactor] = field(default_factory=list)
    # The id and name of each set of methods (an LCIA methodology) that holds it.
    sets: list[tuple[str, str]] = field(default_factory=list)
