"""Small supply chains, written in each format as its own users would write them."""

import json
import uuid
from dataclasses import dataclass, field

import workbooks
from ecospold_files import saved

CO2 = "Carbon dioxide, fossil"
REFERENCE, TREATED, CO_PRODUCT = "reference", "treated", "co-product"
INPUT, WASTE, AVOIDED, EMISSION = "input", "waste", "avoided", "emission"


def id_of(name):
    return str(uuid.uuid5(uuid.NAMESPACE_URL, name))


@dataclass
class Line:
    """An exchange. `more` holds further members of it in openLCA."""

    role: str
    flow: str
    amount: float | None
    unit: str = "kg"
    supplier: str = ""
    more: dict = field(default_factory=dict)


@dataclass
class Process:
    name: str
    lines: list
    location: str = ""
    more: dict = field(default_factory=dict)


def making(name, product, co2, *lines, location="", **more):
    """A process that makes 1 kg and emits that much carbon dioxide."""
    own = [Line(REFERENCE, product, 1), Line(EMISSION, CO2, co2)]
    return Process(name, [*own, *lines], location, more)


# Waste, a credit and a loop. A widget has 1.8 / 0.79 kg of carbon dioxide.
WIDGETS = (
    making(
        "Pressing",
        "Widget",
        1,
        Line(INPUT, "Power", 2, "kWh"),
        Line(WASTE, "Ash", 0.5),
        Line(AVOIDED, "Heat", 5, "MJ"),
    ),
    Process(
        "Generating",
        [Line(REFERENCE, "Power", 10, "kWh"), Line(INPUT, "Widget", 1), Line(EMISSION, CO2, 5)],
    ),
    Process(
        "Tipping",
        [Line(TREATED, "Ash", 2), Line(INPUT, "Power", 0.4, "kWh"), Line(EMISSION, CO2, 0.6)],
    ),
    Process("Heating", [Line(REFERENCE, "Heat", 1, "MJ"), Line(EMISSION, CO2, 0.08)]),
)


def _flow_type(line):
    return {EMISSION: "Elementary", WASTE: "Waste", TREATED: "Waste"}.get(line.role, "Product")


def _reference(kind, name, **more):
    return {"@type": kind, "@id": id_of(name), "name": name, **more}


def olca_flow(line):
    category = "Elementary flows/Emission to air/unspecified" if line.role == EMISSION else "Goods"
    kind = f"{_flow_type(line).upper()}_FLOW"
    return _reference("Flow", line.flow, flowType=kind, category=category)


def save_olca(folder, kind, data_set):
    return saved(folder / kind / f"{uuid.uuid4()}.json", json.dumps(data_set, indent=1))


def warming(folder):
    """A method in which a kg of that carbon dioxide counts 1."""
    flow = olca_flow(Line(EMISSION, CO2, 1))
    factor = {"flow": flow, "unit": {"name": "kg"}, "value": 1}
    method = _reference("ImpactCategory", "Warming", refUnit="kg CO2 eq", impactFactors=[factor])
    save_olca(folder, "lcia_categories", method)
    return folder


def olca(folder, *processes):
    for process in processes:
        exchanges = [
            {
                "internalId": number,
                "flow": olca_flow(line),
                "unit": {"name": line.unit},
                "amount": line.amount,
                "isInput": line.role in (INPUT, TREATED, AVOIDED),
                "isAvoidedProduct": line.role == AVOIDED,
                "isQuantitativeReference": line.role in (REFERENCE, TREATED),
                "defaultProvider": _reference("Process", line.supplier) if line.supplier else None,
                **line.more,
            }
            for number, line in enumerate(process.lines, 1)
        ]
        place = _reference("Location", process.location) if process.location else None
        stated = {"location": place, "exchanges": exchanges, **process.more}
        save_olca(folder, "processes", _reference("Process", process.name) | stated)
    return folder


def ilcd_document(kind, inside):
    root = f"{kind[0].lower()}{kind[1:]}DataSet"
    return f"""<{root} xmlns="http://lca.jrc.it/ILCD/{kind}" version="1.1"
        xmlns:common="http://lca.jrc.it/ILCD/Common" xmlns:olca="http://openlca.org/ilcd-extensions"
        >{inside}</{root}>"""


