"""The download buttons that go under any table, and what a page's files say about themselves."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dashboard.components import Html, controls, tag
from dashboard.session.state import Session
from dashboard.view import View
from model.scenario import Scenario
from reporting.files.export import file_name
from reporting.files.header import Header, header_for
from reporting.files.tables import table_bytes
from reporting.tables import Table

Scenarios = Scenario | Mapping[str, Scenario] | None
_FORMATS = {".csv": "CSV", ".xlsx": "Excel", ".png": "PNG"}


def page_header(
    session: Session, scenarios: Scenarios, warnings: Iterable[str], notes: Iterable[str] = ()
) -> Header:
    """With no `scenarios` it states the shown run, and that run's warnings too."""
    if not scenarios and session.outcome is not None:
        scenarios, warnings = session.run.scenario, [*session.outcome.warnings, *warnings]
    return header_for(
        scenarios or session.scenario,
        session.data,
        language=session.language,
        notes=notes,
        warnings=warnings,
    )


class TableDownload:
    """Put it in a view's layout, and `offer` it the numbers whenever they are drawn.

    `name` tells several apart in one view.
    """

    def __init__(self, view: View, name: str = "table") -> None:
        self._session, self._name = view.session, name
        self._words = view.session.words("downloads")
        self._task = view.task(f"download.{name}")
        self._html = Html(parts=[self._task], on_change=self._pressed)
        self._tables: Sequence[Table] = ()

    def __panel__(self) -> Html:
        return self._html

    def offer(
        self,
        tables: Table | Sequence[Table],
        scenarios: Scenarios = None,
        warnings: Iterable[str] = (),
        notes: Iterable[str] = (),
    ) -> None:
        """Excel gets all `tables`; CSV the first, and so does PNG if it has a `figure`.

        `scenarios` are those behind the numbers: by default, the one that is shown.
        """
        self._tables = [tables] if isinstance(tables, Table) else tables
        self._header = page_header(self._session, scenarios, warnings, notes)
        first = self._tables[0]
        buttons = (
            controls.button(
                f"download-{self._name}",
                label,
                suffix,
                aria_label=self._words("table_as", title=first.title, format=label),
            )
            for suffix, label in _FORMATS.items()
            if suffix != ".png" or first.figure
        )
        label = tag("span", self._words("download"), class_="muted")
        self._html.write(tag("div", label, buttons, class_="row", style="align-items:center"))

    def withdraw(self) -> None:
        """Hide the buttons, while there are no numbers to download."""
        self._tables = ()
        self._html.write()

    def _pressed(self, _: str, suffix: Any) -> None:
        if self._tables and str(suffix) in _FORMATS:
            tables, header = self._tables, self._header
            name = file_name(tables[0].title, suffix=suffix)
            self._task.start(
                lambda job: table_bytes(tables, suffix, header, plain=True),
                lambda content: self._html.download(name, content),
            )
