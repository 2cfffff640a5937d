"""Write the data sets of an outgoing package as ILCD records.

Processes are in `from_iso`, and life cycle models in `from_chain`.

The *package* is all data sets of an export, in a form that belongs to no format (`export.neutral`).
There a *quantity* is a flow property. A flow's `use` has its type, its CAS number and, as `path`,
its compartment. A method's `sets` are the methodologies that it is in.
"""

from lcigraph.export.neutral import data_sets
from lcigraph.export.neutral.data_sets import INPUT, OUTPUT
from lcigraph.export.neutral.entries import CommentLine
from lcigraph.export.neutral.package import Package
from lcigraph.export.neutral.summary import CHANGED
from lcigraph.formats.ilcd.builder import DIRECTIONS, IlcdBuilder
from lcigraph.formats.ilcd.from_chain import model_record
from lcigraph.formats.ilcd.from_iso import process_record
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import ELEMENTARY, PRODUCT, WASTE

_CAS_LENGTH = len("000124-38-9")


def to_record(data_set: data_sets.DataSet, package: Package, context: Context) -> Record:
    """Return a data set of any kind as a record with an ILCD source layer."""
    builder = IlcdBuilder(data_set, package, context)
    root = builder.root
    if isinstance(data_set, data_sets.ExportProcess):
        return process_record(builder, data_set)
    if isinstance(data_set, data_sets.ExportModel):
        return model_record(builder, data_set)
    if isinstance(data_set, data_sets.ExportFlow):
        return _flow(builder, data_set)
    builder.classify(data_set.categories)
    if isinstance(data_set, data_sets.ExportSource):
        builder.set(root, shortName=data_set.names, sourceCitation=data_set.citation)
        if data_set.file:
            builder.part(root, "referenceToDigitalFile", uri=data_set.file)
        return builder.finish("sourceDescriptionOrComment")
    builder.set(root, name=data_set.names)
    match data_set:
        case data_sets.ExportMethod():
            _method(builder, data_set)
        case data_sets.ExportQuantity(group=group):
            if group:
                builder.link(root, "referenceToReferenceUnitGroup", group)
        case data_sets.UnitGroup(units=units):
            builder.set(root, referenceToReferenceUnit=0)
            for number, unit in enumerate(units):
                part = builder.part(root, "unit", dataSetInternalID=number)
                builder.set(part, name=unit.symbol, meanValue=unit.size)
                builder.mark_for_openlca(part, "unitId", unit.id)
        case _:
            return builder.finish("contactDescriptionOrComment")
    return builder.finish("generalComment")


def _flow(builder: IlcdBuilder, flow: data_sets.ExportFlow) -> Record:
    root, use = builder.root, flow.use
    kind = use.type if use.type in (ELEMENTARY, PRODUCT, WASTE) else "Other flow"
    builder.set(root, baseName=flow.names, synonyms=flow.synonyms, sumFormula=flow.formula)
    builder.set(root, typeOfDataSet=kind, locationOfSupply=flow.supply)
    if len(use.cas) > _CAS_LENGTH:
        builder.notes.append(CommentLine.of("CAS number of seven digits", use.cas))
    elif use.cas:
        builder.set(root, casNumber=use.cas.zfill(_CAS_LENGTH))
    if not use.path:
        builder.classify(flow.categories)
    else:
        builder.classify(use.path, "elementaryFlowCategorization")
        if flow.categories not in ((), use.path):
            builder.notes.append(
                CommentLine.of("Category in the source", " / ".join(flow.categories))
            )
    if flow.quantity:
        builder.set(root, referenceToReferenceFlowProperty=0)
        for number, (quantity, amount) in enumerate([(flow.quantity, 1.0), *flow.others]):
            part = builder.part(root, "flowProperty", dataSetInternalID=number, meanValue=amount)
            builder.link(part, "referenceToFlowPropertyDataSet", quantity)
    return builder.finish("generalComment")


def _method(builder: IlcdBuilder, method: data_sets.ExportMethod) -> None:
    root = builder.root
    # openLCA calculates with a methodology, which gathers the methods that name it.
    for name in [name for _, name in method.sets] or [method.collection]:
        builder.set(root, methodology=name)
    if method.unit:
        quantity = builder.package.quantities.indicator(method.unit)
        builder.refer(root, "referenceQuantity", quantity.kind, quantity.id, [(method.unit, "")])
    # The schema demands an author, whom the core layer does not know.
    builder.refer(root, "referenceToPersonOrEntityGeneratingTheDataSet", "contact", "", ())
    add_factors(builder, method)


def add_factors(builder: IlcdBuilder, method: data_sets.ExportMethod) -> None:
    """Give a method's data set its factors."""
    root = builder.root
    directed = {(factor.flow, factor.direction, factor.location) for factor in method.factors}
    for flow, value, stated, location in method.factors:
        directions = [stated] if stated else _directions(flow, builder.package)
        builder.summary[CHANGED, "factors given a direction, which ILCD demands"] += not stated
        # A factor with no direction gives way to one that states that direction for the same flow.
        for direction in directions:
            if stated or (flow, direction, location) not in directed:
                factor = builder.part(root, "factor", meanValue=value, location=location)
                builder.set(factor, exchangeDirection=DIRECTIONS[direction])
                builder.link(factor, "referenceToFlowDataSet", flow)


def _directions(flow: data_sets.ExportFlow, package: Package) -> list[str]:
    """Return the directions to write for a factor that states none.

    It gets its flow's direction. If the flow has none, it holds for each direction in which the
    flow is used.
    """
    usual = OUTPUT if flow.use.path[:1] in ((), ("Emissions",)) else INPUT
    if flow.use.compartment or usual == INPUT:
        return [usual]
    return sorted({usual, *(use.direction for use in package.flows.uses.get(flow, ()))} - {""})
