"""Map the exchanges of EcoSpold 2 to the inputs and outputs of ISO/TS 14048 (1.2).

The rules are in `EXCHANGES`, at the end. Their notes explain the conversions above them.

A `Rule` names the ISO entry to fill, by its reference number, and then the fields to read. `scope`
has the record, and as `node` the exchange. Output group 0 is a reference product, and 2 a
by-product. *Master data* are the lists of flows, sources and persons that exchanges refer to by id.
"""

import math
import re
from collections.abc import Iterator

from lcigraph.formats.ecospold import conversions
from lcigraph.formats.ecospold.compartments import environment
from lcigraph.lift.context import Context
from lcigraph.lift.mapping.rules import (
    Conversion,
    Each,
    Item,
    Rule,
    Scope,
    always,
    if_true,
    in_one_language,
    parameter,
)
from lcigraph.model.descriptions import WASTE, FlowDescription
from lcigraph.model.spelling import read_uuid, shortest
from lcigraph.model.table_text import rows_in
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, best_text

_NAMES = rows_in("ecospold2.distributions")
DISTRIBUTIONS = {row["field"]: row["name"] for row in _NAMES if row.keyword == "distribution"}
_PARAMETERS = {row["field"]: row["name"] for row in _NAMES if row.keyword == "parameter"}
_PEDIGREE = " ".join(
    f"uncertainty/{score}"
    for score in (
        *("reliability", "completeness", "temporalCorrelation"),
        *("geographicalCorrelation", "furtherTechnologyCorrelation"),
    )
)
# By distribution: the field with its central value, and the amount's name if it equals that.
_CENTRES = {"lognormal": ("meanValue", "Median"), "triangular": ("mostLikelyValue", "Mode")}
_DOCUMENTATION_FIELDS = (
    "comment",
    "uncertainty",
    "sourceId",
    "sourceFirstAuthor",
    "isCalculatedAmount",
)
_LARGEST_VARIANCE = 700**2  # of a logarithm; beyond it the geometric deviation is no finite number


def plain_id(text: str) -> str:
    """Return a UUID in its canonical spelling, and any other id as it is."""
    return read_uuid(text) or text


def master_entry(entries: list[Node], ids: list[Value]) -> Node | None:
    """Return the first entry of the file's master data that has one of these ids."""
    wanted = [plain_id(value.text) for value in ids]
    return next((entry for entry in entries if plain_id(entry.text("masterId")) in wanted), None)


def reference_products(exchanges: list[Node]) -> list[Node]:
    """Return the reference products whose amount is not 0, or all if there are no such.

    After allocation an activity may list its other reference products with an amount of 0.
    """
    products = [exchange for exchange in exchanges if exchange.text("outputGroup") == "0"]
    made = [product for product in products if any(value.number for value in product.get("amount"))]
    return made or products


def cited(
    scope: Scope,
    ids: list[Value],
    authors: list[Value],
    years: list[Value],
    pages: list[Value],
    sources: list[Node],
) -> Iterator[Item]:
    """Yield a citation, completed from the file's master data. Failing that, the source's id."""
    source = master_entry(sources, ids)
    author, year, title = (
        source.text(key) if source else "" for key in ("firstAuthor", "year", "title")
    )
    author = authors[0].text if authors else author
    if author or title:
        page_range = f"Pages {pages[0].text}" if pages else ""
        yield conversions.citation([author], years[0].text if years else year, title, page_range)
    elif ids:
        yield ids[0]


def _flow(scope: Scope, ids: list[Value]) -> Iterator[Item]:
    yield scope.record.iris.data_set("flow", plain_id(ids[0].text))


def _is_reference(scope: Scope, groups: list[Value]) -> Iterator[Item]:
    if groups[0].text == "0":
        exchanges = scope.record.root.nodes("intermediateExchange")
        yield "true" if scope.node in reference_products(exchanges) else ""


def is_waste(classes: list[Node]) -> bool:
    """Return whether a flow's classifications mark it as waste."""
    return ("by-product classification", "waste") in (
        (node.text("classificationSystem").casefold(), node.text("classificationValue").casefold())
        for node in classes
    )


def _listed_flow(scope: Scope) -> FlowDescription:
    """Return what the database's master data says of the flow of the exchange in scope."""
    key = scope.node.text("intermediateExchangeId") or scope.node.text("elementaryExchangeId")
    flow: FlowDescription = scope.record.context.remembered(
        _look_up, key, scope.record.iris.collection
    )
    return flow


def _look_up(context: Context, key: str, collection: str) -> FlowDescription:
    known = context.known("flow", plain_id(key), "", collection)
    return (known and known.description) or FlowDescription()


