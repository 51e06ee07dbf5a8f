"""One definition gives the same figure in a notebook, in a file and on the page."""

import dataclasses
import subprocess
import sys
from types import SimpleNamespace

import geoviews as gv
import holoviews as hv
import numpy as np
import panel as pn
import pytest
import shapely
from bokeh.document import Document
from matplotlib.colors import to_hex

from amazon_planner import InputError, Scenario, map_layer, solve
from dashboard.figures import MapDrawing, Zoom, rendering
from model.sites.geography import site_geometries
from reporting.figures import BarChart, Bars, Chart, Line, Map, Scale, Shade, maps, palette
from reporting.files import images
from reporting.words import Words

YEARS = np.arange(2020.0, 2030)
CHART = Chart(
    Words("pt"),
    "US$ {1} and US$ 2",
    [
        Line("band", YEARS, YEARS - 2000, palette.SERIES[2], "area", low=YEARS - 2005),
        Line("paths", YEARS, [YEARS - 2010, YEARS - 2012], style="dashed"),
        Line("offers", [2022, 2025], [3, 4], style="rings", texts=["one", "two"]),
        Line("only in the legend", [], [], style="dotted"),
    ],
    marker=2024,
    shades=[Shade("level", 20, 25), Shade("period", 2020, 2021, palette.USUAL, upright=True)],
)
BARS = BarChart(Words(), "Bars", ["a", "b", "c"], [Bars("one", [1, -2, np.nan], start=0.5)])


@pytest.fixture(scope="module")
def run():
    return solve(Scenario.today(sites=78, transfer=10))


@pytest.fixture(autouse=True)
def no_failed_hook(monkeypatch):
    """HoloViews only logs a hook's error."""
    logged = []
    monkeypatch.setattr(
        "param.parameterized.Parameters.warning", lambda _, text: logged.append(text)
    )
    yield
    assert not logged


@pytest.fixture(scope="module")
def cut_sites(run):
    """Polygons, some of them in two parts and one with a hole."""
    cut = shapely.box(-80, -5.2, -40, -4.8) | shapely.Point(-60.3, -9.8).buffer(0.3, 2)
    shapes = tuple(shapely.to_wkb(site_geometries(run.sites) - cut))
    return dataclasses.replace(run.sites, shapes=shapes)


