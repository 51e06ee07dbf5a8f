import datetime
import pickle

import numpy as np
import pandas as pd
import pytest

from amazon_planner import (
    InputError,
    Scenario,
    load_cattle_price_path,
    load_cattle_prices,
    load_transfer_table,
    solve,
)
from model.origin import price_doubts
from model.paths import DATA_DIR
from model.sites.bundled import monthly_cattle_prices
from model.sites.series import load_numbers
from tests.sites.samples import keys, old_workbook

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


def test_cepea_gives_monthly_means_in_nominal_dollars(tmp_path):
    rows = [
        ["INDICADOR DO BOI GORDO CEPEA/B3"],
        ["Nota", "Valor por arroba de 15 kg, sem Funrural"],
        ["Fonte", "Cepea"],
        ["Data", "À vista R$", "À vista US$"],
        ["30/01/2017", 150, 46],
        ["31/01/2017", 152, 48],
        ["01/02/2017", "-", "-"],
        [datetime.date(2017, 2, 2), 144, 45],
    ]
    path = old_workbook(tmp_path / "cepea.xls", rows)
    series = load_cattle_prices(path)
    assert (series.tolist(), keys(series.warnings)) == ([[2017, 1, 47], [2017, 2, 45]], ["nominal"])
    assert pickle.loads(pickle.dumps(series)).warnings == series.warnings
    assert load_cattle_price_path(path) == (46,)
    assert load_cattle_prices(path, column="À vista R$", exchange_rate=4)[:, 2].tolist() == [
        37.75,
        36,
    ]
    with pytest.raises(InputError, match="not in US dollars: give an exchange rate"):
        load_cattle_prices(path, column="À vista R$")
    with pytest.raises(InputError, match="in US dollars already"):
        load_cattle_prices(path, exchange_rate=4)


def test_ipeadata_dates_keep_october_as_numbers_too(tmp_path):
    heading = "Preço médio - recebido pelo agricultor - boi gordo - arroba - PR (R$) - (Seab-PR)"
    rows = [["Data", heading], [2017.09, 120], [2017.1, 123], [2017.11, 126], [2017.12, ""]]
    series = load_cattle_prices(old_workbook(tmp_path / "a.xls", rows), exchange_rate=3)
    assert series.tolist() == [[2017, 9, 40], [2017, 10, 41], [2017, 11, 42]]


@pytest.mark.parametrize("date", ["observation_date", "DATE"])
def test_freds_beef_price_is_known_by_its_code(date, saved):
    series = load_cattle_prices(saved(f"{date},PBEEFUSDM\n2017-01-01,.\n2017-02-01,136.0777"))
    assert series.tolist() == [[2017, 2, pytest.approx(45)]]
    assert keys(series.warnings) == ["nominal"]


def test_the_world_banks_sheet_gives_its_beef_column(tmp_path):
    prices = [
        ["World Bank Commodity Price Data (The Pink Sheet)"],
        ["monthly prices in nominal US dollars, 1960 to present"],
        ["(monthly series are available only in nominal US dollars)"],
        [None, "Crude oil, average", "Beef **", "Natural gas index", "Chicken **"],
        [None, "($/bbl)", "($/kg)", "(2010=100)", "($/kg)"],
        [None, "CRUDE_PETRO", "BEEF", "iNATGAS", "CHICKEN2"],
        ["2016M12", 52.6, "…", 70, 2],
        ["2017M01", 53.6, 3, 71, 2],
        ["2017M02", 54.4, 3.2, 72, 2],
    ]
    indices = [[None, "Energy", "Food"], ["2017M01", 60, 90]]
    with pd.ExcelWriter(path := tmp_path / "CMO.xlsx") as book:
        for title, rows in {"Monthly Prices": prices, "Monthly Indices": indices}.items():
            pd.DataFrame(map(pd.Series, rows)).to_excel(
                book, sheet_name=title, header=False, index=False
            )
    series = load_cattle_prices(path)
    assert (series.tolist(), keys(series.warnings)) == ([[2017, 1, 45], [2017, 2, 48]], ["nominal"])
    assert load_cattle_prices(path, column="chicken")[:, 2].tolist() == [30, 30, 30]


