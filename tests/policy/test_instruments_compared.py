import json

import pytest

from amazon_planner import InputError, Scenario, compare, compare_instruments, solve
from model.analysis.instruments.levers import INSTRUMENTS
from model.analysis.instruments.trials import judge
from model.errors import Cancelled
from tests.offers.land import few_sites

BASE = Scenario(sites=78, carbon_price=4, horizon=60)
FLAGS = ("--sites", 78, "--carbon-price", 4, "--horizon", 60)
SLACK = 1e-3  # US$ billion: two certified gaps of 1e-6 on values of up to 500


@pytest.fixture(scope="module")
def result():
    return compare_instruments(BASE, target=8, discounted=True)


def assert_none_beats_the_price(result):
    """Each price's line supports the frontier: cost − b × effect is least at the price itself."""
    others = [trial for sweep in result.sweeps.values() for trial in sweep] + [result.current]
    for priced in result.sweeps["uniform_price"]:
        price = priced.scenario.transfer
        least = priced.cost - price * priced.discounted_capture_gt
        assert all(t.cost - price * t.discounted_capture_gt >= least - SLACK for t in others)


def test_no_instrument_beats_the_uniform_carbon_price(result):
    assert list(result.sweeps) == list(INSTRUMENTS)
    assert_none_beats_the_price(result)
    assert result.cheapest == "uniform_price"
    assert all(trial.gap <= 1e-6 for sweep in result.sweeps.values() for trial in sweep)


def test_nor_does_a_mixture_or_a_schedule():
    mixed = BASE.replace(cattle_tax=0.1, clearing_quota=5e5, transfer=2, transfer_end=2040)
    result = compare_instruments(mixed)
    assert result.current.cost > 1
    assert_none_beats_the_price(result)


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{}, {"sites": 78, "pooled_adjustment": True}])
def test_nor_at_full_size(changes):
    result = compare_instruments(Scenario(**changes), target=12, discounted=True)
    assert_none_beats_the_price(result)
    assert result.cheapest == "uniform_price"


def test_cost_and_effect_are_read_off_the_two_runs():
    run, usual = solve(BASE.replace(cattle_tax=0.2, clearing_fee=300, transfer=1)), solve(BASE)
    trial = judge(run.scenario, run, usual, 30)
    kept = run.value.agricultural_output + run.value.forest_services - run.value.adjustment_costs
    assert trial.cost == pytest.approx(usual.value.planner_value - kept)
    assert trial.extra_capture_gt == pytest.approx(run.net_capture_gt() - usual.net_capture_gt())
    services = run.value.forest_services - usual.value.forest_services
    assert trial.discounted_capture_gt == pytest.approx(services / 4)


def test_each_sweep_runs_from_nothing_to_the_strictest(result):
    moratorium = result.sweeps["clearing_quota"][-1]
    assert moratorium.scenario.clearing_quota == 0
    for name, sweep in result.sweeps.items():
        assert sweep[0].cost == pytest.approx(0, abs=SLACK)
        if name not in ("uniform_price", "cattle_tax"):
            assert sweep[-1].cost == pytest.approx(moratorium.cost, abs=SLACK)


@pytest.mark.parametrize(
    ("name", "milder"),
    [
        ("uniform_price", -0.001),
        ("cattle_tax", -1e-4),
        ("clearing_fee", -1),
        ("clearing_quota", 1000),
    ],
)
def test_a_setting_reaches_the_target_and_a_milder_one_does_not(result, name, milder):
    scenario, field, usual = result.reaching[name].scenario, INSTRUMENTS[name], solve(BASE)
    before = scenario.replace(**{field: round(getattr(scenario, field) + milder, 4)})
    effects = [
        judge(each, solve(each), usual, 30).discounted_capture_gt for each in (before, scenario)
    ]
    assert effects[0] < 8 <= effects[1]


