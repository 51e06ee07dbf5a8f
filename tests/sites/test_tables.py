"""One site table, as people save it and as they get it wrong."""

import datetime
import sys
from unicodedata import normalize

import numpy as np
import openpyxl
import pytest

from amazon_planner import InputError, check_data, load_data
from model.constants import DATA_CREDIT
from model.sites.bundled import bundled_sites
from model.sites.own import check_upload
from tests.sites.samples import (
    CLEAN,
    HEADER,
    REQUIRED,
    boxes,
    bundled_frame,
    bundled_path,
    checked,
    keys,
    whole_frame,
    write_polygons,
    write_table,
)

BRAZILIAN = (
    "id;z_2017;zbar_2017;gamma_fit;theta_fit\r\n"
    "1;1.200,5;50.000;605,85;0,193\r\n2;0;1.234.567,25;587;1,250\r\n7;30;30;410,1;2,5\r\n"
)
ROWS = [[1, 1200.5, 50000, 605.85, 0.193], [2, 0, 1234567.25, 587, 1.25], [7, 30, 30, 410.1, 2.5]]
NAMED = "município," + CLEAN.replace("\n", "\nSão Félix,").removesuffix("São Félix,")

SAME = {
    "decimal commas": BRAZILIAN,
    "spaces between thousands": BRAZILIAN.replace(".", "\u00a0").encode("cp1252"),
    "quoted thousands": CLEAN.replace("50000", '"50,000"').replace("1200.5", '"1,200.5"'),
    "quoted decimal commas": '"'
    + BRAZILIAN.strip().replace(";", '","').replace("\r\n", '"\n"')
    + '"',
    "windows-1252": NAMED.encode("cp1252"),
    "utf-16 with tabs": NAMED.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "capitals and units": CLEAN.upper().replace("Z_2017", "Z 2017 (ha)"),
    "stray spaces": CLEAN.replace(",", " ,  ").replace("\n", " \n "),
    "columns of spaces": CLEAN.replace(",", "   "),
    "title": "Sites, by id; version 2\n\nsep=,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "total and source": CLEAN + "Total,1230.5,1284597.25,,\nSource: a survey of 2017\n",
    "R's row names": '"'
    + HEADER.replace(",", '","')
    + '"'
    + CLEAN[len(HEADER) : -1].replace("\n", '\n"a",'),
    "pasted from a chat": f"```csv\n{CLEAN}```",
    "a rule under the header": CLEAN.replace("\n", "\n-,-,-,-,-\n", 1),
    "header twice": CLEAN.replace("\n7", f"\n{HEADER}\n7"),
    "exponents": CLEAN.replace("50000", "5E+04").replace("\n7,", "\n7.0,"),
    "empty optional column": CLEAN.replace("theta_fit", "theta_fit,z_1995"),
    "note over two lines": CLEAN.replace("fit\n", "fit,note\n").replace("193", '193,"one\ntwo"'),
}

# What to replace in the clean table, and the one problem that follows.
WRONG = {
    "duplicate id": ("\n7,", "\n1,", 4, "id", "duplicate of row 2"),
    "id with a fraction": ("\n7,", "\n7.5,", 4, "id", "not a whole number"),
    "id in letters": ("\n7,", "\nA7,", 4, "id", "'A7' is not a number"),
    "id past 64 bits": ("\n7,", f"\n{2**63},", 4, "id", "is not from 0 to"),
    "z above zbar": ("7,30,", "7,30.1,", 4, "z_2017", "30.1 is above zbar_2017 (30)"),
    "negative": ("587", "-587", 3, "gamma_fit", "negative"),
    "empty": ("587", "", 3, "gamma_fit", "missing"),
    "NA": ("587", "NA", 3, "gamma_fit", "missing"),
    "infinite": ("587", "1e999", 3, "gamma_fit", "not a number"),
    "short row": (",2.5", "", 4, "theta_fit", "missing"),
    "unquoted decimal comma": ("410.1", "410,1", 4, None, "6 cells and the header 5"),
    "mixed marks": ("2.5\n", '"2,5"\n', 4, "theta_fit", "another decimal mark"),
    "open quote": ("1.25", '"1.25', 3, None, "quotation mark"),
    "unfitted names": ("gamma_fit", "gamma", 1, None, "gamma_fit (the file has gamma)"),
    "other unit": ("z_2017", "z_2017 (alqueires)", None, "z_2017", "cannot be converted to ha"),
    "column twice": ("id,", "ID,id,", 1, "id", "could both be it"),
}


