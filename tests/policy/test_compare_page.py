"""The Compare page on awkward scenarios, without a browser."""

import pytest

from amazon_planner import Scenario, ask
from dashboard.pages.compare import SECTIONS, Compare
from dashboard.session.state import Pin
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
    ],
)
def test_every_section_shows_a_table(changes, language):
    view = page("pins", BRIEF.replace(**changes), language=language)
    for section in SECTIONS:
        view.change_setting("view", section)
        settle(view.session)
        assert "error-note" not in markup_of(view), text_of(view)
        assert "<table" in markup_of(view)


def test_pins_on_other_grids_and_horizons_or_that_do_not_solve():
    pins = (
        Pin("Fine", BRIEF.replace(sites=1043, horizon=5)),
        Pin("Lost", BRIEF.replace(protected_sites=(10**9,))),
        Pin("Business as usual", BRIEF.replace(transfer=20)),
    )
    text = text_of(page("pins", settings={"left": "1"}, pins=pins))
    for said in ("different grids", "different horizons", "“Lost” is left out", "Fine, 2022"):
        assert said in text
    assert "Business as usual*" in text


def test_a_fifth_pin_is_refused_and_the_four_stay():
    view = page("pins", pins=tuple(Pin(name, BRIEF) for name in "ABCD"))
    view._sections["pins"].heard("pin", "")
    assert "remove one" in text_of(view)
    assert len(view.session.pins) == 4


def test_a_fund_above_the_transfer_is_capped_and_changing_it_solves_nothing():
    view = page("commitment", settings={"fund": "40"})
    assert "US$ 15 a tonne is used" in text_of(view)
    view.change_setting("fund", 2)
    assert not view.session.busy
    assert "holding US$ 2 a tonne" in text_of(view)


def test_a_bad_target_is_refused_and_the_answer_stays():
    view = page("ask", settings={"question": "farmland"})
    view.change_setting("farmland", 150)
    assert "from 0 to 100" in text_of(view)
    assert "What that transfer does" in text_of(view)


def test_a_saved_chart_names_the_answers_scenario_and_not_the_sliders():
    markup = markup_of(page("ask", settings={"capture": "0"}))
    transfer = ask(BRIEF, question="capture", target=0).transfer
    assert f"Transfer: {transfer:g} US$/t" in markup
    assert "Transfer: 15 US$/t" not in markup
