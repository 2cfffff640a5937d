"""The rows that calculations and search work on: one NamedTuple class for each table.

A text that is not stated is empty, and such a number is None. A *record* is one version of one data
set, and a *collection* is one database. A *base unit* is the one unit in which a quantity is
compared, such as kg or MJ.

`record` is the IRI of the record that a row is from, and `part` the fragment of a node in it.
Flows, products and data sets go by their version-free IRIs. A column that is annotated with a field
holds what that field states, and `model/tables/core.fields` defines the `lci:` ones. `making` works
out the other columns.
"""

from enum import StrEnum
from typing import Annotated, NamedTuple, TypeAlias

from lcigraph.model.descriptions import Spread

Texts: TypeAlias = tuple[str, ...]


class Role(StrEnum):
    """What an exchange is in a supply chain, however its format writes waste and credits."""

    FUNCTION = "function"  # a product that the process makes, or waste that it treats
    SUPPLIED = "supplied"  # a product that it takes or avoids, or waste that it gets rid of
    ELEMENTARY = "elementary"
    REMINDER = "reminder"  # listed for information, and in no sum
    UNKNOWN = "unknown"  # an output of whose flow nothing is known


class Process(NamedTuple):
    """A process or a life cycle model, with its reference flow."""

    record: str
    data_set: Annotated[str, "dcterms:isVersionOf"]
    collection: str
    identifier: Annotated[str, "dcterms:identifier"]
    version_key: Annotated[str, "versionKey"]
    name: Annotated[str, "name"]
    location: Annotated[str, "location"]
    supplier_key: str  # what an exchange has as its `supplier`
    allocation: str  # its default allocation method; empty if it names none, and all shares apply
    labels: Annotated[Texts, "rdfs:label"]
    version: Annotated[str, "version"]
    reference_name: Annotated[str, "referenceName"]
    reference_amount: Annotated[float | None, "referenceAmount"]
    reference_unit: Annotated[str, "referenceUnit"]
    notation: str  # of its formulas
    is_model: bool
    has_results: bool  # which it states itself, as an EPD does
    is_restricted: bool


class Exchange(NamedTuple):
    """An input or output of a process."""

    record: str
    part: str
    role: str  # a value of `Role`
    kind: str  # the id of its `ExchangeKind`; empty for a reminder
    product: str  # its flow, or without one an IRI made from its name
    name: Annotated[str, "lci:name"]
    direction: Annotated[str, "direction"]
    group: Annotated[str, "group"]
    environment: Annotated[str, "receivingEnvironment"]
    cas: Annotated[str, "lci:cas"]
    elementary_flow: Annotated[str, "lci:elementaryFlow"]
    is_reference: Annotated[bool, "lci:isReference"]
    amount: Annotated[float | None, "lci:amount"]
    unit: Annotated[str, "lci:unit"]
    # What leaves the process is positive and what enters it negative, so an avoided product is
    # positive and treated waste negative in every format.
    outflow: float | None
    outflow_unit: str  # the base unit, or else `unit`
    outflow_per_unit: float | None  # for an `amount` of 1
    # Set if `unit` measures another quantity than the flow's reference unit does, as for gas in MJ
    # whose flow is in m3: the flow's base unit (m3), and how many of those one `unit` is.
    flow_unit: Annotated[str, "lci:flowUnit"]
    in_flow_unit: Annotated[float | None, "lci:inFlowUnit"]
    mass: float | None  # these three are of one `unit`, in kg, MJ and m3, where its flow tells
    energy: float | None
    volume: float | None
    supplier: str  # the `supplier_key` of the process that it names as its supplier
    formula: str  # that gives `amount`; where formulas know the amount by a name, that name
    spread: Spread  # of `amount`
    number: Annotated[str, "inputOrOutputNumber"]
    flow: Annotated[str, "lci:flow"]
    location: Annotated[str, "geographicalLocation"]
    compartment: Annotated[str, "lci:compartment"]


