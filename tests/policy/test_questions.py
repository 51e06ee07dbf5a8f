import pytest

from amazon_planner import InputError, Scenario, ask, solve
from model.analysis.gain import gain

COARSE = Scenario(sites=78, carbon_price=6.7)


def at_and_below(answer):
    """Fresh runs at the answer, and at a cent less."""
    return [
        solve(answer.scenario.replace(**{answer.payment: answer.amount - less}), cache=False)
        for less in (0, 0.01)
    ]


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


def test_an_amount_that_brazil_would_refuse_comes_with_the_lowest_that_it_would_accept():
    answer = ask(COARSE, question="budget", target=0)
    assert answer.outcome.gain < 0
    assert answer.lowest_accepted.amount == ask(COARSE, question="break-even").transfer
    assert ask(COARSE, question="budget", target=200).lowest_accepted is None


@pytest.mark.slow
@pytest.mark.parametrize("payment", ["forest_payment", "avoided_clearing_payment"])
def test_a_payment_by_the_hectare_is_found_to_the_cent(payment):
    scenario = Scenario.today(sites=78, reference_clearing=714_600)
    answer = ask(scenario, question="capture", target=-1, payment=payment)
    at, below = at_and_below(answer)
    assert (answer.transfer, at.scenario.transfer) == (None, 0)
    assert below.net_capture_gt() - 1e-4 < -1 <= at.net_capture_gt() + 1e-4
    at, below = at_and_below(ask(scenario, question="break-even", payment=payment))
    assert gain(below) - 1e-4 < 0 <= gain(at) + 1e-4


def test_a_loss_between_two_levels_of_the_search_is_found():
    # The gain dips to its lowest near 2.5 US$/t, and the payment lifts all of it but that dip.
    def dip(transfer):
        return gain(solve(COARSE.replace(transfer=transfer, **paid)))

    paid = {"avoided_clearing_payment": 3.74, "reference_clearing": 1e8}
    assert dip(2.6) < 0 < min(dip(2), dip(4))
    assert 2.6 < ask(COARSE.replace(**paid), question="break-even").transfer < 4


def test_a_budget_that_the_other_payments_exceed():
    scenario = COARSE.replace(transfer=15)
    answer = ask(scenario, question="budget", target=10, payment="forest_payment")
    assert (answer.status, answer.amount, answer.is_over_budget) == ("out_of_reach", None, True)


def test_a_budget_too_large_to_spend():
    assert ask(COARSE, question="budget", target=1e6).status == "out_of_reach"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"question": "why"}, "question must be one of"),
        ({"question": "break-even", "payment": "gold"}, "payment must be one of"),
        ({"question": "break-even", "payment": "avoided_clearing_payment"}, "reference_clearing"),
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
        (["farmland", "--target", 0.05, "--today"], "in 2027"),
        (["break-even", "--payment", "forest-payment"], "for each hectare of forest"),
        (["budget", "--target", 0], "The lowest that it would accept"),
        (["break-even"], "no worse off"),
        (["budget", "--target", 0], "Brazil is worse off"),
        (["budget", "--target", 1e6], "cannot be spent"),
    ],
)
def test_command_answers_in_words(command, words, said):
    printed = command("ask", *words, "--sites", 78, "--carbon-price", 6.7).out
    assert said in " ".join(printed.split())


def test_command_json(command):
    result = command("ask", "capture", "--target", 100, "--sites", 78, "--json").json
    assert (result["status"], result["transfer"]) == ("out_of_reach", None)
    command("ask", "budget").assert_refused("needs a target")
