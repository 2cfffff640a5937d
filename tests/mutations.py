"""Small valid files made from the field tables, and each of them with one fault in one field."""

import random
import re
import uuid
from copy import deepcopy
from typing import NamedTuple

from lxml import etree

import ilcd_xml
from lcigraph.model.vocabulary import vocabulary

LANG = "{http://www.w3.org/XML/1998/namespace}lang"
# What ids point at, and what tells one data set from another, is in every file.
ALWAYS = {"exchange", "flowProperty", "unit", "processInstance", "group", "variableParameter"}
ALWAYS |= {"dataSetInternalID", "administrativeInformation", "identificationNumber", "source"}
ALWAYS |= {"person", "number", "startYear", "endYear", "outputGroup", "elementaryOutputGroup"}
ALWAYS |= {"lognormal"}
# The schemas' choices: a file that is to have one of these leaves out the others.
CHOICES = [
    {"startYear", "startYearMonth", "startDate"},
    {"endYear", "endYearMonth", "endDate"},
    {"inputGroup", "outputGroup"},
    {"lognormal", "normal", "triangular", "uniform", "beta", "gamma", "binomial", "undefined"},
]
UNTAGGED = "untagged"
WRAPPERS = {"dataset", "activityDataset"}  # a file may hold any number of data sets
GOOD = {
    "boolean": ["true", "false"],
    "date": ["2024-02-29", "2023-01-31"],
    "dateTime": ["2024-02-29T12:00:00", "2023-01-31T08:30:00Z"],
    "interval": ["20240101/20240229", "20230101/20231231"],
    "double": ["1.5", "2.5"],
    "decimal": ["1.5", "2.5"],
    "integer": ["1", "2"],
}
BAD = {
    "boolean": ["yes", "2"],
    "date": ["2023-02-29", "03/04/2020", "spring"],
    "dateTime": ["2023-02-29T00:00:00", "2024-01-01T25:00:00", "now"],
    "interval": ["20230101/20230229", "2023"],
    "double": ["about 3", "1,234", "1.2.3"],
    "decimal": ["half", "1,234"],
    "integer": ["1.5", "first"],
}
PATTERNED = [
    *("01.00.000", "02.00.000", "000124-38-9", "007732-18-5", "57.7;11.97", "1;2", "204-696-9"),
    *("231-791-2", "2024", "2025", "2024-03", "2024-04", "1.0", "2.0", "en", "de", "SE", "FR"),
    *("8FVC9G8F+6X", "8FVC9G8F+6W"),
]


class Mutation(NamedTuple):
    name: str
    valid: bytes
    faulty: bytes
    rule: str
    line: int
    ending: str  # the XML name in which the finding's field must end


def routes(content, above=(), seen=None):
    """For each row of a class and of the classes below it, once, the rows that lead to it."""
    seen = set() if seen is None else seen
    for field in content.fields:
        if field not in seen and field.name != "-":
            seen.add(field)
            yield (*above, field)
            if inner := field.section or (field.part and field.part.content):
                yield from routes(inner, (*above, field), seen)


def _holds_wanted(field):
    inner = field.section.fields if field.section else ()
    return field.key in ALWAYS or any(map(_holds_wanted, inner))


