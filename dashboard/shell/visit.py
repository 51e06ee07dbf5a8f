"""One visit: from the request to a served page, and its end."""

import base64
from functools import cache
from pathlib import Path

import panel as pn
from babel import negotiate_locale
from bokeh.document import Document
from jinja2 import Template
from panel.io.resources import get_dist_path, parse_template

from dashboard.session.state import Session
from dashboard.shell.frame import Shell
from dashboard.shell.header import LEAF, PRODUCT
from dashboard.shell.link import read_link
from dashboard.shell.startup import opening_outcome, visited
from reporting.words import LANGUAGES

STATIC = Path(__file__).parents[1] / "static"
_SCRIPTS = ("html.js", "thrift.js", "controls.js", "page.js", "plots.js", "image.js")
_STYLES = ("base.css", "controls.css", "shell.css", "pages.css")


def serve_visit() -> None:
    """Build this visitor's page in the current document."""
    pn.extension()  # naming none keeps the scripts of unused widgets off the page
    document = pn.state.curdoc or Document()
    if document.session_context is not None:  # and not the trial run of `panel serve`
        visited.set()
    # Panel sets this as it serves the page. If another process did that, it would use its CDN.
    document.template_variables["dist_url"] = get_dist_path()
    session = Session(document, language=_preferred_language())
    arguments = pn.state.session_args.items()
    pairs = [(name, each.decode(errors="replace")) for name, values in arguments for each in values]
    read_link(session, pairs)
    if not session.solving.running:  # the link left the scenario as it was
        session.outcome = opening_outcome()
    if session.outcome is None and not session.solving.running:
        session.solve()

    shell = Shell(session)
    session.delivery.flush()  # a link's scenario has often been solved by now
    document.template = _template()
    document.template_variables.update(
        app_favicon=_icon(),
        apple_icon=_icon(),
        no_connection=session.words("shell")("no_connection"),
    )
    pn.state.onload(session.delivery.page_loaded)
    pn.state.on_session_destroyed(lambda _: shell.close())
    # Panel's Location would add an entry to the browser's history at each step of a slider.
    with document.models.freeze():  # or Bokeh lists every model anew at each step
        pn.panel(shell).servable(title=PRODUCT, location=False)


def _preferred_language() -> str:
    accepted = str(pn.state.headers.get("Accept-Language", "")).split(",")
    wanted = [each.partition(";")[0].strip() for each in accepted]
    return (negotiate_locale(wanted, list(LANGUAGES), sep="-", aliases={}) or "en").lower()


def _icon() -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(LEAF.encode()).decode()


@cache
def _template() -> Template:
    """Scripts and styles go inline: plain `panel serve` has no route for files of ours."""

    def inline(names: tuple[str, ...]) -> str:
        texts = ((STATIC / name).read_text("utf-8") for name in names)
        return "{% raw %}" + "\n".join(texts) + "{% endraw %}"

    page = (STATIC / "page.html").read_text("utf-8")
    page = page.replace("/* styles */", inline(_STYLES)).replace("/* scripts */", inline(_SCRIPTS))
    return parse_template(page)
