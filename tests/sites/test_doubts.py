"""A slip of unit is doubted, once; honest data is not."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from amazon_planner import Scenario, solve
from model.sites.geography import BOX_COLUMNS
from reporting.words import Words
from tests.sites.samples import REQUIRED, checked, keys, whole_frame

FINE, COARSE = whole_frame(1043), whole_frame(78)
AREAS = [name for name in FINE if name.startswith(("z_", "zbar", "area", "cleared"))]
CLEARED = [name for name in FINE if name.startswith("cleared")]
UNPLACED = COARSE.drop(columns=list(BOX_COLUMNS))


def scaled(frame, names, factor):
    return frame.assign(**{name: frame[name] * factor for name in names})


def split(frame):
    """Each cell as four."""
    x, y = (frame.west + frame.east) / 2, (frame.south + frame.north) / 2
    quarters = [
        scaled(frame, AREAS, 0.25).assign(**{side: x, end: y})
        for side in ("west", "east")
        for end in ("south", "north")
    ]
    return pd.concat(quarters).assign(id=range(4 * len(frame)))


def moved(frame, east, north):
    sides = {"west": east, "east": east, "south": north, "north": north}
    return frame.assign(**{name: frame[name] + step for name, step in sides.items()})


HONEST = {
    "fine": lambda: FINE,
    "coarse": lambda: COARSE,
    "no outlines": lambda: UNPLACED,
    "no observations": lambda: FINE.drop(columns="log_co2e_ha_2017"),
    "finer": lambda: split(FINE),
    "finer, no outlines": lambda: split(COARSE)[REQUIRED],
    "intact forest": lambda: FINE.nsmallest(100, "z_2017"),
    "the frontier": lambda: FINE.nlargest(100, "z_2017"),
    "the biome's edge": lambda: FINE.nsmallest(30, "zbar_2017"),
    "the least carbon": lambda: FINE.nsmallest(20, "gamma_fit")[REQUIRED],
    "new estimates": lambda: scaled(scaled(COARSE, ["gamma_fit"], 0.7), ["theta_fit"], 2),
    "the Congo": lambda: moved(COARSE, 82, 4),
    "Borneo": lambda: moved(COARSE.head(9), 172, -2),
    "a savanna": lambda: scaled(moved(COARSE.tail(9), 14, -5), ["gamma_fit"], 0.25),
}
SLIPS = {
    "km²": (lambda: scaled(FINE, AREAS, 0.01), "nearly_empty"),
    "km², no outlines": (lambda: scaled(UNPLACED, AREAS, 0.01), "unlike_grid"),
    "acres": (lambda: scaled(COARSE, AREAS, 2.471), "overfull"),
    "m², no outlines": (lambda: scaled(split(FINE), AREAS, 1e4)[REQUIRED], "vast"),
    "one year in km²": (lambda: scaled(COARSE, ["z_2008"], 0.01), "unlike"),
    "farmland in km²": (lambda: scaled(COARSE, AREAS[1:4], 0.01), "unlike_grid"),
    "farmland as a share": (lambda: COARSE[REQUIRED].assign(z_2017=0.15), "fractions"),
    "clearing in km²": (lambda: scaled(COARSE, CLEARED, 0.01), "unlike_grid"),
    "running totals": (lambda: COARSE.assign(**COARSE[CLEARED].cumsum(axis=1)), "cumulative"),
    "too much clearing": (lambda: COARSE.assign(cleared_2019=COARSE.zbar_2017), "overcleared"),
    "carbon": (lambda: scaled(COARSE, ["gamma_fit"], 12 / 44), "gamma_fit"),
    "carbon, no outlines": (
        lambda: scaled(split(COARSE), ["gamma_fit"], 12 / 44)[REQUIRED],
        "gamma_fit",
    ),
    "revenue": (lambda: scaled(COARSE, ["theta_fit"], 41), "theta_fit"),
    "a missing-value code": (lambda: COARSE.assign(gamma_fit=[9999] + [550] * 77), "extreme"),
    "common logarithm": (lambda: scaled(FINE, ["log_co2e_ha_2017"], 1 / np.log(10)), "log"),
    "raw rainfall": (lambda: COARSE.assign(log_hist_precip=7.7), "regressors"),
    "lat for lon": (lambda: COARSE.rename(columns={"lat": "lon", "lon": "lat"}), "regressors"),
    "swapped edges": (
        lambda: COARSE.rename(
            columns=dict(zip(BOX_COLUMNS, ("south", "west", "north", "east"), strict=True))
        ),
        "swapped",
    ),
    "no minus": (lambda: COARSE.assign(west=-COARSE.east, east=-COARSE.west), "signs"),
}


@pytest.mark.parametrize("name", HONEST)
def test_honest_data_raises_no_alarm(name):
    report = checked(HONEST[name]())
    assert (report.problems, report.warnings) == ((), [])


@given(st.sampled_from([78, 1043]), st.integers(1, 40), st.integers(0, 2000), st.booleans())
def test_no_part_of_a_bundled_grid_raises_an_alarm(grid, count, start, has_outlines):
    frame = FINE if grid == 1043 else COARSE
    part = frame.iloc[start % grid :].head(count)
    assert checked(part if has_outlines else part.drop(columns=list(BOX_COLUMNS))).warnings == []


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_is_doubted_once_in_both_languages(name):
    make, doubt = SLIPS[name]
    report = checked(make())
    assert (report.problems, keys(report.warnings)) == ((), [doubt])
    assert report.sites.warnings == report.warnings
    assert Words("pt").cause(report.warnings[0]) != report.warnings[0]


def test_a_doubt_follows_the_sites_into_a_run_and_naming_the_unit_ends_it():
    frame, scenario = scaled(COARSE, AREAS, 0.01), Scenario(carbon_price=6, horizon=5)
    assert "nearly_empty" in keys(solve(scenario, data=checked(frame).sites).warnings)
    named = checked(frame, area_unit="km²").sites
    assert named.warnings == []
    np.testing.assert_allclose(named.land, COARSE.zbar_2017, rtol=1e-14)


def test_a_report_and_its_sites_show_themselves():
    good, faulty = checked(scaled(COARSE, AREAS, 0.01)), checked(COARSE.assign(z_2017="<b>"))
    assert repr(good) == "DataReport(Sites('sites.csv', 78 sites), 0 problems, 1 warnings)"
    assert "look like km²" in good._repr_html_()
    assert "&lt;b&gt;" in faulty._repr_html_()
    assert "sites.csv: 78 sites" in good.sites._repr_html_()


@pytest.mark.slow
def test_sites_are_drawn_with_or_without_outlines():
    import holoviews

    for frame in (COARSE, UNPLACED):
        assert holoviews.render(checked(frame).plot("gamma", language="pt"), backend="bokeh")
