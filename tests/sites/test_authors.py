import shutil

import numpy as np
import pytest

from amazon_planner import InputError, check_data, load_data
from model.ambiguity.inputs import gamma_inputs, municipal_inputs
from model.sites.bundled import bundled_sites, monthly_cattle_prices
from model.sites.geography import site_bounds
from model.sites.own import check_upload
from tests.sites.samples import authors_folder, contents_of, fitting_files, zipped


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """Both grids, the coarse one out of order and with fitting files."""
    (folder := tmp_path_factory.mktemp("package") / "data" / "calibration").mkdir(parents=True)
    authors_folder(folder, 1043)
    fitting_files(folder, authors_folder(folder, 78, np.random.default_rng(1).permutation(78)))
    return folder


@pytest.fixture
def folder(package, tmp_path):
    return shutil.copytree(package, tmp_path / "copy")


@pytest.mark.parametrize("grid", [78, 1043])
def test_the_grid_is_chosen_and_the_fitted_values_are_used(package, grid):
    sites, bundled = load_data(package, grid), bundled_sites(grid)
    for name in ("gamma_fit", "theta_fit", "z_1995", "z_2008", "zbar_2017"):
        np.testing.assert_array_equal(sites.columns[name], bundled.columns[name])
    assert site_bounds(sites) == pytest.approx(site_bounds(bundled))
    np.testing.assert_array_equal(sites.attachments["cattle_prices"], monthly_cattle_prices())


def test_the_package_its_table_and_an_archive_of_it_are_the_same(package):
    expected = load_data(package, 78)
    assert load_data(package.parents[1], 78) == expected
    assert load_data(package / "calibration_78_sites.csv") == expected
    assert check_upload({"package.zip": zipped(contents_of(package))}, 78).sites == expected


def test_the_only_grid_is_taken_and_an_absent_one_is_refused(folder):
    with pytest.raises(InputError, match=r"calibration_1043_sites.csv, calibration_78_sites.csv"):
        load_data(folder, 24)
    (folder / "calibration_1043_sites.csv").unlink()
    assert len(load_data(folder, 1043)) == 78


def test_the_fitting_files_follow_the_sites_order(package):
    sites, bundled = load_data(package, 78), bundled_sites(78)
    files = sites.attachments
    assert files["gamma_reg_x"].shape == (1042, 6)  # one site has no observation
    np.testing.assert_array_equal(files["gamma_fit_x"][:, 3], bundled.columns["lat"])
    np.testing.assert_array_equal(files["gamma_fit_group"], bundled.columns["id_group"])
    np.testing.assert_array_equal(sites.columns["lon"], bundled.columns["lon"])
    np.testing.assert_array_equal(
        gamma_inputs(sites).regression.outcome, gamma_inputs(bundled).regression.outcome
    )

    order = np.random.default_rng(1).permutation(78)
    assert files["theta_fit_site"].tolist() == [*order, *order]
    assert files["theta_fit_area"].tolist() == [3] * 78 + [1] * 78
    np.testing.assert_array_equal(files["theta_fit_x"][:78], files["theta_reg_x"][:78])
    assert (files["theta_reg_x"][:, 0] == 1).all()  # the file's order, not the alphabet's
    assert municipal_inputs(sites).groups.tolist() == [100, 101, 102, 103, 104]


def test_half_a_pair_of_fitting_files_is_noted(package):
    report = check_data(package, 1043)
    assert "gamma_fit_1043.geojson are used only together" in report.notes[0]
    assert {"ambiguity", "calibration", "map"} & set(report.unavailable) == {"ambiguity"}


def test_every_faulty_file_is_reported(folder):
    fitted = folder / "productivity_params_78.csv"
    fitted.write_text("".join(fitted.read_text().splitlines(keepends=True)[:-1]))
    (folder / "theta_reg.geojson").write_text("{")
    (folder / "seriesPriceCattle_prepared.csv").write_text("year,month,price\n1995,1,-3")
    problems = check_data(folder, 78).problems
    assert [each.file for each in problems] == [
        "productivity_params_78.csv",
        "theta_reg.geojson",
        "seriesPriceCattle_prepared.csv",
    ]
    assert "different lengths: this one has 77 rows" in problems[0].message


def test_gamma_and_theta_never_stand_in_for_the_fitted_values(folder):
    (folder / "productivity_params_78.csv").unlink()
    with pytest.raises(InputError, match=r"productivity_params_78\.csv"):
        load_data(folder, 78)


def test_changed_values_are_credited_to_the_user(folder):
    (folder / "productivity_params_78.csv").write_text("gamma_fit,theta_fit\n" + "500,1\n" * 78)
    assert load_data(folder, 78).credit.startswith("Data: the user's own files, laid out as")
