"""Read ILCD+EPD, the extension of ILCD for environmental product declarations.

An EPD is a process whose exchanges and LCIA results are indicators, with an amount for each life
cycle module. This module reads those amounts and a flow's material properties as numbers, and has
the rules that add an EPD's fields to the ISO layer.

An amount is *void* if it counts as not stated. A flow's *size* is the amount of its reference
property, such as 1000 for a flow that stands for 1000 kg. MatML is the XML language for material
properties that ILCD+EPD embeds in flows.
"""

import re
from collections.abc import Iterator

from lcigraph.formats.ilcd.flows import resolve_flow
from lcigraph.formats.ilcd.references import target_of
from lcigraph.lift.format import Declaration, Scenario
from lcigraph.lift.lifters.inline_markup import text_of
from lcigraph.lift.mapping.rules import Each, Item, Rule, Scope, parameter
from lcigraph.lift.record import Note, Record
from lcigraph.model.spelling import read_double, shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, best_text, in_language
from lcigraph.read.xml import Element

_MATML = {"": "http://www.matml.org/"}
_MATML_DOC = f"{{{_MATML['']}}}MatML_Doc"
_UNIT_GROUP = "epd:referenceToUnitGroupDataSet"
_FLOW = "referenceToFlowDataSet"


# The format leaves an undeclared result empty. Publishers also copy the marks of EN 15804 from the
# printed table: not declared, not relevant, not assessed, and the same for a module or indicator.
_NOT_DECLARED = re.compile(r"[mi]?n[dra]|nan|null|none|(module)?not(declared|relevant|assessed)|x?")
_PUNCTUATION = re.compile(r"[\s./*()_\u2010-\u2015-]")


def is_not_declared(text: str) -> bool:
    """Tell whether a result is empty or a mark such as "ND" or "MNR"."""
    return bool(_NOT_DECLARED.fullmatch(_PUNCTUATION.sub("", text.lower())))


def is_epd_type(type_of_data_set: str) -> bool:
    """Tell whether a type of data set is "EPD", which is in use though ILCD's schema lacks it."""
    return type_of_data_set.upper() == "EPD"


def has_results(part: Node) -> bool:
    """Tell whether an exchange or an LCIA result is an EPD's indicator, with amounts by module."""
    return "epd:amount" in part.parts or _UNIT_GROUP in part.parts


def declared_amount(scope: Scope, amount: Value) -> Value | None:
    """Return what the amount of the exchange in scope stands for, or None if it is void.

    In an EPD, an indicator's 0 is void, and a product's amount is multiplied by its flow's size.
    Outside one, the amount stays as it is.
    """
    if has_results(scope.node):
        return None if amount.number == 0 else amount  # the schema demands some number
    if scope.record.cached(_is_declaration, scope.record.root):
        flow, number = resolve_flow(scope, scope.node.nodes(_FLOW)), amount.number
        size = Value(flow.description.size if flow else "")
        if size.text and size.number is None:
            return None
        # ÖKOBAUDAT writes "1000 kg" as 1 of a flow whose mass is 1000. A size of 0 is only a
        # template's default, and is ignored.
        if number and size.number and size.number != 1:
            return amount._replace(text=shortest(number * size.number))
    return amount


def _is_declaration(record: Record, process: Node) -> bool:
    """Tell whether a process is an EPD. Some tools keep ILCD's own types, so results count too."""
    indicators = (*process.nodes("exchange"), *process.nodes("lciaResult"))
    return (
        "epd:subType" in process.values
        or is_epd_type(process.text("typeOfDataSet"))
        or any(map(has_results, indicators))
    )


def declaration(record: Record) -> Declaration:
    """Return what an EPD's page shows beside its results: owners, standards, dates, scenarios."""
    process = record.root
    return Declaration(
        process.nodes("referenceToOwnershipOfDataSet"),
        process.nodes("compliance/referenceToComplianceSystem"),
        process.text("epd:expirationDate")[:10] or process.text("dataSetValidUntil"),
        [
            Scenario(
                scenario.text("scenarioName"),
                best_text(scenario.get("description")),
                scenario.text("scenarioGroup"),
                scenario.is_true("isDefault"),
            )
            for scenario in process.nodes("epd:scenario")
        ],
        published=process.text("epd:publicationDate")[:10],
    )


