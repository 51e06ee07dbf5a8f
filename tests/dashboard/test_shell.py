import dataclasses

import pytest
from bokeh.document import Document
from bokeh.models import ImportedStyleSheet

from dashboard.components import Html, table, tag, warning_notes
from dashboard.session import outcome
from dashboard.shell.frame import Shell
from dashboard.shell.notices import Notices
from dashboard.shell.sidebar import Sidebar
from dashboard.shell.undocumented import keep_styles_local
from model.errors import InputError, SolveError
from model.scenario import Scenario
from model.solving import completed, solve
from model.storage.cache import open_cache
from model.storage.entries import run_key, to_entry
from reporting.words import Words
from tests.dashboard.driving import markup_of, send, settle, solved, text_of

SMALL = Scenario(sites=78, carbon_price=6.7)
WORDS = Words("en", "explore")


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
    assert "236.1" in text_of(shell)
    assert "data-failed" in markup_of(shell)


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
    assert session.run.worst_case.engine == "fast"
    assert "No Stan run of this scenario is stored" in text_of(Notices(session))

    fast = solve(asked.reset("engine"))
    checks = {"r_hat": 1.0, "ess_bulk": 900, "ess_tail": 900, "divergences": 0, "rounds": 3}
    details = {**fast.worst_case.details, **checks, "monte_carlo_error": 1e-4}
    worst = dataclasses.replace(fast.worst_case, engine="stan", details=details)
    stored = dataclasses.replace(fast, scenario=completed(asked), worst_case=worst)
    open_cache(True).store(run_key(stored.scenario, fast.sites), to_entry(stored))
    session = solved(scenario=asked)
    assert session.run.worst_case.engine == "stan"
    assert text_of(Notices(session)) == ""
    assert session.basis.engine == "fast"
    assert "reconstructed" in text_of(Sidebar(session))


def test_a_visitor_cannot_choose_a_solver_that_the_host_does_not_offer():
    session = solved(scenario=SMALL)
    with pytest.raises(InputError, match="fast, highs"):
        session.change(solver="gurobi")
    sidebar = Sidebar(session)
    send(sidebar.advanced, "solver", "gurobi")
    assert session.scenario == SMALL


def test_what_is_in_force_is_summarised_and_can_be_cleared():
    session = solved(scenario=SMALL.replace(transfer=10, transfer_end=2040, cattle_tax=0.2))
    notices = Notices(session)
    assert "Last year of the transfer: 2040 · Tax on cattle revenue: 20%" in text_of(notices)
    send(notices, "clear")
    assert settle(session).scenario == SMALL.replace(transfer=10)
    assert text_of(notices) == ""


def test_the_runs_warnings_stand_above_every_page_in_the_visitors_language():
    session = solved(scenario=SMALL.replace(transfer=15, transfer_end=2047), page="method")
    shell = Shell(session)
    (warning,) = session.outcome.warnings
    assert warning in text_of(shell)
    assert shell.pages.views["method"].warnings([warning]) == ""
    session.language = "pt"
    assert Words("pt").cause(warning) in text_of(shell)


def test_many_warnings_are_all_there_but_take_three_lines():
    many = [f"Warning <{count}> is here. Do this." for count in range(6)]
    notes = warning_notes(WORDS, many * 2, brief=True)
    assert notes.count("<summary") == 3
    assert [notes.count(f"&lt;{count}&gt;") for count in range(6)] == [1] * 6


def test_text_stays_text_in_markup():
    hostile = '"><img src=x>'
    assert "<img" not in table(hostile, [hostile], [[hostile, hostile]])
    assert tag("i", hostile, title=hostile).count("&#34;&gt;&lt;img") == 2


def test_a_change_that_panel_replays_late_does_not_hide_the_next():
    html = Html("first")
    html.write("second")
    html.markup = "first"
    assert html.markup == "second"


def test_style_sheets_stay_local_and_a_changed_panel_costs_only_a_warning(monkeypatch, caplog):
    monkeypatch.setenv("BOKEH_RESOURCES", "server")
    keep_styles_local(document := Document())
    sheets = Html().get_root(document).stylesheets
    links = [sheet.url for sheet in sheets if isinstance(sheet, ImportedStyleSheet)]
    assert [link.startswith("static/") for link in links] == [True]

    monkeypatch.delattr("panel.io.resources.get_dist_path")
    keep_styles_local(Document())
    assert "CDN" in caplog.text
