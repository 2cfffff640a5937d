"""Restricted data sets of several formats, and open ones that repeat them, with seeded marks.

Every text that must not get out has `zq` and a number, and every such number ends in 7654321.
"""

import json
import re
import uuid
from random import Random

from documents import exchange, process, saved
from support import ROOT

MARK = re.compile(r"zq[0-9]+|7654321", re.IGNORECASE)
# The open processes, which must still go out.
OPEN = ("Open pressing", "Open baking", "Rye bread, at bakery", "Croissant baking", "Open brewing")
_ISO = """<data_documentation_of_process xmlns="https://w3id.org/lcigraph/iso14048/xml">
<process><process_description><name>{name}</name><technology>{technology}</technology>
</process_description>{exchanges}</process><administrative_information>
<identification_number>{number}</identification_number>{access}
</administrative_information></data_documentation_of_process>"""
_ISO_INPUT = """<inputs_and_outputs><direction>Inputs</direction>
<receiving_environment>Technosphere</receiving_environment>
<related_external_system>{supplier}</related_external_system><name><name_text>{name}</name_text></name>
<amount><parameter><name>Mean</name><value>{amount}</value></parameter></amount></inputs_and_outputs>"""


class Marks(Random):
    def text(self):
        mark = f"zq{self.randrange(10**6)}"
        return self.choice(
            ["Hidden {} works", "{} und Söhne", "保密工艺{}", "{}, at plant"]
        ).format(mark)

    def number(self):
        return float(f"{self.randrange(1, 99)}.7654321")

    def id(self):
        return str(uuid.UUID(int=self.getrandbits(128), version=4))


def collections(folder, seed):
    """Gives two folders: one with the restricted data sets, and one with those that repeat them."""
    marks, closed, repeating = Marks(seed), folder / "closed", folder / "repeating"
    for write in _olca, _ilcd, _ecospold1, _ecospold2, _iso:
        write(marks, closed, repeating)
    return closed, repeating


def _olca(marks, closed, repeating):
    def data_set(folder, kind, **fields):
        stated = {"@type": kind, "@id": marks.id(), "name": marks.text(), **fields}
        saved(folder, json.dumps(stated), f"{stated['@id']}.json")
        return {key: stated[key] for key in ("@type", "@id", "name")}

    def amounts(flow, **fields):
        return [{"flow": flow, "amount": marks.number(), "unit": {"name": "kg"}, **fields}]

    name, category = marks.text(), data_set(repeating, "Category")
    product = data_set(repeating, "Flow", name=name, flowType="PRODUCT_FLOW")
    secret = data_set(
        closed,
        "Process",
        name=name,
        category=category,
        processDocumentation={"restrictionsDescription": f"Confidential. {marks.text()}"},
        parameters=[{"name": marks.text(), "value": marks.number()}],
        exchanges=amounts(product, isQuantitativeReference=True),
    )
    # A reference may be older than its target, and then has other texts.
    secret |= {
        "description": marks.text(),
        "categoryPath": [marks.text()],
        "location": marks.text(),
    }
    secret |= marks.choice([{}, {"name": marks.text()}, {"@id": secret["@id"].upper()}])
    redefined = [{"name": marks.text(), "value": marks.number(), "context": secret}]
    system = data_set(repeating, "ProductSystem", refProcess=secret, targetAmount=marks.number())
    result = data_set(repeating, "Result", productSystem=system, flowResults=amounts(product))
    impacts = [{"indicator": {"@id": marks.id(), "name": "GWP"}, "amount": marks.number()}]
    unlinked = data_set(
        repeating, "Result", name=name, impactResults=impacts, flowResults=amounts(product)
    )
    data_set(repeating, "ProductSystem", parameterSets=[{"parameters": redefined}])
    data_set(repeating, "ProductSystem", processes=[system])
    data_set(repeating, "Project", variants=[{"name": marks.text(), "productSystem": system}])
    data_set(repeating, "Epd", modules=[{"name": "A1", "result": marks.choice([result, unlinked])}])
    suppliers = secret, system, result, {"name": name, "description": marks.text()}
    inputs = [
        {"isInput": True, "amount": 2, "flow": product, "defaultProvider": s} for s in suppliers
    ]
    remarks = {"description": f"Bought from {name}.", "otherProperties": {"supplier": secret}}
    data_set(repeating, "Process", name="Open pressing", exchanges=inputs, **remarks)


