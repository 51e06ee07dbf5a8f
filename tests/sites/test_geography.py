import numpy as np
import pytest
import shapely

from model.constants import STATES
from model.errors import InputError
from model.sites import geography
from model.sites.bundled import bundled_sites
from model.sites.table import Sites


def sites_of(*shapes, land=1e9):
    columns = {"zbar_2017": np.full(len(shapes), land)}
    return Sites("test", np.arange(len(shapes)), columns, tuple(shapely.to_wkb(shapes)))


def around(lon, lat, half=0.05):
    return shapely.box(lon - half, lat - half, lon + half, lat + half)


def test_each_capital_lies_in_its_state():
    capitals = [city for city in geography.base_map().cities if city.capital]
    found = geography.main_state(sites_of(*(around(city.lon, city.lat) for city in capitals)))
    assert dict(zip((city.name for city in capitals), found, strict=True)) == {
        "Manaus": "AM",
        "Belém": "PA",
        "São Luís": "MA",
        "Cuiabá": "MT",
        "Porto Velho": "RO",
        "Macapá": "AP",
        "Rio Branco": "AC",
        "Boa Vista": "RR",
        "Palmas": "TO",
    }


@pytest.mark.parametrize("grid", [78, 1043])
def test_bundled_sites_lie_wholly_in_the_nine_states(grid):
    sites = bundled_sites(grid)
    shares = geography.state_shares(sites)
    assert list(shares.columns) == list(STATES)
    assert shares.index.tolist() == sites.ids.tolist()
    assert (shares >= 0).all(axis=None)
    np.testing.assert_allclose(shares.sum(axis=1), 1)
    # Amazonas covers 156 million hectares, nearly all of it forest or farmland.
    assert 140e6 < shares["AM"] @ sites.land < 156e6


def test_a_cell_across_a_state_border_is_split_by_area():
    cell = around(-54, -9.6, 0.5)
    shares = geography.state_shares(sites_of(cell)).iloc[0]
    in_para = (cell & geography.state_geometries()["PA"]).area
    assert 0.2 < in_para < 0.8
    assert (shares["PA"], shares["MT"]) == pytest.approx((in_para, 1 - in_para))


def test_land_outside_the_nine_states_is_not_given_to_them():
    sao_paulo, lima, across_goias = around(-46.6, -23.5), around(-77, -12), around(-50.9, -15.2, 1)
    sites = sites_of(sao_paulo, lima, across_goias)
    shares = geography.state_shares(sites)
    assert geography.main_state(sites).tolist() == ["other"] * 3
    assert shares["other"].tolist()[:2] == [1, 1]
    assert 0.1 < shares["MT"][2] < 0.5
    np.testing.assert_allclose(shares.sum(axis=1), 1)


def test_the_frame_holds_each_site_with_its_parts_and_holes():
    shapes = around(0, 0, 2) - around(0, 0, 1), around(5, 5) | around(7, 7)
    frame = geography.site_frame(sites := sites_of(*shapes))
    assert (frame.id.tolist(), frame.crs.to_epsg()) == (sites.ids.tolist(), 4326)
    assert shapely.equals(frame.geometry.to_numpy(), shapes).all()


@pytest.mark.parametrize("second", [(1, 0, 2, 1), (0.5, 0, 2, 1)], ids=["touching", "overlapping"])
def test_the_biome_outline_is_the_union(second):
    xs, ys = geography.biome_outline(sites_of(shapely.box(0, 0, 1, 1), shapely.box(*second)))
    assert len(xs) == 1
    assert shapely.Polygon(zip(xs[0], ys[0], strict=True)).equals(shapely.box(0, 0, 2, 1))


def test_without_outlines_the_missing_columns_are_named():
    sites = Sites("test", np.arange(1), {"west": np.zeros(1), "zbar_2017": np.ones(1)})
    for function in (geography.site_frame, geography.biome_outline, geography.main_state):
        with pytest.raises(InputError, match=r"lacks: south, east, north$"):
            function(sites)
