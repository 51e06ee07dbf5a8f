import dataclasses

import pytest

from dashboard.components import table, tag
from dashboard.pages.explore import Explore
from dashboard.pages.explore.headline import provenance, sentence
from dashboard.session import outcome
from dashboard.shell.frame import Shell
from dashboard.shell.notices import Notices
from dashboard.shell.sidebar import Sidebar
from model.errors import InputError, SolveError
from model.scenario import Scenario
from model.sites.bundled import bundled_sites
from model.sites.table import Sites
from model.solving import solve
from model.storage.cache import open_cache
from model.storage.entries import run_key, to_entry
from reporting.words import Words
from tests.dashboard.driving import markup_of, opened, send, settle, solved, text_of

SMALL = Scenario(sites=78, carbon_price=6.7)
WORDS = Words("en", "explore")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "With no transfer, the Amazon emits"),
        ({"transfer": 15}, "With a transfer of US$15 a tonne, the Amazon captures"),
        ({"transfer": 1}, "Brazil loses"),
        ({"clearing_quota": 0}, "With this policy"),
        ({"transfer": (5, 10, 15)}, "With this policy"),
        ({"horizon": 1, "transfer": 20}, "in 1 year instead"),
        ({"cattle_price": (30, 60), "horizon": 12}, "by 2029"),
        ({"carbon_price": 0, "cattle_price": 0}, "With no transfer"),
    ],
)
def test_explore_states_the_result_of_any_scenario(changes, expected):
    view = opened(Explore, scenario=SMALL.replace(**changes))
    assert expected in text_of(view)
    assert "error-note" not in markup_of(view)


def test_the_sentence_holds_the_published_figures():
    session = solved(scenario=Scenario(transfer=15))
    assert sentence(WORDS, session.run, session.usual) == (
        "With a transfer of US$15 a tonne, the Amazon captures 16.3 Gt of CO₂e in 30 years "
        "instead of emitting 14.7 Gt, and Brazil gains US$102.6 billion."
    )


def test_data_with_only_the_required_columns_loses_only_the_map():
    whole = bundled_sites(78)
    needed = ("z_2017", "zbar_2017", "gamma_fit", "theta_fit")
    bare = Sites("<mine>", whole.ids, {name: whole.columns[name] for name in needed})
    view = opened(Explore, scenario=SMALL, data=bare)
    assert "There is no map" in text_of(view)
    assert "Planner value 236.1" in text_of(view)
    assert "&lt;mine&gt;" in markup_of(Notices(view.session))


def test_a_failed_solve_leaves_the_old_result_and_says_why(monkeypatch):
    def fail(*_, **__):
        raise SolveError("the gap did not close")

    session = solved(scenario=SMALL)
    shell, before = Shell(session), session.outcome
    monkeypatch.setattr(outcome, "solve", fail)
    session.change(transfer=7)
    settle(session)
    assert session.outcome is before
    assert "the gap did not close" in text_of(shell)
    assert "Planner value 236.1" in text_of(shell)


def test_pages_are_built_when_first_opened():
    session = solved(scenario=SMALL, page="method")
    shell = Shell(session)
    assert list(shell.pages.views) == ["method"]
    assert "not a forecast" in text_of(shell)
    session.page = "explore"
    assert [view.visible for view in shell.pages.views.values()] == [False, True]


def test_a_stan_run_is_shown_if_cached_and_never_started(monkeypatch):
    monkeypatch.setattr("model.ambiguity.exact.solve_exact", lambda *_, **__: pytest.fail("Stan"))
    asked = SMALL.replace(xi=5, engine="stan", seed=77)
    session = solved(scenario=asked)
    assert "Fast approximation" in provenance(WORDS, session.run)
    assert "No Stan run of this scenario is stored" in text_of(Notices(session))

    fast = solve(asked.reset("engine"))
    worst = dataclasses.replace(fast.worst_case, engine="stan")
    stored = dataclasses.replace(fast, scenario=asked, worst_case=worst)
    open_cache(True).store(run_key(asked, fast.sites), to_entry(stored))
    session = solved(scenario=asked)
    assert "engine: Stan" in provenance(WORDS, session.run)
    assert text_of(Notices(session)) == ""
    assert session.basis.engine == "fast"
    assert "reconstructed" in text_of(Sidebar(session))


def test_a_visitor_cannot_choose_a_solver_that_the_host_does_not_offer():
    session = solved(scenario=SMALL)
    with pytest.raises(InputError, match="fast, highs"):
        session.change(solver="gurobi")
    sidebar = Sidebar(session)
    send(sidebar, "solver", "gurobi")
    assert session.scenario == SMALL


def test_what_is_in_force_is_summarised_and_can_be_cleared():
    session = solved(scenario=SMALL.replace(transfer=10, transfer_end=2040, cattle_tax=0.2))
    notices = Notices(session)
    assert "Last year of the transfer: 2040 · Tax on cattle revenue: 20%" in text_of(notices)
    send(notices, "clear")
    assert settle(session).scenario == SMALL.replace(transfer=10)
    assert text_of(notices) == ""


def test_material_churn_is_pointed_out():
    session = solved(scenario=SMALL.replace(transfer=200, transfer_start=2040))
    assert session.run.churned_hectares > 1e7
    assert "in the same place and year" in text_of(Notices(session))


def test_text_stays_text_in_markup():
    hostile = '"><img src=x>'
    assert "<img" not in table(hostile, [hostile], [[hostile, hostile]])
    assert tag("i", hostile, title=hostile).count("&#34;&gt;&lt;img") == 2
