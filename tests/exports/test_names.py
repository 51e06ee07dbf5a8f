"""A scenario's name stays text, whatever it looks like."""

import csv
import html
import io
import json
import re
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from amazon_planner import Scenario, export
from reporting.figures import BarChart, Bars, Chart, Line
from reporting.files.export import file_name
from reporting.files.header import distinct_names, header_for
from reporting.files.tables import table_bytes
from reporting.tables import Table
from reporting.words import Words
from tests.exports.reading import brief_header

NAMES = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "a,=1", 'a;=1;"+1', "a\n=1", "#N/A", "Pará #2"]
AWKWARD = st.text(st.sampled_from("=+-@;,\"#' \t\r\n\x00a1é"), max_size=8)


def named_table(name, suffix, plain=False):
    frame = pd.DataFrame({"scenario": [name], f"{name}!": [-1.5]})
    header = header_for({name: Scenario()}, notes=[name])
    return table_bytes(Table(name, frame), suffix, header, plain=plain)


@given(st.one_of(st.sampled_from(NAMES), AWKWARD), st.booleans())
def test_no_csv_cell_starts_a_formula(name, plain):
    content = named_table(name, ".csv", plain)
    for delimiter in ",;\t":
        rows = csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=delimiter)
        cells = [cell.strip() for row in rows for cell in row if cell != "-1.5"]
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]
    assert pd.read_csv(io.BytesIO(content), comment="#").iloc[:, 1].tolist() == [-1.5]


def test_an_ordinary_name_is_unchanged_in_csv():
    content = named_table('Pará #2, "low-cost"', ".csv")
    assert pd.read_csv(io.BytesIO(content), comment="#").scenario[0] == 'Pará #2, "low-cost"'


@pytest.mark.parametrize("name", NAMES)
def test_excel_holds_a_name_as_text(name):
    book = openpyxl.load_workbook(io.BytesIO(named_table(name, ".xlsx")))
    kinds = {cell.data_type for sheet in book for row in sheet for cell in row if cell.value}
    assert kinds == {"s", "n"}
    assert book.worksheets[0]["A2"].value == " ".join(name.split())


@pytest.mark.slow
def test_the_brief_escapes_names(bare_run, tmp_path):
    name = '</script></title><script>alert("{{ 7*7 }}")</script>'
    path = export(bare_run, tmp_path / "a.html", name=name, pins={"<img src=x>": bare_run})
    text = path.read_text("utf-8")
    assert text.count("<script") == 1 and "<img src=x" not in text
    assert html.unescape(re.search("<h1>(.*)</h1>", text)[1]) == name
    assert brief_header(text)["name"] == name


@pytest.mark.filterwarnings("error")
@pytest.mark.slow
def test_images_draw_names_as_written_on_any_thread():
    name = r"_$\oops{$ 森"
    plots = [
        BarChart(Words(), name, [name, "b"], [Bars(name, [1, 2])], x_label=name),
        Chart(Words(), name, [Line(name, [1, 2], [2, 3], texts=[name, name])], y_label=name),
    ]

    def draw(plot):
        table = Table(name, pd.DataFrame(), figure=plot)
        return table_bytes(table, ".png", header_for({name: Scenario()}))

    with ThreadPoolExecutor(4) as threads:
        images = list(threads.map(draw, plots * 2))
    assert images[:2] == images[2:]
    assert json.loads(Image.open(io.BytesIO(images[0])).info["Description"])["name"] == name


@pytest.mark.parametrize("name", [*NAMES, "", "..\\..", "森", "a " * 200, "a\r\nSet-Cookie: b"])
def test_a_file_name_is_plain(name):
    assert re.fullmatch(r"amazon-planner(-[a-z0-9]+)*\.csv", file_name(name, suffix=".csv"))


def test_a_file_name_keeps_what_it_can():
    assert file_name("../Pará 15", "sites", suffix=".csv") == "amazon-planner-para-15-sites.csv"


def test_names_are_told_apart():
    names = distinct_names(["", "This scenario", "a\n", "a"], Words("en", "report"))
    assert names == ["This scenario", "This scenario (2)", "a", "a (2)"]