def test_no_chosen_state_is_spare(result):
    chosen = result.reaching["protected_states"]
    assert chosen.discounted_capture_gt >= 8
    for spare in chosen.scenario.protected_states:
        rest = set(chosen.scenario.protected_states) - {spare}
        fewer = BASE.replace(protected_states=rest)
        trial = judge(fewer, solve(fewer), solve(BASE), 30)
        assert trial.discounted_capture_gt < 8


def test_limits_on_clearing_cannot_reach_what_needs_regrowth(result):
    most = result.sweeps["clearing_quota"][-1].extra_capture_gt
    beyond = compare_instruments(BASE, target=most + 2)
    assert set(beyond.reaching) == {"uniform_price", "cattle_tax"}
    assert len(beyond.out_of_reach) == 4
    assert beyond.out_of_reach["clearing_quota"].extra_capture_gt == pytest.approx(most)
    costs = [trial.cost for trial in beyond.reaching.values()]
    assert costs == sorted(costs)


def test_where_nothing_is_cleared_only_prices_do_anything():
    result = compare_instruments(BASE.replace(carbon_price=150, horizon=5), target=0.001)
    assert result.years == 5
    assert "clearing_fee" in result.out_of_reach
    assert result.table().query("instrument == 'clearing_quota'").cost.max() < SLACK


def test_data_without_places_leaves_out_the_states():
    result = compare_instruments(BASE.replace(horizon=20), data=few_sites())
    assert list(result.skipped) == ["protected_states"]
    assert len(result.sweeps) == 5
    assert result.warnings[-1].key == "instruments.skipped"


@pytest.mark.slow
def test_under_ambiguity_no_instrument_gains_and_its_cost_is_brazils_loss():
    result = compare_instruments(BASE.replace(xi=1), target=8, discounted=True)
    for name in set(INSTRUMENTS) - {"uniform_price"}:
        assert all(trial.gain <= SLACK for trial in result.sweeps[name]), name
    costs = [trial.cost for trial in result.sweeps["cattle_tax"]]
    assert costs == sorted(costs)
    assert costs[1] > 0
    taxed = result.sweeps["cattle_tax"][4]
    compared = compare({"tax": taxed.scenario}).outcomes["tax"]
    assert (taxed.cost, taxed.extra_capture_gt) == (-compared.gain, compared.extra_capture_gt)
    assert result.cheapest == "uniform_price"


@pytest.mark.slow
def test_from_today_the_scenarios_own_payments_count():
    scenario = Scenario.today(sites=78, avoided_clearing_payment=1847, reference_clearing=714_600)
    result = compare_instruments(scenario, target=5, discounted=True)
    assert_none_beats_the_price(result)
    assert result.current.extra_capture_gt == pytest.approx(11.38 - 0.19, abs=0.1)
    assert result.current.extra_held_gt > 0
    assert result.warnings == solve(scenario).warnings != []


def test_a_short_horizon_is_warned_of(result):
    assert [warning.key for warning in result.warnings] == ["warning.short_horizon"]


def test_it_shows_itself_in_a_notebook(result):
    assert len(repr(result)) < 100
    assert "The cheapest way to capture" in result._repr_html_()
    assert "Cattle tax" in [element.label for element in result.plot()]


def test_it_can_be_cancelled():
    def cancel(done, total):
        raise Cancelled

    with pytest.raises(Cancelled):
        compare_instruments(BASE, progress=cancel)


@pytest.mark.parametrize("arguments", [{"target": 0}, {"target": "much"}, {"years": 0}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        compare_instruments(BASE, **arguments)


def test_the_command_gives_the_same_as_json(command, result):
    printed = command("instruments", *FLAGS, "--target", 8, "--discounted", "--json").json
    assert printed == json.loads(json.dumps(result.to_dict()))
    assert printed["reaching"][0]["parameter"] == "transfer"


def test_the_command_says_when_nothing_reaches_the_target(command):
    outcome = command("instruments", *FLAGS, "--target", 500)
    assert "No instrument captures 500 Gt" in outcome.out
    assert "moratorium" in outcome.out
    command("instruments", *FLAGS, "--target", -1).assert_refused("target")
