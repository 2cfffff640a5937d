"""Small processes and methods in EcoSpold 1, the format that takes the fewest words."""

from typing import NamedTuple
from xml.sax.saxutils import quoteattr

import lcigraph

METHOD = "Trial method"


class Line(NamedTuple):
    name: str
    amount: object = 1
    place: str = "air/unspecified"
    unit: str = "kg"
    cas: str = ""

    def xml(self, number):
        category, _, detail = self.place.partition("/")
        group = "inputGroup" if category == "resource" else "outputGroup"
        stated = {"number": number, "name": self.name, "meanValue": self.amount}
        stated |= {"category": category, "subCategory": detail, "unit": self.unit}
        pairs = (stated | {"CASNumber": self.cas}).items()
        attributes = " ".join(f"{key}={quoteattr(str(text))}" for key, text in pairs if text != "")
        return f"<exchange {attributes}><{group}>4</{group}></exchange>"


def _data_set(name, unit, amount, kind, lines, product=""):
    exchanges = "\n".join(line.xml(number) for number, line in enumerate(lines, 100))
    return f"""<ecoSpold xmlns="http://www.EcoInvent.org/EcoSpold01"><dataset number="1">
    <metaInformation><processInformation>
    <referenceFunction name="{name}" amount="{amount}" unit="{unit}"/>
    <dataSetInformation type="{kind}"/></processInformation></metaInformation>
    <flowData>{product}{exchanges}</flowData></dataset></ecoSpold>"""


def _saved(folder, name, text):
    (folder / name).mkdir(exist_ok=True)
    (folder / name / "data.xml").write_text(text, "utf-8")
    return folder / name


def process(folder, *lines, name="Trial", amount=1, unit="kg"):
    product = f"""<exchange number="1" name="{name}" meanValue="{amount}" unit="{unit}">
    <outputGroup>0</outputGroup></exchange>"""
    return _saved(folder, name, _data_set(name, unit, amount, 1, lines, product))


def method(folder, *factors):
    return _saved(folder, "method", _data_set(METHOD, "points", 1, 4, factors))


def verdict(folder, line, *factors, **options):
    """The impact of one exchange; or why it has none."""
    inputs = process(folder, line), method(folder, *factors)
    for row in lcigraph.query("impacts", inputs, {"method": METHOD}, **options):
        return row["value"]
    (row,) = lcigraph.query("uncharacterised", inputs, {"method": METHOD}, **options)
    return row["reason"]
