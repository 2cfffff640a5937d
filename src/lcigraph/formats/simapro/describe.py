"""Describe SimaPro's processes, methods, parameters and literature for the core layer."""

from collections.abc import Iterator

from lcigraph.formats.ecospold.compartments import compartment_path
from lcigraph.formats.simapro.flows import flow_key, folded, id_from, own_measure, subcompartment_of
from lcigraph.formats.simapro.variables import spread_of
from lcigraph.lift.record import Record
from lcigraph.model import descriptions as core
from lcigraph.model.spelling import read_cas
from lcigraph.model.tree import Node

_RESOURCES = "Raw"
_RESOURCE_MEDIA = ("in ground", "in water", "in air", "biotic")
_MEDIA = (_RESOURCES, "Air", "Water", "Soil")


def category_id(method_name: str, category_name: str) -> str:
    """Return the id of an impact category, made from its name and that of its method."""
    return id_from(method_name, category_name)


def describe(record: Record) -> core.Description | None:
    """Return the record's description, in the terms that all formats share."""
    root = record.root
    name = root.text("name")
    match root.node_class.name:
        case "Process":
            return core.ProcessDescription(root.text("processType"))
        case "ImpactCategory":
            return core.MethodDescription(root.text("unit"), _factors(record, root))
        case "Method":
            categories = root.nodes("impactCategory")
            return core.MethodSetDescription(
                [category_id(name, node.text("name")) for node in categories]
            )
        case "SharedParameter" if not root.is_true("isOverridden"):
            number, formula = root.number("amount"), root.text("formula")
            return core.ParameterDescription(name, number, formula, spread_of(root))
        case "LiteratureReference" | "SystemDescription":
            return core.SourceDescription(root.text("documentationLink"), root.text("description"))
    return None


def _factors(record: Record, category: Node) -> Iterator[core.StatedFactor]:
    rows = category.nodes("factor")
    specified = {
        (folded(row.text("name")), subcompartment_of(row))
        for row in rows
        if row.text("compartment") == _RESOURCES
    }
    for row in rows:
        compartment, subcompartment = row.text("compartment"), subcompartment_of(row)
        name, key = row.text("name"), flow_key(compartment, row)
        is_resource = compartment == _RESOURCES
        path = compartment_path(compartment, subcompartment, is_resource)
        # Other formats' resources are all in some medium, and a factor without one holds in each.
        further_paths = [
            compartment_path(compartment, medium, True)
            for medium in (_RESOURCE_MEDIA if is_resource and not subcompartment else ())
            if (folded(name), medium) not in specified
        ]
        cas = read_cas(row.text("casNumber")) or ""
        yield core.StatedFactor(
            row,
            row.text("factorValue"),
            record.iris.data_set("flow", key),
            key,
            name,
            unit=row.text("unit"),
            direction="Inputs" if is_resource else "Outputs",
            nature=core.Nature(name, cas, path) if compartment in _MEDIA else None,
            measure=own_measure(row),
            is_its_own_flow=True,
            further_paths=further_paths,
        )
