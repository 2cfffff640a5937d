"""Every library query against the XML: on the example, and on TianGong with both USLCI files.

LCIGRAPH_TEST_STORE may name a store that already holds those three, to save loading them.
"""

import csv
import os
import re
import shutil
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import unquote

import pytest

import inventories
from four_steps import Suppliers, is_supplied
from inventories import text
from lcigraph import Store
from lcigraph.querying.library import library
from stores import BREAD, CLIMATE, ask, load
from support import EXAMPLE, lcigraph, reference, tiangong

TIANGONG_METHODS = "6209b35f-9447-40b5-b68c-a1099e3674a0", "b5c611c6-def3-11e6-bf01-fe55135034f3"


@dataclass
class Case:
    store: Path
    folder: Path  # of its ILCD collection
    processes: list
    method: str
    process: str

    def __post_init__(self):
        self.ask = partial(ask, self.store)
        self.ilcd = [p for p in self.processes if p.collection == self.folder.name]
        self.one = next(p for p in self.ilcd if p.id == self.process)
        self.exchanges = [(p, e) for p in self.processes for e in p.exchanges]
        self.factors = inventories.ilcd_factors(self.folder / "lciamethods" / f"{self.method}.xml")


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    store = load(tmp_path_factory.mktemp("store"), EXAMPLE)
    processes = list(inventories.ilcd_processes(EXAMPLE))
    return Case(store, EXAMPLE, processes, CLIMATE, BREAD)


@pytest.fixture(scope="module")
def databases(tmp_path_factory):
    folder, first, second = tiangong(), *(reference(f"data/uslci-ecospold{n}.zip") for n in "12")
    store = os.environ.get("LCIGRAPH_TEST_STORE")
    store = store or load(tmp_path_factory.mktemp("store"), folder, first, second, jobs=None)
    processes = [
        *inventories.ilcd_processes(folder),
        *inventories.ecospold1_processes(first),
        *inventories.ecospold2_processes(second),
    ]
    one = "0059b3c2-8989-44a7-882e-c26a3dc06a2f"
    return Case(Path(store), folder, processes, TIANGONG_METHODS[0], one)


@pytest.fixture(params=["example", pytest.param("databases", marks=pytest.mark.database)])
def case(request):
    return request.getfixturevalue(request.param)


def cells(rows, *columns):
    return Counter(tuple(row[column] for column in columns) for row in rows)


def test_every_query_is_tested_here():
    tested = {name.removeprefix("test_").replace("_", "-") for name in globals()}
    assert library().keys() - tested == {"epd-results", "stored-impacts"}  # tested with their files


def test_processes(case):
    assert cells(case.ask("processes"), "collection", "process_id", "location", "year") == Counter(
        (p.collection, p.id, p.location, p.year) for p in case.processes
    )
    one = case.one
    rows = case.ask("processes", year=one.year, location=one.location.lower())
    assert cells(rows, "process_id") == Counter(
        (p.id,)
        for p in case.processes
        if p.year == one.year and f"-{one.location}-" in f"-{p.location}-"
    )


def test_processes_by_name_class_and_type(case):
    def having(path, word):
        texts = ((p, " ".join(e.text or "" for e in p.root.iterfind(path))) for p in case.ilcd)
        return Counter((p.id,) for p, joined in texts if word in joined.lower())

    def found(**values):
        return cells(case.ask("processes", collection=case.folder.name, **values), "process_id")

    assert found(name="FLOUR") == having(".//{*}dataSetInformation/{*}name/*", "flour") != {}
    assert found(**{"class": "electricity"}) == having(".//{*}class", "electricity") != {}
    assert found(type="gate-to-gate") == having(".//{*}typeOfDataSet", "unit process") != {}


def direction(exchange):
    return {True: "Inputs", False: "Outputs"}.get(exchange.is_input)


def test_exchanges(case):
    rows = case.ask("exchanges")
    assert cells(rows, "collection", "process_id", "direction", "amount", "unit") == Counter(
        (p.collection, p.id, direction(e), e.amount, e.unit) for p, e in case.exchanges
    )
    found = cells(rows, "collection", "receiving_environment")
    ilcd = [e for p in case.ilcd for e in p.exchanges]
    for medium, word in ("Air", " air"), ("Water", "to water|from water"):
        expected = sum(any(w in e.category.lower() for w in word.split("|")) for e in ilcd)
        assert found[case.folder.name, medium] == expected
    made = sum(e.role in ("product", "waste") for e in ilcd)
    assert found[case.folder.name, "Technosphere"] == made


