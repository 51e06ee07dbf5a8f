import pytest
from axe_playwright_python.sync_playwright import Axe

from dashboard.shell.views import PAGES

SCENARIO = "sites=78&transfer=15&cattle_tax=0.1&pin=name%3DA%26sites%3D78"
HEAVY_PAGES = [name for name in PAGES if name not in ("explore", "method")]
FOCUSED = """() => {
    let element = document.activeElement
    while (element.shadowRoot?.activeElement) element = element.shadowRoot.activeElement
    return `${element.type ?? element.role ?? element.localName}:${element.name ?? ""}`
}"""


def assert_accessible(app):
    app.page.mouse.move(0, 0)  # or a chart's tooltip may be up
    violations = Axe().run(app.page).response["violations"]
    assert [(each["id"], node["html"][:200]) for each in violations for node in each["nodes"]] == []
    too_wide = "(box) => box.scrollWidth > box.clientWidth"
    assert not app.page.locator("html").evaluate(too_wide)
    assert not app.page.get_by_role("main").evaluate(too_wide)
    assert app.page.locator(".error-note").all_inner_texts() == []


def tab_to(app, wanted):
    for _ in range(80):
        app.page.keyboard.press("Tab")
        if app.page.evaluate(FOCUSED) == wanted:
            return
    pytest.fail(f"Tab never reaches {wanted}")


def test_explore_and_method_pass_axe(visit):
    app = visit(SCENARIO)
    app.expand_advanced()
    assert_accessible(app)
    app.open("method")
    assert_accessible(app)


def test_explore_stacks_on_a_phone_in_the_browsers_language(visit):
    app = visit(SCENARIO, phone=True, locale="pt-BR")
    assert_accessible(app)
    assert "Preço interno do carbono" in app.text()
    boxes = [card.bounding_box() for card in app.page.locator(".card").all()]
    assert [box["width"] > 340 for box in boxes] == [True] * 4
    assert [box["y"] for box in boxes] == sorted({box["y"] for box in boxes})


def test_the_keyboard_alone_moves_a_slider_picks_a_site_and_turns_the_page(visit):
    app = visit("sites=78")
    keys = app.page.keyboard
    tab_to(app, "range:cattle_price")
    keys.press("ArrowRight")
    keys.press("ArrowRight")
    app.settle()
    assert app.query()["cattle_price"] == "42.11"

    tab_to(app, "application:")
    keys.press("Enter")
    app.settle()
    middle = app.query()["site"]
    keys.press("ArrowRight")
    app.settle()
    assert int(app.query()["site"]) == int(middle) + 1
    keys.press("Escape")
    app.page.get_by_role("dialog").wait_for(state="hidden")

    app.page.get_by_role("button", name="Download", exact=True).focus()
    keys.press("Enter")
    app.settle()
    assert app.page.evaluate(FOCUSED) == "dialog:"
    keys.press("Escape")
    app.settle()
    assert app.page.evaluate(FOCUSED) == "button:download"

    app.page.get_by_role("button", name="Method").press("Enter")
    app.settle()
    assert app.query()["page"] == "method"


@pytest.mark.slow
@pytest.mark.parametrize("phone", [False, True], ids=["desktop", "phone"])
@pytest.mark.parametrize("page", HEAVY_PAGES)
def test_every_other_page_passes_axe_in_each_of_its_views(visit, page, phone):
    app = visit(
        f"{SCENARIO}&horizon=40&xi=5&page={page}&lang={'pt' if phone else 'en'}", phone=phone
    )
    assert_accessible(app)
    for tab in app.page.locator("main .choice").first.get_by_role("button").all()[1:]:
        tab.click()
        app.settle()
        assert_accessible(app)


@pytest.mark.slow
@pytest.mark.parametrize("phone", [False, True], ids=["desktop", "phone"])
def test_the_side_panels_pass_axe(visit, phone):
    app = visit(f"{SCENARIO}&lang={'pt' if phone else 'en'}", phone=phone)
    app.expand_advanced()
    openers = [app.page.locator(f'[name="{name}"]') for name in ("download", "states", "upload")]
    for opener in (*openers, app.page.get_by_role("application")):
        opener.click()
        app.page.get_by_role("dialog").wait_for()
        app.settle()
        assert_accessible(app)
        app.page.keyboard.press("Escape")
        app.settle()
