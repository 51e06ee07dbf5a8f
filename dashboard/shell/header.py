"""The bar at the top: pages, language, Share and Download."""

from typing import Any

from markupsafe import Markup

from dashboard.components import Html, controls, tag
from dashboard.session.state import Session
from dashboard.shell.link import pairs_of, read_link
from dashboard.shell.views import PAGES
from reporting.words import LANGUAGES

PRODUCT = "Amazon Planner"
LEAF = Markup(
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" aria-hidden="true">'
    '<path fill="#5fbf8f" d="M21 3C10 3 4 7 4 14c0 1.4.4 2.7 1 3.8C7.5 13 11 10 16 8c-5 3.5-8.5 '
    '7.5-11 13h2l1-2c1 .6 2.3 1 4 1 6 0 9-7 9-17z"/></svg>'
)
_LANGUAGE_NAMES = {"en": "English", "pt": "Português"}


class Header:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._html = Html(on_change=self._pressed)
        session.param.watch(self._draw, ["page", "language", "data"])
        self._draw()

    def __panel__(self) -> Html:
        return self._html

    def _pressed(self, name: str, value: Any) -> None:
        session = self._session
        if name == "page" and value in PAGES:
            session.param.update(page=value, drawer=None)
        elif name == "language" and value in LANGUAGES:
            session.language = value
        elif name == "download":
            session.drawer = None if session.drawer == "downloads" else "downloads"
        elif name == "history":  # the browser's Back and Forward
            read_link(session, pairs_of(str(value)), keep=("pins", "language"))

    def _draw(self, *_: Any) -> None:
        session, words = self._session, self._session.words("shell")
        pages = (
            controls.button(
                "page",
                words(f"page.{name}"),
                name,
                aria_current="page" if name == session.page else None,
            )
            for name in PAGES
        )
        languages = (
            controls.button(
                "language",
                code.upper(),
                code,
                pressed=code == session.language,
                lang=LANGUAGES[code],
                title=name,
            )
            for code, name in _LANGUAGE_NAMES.items()
        )
        share = tag(
            "details",
            tag("summary", words("share.label"), data_action="share"),
            tag(
                "div",
                tag("p", words("share.copied"), class_="copied", role="status"),
                tag("input", type="text", readonly=True, aria_label=words("share.link")),
                tag("p", words("share.own_data" if session.has_upload else "share.about")),
            ),
            class_="about share",
        )
        self._html.write(
            tag(
                "header",
                tag("h1", LEAF, PRODUCT),
                tag("nav", pages, aria_label=words("pages"), data_history=True),
                tag(
                    "div",
                    tag("div", languages, role="group", aria_label=words("language")),
                    share,
                    controls.button("download", words("download"), data_opens=True),
                    class_="actions",
                ),
            )
        )