def workbook(path, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_clean_table_is_read_exactly(saved):
    sites = load_data(saved(CLEAN))
    assert sites.ids.dtype == np.int64
    assert np.column_stack([sites.ids, *sites.columns.values()]).tolist() == ROWS
    assert sites.credit.startswith("Data: the user's own sites.")


@pytest.mark.parametrize("grid", [78, 1043])
def test_a_copy_of_a_bundled_table_is_the_bundled_sites(grid, tmp_path):
    shuffled = bundled_frame(grid).sample(frac=1, random_state=0).iloc[:, ::-1]
    shuffled.to_csv(tmp_path / "shuffled.csv", sep=";", decimal=",")
    for path in (bundled_path(grid), tmp_path / "shuffled.csv"):
        sites = load_data(path)
        assert sites.digest == bundled_sites(grid).digest_2017
        assert (sites.credit, sites.observed_credit, sites.warnings) == (DATA_CREDIT, "", [])
    assert checked(whole_frame(grid)).sites == bundled_sites(grid)


@pytest.mark.parametrize("suffix", ["xls", "ods", "parquet", "dta"])
def test_other_kinds_of_table_give_the_same_sites(suffix, tmp_path):
    frame = whole_frame().head(5)
    sites, expected = load_data(write_table(tmp_path / f"a.{suffix}", frame)), checked(frame).sites
    assert (sites, sites.place_names) == (expected, expected.place_names)
    frame.loc[2, "z_2017"] = -1
    (problem,) = check_data(write_table(tmp_path / f"b.{suffix}", frame)).problems
    assert problem.row == (4 if suffix in ("xls", "ods") else 3)


def test_place_names_keep_their_accents_however_they_are_saved(tmp_path):
    text = NAMED.replace("município", "municipality")
    mixed = text.encode().replace("é".encode(), b"\xe9", 1)
    for content in (text.encode("cp1252"), normalize("NFD", text).encode(), mixed):
        assert set(check_upload({"a.csv": content}).sites.place_names) == {"São Félix"}
    frame = bundled_frame().head(1).assign(NM_MUN="São Félix")
    for encoding in ("utf-8", "cp1252"):
        path = tmp_path / f"{encoding}.shp"
        write_polygons(path, frame[[*REQUIRED, "NM_MUN"]], boxes(frame), encoding=encoding)
        assert load_data(path).place_names == ("São Félix",)


def test_parquet_names_its_extra(tmp_path, monkeypatch):
    path = write_table(tmp_path / "a.parquet", bundled_frame())
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    assert "[parquet]" in check_data(path).problems[0].message


def test_one_cause_gives_one_message():
    frame = bundled_frame(1043)
    (problem,) = checked(frame.assign(gamma_fit="high")).problems
    assert (problem.row, problem.column, len(problem.rows)) == (2, "gamma_fit", 1043)
    assert "likewise in 1,042 more rows (3, 4, 5," in problem.message
    (problem,) = checked(frame.assign(**dict.fromkeys(REQUIRED[1:], "#REF!"))).problems
    assert "columns z_2017, zbar_2017, gamma_fit, theta_fit" in problem.message


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("z_2008 (km²)", 100),
        ("z_2008_km2", 100),
        ("Z 2008 [1000 ha]", 1000),
        ("z_2008, sq. km", 100),
        ("z_2008 (m2)", 1e-4),
        ("gamma_fit (Mg C ha-1)", 44 / 12),
        ("gamma_fit (t CO₂e/ha)", 1),
        ("protected_share (%)", 0.01),
        ("protected_share_pct", 0.01),
        ("cleared_2020 (km2)", 100),
    ],
)
def test_a_stated_unit_is_converted(heading, factor):
    frame = whole_frame().head(5)
    name = next(name for name in frame if heading.lower().replace(" ", "_").startswith(name))
    report = checked(frame.assign(**{name: frame[name] / factor}).rename(columns={name: heading}))
    np.testing.assert_allclose(report.sites.columns[name], frame[name], rtol=1e-13)
    assert ("converted" in keys(report.understood)) == (factor != 1)


@pytest.mark.parametrize("heading", ["theta_fit (US$/ha)", "gamma_fit (t/ha)", "z_2008 (%)"])
def test_a_unit_that_cannot_be_converted_is_refused(heading):
    (problem,) = checked(bundled_frame().rename(columns={heading.split()[0]: heading})).problems
    assert (problem.kind, problem.column) == ("unit", heading.split()[0])


@pytest.mark.parametrize(
    "text",
    [
        f"Sites, with areas in km²\n{HEADER}\n1,2,30,500,1",
        f"Land use (km²)\n{HEADER}\n1,2,30,500,1",
        f"{HEADER},unit\n1,2,30,500,1,km2",
        f"{HEADER}\n,km2,km2,t CO2e/ha,\n1,2,30,500,1",
        f"{HEADER}\n1,2,30,500,1\nNote: areas in square kilometres",
    ],
)
def test_a_unit_may_be_in_a_title_a_row_a_column_or_a_note(text, saved):
    assert load_data(saved(text)).land == [3000]


