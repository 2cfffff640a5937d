"""epd.fields against the schemas of ILCD+EPD."""

import pytest

from ilcd_xml import schema
from lcigraph.model.vocabulary import vocabulary

EPD = vocabulary("epd")
_XSD_BASES = {"double": "double", "decimal": "decimal", "boolean": "boolean", "date": "date"}


def declared_elements():
    return {
        element.name: element
        for name in ("EPD_DataSet", "Contact_Extensions_2024")
        for element in schema(name).maps.elements.values()
        if element.target_namespace in EPD.xml_namespaces.values()
    }


def added_rows():
    """The elements that the table puts into ILCD's `other`."""
    return [
        field
        for found in vocabulary("ilcd").classes.values()
        for section in found.by_path.values()
        if section.name == "other"
        for field in section.section.elements.values()
        if field.vocabulary == "epd"
    ]


def pairs(field, element, seen):
    """Each row with its declaration, checking on the way that neither has more than the other."""
    yield field, element
    content = field.section or (field.part and field.part.content)
    if not content or content in seen:
        return
    seen.add(content)
    if field.part and field.part.name == "Reference":
        assert element.type.local_name == "GlobalReferenceType"
        return
    attributes = {name: found for name, found in element.attributes.items() if name}
    assert content.attributes.keys() == attributes.keys(), field.path
    for tag, row in content.attributes.items():
        assert row.required == (attributes[tag].use == "required"), row.path
        yield row, attributes[tag]
    group = element.type.content if element.type.has_complex_content() else None
    children = list(group.iter_elements()) if group else []
    named = [child for child in children if child.name]
    assert list(content.elements) == [child.name for child in named], field.path
    assert content.is_open == (len(named) < len(children)), field.path
    has_text = element.type.has_simple_content() or element.type.has_mixed_content()
    assert bool(content.text) == has_text, field.path
    for row, child in zip(content.elements.values(), named, strict=True):
        assert (row.required, row.repeatable) == (child.min_occurs > 0, child.max_occurs != 1)
        yield from pairs(row, child, seen)


@pytest.fixture(scope="module")
def all_pairs():
    declared, seen = declared_elements(), set()
    return [pair for row in added_rows() for pair in pairs(row, declared[row.tag], seen)]


def test_every_element_of_the_schemas_has_a_row(all_pairs):
    assert declared_elements().keys() <= {field.tag for field, _ in all_pairs}


def test_code_lists_are_the_schemas(all_pairs):
    coded = [(field, declared) for field, declared in all_pairs if field.codes]
    assert {field.codes.name for field, _ in coded} == EPD.lists.keys()
    for field, declared in coded:
        assert [code.value for code in field.codes.codes] == declared.type.enumeration


def test_data_types_are_the_schemas(all_pairs):
    for field, declared in all_pairs:
        if not field.datatype or field.codes:
            continue
        if declared.type.is_complex():
            assert field.is_multilingual, field.path
        elif field.datatype.name == "Grade":
            limits = field.datatype.limits
            grades = range(int(limits["min"]), int(limits["max"]) + 1)
            assert list(grades) == declared.type.enumeration
        else:
            primitive = declared.type.primitive_type.local_name
            assert field.datatype.base == _XSD_BASES.get(primitive, "string"), field.path
            if primitive == "string":
                assert ("pattern" in field.datatype.limits) == bool(declared.type.patterns)
