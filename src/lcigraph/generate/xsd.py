"""Generate the XML schema of our ISO/TS 14048 files, which A.3 d) of the standard asks for.

An *entry* is a numbered item of the standard's Annex A, and becomes an element. A *set* is an entry
that groups others, and becomes a complex type. A *void* is the standard's word for a missing value.
"""

from lxml import etree

from lcigraph.model.annex import documentation_class
from lcigraph.model.fields import DataType, Field, NodeClass
from lcigraph.model.namespaces import LCI
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.xml import Element, local_name

_XS = "http://www.w3.org/2001/XMLSchema"
_XML = "http://www.w3.org/XML/1998/namespace"
_BASES = {"date": "xs:date", "double": "xs:double", "integer": "xs:integer"}
_PATTERNS = {"interval": "[0-9]{8}/[0-9]{8}", "double": "[^IN]+"}
_ABOUT = (
    "The data documentation format of ISO/TS 14048:2002 in XML, as lcigraph writes it. Names "
    "follow A.3 c). Every entry is optional, and one that is left out is void. A text may stand "
    "once in each language, with xml:lang. Generated from model/tables/iso14048.fields."
)
_OWN_ATTRIBUTES = {
    "DataDocumentation": "id, version and scope name the record where 3.1 to 3.3 do not",
    "InputOrOutput": "flow is the id of its flow; reference and reminder are true or false",
}


def files() -> dict[str, str]:
    """Return the schema, by its path."""
    table, record = vocabulary("iso14048"), documentation_class()
    namespace = table.xml_namespaces["iso"]
    schema = etree.Element(
        f"{{{_XS}}}schema",
        {"targetNamespace": namespace, "elementFormDefault": "qualified"},
        nsmap={"xs": _XS, None: namespace},
    )
    _explain(schema, _ABOUT)
    name = local_name(record.tag)
    _explain(_add(schema, "element", name=name, type=record.name), record.row["definition"])
    many = _add(schema, "element", name="data_documentations")
    _explain(many, "Any number of documentations in one file.")
    _add(_add(many, "complexType/sequence"), "element", ref=name, **_occurs(True))
    for node_class in table.classes.values():
        # A class that is reached through a field with no XML name ("-") needs no type.
        if not any(row.part is node_class and row.name == "-" for row in table.fields):
            _add_set(schema, node_class)
    in_languages = {row.datatype for row in table.fields if row.number and row.is_multilingual}
    for datatype in table.types.values():
        _add_type(schema, datatype, datatype in in_languages)
    for codes in table.lists.values():
        if codes.is_closed:
            terms = _add(
                _add(schema, "simpleType", name=codes.name), "restriction", base="xs:token"
            )
            for code in codes.codes:
                _add(terms, "enumeration", value=code.value)
    void = _add(_add(schema, "simpleType", name="RealOrVoid"), "union", memberTypes="Real")
    _add(_add(void, "simpleType/restriction", base="xs:token"), "length", value="0")
    etree.indent(schema)
    text = etree.tostring(schema, encoding="unicode")
    return {"ontology/iso14048.xsd": f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'}


def _add(parent: Element, path: str, /, **attributes: str) -> Element:
    """Add nested schema elements along a path, and return the last, which gets the attributes."""
    for name in path.split("/"):
        parent = etree.SubElement(parent, f"{{{_XS}}}{name}")
    parent.attrib.update(attributes)
    return parent


def _explain(parent: Element, text: str) -> None:
    _add(parent, "annotation/documentation").text = text


def _occurs(repeatable: bool) -> dict[str, str]:
    return {"minOccurs": "0", "maxOccurs": "unbounded"} if repeatable else {"minOccurs": "0"}


def _add_set(schema: Element, node_class: NodeClass) -> None:
    definition = _add(schema, "complexType", name=node_class.name)
    sequence = _add(definition, "sequence")
    for row in node_class.fields.values():
        if row.number:
            _add_entry(sequence, row, _type_name(row), **_occurs(row.repeatable))
        elif row.part:  # our unnumbered pair of a name and a value, written as two elements
            pairs = _add(sequence, "sequence", **_occurs(True))
            _explain(pairs, "Each name with its value. An empty element is a void.")
            name, value = row.part.fields.values()
            _add_entry(pairs, name, _type_name(name))
            _add_entry(pairs, value, "RealOrVoid")
    if own := _OWN_ATTRIBUTES.get(node_class.name):
        attributes = _add(definition, "anyAttribute", namespace=LCI, processContents="skip")
        _explain(attributes, f"Optional, and no part of the standard: {own}.")


def _add_entry(parent: Element, row: Field, type_name: str, **occurs: str) -> None:
    element = _add(parent, "element", name=row.name, type=type_name, **occurs)
    _explain(element, f"{row.number} {row.label}. {row.definition}")


def _type_name(row: Field) -> str:
    if row.part:
        return row.part.name
    assert row.datatype
    if row.codes and row.codes.is_closed:
        return row.codes.name
    return f"{row.datatype.name}InLanguage" if row.is_multilingual else row.datatype.name


def _add_type(schema: Element, datatype: DataType, in_languages: bool) -> None:
    assert datatype.row
    simple = _add(schema, "simpleType", name=datatype.name)
    _explain(simple, datatype.row["definition"])
    limits = _add(simple, "restriction", base=_BASES.get(datatype.base, "xs:string"))
    if "length" in datatype.limits:
        _add(limits, "maxLength", value=datatype.limits["length"])
    if datatype.base in _PATTERNS:  # for a Real it rules out INF and NaN
        _add(limits, "pattern", value=_PATTERNS[datatype.base])
    if in_languages:
        tagged = _add(schema, "complexType", name=f"{datatype.name}InLanguage")
        extension = _add(tagged, "simpleContent/extension", base=datatype.name)
        # A wildcard for xml:lang, because importing its schema would need a second file.
        _add(extension, "anyAttribute", namespace=_XML, processContents="skip")
