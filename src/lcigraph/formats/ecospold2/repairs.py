"""The settings with which `fix` repairs EcoSpold 2: above all, the fields that it must spare."""

from lcigraph.formats.ecospold.container import has_data_sets
from lcigraph.formats.ecospold2 import DATA_SETS, NAMESPACES, class_of
from lcigraph.formats.ecospold2.master_data import LISTS
from lcigraph.model.fields import NodeClass
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.xml import Element, local_name
from lcigraph.repair.formats import Repairs

# Fields on which an amount, a flow, a unit or access depends. `fix` never cuts or removes them.
_VITAL = """
    intermediateExchange elementaryExchange impactIndicator @id @amount @mathematicalRelation
    @variableName unitName @unitId intermediateExchange/name elementaryExchange/name compartment
    subcompartment @subcompartmentId @intermediateExchangeId @elementaryExchangeId
    @activityLinkId @parentActivityId inputGroup outputGroup @type @accessRestrictedTo
    @productionVolumeVariableName @productionVolumeMathematicalRelation
"""
# Other fields that say what an amount is of, or give its range. `fix` may shorten them, but never
# fills one by correcting a misspelt name.
_TELLING = """
    @casNumber property/name @meanValue @mu @variance @varianceWithPedigreeUncertainty
    @minValue @maxValue @mostLikelyValue @standardDeviation95 @productionVolumeAmount
    geography/shortname
"""


def _classes(root: Element) -> list[NodeClass]:
    if master_list := LISTS.get(local_name(root.tag)):
        entry, class_name = master_list
        node_class = vocabulary("ecospold2").classes[class_name]
        return [node_class for child in root if local_name(child.tag) == entry]
    children = root if has_data_sets(root, DATA_SETS, NAMESPACES) else ()
    return [class_of(child) for child in children if local_name(child.tag) in DATA_SETS]


REPAIRS = Repairs(
    classes=_classes,
    vital=frozenset(_VITAL.split()),
    telling=frozenset(_TELLING.split()),
    data_set_names=DATA_SETS | {name for name, _ in LISTS.values()},
    namespaces=NAMESPACES,
)