def _group(
    scope: Scope, inputs: list[Value], outputs: list[Value], units: list[Value], classes: list[Node]
) -> list[Item]:
    is_residue = is_waste(classes) if classes else _listed_flow(scope).type == WASTE
    if is_residue and not inputs and [group.text for group in outputs] == ["2"]:
        return ["Residues"]
    return conversions.group(scope, inputs, outputs, units, "Residues" if is_residue else "")


def _identification(
    scope: Scope, ids: list[Value], numbers: list[Value], formulas: list[Value] | None = None
) -> Iterator[Item]:
    flow = _listed_flow(scope)
    if not numbers:
        numbers = [Value(flow.cas)] if flow.cas else []
    if not formulas:
        formulas = [Value(flow.formula)] if flow.formula else []
    return conversions.cas_and_formula(scope, numbers, formulas)


def _position(after: str) -> Conversion:
    """Return a conversion that numbers exchanges, counting on from those of the field `after`."""

    def convert(scope: Scope, exchanges: list[Node]) -> Iterator[Item]:
        before = len(scope.record.root.nodes(after)) if after else 0
        yield str(before + int(scope.node.fragment.rpartition(".")[2]))

    return convert


def _environment(entry: int) -> Conversion:
    """Return the conversion for the receiving environment (0) or its specification (1)."""

    def convert(scope: Scope, *path: list[Value]) -> Iterator[Item]:
        yield environment(*map(best_text, path))[entry]

    return convert


def stated_distributions(uncertainties: list[Node]) -> list[tuple[str, Node]]:
    """Return the first uncertainty's distribution as its key and node, in a list of at most one."""
    parts = uncertainties[0].parts if uncertainties else {}
    return [(key, nodes[0]) for key, nodes in parts.items() if key in DISTRIBUTIONS][:1]


def _amount_name(scope: Scope, uncertainties: list[Node], amounts: list[Value]) -> Iterator[Item]:
    for key, _ in stated_distributions(uncertainties):
        yield DISTRIBUTIONS[key]
    yield "Mean" if amounts else None


def _central_value(scope: Scope, amounts: list[Value], uncertainties: list[Node]) -> Iterator[Item]:
    name = "Mean"
    for key, distribution in stated_distributions(uncertainties):
        if key in _CENTRES:
            field, centre = _CENTRES[key]
            is_centre = amounts and amounts[0].number == distribution.number(field)
            name = centre if is_centre else "Amount"
    yield parameter(name, amounts[0] if amounts else None)


def _distribution_parameters(scope: Scope, uncertainties: list[Node]) -> Iterator[Item]:
    for key, distribution in stated_distributions(uncertainties):
        if key in ("lognormal", "normal"):
            yield from _mean_and_deviation(scope.node, distribution, key == "lognormal")
        for field, name in _PARAMETERS.items():
            yield from (parameter(name, value) for value in distribution.get(field))


def _mean_and_deviation(exchange: Node, distribution: Node, is_logarithmic: bool) -> Iterator[Item]:
    """Yield the parameters of a normal or a log-normal distribution."""
    amounts = [amount.number for amount in exchange.get("amount")]
    for mean in distribution.get("meanValue"):
        if is_logarithmic or mean.number not in amounts:
            name = "Geometric mean" if is_logarithmic else "Mean of the distribution"
            yield parameter(name, mean)
    stated = distribution.get("varianceWithPedigreeUncertainty") or distribution.get("variance")
    variance = stated[0].number if stated else None
    if variance is None or variance < 0:
        return
    if not is_logarithmic:
        yield parameter("Standard deviation", shortest(math.sqrt(variance)))
    elif variance < _LARGEST_VARIANCE:
        yield parameter("Geometric standard deviation", shortest(math.exp(math.sqrt(variance))))


def _relation(scope: Scope, formulas: list[Value], names: list[Value]) -> Iterator[Item]:
    for formula in formulas:
        yield formula._replace(text=f"{names[0].text if names else 'amount'} = {formula.text}")


def _variables(scope: Scope, formulas: list[Value], names: list[Value]) -> Iterator[Item]:
    used = {word for formula in formulas for word in re.findall(r"\w+", formula.text.casefold())}
    parameters = scope.record.root.nodes("parameter")
    holders = [scope.node] if names else []
    holders += (node for node in parameters if node.text("variableName").casefold() in used)
    for holder in holders:
        yield {"1.2.13.2": holder.get("variableName"), "1.2.13.3": holder.get("amount")}


def _pedigree(scope: Scope, *scores: list[Value]) -> Iterator[Item]:
    ratings = (
        f"{score.field.label.lower()} {score.text}"
        for values in scores
        for score in values
        if score.field
    )
    yield f"Pedigree matrix: {', '.join(ratings)}"


