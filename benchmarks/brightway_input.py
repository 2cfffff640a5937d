"""An openLCA package of schema 1, rewritten so that Brightway's importer can calculate it.

bw2io reads only schema 2, knows no default providers, and refuses a process with several products
but no allocation. So each product gets a process and a flow of its own here, with its share of the
exchanges. Inputs without a provider are left out. This is not timed, and both tools get its result.
"""

import json
import uuid
import zipfile
from collections.abc import Iterator
from pathlib import Path

_RENAMED = {
    "input": "isInput",
    "quantitativeReference": "isQuantitativeReference",
    "referenceFlowProperty": "isRefFlowProperty",
    "referenceUnit": "isRefUnit",
}


def _in_schema_2(stated: dict) -> dict:
    data = {_RENAMED.get(key, key): value for key, value in stated.items() if key != "@context"}
    if "categoryPath" in data:
        data["category"] = "/".join(data.pop("categoryPath"))
    elif isinstance(category := data.get("category"), dict):
        data["category"] = "/".join(filter(None, (category.get("category"), category["name"])))
    return data


def _is_function(exchange: dict) -> bool:
    kind = "WASTE_FLOW" if exchange.get("isInput") else "PRODUCT_FLOW"
    is_own = exchange["amount"] and not exchange.get("avoidedProduct")
    return bool(is_own) and exchange["flow"]["flowType"] == kind


def _own_id(process: dict, flow: dict) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_OID, process["@id"] + flow["@id"]))


def _share(process: dict, function: dict, exchange: dict) -> float:
    for factor in process.get("allocationFactors", ()):
        is_chosen = factor["allocationType"] == process.get("defaultAllocationMethod")
        if is_chosen and factor["product"]["@id"] == function["flow"]["@id"]:
            only_for = factor.get("exchange", exchange)
            if only_for["internalId"] == exchange["internalId"]:
                return factor["value"]
    return 1


def _exchanges(process: dict, function: dict, offered: set[str]) -> Iterator[dict]:
    for stated in process["exchanges"]:
        exchange = {key: value for key, value in stated.items() if "Formula" not in key}
        flow, is_avoided = stated["flow"], exchange.pop("avoidedProduct", False)
        provider = process if stated is function else exchange.get("defaultProvider")
        exchange["isQuantitativeReference"] = stated is function
        if stated is not function:
            exchange["amount"] *= _share(process, function, stated) * (-1 if is_avoided else 1)
        if flow["flowType"] == "ELEMENTARY_FLOW":
            yield exchange
        elif stated is function or (provider and not _is_function(stated)):
            flow = flow | {"@id": _own_id(provider, flow), "flowType": "PRODUCT_FLOW"}
            if flow["@id"] in offered:
                exchange.pop("defaultProvider", None)  # the flow now tells it
                yield exchange | {"flow": flow, "isInput": stated is not function}


def rewritten(source: Path, target: Path) -> Path:
    """Write the zip of a database or of a method again as `target`."""
    with zipfile.ZipFile(source) as package:
        names = [name for name in package.namelist() if "/" in name and name.endswith(".json")]
        kept = (name for name in names if not name.startswith("categories/"))
        files = {name: json.loads(package.read(name), object_hook=_in_schema_2) for name in kept}
    for name in (name for name in files if name.startswith("lcia_methods/")):
        files[name] = dict.fromkeys(("description", "version", "lastChange"), "") | files[name]
    processes = [files.pop(name) for name in list(files) if name.startswith("processes/")]
    functions = {
        _own_id(process, exchange["flow"]): (process, exchange)
        for process in processes
        for exchange in filter(_is_function, process["exchanges"])
    }
    for own_id, (process, function) in functions.items():
        flow, process_id = function["flow"]["@id"], str(uuid.uuid5(uuid.NAMESPACE_URL, own_id))
        product = {"@id": own_id, "flowType": "PRODUCT_FLOW"}
        files[f"flows/{own_id}.json"] = files[f"flows/{flow}.json"] | product
        exchanges = list(_exchanges(process, function, set(functions)))
        own = {"@id": process_id, "exchanges": exchanges, "allocationFactors": []}
        files[f"processes/{process_id}.json"] = {"location": {"name": "GLO"}} | process | own
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as package:
        for name, data in files.items():
            package.writestr(name, json.dumps(data))
    return target
