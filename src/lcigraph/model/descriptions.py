"""Descriptions of flows, methods, processes and other data sets, in terms that fit any format.

A format makes one from a record's source layer, and `lift.enrich.core` puts it into the core layer.
The catalog keeps it too, so that a process can look up the flows that it names.
"""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Any, NamedTuple, TypeAlias

from lcigraph.model.tree import Node
from lcigraph.model.values import Value

Texts: TypeAlias = Sequence[tuple[str, str]]  # one text in its languages: text and language

ELEMENTARY, PRODUCT, WASTE = "Elementary flow", "Product flow", "Waste flow"
AVOIDED = "Avoided product system"  # a group of inputs and outputs (1.2.3)


class UnitDescription(NamedTuple):
    """A unit group, or a flow property, which is measured in the reference unit of one."""

    unit: str = ""
    sizes: Sequence[tuple[str, str]] = ()  # each unit of a group, and how many of `unit` it is
    measure: tuple[str, float] | None = None  # `unit` in a base unit, by its group
    by_id: Sequence[tuple[str, str]] = ()  # the id and symbol of each, where units have ids


class Property(NamedTuple):
    """How much of another quantity one unit of a flow has."""

    names: Texts
    unit: str
    amount: str


class FlowQuantity(NamedTuple):
    """A flow property in which a flow's amounts may be given."""

    id: str
    name: str
    unit: str
    measure: tuple[str, float] | None  # `unit` in a base unit
    amount: str = ""  # per reference unit of the flow
    is_reference: bool = False


class Nature(NamedTuple):
    """What identifies an elementary flow in its own database, and is used to match it to others."""

    name: str
    cas: str
    path: tuple[str, ...]  # its compartment, from the broadest name down


class FlowDescription(NamedTuple):
    """A flow's type, unit and substance, and what the exchanges that name it need to know."""

    type: str = ""  # a term of lci:FlowTypeScheme
    unit: str = ""
    cas: str = ""  # as the file has it
    formula: str = ""
    # The rest is for the inputs and outputs that name the flow.
    categories: tuple[str, ...] = ()
    quantity: Texts = ()  # what the unit measures
    size: str = ""  # how many units "one of this flow" is
    supply: Texts = ()  # where it comes from
    properties: Sequence[Property] = ()
    materials: Sequence[Property] = ()  # a declared product's density and the like
    measure: tuple[str, float] | None = None  # `unit` in a base unit, by its own unit group
    nature: Nature | None = None
    quantities: Sequence[FlowQuantity] = ()  # where an amount may be in any of its properties


class StatedFactor(NamedTuple):
    """A characterisation factor as its method states it."""

    source: Node
    value: str
    flow: str  # its version-free IRI
    flow_id: str
    name: str = ""
    version: str = ""  # of the flow
    unit: str = ""  # of the flow: the factor is for one of it
    direction: str = ""
    location: str = ""
    nature: Nature | None = None  # where the flow has no record to tell it
    measure: tuple[str, float] | None = None  # where `unit` is not the flow's own
    is_its_own_flow: bool = False  # the format describes the flow in the factor, and not apart
    flow_measure: tuple[str, float] | None = None  # `unit` in the flow's reference quantity
    further_paths: Sequence[tuple[str, ...]] = ()  # other compartments in which it holds


class MethodDescription(NamedTuple):
    """An impact category, with the unit of its indicator and its characterisation factors."""

    unit: str = ""
    factors: Iterable[StatedFactor] = ()  # may be a stream, since there can be 250,000
    type: str = ""
    sets: Sequence[str] = ()  # the names of the methods that it is a category of


class ModuleAmount(NamedTuple):
    """What an EPD declares of an indicator for one life cycle module, such as A1, and scenario."""

    module: str
    scenario: str
    stated: str  # a number, or a mark such as ND
    value: str
    is_sum: bool = False
    origin: object = None  # its element or cell


class StatedResult(NamedTuple):
    """An indicator that the data set states itself: one value, or an EPD's amounts by module."""

    source: Node | None  # None in a workbook, which has no source layer
    indicator_id: str
    names: Texts
    unit: str
    is_impact: bool
    value: str = ""
    amounts: Sequence[ModuleAmount] = ()


class Rating(NamedTuple):
    """The grade that a process has for one aspect of data quality."""

    aspect: str
    grade: str
    review_type: str = ""
    reviewer: str = ""


class Port(NamedTuple):
    """An input or output of a process, at which a life cycle model can connect it."""

    flow_id: str
    direction: str
    location: str
    number: str


class ProcessDescription(NamedTuple):
    """The facts about a process that ISO/TS 14048 has no entry for."""

    type: str = ""
    subtype: str = ""
    results: Iterable[StatedResult] = ()
    ratings: Iterable[Rating] = ()
    ports: Sequence[Port] = ()
    reference_year: str = ""


