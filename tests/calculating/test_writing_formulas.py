"""A formula that is written for another program has the same value in every notation."""

import random

import pytest

from lcigraph.calculating.formulas import Definition, FormulaError, VariableScope
from lcigraph.calculating.formulas.writing import multiplied, rewritten, safe_name
from lcigraph.model.descriptions import Notation

VALUES = {"a": -2.5, "b": 3.0, "c": 0.75}
SIGNS = "+ - * / ^ < >= = <> && or xor mod div"
OF_ONE = "int round trunc sign abs not log log10 frac sqr"
OF_TWO = "mod round trunc log product average pow and or min"


def written(formula, notation=Notation.SPREADSHEET):
    return rewritten(formula, notation, (), lambda name: name if name in VALUES else None)


def value(formula, notation):
    return VariableScope([Definition(*pair) for pair in VALUES.items()], notation).evaluate(formula)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a*(1+b)-(c-1)", "a * (1 + b) - (c - 1)"),
        ("-b^2", "(-b) ^ 2"),
        ("2**b**2", "(2 ^ b) ^ 2"),
        ("a/20%", "a / (20 / 100)"),
        ("IF(b, 1, 2)", "if(b <> 0; 1; 2)"),
        ("(a<b)*c", "if(a < b; 1; 0) * c"),
        ("INT(a)+LOG10(b)*PI()", "floor(a) + lg(b) * pi"),
        ("UnitConversion(b, 'kWh', 'MJ')", "b * 3.6"),
    ],
)
def test_wording(formula, expected):
    assert written(formula) == expected


def random_formula(chance, depth):
    if not depth:
        return chance.choice([*VALUES, "2", "0.5", "7", "pi", "true"])
    first, second, third = (random_formula(chance, chance.randrange(depth)) for _ in range(3))
    sign, of_one, of_two = (chance.choice(words.split()) for words in (SIGNS, OF_ONE, OF_TWO))
    return chance.choice(
        [
            f"{first} {sign} {second}",
            f"({first}) {sign} -({second})",
            f"{of_one}({first})",
            f"{of_two}({first}; {second})",
            f"if({first}; {second}; {third})",
        ]
    )


@pytest.mark.parametrize("notation", Notation)
def test_any_formula_keeps_its_value(notation):
    chance, compared = random.Random(7), 0
    for formula in (random_formula(chance, 3) for _ in range(400)):
        try:
            expected = value(formula, notation)
        except FormulaError:
            continue
        text = written(formula, notation)
        compared += 1
        for target in Notation:
            assert value(text, target) == pytest.approx(expected, abs=1e-9), (formula, text)
        assert value(multiplied(text, -1), Notation.UNSTATED) == pytest.approx(-expected, abs=1e-9)
    assert compared > 200


def test_what_cannot_be_written():
    with pytest.raises(FormulaError, match="x is not defined"):
        written("if(1; 2; x)")
    with pytest.raises(FormulaError, match="characters"):
        written("sign(" * 30 + "a" + ")" * 30)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Loss", "Loss"),
        ("heat loss (%)", "heat_loss"),
        ("2nd", "p_2nd"),
        ("e", "p_e"),
        ("a", "a_2"),
    ],
)
def test_names(name, expected):
    assert safe_name(name, VALUES.__contains__) == expected
