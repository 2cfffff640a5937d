"""Write the parameters, allocation shares and models of an outgoing package in openLCA's fields.

These are what a supply chain needs to be recalculated, hence the module's name. The *package* is
all data sets of an export, in a form that belongs to no format (`export.neutral`). A *share* is the
fraction that one product bears of one exchange, or of all if it names none. `burdens` are the
exchanges to be shared out, each by its `part`, which is its id within the process.
"""

from collections.abc import Iterator, Mapping

from lcigraph.export.neutral import data_sets
from lcigraph.export.neutral.package import numbers_by_part
from lcigraph.export.neutral.summary import CHANGED, LOST
from lcigraph.formats.olca.builder import EXCHANGE_NUMBERS, Json, OlcaBuilder, entity
from lcigraph.formats.olca.variables import DISTRIBUTIONS
from lcigraph.match.units import times
from lcigraph.model.descriptions import Spread
from lcigraph.rows.tables import Role, Share
from lcigraph.rows.uncertainty import LOG_NORMAL, NORMAL, TRIANGULAR, UNIFORM

_CAUSAL = "causal"
_FOR_WHOLE_PROCESSES = ("physical", "economic")
_TYPE_NAMES = {shape: name for name, shape in DISTRIBUTIONS.items()}


def parameter_fields(
    builder: OlcaBuilder, value: float | None, formula: str, spread: Spread, scope: str
) -> Json:
    """Return the fields that global parameters and those of a process have in common."""
    return {
        "parameterScope": scope,
        "isInputParameter": not formula,
        "value": builder.number(value),
        "formula": formula,
        "uncertainty": _uncertainty(builder, spread, value),
    }


def process_parameters(builder: OlcaBuilder, process: data_sets.ExportProcess) -> list[Json]:
    """Return a Parameter for each variable of a process."""
    return [
        entity(
            "Parameter",
            name=name,
            description=builder.description((), notes),
            **parameter_fields(builder, value, formula, stated.spread, "PROCESS_SCOPE"),
        )
        for name, value, formula, stated, notes in process.variables
    ]


def _uncertainty(builder: OlcaBuilder, spread: Spread, value: float | None) -> Json | None:
    shape, centre, deviation, minimum, mode, maximum = spread
    centre = value if centre is None else centre
    numbers = {
        LOG_NORMAL: {"geomMean": centre, "geomSd": deviation},
        NORMAL: {"mean": centre, "sd": deviation},
        TRIANGULAR: {
            "minimum": minimum,
            "mode": value if mode is None else mode,
            "maximum": maximum,
        },
        UNIFORM: {"minimum": minimum, "maximum": maximum},
    }.get(shape)
    if numbers and None not in map(builder.number, numbers.values()):
        return entity("Uncertainty", distributionType=_TYPE_NAMES[shape], **numbers)
    builder.summary[LOST, "uncertainties of parameters that openLCA cannot sample"] += bool(shape)
    return None


