"""The checks of ILCD and ILCD+EPD that their field tables cannot state.

Most gather references to other data sets, categories and locations. `validate` finds them through
`CHECKS`, whose fields `validate/checks/format_checks.py` explains.

A reference's target may be in another file. So it is added to `wants`, the list of targets that
`validate` looks up once all records are read. A want is *met* if its target exists. `places` has
one record's nodes, and tells the file and line of each for a finding.
"""

import pickle
from collections.abc import Iterator

from lcigraph.formats.ilcd import lists
from lcigraph.formats.ilcd.epd import has_results, is_epd_type
from lcigraph.formats.ilcd.plausibility import implausible
from lcigraph.formats.ilcd.references import EXTERNAL_FILE, KIND_OF_REFERENCE, PRECEDING, address
from lcigraph.model.namespaces import expand
from lcigraph.model.tree import Node
from lcigraph.read.xml import Element
from lcigraph.repair.actions import UNSAFE
from lcigraph.validate.checks.format_checks import Checks
from lcigraph.validate.checks.keys import plain_id
from lcigraph.validate.checks.references import ExpectedTarget, Wants, a_noun, noun
from lcigraph.validate.checks.unit_sizes import wrong_sizes
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import Places

# The references in which the schemas allow several short descriptions in one language.
_FREELY_DESCRIBED = (
    *("referenceToComplementingProcess", "referenceToOriginalEPD", "referenceToPublisher"),
    *("referenceToUseConditionsDocumentation", "contact"),
)
_TYPE_OF_KIND = {kind: name for name, kind in KIND_OF_REFERENCE.items()}


def _links(places: Places, wants: Wants) -> Iterator[FullFinding]:
    """Add a record's references to `wants`, and report those that are faulty in themselves."""
    record, source = places.record, places.root
    collection = record.iris.collection
    for node in places.source:
        if (node, collection) in wants.met:  # flows of one pattern share their parts
            continue
        name = node.node_class.name
        if name == "Reference":
            yield from _reference(places, node, wants)
        elif name in ("Classification", "ElementaryFlowCategorization"):
            path, system = lists.class_path(node), lists.system_key(node.text("name"))
            if not path or wants.is_listed(record.kind, system, path, collection):
                wants.note_met(node, collection)
            else:
                what = "category" if name == "Classification" else "compartment"
                want = (what, record.kind, "\n".join(path), system, collection)
                wants.add(want, places.of(node), "links/unlisted-category")
        elif "location" in node.values or "subLocation" in node.values:
            for value in node.get("location") + node.get("subLocation"):
                want = ("location", "", value.text, "", collection)
                wants.add(want, places.of_value(node, value), "links/unlisted-location")
    for exchange in source.parts.get("exchange", ()):
        if not exchange.text("referenceToFlowDataSet/refObjectId"):
            message = "The exchange names no flow. Give the flow's UUID as refObjectId."
            yield places.of(exchange, "referenceToFlowDataSet").row("links/no-flow", "", message)
    if record.kind == "unitgroup":
        yield from wrong_sizes(places, source.nodes("unit"), "meanValue")
    if record.kind == "model":
        _connections(places, source, wants)
    # Prepare a finding that is reported only if nothing turns out to refer to this data set.
    if record.kind in ("source", "contact") or source.text("typeOfDataSet") == "Product flow":
        what = "product flow" if record.kind == "flow" else record.kind
        message = f"Nothing refers to the {what} {quoted(record.core.text('name'))}."
        finding = places.of(source).row("links/unused", "", message)
        wants.spare.append((record.kind, record.key, pickle.dumps(tuple(finding))))