def _ilcd(marks, closed, repeating):
    secret, name = marks.id(), marks.text()

    def reference(tag, by_id=True):
        key = f'refObjectId="{secret}"' if by_id else ""
        return f"""<{tag} type="process data set" {key} uri="../{marks.text()}_{secret}.xml"
        note="{marks.text()}"><c:shortDescription xml:lang="en">{name}</c:shortDescription>
        <c:shortDescription xml:lang="de">{marks.text()}</c:shortDescription></{tag}>"""

    amount = exchange(1, marks.id(), f"<meanAmount>{marks.number()}</meanAmount>")
    terms = "<c:licenseType>License fee</c:licenseType></publicationAndOwnership>"
    text = process(exchanges=amount, uuid=secret, name=name)
    saved(closed, text.replace("</publicationAndOwnership>", terms), "ilcd.xml")
    included = "".join(reference("referenceToIncludedProcesses", by_id) for by_id in (True, False))
    misplaced, technology = reference("referenceToSupplier"), f"<technology>{included}</technology>"
    saved(
        repeating, process(misplaced, technology, uuid=marks.id(), name="Open baking"), "ilcd.xml"
    )
    model = f"""<lifeCycleModelDataSet xmlns="http://eplca.jrc.ec.europa.eu/ILCD/LifeCycleModel/2017"
    xmlns:c="http://lca.jrc.it/ILCD/Common"><lifeCycleModelInformation><dataSetInformation>
    <c:UUID>{marks.id()}</c:UUID><name><baseName>{marks.text()}</baseName></name>
    </dataSetInformation><technology><processes>
    <processInstance dataSetInternalID="1" multiplicationFactor="{marks.number()}">
    {reference("referenceToProcess")}</processInstance></processes></technology>
    </lifeCycleModelInformation></lifeCycleModelDataSet>"""
    saved(repeating, model, "model.xml")


def _restricted(xml):
    tag = "<dataGeneratorAndPublication "
    return re.sub(r'\saccessRestrictedTo="0"', "", xml).replace(
        tag, f'{tag}accessRestrictedTo="1" '
    )


def _ecospold1(marks, closed, repeating):
    """An input has the name, category and local name of its supplier."""
    xml = (ROOT / "examples/ecospold1/rye-bread.xml").read_text("utf-8")
    local_name = 'localName="Roggenmehl, ab Mühle"'
    xml = xml.replace('meanValue="0.65"', f'meanValue="0.65" {local_name}')
    for text in "Rye flour, at mill", "Roggenmehl, ab Mühle", "milling":
        xml = xml.replace(f'"{text}"', f'"{marks.text()}"')
    start, mill, bakery = xml.split("<dataset ")
    saved(closed, f"{start}<dataset {_restricted(mill)}</ecoSpold>", "ecospold1.xml")
    saved(repeating, f"{start}<dataset {bakery}", "ecospold1.xml")


def _ecospold2(marks, closed, repeating):
    dairy, bakery = (p.read_text("utf-8") for p in sorted(ROOT.glob("examples/ecospold2/*")))
    parent, name = re.search('<activity id="([^"]+)"', dairy)[1], marks.text()

    def marked(xml, name):
        xml = re.sub(r' amount="[^"]*"', lambda _: f' amount="{marks.number()}"', xml)
        return re.sub(r"(<activityName[^>]*>)[^<]*", rf"\g<1>{name}", xml)

    saved(closed, _restricted(marked(dairy, name)), "parent.spold")
    for generation in "child", "grandchild":
        own = marks.id()
        ids = f'<activity id="{own}" parentActivityId="{parent}"'
        child = re.sub('<activity id="[^"]+"', ids, marked(dairy, marks.text()))
        saved(
            repeating,
            child.replace("activityDataset", "childActivityDataset"),
            f"{generation}.spold",
        )
        parent = own
    bakery = bakery.replace('amount="0.28"', f'amount="0.28" activityLinkId="{parent}"')
    comment = f'Butter</name><comment xml:lang="en">From {name}</comment>'
    saved(repeating, bakery.replace("Butter</name>", comment), "bakery.spold")


def _iso(marks, closed, repeating):
    number, name = marks.choice([marks.id(), "M-7"]), f"zq{marks.randrange(10**6)}"
    own = _ISO_INPUT.format(supplier="", name=marks.text(), amount=marks.number())
    access = "<access_restrictions>Members only</access_restrictions>"
    fields = {"name": name, "technology": "", "exchanges": own, "number": number, "access": access}
    saved(closed, _ISO.format(**fields), "iso.xml")
    included = "".join(f"<included_processes>{key}</included_processes>" for key in (number, name))
    suppliers = (
        ("Malt", f"<information_reference>{name}</information_reference>"),
        ("Hops", f"<origin_or_destination>From {name}</origin_or_destination>"),
        (name, ""),
    )
    inputs = "".join(_ISO_INPUT.format(supplier=s, name=n, amount=2) for n, s in suppliers)
    technology = f"<process_contents>{included}</process_contents>"
    fields = {"name": "Open brewing", "technology": technology, "exchanges": inputs}
    saved(repeating, _ISO.format(**fields, number="B-1", access=""), "iso.xml")
