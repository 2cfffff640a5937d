"""Tell `fix` what it must know of ILCD and ILCD+EPD beyond their field tables.

`repair.formats.Repairs` explains each item, such as which fields are vital.
"""

from lcigraph.formats.ilcd import record_classes
from lcigraph.formats.ilcd.references import EXTERNAL_FILE, PRECEDING, kind_named
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.spelling import read_uuid
from lcigraph.model.versions import version_key
from lcigraph.read.xml import Element
from lcigraph.repair.formats import Repairs, Versions
from lcigraph.repair.markup import Tag, text_in
from lcigraph.repair.values import is_allowed, with_zeros

# Fields on which an amount, a flow, a unit or access depends. `fix` never cuts or removes them.
_VITAL = """
    exchange factor LCIAResult exchangeDirection meanAmount resultingAmount meanValue location
    @location referenceToVariable formula variableParameter/@name @multiplicationFactor
    scalingFactor @dataSetInternalID @internalReferenceToCoProduct referenceToReferenceFlow
    referenceToReferenceFlowProperty referenceToReferenceUnit referenceToReferenceProcess
    unit/name typeOfDataSet UUID dataSetVersion amount @module @scenario
    referenceToFlowDataSet/@refObjectId referenceToFlowPropertyDataSet/@refObjectId
    referenceToReferenceUnitGroup/@refObjectId referenceToUnitGroupDataSet/@refObjectId
    referenceToLCIAMethodDataSet/@refObjectId referenceToProcess/@refObjectId
    licenseType accessRestrictions referenceToEntitiesWithExclusiveAccess/@refObjectId
"""
# Other fields that identify a flow or give an amount's range. `fix` may shorten them, but never
# fills one by correcting a misspelt name. "flow:" limits a name to flow data sets.
_TELLING = """
    flow:baseName flow:class flow:category flow:@level flow:@name flow:CASNumber
    flow:locationOfSupply flowproperty:name
    referenceToFlowDataSet/shortDescription referenceToFlowDataSet/@version
    referenceToFlowPropertyDataSet/shortDescription referenceToFlowPropertyDataSet/@version
    referenceToReferenceUnitGroup/@version referenceToUnitGroupDataSet/shortDescription
    referenceToLCIAMethodDataSet/shortDescription referenceQuantity/@refObjectId
    referenceQuantity/shortDescription functionType @allocatedFraction
    minimumAmount maximumAmount minimumValue maximumValue uncertaintyDistributionType
    relativeStandardDeviation95In functionalUnitOrOther
"""


def _classes(root: Element) -> list[NodeClass]:
    record_class = record_classes().get(str(root.tag))
    return [record_class] if record_class else []


def _key(text: str) -> str:
    return read_uuid(text.strip()) or text.strip()


def _identity(root: Element) -> tuple[str, str, str] | None:
    record_class, key = record_classes().get(str(root.tag)), root.findtext("*/*/{*}UUID")
    version = root.findtext("*/*/{*}dataSetVersion", "").strip()
    return (record_class.kind, _key(key), version) if record_class and key and version else None


def _relinked(reference: Tag, field: Field, versions: Versions) -> dict[str, str]:
    """Return new attributes for a reference to a version that is not in the data.

    It is moved only if exactly one version is there. Among several, a person must choose.
    """
    stated = reference.attributes
    key, named = _key(stated.get("refObjectId", "")), stated.get("version", "").strip()
    if not (key and named and field.part) or field.name == PRECEDING:
        return {}
    stated_type = stated.get("type", "")
    present = versions.get((kind_named(field, stated_type), key), ())
    keys = set(map(version_key, present))
    if len(keys) != 1 or version_key(named) in keys or stated_type == EXTERNAL_FILE:
        return {}
    own_uuid = next(
        (element for element in reference.ancestry[-1].walk() if element.local_name == "UUID"), None
    )
    version_field = field.part.content.attributes["version"]
    version = with_zeros(version_field, min(present)) or min(present)
    if not is_allowed(version_field, version) or (own_uuid and _key(text_in(own_uuid.last)) == key):
        return {}
    address = stated.get("uri", "")
    moved = address.replace(f"_{named}.", f"_{version}.").replace(f"={named}", f"={version}")
    return {"version": version} | ({"uri": moved} if moved != address else {})


REPAIRS = Repairs(
    classes=_classes,
    vital=frozenset(_VITAL.split()),
    telling=frozenset(_TELLING.split()),
    read_from_extension=frozenset(["CASNumber"]),
    identity=_identity,
    relinked=_relinked,
)
