"""The settings with which `fix` repairs EcoSpold 1: above all, the fields that it must spare."""

from lcigraph.formats.ecospold.container import has_data_sets
from lcigraph.formats.ecospold1 import DATA_SETS, NAMESPACES, class_of
from lcigraph.model.fields import NodeClass
from lcigraph.read.xml import Element, local_name
from lcigraph.repair.formats import Repairs

# Fields on which an amount, a flow, a unit or access depends. `fix` never cuts or removes them.
_VITAL = """
    exchange dataset/@number exchange/@number @meanValue @amount @unit exchange/@name
    referenceFunction/@name @category @subCategory
    @location @infrastructureProcess inputGroup outputGroup @type @fraction
    @referenceToCoProduct referenceToInputOutput @accessRestrictedTo
    startYear startYearMonth startDate endYear endYearMonth endDate
"""
# Other fields that say what an amount is of, or give its range. `fix` may shorten them, but never
# fills one by correcting a misspelt name.
_TELLING = """
    @CASNumber @impactAssessmentResult @datasetRelatesToProduct @allocationMethod
    @uncertaintyType @standardDeviation95 @minValue @maxValue @mostLikelyValue
"""


def _classes(root: Element) -> list[NodeClass]:
    children = root if has_data_sets(root, DATA_SETS, NAMESPACES) else ()
    return [class_of(child) for child in children if local_name(child.tag) in DATA_SETS]


REPAIRS = Repairs(
    classes=_classes,
    vital=frozenset(_VITAL.split()),
    telling=frozenset(_TELLING.split()),
    data_set_names=DATA_SETS,
    namespaces=NAMESPACES,
)
