"""On a table with only the required columns, each command works or names what it lacks."""

import pytest

from amazon_planner import InputError, Scenario, load_data, solve
from model.sites.needs import missing_by_feature
from tests.sites.samples import (
    HEADER,
    REQUIRED,
    authors_folder,
    bundled_frame,
    bundled_path,
    fitting_files,
    whole_frame,
)

PRICED = Scenario(sites=78, carbon_price=6, transfer=15, horizon=40)
NEEDY = {
    "calibration": PRICED.replace(carbon_price=None),
    "ambiguity": PRICED.replace(xi=5),
    "map": PRICED.replace(protected_states="PA"),
    "later_start": PRICED.replace(start_year=2018),
    "later_calibration": PRICED.replace(carbon_price=None, calibration_period="2017-2025"),
    "protected_areas": PRICED.replace(protected_areas=True),
}


@pytest.fixture
def bare(saved):
    return saved(bundled_frame()[REQUIRED].to_csv(index=False))


def test_the_required_columns_give_the_same_answer_as_all(bare):
    assert solve(PRICED, data=bare).value == solve(PRICED).value


@pytest.mark.parametrize("feature", NEEDY)
def test_a_feature_names_the_columns_that_check_data_names(feature, bare):
    with pytest.raises(InputError) as refusal:
        solve(NEEDY[feature], data=bare)
    assert ", ".join(missing_by_feature(load_data(bare))[feature]) in str(refusal.value)


@pytest.mark.parametrize("feature", NEEDY)
def test_those_columns_are_enough(feature, bare, saved):
    columns = REQUIRED + missing_by_feature(load_data(bare))[feature]
    path = saved(whole_frame()[columns].to_csv(index=False), "more.csv")
    own, bundled = (solve(NEEDY[feature], data=data).value for data in (path, None))
    assert own.planner_value == pytest.approx(bundled.planner_value, rel=1e-6)


@pytest.mark.parametrize("xi", ["inf", pytest.param(5, marks=pytest.mark.slow)])
def test_a_copy_of_the_calibration_alone_gives_the_bundled_results(xi):
    scenario = PRICED.replace(carbon_price=None, xi=xi)
    own, bundled = solve(scenario, data=bundled_path(78)), solve(scenario)
    assert (own.scenario, own.value) == (bundled.scenario, bundled.value)


def test_a_later_year_of_clearing_needs_no_new_release(saved):
    path = saved(whole_frame().assign(cleared_2026=100.0).to_csv(index=False))
    own = solve(PRICED.replace(start_year=2027), data=path).problem.farmland
    observed = solve(PRICED.replace(start_year=2025)).problem.farmland
    assert own == pytest.approx(observed + 200)


@pytest.mark.slow
def test_the_authors_folder_serves_every_feature(tmp_path):
    fitting_files(tmp_path, authors_folder(tmp_path))
    sites = load_data(tmp_path)
    assert {"calibration", "ambiguity", "map"}.isdisjoint(missing_by_feature(sites))
    trusting = PRICED.replace(carbon_price=None, protected_states="PA")
    value = solve(trusting, data=sites).value.planner_value
    assert value == pytest.approx(solve(trusting).value.planner_value, rel=1e-6)
    cautious = solve(PRICED.replace(xi=5), data=sites).value.planner_value
    assert cautious < solve(PRICED, data=sites).value.planner_value


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "lacking"),
    [
        ("solve --out run.nc", None),
        ("tornado", None),
        ("instruments", None),
        ("commitment", None),
        ("site 3", None),
        ("ask break-even", None),
        ("compare Low transfer=5 High transfer=20", None),
        ("price-risk --paths 2 --tau 1 --workers 1", None),
        ("export --out run.xlsx", None),
        ("export --out run.png", None),
        ("report --out brief.html", None),
        ("states", "west, south, east, north"),
        ("export --out run.gpkg", "west, south, east, north"),
        ("export --out run.gif", "west, south, east, north"),
    ],
)
def test_commands_work_or_name_the_columns(arguments, lacking, bare, command, monkeypatch):
    monkeypatch.chdir(bare.parent)
    outcome = command(*arguments.split(), "--carbon-price", 6, "--horizon", 60, "--data", bare)
    if lacking:
        outcome.assert_refused(lacking)
    else:
        assert outcome.status == 0, outcome.err


@pytest.mark.parametrize(
    "rows", ["1,5,10,500,1", "1,0,0,0,0\n2,9e6,9e6,0,4\n3,0,9e6,900,0", "1,1,2,9,1\n2,1,2,9,1"]
)
def test_the_oddest_tables_that_pass_can_be_solved(rows, saved):
    assert solve(PRICED, data=saved(f"{HEADER}\n{rows}")).gap <= 1e-6
