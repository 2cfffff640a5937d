"""A job that needs less than whole records gets the same rows and statements as from whole ones."""

import json
import random
import shutil
import uuid
from copy import deepcopy

import pytest
from lxml import etree

import lcigraph
from lcigraph.lift.needs import JobNeeds
from lcigraph.lift.settings import Settings
from lcigraph.querying.library import library
from lcigraph.querying.question import Question
from lcigraph.rows.job import MakeRows
from lcigraph.rows.making import rows_of
from lcigraph.rows.tables import Exchange
from lcigraph.run import Run
from lcigraph.store.file_queries import Excerpt, SelectStatements
from olca_json import JUICE
from support import EXAMPLE, reference, tiangong

AMOUNTS = 0, -2, 0.5, 7e-9, "1,5", "much", None
OLCA_CHANGES = {
    "isInput": [True, False],
    "isAvoidedProduct": [True],
    "isQuantitativeReference": [True],
    "internalId": [1, None],
    "amountFormula": ["2 * 3"],
    "location": [{"@type": "Location", "@id": "fr", "name": "FR"}],
    "defaultProvider": [{"@type": "Process", "@id": str(uuid.UUID(int=n))} for n in (1, 2)],
    "unit": [{"@type": "Unit", "name": "g"}],
    "uncertainty": [
        {"distributionType": "LOG_NORMAL_DISTRIBUTION", "geomMean": 0.5, "geomSd": 1.2},
        {"distributionType": "UNIFORM_DISTRIBUTION", "minimum": 0, "maximum": 3},
    ],
}
ILCD_CHANGES = {
    "exchangeDirection": ["Input", "Output"],
    "location": ["FR"],
    "functionType": ["General reminder flow"],
    "dataDerivationTypeStatus": ["Missing important"],
    "uncertaintyDistributionType": ["normal", "uniform"],
    "relativeStandardDeviation95In": ["20"],
    "maximumAmount": ["9"],
    "referenceToVariable": ["unknown"],
    "@{http://openlca.org/ilcd-extensions}avoidedProduct": ["true"],
    "@{http://openlca.org/ilcd-extensions}defaultProvider": [str(uuid.UUID(int=1))],
    "@dataSetInternalID": ["0", "1"],
}


def some_of(changes, chance):
    keys = chance.sample(sorted(changes), chance.choice([0, 0, 1, 1, 2]))
    return {key: chance.choice(changes[key]) for key in keys}


def varied_olca(folder, chance):
    originals = [json.loads(path.read_text()) for path in sorted(folder.glob("processes/*"))]
    for number in range(1, 40):
        process = deepcopy(chance.choice(originals)) | {"@id": str(uuid.UUID(int=number))}
        for exchange in process["exchanges"]:
            exchange |= {"amount": chance.choice(AMOUNTS), **some_of(OLCA_CHANGES, chance)}
        (folder / "processes" / f"{number}.json").write_text(json.dumps(process))


def varied_ilcd(folder, chance):
    originals = [etree.parse(path) for path in sorted(folder.glob("processes/*"))]
    for number in range(1, 40):
        process = deepcopy(chance.choice(originals))
        process.find(".//{*}UUID").text = str(uuid.UUID(int=number))
        for exchange in process.iterfind(".//{*}exchange"):
            amounts = {key: chance.choice(AMOUNTS) for key in ("meanAmount", "resultingAmount")}
            for key, text in (amounts | some_of(ILCD_CHANGES, chance)).items():
                if key.startswith("@"):
                    exchange.set(key[1:], text)
                    continue
                etree.strip_elements(exchange, tag := exchange.tag.removesuffix("exchange") + key)
                if text is not None:
                    etree.SubElement(exchange, tag).text = str(text)
        process.write(folder / "processes" / f"{number}.xml")


@pytest.fixture(scope="module", params=[(JUICE, varied_olca), (EXAMPLE, varied_ilcd)])
def varied(request, tmp_path_factory):
    """An example with many copies of its processes, whose exchanges differ a little."""
    example, vary = request.param
    folder = shutil.copytree(example, tmp_path_factory.mktemp("varied") / "data")
    vary(folder, random.Random(14048))
    return folder


class RowsAndRepeats:
    def __init__(self, needs):
        self.needs = needs

    def __call__(self, records, context):
        return [(list(rows_of(record)), record.unresolved, repeats(record)) for record in records]


def repeats(record):
    """How many of its exchanges were copied from an earlier one, or not even lifted."""
    return len(record.skipped_repeats) + sum("name" not in e.parts for e in record.originals)


def without_spreads(rows):
    return [row._replace(spread=None) if isinstance(row, Exchange) else row for row in rows]


def assert_same_rows(*inputs, least_repeats):
    def lifted(needs):
        with Run(inputs, Settings()) as run:
            return [result for group in run.map(RowsAndRepeats(needs)) for result in group]

    whole = lifted(JobNeeds())
    for distributions, compared in (True, list), (False, without_spreads):
        brief = lifted(JobNeeds(terms=frozenset(), distributions=distributions))
        for (expected, without_unit, _), (rows, unresolved, _) in zip(whole, brief, strict=True):
            assert (compared(rows), unresolved) == (compared(expected), without_unit)
        assert sum(count for *_, count in brief) > least_repeats