def test_a_runs_figures_hold_its_numbers(run):
    curves = {curve.label: curve for curve in run.plot.farmland().traverse(specs=hv.Curve)}
    np.testing.assert_allclose(curves["This scenario"]["y"], 100 * run.agricultural_share)
    np.testing.assert_array_equal(curves["Business as usual"]["x"], run.years)
    (cells,) = run.plot.map(layer="carbon", year=2030).traverse(specs=gv.Rectangles)
    np.testing.assert_array_equal(cells["value"], map_layer(run, "carbon", 2030))
    ours, _ = run.plot.value(language="pt").traverse(specs=hv.Rectangles)
    assert (ours.label, ours["value"][-1]) == (
        "Este cenário",
        pytest.approx(run.value.planner_value),
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_a_notebook_can_use_either_backend(run, backend):
    drawn = [run.plot.map(), run.plot.carbon(), run.plot.value(), CHART.plot()]
    assert all(hv.render(each, backend=backend) is not None for each in drawn)


def test_a_run_in_html_has_its_value_and_warnings():
    short = solve(Scenario(sites=78, carbon_price=6.7, transfer=10, horizon=20))
    text = short._repr_html_()
    assert f">{short.value.planner_value:.1f}</td>" in text
    assert short.warnings and text.count("⚠") == len(short.warnings)


def test_what_cannot_be_drawn_is_named(run):
    with pytest.raises(InputError, match="farmland, carbon, value"):
        run.plot("pie")
    with pytest.raises(InputError, match="layer must be one of"):
        run.plot.map(layer="cows")
    with pytest.raises(InputError, match="year"):
        run.plot.map(year=1900)


@pytest.mark.slow
def test_defining_a_figure_loads_no_plotting_library():
    loaded = "{'holoviews', 'bokeh', 'matplotlib'} & {*sys.modules}"
    code = f"import reporting.results.run, sys; print({loaded})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("kind", ["chart", "bars", pytest.param("map", marks=pytest.mark.slow)])
def test_the_page_sends_what_holoviews_would(run, kind):
    on_map = Map(Words(), "Map", run.sites, np.arange(78.0), Scale("Value", 0, 80), selected=3)
    figure = {"chart": CHART, "bars": BARS, "map": on_map}[kind]
    drawn = hv.render(figure.plot(), backend="bokeh").renderers
    for mark, theirs in zip(figure.marks(), drawn, strict=False):
        ours, sent = rendering.new_renderer(mark.look), rendering.columns(mark)
        assert type(ours.glyph) is type(theirs.glyph)
        assert sent.keys() == theirs.data_source.data.keys()
        for name in sent.keys() - {"xs", "ys", "text", "place", "category"}:
            expected = np.sort(np.asarray(theirs.data_source.data[name], float))
            np.testing.assert_allclose(np.sort(sent[name]), expected, rtol=1e-6)


@pytest.mark.slow
def test_a_map_of_polygons_is_sent_once(cut_sites):
    drawing, document = MapDrawing(SimpleNamespace(), "map"), Document()
    figure = Map(Words(), "Map", cut_sites, np.zeros(78), Scale("Row", 0, 80), selected=3)
    drawing.show(figure)
    document.add_root(pn.panel(drawing).get_root(document))
    events = []
    document.on_change(lambda event: events.append(event))
    for memory in (maps._base_map, maps._placed, rendering._outlines):
        memory.cache_clear()  # as when the warm-up has worked them out at the same time
    drawing.show(dataclasses.replace(figure, values=np.ones(78)))
    assert [list(event.cols) for event in events] == [["value"]]


def test_visitors_share_no_model():
    def made():
        parts = rendering.new_plot(is_map=False), rendering.new_renderer(CHART.marks()[0].look)
        return {model.id for part in parts for model in part.references()}

    assert not made() & made()


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_file_has_the_colours_and_words_of_the_definition():
    with images.drawn(CHART, None, None) as sheet:
        (axes,) = sheet.axes
        assert axes.get_title("left") == CHART.title
        assert to_hex(axes.collections[0].get_facecolor()[0]) == palette.SERIES[2]
        assert [to_hex(each.get_facecolor()) for each in axes.patches] == [
            palette.WARNING,
            palette.USUAL,
        ]
        assert len(sheet.legends[0].get_texts()) == 6
        assert axes.yaxis.get_major_formatter()(1234.5) == "1.234,5"


@pytest.mark.parametrize("inches", [3, 4, 5, 6, 7])
def test_the_legend_fits_the_sheet(inches):
    with images.drawn(CHART, None, (inches, 4)) as sheet:
        (legend,) = sheet.legends
        assert legend.get_window_extent().x1 <= sheet.bbox.x1


@pytest.mark.slow
def test_each_part_of_a_site_has_its_colour(cut_sites):
    figure = Map(Words(), "Map", cut_sites, np.arange(78.0), Scale("Row", 0, 80))
    shapes = site_geometries(cut_sites)
    with images.drawn(figure, None, None) as sheet:
        in_file = images.cells_of(sheet.axes[0])
    in_notebook = images.cells_of(hv.render(figure.plot(), backend="matplotlib").axes[0])
    assert len(in_notebook.get_paths()) == shapely.get_num_geometries(shapes).sum() > 78
    assert len(in_file.get_paths()) == 78
    for cells in (in_file, in_notebook):
        for path, row in zip(cells.get_paths(), cells.get_array(), strict=True):
            assert shapes[int(row)].distance(shapely.multipoints(path.vertices[:1])) < 1e-6
    sent = rendering.columns(figure.marks()[1])
    assert [len(parts) for parts in sent["xs"]] == shapely.get_num_geometries(shapes).tolist()


def test_axes_follow_only_the_values_in_view():
    rising = Line("", YEARS, YEARS - 2020)
    frame = Chart(Words(), "", [rising], x_range=(None, 2024), y_range=(0, None)).frame()
    assert frame.x.limits[1] == 2024
    assert frame.y.limits == (0, pytest.approx(4.2))


@pytest.mark.parametrize("text", ["", "1,2", "a,b,c", "nan,0,1", "0,0,0", "0,99,1", "1,2,3,4"])
def test_a_zoom_that_makes_no_sense_is_the_whole_map(text):
    assert Zoom.read(text) is None
