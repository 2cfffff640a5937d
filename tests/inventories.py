"""Processes and methods read straight from the XML, to give the answers that queries must match."""

import zipfile
from dataclasses import dataclass, field
from functools import cache

from lxml import etree

LANG = "{http://www.w3.org/XML/1998/namespace}lang"


@dataclass
class Exchange:
    flow: str | None  # its id
    names: list
    is_input: bool | None
    amount: float | None
    unit: str | None
    role: str | None  # elementary, product or waste; None where the flow is not there
    is_reference: bool
    cas: str = ""
    category: str = ""
    is_reminder: bool = False
    supplier: str | None = None  # the id of the one that it states

    @property
    def is_need(self):
        is_wanted = self.is_input and not self.is_reference and not self.is_reminder
        return bool(is_wanted and self.role != "elementary" and self.flow)

    @property
    def is_supply(self):
        is_offered = self.role == "product" or (self.is_reference and self.role != "elementary")
        return bool(self.is_input is False and is_offered and not self.is_reminder)


@dataclass
class Process:
    collection: str
    id: str
    location: str | None
    year: int | None
    valid_until: str | None
    exchanges: list
    root: object = field(repr=False)


def text(element, name):
    return (element.findtext(f".//{{*}}{name}") or "").strip() or None


def attribute(element, name, key):
    found = element.find(f".//{{*}}{name}")
    return None if found is None else (found.get(key) or "").strip() or None


def _year(value):
    return int(value[:4]) if value and value[:4].isdigit() and 0 < int(value[:4]) < 9998 else None


def ilcd_processes(folder):
    @cache
    def data_set(kind, uuid):
        path = folder / kind / f"{uuid}.xml"
        return etree.parse(path).getroot() if path.exists() else None

    def numbered(root, name, reference):
        found = (e for e in root.iter(f"{{*}}{name}"))
        return next((e for e in found if e.get("dataSetInternalID") == text(root, reference)), None)

    @cache
    def unit_of(flow):
        stated = numbered(flow, "flowProperty", "referenceToReferenceFlowProperty")
        if stated is None:
            return None
        uuid = attribute(stated, "referenceToFlowPropertyDataSet", "refObjectId")
        if (quantity := data_set("flowproperties", uuid)) is None:
            return None
        uuid = attribute(quantity, "referenceToReferenceUnitGroup", "refObjectId")
        if (group := data_set("unitgroups", uuid)) is None:
            return None
        unit = numbered(group, "unit", "referenceToReferenceUnit")
        return None if unit is None else text(unit, "name")

    def exchange(element, references):
        uuid = attribute(element, "referenceToFlowDataSet", "refObjectId")
        amount = text(element, "resultingAmount") or text(element, "meanAmount")
        amount = amount and float(amount)
        if amount == 0 and (text(element, "dataDerivationTypeStatus") or "").startswith("Missing"):
            amount = None
        found = Exchange(
            uuid,
            [e.text or "" for e in element.iterfind("{*}referenceToFlowDataSet/*")],
            {"Input": True, "Output": False}.get(text(element, "exchangeDirection")),
            amount,
            None,
            None,
            element.get("dataSetInternalID") in references,
            is_reminder=bool(text(element, "functionType")),
        )
        if (flow := data_set("flows", uuid)) is not None:
            found.names = [
                e.text or "" for e in flow.iterfind(".//{*}dataSetInformation/{*}name/*")
            ]
            found.unit = unit_of(flow)
            found.role = (text(flow, "typeOfDataSet") or "other").split()[0].lower()
            found.cas = (text(flow, "CASNumber") or "").lstrip("0")
            found.category = "/".join(e.text or "" for e in flow.iter("{*}category"))
        return found

    for path in sorted((folder / "processes").glob("*.xml")):
        root = etree.parse(path).getroot()
        references = [e.text for e in root.iter("{*}referenceToReferenceFlow")]
        end = _year(text(root, "dataSetValidUntil"))
        yield Process(
            folder.name,
            text(root, "UUID"),
            attribute(root, "locationOfOperationSupplyOrProduction", "location"),
            _year(text(root, "referenceYear")),
            end and f"{end:04}-12-31",
            [exchange(element, references) for element in root.iter("{*}exchange")],
            root,
        )


def ilcd_factors(path):
    """Flow id, location, direction and value of each factor."""
    return [
        (
            attribute(factor, "referenceToFlowDataSet", "refObjectId"),
            text(factor, "location"),
            text(factor, "exchangeDirection"),
            float(text(factor, "meanValue")),
        )
        for factor in etree.parse(path).iter("{*}factor")
    ]


def _ecospold_exchange(element, flow, name, amount, unit, cas, category):
    taken, given = text(element, "inputGroup"), text(element, "outputGroup")
    role = "elementary" if "4" in (taken, given) else "waste" if given in ("1", "3") else "product"
    cas = (cas or "").strip().lstrip("0")
    exchange = Exchange(
        flow, [name], bool(taken), float(amount), unit, role, given == "0", cas, category
    )
    exchange.supplier = element.get("activityLinkId")
    return exchange


def _roots(archive):
    with zipfile.ZipFile(archive) as packed:
        for name in packed.namelist():
            if name.endswith((".xml", ".spold")):
                yield etree.fromstring(packed.read(name))


def ecospold1_processes(archive):
    for data_set in (found for root in _roots(archive) for found in root.iter("{*}dataset")):
        exchanges = [
            _ecospold_exchange(
                element,
                f"{element.get('number')} {element.get('name').lower()}",
                *map(element.get, ("name", "meanValue", "unit", "CASNumber")),
                f"{element.get('category')}/{element.get('subCategory')}",
            )
            for element in data_set.iter("{*}exchange")
        ]
        end = text(data_set, "endDate")
        yield Process(
            archive.stem,
            data_set.get("number"),
            attribute(data_set, "geography", "location"),
            _year(text(data_set, "startDate")),
            end and end[:10],
            exchanges,
            data_set,
        )


def ecospold2_processes(archive):
    for root in _roots(archive):
        exchanges = [
            _ecospold_exchange(
                element,
                element.get("intermediateExchangeId") or element.get("elementaryExchangeId"),
                text(element, "name"),
                element.get("amount"),
                text(element, "unitName"),
                element.get("casNumber"),
                "/".join(e.text or "" for e in element.iterfind("{*}compartment/*")),
            )
            for element in root.iterfind(".//{*}flowData/*")
            if element.tag.endswith("Exchange")
        ]
        end = attribute(root, "timePeriod", "endDate")
        yield Process(
            archive.stem,
            attribute(root, "activity", "id"),
            text(root, "shortname"),
            _year(attribute(root, "timePeriod", "startDate")),
            _year(end) and end[:10],
            exchanges,
            root,
        )