def add_results(record: Record, indicator: Node) -> None:
    """Give an exchange or an LCIA result its name and unit, and each module its number."""
    named = indicator.nodes(_FLOW) or indicator.nodes("referenceToLCIAMethodDataSet")
    for key, references in ("epd:indicator", named), ("epd:unit", indicator.nodes(_UNIT_GROUP)):
        if name := in_language(references[0].get("shortDescription") if references else []):
            record.add(indicator, key, name.text, "", name.origin)
    for amount in indicator.nodes("epd:amount"):
        text = amount.text("statedAmount")
        if number := read_double(text):
            record.add(amount, "value", number, "", amount.origin)
            _note_spelling(record, amount, text, number)
        elif not is_not_declared(text):
            message = f'"{text}" is no number, and is read as not declared. Write 1.5 or 2.3E-6.'
            record.note(Note("epd/amount", amount, "text()", message, amount.origin, text))


def add_material_properties(record: Record, flow: Node, root: Element) -> None:
    """Add a node to a flow for each of its MatML properties.

    MatML keeps a property's value apart from its name and unit. The node has all three.
    """
    field = flow.node_class.fields["epd:materialProperty"]
    assert field.part
    amount_field = field.part.fields["statedAmount"]
    for document in root.iter(_MATML_DOC):
        listed = document.iterfind("Metadata/PropertyDetails", _MATML)
        details = {entry.get("id", "").strip(): entry for entry in listed}
        for bulk in document.iterfind("Material/BulkDetails", _MATML):
            for data in bulk.iterfind("PropertyData", _MATML):
                about = details.get(data.get("property", "").strip())
                amount = data.find("Data", _MATML)
                stated = "" if amount is None else text_of(amount_field, amount).strip()
                texts = {
                    "name": "" if about is None else _text(about, "Name"),
                    "materialName": _text(bulk, "Name"),
                    "statedAmount": stated,
                    "value": read_double(stated) or "",
                    "unit": "" if about is None else _material_unit(about),
                }
                part = flow.add_part(field, data)
                for key, text in texts.items():
                    record.add(part, key, text, "", data)
                _note_spelling(record, part, stated, texts["value"])


def _note_spelling(record: Record, node: Node, text: str, number: str) -> None:
    if number and number != text:
        message = f'"{text}" is read as "{number}". Write it so.'
        record.note(Note("epd/spelling", node, "text()", message, node.origin, text, number))


def _text(element: Element, name: str) -> str:
    return element.findtext(name, "", _MATML).strip()


def _material_unit(details: Element) -> str:
    """Return the name of a MatML unit, else its factors, as in "kg m^-3"."""
    units = details.find("Units", _MATML)
    if units is None:
        return ""
    factors = (
        f"{_text(unit, 'Name')}^{unit.get('power', '1').strip()}".removesuffix("^1")
        for unit in units.iterfind("Unit", _MATML)
    )
    return units.get("name", "").strip() or " ".join(factors)


def _unit(scope: Scope, groups: list[Node]) -> Iterator[Item]:
    group = target_of(scope.record, groups[0])
    yield (group and group.description.unit) or scope.node.text("epd:unit")


def _by_module(scope: Scope, amounts: list[Node]) -> Iterator[Item]:
    for amount in amounts:
        for value in amount.get("value"):
            name, scenario = f"Module {amount.text('module')}".strip(), amount.text("scenarioName")
            yield parameter(f"{name} ({scenario})" if scenario else name, value)


def _aggregation(scope: Scope, types: list[Value], subtypes: list[Value]) -> Iterator[Item]:
    if types and is_epd_type(types[0].text):
        is_average = any(subtype.text == "average dataset" for subtype in subtypes)
        yield (
            "Both horizontally and vertically aggregated" if is_average else "Vertically aggregated"
        )


# These go before ILCD's own rules, since the first value for an entry stands.
EXCHANGE_RULES: list[Rule | Each] = [
    Rule("1.2.12.2.1", _UNIT_GROUP, _unit, "In an EPD: its reference unit, else its description."),
    Rule(
        "1.2.12.3",
        "epd:amount",
        _by_module,
        'In an EPD: a parameter for each declared module and scenario, such as "Module A1-A3". '
        "The 0 that stands beside them as the mean amount is void. The declared product's Mean "
        "is its amount times that of its flow's reference property.",
    ),
]
PROCESS_RULES: list[Rule | Each] = [
    Rule(
        "1.1.5",
        "typeOfDataSet epd:subType",
        _aggregation,
        "An EPD is Vertically aggregated, and an average one horizontally too.",
    ),
    Rule("1.1.7.1", "epd:publicationDate"),
    Rule("1.1.7.2", "epd:expirationDate"),
]
