"""One visit: from the request to a served page, and its end."""

import base64
from functools import cache
from pathlib import Path

import panel as pn
from babel import negotiate_locale
from bokeh.document import Document
from jinja2 import Template

from dashboard.figures.remodelling import remodelling
from dashboard.session.state import Session, opening_scenario
from dashboard.shell.frame import Shell
from dashboard.shell.header import LEAF, PRODUCT
from dashboard.shell.link import read_link
from dashboard.shell.startup import departed, opening_outcome, visited
from dashboard.shell.undocumented import keep_styles_local
from reporting.words import LANGUAGES

STATIC = Path(__file__).parents[1] / "static"
_SCRIPTS = ("html", "controls", "picker", "page", "connection", "print", "plots")
_STYLES = ("base", "controls", "shell", "pages", "print")


def serve_visit() -> None:
    """Build this visitor's page in the current document."""
    pn.extension()  # naming none keeps the scripts of unused widgets off the page
    document = pn.state.curdoc or Document()
    if document.session_context is not None:  # and not the trial run of `panel serve`
        visited.set()
    keep_styles_local(document)
    # Bokeh would come back to a session that has missed changes. static/connection.js begins anew.
    document.config.update(reconnect_session=False, notify_connection_status=False)
    session = Session(document, language=_preferred_language(), scenario=opening_scenario())
    arguments = pn.state.session_args.items()
    pairs = [(name, each.decode(errors="replace")) for name, values in arguments for each in values]
    read_link(session, pairs)
    if not session.solving.running:  # the link left the scenario as it was
        session.outcome = opening_outcome()
        if session.outcome is None:
            session.solve()

    shell = Shell(session)
    session.delivery.flush()  # a link's scenario has often been solved by now
    document.template = _template()
    document.template_variables.update(
        app_favicon=_icon(),
        apple_icon=_icon(),
        no_connection=session.words("shell")("connection.none"),
    )
    pn.state.onload(session.delivery.page_loaded)
    pn.state.on_session_destroyed(lambda _: _leave(session))
    # Panel's Location would add an entry to the browser's history at each step of a slider.
    with remodelling(document):
        pn.panel(shell).servable(title=PRODUCT, location=False)


def _leave(session: Session) -> None:
    session.close()
    departed.set()


def _preferred_language() -> str:
    accepted = str(pn.state.headers.get("Accept-Language", "")).split(",")
    wanted = [each.partition(";")[0].strip() for each in accepted]
    return (negotiate_locale(wanted, list(LANGUAGES), sep="-", aliases={}) or "en").lower()


def _icon() -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(LEAF.encode()).decode()


@cache
def _template() -> Template:
    """Scripts and styles go inline: plain `panel serve` has no route for files of ours."""

    def inline(names: tuple[str, ...], suffix: str) -> str:
        texts = ((STATIC / f"{name}.{suffix}").read_text("utf-8") for name in names)
        return "{% raw %}" + "\n".join(texts) + "{% endraw %}"

    page = (STATIC / "page.html").read_text("utf-8")
    page = page.replace("/* styles */", inline(_STYLES, "css"))
    return Template(page.replace("/* scripts */", inline(_SCRIPTS, "js")))
