"""Judging openLCA JSON-LD without the product: by the schema's YAML and its package."""

import json
import zipfile
from datetime import date, datetime
from functools import cache
from pathlib import Path

import olca_schema
import yaml

from support import reference

FOLDERS = {
    "parameters": "Parameter",
    "product_systems": "ProductSystem",
    "actors": "Actor",
    "dq_systems": "DQSystem",
    "epds": "Epd",
    "flow_properties": "FlowProperty",
    "flows": "Flow",
    "lcia_categories": "ImpactCategory",
    "lcia_methods": "ImpactMethod",
    "locations": "Location",
    "processes": "Process",
    "results": "Result",
    "sources": "Source",
    "unit_groups": "UnitGroup",
}
_PLAIN = {
    "GeoJSON": (dict,),
    "string": (str,),
    "boolean": (bool,),
    "double": (int, float),
    "int": (int,),
    "integer": (int,),
}
_TIMES = {"date": date.fromisoformat, "dateTime": datetime.fromisoformat}


def data_sets(package):
    """The path and the data of each, from a folder or a zip."""
    if Path(package).is_dir():
        for path in sorted(Path(package).glob("*/*.json")):
            yield path.relative_to(package).as_posix(), json.loads(path.read_bytes())
        return
    with zipfile.ZipFile(package) as archive:
        for name in archive.namelist():
            if name.count("/") == 1 and name.endswith(".json"):
                yield name, json.loads(archive.read(name))


@cache
def _definitions():
    with zipfile.ZipFile(reference("schemas/olca-schema-2.zip")) as archive:
        read = [yaml.safe_load(archive.read(n)) for n in archive.namelist() if n.endswith(".yaml")]
    return {one["name"]: one for file in read for one in file.values()}


@cache
def _properties(name):
    found = _definitions()[name]
    above = _properties(found["superClass"]) if found.get("superClass") else {}
    return above | {one["name"]: one["type"] for one in found.get("properties") or ()}


def faults(value, type_name, path=""):
    """Each way in which a value is not of that type of the schema."""
    if type_name.startswith("List["):
        if not isinstance(value, list):
            yield f"{path} is no list"
        for one in value if isinstance(value, list) else ():
            yield from faults(one, type_name[5:-1], path)
    elif type_name in _PLAIN:
        if type(value) not in _PLAIN[type_name]:
            yield f"{path} is no {type_name}"
    elif type_name in _TIMES:
        try:
            _TIMES[type_name](value)
        except (TypeError, ValueError):
            yield f"{path} is no {type_name}"
    elif items := _definitions().get(type_name, {}).get("items"):
        if value not in [item["name"] for item in items]:
            yield f"{path} is no {type_name}"
    else:
        yield from _object_faults(value, type_name, path)


def _object_faults(value, type_name, path):
    if type_name == "Ref" and isinstance(value, dict):  # to a data set of any type
        type_name = f"Ref[{value.get('@type')}]"
    is_reference = type_name.startswith("Ref[")
    if not isinstance(value, dict) or value.get("@type") != type_name.removeprefix("Ref[").strip(
        "]"
    ):
        yield f"{path} is no {type_name}"
        return
    known = _properties("Ref" if is_reference else type_name)
    for key, one in value.items():
        if key in known:
            yield from faults(one, known[key], f"{path}/{key}")
        elif key != "@context":  # of JSON-LD, not of the schema
            yield f"{path}/{key} is unknown"


def references(value):
    """The type and the id of everything inside that has one."""
    for one in value.values() if isinstance(value, dict) else value:
        if isinstance(one, dict) and "@id" in one:
            yield one["@type"], one["@id"]
        if isinstance(one, dict | list):
            yield from references(one)


def check(package):
    """Asserts that schema and package accept every file. Gives what is named but is not there."""
    there, named = set(), set()
    for path, data in data_sets(package):
        folder, name = path.split("/")
        assert name == f"{data['@id']}.json"
        found = list(faults(data, FOLDERS[folder], path))
        assert not found, found
        assert getattr(olca_schema, FOLDERS[folder]).from_dict(data).id == data["@id"]
        there.add((data["@type"], data["@id"]))
        there.update(("Unit", unit["@id"]) for unit in data.get("units", ()))
        named.update(references(data))
    assert there
    return named - there