def _ilcd_flow(folder, line):
    def own(kind):
        return f"<dataSetInformation><common:UUID>{id_of(kind + line.unit)}</common:UUID>"

    group = f"""<unitGroupInformation>{own("group")}</dataSetInformation><quantitativeReference>
        <referenceToReferenceUnit>0</referenceToReferenceUnit></quantitativeReference>
        </unitGroupInformation><units><unit dataSetInternalID="0"><name>{line.unit}</name>
        <meanValue>1</meanValue></unit></units>"""
    quantity = f"""<flowPropertiesInformation>{own("quantity")}</dataSetInformation>
        <quantitativeReference><referenceToReferenceUnitGroup
        refObjectId="{id_of("group" + line.unit)}"/></quantitativeReference>
        </flowPropertiesInformation>"""
    flow = f"""<flowInformation><dataSetInformation><common:UUID>{id_of(line.flow)}</common:UUID>
        <name><baseName>{line.flow}</baseName></name></dataSetInformation><quantitativeReference>
        <referenceToReferenceFlowProperty>0</referenceToReferenceFlowProperty>
        </quantitativeReference></flowInformation><modellingAndValidation><LCIMethod>
        <typeOfDataSet>{_flow_type(line)} flow</typeOfDataSet></LCIMethod></modellingAndValidation>
        <flowProperties><flowProperty dataSetInternalID="0"><referenceToFlowPropertyDataSet
        refObjectId="{id_of("quantity" + line.unit)}"/><meanValue>1</meanValue></flowProperty>
        </flowProperties>"""
    saved(folder / f"group-{line.unit}.xml", ilcd_document("UnitGroup", group))
    saved(folder / f"quantity-{line.unit}.xml", ilcd_document("FlowProperty", quantity))
    saved(folder / f"flow-{id_of(line.flow)}.xml", ilcd_document("Flow", flow))


def ilcd(folder, *processes):
    """A line's `more` may give a `variable`, and a process's its `variables` as XML."""
    for process in processes:
        exchanges = ""
        for number, line in enumerate(process.lines):
            _ilcd_flow(folder, line)
            mark = ' olca:avoidedProduct="true"' if line.role == AVOIDED else ""
            direction = "Input" if line.role in (INPUT, TREATED) else "Output"
            variable = line.more.get("variable")
            varied = f"<referenceToVariable>{variable}</referenceToVariable>" if variable else ""
            exchanges += f"""<exchange dataSetInternalID="{number}"{mark}>
                <referenceToFlowDataSet refObjectId="{id_of(line.flow)}"/>
                <exchangeDirection>{direction}</exchangeDirection>{varied}
                <meanAmount>{line.amount}</meanAmount></exchange>"""
        inside = f"""<processInformation><dataSetInformation>
            <common:UUID>{id_of(process.name)}</common:UUID>
            <name><baseName>{process.name}</baseName></name></dataSetInformation>
            <quantitativeReference type="Reference flow(s)">
            <referenceToReferenceFlow>0</referenceToReferenceFlow></quantitativeReference>
            <mathematicalRelations>{process.more.get("variables", "")}</mathematicalRelations>
            </processInformation><exchanges>{exchanges}</exchanges>"""
        saved(folder / f"{id_of(process.name)}.xml", ilcd_document("Process", inside))
    return folder


def ilcd_model(folder, uses):
    """A life cycle model of these instances, in XML. Number 1 delivers its product."""
    model = f"""<lifeCycleModelDataSet xmlns:common="http://lca.jrc.it/ILCD/Common" version="1.1"
        xmlns="http://eplca.jrc.ec.europa.eu/ILCD/LifeCycleModel/2017"><lifeCycleModelInformation>
        <dataSetInformation><common:UUID>{id_of("model")}</common:UUID></dataSetInformation>
        <quantitativeReference><referenceToReferenceProcess>1</referenceToReferenceProcess>
        </quantitativeReference><technology><processes>{uses}</processes></technology>
        </lifeCycleModelInformation></lifeCycleModelDataSet>"""
    saved(folder / "model.xml", model)