def test_inventory(case):
    for collection in {p.collection for p in case.processes}:
        process = next(p for p in case.processes if p.collection == collection)
        rows = case.ask("inventory", process=process.id.upper(), collection=collection)
        assert cells(rows, "direction", "amount", "unit", "is_reference") == Counter(
            (direction(e), e.amount, e.unit, e.is_reference or None) for e in process.exchanges
        )


def amounts(case, is_wanted):
    found = Counter((p.collection, p.id, e.amount) for p, e in case.exchanges if is_wanted(e))
    assert found
    return found


def named(exchange, word):
    return any(word in name.lower() for name in exchange.names)


def test_emitters(case):
    def is_emitted(e):
        is_waste = e.role in ("waste", "product")
        return e.is_input is False and not (is_waste or e.is_supply or e.is_reminder)

    columns = "collection", "process_id", "amount"
    assert cells(case.ask("emitters", substance="000074-82-8"), *columns) == amounts(
        case, lambda e: is_emitted(e) and e.cas == "74-82-8"
    )
    assert cells(case.ask("emitters", substance="Carbon Dioxide"), *columns) == amounts(
        case, lambda e: is_emitted(e) and named(e, "carbon dioxide")
    )
    to_air = case.ask("emitters", substance="carbon dioxide", to="air")
    assert cells(to_air, "receiving_environment").keys() == {("Air",)}
    assert cells(to_air, "collection").keys() == {(p.collection,) for p in case.processes}


def test_consumers(case):
    rows = case.ask("consumers", substance="natural gas")
    assert cells(rows, "collection", "process_id", "amount") == amounts(
        case, lambda e: e.is_input and not e.is_reminder and named(e, "natural gas")
    )


def test_suppliers(case):
    rows = case.ask("suppliers", substance="wheat")
    assert cells(rows, "collection", "process_id", "amount") == amounts(
        case, lambda e: e.is_supply and named(e, "wheat")
    )


def suppliers(case):
    """Which guesses close an impossible loop is taken from the store, and tested on small ones."""
    query = """SELECT ?id ?flow {
      ?link lci:cutOffReason "its supplier would close an impossible loop" .
      ?input lci:supplierLink ?link ; lci:flow ?flow .
      ?process lci:exchange ?input ; dcterms:identifier ?id }"""
    in_loops = {(row["id"], flow_id(row["flow"])) for row in Store(case.store).query(query)}
    return Suppliers(case.processes, in_loops)


def test_upstream(case):
    linked = suppliers(case)

    def direct_of(process):
        needs = filter(is_supplied, process.exchanges)
        return {id(offer): p for need in needs for p, offer in linked.of(process, need)}

    for collection in {p.collection for p in case.processes}:
        own = (p for p in case.processes if p.collection == collection)
        start = max(own, key=lambda p: len(direct_of(p)))
        direct = direct_of(start)
        reached, waiting = dict(direct), list(direct.values())
        while waiting:
            new = {key: p for key, p in direct_of(waiting.pop()).items() if key not in reached}
            reached |= new
            waiting += new.values()
        expected = Counter((p.id, key in direct) for key, p in reached.items() if p is not start)
        rows = case.ask("upstream", process=start.id, collection=collection)
        assert cells(rows, "process_id", "is_direct") == expected != {}


def users(processes, key):
    """How many processes have an exchange with each key."""
    return Counter(k for p in processes for k in {key(e) for e in p.exchanges} if k)


def flow_id(iri):
    return unquote(iri.rpartition("/")[2])


def by_flow(rows, iri, *columns):
    found = (row for row in rows if "/flow/" in (row[iri] or ""))
    return {flow_id(row[iri]): tuple(row[c] for c in columns) for row in found}


def test_unsupplied(case):
    linked = suppliers(case)
    expected = Counter(
        flow
        for p in case.ilcd
        for flow in {
            e.flow for e in p.exchanges if e.is_need and is_supplied(e) and not linked.of(p, e)
        }
    )
    rows = case.ask("unsupplied", collection=case.folder.name)
    assert by_flow(rows, "product", "processes") == {k: (n,) for k, n in expected.items()} != {}


def test_methods(case):
    assert cells(case.ask("methods"), "method_id", "factors") == Counter(
        (path.stem, len(inventories.ilcd_factors(path)))
        for path in (case.folder / "lciamethods").glob("*.xml")
    )


def test_factors(case):
    rows = case.ask("factors", method=case.method)
    assert cells(rows, "flow_id", "location", "direction", "value") == Counter(case.factors)
    assert all(row["flow_name"] for row in rows)


def contributions(case, process):
    factors = {
        flow: (way == "Input", value) for flow, place, way, value in case.factors if not place
    }
    return [
        e.amount * factors[e.flow][1] * (1 if factors[e.flow][0] == e.is_input else -1)
        for e in process.exchanges
        if e.flow in factors and e.amount is not None and not e.is_reminder
    ]


