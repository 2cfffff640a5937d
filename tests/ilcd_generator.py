"""Random ILCD documents, made from the field table and then spoilt."""

from xml.etree.ElementTree import Element, SubElement, tostring

from ilcd_xml import LANG

_FOREIGN = "{https://example.org/acme?a&b}"
_PIECES = [
    *[
        "a",
        "b",
        "Zoë",
        "中文",
        "😀",
        "<b>",
        "&",
        "&amp;",
        "]]>",
        '"',
        "'",
        "\\",
        "\\n",
        "#",
        "%20",
        "../",
        "@en",
        "^^",
        "1.50",
        "true",
    ],
    *["\r", "\r\n", "\n", "\t", "  ", " .\n", "\u2028", "\u0085", "\xa0", "\ufeff", "e\u0301"],
]
_SPELLINGS = {
    "boolean": ["true", "0", "1", "TRUE", "False"],
    "date": ["2024-03-01", "1.3.2024", "2024-03-01T00:00:00"],
    "dateTime": ["2024-03-01T12:00:00.500+00:00", "2024-03-01T12:00:00", "2024-03-01 9:30"],
    "decimal": ["12.500", "0.001", "100", "1,50", "1E-3", "+.5"],
    "double": ["1.50E-12", "1e-45", "3E+40", "0", "-0.0", "1,50", "1.50", "1 000,5", "NaN"],
    "integer": ["0", "7", "007", "+3", "7.0", "-1"],
    "uuid": [
        "0b2f7c1e-5d34-4a8e-9c60-7e1f3a9d4b52",
        "0B2F7C1E-5D34-4A8E-9C60-7E1F3A9D4B52",
        "{0b2f7c1e-5d34-4a8e-9c60-7e1f3a9d4b52}",
    ],
}


class Generator:
    def __init__(self, random, fault_rate):
        self.random, self.fault_rate = random, fault_rate

    def document(self, record_class):
        root = Element(record_class.tag)
        self.fill(root, record_class.content, 0)
        if record_class.kind != "list" and self.fault():
            for element in root.iter():
                element.tag = element.tag.rpartition("}")[2]
        text = tostring(root, encoding="unicode")
        return text.replace("\r", "&#13;").encode()

    def fault(self):
        return self.random.random() < self.fault_rate

    def text(self):
        return "".join(self.random.choices(_PIECES, k=self.random.randrange(5)))

    def value(self, field):
        if self.fault():
            return self.text()
        if field.codes:
            code = self.random.choice(field.codes.codes).value
            return code.upper() if self.fault() else code
        spellings = _SPELLINGS.get(field.datatype.base)
        return self.random.choice(spellings) if spellings else self.text()

    def fill(self, element, content, depth):
        for field in content.fields:
            if field.name == "-":
                continue
            count = int(self.random.random() < (0.95 if field.required else 2.2 / (depth + 3)))
            if field.name == ".":
                element.text = self.value(field)
            elif field.name[0] == "@":
                element.attrib |= {field.tag: self.value(field)} if count else {}
            elif count and depth < 9:
                is_repeated = self.fault() or (field.repeatable and self.random.random() < 0.4)
                for _ in range(1 + is_repeated * self.random.randint(1, 2)):
                    self.child(element, field, depth)
        self.spoil(element)

    def child(self, parent, field, depth):
        child = SubElement(parent, field.tag)
        if self.fault():
            child.tag = self.random.choice(["", _FOREIGN]) + field.name
        if not field.datatype:
            self.fill(child, field.section or field.part.content, depth + 1)
            return
        child.text = self.value(field)
        if field.is_multilingual or self.fault():
            odd = ["zh-CN", "en_US", "EN", "no tag!", ""]
            child.set(LANG, self.random.choice(odd if self.fault() else ["en", "de", "zh"]))
        self.spoil(child)

    def spoil(self, element):
        choice = self.random.choice
        if self.fault():
            element.set(choice(["", _FOREIGN]) + "remark", self.text())
        if self.fault():
            unknown = Element(choice(["", _FOREIGN]) + "unknown", {"why": self.text()})
            unknown.text = self.text()
            for _ in range(self.random.randrange(3)):
                inner = SubElement(unknown, choice(["", _FOREIGN]) + "inner")
                inner.text, inner.tail = self.text(), self.text()
            element.insert(self.random.randint(0, len(element)), unknown)
        if self.fault():
            element[:] = self.random.sample(list(element), len(element))
        if self.fault():
            element.text = element.text or self.text()
        if len(element) and self.fault():
            choice(list(element)).tail = self.text()