def test_the_observed_columns_are_checked():
    def found(**changes):
        report = checked(whole_frame().head(3).assign(**changes))
        return [(each.column, each.kind) for each in report.problems]

    assert found(protected_share=[90, 60, 0]) == [("protected_share", "percentages")]
    assert found(protected_share=[1, 1, 1.5]) == [("protected_share", "range")]
    assert found(indigenous_share=[0, 0.9, 0]) == [("indigenous_share", "above")]
    assert found(cleared_2026=[1, -1, 1]) == [("cleared_2026", "negative")]
    assert found(cleared_2026=[1, 1e8, 1]) == [("cleared_2026", "above")]
    assert found(municipality=["", "Altamira", 7]) == []
    gapped = checked(whole_frame().drop(columns="cleared_2020"))
    assert gapped.unavailable["later_start"] == ["cleared_2020"]


@pytest.mark.parametrize("form", SAME)
def test_files_as_people_save_them_give_the_same_sites(form, saved):
    assert load_data(saved(SAME[form], "other.csv")) == load_data(saved(CLEAN))


@pytest.mark.parametrize("fault", WRONG)
def test_a_fault_is_reported_with_its_row_and_column(fault, saved):
    old, new, row, column, words = WRONG[fault]
    report = check_data(saved(CLEAN.replace(old, new, 1)))
    assert report.sites is None
    assert [(each.row, each.column) for each in report.problems] == [(row, column)]
    assert words in report.problems[0].message


def test_every_problem_is_listed_and_loading_names_the_first(saved):
    path = saved(f"A title\n\n{HEADER}\n1,5,4,x,1\n\n1,-1,4,,1\n")
    places = [(each.row, each.column) for each in check_data(path).problems]
    assert places == [(4, "gamma_fit"), (4, "z_2017"), (6, "z_2017"), (6, "gamma_fit"), (6, "id")]
    with pytest.raises(InputError, match=r"^sites.csv, row 4, column gamma_fit: .*4 more"):
        load_data(path)


def test_a_mark_that_nothing_settles_is_not_guessed(saved):
    text = HEADER.replace(",", ";") + "\n1;12;50.000;600;1\n"
    with pytest.raises(InputError, match=r"'50.000' could mean 50 or 50000"):
        load_data(saved(text))
    assert load_data(saved(text.replace("600", "600,5"))).land == [50_000]
    assert load_data(saved(text.replace("600", "600.5"))).land == [50]


def test_long_ids_stay_exact(saved):
    assert load_data(saved(CLEAN.replace("\n7,", f"\n{2**63 - 1},"))).ids[-1] == 2**63 - 1


def test_an_optional_column_must_be_full_and_consistent(tmp_path):
    frame = bundled_frame(1043).head(5)
    frame.loc[0, "z_1995"], frame.loc[1, "z_1995"], frame.loc[2, "east"] = np.nan, 1e9, -170
    frame.loc[3, "log_co2e_ha_2017"] = np.nan
    frame.to_csv(tmp_path / "sites.csv", index=False)
    places = [(each.row, each.column) for each in check_data(tmp_path / "sites.csv").problems]
    assert places == [(2, "z_1995"), (3, "z_1995"), (4, "west")]


def test_a_workbook_is_searched_for_the_table(saved, tmp_path):
    as_text = [None, "2", "0", "1.234.567,25", " 587", "1,25"]
    rows = [["My sites"], [], [None, *REQUIRED], [None, *ROWS[2]], [], as_text, [None, *ROWS[0]]]
    for row in (rows[3], rows[6]):
        row[3] = str(row[3])
    path = workbook(tmp_path / "book.xlsx", about=[["id", "of the survey"]], sites=rows)
    assert load_data(path) == load_data(saved(CLEAN))


def test_a_workbook_with_two_tables_needs_one_named(tmp_path):
    path = workbook(tmp_path / "book.xlsx", old=[REQUIRED, *ROWS], new=[REQUIRED, *ROWS])
    with pytest.raises(InputError, match="'old' and 'new'"):
        load_data(path)
    assert len(load_data(path, layer="new")) == 3


def test_dates_and_truth_values_are_not_numbers(tmp_path):
    rows = [REQUIRED, [1, True, 5, datetime.date(2024, 1, 5), "=1+1"]]
    problems = check_data(workbook(tmp_path / "book.xlsx", sites=rows)).problems
    assert [each.kind for each in problems] == ["not_number", "not_number", "missing"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "it is empty"),
        (HEADER, "no rows under the header"),
        ("1,2,3,4,5\n", "no header was found"),
        (f"{HEADER}\n1,0,0,1,1\n", "no site has land"),
        (b"\x89PNG\0\0\1", "not text"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "workbook is damaged"),
        (b"PK\x03\x04" + bytes(50), "damaged or cut short"),
    ],
)
def test_a_file_that_is_no_table_says_so(content, words, saved):
    with pytest.raises(InputError, match=words):
        load_data(saved(content))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent.csv: cannot be read"):
        load_data(tmp_path / "absent.csv")


def test_a_cell_cannot_put_control_characters_in_a_message(saved):
    (problem,) = check_data(saved(CLEAN.replace("587", "\x1b[2J" + "x" * 500))).problems
    assert str(problem).isprintable()
    assert len(str(problem)) < 120
