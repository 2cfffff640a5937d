import pytest

from lcigraph.model import spelling


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("1.50E-12", "1.50E-12"),
        ("1,5", "1.5"),
        ("0,123", "0.123"),
        ("1234,567", "1234.567"),
        ("2,5E-3", "2.5E-3"),
        ("1.234,5", "1234.5"),
        ("1,234.5", "1234.5"),
        ("1,234,567", "1234567"),
        ("1 234,5", "1234.5"),
        ("−2", "-2"),
        ("1.234", "1.234"),
        ("1,234", None),
        ("-12,500", None),
        ("1,23,4", None),
        ("1.234,567.8", None),
        ("1,234.567,890", None),
        ("NaN", None),
        ("INF", None),
        ("1e999", None),
        ("1_000", None),
        ("١٢", None),
    ],
)
def test_a_number_is_read_only_where_it_has_one_meaning(written, meant):
    assert spelling.read_double(written) == meant


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2020-04-03", "2020-04-03"),
        ("2003-12-31-07:00", "2003-12-31-07:00"),
        ("2020/4/3", "2020-04-03"),
        ("20200403", "2020-04-03"),
        ("2020年4月3日", "2020-04-03"),
        ("03.04.2020", "2020-04-03"),
        ("25/04/2020", "2020-04-25"),
        ("04/25/2020", "2020-04-25"),
        ("04/04/2020", "2020-04-04"),
        ("3 April 2020", "2020-04-03"),
        ("2020-04-03 00:00:00", "2020-04-03"),
        ("03/04/2020", None),
        ("2021-02-29", None),
        ("2020-13-01", None),
        ("2020", None),
    ],
)
def test_a_date_is_read_only_where_it_has_one_meaning(written, meant):
    assert spelling.read_date(written) == meant


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2012-01-12T15:52:13.610+01:00", "2012-01-12T15:52:13.610+01:00"),
        ("2020-04-03T24:00:00", "2020-04-03T24:00:00"),
        ("2020-04-03 9:05", "2020-04-03T09:05:00"),
        ("25.04.2020 09:05:00", "2020-04-25T09:05:00"),
        ("2020-04-03", "2020-04-03T00:00:00"),
        ("2020-04-03T25:00:00", None),
        ("2020-02-30T10:00:00", None),
        ("03/04/2020 10:00", None),
    ],
)
def test_timestamps(written, meant):
    assert spelling.read_date_time(written) == meant


def test_numbers_print_in_their_shortest_exact_form():
    printed = [spelling.shortest(number) for number in (1.5e-12, 3.0, -0.0, 0.1 + 0.2)]
    assert printed == ["1.5e-12", "3", "0", "0.30000000000000004"]
