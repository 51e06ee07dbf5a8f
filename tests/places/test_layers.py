import numpy as np
import pytest

from amazon_planner import InputError, map_layer, solve
from model.analysis.gain import gain
from model.analysis.places.layers import LAYERS, layer_values, layers_for
from model.analysis.places.observed import observed_totals, trend, unplanned
from reporting.layers import layer_title
from reporting.words import Words
from tests.places.cases import COARSE, DEAL, FLAGS, TODAY, own_sites


@pytest.fixture(scope="module")
def run():
    return solve(DEAL)


def test_layers_add_up_to_the_curves(run):
    land, usual = run.sites.land, run.usual
    share = 100 * run.agricultural_share
    expected = {
        "farmland": share,
        "change": share - share[0],
        "difference": share - 100 * usual.agricultural_share,
        "carbon": run.carbon_stock_gt * 1e9 / land.sum(),
    }
    for name, curve in expected.items():
        layer = map_layer(run, name)
        assert layer.dims == ("year", "site")
        np.testing.assert_allclose(layer.to_numpy() @ land / land.sum(), curve, atol=1e-7)
        assert map_layer(run, name, 2050).equals(layer.sel(year=2050))


@pytest.mark.parametrize("name", LAYERS)
def test_every_layer_has_a_value_a_site_and_a_unit(run, name):
    layer = map_layer(DEAL, name, 2030)
    assert layer.site.to_numpy().tolist() == run.sites.ids.tolist()
    assert layer.units == LAYERS[name].unit
    assert layer.warnings == run.warnings


@pytest.mark.parametrize(("name", "flow"), [("reforestation_year", "V"), ("clearing_year", "U")])
def test_a_starting_year_is_the_first_with_a_flow(name, flow):
    run = solve(COARSE.replace(transfer=2))
    moved = run.dataset[flow] > 10
    expected = moved.idxmax("year").where(moved.any("year"))
    assert 0 < expected.count() < 78
    np.testing.assert_array_equal(map_layer(run, name), expected)


def test_bad_layers_and_years_are_refused(run):
    with pytest.raises(InputError, match="layer must be one of farmland"):
        map_layer(run, "rain")
    with pytest.raises(InputError, match="year must be a number from 2017 to 2217"):
        map_layer(run, "farmland", 2016)
    with pytest.raises(InputError, match="same sites"):
        layer_values(run, "difference", 2050, solve(DEAL, data=own_sites()))
    with pytest.raises(InputError, match="one horizon"):
        layer_values(run, "difference", usual=solve(DEAL.replace(horizon=5)))


def test_the_observed_totals_lead_into_the_projection(run):
    seen = observed_totals(run.sites)
    assert seen.years.tolist() == [1995, 2008, 2017]
    assert seen.farmland[1] == pytest.approx(run.sites.columns["z_2008"].sum())
    assert seen.agricultural_share[-1] == pytest.approx(run.agricultural_share[0])
    assert observed_totals(own_sites()).years.tolist() == [2017]


def test_the_map_plays_from_2017_as_observed_then_assumed_then_planned():
    run = solve(TODAY.replace(transfer=10))
    sites, columns = run.sites, run.sites.columns
    in_2025 = sites.farmland + sum(columns[f"cleared_{year}"] for year in range(2018, 2026))
    expected = {
        2017: ("observed", sites.farmland),
        2025: ("observed", in_2025),
        2026: ("assumed", in_2025 + columns["cleared_2025"]),
        2027: ("assumed", in_2025 + 2 * columns["cleared_2025"]),
        2028: ("planned", run.dataset.Z.sel(year=2028)),
    }
    for year, (phase, hectares) in expected.items():
        np.testing.assert_allclose(map_layer(run, "farmland", year), 100 * hectares / sites.land)
        assert layer_title(Words(), run, "farmland", year) == f"Farmland share, {year} ({phase})"
    assert not map_layer(run, "difference", 2020).any()
    np.testing.assert_allclose(map_layer(run, "change", 2025), map_layer(run, "observed_clearing"))
    assert "2017 to 2025" in layer_title(Words(), run, "change", 2025)
    assert "2027 to 2050" in layer_title(Words(), run, "change", 2050)
    assert map_layer(run, "reforestation_year").min() == 2027
    assert (layers_for(run)["clearing_year"].low, layers_for(run)["clearing_year"].high) == (
        2027,
        2067,
    )


def test_the_curves_meet_at_the_start():
    run = solve(TODAY)
    past, recent = unplanned(run.sites, 2027), trend(run.sites, 2027, 2050)
    assert [each.years[[0, -1]].tolist() for each in past.values()] == [[2017, 2025], [2025, 2027]]
    start = pytest.approx(run.agricultural_share[0])
    assert past["assumed"].agricultural_share[-1] == start
    assert recent.agricultural_share[0] == start
    assert list(unplanned(run.sites, 2017)) == ["observed"]
    assert (unplanned(own_sites(), 2017), trend(own_sites(), 2017, 2050)) == ({}, None)


def test_the_net_gain_adds_up_to_brazils(run):
    total = float(map_layer(run, "net_gain").to_numpy() @ run.sites.land)
    assert total / 1e9 == pytest.approx(gain(run, run.usual))


def test_a_layer_that_the_data_lacks_names_its_column():
    run = solve(DEAL, data=own_sites())
    assert set(LAYERS) - set(layers_for(run)) == {"protected", "observed_clearing"}
    with pytest.raises(InputError, match="lacks: protected_share"):
        map_layer(run, "protected")


def test_a_layer_with_warnings_can_be_saved(tmp_path):
    for transfer in (1, 10):
        layer = map_layer(COARSE.replace(transfer=transfer), "farmland", 2050)
        assert bool(layer.warnings) == (transfer == 1)
        layer.to_netcdf(tmp_path / f"{transfer}.nc")


def test_the_layer_command(command, run):
    result = command("layer", "clearing_year", *FLAGS, "--json").json
    expected = layer_values(run, "clearing_year")
    np.testing.assert_array_equal(np.array(result["value"], float), expected)
    assert None in result["value"]
    assert "never" in command("layer", "clearing_year", *FLAGS).out
    command("layer", "rain", *FLAGS).assert_refused("layer must be one of")
