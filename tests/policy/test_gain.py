import dataclasses

import numpy as np
import pytest

from amazon_planner import Scenario, ask, commitment, solve, transfer_cost
from model.ambiguity.fast import worst_case_for
from model.analysis.gain import gain, gain_terms, valued, whole_value
from model.analysis.outcome import outcome
from model.planner import accounts
from model.planner.setup import build_problem
from reporting.value import value_rows
from reporting.words import Words

COARSE = Scenario(sites=78, carbon_price=6.7)
CAUTIOUS = Scenario(sites=78, carbon_price=4.6, xi=1)


@pytest.mark.slow
def test_under_ambiguity_the_break_even_agrees_with_commitment():
    answer = ask(Scenario(xi=1), question="break-even")
    assert answer.transfer == pytest.approx(7.40, abs=0.02)
    below, above = (commitment(Scenario(xi=1, transfer=answer.transfer + by)) for by in (-0.1, 0.1))
    assert below.defects_after_years == 0
    assert above.defects_after_years != 0


def test_a_taxed_plan_is_valued_at_its_own_worst_case_at_untaxed_prices():
    run = solve(CAUTIOUS.replace(cattle_tax=0.2, clearing_fee=100))
    untaxed, plan = build_problem(CAUTIOUS, run.sites), run.solution.plan
    worst = worst_case_for(untaxed, plan, run.sites, xi=1)
    problem = worst.applied_to(untaxed)
    worth = problem.discount @ accounts.flows(problem, accounts.totals(problem, plan)) / 1e9
    expected = worth + worst.relative_entropy - whole_value(run.usual.value)
    assert gain(run) == pytest.approx(expected, abs=1e-3)
    assert gain(run) < 0 < run.value.planner_value - run.usual.value.planner_value
    assert valued(once := valued(run)) is once


def test_a_sampled_worst_case_is_moved_from_where_stan_left_it():
    run = solve(CAUTIOUS.replace(cattle_tax=1e-6))
    worst = run.worst_case
    sampled = dataclasses.replace(
        worst, engine="stan", productivity=0.97 * worst.productivity, relative_entropy=50.0
    )
    as_stan = dataclasses.replace(run, worst_case=sampled, problem=sampled.applied_to(run.problem))
    assert whole_value(valued(as_stan).value) == pytest.approx(whole_value(as_stan.value), abs=1e-3)


def test_the_rows_of_the_value_table_add_up_to_the_gain():
    run = solve(CAUTIOUS.replace(transfer=12, cattle_tax=0.1))
    *terms, total = value_rows(Words(), run, run.usual)
    assert [row.term for row in terms] == list(gain_terms(run, run.usual))
    assert np.sum([row.amounts for row in terms], axis=0) == pytest.approx(total.amounts)
    assert np.subtract(*total.amounts) == pytest.approx(outcome(run, run.usual).gain)
    assert max(terms[3].amounts) < 0 < run.value.adjustment_costs


def test_a_deal_that_ends_leads_at_thirty_years_and_holds_far_less_after_a_hundred():
    lasting, ending = (
        transfer_cost(solve(COARSE.replace(transfer=15, transfer_end=end))) for end in (None, 2047)
    )
    assert ending.extra_capture_gt > lasting.extra_capture_gt
    assert ending.extra_held_gt < lasting.extra_held_gt / 2
    run = solve(COARSE.replace(transfer=15))
    extra = (run.dataset.X - run.usual.dataset.X).sel(year=2117).sum() / 1e9
    assert lasting.extra_held_gt == pytest.approx(float(extra))
    assert transfer_cost(solve(COARSE.replace(horizon=99))).extra_held_gt is None


def test_the_bill_counts_every_payment_from_the_scenarios_own_start():
    terms = {"forest_payment": 3, "avoided_clearing_payment": 1800, "reference_clearing": 7e5}
    run = solve(Scenario.today(sites=78, transfer=2, **terms))
    whole = outcome(run, run.usual, years=200)
    assert whole.discounted_transfers == pytest.approx(run.value.net_transfers)
    first = outcome(run, run.usual)
    assert all(np.abs(each[:30]).sum() > 0 for each in vars(run.payments).values())
    assert first.effective_cost * first.extra_capture_gt == pytest.approx(
        run.payments.total[:30].sum() / 1e9
    )
    assert first.share_2050 == run.agricultural_share[2050 - 2027]