class Maker:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.word = "w" + self.uuid()[:7]

    def uuid(self):
        return str(uuid.UUID(int=self.random.getrandbits(128)))

    def good(self, field):
        """Two values that the field allows."""
        limits, base = field.datatype.limits, field.datatype.base
        if field.codes and field.codes.codes:
            return [code.value for code in (field.codes.codes * 2)[:2]]
        if base in ("uuid", "link"):
            return [("urn:uuid:" if base == "link" else "") + self.uuid() for _ in "ab"]
        if field.key == "dataType":
            return ["Process", "Flow"]
        if field.key == "statedAmount":  # text to the schema, but a number to those who read it
            return GOOD["double"]
        length = int(limits.get("length", 99))
        found = [*GOOD.get(base, [self.word[:length], "x"]), *PATTERNED, self.uuid(), self.uuid()]
        return [text for text in found if re.fullmatch(limits.get("pattern", ".*"), text)][:2]

    def fill(self, element, content, route):
        """Add what is required, and the route. Gives the element that holds the route's end."""
        holder = element if len(route) == 1 else None
        rivals = next((c for c in CHOICES if route and route[0].name in c), ())
        for field in content.fields:
            is_next = bool(route) and field is route[0]
            is_needed = field.required or field.name == "." or _holds_wanted(field)
            if field.name == "-" or not (is_next or (is_needed and field.name not in rivals)):
                continue
            if field.name == ".":
                element.text = self.good(field)[0]
            elif field.name[0] == "@":
                element.set(field.tag, self.good(field)[0])
            elif field.datatype:
                child = etree.SubElement(element, field.tag)
                child.text = self.good(field)[0]
                if field.is_multilingual:
                    child.set(LANG, "en")
            else:
                child, inner = etree.SubElement(element, field.tag), field.section
                found = self.fill(child, inner or field.part.content, route[1:] if is_next else ())
                holder = holder if found is None else found
                if field.name == "other":  # it may not be empty
                    etree.SubElement(child, "{https://example.org/extension}remark")
        return holder

    def faults(self, field):
        """Each as the rule that it breaks, and the bad value if it has one."""
        if field.name in WRAPPERS:
            return
        if field.required and not (field.name == "." and field.is_plain):
            yield "incomplete" if field.conditional or field.section else "required", None
        if field.name[0] not in "@." and (field.per_language or not field.repeatable):
            yield "repeated", None
        # EcoSpold 2 allows any number of remarks with no language.
        if field.per_language and field.datatype.name != "Words32000":
            yield "repeated", UNTAGGED
        if not field.datatype:
            return
        limits, base = field.datatype.limits, field.datatype.base
        if field.codes and field.codes.codes:
            yield "code" if field.codes.is_closed else "new-term", "Zzyzx"
            return
        if base in BAD:
            yield "type", self.random.choice(BAD[base])
        elif base == "uuid" or "pattern" in limits:
            yield "type", "? ?"
        if "max" in limits:
            yield "type", str(int(limits["max"]) + 1)
        if "digits" in limits:
            yield "type", self.random.choice(["123456", "1.2345", "123.456"])
        if "length" in limits:
            yield "length", "é" * (int(limits["length"]) + 1)


def _xml(root):
    return etree.tostring(root, pretty_print=True, encoding="utf-8")


def _line(root, element):
    place = list(root.iter()).index(element)
    return list(etree.fromstring(_xml(root)).iter())[place].sourceline


def _spoil(maker, holder, field, rule, text):
    """Gives the element on whose line the fault must be reported."""
    if field.name == ".":
        holder.text = text
    elif field.name[0] == "@" and text is None:
        del holder.attrib[field.tag]
    elif field.name[0] == "@":
        holder.set(field.tag, text)
    elif rule == "repeated":
        first = holder.find(field.tag)
        first.addnext(second := deepcopy(first))
        if text == UNTAGGED:
            second.text = maker.good(field)[1]
            del first.attrib[LANG], second.attrib[LANG]
        elif field.datatype:
            second.text = maker.random.choice(maker.good(field))  # RDF hides an equal one
        return second
    elif text is None:
        holder.remove(holder.find(field.tag))
    else:
        holder.find(field.tag).text = text
        return holder.find(field.tag)
    return holder


def mutations(table, records):
    """For every row of the table that those classes of record reach."""
    seen = set()
    for name in records:
        record = vocabulary(name.partition(":")[0]).classes[name.partition(":")[2]]
        for route in routes(record.content, seen=seen):
            field = route[-1]
            label = f"{record.name}-{'-'.join(step.name.strip('@.') for step in route[-3:])}"
            faults = Maker(label).faults(field) if field.vocabulary == table else ()
            for number, (rule, text) in enumerate(faults):
                maker = Maker(f"{label} {len(seen)} {number}")
                root = etree.Element(record.tag)
                holder = maker.fill(root, record.content, route)
                valid = _xml(root)
                line = _line(root, _spoil(maker, holder, field, rule, text))
                ending = (route[-2] if field.name == "." else field).name.lstrip("@")
                file = f"{len(seen)}-{label}-{rule}-{UNTAGGED if text == UNTAGGED else number}.xml"
                yield Mutation(file, valid, _xml(root), f"{table}/{rule}", line, ending)


def ilcd_schema(root_tag):
    name = etree.QName(root_tag).localname
    name = {"CategorySystem": "Categories"}.get(name, name.removeprefix("ILCD"))
    return ilcd_xml.schema(f"ILCD_{name[0].upper()}{name[1:]}")
