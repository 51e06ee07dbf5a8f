from pathlib import Path

import pytest

from dashboard.session.state import Pin, Session
from dashboard.shell.link import pairs_of, read_link, write_link
from dashboard.shell.views import VIEWS
from model.errors import InputError
from model.scenario import Scenario

FIXTURES = Path(__file__).parents[1] / "fixtures"
SAMPLE, SECOND_SAMPLE = ((FIXTURES / f"link_v{n}.txt").read_text().strip() for n in (1, 2))


@pytest.fixture(autouse=True)
def no_solving(monkeypatch):
    monkeypatch.setattr(Session, "solve", lambda self: None)


def following(query):
    session = Session()
    read_link(session, pairs_of(query))
    return session


def test_a_link_of_the_first_version_restores_everything():
    session = following(SAMPLE)
    assert session.scenario == Scenario(
        sites=78, carbon_price=7.5, transfer=15, xi=2, protected_states=("MT", "PA")
    )
    assert session.pins == (Pin("São & Co", Scenario(transfer=25)), Pin("Usual", Scenario()))
    assert (session.page, session.year, session.layer) == ("method", 2031, "carbon")
    assert (session.site, session.language) == (12, "pt")
    assert (session.settings, session.drawer) == ({"price_risk.tau": "2"}, "site")
    assert write_link(session) == f"?{SAMPLE}".replace("model=1", "model=2")


def test_a_link_of_the_second_version_restores_everything():
    session = following(SECOND_SAMPLE)
    assert session.scenario == Scenario.today(transfer=10, forest_payment=3.05)
    assert (session.site, session.drawer, session.zoom) == (950, "states", "-55.000,-5.500,4")
    assert write_link(session) == f"?{SECOND_SAMPLE}"


@pytest.mark.parametrize("query", ["", "utm_source=mail"])
def test_an_address_that_says_nothing_opens_on_today_and_gets_a_link(query):
    session = following(query)
    assert (session.scenario, session.layer) == (Scenario.today(transfer=10), "change")
    again = following(write_link(session))
    assert (again.scenario, again.layer) == (session.scenario, "change")


@pytest.mark.parametrize("query", ["lang=en&model=1", "page=compare", "year=2050"])
def test_any_other_link_keeps_the_defaults_of_2017(query):
    session = following(query)
    assert (session.scenario, session.year, session.layer) == (Scenario(), 2050, "farmland")


def test_today_is_short_for_three_fields_which_the_link_can_overrule():
    assert following("start_year=2030&today=true").scenario == Scenario.today(start_year=2030)


@pytest.mark.parametrize("more", ["", "&xi=0"])
def test_a_field_may_need_one_that_follows_it(more):
    session = following(f"avoided_clearing_payment=900&reference_clearing=5e5{more}")
    assert session.scenario == Scenario(avoided_clearing_payment=900, reference_clearing=5e5)
    assert len(session.notices) == bool(more)


@pytest.mark.parametrize(
    ("site", "drawer"), [(950, "site"), (950, None), (950, "states"), (None, "site"), (None, None)]
)
def test_the_side_panel_and_the_zoom_survive_a_link(site, drawer):
    again = following(write_link(Session(site=site, drawer=drawer, zoom="-55.000,-5.500,4")))
    assert (again.site, again.drawer, again.zoom) == (site, drawer, "-55.000,-5.500,4")


def test_paths_tables_and_odd_names_survive_a_link():
    scenario = Scenario(cattle_price=(40, 45.5), transfer_table={2020: 5, 2030: 9}, zeta_u=2e-5)
    session = Session(scenario=scenario)
    session.pin("<b>=1&name=2#%+?", scenario)
    again = following(write_link(session))
    assert (again.scenario, again.pins, again.notices) == (scenario, session.pins, ())


@pytest.mark.parametrize(
    "bad",
    [
        "transfer=nan",
        "transfer=-1",
        "transfer=",
        "xi=0",
        "sites=5",
        "solver=gurobi",
        "year=1900",
        "layer=roads",
        "page=admin",
        "site=x",
        "lang=fr",
        "model=new",
        "pin=transfer%3D5",
        "pin=name%3DA%26solver%3Dgurobi",
        "pin=name%3DA%26colour%3Dred",
        "data=sites.csv",
        "panel=admin",
        "zoom=1,2",
        "today=soon",
        "avoided_clearing_payment=5",
    ],
)
def test_a_bad_value_gives_a_notice_and_the_default_and_spares_the_rest(bad):
    session = following(f"cattle_price=50&{bad}&discount_rate=0.03")
    (notice,) = session.notices
    assert bad.partition("=")[0] in notice
    assert write_link(session) == "?cattle_price=50&discount_rate=0.03&lang=en&model=2"


def test_the_notice_is_in_the_links_language_and_names_the_range():
    (notice,) = following("discount_rate=0.5&lang=pt-BR").notices
    assert "Taxa de desconto: use um número de 0,005 a 0,08" in notice


def test_a_link_from_another_model_or_from_uploaded_data_says_so():
    older, uploaded = following("model=99&own_data=true&utm_source=mail").notices
    assert "version 99" in older
    assert "uploaded data" in uploaded


def test_pins_are_limited_and_replaced_by_name():
    session = Session()
    for name in "abcd":
        session.pin(name)
    session.pin(" b ", Scenario(transfer=5))
    assert [(pin.name, pin.scenario.transfer) for pin in session.pins[:2]] == [("a", 0), ("b", 5)]
    with pytest.raises(InputError, match="at most 4"):
        session.pin("e")
    with pytest.raises(InputError, match="name"):
        session.pin("\n")


@pytest.mark.parametrize("name", VIEWS)
def test_every_setting_in_a_link_is_documented(name):
    manual = (Path(__file__).parents[2] / "docs" / "guide" / "dashboard.md").read_text("utf-8")
    view = VIEWS[name]
    assert [key for key in view.SETTINGS if f"`{view.name}.{key}`" not in manual] == []
