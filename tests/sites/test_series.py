import datetime

import numpy as np
import pandas as pd
import pytest

from amazon_planner import (
    InputError,
    Scenario,
    load_cattle_price_path,
    load_cattle_prices,
    load_transfer_table,
)
from model.paths import DATA_DIR
from model.sites.bundled import monthly_cattle_prices
from model.sites.series import load_numbers

DAYS = [datetime.date(1999 + month // 12, month % 12 + 1, 1) for month in range(14)]
EXPECTED = [[day.year, day.month, 40.5 + count] for count, day in enumerate(DAYS)]
MONTHS = "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro"
SPELLINGS = [
    *("%Y-%m-%d", "%Y-%m", "%Y%m", "%Y%m%d", "%YM%m", "%m/%Y", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y"),
    *("%b-%y", "%B %Y", "%B 1st, %Y", "%d-%b-%Y", "%Y-%m-%dT00:00:00Z", "%d/%m/%Y 12:00 AM"),
    *("{name} de %Y", "{name:.3}/%y", "{serial}"),
]


def spelled(day, spelling):
    serial = (day - datetime.date(1899, 12, 30)).days
    return day.strftime(spelling).format(name=MONTHS.split()[day.month - 1], serial=serial)


def test_the_bundled_series_reads_as_itself():
    path = DATA_DIR / "calibration" / "cattle_price_monthly.csv"
    np.testing.assert_array_equal(load_cattle_prices(path), monthly_cattle_prices())


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_spelling_of_dates_gives_the_same_series(spelling, saved):
    rows = [f"{spelled(day, spelling)};{40 + count},5" for count, day in enumerate(DAYS)]
    text = "\n".join(["Cattle price by year and month", "Data;Preço (US$)", *reversed(rows)])
    assert load_cattle_prices(saved(text.encode("cp1252"))).tolist() == EXPECTED


def test_dates_in_a_workbook_and_months_by_name(tmp_path):
    prices = [row[2] for row in EXPECTED]
    by_name = {"Year": [day.year for day in DAYS], "Month": [f"{day:%b}" for day in DAYS]}
    for when in ({"date": DAYS}, by_name):
        pd.DataFrame({**when, "price": prices}).to_excel(tmp_path / "prices.xlsx")
        assert load_cattle_prices(tmp_path / "prices.xlsx").tolist() == EXPECTED


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,price\n02/03/2001,4\n03/04/2001,5", "row 2, column date: .* day or the month first"),
        ("date,price\n13/01/2001,4\n14/02/2001,4\n03/15/2001,5", "row 4.* another order"),
        ("date,price\n2001.1,4", "not a date"),
        ("date,price\nJan 2001,4\nFeb 2001,", "row 3, column price: the value is missing"),
        ("year,month,price\n2001,12,4\n2002,2,4", "row 3, column month: .* 2002-01 is missing"),
        ("year,month,price\n2001,1,4\n2001,1,5", "2001-01 is a duplicate of row 2"),
        ("year,month,price\n2001,13,4", "'13' is not a month"),
        ("year,month,price\n2001,1,0", "must be above 0"),
        ("year,month,price\n2001,1,R$ 130", "not a number"),
        ("year,month,valor,preco\n2001,1,4,5", "could both be it"),
        ("year,price\n2001,4", "missing: year and month, or date"),
    ],
)
def test_a_faulty_series_is_refused_with_the_cause(text, words, saved):
    with pytest.raises(InputError, match=words):
        load_cattle_prices(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "year,price\n2017,41.5\n2018,40",
        "Ano;Preço\n2.018;40\n2016;99\n2017;41,500",
        "date,price\n2017-12-31,US$ 41.5\n2018-12-31,$40",
        "year,month,price\n2017,1,41\n2017,2,42\n2018,1,40",
    ],
)
def test_a_price_path_starts_in_2017(text, saved):
    assert load_cattle_price_path(saved(text)) == (41.5, 40)


def test_a_price_path_runs_for_500_years_and_no_more(saved):
    rows = ["year,price", *(f"{2017 + n},{40 + n % 2}" for n in range(501))]
    path = load_cattle_price_path(saved("\n".join(rows[:-1])))
    assert len(Scenario(cattle_price=path).cattle_price) == 500
    with pytest.raises(InputError, match="limit of 500 years"):
        load_cattle_price_path(saved("\n".join(rows)))


def test_a_transfer_table_is_sorted(saved):
    table = load_transfer_table(saved("b;Year\n1.250,5;2050\n0;2017\n"))
    assert Scenario(transfer_table=table).transfer_table == table == ((2017, 0), (2050, 1250.5))


@pytest.mark.parametrize(
    ("load", "text", "words"),
    [
        (load_cattle_price_path, "year,price\n2018,40", "2017 is missing"),
        (load_cattle_price_path, "year,price\n2017,40\n2019,40", "2018 is missing"),
        (load_cattle_price_path, "price\n40", "missing: year"),
        (load_transfer_table, "year,transfer\n2016,4", "row 2, column year: 2016 is not from 2017"),
        (load_transfer_table, "year,transfer\n2020,4\n2020,5", "row 3.* duplicate"),
        (load_transfer_table, "year,transfer\n2020,-4", "negative"),
        (load_transfer_table, "year;transfer\n2020;15.000", "could mean 15 or 15000"),
        (load_numbers, "1.5\nlow\n2.5", "row 2, column 1: 'low' is not a number"),
        (load_numbers, "#DIV/0!\n2.5", "row 1, column 1"),
        (load_numbers, "1.5;2\n2.5;3", "one column"),
        (load_numbers, "1,500\n2,250", "could mean 1.5 or 1500"),
        (load_numbers, "sensitivity", "holds no numbers"),
    ],
)
def test_a_faulty_path_or_list_is_refused_with_the_cause(load, text, words, saved):
    with pytest.raises(InputError, match=words):
        load(saved(text))


@pytest.mark.parametrize(
    "text", ["1.500\n2.250", "\ufeffθc\r\n1,5\r\n\r\n2,25\r\n", "1.5,2.25", "1,5;2,25", "1.5 2.25"]
)
def test_a_list_is_one_column_or_one_row(text, saved):
    assert load_numbers(saved(text)).tolist() == [1.5, 2.25]