class StatedShare(NamedTuple):
    """An allocation factor as a process states it. The nodes are exchanges of the source layer."""

    method: str  # "physical", "economic", "causal", or empty if the format does not say
    product: Node
    exchange: Node | None  # the only one for which it holds
    value: float | None  # from 0 to 1
    formula: str = ""


class Allocation(NamedTuple):
    """How a process shares its burdens among its products."""

    method: str = ""  # the one that it names as its own, or "none". Empty: all its shares hold
    shares: Iterable[StatedShare] = ()


class Notation(StrEnum):
    """How a format writes its formulas."""

    OPENLCA = "openLCA"
    SPREADSHEET = "spreadsheet"
    SIMAPRO = "SimaPro"
    UNSTATED = "unstated"  # so a formula has a value only where programs agree on it


class Spread(NamedTuple):
    """The uncertainty distribution of a number."""

    distribution: str = ""  # such as "lognormal"
    centre: float | None = None  # the mean; of a log-normal, the median. None: the number itself
    deviation: float | None = None  # the standard one; of a log-normal, the geometric one
    minimum: float | None = None
    mode: float | None = None
    maximum: float | None = None


class Variable(NamedTuple):
    """A number that formulas can name, or that a formula gives: a parameter, an amount, a share."""

    node: Node
    names: Sequence[str]
    stored: Value | None
    formula: str
    is_amount: bool = False  # `node` is an exchange, and this is its amount
    within: str = ""  # the fragment of the exchange, for a variable that only this one knows
    spread: Spread = Spread()  # of a parameter


def variable_at(node: Node, name_key: str, value_key: str, formula_key: str) -> Variable:
    """Return the variable whose name, stored number and formula are in these fields of a node."""
    names = [name.text for name in node.get(name_key)]
    return Variable(node, names, next(iter(node.get(value_key)), None), node.text(formula_key))


def reference_name(*ids: str) -> str:
    """Return the name of a variable that formulas reach by ids: Ref('exchange', 'property')."""
    return f"ref({','.join(ids)})".casefold()


class ParameterDescription(NamedTuple):
    """A global parameter, which is a data set of its own."""

    name: str
    value: float | None
    formula: str
    spread: Spread = Spread()


class ModelLink(NamedTuple):
    """A connection in a life cycle model, by the ids of two processes and of each one's flow."""

    supplier: str
    output: str
    consumer: str
    input: str
    number: str = ""  # of the consumer's exchange, where the model tells
    instances: tuple[str, str] | None = None  # of the two processes, where they are not their ids


class ModelInstance(NamedTuple):
    """One use of a process in a model."""

    id: str
    process: str


class Setting(NamedTuple):
    """A model's own value for a parameter."""

    instance: str  # empty for a global parameter
    name: str
    value: float | None


class ModelTarget(NamedTuple):
    """What a model delivers."""

    instance: str
    number: str = ""  # of the exchange; without it or a flow, the process's reference flow
    flow_id: str = ""
    amount: float | None = None
    unit: str = ""  # without one, `amount` is a multiple of the process's own


class ModelDescription(NamedTuple):
    """A life cycle model or product system: its processes, their connections and its target."""

    connections: Sequence[ModelLink]
    instances: Sequence[ModelInstance] = ()
    settings: Sequence[Setting] = ()
    target: ModelTarget | None = None


class MethodSetDescription(NamedTuple):
    """A method that holds impact categories."""

    category_ids: Sequence[str]


class SourceDescription(NamedTuple):
    """A source, such as a report, with the file or address that it points at."""

    file: str
    citation: str = ""


class Category(NamedTuple):
    """One category of a category system, by its path from the top."""

    kind: str  # of the data sets in it
    path: tuple[str, ...]
    purpose: str = ""  # "category" or "compartment", where a system keeps those in separate lists


class Lists(NamedTuple):
    """A data set that lists the allowed categories or locations, as ILCD has them."""

    system: str
    categories: Sequence[Category]
    locations: Sequence[str]


class Kept(NamedTuple):
    """A value that the catalog keeps of a record, only for other records of the same format."""

    value: Any


Description: TypeAlias = (
    UnitDescription
    | FlowDescription
    | MethodDescription
    | MethodSetDescription
    | ProcessDescription
    | ModelDescription
    | SourceDescription
    | Lists
    | ParameterDescription
    | Kept
)


def for_other_records(description: Description | None) -> Description | None:
    """Return the description without factors, results and ratings, which no other record needs."""
    if isinstance(description, MethodDescription):
        return description._replace(factors=())
    if isinstance(description, ProcessDescription):
        return description._replace(results=(), ratings=())
    return description