def _common_rules(groups: str, flow_id: str, group: Rule) -> list[Rule | Each]:
    """Return the rules that intermediate and elementary exchanges share."""
    return [
        Rule("1.2 lci:flow", flow_id, _flow),
        Rule("1.2.2", groups, conversions.direction, "Whichever of the two is there."),
        group,
        Rule("1.2.10.1", "name"),
        Rule("1.2.10.2", flow_id, always("EcoSpold 2 master data"), "EcoSpold 2 master data."),
        Each(
            "1.2.11",
            "property",
            [
                Rule("1.2.11.1", "name"),
                Rule("1.2.11.2", "unitName", in_one_language),
                Rule("1.2.11.3", "amount"),
            ],
        ),
        Rule("1.2.12.1", "uncertainty amount", _amount_name, "The distribution, or else Mean."),
        Rule("1.2.12.2.1", "unitName", in_one_language),
        Rule("1.2.12.3", "amount uncertainty", _central_value, conversions.CENTRE_NOTE),
        Rule(
            "1.2.12.3",
            "uncertainty",
            _distribution_parameters,
            "The distribution's own parameters. The variance, with the pedigree's part, gives a "
            "normal's Standard deviation; a log-normal's is that of the logarithm, and gives the "
            "Geometric standard deviation.",
        ),
        Rule("1.2.13.1", "mathematicalRelation variableName", _relation, "As name = formula."),
        Rule(
            "1.2.13 relationVariable",
            "mathematicalRelation variableName",
            _variables,
            "The exchange's own variable, and the parameters that its formula names.",
        ),
        Each(
            "1.2.14",
            ".",
            [
                Rule(
                    "1.2.14.1",
                    "isCalculatedAmount",
                    if_true("Calculated"),
                    "Calculated, where it is true.",
                ),
                Rule("1.2.14.3", "comment uncertainty/comment"),
                Rule("1.2.14.3", _PEDIGREE, _pedigree, "The five scores, as text."),
                Rule(
                    "1.2.14.4",
                    "sourceId sourceFirstAuthor sourceYear pageNumbers /listedSource",
                    cited,
                    "A citation, with the title where the file's master data has it.",
                ),
            ],
            "Exchanges that say the same share one set.",
            when=lambda scope: any(
                key in scope.node.values or key in scope.node.parts for key in _DOCUMENTATION_FIELDS
            ),
        ),
    ]


_LISTED_NOTE = "Its own, or else that of its flow in the master data."
_POSITION_NOTE = "Its place in the file, from 1, since its id is no number."
_INTERMEDIATE_GROUP = Rule(
    "1.2.3",
    "inputGroup outputGroup unitName classification",
    _group,
    conversions.GROUP_NOTE.format("Residues if its by-product classification is Waste")
    + " A by-product with that classification is Residues too.",
)
_ELEMENTARY_GROUPS = "elementaryInputGroup elementaryOutputGroup"
_ELEMENTARY_GROUP = Rule(
    "1.2.3",
    f"{_ELEMENTARY_GROUPS} unitName",
    conversions.group,
    "From the environment comes a Resource, and to it goes an Emission.",
)

EXCHANGES = [
    Each(
        "1.2",
        "intermediateExchange",
        [
            Rule("1.2.1", ".", _position(after=""), _POSITION_NOTE),
            *_common_rules("inputGroup outputGroup", "intermediateExchangeId", _INTERMEDIATE_GROUP),
            Rule(
                "1.2 lci:isReference",
                "outputGroup",
                _is_reference,
                "A reference product, unless its amount is 0 and another's is not.",
            ),
            Rule("1.2.4", ".", always(conversions.TECHNOSPHERE[0]), "Technosphere."),
            Rule("1.2.5", ".", always(conversions.TECHNOSPHERE[1]), "Technosphere."),
            Rule("1.2.8.3", "activityLinkId"),
            Rule("1.2.10.3", "intermediateExchangeId casNumber", _identification, _LISTED_NOTE),
        ],
    ),
    Each(
        "1.2",
        "elementaryExchange",
        [
            Rule("1.2.1", ".", _position(after="intermediateExchange"), _POSITION_NOTE),
            *_common_rules(_ELEMENTARY_GROUPS, "elementaryExchangeId", _ELEMENTARY_GROUP),
            Rule(
                "1.2.4",
                "compartment subcompartment",
                _environment(0),
                "The medium, also of a resource. Land and living things count as Ground.",
            ),
            Rule(
                "1.2.5",
                "compartment subcompartment",
                _environment(1),
                conversions.SPECIFICATION_NOTE,
            ),
            Rule(
                "1.2.10.3", "elementaryExchangeId casNumber formula", _identification, _LISTED_NOTE
            ),
        ],
    ),
]
