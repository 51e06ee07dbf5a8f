import pytest

from dashboard.pages.explore import Explore
from dashboard.pages.explore.headline import sentence
from dashboard.shell.notices import Notices
from model.scenario import Scenario
from model.sites.bundled import bundled_sites
from model.sites.table import Sites
from reporting.words import Words
from tests.dashboard.driving import markup_of, opened, solved, text_of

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
