"""The upload panel, without a browser."""

import base64

import pytest

from amazon_planner import Scenario
from dashboard.panels.upload import Upload
from dashboard.session.settings import host_settings
from tests.dashboard.driving import opened, settle, text_of
from tests.dashboard.driving import send as press
from tests.sites.samples import CLEAN, keys

COARSE = Scenario(sites=78, carbon_price=6, horizon=20)


def send(view, content, declared=None):
    size = len(content) if declared is None else declared
    view.picker.receive({"batch": 1, "files": [["a.csv", size]]})
    view.picker.receive({"batch": 1, "piece": base64.b64encode(content.encode()).decode()})
    settle(view.session)


def test_what_the_data_cannot_serve_is_set_aside_with_a_notice():
    view = opened(Upload, scenario=COARSE.replace(xi=5, protected_states="PA", protected_sites=7))
    send(view, CLEAN)
    assert view.session.scenario == COARSE.replace(protected_sites=7)
    assert "Ambiguity; Protected states" in view.session.notices[0]
    assert view.session.run.sites.ids.tolist() == [1, 2, 7]


def test_data_without_the_observed_columns_starts_in_2017():
    view = opened(Upload, scenario=Scenario.today(sites=78, carbon_price=6, horizon=20))
    send(view, CLEAN)
    assert view.session.scenario == COARSE
    assert "Protected areas: needs protected_share" in text_of(view)


def test_a_conversion_named_afterwards_is_applied_to_the_same_file():
    view = opened(Upload, scenario=COARSE, language="pt")
    press(view._html, "upload-kind", "cattle-price-path")
    send(view, "ano;valor\n2017;140\n2018;147")
    assert "far_prices" in keys(view.session.outcome.warnings)
    assert "longe dos 41,11" in text_of(view)
    press(view._html, "hint-exchange_rate", "3,5")
    settle(view.session)
    assert view.session.scenario.cattle_price == (40, 42)
    assert "far_prices" not in keys(view.session.outcome.warnings)


def test_a_faulty_upload_leaves_the_last_good_one():
    view = opened(Upload, scenario=COARSE)
    send(view, CLEAN)
    send(view, CLEAN + "9,x,1,1,1\n" * 200)
    assert len(view.session.data) == 3
    assert "Problems to put right: 2" in text_of(view)
    assert "likewise in 199 more rows" in text_of(view)


@pytest.mark.parametrize("declared", [5, 10**12, -1])
def test_no_more_is_taken_than_was_declared_and_allowed(declared):
    view = opened(Upload, scenario=COARSE)
    send(view, CLEAN, declared)
    assert view.session.data is None
    assert ("did not arrive" if declared < 0 else "more than this server takes") in text_of(view)


def test_nothing_is_taken_when_the_host_has_turned_uploads_off(monkeypatch, request):
    monkeypatch.setenv("AMAZON_PLANNER_UPLOADS", "off")
    host_settings.cache_clear()
    request.addfinalizer(host_settings.cache_clear)
    view = opened(Upload, scenario=COARSE)
    send(view, CLEAN)
    assert view.session.data is None


def test_problems_are_listed_in_the_visitors_language():
    view = opened(Upload, scenario=COARSE, language="pt")
    send(view, CLEAN + "9,x,1,1,1\n")
    assert "'x' não é um número" in text_of(view)
    send(view, " ")
    assert "está vazio" in text_of(view)