def test_impacts(case):
    parts = {p.id: contributions(case, p) for p in case.ilcd}
    rows = case.ask("impacts", method=case.method, collection=case.folder.name)
    assert len(rows) == sum(map(bool, parts.values()))
    assert {row["process_id"]: row["value"] for row in rows} == pytest.approx(
        {key: sum(values) for key, values in parts.items() if values}, rel=1e-9, abs=0
    )
    assert {row["unit"] for row in rows} in ({"kg CO2-eq"}, {"kg CO2 Equivalents"})


def test_contributions(case):
    rows = case.ask("contributions", method=case.method, process=case.process)
    expected = sorted(contributions(case, case.one), key=abs, reverse=True)
    assert [row["value"] for row in rows] == pytest.approx(expected) != []


def test_uncharacterised(case):
    known = {flow for flow, *_ in case.factors}
    expected = users(case.ilcd, lambda e: e.role == "elementary" and e.flow not in known and e.flow)
    rows = case.ask("uncharacterised", method=case.method, collection=case.folder.name)
    silent = [row for row in rows if row["reason"] == "no factor"]
    assert by_flow(silent, "flow", "processes") == {k: (n,) for k, n in expected.items()} != {}
    voids = [e for p in case.ilcd for e in p.exchanges if e.flow in known and e.amount is None]
    assert sum(row["exchanges"] for row in rows if row["reason"] == "no amount") == len(voids) > 0
    last = case.ilcd[-1]
    rows = case.ask("uncharacterised", method=case.method, process=last.id)
    assert {flow_id(row["flow"]) for row in rows if not row["is_left_out"]} == {
        e.flow for e in last.exchanges if e.role == "elementary" and e.flow not in known
    }
    assert not case.ask("uncharacterised", method="no such method")


def test_matches(case):
    known = {flow for flow, *_ in case.factors}
    expected = Counter(e.flow for p in case.ilcd for e in p.exchanges if e.flow in known)
    rows = case.ask("matches", method=case.method, collection=case.folder.name)
    found = Counter()
    for row in (row for row in rows if row["target_id"]):
        assert (row["why"], row["source_id"]) == ("id", row["target_id"])
        found[row["target_id"]] += row["exchanges"]
    assert found == expected != {}


def test_compare(case):
    def reference_of(process):
        return [(e.amount, e.unit) for e in process.exchanges if e.is_reference]

    first = case.one
    second = next(p for p in case.ilcd if p is not first and reference_of(p) == reference_of(first))
    rows = case.ask("compare", process=first.id, other=second.id)
    for process, column in (first, "amount"), (second, "other_amount"):
        expected, found = Counter(), Counter()
        for e in process.exchanges:
            expected[direction(e), e.unit] += 0 if e.is_reminder else e.amount or 0
        for row in rows:
            found[row["direction"], row["unit"]] += row[column] or 0
        assert dict(+found) == pytest.approx(dict(+expected))


def check_shared(case, name, key, read):
    """The ILCD collection with each collection, itself too."""
    mine, shared = users(case.ilcd, key), 0
    for other in {p.collection for p in case.processes}:
        theirs = users([p for p in case.processes if p.collection == other], key)
        rows = case.ask(name, collection=case.folder.name, other=other)
        found = {read(row): (row["processes"], row["other_processes"]) for row in rows}
        assert found == {both: (mine[both], theirs[both]) for both in mine & theirs}
        shared += len(found)
    assert shared


def test_shared_flows(case):
    check_shared(case, "shared-flows", lambda e: e.flow, lambda row: flow_id(row["flow"]))


def test_shared_substances(case):
    def number(exchange):
        return re.fullmatch(r"\d{2,7}-\d\d-\d", exchange.cas) and exchange.cas

    check_shared(case, "shared-substances", number, lambda row: row["cas_number"])


def test_coverage(case):
    rows = case.ask("coverage")
    years, countries = Counter(), Counter()
    for row in rows:
        years[row["year"]] += row["processes"]
        countries[row["country"]] += row["processes"]
    assert years == Counter(p.year for p in case.processes)
    for code in "CN", "FR", "US", "RNA":
        assert countries[code] == sum(code in (p.location or "").split("-") for p in case.processes)


def test_expired(case):
    rows = case.ask("expired", on="2025-01-01")
    assert Counter((row["process_id"], str(row["valid_until"])) for row in rows) == Counter(
        (p.id, p.valid_until) for p in case.processes if (p.valid_until or "9") < "2025-01-01"
    )
    assert rows