@pytest.mark.parametrize(
    ("text", "price", "doubts"),
    [
        ("year,price (US$/@)\n2017,45", 45, []),
        ("year,price_usd_kg\n2017,3", 45, []),
        ("year,price (USD per tonne)\n2017,3000", 45, []),
        ("year,price (US$/100 kg)\n2017,300", 45, []),
        ("year,Beef ($/cwt)\n2017,136.0777", 45, []),
        ("year,price,unit\n2017,3,US$/kg", 45, []),
        ("Prices in US$ per kg\nyear,price\n2017,3", 45, []),
        ("year,price (R$),price (US$)\n2017,140,45", 45, []),
        ("year,price (US$ of 2025)\n2017,59.085", 45, []),
        ("year,price (real 2010 US$)\n2017,45", 45, ["other_dollars"]),
        ("year,price (current US$)\n2017,45", 45, ["nominal"]),
        ("year,price (US$/kg live weight)\n2017,1.6", 24, ["live_weight"]),
        ("year,price\n2017,3", 3, ["far_prices"]),
        ("year,price\n2017,30\n2018,130", 30, ["price_step"]),
    ],
)
def test_a_stated_unit_is_converted_or_doubted(text, price, doubts, saved):
    path = load_cattle_price_path(saved(text))
    assert (path[0], keys(path.warnings)) == (pytest.approx(price), doubts)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,price (R$/@)\n2017,140", "not in US dollars"),
        ("Valores em reais\nyear,price\n2017,140", "not in US dollars"),
        ("year,price (EUR/100 kg)\n2017,380", "not in US dollars"),
        ("year,price (US$/head)\n2017,400", "cannot be converted"),
        ("year,price (US$/bushel)\n2017,40", "cannot be converted"),
        ("year,Beef index (2010=100)\n2017,60", "cannot be converted"),
        ("year,price (US$/10 kg)\n2017,30", "cannot be converted"),
        ("year,price (CHF/kg)\n2017,3", "not in US dollars"),
        ("year,price (sacks)\n2017,40", "cannot be converted"),
        ("year,north,south\n2017,40,41", "headings found are year, north, south"),
        ("year,transfer\n2017,40", "missing: price"),
    ],
)
def test_a_unit_or_column_that_cannot_be_known_is_refused(text, words, saved):
    with pytest.raises(InputError, match=words):
        load_cattle_price_path(saved(text))


def test_a_transfers_unit_is_converted_refused_or_doubted(saved):
    assert load_transfer_table(saved("year,transfer (US$/t CO2e)\n2030,15")) == ((2030, 15),)
    assert load_transfer_table(saved("year,transfer (US$/tC)\n2030,55")) == ((2030, 15),)
    assert keys(load_transfer_table(saved("year,b\n2030,900")).warnings) == ["high_transfer"]
    for unit in ("US$ million", "US$ bn", "US$/ha", "R$/t"):
        with pytest.raises(InputError, match=r"cannot be converted|not in US dollars"):
            load_transfer_table(saved(f"year,transfer ({unit})\n2030,15"))
    assert load_transfer_table(saved("year,b (R$/t)\n2030,30"), factor=0.5) == ((2030, 15),)


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%m/%d/%Y", "%Y%m%d", "%d %b %Y", "%Y;%m;%d"])
def test_weekly_prices_give_monthly_means(spelling, saved):
    days = [datetime.date(2017, 1, 2) + datetime.timedelta(7 * week) for week in range(9)]
    rows = [f"{day:{spelling}};{40 + week}" for week, day in enumerate(days)]
    text = "\n".join(["year;month;day;price" if ";" in spelling else "week;price", *rows])
    assert load_cattle_prices(saved(text)).tolist() == [[2017, 1, 42], [2017, 2, 46.5]]


def test_a_files_prices_keep_their_years_and_their_doubts_in_a_run(saved):
    rows = [f"{2017 + n},{40 + n}" for n in range(12)]
    path = load_cattle_price_path(saved("\n".join(["year,price (nominal US$)", *rows])))
    scenario = Scenario.today(sites=78, carbon_price=6, horizon=5, cattle_price=path)
    assert scenario.cattle_price == (50, 51)
    assert scenario.replace(start_year=2017).cattle_price == path
    assert "nominal" in keys(solve(scenario.replace(transfer=5)).warnings)
    assert "nominal" not in keys(solve(scenario.replace(cattle_price=(50, 51))).warnings)


def test_prices_that_miss_the_start_are_said_to(saved):
    def doubts(first, start):
        path = load_cattle_price_path(saved(f"year,price\n{first},40\n{first + 1},44"), first)
        scenario = Scenario(cattle_price=path, start_year=start)
        return scenario.cattle_price, keys(price_doubts(scenario.cattle_price, (), start))

    assert doubts(2017, 2027) == (44, ["early_prices"])
    assert doubts(2019, 2017) == ((40, 40, 40, 44), ["late_prices"])
    assert keys(price_doubts((140.0, 150.0), (), 2017)) == ["far_price"]