class ExchangeKind(NamedTuple):
    """All that decides which characterisation factor applies to an exchange.

    Many exchanges have the same kind, so a factor is chosen once for each kind.
    """

    id: str
    has_amount: bool
    is_zero: bool
    flow: Annotated[str, "lci:flow"]
    flow_version_key: Annotated[str, "lci:flowVersionKey"]
    flow_list: Annotated[str, "lci:flowList"]  # the collection that has its flow, or "none"
    direction: Annotated[str, "direction"]
    places: Annotated[Texts, "geographicalLocation"]  # one location, in each of its languages
    unit: Annotated[str, "lci:unit"]
    base_unit: Annotated[str, "lci:baseUnit"]
    in_base_unit: Annotated[float | None, "lci:inBaseUnit"]
    flow_unit: Annotated[str, "lci:flowUnit"]
    in_flow_unit: Annotated[float | None, "lci:inFlowUnit"]
    mass: Annotated[float | None, "lci:massPerUnit"]
    energy: Annotated[float | None, "lci:energyPerUnit"]
    gross_energy: Annotated[float | None, "lci:grossEnergyPerUnit"]
    volume: Annotated[float | None, "lci:volumePerUnit"]
    wanted_keys: Annotated[Texts, "lci:wantedKey"]  # codes to compare with `Factor.match_keys`
    near_keys: Annotated[Texts, "lci:nearKey"]  # to compare with `Method.covered_keys`
    gap: Annotated[str, "lci:gap"]  # why it cannot be matched, such as "no compartment"
    mapped_to: Annotated[str, "lci:mappedTo"]  # the flow that a user's flow map gives it
    map_factor: Annotated[float | None, "lci:mapFactor"]
    map_unit: Annotated[str, "lci:mapUnit"]
    is_taken_as_fossil: Annotated[bool, "lci:isTakenAsFossil"]
    group: Annotated[str, "group"]
    compartment: Annotated[str, "lci:compartment"]
    named_place: Annotated[str, "lci:namedPlace"]
    substance_per_mass: Annotated[float | None, "lci:substancePerMass"]
    assumptions: Annotated[Texts, "lci:assumption"]
    process_place: str  # its process's location, if it is elementary and has no `places`


class Flow(NamedTuple):
    """A flow data set, with its reference unit."""

    record: str
    data_set: Annotated[str, "dcterms:isVersionOf"]
    collection: str
    name: Annotated[str, "name"]
    unit: Annotated[str, "referenceUnit"]


class Method(NamedTuple):
    """An impact category, whose characterisation factors are the `Factor` rows of its record."""

    record: str
    data_set: Annotated[str, "dcterms:isVersionOf"]
    name: Annotated[str, "name"]
    unit: Annotated[str, "referenceUnit"]
    own_lists: Annotated[Texts, "ownList"]  # the collections that have its flows
    covered_keys: Annotated[Texts, "coveredKey"]  # substances and media that it has factors for
    collection: str
    identifier: Annotated[str, "dcterms:identifier"]
    version_key: Annotated[str, "versionKey"]
    labels: Annotated[Texts, "rdfs:label"]


class MethodSet(NamedTuple):
    """A method that holds impact categories, each of which is a `Method`.

    In ILCD it has no record and no identifier. Each category names it, and gives it one row.
    """

    record: str
    data_set: Annotated[str, "dcterms:isVersionOf"]
    identifier: Annotated[str, "dcterms:identifier"]
    name: Annotated[str, "name"]
    labels: Annotated[Texts, "rdfs:label"]
    members: Texts  # their data sets


class Factor(NamedTuple):
    """A characterisation factor, with the keys under which exchanges find it."""

    record: str
    part: str
    flow: Annotated[str, "characterises"]
    flow_version_key: Annotated[str, "flowVersionKey"]
    name: Annotated[str, "flowName"]
    value: Annotated[float | None, "factorValue"]
    unit: Annotated[str, "perUnit"]
    base_unit: Annotated[str, "baseUnit"]
    in_base_unit: Annotated[float | None, "inBaseUnit"]
    flow_unit: Annotated[str, "flowUnit"]
    in_flow_unit: Annotated[float | None, "inFlowUnit"]
    direction: Annotated[str, "factorDirection"]
    location: Annotated[str, "factorLocation"]
    match_keys: Annotated[Texts, "matchKey"]
    compartment: Annotated[str, "compartment"]
    named_place: Annotated[str, "namedPlace"]
    substance_per_mass: Annotated[float | None, "substancePerMass"]
    assumptions: Annotated[Texts, "assumption"]
    is_taken_as_fossil: Annotated[bool, "isTakenAsFossil"]
    formula: str = ""


