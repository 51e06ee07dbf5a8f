"""The Compare page on awkward scenarios, without a browser."""

import pytest

from amazon_planner import Scenario, ask
from dashboard.pages.compare import SECTIONS, Compare
from dashboard.session.state import Pin
from model.parameters import TODAY
from tests.dashboard.driving import markup_of, opened, settle, text_of

BRIEF = Scenario(sites=78, carbon_price=6.7, horizon=10, transfer=15)


def page(view, scenario=BRIEF, settings=(), **state):
    chosen = {f"compare.{name}": text for name, text in {"view": view, **dict(settings)}.items()}
    return opened(Compare, scenario=scenario, settings=chosen, **state)


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize(
    "changes",
    [
        {"horizon": 1},
        {"transfer": (5, 10, 20), "cattle_price": (40, 50), "carbon_price": (5, 7)},
        {"transfer": 0, "transfer_table": {2020: 10}, "clearing_quota": 0, "xi": 2},
        {"transfer": 0, "forest_payment": 3, "start_year": 2040, "protected_areas": True},
    ],
)
def test_every_section_shows_a_table(changes, language):
    view = page("pins", BRIEF.replace(**changes), language=language)
    for section in SECTIONS.keys() - {"offers"}:
        view.change_setting("view", section)
        settle(view.session)
        assert "error-note" not in markup_of(view), text_of(view)
        assert "<table" in markup_of(view)


def test_pins_on_other_grids_and_horizons_or_that_do_not_solve():
    pins = (
        Pin("Fine", BRIEF.replace(sites=1043, horizon=5)),
        Pin("Lost", BRIEF.replace(protected_sites=(10**9,))),
    )
    text = text_of(page("pins", settings={"left": "1"}, pins=pins))
    for said in ("different grids", "different horizons", "“Lost” is left out", "Fine, 2022"):
        assert said in text


def test_a_pin_may_take_one_of_our_own_names():
    pins = (Pin("Business as usual", BRIEF.replace(transfer=20)),)
    assert "Business as usual*" in text_of(page("pins", pins=pins))


def test_a_fifth_pin_is_refused_and_the_four_stay():
    view = page("pins", pins=tuple(Pin(name, BRIEF) for name in "ABCD"))
    view._sections["pins"].heard("pin", "")
    assert "remove one" in text_of(view)
    assert len(view.session.pins) == 4


def test_a_fund_above_the_transfer_is_capped_and_changing_it_solves_nothing():
    view = page("commitment", settings={"fund": "40"})
    assert "US$15 a tonne is used" in text_of(view)
    view.change_setting("fund", 2)
    assert not view.session.busy
    assert "holding US$2 a tonne" in text_of(view)


def test_a_bad_target_is_refused_and_the_answer_stays():
    view = page("ask", settings={"question": "farmland"})
    view.change_setting("farmland", 150)
    assert "from 0 to 100" in text_of(view)
    assert "What that payment does" in text_of(view)


def test_pins_from_another_start_say_so_and_can_be_moved_to_this_one():
    view = page("pins", BRIEF.replace(**TODAY), pins=(Pin("Old", BRIEF.replace(transfer=20)),))
    for said in ("not like for like", "from 2017 to 2027", "from 2027 to 2037"):
        assert said in text_of(view)
    view._sections["pins"].heard("same_start", "")
    settle(view.session)
    assert view.session.pins[0].scenario == BRIEF.replace(transfer=20, **TODAY)
    assert "not like for like" not in text_of(view)


def test_a_pins_own_warning_is_shown_under_its_name():
    pins = (Pin("Stingy", BRIEF.replace(horizon=200, transfer=2)),)
    text = text_of(page("pins", BRIEF.replace(horizon=200), pins=pins))
    assert "For Stingy: Brazil is worse off" in text


def test_the_lowest_amount_that_brazil_would_accept_can_be_put_on_the_sliders():
    scenario = BRIEF.replace(horizon=200)
    view = page("ask", scenario, settings={"question": "budget", "budget": "0"})
    assert "too little for a deal" in text_of(view)
    view._sections["ask"].heard("use_lowest", "")
    assert view.session.scenario.transfer == ask(scenario, question="break-even").transfer


def test_asking_for_avoided_clearing_supplies_a_reference_and_keeps_it_with_the_answer():
    settings = {"question": "budget", "payment": "avoided_clearing_payment", "budget": "10"}
    view = page("ask", BRIEF.replace(transfer=0), settings=settings)
    view._sections["ask"].heard("use", "")
    run = settle(view.session).run
    assert run.scenario.reference_clearing == 714_600
    assert run.value.net_transfers == pytest.approx(10, abs=0.01)
