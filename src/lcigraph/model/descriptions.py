"""Descriptions of flows, methods, processes and other data sets, in terms that fit any format.

A format makes one from a record's *source layer* (the data set as its file has it), and
`lift.enrich.core` states it in `lci:` terms. The *catalog*, an index of the records read so far,
keeps it too, so that a process can look up the flows that it names.

A *measure* is the base unit of a quantity, with the size of some unit in it: ("kg", 1000.0) for the
tonne. A number that is typed `str` is spelt as in its file.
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

    unit: str = ""  # the symbol of the reference unit
    sizes: Sequence[tuple[str, str]] = ()  # each unit of a group, and how many of `unit` it is
    measure: tuple[str, float] | None = None  # that of `unit`, as far as its unit group tells
    by_id: Sequence[tuple[str, str]] = ()  # each unit's id and symbol, if the format has ids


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
    measure: tuple[str, float] | None  # that of `unit`
    amount: str = ""  # per reference unit of the flow
    is_reference: bool = False  # it is the flow's reference flow property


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
    quantity: Texts = ()  # the name of its reference flow property, such as "Mass"
    size: str = ""  # the `unit`s in 1 of this flow, where an EPD's product is, say, 1000 kg
    supply: Texts = ()  # its location of supply
    properties: Sequence[Property] = ()
    materials: Sequence[Property] = ()  # a declared product's density and the like
    measure: tuple[str, float] | None = None  # that of `unit`, as far as its unit group tells
    nature: Nature | None = None  # what to match it by, if it is an elementary flow
    quantities: Sequence[FlowQuantity] = ()  # if the format allows amounts in any of them


class StatedFactor(NamedTuple):
    """A characterisation factor as its method states it."""

    source: Node  # the factor's node in the source layer
    value: str
    flow: str  # the flow's version-free IRI
    flow_id: str
    name: str = ""  # of the flow
    version: str = ""  # of the flow
    unit: str = ""  # the unit of the flow that the factor is per
    direction: str = ""
    location: str = ""
    nature: Nature | None = None  # what to match the flow by. None: look it up in the catalog
    measure: tuple[str, float] | None = None  # that of `unit`. None: work it out from the flow
    is_its_own_flow: bool = False  # the factor describes its flow, which has no data set
    # `unit` converted to the flow's reference quantity, if it measures another: MJ to kg, say.
    flow_measure: tuple[str, float] | None = None
    further_paths: Sequence[tuple[str, ...]] = ()  # other compartments in which it holds


class MethodDescription(NamedTuple):
    """An impact category, with the unit of its indicator and its characterisation factors."""

    unit: str = ""
    factors: Iterable[StatedFactor] = ()  # may be a stream, since there can be 250,000
    type: str = ""  # the type of data set, in its format's words
    sets: Sequence[str] = ()  # the names of the methods that it is a category of


class ModuleAmount(NamedTuple):
    """What an EPD declares of an indicator for one life cycle module, such as A1, and scenario."""

    module: str
    scenario: str
    stated: str  # a number, or a mark such as ND
    value: str  # the number, properly spelt; empty for a mark
    is_sum: bool = False  # an A1-A3 that is not declared, but added up from A1, A2 and A3
    origin: object = None  # its element or cell


class StatedResult(NamedTuple):
    """An indicator that the data set states itself: one value, or an EPD's amounts by module."""

    source: Node | None  # None in a workbook, which has no source layer
    indicator_id: str
    names: Texts
    unit: str
    is_impact: bool  # False for an inventory indicator, such as the use of fresh water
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
    number: str  # of the exchange within its process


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
    exchange: Node | None  # the one exchange that it applies to; None for all
    value: float | None  # from 0 to 1
    formula: str = ""


class Allocation(NamedTuple):
    """How a process shares its burdens among its products."""

    method: str = ""  # the default method, or "none". Empty: it names none, and all shares apply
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

    node: Node  # the node that states it
    names: Sequence[str]  # what formulas call it
    stored: Value | None  # the number that the file has for it
    formula: str
    is_amount: bool = False  # `node` is an exchange, and this is its amount
    within: str = ""  # for a variable that is local to one exchange, that exchange's fragment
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
    number: str = ""  # of the consumer's exchange, if the model states it
    # The `ModelInstance` ids of supplier and consumer. None if they equal the processes' ids.
    instances: tuple[str, str] | None = None


class ModelInstance(NamedTuple):
    """One occurrence of a process in a life cycle model, which may have that process twice."""

    id: str
    process: str  # the process's id


class Setting(NamedTuple):
    """A value with which a life cycle model overrides a parameter."""

    instance: str  # the id of the `ModelInstance` that it is for; empty for a global parameter
    name: str
    value: float | None


class ModelTarget(NamedTuple):
    """The product that a life cycle model delivers, and its amount."""

    instance: str  # the id of the `ModelInstance` that makes it
    number: str = ""  # of the exchange; without it or a flow, the process's reference flow
    flow_id: str = ""
    amount: float | None = None
    unit: str = ""  # if empty, `amount` is a factor by which the process is scaled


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

    kind: str  # of the data sets in it: "process", "flow", ...
    path: tuple[str, ...]
    purpose: str = ""  # "category" or "compartment", where a system keeps those in separate lists


class Lists(NamedTuple):
    """A data set that lists the allowed categories or locations, as ILCD has them."""

    system: str
    categories: Sequence[Category]
    locations: Sequence[str]


class Kept(NamedTuple):
    """Any value that a format puts in the catalog, for its other records to look up."""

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
