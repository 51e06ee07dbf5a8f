"""A connection that stalls or closes."""

import pytest

# As a line that dies without a word: the socket stays open, and nothing passes.
STALLING = """window.WebSocket = class extends WebSocket {
    constructor(...given) {
        super(...given)
        window.socket = this
        this.addEventListener("message", (event) => window.deaf && event.stopImmediatePropagation())
    }
    send(data) { if (!window.mute) super.send(data) }
}"""
VIEW = "sites=78&transfer=5&year=2031&layer=carbon&site=12&pin=name%3DMine&lang=pt"


@pytest.fixture
def app(visit, tmp_path):
    (script := tmp_path / "stalling.js").write_text(STALLING)
    return visit(VIEW, script=script)


def is_faded(app):
    return app.page.get_by_role("main").get_attribute("data-local-stale") is not None


@pytest.mark.slow
def test_a_stall_fades_the_results_warns_and_ends_in_the_view_that_was_asked_for(app):
    before = app.query()
    app.page.evaluate("window.mute = window.deaf = true")
    app.slider("transfer").fill("20")
    app.page.locator("main[data-local-stale]").wait_for(state="attached")
    with app.page.expect_navigation():
        app.page.locator("#lost").get_by_text("A conexão com o servidor caiu").wait_for()
    app.page.wait_for_function("window.planner?.state?.link.includes('transfer=20')")
    app.settle()
    assert app.query() == before | {"transfer": "20"}
    assert "US$\u00a020 por tonelada" in app.text()
    assert not is_faded(app)


@pytest.mark.slow
def test_a_closed_socket_is_opened_again_with_the_view_intact(app):
    before = app.query()
    with app.page.expect_navigation():
        app.page.evaluate("socket.close()")
        app.page.locator("#lost").wait_for()
        assert is_faded(app)
    app.settle()
    assert app.query() == before
    assert app.page.get_by_role("dialog").is_visible()


@pytest.mark.slow
def test_a_refused_websocket_gives_a_message_not_a_blank_page(browser, server):
    with browser.new_context(locale="pt-BR") as context:
        page = context.new_page()
        page.route_web_socket(lambda url: True, lambda socket: None)  # as a proxy that drops it
        page.goto(server, timeout=120_000)
        assert "origem permitida" in page.get_by_role("alert").inner_text(timeout=60_000)
