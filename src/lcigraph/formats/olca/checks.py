"""The checks of openLCA JSON-LD that its field table cannot state.

`validate` finds them through `CHECKS`, whose fields `validate/checks/format_checks.py` explains.

A reference's target may be in another file. So it is added to `wants`, the list of targets that
`validate` looks up once all records are read. `places` has one record's nodes, and tells the file
and line of each for a finding.
"""

from collections.abc import Iterator

from lcigraph.formats.olca.flows import flow_of
from lcigraph.formats.olca.measure_checks import check_measure
from lcigraph.formats.olca.references import first_part, id_of, is_set, kind_of, name_of
from lcigraph.model.descriptions import WASTE
from lcigraph.model.tree import Node
from lcigraph.model.values import best_text, values_of
from lcigraph.validate.checks.distributions import check_distribution, parameters
from lcigraph.validate.checks.factors import conflicting_factors
from lcigraph.validate.checks.format_checks import Checks
from lcigraph.validate.checks.references import ExpectedTarget, Wants
from lcigraph.validate.checks.unit_sizes import wrong_sizes
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import Places

# The rule that a missing target breaks, by the field of the reference.
_RULES = {
    "defaultProvider": "links/missing-supplier",
    "member": "links/missing-process",
    "provider": "links/missing-process",
    "linkedProcess": "links/missing-process",
}


def _links(places: Places, wants: Wants) -> Iterator[FullFinding]:
    """Add a record's references to `wants`, and check its units and flow properties."""
    named: set[tuple[str, str]] = set()  # a target that is named many times is reported once
    for node in places.source:
        if node.node_class.name == "Ref" and node.field and (kind := kind_of(node)):
            is_exchanged = kind == "flow" and places.parents[node].node_class.name == "Exchange"
            if id_of(node) and (is_exchanged or (kind, id_of(node)) not in named):
                named.add((kind, id_of(node)))
                rule = _RULES.get(node.field.key, "links/missing-data-set")
                want = ExpectedTarget("data-set", kind, id_of(node), "", "")
                rule = "links/missing-flow" if is_exchanged else rule
                wants.add(want, places.of(node), rule, node.text("name"))
        else:
            yield from check_measure(places, node)
    yield from wrong_sizes(places, places.root.nodes("groupUnit"), "conversionFactor")
    for exchange in places.root.nodes("exchange"):
        if not id_of(first_part(exchange, "flow")):
            message = "The exchange names no flow. Give it one with an @id."
            yield places.of(exchange, "flow").row("links/no-flow", "", message)
        side = "Output" if is_set(exchange, "isInput", "input") else "Input"
        _want_exchange(places, wants, exchange, "defaultProvider", side, "links/wrong-supplier")
    for link in places.root.nodes("processLink"):
        if kind := flow_of(places.record, link).type:
            sides = ("Input", "Output") if kind == WASTE else ("Output", "Input")
            for key, side in zip(("provider", "linkedProcess"), sides, strict=True):
                _want_exchange(places, wants, link, key, side, "links/broken-connection")


def _want_exchange(
    places: Places, wants: Wants, holder: Node, key: str, side: str, rule: str
) -> None:
    """Require that the process under `key` has the holder's flow on that side, Input or Output."""
    process, flow = first_part(holder, key), first_part(holder, "flow")
    if process and id_of(flow) and kind_of(process) == "process":
        detail = f"{side} {id_of(flow)}"
        want = ExpectedTarget(
            "connection", "process", id_of(process), detail, places.record.iris.collection
        )
        name = quoted(name_of(places.record, flow) or id_of(flow))
        wants.add(want, places.of(process), rule, f"{side.lower()} of {name}")


def _variables(places: Places, in_iso: set[str]) -> set[str] | None:
    """Return the record's variables and the global parameters. None without a catalog."""
    if not (catalog := places.record.context.catalog).exists:
        return None
    shared = catalog.select("kind = 'parameter'")
    return in_iso | {best_text(values_of(entry.known.names)) for entry in shared}


def _implausible(places: Places) -> Iterator[FullFinding]:
    """Report impossible distributions and conflicting factors."""
    for node in places.source:
        if node.node_class.name == "Uncertainty":
            holder = places.parents[node]
            is_log_normal = node.text("distributionType") == "LOG_NORMAL_DISTRIBUTION"
            centre, spread = ("geomMean", "geomSd") if is_log_normal else ("mean", "sd")
            given = parameters(
                node, centre=centre, mode="mode", minimum="minimum", maximum="maximum"
            )
            given |= parameters(node, **{"factor" if is_log_normal else "spread": spread})
            is_exchange = holder.node_class.name == "Exchange"
            given |= parameters(holder, amount="amount" if is_exchange else "value")
            yield from check_distribution(places, given, is_log_normal, is_exchange)
    yield from conflicting_factors(places, places.root.nodes("impactFactor"), "value", _subject)


def _subject(factor: Node) -> tuple[str, ...] | None:
    """Return what a factor is for: its flow, location, property and unit. None without a flow."""
    ids = tuple(
        id_of(first_part(factor, key)) for key in ("flow", "location", "flowProperty", "unit")
    )
    return ids if ids[0] else None


CHECKS = Checks(links=_links, variables=_variables, plausibility=_implausible)