def ecospold1(folder, *processes):
    """Waste is an input of its disposal, which is a treatment's product."""
    groups = {REFERENCE: "0", TREATED: "0", AVOIDED: "1", CO_PRODUCT: "2", EMISSION: "4"}
    numbers, data_sets = {}, ""
    for number, process in enumerate(processes, 1):
        exchanges = ""
        for line in process.lines:
            side, group = ("output", groups[line.role]) if line.role in groups else ("input", "5")
            category = "air" if line.role == EMISSION else "goods"
            exchanges += f"""<exchange number="{numbers.setdefault(line.flow, len(numbers) + 1)}"
                name="{line.flow}" category="{category}" subCategory="unspecified"
                unit="{line.unit}" meanValue="{line.amount}">
                <{side}Group>{group}</{side}Group></exchange>"""
        data_sets += f"""<dataset number="{number}"><metaInformation><processInformation>
            <referenceFunction name="{process.name}" amount="{process.lines[0].amount}"
            unit="{process.lines[0].unit}"/></processInformation></metaInformation>
            <flowData>{exchanges}</flowData></dataset>"""
    whole = f'<ecoSpold xmlns="http://www.EcoInvent.org/EcoSpold01">{data_sets}</ecoSpold>'
    return saved(folder / "all.xml", whole).parent


def ecospold2(folder, *processes):
    """Waste and avoided products are negative inputs, and a treatment's reference is negative."""
    for process in processes:
        exchanges = ""
        for line in sorted(process.lines, key=lambda line: line.role == EMISSION):
            kind = "elementary" if line.role == EMISSION else "intermediate"
            sign = -1 if line.role in (WASTE, TREATED, AVOIDED) else 1
            group = {REFERENCE: 0, TREATED: 0, CO_PRODUCT: 2, EMISSION: 4}.get(line.role)
            side, group = ("input", 5) if group is None else ("output", group)
            place = """<compartment><compartment>air</compartment>
                <subcompartment>unspecified</subcompartment></compartment>"""
            exchanges += f"""<{kind}Exchange id="{id_of(process.name + line.flow)}"
                {kind}ExchangeId="{id_of(line.flow)}" amount="{sign * line.amount}">
                <name>{line.flow}</name><unitName>{line.unit}</unitName>
                {place if line.role == EMISSION else ""}{line.more.get("property", "")}
                <{side}Group>{group}</{side}Group></{kind}Exchange>"""
        whole = f"""<ecoSpold xmlns="http://www.EcoInvent.org/EcoSpold02"><activityDataset>
            <activityDescription><activity id="{id_of(process.name)}" type="1"
            {process.more.get("attributes", "")}><activityName>{process.name}</activityName>
            </activity></activityDescription><flowData>{exchanges}</flowData>
            </activityDataset></ecoSpold>"""
        saved(folder / f"{id_of(process.name)}.spold", whole)
    return folder


def simapro(folder, *processes):
    """An input names a product, and waste the product of its treatment."""
    sections = {REFERENCE: "Products", CO_PRODUCT: "Products", TREATED: "Waste treatment"}
    sections |= {INPUT: "Materials/fuels", WASTE: "Waste to treatment"}
    sections |= {AVOIDED: "Avoided products", EMISSION: "Emissions to air"}
    text = "{SimaPro 9.5.0.0}\n{CSV separator: Semicolon}\n{Decimal separator: .}\n\n"
    for process in processes:
        text += f"Process\n\nProcess name\n{process.name}\n\n"
        for line in process.lines:
            subcompartment = ";" if line.role == EMISSION else ""
            row = f"{line.flow};{subcompartment}{line.unit};{line.amount}"
            text += f"{sections[line.role]}\n{row}\n\n"
        text += "End\n\n"
    return saved(folder / "all.csv", text).parent


def workbook(folder, *processes):
    groups = {WASTE: "Residues", TREATED: "Residues", AVOIDED: "Avoided product system"}
    groups |= {REFERENCE: "Product", CO_PRODUCT: "Co-product", EMISSION: "Emission"}
    book = workbooks.empty()
    for process, column in zip(processes, "DEFGH", strict=False):
        workbooks.answer(book, "1.1.1", process.name, column)
        workbooks.answer(book, "3.1", process.name, column)
        for line in process.lines:
            direction = "Inputs" if line.role in (INPUT, TREATED) else "Outputs"
            cells = workbooks.flow(line.flow, line.amount, line.unit, direction)
            cells |= {"Process": process.name, "1.2.3": groups.get(line.role)}
            cells["1.2.4"] = "Air" if line.role == EMISSION else "Technosphere"
            cells["Reference flow"] = "yes" if line.role in (REFERENCE, TREATED) else None
            workbooks.add_row(book[workbooks.FLOWS], cells)
    folder.mkdir()
    return workbooks.saved(book, folder).parent
