import pytest

from amazon_planner import InputError, Scenario, ask, solve

COARSE = Scenario(sites=78, carbon_price=6.7)


def at_and_below(answer):
    """Fresh runs at the answer, and at a cent less."""
    return [
        solve(answer.scenario.replace(transfer=answer.transfer - less), cache=False)
        for less in (0, 0.01)
    ]


def gain(run):
    return run.value.planner_value - solve(run.scenario.business_as_usual()).value.planner_value


def test_published_capture_leads_back_to_its_transfer():
    assert ask(question="capture", target=13.7).transfer == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize(("target", "years"), [(15, 30), (0, 30), (-5, 10)])
def test_capture_is_met_to_the_cent(target, years):
    answer = ask(COARSE, question="capture", target=target, years=years)
    at, below = at_and_below(answer)
    assert answer.status == "reached"
    assert below.net_capture_gt(years) < target <= at.net_capture_gt(years)


def test_capture_already_met_or_out_of_reach():
    easy = ask(COARSE, question="capture", target=-100)
    assert (easy.status, easy.transfer) == ("already_met", 0)
    hard = ask(COARSE, question="capture", target=100)
    assert (hard.status, hard.transfer) == ("out_of_reach", None)
    assert solve(COARSE.replace(transfer=25)).net_capture_gt() < hard.outcome.net_capture_gt < 100


def test_farmland_stays_under_the_line_in_every_year():
    at, below = at_and_below(ask(COARSE.replace(cattle_price=50), question="farmland"))
    assert at.agricultural_share.max() <= 0.2 < below.agricultural_share.max()


def test_farmland_cannot_be_kept_under_where_it_starts():
    answer = ask(COARSE, question="farmland", target=0.05)
    assert (answer.status, answer.starts_above_target) == ("out_of_reach", True)


def test_a_moratorium_already_keeps_farmland_down():
    assert ask(COARSE.replace(clearing_quota=0), question="farmland").status == "already_met"


@pytest.mark.parametrize(
    "changes", [{}, {"clearing_fee": 500}, {"transfer_start": 2030}, {"carbon_price": 8}]
)
def test_break_even_is_the_root_above_zero(changes):
    answer = ask(COARSE.replace(**changes), question="break-even")
    at, below = at_and_below(answer)
    assert answer.status == "reached"
    assert gain(below) < 0 <= gain(at)


def test_a_brazil_that_already_captures_never_loses():
    answer = ask(COARSE.replace(carbon_price=20), question="break-even")
    assert (answer.status, answer.transfer) == ("already_met", 0)


def test_nothing_makes_up_for_a_tax_if_the_transfer_never_starts():
    never = COARSE.replace(horizon=20, transfer_start=2100, cattle_tax=0.5)
    assert ask(never, question="break-even").status == "out_of_reach"


def test_published_budget_leads_back_to_its_transfer():
    answer = ask(question="budget", target=186)
    assert answer.transfer == pytest.approx(15, abs=0.15)
    assert 185.7 < answer.outcome.discounted_transfers <= 186


def test_no_money_still_buys_the_end_of_net_emissions():
    answer = ask(COARSE, question="budget", target=0)
    assert answer.transfer > 1
    assert -0.5 < answer.outcome.discounted_transfers <= 0
    assert answer.outcome.extra_capture_gt > 10


def test_a_budget_too_large_to_spend():
    assert ask(COARSE, question="budget", target=1e6).status == "out_of_reach"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"question": "why"}, "question must be one of"),
        ({"question": "capture"}, "needs a target"),
        ({"question": "capture", "target": float("nan")}, "target"),
        ({"question": "farmland", "target": 20}, "0.2 is 20%"),
        ({"question": "budget", "target": -1}, "budget"),
        ({"question": "break-even", "target": 1}, "no target"),
        ({"question": "break-even", "years": 0}, "years"),
    ],
)
def test_bad_questions_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        ask(COARSE, **arguments)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["capture", "--target", 15], "captures a net 15 Gt in 30 years"),
        (["capture", "--target", -100], "No transfer is needed"),
        (["capture", "--target", 100], "Out of reach"),
        (["farmland", "--cattle-price", 50], "at or under 20.0%"),
        (["farmland", "--target", 0.9], "No transfer is needed"),
        (["farmland", "--target", 0.05], "in 2017"),
        (["break-even"], "no worse off"),
        (["budget", "--target", 0], "Brazil is worse off"),
        (["budget", "--target", 1e6], "cannot be spent"),
    ],
)
def test_command_answers_in_words(command, words, said):
    assert said in command("ask", *words, "--sites", 78, "--carbon-price", 6.7).out


def test_command_json(command):
    result = command("ask", "capture", "--target", 100, "--sites", 78, "--json").json
    assert (result["status"], result["transfer"]) == ("out_of_reach", None)
    command("ask", "budget").assert_refused("needs a target")
