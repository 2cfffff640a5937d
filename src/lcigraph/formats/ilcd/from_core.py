"""The data sets of an outgoing package as ILCD. Processes are in `from_iso`."""

from lcigraph.export.neutral import data_sets
from lcigraph.export.neutral.data_sets import INPUT, OUTPUT
from lcigraph.export.neutral.entries import CommentLine
from lcigraph.export.neutral.package import Package
from lcigraph.export.neutral.summary import CHANGED
from lcigraph.formats.ilcd.builder import DIRECTIONS, IlcdBuilder
from lcigraph.formats.ilcd.from_chain import model
from lcigraph.formats.ilcd.from_iso import process
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import ELEMENTARY, PRODUCT, WASTE

_CAS_LENGTH = len("000124-38-9")


def to_record(data_set: data_sets.DataSet, package: Package, context: Context) -> Record:
    new = IlcdBuilder(data_set, package, context)
    root = new.root
    if isinstance(data_set, data_sets.ExportProcess):
        return process(new, data_set)
    if isinstance(data_set, data_sets.ExportModel):
        return model(new, data_set)
    if isinstance(data_set, data_sets.ExportFlow):
        return _flow(new, data_set)
    new.classify(data_set.categories)
    if isinstance(data_set, data_sets.ExportSource):
        new.set(root, shortName=data_set.names, sourceCitation=data_set.citation)
        if data_set.file:
            new.part(root, "referenceToDigitalFile", uri=data_set.file)
        return new.finish("sourceDescriptionOrComment")
    new.set(root, name=data_set.names)
    match data_set:
        case data_sets.ExportMethod():
            _method(new, data_set)
        case data_sets.ExportQuantity(group=group):
            if group:
                new.link(root, "referenceToReferenceUnitGroup", group)
        case data_sets.UnitGroup(units=units):
            new.set(root, referenceToReferenceUnit=0)
            for number, unit in enumerate(units):
                part = new.part(root, "unit", dataSetInternalID=number)
                new.set(part, name=unit.symbol, meanValue=unit.size)
                new.mark_for_openlca(part, "unitId", unit.id)
        case _:
            return new.finish("contactDescriptionOrComment")
    return new.finish("generalComment")


def _flow(new: IlcdBuilder, flow: data_sets.ExportFlow) -> Record:
    root, use = new.root, flow.use
    kind = use.type if use.type in (ELEMENTARY, PRODUCT, WASTE) else "Other flow"
    new.set(root, baseName=flow.names, synonyms=flow.synonyms, sumFormula=flow.formula)
    new.set(root, typeOfDataSet=kind, locationOfSupply=flow.supply)
    if len(use.cas) > _CAS_LENGTH:
        new.notes.append(CommentLine.of("CAS number of seven digits", use.cas))
    elif use.cas:
        new.set(root, casNumber=use.cas.zfill(_CAS_LENGTH))
    if not use.path:
        new.classify(flow.categories)
    else:
        new.classify(use.path, "elementaryFlowCategorization")
        if flow.categories not in ((), use.path):
            new.notes.append(CommentLine.of("Category in the source", " / ".join(flow.categories)))
    if flow.quantity:
        new.set(root, referenceToReferenceFlowProperty=0)
        for number, (quantity, amount) in enumerate([(flow.quantity, 1.0), *flow.others]):
            part = new.part(root, "flowProperty", dataSetInternalID=number, meanValue=amount)
            new.link(part, "referenceToFlowPropertyDataSet", quantity)
    return new.finish("generalComment")


def _method(new: IlcdBuilder, method: data_sets.ExportMethod) -> None:
    root = new.root
    # openLCA calculates with a methodology, which gathers the methods that name it.
    for name in [name for _, name in method.sets] or [method.collection]:
        new.set(root, methodology=name)
    if method.unit:
        quantity = new.package.quantities.indicator(method.unit)
        new.refer(root, "referenceQuantity", quantity.kind, quantity.id, [(method.unit, "")])
    # The schema demands an author, whom the core layer does not know.
    new.refer(root, "referenceToPersonOrEntityGeneratingTheDataSet", "contact", "", ())
    add_factors(new, method)


def add_factors(new: IlcdBuilder, method: data_sets.ExportMethod) -> None:
    """Give a method's data set its factors."""
    root = new.root
    directed = {(one.flow, one.direction, one.location) for one in method.factors}
    for flow, value, stated, location in method.factors:
        directions = [stated] if stated else _directions(flow, new.package)
        new.summary[CHANGED, "factors given a direction, which ILCD demands"] += not stated
        for direction in directions:
            if stated or (flow, direction, location) not in directed:
                factor = new.part(root, "factor", meanValue=value, location=location)
                new.set(factor, exchangeDirection=DIRECTIONS[direction])
                new.link(factor, "referenceToFlowDataSet", flow)


def _directions(flow: data_sets.ExportFlow, package: Package) -> list[str]:
    """A factor with no direction has its flow's. If that has none, it holds for each in use."""
    usual = OUTPUT if flow.use.path[:1] in ((), ("Emissions",)) else INPUT
    if flow.use.compartment or usual == INPUT:
        return [usual]
    return sorted({usual, *(use.direction for use in package.flows.uses.get(flow, ()))} - {""})