def test_reviews(case):
    rows = case.ask("reviews", collection=case.folder.name)
    found = Counter((row["process_id"], row["procedure"].split("\n")[0]) for row in rows)
    assert found == Counter(
        (p.id, review.get("type")) for p in case.ilcd for review in p.root.iter("{*}review")
    )


def test_quality(case):
    assert cells(case.ask("quality"), "process_id", "indicator", "rating") == Counter(
        (p.id, rating.get("name"), rating.get("value"))
        for p in case.ilcd
        for rating in p.root.iter("{*}dataQualityIndicator")
    )


def test_licences(case):
    found = Counter()
    for row in case.ask("licences", collection=case.folder.name):
        found[(row["access_restrictions"] or "").split("\n")[0]] += row["processes"]
    assert found == Counter(text(p.root, "licenseType") or "" for p in case.ilcd)


def assert_expected_impacts(impacts):
    with reference("data/expected/tiangong-impacts.csv").open() as stream:
        stated = list(csv.DictReader(stream))
    for method in TIANGONG_METHODS:
        expected = {r["process_id"]: float(r["value"]) for r in stated if r["method_id"] == method}
        rows = [row for row in impacts(method) if row["collection"] in ("tiangong", "processes")]
        assert len(rows) == len(expected)
        found = {row["process_id"]: float(row["value"]) for row in rows}
        assert found == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.database
def test_tiangong_figures(databases):
    found = [row["amount"] for row in databases.ask("exchanges", collection="tiangong")]
    assert (len(found), found.count(None), found.count(0)) == (63_233, 148, 8_471)
    assert_expected_impacts(lambda method: databases.ask("impacts", method=method))


@pytest.mark.database
def test_each_tiangong_result_with_a_missing_flow_says_so(databases):
    there = {path.stem for path in (databases.folder / "flows").iterdir()}
    lacking = {p.id for p in databases.ilcd if any(e.flow not in there for e in p.exchanges)}
    for path in (databases.folder / "lciamethods").iterdir():
        rows = databases.ask("impacts", method=path.stem, collection="tiangong")
        assert [row for row in rows if row["process_id"] in lacking and not row["left_out"]] == []


@pytest.mark.database
def test_tiangongs_climate_change_on_uslci(databases):
    factors = {"124-38-9": 1, "74-82-8": 29.8, "10024-97-2": 273}
    emitted = {
        p.id: [e for e in p.exchanges if e.role == "elementary" and not e.is_input]
        for p in databases.processes
        if p.collection == "uslci-ecospold1"
    }
    emitting = {key for key, found in emitted.items() if any(e.cas in factors for e in found)}
    rows = databases.ask("impacts", method=databases.method, collection="uslci-ecospold1")
    found = {row["process_id"]: row for row in rows if row["value"] is not None}
    assert len(emitting) == 373
    assert emitting - found.keys() == set()
    # Those in which nothing else counts can be added up from these three factors.
    gases = {key: [e for e in emitted[key] if e.cas in factors] for key in emitting}
    plain = [key for key in emitting if found[key]["matched"] == len(gases[key]) == 3]
    assert len(plain) >= 5
    for key in plain:
        assert found[key]["value"] == pytest.approx(
            sum(e.amount * factors[e.cas] for e in gases[key])
        )


@pytest.mark.database
def test_uslci_without_compartments_is_not_guessed_at(databases):
    values = {"method": databases.method, "collection": "uslci-ecospold2"}
    elementary = [
        exchange
        for p in databases.processes
        if p.collection == "uslci-ecospold2"
        for exchange in p.root.iterfind(".//{*}flowData/{*}elementaryExchange")
        if float(exchange.get("amount"))
    ]
    homeless = sum(one.find("{*}compartment") is None for one in elementary)
    rows = databases.ask("uncharacterised", **values)
    assert sum(row["exchanges"] for row in rows if row["reason"] == "no compartment") == homeless
    rows = databases.ask("matches", **values)
    assert [row for row in rows if row["target_id"] and row["source_context"] == "not stated"] == []


@pytest.mark.database
def test_tiangong_impacts_with_flows_and_methods_twice(databases, tmp_path):
    store = shutil.copytree(databases.store, tmp_path / "store")
    load(store, tiangong() / "flows", tiangong() / "lciamethods", collection="again", jobs=None)
    assert_expected_impacts(lambda method: ask(store, "impacts", method=method))
    shutil.rmtree(store)


@pytest.mark.database
def test_tiangong_impacts_with_methods_in_their_own_collection():
    def impacts(method):
        inputs = tiangong() / "processes", tiangong() / "lciamethods"
        done = lcigraph("query", "impacts", *inputs, "-p", f"method={method}", "--format", "csv")
        return csv.DictReader(done.stdout.splitlines())

    assert_expected_impacts(impacts)
