"""Describe EcoSpold 1's elementary flows and impact categories for the core layer."""

from collections.abc import Iterator

from lcigraph.formats.ecospold.compartments import compartment_path
from lcigraph.formats.ecospold1.identity import flow_iri, is_from_original_file
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import (
    ELEMENTARY,
    Description,
    FlowDescription,
    MethodDescription,
    Nature,
    StatedFactor,
)
from lcigraph.model.tree import Node


def describe(record: Record) -> Description | None:
    """Return the description of a flow or an impact category, or None for a process."""
    text = record.root.text
    if record.kind == "flow":
        nature = _nature(record.root)
        return FlowDescription(
            ELEMENTARY, text("unit"), text("casNumber"), text("formula"), nature=nature
        )
    if record.kind == "method":
        return MethodDescription(text("unit"), _factors(record, record.root))
    return None


def _nature(flow: Node) -> Nature:
    is_input = "inputGroup" in flow.values
    path = compartment_path(flow.text("category"), flow.text("subCategory"), is_input)
    return Nature(flow.text("name"), flow.text("casNumber"), path)


def _factors(record: Record, method: Node) -> Iterator[StatedFactor]:
    """Yield the characterisation factors. Each is written as the mean value of an exchange."""
    for factor in method.nodes("factor"):
        number, name, location = map(factor.text, ("number", "name", "location"))
        is_input, is_output = (key in factor.values for key in ("inputGroup", "outputGroup"))
        yield StatedFactor(
            factor,
            factor.text("meanValue"),
            flow_iri(record, number, name) if is_from_original_file(record) else "",
            number,
            name,
            unit=factor.text("unit"),
            direction="" if is_input == is_output else "Inputs" if is_input else "Outputs",
            location="" if location == "GLO" else location,
            nature=_nature(factor),
            is_its_own_flow=True,
        )
