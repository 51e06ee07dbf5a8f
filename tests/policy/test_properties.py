"""What must hold of any comparison, on seeded scenarios that mix every field."""

import math

import numpy as np
import pytest

from amazon_planner import (
    PARAMETERS,
    Scenario,
    ask,
    commitment,
    compare,
    ladder,
    solve,
    supply_curve,
    transfer_cost,
)
from model.analysis.bids import PAYMENTS
from model.analysis.gain import gain, gain_terms, whole_value
from model.analysis.outcome import outcome
from model.constants import BILLION, STATES
from model.scenario import DEFAULTS, INSTRUMENT_FIELDS, TRANSFER_FIELDS
from model.sites.bundled import bundled_sites

COUNT = 40


def seeds(quick, slow):
    marked = (pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, slow))
    return pytest.mark.parametrize("seed", [*range(quick), *marked])


def mixed(seed):
    """Each field leaves its default in some draws. Sampling with Stan takes too long to be one."""
    random = np.random.default_rng(seed)
    uniform, values = random.uniform, {}

    def maybe(chance, **fields):
        if uniform() < chance:
            values.update(fields)

    first = int(random.choice([2017, 2027, random.integers(2018, 2041)]))
    begins = first + int(random.integers(1, 12))
    values |= {"sites": 78, "start_year": first, "horizon": int(random.integers(25, 70))}
    values |= {"carbon_price": uniform(2, 10), "transfer": uniform(0, 30), "seed": seed}
    maybe(0.1, horizon=200)
    maybe(0.1, carbon_price=np.linspace(uniform(3, 9), uniform(3, 9), 20))
    maybe(0.6, cattle_price=uniform(30, 60))
    maybe(0.2, cattle_price=41 * np.exp(random.normal(0, 0.04, 30).cumsum()))
    maybe(0.3, engine="stan")
    maybe(0.3, xi=uniform(1, 8), engine="fast")
    maybe(0.4, discount_rate=uniform(0.015, 0.05))
    maybe(0.3, zeta_u=uniform(5e-5, 4e-4), zeta_v=uniform(5e-5, 4e-4))
    maybe(0.2, pooled_adjustment=True)
    maybe(0.3, transfer_start=begins)
    maybe(0.3, transfer_end=begins + int(random.integers(3, 30)))
    maybe(0.25, transfer_growth=uniform(-0.03, 0.025))
    maybe(0.15, transfer=0, transfer_table={first: uniform(3, 25), begins: uniform(3, 25)})
    maybe(0.4, cattle_tax=uniform(0, 0.6))
    maybe(0.3, clearing_fee=uniform(0, 2000))
    maybe(0.3, clearing_quota=uniform(0, 2e6))
    maybe(0.25, protected_states=list(random.choice(list(STATES), 2, replace=False)))
    maybe(0.25, protected_sites=random.choice(bundled_sites(78).ids, 15, replace=False).tolist())
    maybe(0.25, regrowth_cutoff=bool(random.integers(2)))
    maybe(0.15, accounting="paper", regrowth_cutoff=None)
    maybe(0.5, protected_areas=True)
    maybe(0.5, calibration_period="2017-2025")
    maybe(0.3, forest_payment=uniform(0.5, 10))
    values["reference_clearing"] = uniform(2e5, 2e6)
    maybe(0.3, avoided_clearing_payment=uniform(100, 4000))
    if seed % 10 == 9:
        values |= {"carbon_price": None, "xi": math.inf}
    if seed == COUNT - 1:
        values |= {"solver": "highs", "horizon": 6}
    return Scenario.from_dict(values)


def slack(*runs):
    """US$ billion that the certificates leave open."""
    return 2e-6 * sum(abs(whole_value(run.value)) + run.value.taxes_and_fees for run in runs)


def test_the_draws_move_every_field():
    drawn = [mixed(seed) for seed in range(COUNT)]
    assert all(any(getattr(each, name) != DEFAULTS[name] for each in drawn) for name in PARAMETERS)


@seeds(6, COUNT)
def test_no_instrument_gains(seed):
    scenario = mixed(seed)
    if scenario.reset(*INSTRUMENT_FIELDS) == scenario:
        scenario = scenario.replace(cattle_tax=0.2)
    instruments = {name: getattr(scenario, name) for name in INSTRUMENT_FIELDS}
    alone = solve(scenario.business_as_usual().replace(**instruments))
    assert gain(alone) <= slack(alone, alone.usual)
    both, deal = solve(scenario), solve(scenario.reset(*INSTRUMENT_FIELDS))
    assert gain(both) <= gain(deal) + slack(both, deal)
    assert sum(gain_terms(both, both.usual).values()) == pytest.approx(gain(both), abs=1e-9)


