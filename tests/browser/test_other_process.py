"""With several processes, the one that takes a visitor's websocket may not have served the page."""

import re

from bokeh.util.token import generate_jwt_token, generate_session_id, get_token_payload

from model.scenario import Scenario
from tests.browser.test_explore import assert_shows

QUERY = "sites=78&transfer=5&year=2031"
CONNECT_WITH = """window.WebSocket = class extends WebSocket {{
    constructor(url) {{ super(url, ["bokeh", "{token}"]) }}
}}"""


def token_of_an_unknown_session(app):
    page = app.context.request.get(f"{app.address}?{QUERY}").text()
    payload = get_token_payload(re.findall(r'"token":\s*"([^"]+)"', page)[0])
    del payload["session_expiry"]
    return generate_jwt_token(generate_session_id(), extra_payload=payload)


def test_a_session_begun_by_its_websocket_works_and_asks_no_other_host(visit):
    app = visit("sites=78")
    app.page.add_init_script(CONNECT_WITH.format(token=token_of_an_unknown_session(app)))
    app.go(QUERY)
    app.slide("cattle_price", 50)
    assert_shows(app, Scenario(sites=78, transfer=5, cattle_price=50), 2031)
    app.open("compare")
    app.press("Download")
    app.press("Close")
    app.expand_advanced()
    app.press("Use your own data…")
    assert app.problems == []
