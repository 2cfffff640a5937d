"""Generated openLCA packages: a database shaped like ecoinvent, and one very large method.

ecoinvent 3 has about twelve product inputs and eighteen elementary exchanges for each process.
Most inputs come from a few markets, such as those for electricity, heat and transport, and
the rest from the process's own sector. That puts most processes into one large loop.
"""

import json
import random
import uuid
import zipfile
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

METHODS = 16
_INPUTS, _EMISSIONS = 12, 18  # on average
_ELEMENTARY_FLOWS, _FACTORS = 2000, 400
_SECTOR = 40  # processes
_FROM_MARKETS = 0.6  # of the inputs
_PROCESSES_FOR_A_MARKET = 10
_MEDIA = "air", "water", "soil"
_FOLDERS = {
    "UnitGroup": "unit_groups",
    "FlowProperty": "flow_properties",
    "Flow": "flows",
    "Process": "processes",
    "ImpactCategory": "lcia_categories",
}


def id_of(kind: str, number: int = 0) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_OID, f"{kind} {number}"))


def _ref(kind: str, number: int = 0) -> dict:
    return {"@type": kind, "@id": id_of(kind, number)}


def _flow(number: int, name: str, flow_type: str, category: str) -> dict:
    mass = {"flowProperty": _ref("FlowProperty"), "conversionFactor": 1, "isRefFlowProperty": True}
    own = {"name": name, "flowType": flow_type, "category": category, "flowProperties": [mass]}
    return _ref("Flow", number) | own


def _measures_and_elementary_flows(count: int) -> Iterator[dict]:
    """Elementary flows have negative numbers, and a product has that of its process."""
    kg = _ref("Unit") | {"name": "kg", "conversionFactor": 1, "isRefUnit": True}
    yield _ref("UnitGroup") | {"name": "Units of mass", "units": [kg]}
    yield _ref("FlowProperty") | {"name": "Mass", "unitGroup": _ref("UnitGroup")}
    for number in range(1, count + 1):
        category = f"Elementary flows/Emission to {_MEDIA[number % len(_MEDIA)]}/unspecified"
        yield _flow(-number, f"Substance {number}", "ELEMENTARY_FLOW", category)


def _method(number: int, flows: list[int], draw: random.Random) -> dict:
    factors = [{"flow": _ref("Flow", -flow), "value": draw.lognormvariate(0, 2)} for flow in flows]
    own = {"name": f"Impact {number}", "refUnit": "points", "impactFactors": factors}
    return _ref("ImpactCategory", number) | own


def _processes(count: int, draw: random.Random) -> Iterator[dict]:
    markets = draw.sample(range(count), count // _PROCESSES_FOR_A_MARKET)
    emitted = range(1, _ELEMENTARY_FLOWS + 1)
    by_rank = list(accumulate(rank**-1.2 for rank in range(1, len(markets) + 1)))
    by_substance = list(accumulate(1 / rank for rank in emitted))
    for number in range(count):
        sector = range(start := number - number % _SECTOR, min(count, start + _SECTOR))
        suppliers = {
            draw.choices(markets, cum_weights=by_rank)[0]
            if draw.random() < _FROM_MARKETS
            else draw.choice(sector)
            for _ in range(draw.randint(1, 2 * _INPUTS + 3))
        }
        emissions = draw.choices(
            emitted, cum_weights=by_substance, k=draw.randint(0, 2 * _EMISSIONS + 6)
        )
        product = {"flow": _ref("Flow", number), "amount": 1, "isQuantitativeReference": True}
        inputs = [
            {"flow": _ref("Flow", supplier), "amount": draw.random() / len(suppliers)}
            | {"isInput": True, "defaultProvider": _ref("Process", supplier)}
            for supplier in sorted(suppliers - {number})
        ]
        outputs = [
            {"flow": _ref("Flow", -flow), "amount": draw.lognormvariate(-6, 2)}
            for flow in sorted(set(emissions))
        ]
        own = {"name": f"Production {number}", "exchanges": [product, *inputs, *outputs]}
        yield _flow(number, f"Product {number}", "PRODUCT_FLOW", "Products")
        yield _ref("Process", number) | own


def _package(path: Path, *data_sets: Iterator[dict]) -> Path:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        for data_set in (data_set for group in data_sets for data_set in group):
            name = f"{_FOLDERS[data_set['@type']]}/{data_set['@id']}.json"
            package.writestr(name, json.dumps(data_set))
    return path


def linked_database(processes: int, path: Path) -> Path:
    """Write a zip of linked processes with their flows and sixteen methods."""
    draw, flows = random.Random(0), range(1, _ELEMENTARY_FLOWS + 1)
    methods = (_method(number, draw.sample(flows, _FACTORS), draw) for number in range(METHODS))
    basics = _measures_and_elementary_flows(_ELEMENTARY_FLOWS)
    return _package(path, basics, methods, _processes(processes, draw))


def large_method(factors: int, path: Path) -> Path:
    """Write a zip of one method that has a factor for each of so many flows, which it lacks."""
    method = _method(0, list(range(1, factors + 1)), random.Random(0))
    mass = {"flowProperty": _ref("FlowProperty"), "unit": _ref("Unit") | {"name": "kg"}}
    for number, factor in enumerate(method["impactFactors"]):
        category = f"Elementary flows/Emission to {_MEDIA[number % len(_MEDIA)]}/unspecified"
        factor["flow"] |= {"name": f"Substance {number}", "category": category}
        factor |= mass
    return _package(path, iter([method]))
