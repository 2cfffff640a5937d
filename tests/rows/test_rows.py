"""Rows hold what the files state, in one convention, however they are made."""

import json
from collections import Counter
from typing import get_args

import pytest

from lcigraph.rows import tables
from lcigraph.rows.database import Rows
from lcigraph.rows.listing import listing_rows
from lcigraph.rows.making import rows_of
from lcigraph.store.manifest import STORE_FORMAT_VERSION
from olca_json import JUICE
from support import EXAMPLE, ROOT, edited, nquads, records

CASES = ROOT / "tests" / "cases" / "meaning"
EXAMPLES = ["bakery", "ecospold1", "ecospold1-method", "ecospold2", "epd", "iso14048", "olca"]


def rows(table, *inputs):
    return [row for record in records(*inputs) for row in rows_of(record) if type(row) is table]


def exchanges(name, *inputs):
    return [row for row in rows(tables.Exchange, *inputs) if row.name == name]


@pytest.mark.parametrize("name", [*EXAMPLES, "simapro", "spine", "own-rdf.ttl"])
def test_statements_give_the_rows_that_lifting_gives(name, tmp_path):
    def every_row(source):
        made = ([*rows_of(record), *listing_rows(record)] for record in records(source))
        return Counter((type(row), row) for some in made for row in some)

    (tmp_path / "all.nq").write_bytes(nquads(EXAMPLE.parent / name))
    lifted = every_row(EXAMPLE.parent / name)
    assert lifted
    assert every_row(tmp_path / "all.nq") == lifted


def test_the_database_gives_back_what_it_was_given():
    made, kept = [row for record in records(EXAMPLE) for row in rows_of(record)], Rows()
    kept.add(made)
    for table in tables.Exchange, tables.ExchangeKind, tables.Factor, tables.Method:
        assert set(kept.select(table)) == {row for row in made if type(row) is table} != set()
    kept.remove(row.record for row in kept.select(tables.Process))
    assert [*kept.select(tables.Exchange), *kept.select(tables.ExchangeKind)] == []


def test_other_columns_need_another_store_format():
    """A store keeps rows, and makes them again only when its format is outdated."""
    columns = [len(table._fields) for table in get_args(tables.Row)]
    assert (STORE_FORMAT_VERSION, columns) == (
        3,
        [18, 29, 5, 10, 6, 20, 6, 8, 3, 6, 6, 22, 8, 30, 11],
    )


def test_waste_has_one_sign_in_ecospold_2_and_in_openlca():
    sludge = exchanges("Dairy sludge", CASES / "waste-sign" / "in")
    # The first is written as an input of -0.3, and the second as a product of -1.
    assert [(row.role, row.outflow) for row in sludge[:2]] == [("supplied", 0.3), ("function", -1)]
    (treated,) = (row for row in exchanges("Pomace", JUICE) if row.is_reference)
    assert (treated.role, treated.outflow, treated.outflow_unit) == ("function", -1000, "kg")
    (given_off,) = (row for row in exchanges("Pomace", JUICE) if not row.is_reference)
    assert given_off.role == "supplied"
    assert given_off.outflow > 0


def test_an_avoided_product_is_an_outflow_that_needs_a_supplier():
    found = rows(tables.Exchange, CASES / "ilcd-avoided-product" / "in")
    (avoided,) = (row for row in found if row.group == "Avoided product system")
    assert avoided.role == "supplied"
    assert avoided.outflow > 0


def test_a_stated_supplier_is_the_key_of_its_process():
    folder = CASES / "activity-link-ignored" / "in"
    places = {row.supplier_key: row.location for row in rows(tables.Process, folder)}
    suppliers = {row.supplier for row in rows(tables.Exchange, folder) if "5cf3139e" in row.record}
    assert "935e5410-da66-5a47-a534-3291dee01109" in suppliers
    assert places["935e5410-da66-5a47-a534-3291dee01109"] == "NO"


def shares(source):
    """With the names of the product and of the exchange."""
    names = {(row.record, row.part): row.name for row in rows(tables.Exchange, source)}
    return {
        (method, names[record, product], names.get((record, exchange)), value)
        for record, method, product, exchange, value, _ in rows(tables.Share, source)
    }


def test_shares_in_ilcd(tmp_path):
    (wheat,) = {exchange for _, _, exchange, _ in shares(EXAMPLE)}
    assert "wheat" in wheat.lower()
    assert sorted(value for *_, value in shares(EXAMPLE)) == [0.08, 0.92]
    stated = '<allocations><allocation internalReferenceToCoProduct="0" allocatedFraction="70"/>'
    first = r'(<exchange dataSetInternalID="0">.*?)(</exchange>)'
    folder = edited(EXAMPLE, tmp_path, first, rf"\1{stated}</allocations>\2", "processes/9d0d*")
    assert shares(folder) - shares(EXAMPLE) == {("", "Bread", None, 0.7)}


def test_shares_in_ecospold_1():
    assert shares(EXAMPLE.parent / "ecospold1") == {
        ("economic", product, exchange, value)
        for product, value in (("Rye flour, at mill", 0.92), ("Rye bran, at mill", 0.08))
        for exchange in ("Rye grain, at farm", "Electricity, at grid", "Carbon dioxide, fossil")
    }


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ({"distributionType": "NORMAL_DISTRIBUTION", "mean": 40, "sd": 3}, ("normal", 3)),
        (
            {"distributionType": "LOG_NORMAL_DISTRIBUTION", "geomMean": 40, "geomSd": 1.2},
            ("lognormal", 1.2),
        ),
        (
            {"distributionType": "TRIANGLE_DISTRIBUTION", "minimum": 30, "mode": 40, "maximum": 55},
            ("triangular", None, 30, 40, 55),
        ),
    ],
)
def test_distributions(stated, expected, tmp_path):
    uncertain = f'"amount": 40.0, "uncertainty": {json.dumps(stated)}'
    folder = edited(JUICE, tmp_path, r'"amount": 40\.0', uncertain, "processes/56ff*")
    (row,) = (row for row in rows(tables.Exchange, folder) if row.amount == 40)
    found = row.spread.distribution, *row.spread[2:]
    assert found == (*expected, None, None, None)[:5]