class Share(NamedTuple):
    """An allocation factor: the part of a process's burdens that one of its functions bears."""

    record: str
    method: str  # "physical", "economic", "causal", or empty if the format does not say
    product: str  # the function's `part`
    exchange: str  # the `part` of the one exchange for which it holds; empty for all
    value: float | None  # from 0 to 1
    formula: str


class Parameter(NamedTuple):
    """A named number or formula. In a life cycle model, a value that overrides one."""

    record: str  # a process or a method, or for a global parameter its own record
    name: str
    value: float | None
    formula: str
    is_global: bool
    within: str  # the `part` of the exchange that it is local to; in a model, the instance's id
    collection: str
    spread: Spread


class Instance(NamedTuple):
    """One occurrence of a process in a life cycle model, which may have that process twice."""

    record: str
    id: str
    process: str  # its `supplier_key`


class Connection(NamedTuple):
    """A flow between two instances of a life cycle model.

    For waste, either the process that treats it or the one that makes it may be the `supplier`.
    """

    record: str
    supplier: str  # the id of an `Instance`, as is `consumer`
    output: str  # the supplier's flow, as `input` is the consumer's
    consumer: str
    input: str
    number: str  # of the consumer's exchange, where the model tells


class Target(NamedTuple):
    """What a life cycle model delivers. See `descriptions.ModelTarget`."""

    record: str
    instance: str
    number: str
    product: str
    amount: float | None
    unit: str


class Listing(NamedTuple):
    """What search knows of any record. It is made only for stores, sites and `find`."""

    record: str
    data_set: str
    kind: str
    collection: str
    identifier: str
    version: str = ""
    version_key: str = ""
    name: str = ""
    labels: str = ""  # these two have a name on each line
    synonyms: str = ""
    cas: str = ""
    formula: str = ""
    category: str = ""
    location: str = ""  # from here on, only for a record with an ISO layer
    year: int | None = None
    reference_flow: str = ""
    exchanges: int | None = None
    review: str = ""
    licence: str = ""
    documentation: float | None = None  # the score of the CPM criteria, from 0 to 1
    area: str = ""  # the start of its description of the geography
    description: str = ""  # the start of its descriptions of the technology, and of its remarks


class Declared(NamedTuple):
    """What an EPD declares of one indicator for the product stage, A1-A3."""

    record: str
    indicator_id: str
    indicator: str
    standard: str  # a term of lci:IndicatorScheme
    unit: str
    value: float | None  # None too where its scenarios differ
    base_amount: float | None  # of its product
    base_unit: str


class Verdict(NamedTuple):
    """Which factor of one method applies to one `ExchangeKind`, or why none does."""

    kind: str  # the id of the `ExchangeKind`
    method: str
    found_by: str = ""  # how the factor was matched: "id", "flow map", "name" or "substance"
    factor: str = ""  # the `part` of the `Factor` that fits best, even if it cannot be applied
    applied: float | None = None  # per unit of the exchange, with the sign of its direction
    reason: str = ""  # why no impact can be calculated, such as "other unit"
    is_counted: bool = False  # the exchange counts towards its process's impact
    is_left_out: bool = False  # it may have an impact, which could not be calculated
    is_taken_as_fossil: bool = False
    assumed: Texts = ()  # names from `match.assumptions`
    scope: str = ""  # "general" or "regional", where the place of the process makes a difference


# Those that are made from one record, and go with it.
OfRecord = (
    Process
    | Exchange
    | Flow
    | Method
    | MethodSet
    | Factor
    | Share
    | Parameter
    | Instance
    | Connection
    | Target
    | Listing
    | Declared
)
Row: TypeAlias = OfRecord | ExchangeKind | Verdict