def allocation_fields(builder: OlcaBuilder, process: data_sets.ExportProcess) -> Json:
    """Return the fields of a process for its allocation shares.

    Only causal shares may differ by exchange. So those of another method that do, and those of no
    named method, are written as causal ones.
    """
    exchanges = {exchange.part: exchange for exchange in process.exchanges if exchange.flow}
    shares = [
        share for share in process.shares if {share.product, share.exchange} <= {"", *exchanges}
    ]
    if not shares:
        return {}
    burdens = [p for p, e in exchanges.items() if e.role not in (Role.FUNCTION, Role.REMINDER)]
    by_method = {
        method: _for_whole_process([share for share in shares if share.method == method], burdens)
        for method in _FOR_WHOLE_PROCESSES
    }
    stated = {share.method for share in shares}
    default = process.allocation or next(
        (m for m in by_method if by_method[m] and stated == {m}), ""
    )
    if default:
        shares = [share for share in shares if share.method == _CAUSAL]
    else:
        what = "processes whose allocation shares are written as causal ones, for each exchange"
        builder.summary[CHANGED, what] += 1
    by_method[_CAUSAL] = list(_for_each_exchange(shares, burdens).values())
    numbers = numbers_by_part(process, EXCHANGE_NUMBERS)

    def by_flow(listed: list[Share]) -> dict[tuple[data_sets.ExportFlow | None, str], Share]:
        """Keep one share for a product that stands in the process twice."""
        return {(exchanges[share.product].flow, share.exchange): share for share in listed}

    factors = [
        entity(
            "AllocationFactor",
            allocationType=f"{method.upper()}_ALLOCATION",
            product=builder.flow(flow, process),
            value=builder.number(share.value),
            formula=share.formula,
            exchange=share.exchange and entity("ExchangeRef", internalId=numbers[share.exchange]),
        )
        for method, listed in by_method.items()
        for (flow, _), share in by_flow(listed).items()
        if flow
    ]
    name = "NO" if default == "none" else (default or _CAUSAL).upper()
    return {"defaultAllocationMethod": f"{name}_ALLOCATION", "allocationFactors": factors}


def _for_each_exchange(shares: list[Share], burdens: list[str]) -> dict[tuple[str, str], Share]:
    """Return a share for each product and exchange. One for that exchange beats one for all."""
    return {
        (share.product, part): share._replace(exchange=part)
        for share in sorted(shares, key=lambda share: bool(share.exchange))
        for part in ([share.exchange] if share.exchange else burdens)
    }


def _for_whole_process(shares: list[Share], burdens: list[str]) -> list[Share]:
    """Return one share for each product, or none at all if a product's differ by exchange."""
    if not any(share.exchange for share in shares):
        return shares
    by_exchange, whole = _for_each_exchange(shares, burdens), []
    for product in dict.fromkeys(share.product for share in shares):
        borne = (by_exchange.get((product, part)) for part in burdens)
        distinct = {share and share._replace(exchange="") for share in borne}
        if len(distinct) != 1 or not (share := distinct.pop()):
            return []
        whole.append(share)
    return whole


def product_system_fields(builder: OlcaBuilder, model: data_sets.ExportModel) -> Json:
    """Return a product system's processes, links, target amount and parameter settings."""
    members = [builder.reference(instance.process, model) for instance in model.instances]
    numbers = [numbers_by_part(instance.process, EXCHANGE_NUMBERS) for instance in model.instances]
    links = [
        entity(
            "ProcessLink",
            provider=members[supplier],
            flow=exchange.flow and builder.flow(exchange.flow, model),
            process=members[consumer],
            exchange=entity("ExchangeRef", internalId=numbers[consumer][exchange.part]),
        )
        for consumer, exchange, supplier, _ in model.connections
    ]
    settings = list(_settings(model, members))
    baseline = entity("ParameterRedefSet", name="Baseline", isBaseline=True, parameters=settings)
    return {
        "refProcess": members[0],
        **_target(builder, model, numbers[0]),
        "processes": members,
        "processLinks": links,
        "parameterSets": [baseline] if settings else [],
    }


def _target(builder: OlcaBuilder, model: data_sets.ExportModel, numbers: Mapping[str, int]) -> Json:
    if not model.product:
        return {"targetAmount": builder.number(model.instances[0].runs)}
    measure, scale = builder.measure_of(model.product, model)
    return {
        "refExchange": entity("ExchangeRef", internalId=numbers[model.product.part]),
        "targetAmount": builder.number(times(model.amount, scale)),
        "targetFlowProperty": measure.get("flowProperty"),
        "targetUnit": measure.get("unit"),
    }


def _settings(model: data_sets.ExportModel, members: list[Json]) -> Iterator[Json]:
    for name, value in model.settings.items():
        yield entity("ParameterRedef", name=name, value=value)
    for member, instance in zip(members, model.instances, strict=True):
        for name, value in instance.settings.items():
            yield entity("ParameterRedef", context=member, name=name, value=value)
