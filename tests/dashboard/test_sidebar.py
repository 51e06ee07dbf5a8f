import math

import pytest

from dashboard.session.state import Session
from dashboard.shell.ambiguity import place_of, xi_at
from dashboard.shell.notices import Notices
from dashboard.shell.sidebar import PRESETS, Sidebar, preset_of
from model.parameters import XI_POSITIONS, XI_STOPS
from model.scenario import Scenario
from model.sites.bundled import bundled_sites
from model.sites.table import Sites
from tests.dashboard.driving import markup_of, send, text_of


@pytest.fixture(autouse=True)
def no_solving(monkeypatch):
    monkeypatch.setattr(Session, "solve", lambda self: None)


def sidebar_of(scenario, **state):
    return Sidebar(Session(scenario=scenario, **state))


def test_the_switch_changes_the_start_and_nothing_else():
    sidebar = sidebar_of(Scenario(transfer=15, sites=78))
    send(sidebar, "start", "today")
    assert sidebar.session.scenario == Scenario.today(transfer=15, sites=78)
    assert "US$19.70 in 2025 dollars" in text_of(sidebar)
    send(sidebar, "start", "paper")
    assert sidebar.session.scenario == Scenario(transfer=15, sites=78)


def test_the_switch_says_why_it_cannot_move():
    sidebar = sidebar_of(ended := Scenario(transfer=15, transfer_end=2020))
    send(sidebar, "start", "today")
    assert sidebar.session.scenario == ended
    assert "nothing would be paid" in text_of(sidebar)

    whole = bundled_sites(78)
    older = {name: each for name, each in whole.columns.items() if "cleared" not in name}
    sidebar = sidebar_of(Scenario(), data=Sites("older", whole.ids, older))
    assert "the data needs the columns" in text_of(sidebar)
    assert " disabled" in markup_of(sidebar)


@pytest.mark.parametrize("start", [Scenario, Scenario.today])
def test_presets_and_reset_respect_the_switch(start):
    sidebar = sidebar_of(start(forest_payment=3, discount_rate=0.03))
    assert preset_of(sidebar.session.scenario) is None
    for name, fields in PRESETS.items():
        send(sidebar, "preset", name)
        assert sidebar.session.scenario == start(discount_rate=0.03, **fields)
        assert preset_of(sidebar.session.scenario) == name
    send(sidebar, "reset")
    assert sidebar.session.scenario == start()


def test_ambiguity_runs_through_its_named_stops_and_can_be_typed():
    assert tuple(map(xi_at, range(6))) == XI_STOPS
    assert list(XI_POSITIONS) == sorted(set(XI_POSITIONS), reverse=True)
    assert tuple(xi_at(round(place_of(xi), 2)) for xi in XI_POSITIONS) == XI_POSITIONS
    sidebar = sidebar_of(Scenario())
    for typed, xi in ((0.3, 0.3), (0.1, 0.3), ("∞", math.inf)):
        send(sidebar, "xi-typed", typed)
        assert sidebar.session.scenario.xi == xi
        assert ("from 0.25 up" in text_of(sidebar)) == (typed == 0.1)


def test_an_offers_payments_come_into_view_and_stay_under_the_hand():
    sidebar = sidebar_of(Scenario.today())
    slider = 'type="range" min="0" max="50" step="0.05"'

    def places():
        return [slider in form.html.markup for form in (sidebar, sidebar.advanced)]

    assert places() == [False, True]
    sidebar.session.change(forest_payment=3.05)
    assert places() == [True, False]
    send(sidebar, "forest_payment", 0.0)
    assert (places(), sidebar.session.scenario) == ([True, False], Scenario.today())
    send(sidebar, "reset")
    assert places() == [False, True]
    send(sidebar.advanced, "forest_payment", 2.0)
    assert (places(), sidebar.session.scenario.forest_payment) == ([False, True], 2)


def test_a_control_brings_along_what_it_needs():
    sidebar = sidebar_of(Scenario())
    for name, value in [
        ("avoided_clearing_payment", 900.0),
        ("regrowth_cutoff", "true"),
        ("accounting", "paper"),
    ]:
        send(sidebar.advanced, name, value)
    assert sidebar.session.scenario == Scenario(
        avoided_clearing_payment=900, reference_clearing=714_600, accounting="paper"
    )


def test_what_the_switch_does_not_show_is_listed_and_can_be_cleared():
    session = Session(scenario=Scenario.today(transfer=5))
    notices = Notices(session)
    assert text_of(notices) == ""
    session.change(start_year=2030, protected_areas=False, accounting="paper")
    assert "Start year: 2030 · Protected areas: no · Carbon accounting: As" in text_of(notices)
    send(notices, "clear")
    assert session.scenario == Scenario.today(transfer=5)
