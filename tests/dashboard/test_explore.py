import re

import panel as pn
import pytest
from bokeh.document import Document

from dashboard.pages.explore import Explore
from dashboard.pages.method import Method
from dashboard.shell.notices import Notices
from model.analysis.gain import gain
from model.analysis.outcome import outcome
from model.scenario import Scenario
from model.sites.bundled import bundled_sites
from model.sites.table import Sites
from model.solving import solve
from reporting.figures import bokeh_style
from reporting.headline import headline, key_figures
from reporting.words import Words
from tests.dashboard.driving import markup_of, opened, settle, solved, text_of
from tests.places.cases import AVOIDED, own_sites

SMALL = Scenario(sites=78, carbon_price=6.7)
WORDS = Words("en", "explore")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "With no deal, the Amazon emits"),
        ({"transfer": 15}, "With a transfer of US$15 a tonne, the Amazon captures"),
        ({"transfer": 1}, "Brazil loses"),
        ({"clearing_quota": 0}, "With a moratorium on clearing, the"),
        ({"transfer": (5, 10, 15)}, "With a transfer of US$5 to 15 a tonne, the"),
        ({"transfer": 9, "transfer_growth": 0.01}, "US$9 a tonne that grows 1% a year, the"),
        ({"transfer": 15, "transfer_end": 2047, "cattle_tax": 0.2}, "until 2047 and a 20% tax"),
        ({"forest_payment": 3.05, "transfer_start": 2030}, "of standing forest from 2030 on, the"),
        (AVOIDED, "With US$1,847 for each hectare of clearing avoided, the"),
        ({"horizon": 1, "transfer": 20}, "from 2017 to 2018 instead"),
        ({"start_year": 2040, "transfer": 20}, "from 2040 to 2070 instead"),
        ({"cattle_price": (30, 60), "horizon": 12}, "by 2029"),
        ({"carbon_price": 0, "cattle_price": 0, "horizon": 20}, "With no deal"),
    ],
)
def test_explore_states_the_result_of_any_scenario(changes, expected):
    view = opened(Explore, scenario=SMALL.replace(**changes))
    assert expected in text_of(view)
    assert "error-note" not in markup_of(view)


def test_the_sentence_holds_the_published_figures():
    session = solved(scenario=Scenario(transfer=15))
    assert headline(WORDS, session.run, session.usual) == (
        "With a transfer of US$15 a tonne, the Amazon captures 16.3 Gt of CO₂e from 2017 to 2047 "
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


def test_bad_news_is_not_green_and_the_cost_is_explained():
    run = solve(SMALL.replace(transfer=1))
    assert [each.tone for each in key_figures(WORDS, run, run.usual)][::3] == ["bad", "bad"]
    run = solve(SMALL.replace(transfer=15, transfer_end=2047))
    capture, _, cost, gained = key_figures(WORDS, run, run.usual)
    found = outcome(run, run.usual)
    assert gained.tone == "good"
    assert f"after 100 years: +{found.extra_held_gt:.1f} Gt" in capture.remark
    assert f"present value: US${found.discounted_transfers:.1f} billion" in cost.remark
    assert f"US${found.transfers:.1f} billion paid" in cost.about


def test_under_ambiguity_the_table_ends_on_the_headlines_gain():
    view = opened(Explore, scenario=SMALL.replace(xi=1, cattle_tax=0.2))
    lost, text = -gain(view.session.run, view.session.usual), text_of(view)
    assert f"Brazil loses US${lost:.1f} billion" in text
    assert re.search(rf"Uncertainty cost( \S+){{3}} Value to Brazil( \S+){{2}} −{lost:.1f}", text)


def test_method_tests_the_visitors_own_data_or_says_what_it_lacks():
    assert "test against history needs" in text_of(opened(Method, scenario=SMALL, data=own_sites()))
    sites = own_sites(cleared_2018=[5, 1])
    text = text_of(opened(Method, scenario=SMALL, data=sites))
    assert "The total does not hold up: from 2017 to 2018" in text
    assert "that of your own data" in text


def test_a_chart_that_gains_a_row_is_whole_in_its_document_even_after_an_error(monkeypatch):
    view = opened(Explore, scenario=SMALL)
    pn.panel(view).server_doc(document := Document())

    def shown_rows():
        plot = document.get_model_by_name("explore.value.figure")
        assert all(model.document is document for model in plot.references())
        return len(plot.yaxis[0].formatter.args["names"])

    before = shown_rows()
    with monkeypatch.context() as patch:
        patch.setattr(bokeh_style, "tooltip", lambda *_: 1 / 0)
        view.session.change(transfer=15)
        settle(view.session)
    view.session.change(xi=1)
    settle(view.session)
    assert shown_rows() > before
