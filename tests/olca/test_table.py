"""The field table against the schema's own YAML."""

import re
import zipfile

import pytest
import yaml

from lcigraph.model.vocabulary import vocabulary
from support import reference

# Messages go to and from a calculation server. No data set holds one, so no package does.
ABSTRACT_OR_MESSAGE = re.compile(
    r"\w*Entity|CalculationSetup|LinkingConfig|(Simple|Flow|Impact)Result|ResultState|UpstreamNode"
    r"|Sankey\w+|(Tech|Envi)Flow(Value)?|(Cost|Group|Impact)Value"
)


def schema(version):
    with zipfile.ZipFile(reference(f"schemas/olca-schema-{version}.zip")) as packed:
        names = [name for name in packed.namelist() if name.endswith(".yaml")]
        stated = [yaml.safe_load(packed.read(name)) for name in names]
    return {one["name"]: one for each in stated for one in each.values()}


def properties(types, name):
    above = types[name].get("superClass")
    return (properties(types, above) if above else []) + types[name].get("properties", [])


def is_record(types, name):
    above = types[name].get("superClass")
    return bool(above) and (above in ("RootEntity", "CategorizedEntity") or is_record(types, above))


def gaps(types, name, content, seen):
    """What the type has, at any depth, and the table lacks."""
    if (name, id(content)) in seen:
        return
    seen.add((name, id(content)))
    for stated in properties(types, name):
        rows = [field for field in content.fields if field.name == stated["name"]]
        inner = stated["type"].removeprefix("List[").partition("[")[0].rstrip("]")
        kind = types.get(inner, {})
        if "items" in kind:
            codes = [row.codes for row in rows if row.codes]
            lacking = [one for one in kind["items"] if not any(c.find(one["name"]) for c in codes)]
            yield from (f"{name}.{stated['name']} = {one['name']}" for one in lacking)
        elif kind:
            holders = [row.section or row.part.content for row in rows if row.section or row.part]
            if not holders:
                yield f"{name}.{stated['name']}"
            for holder in holders[:1]:
                yield from gaps(types, inner, holder, seen)
        elif not rows:
            yield f"{name}.{stated['name']}"
        if rows and stated["type"].startswith("List") and not any(row.repeatable for row in rows):
            yield f"{name}.{stated['name']} is a list"


@pytest.mark.parametrize("version", [1, 2])
def test_the_table_has_every_field_and_code_of_every_data_set(version):
    types, ours = schema(version), {one.tag: one for one in vocabulary("olca").records}
    kinds = {name for name in types if is_record(types, name)}
    assert len(kinds & set(ours)) >= 14
    seen = set()
    found = [
        gap for name in kinds & set(ours) for gap in gaps(types, name, ours[name].content, seen)
    ]
    assert found == []
    unused = {name for name in types if "items" not in types[name]} - {name for name, _ in seen}
    assert [name for name in unused if not ABSTRACT_OR_MESSAGE.fullmatch(name)] == []