def test_a_repeated_exchange_has_the_row_that_it_would_have_alone(varied):
    assert_same_rows(varied, least_repeats=20)


@pytest.mark.parametrize("ids", [(7, 3, 5, 4), (1, 2, 2, 3), (None, 2, 3, 4), ("7", 3, 5, 4)])
@pytest.mark.parametrize("amount", [2.5, -2.5, 0])
def test_so_has_one_that_is_not_even_lifted(tmp_path, ids, amount):
    def exchange(name, kind, unit, **further):
        flow = {"@type": "Flow", "@id": name, "name": name, "flowType": f"{kind}_FLOW"}
        return {"flow": flow, "unit": unit and {"name": unit}} | further

    exchanges = [
        exchange("methane", "ELEMENTARY", "g"),
        exchange("meat", "PRODUCT", "kg", isQuantitativeReference=True),
        exchange("hay", "PRODUCT", None, isInput=True),
        exchange("dung", "WASTE", "t", isInput=True),
    ]
    for name, size in ("first", 1), ("second", amount), ("third", amount):
        own = [{"amount": size} | ({"internalId": n} if n else {}) for n in ids]
        process = {"@type": "Process", "@id": name, "name": name}
        process["exchanges"] = [stated | more for stated, more in zip(exchanges, own, strict=True)]
        (tmp_path / f"{name}.json").write_text(json.dumps(process))
    assert_same_rows(tmp_path, least_repeats=1)


@pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")
@pytest.mark.parametrize("own_id", [{"@id": "same"}, {"@id": " "}, {}])
def test_processes_with_one_id_or_none_are_told_apart_by_their_repeats_too(tmp_path, own_id):
    def exchange(name, kind, amount):
        flow = {"@type": "Flow", "@id": name, "name": name, "flowType": kind}
        return {"flow": flow, "unit": {"name": "kg"}, "amount": amount}

    for name, amount in {"a": 1, "b": 2, "c": 3, "copy of c": 3}.items():
        meat = exchange("meat", "PRODUCT_FLOW", 1) | {"isQuantitativeReference": True}
        exchanges = [meat, exchange("methane", "ELEMENTARY_FLOW", amount)]
        process = {"@type": "Process", "name": "Cattle", "exchanges": exchanges} | own_id
        (tmp_path / f"{name}.json").write_text(json.dumps(process))

    def emissions(needs):
        with Run([tmp_path], Settings()) as run:
            rows = [row for group in run.map(MakeRows(needs)) for row in group]
        return {row.record: row.amount for row in rows if getattr(row, "role", "") == "elementary"}

    brief = emissions(JobNeeds(terms=frozenset(), causal_shares=False, distributions=False))
    assert list(brief.values()) == [1, 2, 3]
    assert brief == emissions(JobNeeds())


@pytest.mark.database
def test_so_it_has_in_whole_databases():
    assert_same_rows(
        tiangong(), reference("data/olca/uslci-2020-schema1.zip"), least_repeats=70_000
    )


@pytest.mark.parametrize("name", ["exchanges", "impacts", "licences", "processes", "reviews"])
def test_a_query_gets_the_statements_that_whole_records_have(varied, name):
    terms = Excerpt(Question(library()[name], {"method": "any"} if name == "impacts" else {})).terms

    def statements(needs):
        with Run([varied], Settings()) as run:
            groups = run.map(SelectStatements(terms=terms, needs=needs))
            return {line for graphs, _ in groups for line in graphs.popitem()[1].splitlines()}

    assert statements(JobNeeds(terms=terms)) == statements(JobNeeds())


@pytest.mark.parametrize(
    ("default", "allocation", "share"),
    [
        ("NO_ALLOCATION", "stated", 1),
        ("NO_ALLOCATION", "causal", 0.25),
        ("CAUSAL_ALLOCATION", "stated", 0.25),
    ],
)
def test_causal_factors_count_where_they_are_meant(tmp_path, default, allocation, share):
    def flow(name, kind):
        return {"@type": "Flow", "@id": name, "name": name, "flowType": kind}

    meat, hide, methane = (
        flow("meat", "PRODUCT_FLOW"),
        flow("hide", "PRODUCT_FLOW"),
        flow("methane", "ELEMENTARY_FLOW"),
    )
    exchanges = [
        {"internalId": number, "flow": named, "amount": amount, "unit": {"name": "kg"}}
        for number, (named, amount) in enumerate([(meat, 1), (hide, 1), (methane, 8)], 1)
    ]
    exchanges[0]["isQuantitativeReference"] = True
    factors = [
        {
            "allocationType": "CAUSAL_ALLOCATION",
            "product": product,
            "value": value,
            "exchange": {"internalId": 3},
        }
        for product, value in ((meat, 0.25), (hide, 0.75))
    ]
    process = {"@type": "Process", "@id": "cattle", "name": "Cattle", "exchanges": exchanges}
    process |= {"defaultAllocationMethod": default, "allocationFactors": factors}
    (tmp_path / "cattle.json").write_text(json.dumps(process))
    rows = lcigraph.calculate(tmp_path, process="Cattle", show="inventory", allocation=allocation)
    assert [row["amount"] for row in rows] == [8 * share]
