"""However a table is saved it reads back exactly, and no bytes make a reader crash."""

import csv
import io
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from model.sites.own import check_upload
from model.sites.reading.files import in_memory
from model.sites.reading.findings import Findings
from model.sites.reading.lists import read_list
from model.sites.series import read_cattle_price_path, read_cattle_prices, read_transfer_table
from tests.sites.samples import (
    REQUIRED,
    boxes,
    bundled_frame,
    contents_of,
    write_polygons,
    write_table,
    zipped,
)


def amounts(high):
    return st.builds(round, st.floats(0.001, high), st.integers(3, 6)) | st.integers(1, int(high))


@st.composite
def site_rows(draw):
    ids = draw(st.lists(st.integers(0, 2**63 - 1), min_size=1, max_size=6, unique=True))
    areas = st.lists(amounts(1e8), min_size=2, max_size=2).map(sorted)
    return [[site, *draw(areas), draw(amounts(2000)), draw(amounts(9))] for site in ids]


@st.composite
def as_saved(draw, header, rows):
    """The rows in a random dialect, order and encoding."""
    grouping = draw(st.sampled_from(["", ","]))
    marks = str.maketrans(",.", draw(st.sampled_from([",.", ".,", " ,"])))
    case, pad = draw(st.sampled_from([str, str.upper, str.title])), " " * draw(st.integers(0, 2))
    order = draw(st.permutations(range(len(header) + 1)))
    table = [[*map(case, header), "observação"]]
    for row in draw(st.permutations(rows)):
        table.append([*(format(value, grouping).translate(marks) for value in row), 'a "b"; c, d'])
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=draw(st.sampled_from(",;\t|")),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    )
    writer.writerows([["Região amazônica, 2017"]] * draw(st.integers(0, 2)))
    for row in table:
        writer.writerow(pad + row[place] + pad for place in order)
        writer.writerows([[""] * len(order)] * draw(st.integers(0, 1)))
    encodings = ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-32"]
    return text.getvalue().encode(draw(st.sampled_from(encodings)))


@st.composite
def damaged(draw, content):
    content = bytearray(content)
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        patch = draw(st.binary(max_size=4) | st.text('",;\n-.e9[]{}', max_size=4).map(str.encode))
        content[start : start + draw(st.sampled_from([len(patch), len(patch), 0, 50]))] = patch
    return bytes(content)


@given(site_rows(), st.data())
def test_a_site_table_is_read_exactly_or_called_ambiguous(rows, data):
    report = check_upload({"sites.csv": data.draw(as_saved(REQUIRED, rows))})
    if report.ok:
        assert report.sites.ids.tolist() == sorted(row[0] for row in rows)
        values = np.column_stack(list(report.sites.columns.values()))
        assert values.tolist() == [row[1:] for row in sorted(rows)]
    else:
        assert {each.kind for each in report.problems} == {"ambiguous"}
        assert not any(value % 1 and len(str(value).split(".")[1]) != 3 for value in np.ravel(rows))


@given(st.lists(amounts(499), min_size=1, max_size=30), st.integers(0, 11), st.data())
def test_a_monthly_series_is_read_exactly(prices, start, data):
    rows = [[1995 + n // 12, n % 12 + 1, price] for n, price in enumerate(prices, start)]
    content, findings = data.draw(as_saved(["year", "month", "price"], rows)), Findings()
    assert read_cattle_prices(in_memory("prices.csv", content), findings).tolist() == rows
    assert not findings.problems


@given(site_rows(), st.data())
def test_a_spoilt_cell_is_found_where_it_is(rows, data):
    row, place = data.draw(st.integers(0, len(rows) - 1)), data.draw(st.integers(0, 4))
    words = ["x", "inf", "1.2.3", "5%"] if place or rows[1:] else []  # a lone id may be text
    rows[row][place] = data.draw(st.sampled_from(["", "-1", "nan", *words]))
    text = "\n".join(",".join(map(str, each)) for each in [REQUIRED, *rows])
    problems = check_upload({"sites.csv": text.encode()}).problems
    assert [(each.row, each.column) for each in problems] == [(row + 2, REQUIRED[place])]


@pytest.fixture(scope="module")
def good_files(tmp_path_factory):
    @cache
    def make(suffix):
        folder, frame = tmp_path_factory.mktemp(suffix), bundled_frame().head(3)
        if suffix in ("csv", "zip"):
            frame.to_csv(folder / "sites.csv")
        elif suffix in ("xlsx", "ods", "dta", "parquet"):
            write_table(folder / f"sites.{suffix}", frame)
        else:
            write_polygons(folder / f"sites.{suffix}", frame[REQUIRED], boxes(frame), "EPSG:5880")
        files = contents_of(folder)
        return {"sites.zip": zipped(files)} if suffix == "zip" else files

    return make


@pytest.mark.parametrize(
    "suffix",
    [
        "csv",
        "zip",
        "geojson",
        *(
            pytest.param(suffix, marks=pytest.mark.slow)
            for suffix in ("xlsx", "ods", "dta", "parquet", "gpkg", "shp", "fgb", "kml", "gml")
        ),
    ],
)
@given(data=st.data())
def test_damaged_sites_are_refused_or_still_valid(suffix, good_files, data):
    files = good_files(suffix)
    name = data.draw(st.sampled_from(sorted(files)))
    report = check_upload({**files, name: data.draw(damaged(files[name]))})
    assert all(str(each).isprintable() for each in report.problems)
    assert report.ok == (report.sites is not None)
    if report.ok:
        assert (report.sites.farmland <= report.sites.land).all()
        assert all(np.isfinite(values).all() for values in report.sites.columns.values())


@pytest.mark.parametrize(
    "read",
    [
        read_cattle_prices,
        read_cattle_price_path,
        read_transfer_table,
        lambda file, findings: read_list(file, "numbers", findings),
    ],
)
@given(
    damaged(b"year,month,price\n2017,12,4.5\n2018,1,5\n")
    | damaged(b"date;price\n31/12/2017;4,5\n31/01/2018;5\n")
    | damaged(b"x\n1.5\n2.5\n")
)
def test_a_damaged_series_is_refused_or_still_finite(read, content):
    findings = Findings()
    with findings.reading():
        values = read(in_memory("series.csv", content), findings)
    assert findings.problems or np.isfinite(values).all()
