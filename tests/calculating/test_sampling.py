"""Monte Carlo meets the mean and the percentiles that each distribution has by its definition."""

import math

import pytest

import small_systems
from small_systems import INPUT, Line, making

Z = 1.959964  # the 97.5th percentile of the standard normal distribution
MEDIAN, FACTOR = 10, 1.5
DISTRIBUTIONS = {  # each with its mean, median, and 2.5th and 97.5th percentile
    "NORMAL": ({"mean": 10, "sd": 2}, (10, 10, 10 - 2 * Z, 10 + 2 * Z)),
    "LOG_NORMAL": (
        {"geomMean": MEDIAN, "geomSd": FACTOR},
        (
            MEDIAN * math.exp(math.log(FACTOR) ** 2 / 2),
            MEDIAN,
            MEDIAN / FACTOR**Z,
            MEDIAN * FACTOR**Z,
        ),
    ),
    "UNIFORM": ({"minimum": 6, "maximum": 16}, (11, 11, 6.25, 15.75)),
    "TRIANGLE": (
        {"minimum": 4, "mode": 10, "maximum": 22},
        (12, 22 - math.sqrt(108), 4 + math.sqrt(2.7), 22 - math.sqrt(5.4)),
    ),
}


def uncertainty(name, **parameters):
    return {"uncertainty": {"distributionType": f"{name}_DISTRIBUTION", **parameters}}


def figures(row):
    return [row[column] for column in ("mean", "median", "low", "high")]


def test_each_distribution_on_an_emission_an_input_and_a_parameter(calculate, tmp_path):
    processes = [making("Supplying", "Goods", 1)]
    for name, (parameters, _) in DISTRIBUTIONS.items():
        stated = uncertainty(name, **parameters)
        emitting = making(f"{name} emission", name, 10)
        emitting.lines[1].more = stated
        buying = making(f"{name} input", name, 0, Line(INPUT, "Goods", 10, more=stated))
        parameter = {"name": "x", "value": 10, "isInputParameter": True, **stated}
        varied = making(f"{name} parameter", name, 10, parameters=[parameter])
        varied.lines[1].more = {"amountFormula": "x"}
        processes += emitting, buying, varied
    table = calculate(*processes, runs=1500)
    rows = [row for row in table if row["name"] != "Supplying"]
    assert len(rows) == 12
    for row in rows:
        expected = DISTRIBUTIONS[row["name"].split()[0]][1]
        assert row["value"] == 10
        # About three standard errors of a mean, and of a percentile in a tail.
        assert figures(row)[:2] == pytest.approx(expected[:2], rel=0.04)
        assert figures(row)[2:] == pytest.approx(expected[2:], rel=0.09)
    assert any("8 of 30 exchanges and 4 parameters had a distribution" in n for n in table.notes)


def test_a_seed_repeats_a_run_and_a_negative_amount_stays_negative(calculate, tmp_path):
    process = making("Storing", "Stock", -10)
    process.lines[1].more = uncertainty("LOG_NORMAL", geomMean=10, geomSd=2)
    folder = small_systems.olca(tmp_path / "db", process)
    first, same, other = (figures(calculate(folder, runs=20, seed=s)[0]) for s in (1, 1, 2))
    assert first == same != other
    assert max(first) < 0


def test_what_could_not_be_drawn_is_said(calculate):
    looping = Line(INPUT, "Goods", 0.5, more=uncertainty("UNIFORM", minimum=0, maximum=2))
    process = making("Looping", "Goods", 1, looping)
    process.lines[1].more = uncertainty("TRIANGLE", minimum=3, maximum=2)
    table = calculate(process, runs=30)
    assert table[0]["low"] >= 1
    assert any("did not draw from 1 distribution" in note for note in table.notes)
    assert any("in which a loop needed more than it made" in note for note in table.notes)