@seeds(6, COUNT)
def test_under_full_trust_discounted_capture_rises_with_a_level_transfer(seed):
    level = mixed(seed).reset("xi", *TRANSFER_FIELDS)
    runs = list(ladder(level, transfers=[0, 3, 8, 20, 45]).runs.values())
    captured = [run.problem.discount @ run.totals.net_capture / BILLION for run in runs]
    assert np.diff(captured).min() >= -slack(*runs[-2:])
    assert captured[-1] > captured[0]


@seeds(2, 14)
def test_gain_and_business_as_usual_mean_the_same_in_every_command(seed, command):
    scenario = mixed(seed).replace(transfer=12, transfer_table=())
    run = solve(scenario, cache=False)
    usual = solve(scenario.business_as_usual(), cache=False)
    flags = [f"{PARAMETERS[name].flag}={text}" for name, text in scenario.to_query().items()]
    flags = [flag.replace("=true", "") for flag in flags if not flag.endswith("=false")]
    flags += ["--no-regrowth-cutoff"] * (scenario.regrowth_cutoff is False)

    def printed(*words):
        return command(*words, *flags, "--json").json

    solved, (compared,) = printed("solve"), printed("compare", "Deal")["runs"]
    steps = printed("ladder", "--transfers", 12)
    (point,) = printed("supply-curve", "--transfers", 12)["points"]
    gains = [
        solved["gain"],
        compared["outcome"]["gain"],
        steps["rungs"][0]["gain"],
        point["gain"],
        compare({"Deal": scenario}).outcomes["Deal"].gain,
        supply_curve(scenario, transfers=[12]).points[12].gain,
    ]
    assert gains == pytest.approx([gain(run, usual)] * len(gains), abs=slack(run, usual))
    for each in (solved, compared, steps):
        theirs = each["business_as_usual"]
        assert theirs["planner_value"] + theirs["uncertainty_cost"] == pytest.approx(
            whole_value(usual.value), abs=slack(usual)
        )
    extra = [solved["transfer_cost"][1], compared["outcome"], point]
    assert [each["extra_capture_gt"] for each in extra] == pytest.approx(
        [transfer_cost(run, usual).extra_capture_gt] * 3, abs=0.02
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_walking_away_at_once_is_that_same_business_as_usual(seed):
    scenario = mixed(seed).replace(cattle_price=45, carbon_price=6, engine="fast")
    usual = solve(scenario).usual
    walking_away = commitment(scenario).walking_away[0]
    assert walking_away == pytest.approx(whole_value(usual.value), abs=slack(usual))


@seeds(3, 18)
def test_ask_round_trips_through_solve(seed):
    scenario = mixed(seed)
    payment = list(PAYMENTS)[seed % 3]
    question = ("capture", "break-even", "budget")[(seed + seed // 3) % 3]
    given = {"transfer": 14, "forest_payment": 6, "avoided_clearing_payment": 2500}[payment]
    scenario = scenario.replace(**{payment: given}, transfer_table=())
    known = outcome(run := solve(scenario), run.usual)
    target = {"capture": known.net_capture_gt - 0.05, "budget": max(known.discounted_transfers, 1)}
    answer = ask(scenario, question=question, target=target.get(question), payment=payment)

    def at(amount):
        again = solve(scenario.replace(**{payment: amount}), cache=False)
        return outcome(again, run.usual), slack(again, run.usual)

    if answer.amount is None:
        assert question != "capture"
        return
    found, open_by = at(answer.amount)
    assert found.gain == pytest.approx(answer.outcome.gain, abs=open_by)
    if question == "capture":
        assert answer.amount <= given
        assert found.net_capture_gt >= answer.target - 0.01
    elif question == "budget":
        assert found.discounted_transfers <= answer.target + 0.05
        assert at(answer.amount * 1.05 + 0.1)[0].discounted_transfers > answer.target
    else:
        assert found.gain >= -open_by
        assert answer.amount == 0 or at(answer.amount - 0.01)[0].gain < open_by


@seeds(8, COUNT)
def test_every_plan_can_happen(seed):
    run = solve(mixed(seed).replace(accounting="physical"))
    dataset, rounding = run.dataset, 1e-9 * run.sites.land.max()
    wooded = dataset.X / dataset.gamma
    assert wooded.min() >= -rounding
    assert (wooded <= dataset.zbar - dataset.Z + rounding).all()
    if run.scenario.protected_areas:
        forest = (dataset.zbar - dataset.Z)[0]
        protected = np.minimum(forest, run.sites.columns["protected_share"] * dataset.zbar)
        assert (wooded >= protected - rounding).all()
