"""The shell: header, sliders, notices, the open page and the open side panel."""

import logging
from typing import Any

from markupsafe import Markup

from dashboard.components import Html, Stack, controls, paragraph, tag
from dashboard.components.html import slot
from dashboard.session.settings import host_settings
from dashboard.session.state import SOLVE, Session
from dashboard.session.tasks import error_note
from dashboard.shell.header import PRODUCT, Header
from dashboard.shell.link import write_link
from dashboard.shell.notices import Notices
from dashboard.shell.sidebar import Sidebar
from dashboard.shell.views import VIEWS
from dashboard.view import View
from reporting.describe import describe
from reporting.files.header import header_for
from reporting.words import LANGUAGES

logger = logging.getLogger(__name__)
_IN_LINK = ["scenario", "page", "drawer", "year", "layer", "site", "zoom", "pins", "settings"]
_IN_LINK += ["data", "language"]


class Stage:
    """Shows one view at a time, and keeps those it has built."""

    def __init__(self, session: Session) -> None:
        self.views: dict[str, View] = {}
        self.layout = Stack()
        self._session = session

    def open(self, name: str | None) -> None:
        for other, view in self.views.items():
            if other != name:
                view.hide()
        if name is None:
            self.layout.parts = []
            return
        try:
            if name not in self.views:
                self.views[name] = VIEWS[name](self._session)
        except Exception as error:  # the other pages still work
            logger.exception("The view %s could not be built", name)
            self.layout.parts = [Html(error_note(self._session.words(), error))]
            return
        self.views[name].show()
        self.layout.parts = [self.views[name]]

    def clear(self) -> None:
        while self.views:
            self.views.popitem()[1].close()


class Shell:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.pages, self.drawers = Stage(session), Stage(session)
        self._drawer = Html(parts=[self.drawers.layout], on_change=self._close_drawer)
        self._address, self._caption = Html(kind="unseen"), Html(kind="printed")
        parts = [Header(session), Sidebar(session), Notices(session), session.solving]
        parts += [self.pages.layout, self._drawer, self._address, self._caption]
        self._html = Html(parts=parts, kind="shell")
        session.param.watch(self._arrange, ["page", "drawer", "language"])
        session.param.watch(self._write_address, [*_IN_LINK, "busy"])
        session.param.watch(self._write_caption, ["outcome", "language"])
        self._arrange()
        self._write_address()
        self._write_caption()

    def __panel__(self) -> Html:
        return self._html

    def _arrange(self, *events: Any) -> None:
        session, words = self._session, self._session.words("shell")
        changed = {event.name for event in events} or {"language"}
        if "language" in changed:
            self.pages.clear()
            self.drawers.clear()
            session.solving.redraw()
            self._html.write(self._frame())
        if changed & {"page", "language"}:
            self.pages.open(session.page)
        if changed & {"drawer", "language"}:
            name = session.drawer
            name = None if name == "upload" and not host_settings().uploads else name
            title = name and words(f"drawer.{name}")
            close = controls.button("close", "×", kind="icon", aria_label=words("close"))
            top = tag("div", tag("h2", title), close, class_="card-top")
            attributes = {"role": "dialog", "aria_label": title, "tabindex": -1, "hidden": not name}
            self._drawer.write(tag("div", top, slot(0), class_="drawer", **attributes))
            self.drawers.open(name)

    def _frame(self) -> list[Markup]:
        words = self._session.words("shell")
        skip = tag("button", words("skip"), class_="skip", data_action="skip")
        return [
            slot(0),
            tag(
                "div",
                tag("aside", skip, slot(1), aria_label=words("scenario")),
                tag("main", map(slot, (7, 2, 3, 4)), tabindex=-1),
                class_="body",
            ),
            *map(slot, (5, 6)),
        ]

    def _close_drawer(self, *_: Any) -> None:
        self._session.drawer = None

    def _write_address(self, *_: Any) -> None:
        """What static/page.js copies to the address bar and the document."""
        session, words = self._session, self._session.words("shell")
        self._address.write(
            tag(
                "i",
                data_link=write_link(session),
                data_page=session.page,
                data_language=LANGUAGES[session.language],
                data_title=f"{words(f'page.{session.page}')} · {PRODUCT}",
                data_busy=bool(session.busy),
                data_solving=SOLVE in session.busy,
                data_failed=session.solving.error is not None,
                data_upload=session.has_upload,
                data_lost=words(
                    "connection.lost_upload" if session.has_upload else "connection.lost"
                ),
                data_reconnect=words("connection.again"),
            )
        )

    def _write_caption(self, *_: Any) -> None:
        """What stands for the sliders on paper."""
        session, words = self._session, self._session.words("shell")
        if session.outcome is not None:
            run = session.run
            header = header_for(run.scenario, run.sites, language=session.language)
            small_print = [words("money"), header.version, *header.caveats, header.whole_credit]
            self._caption.write(
                paragraph(describe(words, run.scenario)),
                paragraph(" ".join(small_print), muted=True),
            )