def _reference(places: Places, node: Node, wants: Wants) -> Iterator[FullFinding]:
    """Check the type and the id of one reference, and add its target to `wants`."""
    field, record = node.field, places.record
    assert field
    stated_type = node.text("referenceType")
    stated = KIND_OF_REFERENCE.get(stated_type)
    kind, key, version = node.derived(address)
    if not kind or stated_type == EXTERNAL_FILE:
        return
    if is_mistaken := stated and stated != kind and kind in _TYPE_OF_KIND:
        message = (
            f'{field.name} must name {a_noun(kind)}. Change its type to "{_TYPE_OF_KIND[kind]}".'
        )
        # The schema does not say of what kind a predecessor is.
        severity = "warning" if field.key == PRECEDING else ""
        yield places.of(node, "@type").row("links/wrong-kind", stated_type, message, severity)
    is_exchange = places.parents[node].node_class.name == "Exchange" and kind == "flow"
    if not key:
        if not is_exchange:
            message = f"The reference has no id. Give the {noun(kind)}'s UUID as refObjectId."
            yield places.of(node).row("links/no-target", "", message)
    # Earlier versions are seldom shipped, and a data set that names itself is no use of it.
    elif field.key != PRECEDING and (key != record.key or kind != record.kind):
        rule = "links/missing-flow" if is_exchange else "links/missing-data-set"
        if field.key in ("referenceToIncludedProcesses", "referenceToProcess"):
            rule = "links/missing-process"
        want = ("data-set", kind, key, version, "")
        if wants.add_if_met(kind, key, version):
            if not is_mistaken:
                wants.note_met(node, record.iris.collection)
            return
        fix = UNSAFE if type(places.root.origin) is Element else ""
        wants.add(want, places.of(node), rule, node.text("shortDescription"), fix)


def _connections(places: Places, model: Node, wants: Wants) -> None:
    """Add a model's connections to `wants`: a flow must leave one process and enter the other."""

    def add(instance: Node, node: Node, direction: str) -> None:
        process = instance.text("referenceToProcess/refObjectId")
        for flow in node.get("flowUUID"):
            detail = f"{direction} {flow.text.lower()}"
            want = ExpectedTarget(
                "connection", "process", process, detail, places.record.iris.collection
            )
            name = f"{direction.lower()} of the flow {flow.text}"
            wants.add(want, places.of_value(node, flow), "links/broken-connection", name)

    instances = model.nodes("processInstance")
    by_id = {
        plain_id(own_id): instance
        for instance in instances
        for own_id in instance.get("dataSetInternalID")
    }
    for instance in instances:
        for output in instance.nodes("outputExchange"):
            add(instance, output, "Output")
            for downstream in output.nodes("downstreamProcess"):
                for wanted in map(plain_id, downstream.get("processInstanceId")):
                    if wanted in by_id:
                        add(by_id[wanted], downstream, "Input")


def _variables(places: Places, in_iso: set[str]) -> set[str]:
    """Return the variables that the source layer defines.

    The ISO layer names the variable of an exchange even where the process has none such.
    """
    return {value.text for value in places.root.get("variableParameter/name")}


def _tolerates(places: Places, finding: FullFinding) -> bool:
    """Whether a finding is about a repeated short description where the schemas allow that."""
    if finding.rule != "ilcd/repeated" or not finding.field.endswith("shortDescription"):
        return False
    node = places.by_fragment.get(finding.node.removeprefix(places.record.iri))
    return bool(node and node.field and node.field.name in _FREELY_DESCRIBED)


def _epd_excuses(places: Places, finding: FullFinding, profiles: tuple[str, ...]) -> bool:
    """Whether ILCD+EPD allows what a finding of plain ILCD objects to.

    It allows the type "EPD", and no mean amount for an indicator that has its amounts by module.
    """
    if places.record.kind != "process" or (profiles and "epd" not in profiles):
        return False
    if finding.rule == "ilcd/code" and finding.path == expand("ilcd:typeOfDataSet"):
        return is_epd_type(finding.value)
    if finding.rule == "ilcd/required" and finding.path == expand("ilcd:meanAmount"):
        # The node may be missing: the finding can be about another file with the same id and
        # version.
        node = places.by_fragment.get(finding.node.removeprefix(places.record.iri))
        return bool(node and has_results(node))
    return False


CHECKS = Checks(
    links=_links,
    variables=_variables,
    excuses=_epd_excuses,
    tolerates=_tolerates,
    plausibility=implausible,
)
