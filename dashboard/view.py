"""View: a page or a side panel. It is built when first opened, and works only while it is shown."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.components import Html, Stack, note, warning_notes
from dashboard.session.state import Session
from dashboard.session.tasks import Task, error_note
from model.analysis.warnings import kind_of
from model.errors import InputError, PlannerError
from model.messages import Message
from model.validation import checked_integer, checked_number
from reporting.words import Words

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Setting:
    """One of a view's own choices, kept in the link. It has the type of its default.

    Give `choices`, or `low` and `high`, or a `parse` from text that raises InputError.
    """

    default: Any
    choices: Sequence[Any] = ()
    low: float = 0
    high: float = 1e12
    parse: Callable[[str], Any] | None = None

    def read(self, name: str, text: str) -> Any:
        if self.parse is not None:
            return self.parse(text)
        choices = (True, False) if isinstance(self.default, bool) else self.choices
        if choices:
            known = {_as_text(choice): choice for choice in choices}
            if text not in known:
                found = {"known": list(known), "given": repr(text[:40])}
                raise InputError(Message("scenario.not_a_choice", name=name, **found))
            return known[text]
        if isinstance(self.default, str):
            return text[:200]
        check = checked_integer if isinstance(self.default, int) else checked_number
        return check(name, text, self.low, self.high)

    def refusal(self, words: Words, text: str) -> str:
        """Why `text` is not one of this setting's numbers."""
        kind = "whole" if isinstance(self.default, int) else "between"
        limits = {"low": words.short(self.low), "high": words.short(self.high)}
        return words(f"refusal.{kind}", label=words("refusal.value", text=text[:40]), **limits)


class View:
    """Subclasses write `build` and `refresh`. A change of language makes a new one."""

    name: ClassVar[str]  # of its words' file, and the prefix of its settings in the link
    watches: ClassVar[tuple[str, ...]] = ("outcome",)  # parameters of the session
    needs_outcome: ClassVar[bool] = True
    SETTINGS: ClassVar[Mapping[str, Setting]] = {}

    def __init__(self, session: Session) -> None:
        self.session = session
        self.words = session.words(self.name)
        self.visible = False
        self._tasks: list[Task] = []
        self._stale = {*self.watches, *self.SETTINGS, "outcome"}
        self._problem = Html(kind="status")
        self._drop_bad_settings()
        self._layout = Stack(self._problem, self.build())
        self._watcher = session.param.watch(self._heard, list({*self.watches, "outcome"}))

    def __panel__(self) -> Html:
        return self._layout

    def build(self) -> Any:
        """Make the layout, with its figures empty. There may be no outcome yet."""
        raise NotImplementedError

    def refresh(self, changed: set[str]) -> None:
        """Draw, or start tasks. `changed` names watched parameters and settings: at first, all."""

    def task(self, name: str = "work") -> Task:
        """A Task that is dropped when the view is hidden; a full refresh follows on its return."""
        self._tasks.append(Task(self.session, f"{self.name}.{name}"))
        return self._tasks[-1]

    def setting(self, name: str) -> Any:
        text = self.session.settings.get(f"{self.name}.{name}")
        return self.SETTINGS[name].default if text is None else self.SETTINGS[name].read(name, text)

    def change_setting(self, name: str, value: Any) -> None:
        """Check it, keep it in the link and refresh. Fit to be an Html's `on_change`."""
        key, text, setting = f"{self.name}.{name}", _as_text(value), self.SETTINGS[name]
        try:
            is_default = setting.read(name, text) == setting.default
        except InputError as error:
            if setting.parse is None and not setting.choices:
                self._problem.write(note(setting.refusal(self.words, text), kind="error"))
            else:
                self.complain(error)
            return
        others = {other: kept for other, kept in self.session.settings.items() if other != key}
        self.session.settings = others if is_default else others | {key: text}
        self._stale.add(name)
        self._catch_up()

    def complain(self, error: BaseException) -> None:
        """Show an error at the top of the view, until its next refresh."""
        self._problem.write(error_note(self.words, error))

    def warnings(self, warnings: Iterable[str]) -> Markup:
        """A result's warnings, but for those of the shown run, which stand above every page."""
        above = set(map(kind_of, self.session.outcome.warnings if self.session.outcome else ()))
        return warning_notes(self.words, (each for each in warnings if kind_of(each) not in above))

    def show(self) -> None:
        self.visible = True
        self._catch_up()

    def hide(self) -> None:
        self.visible = False
        for task in self._tasks:
            if task.running:
                task.cancel()
                self._stale |= {*self.watches, *self.SETTINGS, "outcome"}

    def close(self) -> None:
        self.hide()
        self.session.param.unwatch(self._watcher)

    def _heard(self, *events: Any) -> None:
        self._stale |= {event.name for event in events if event.name in self.watches}
        self._catch_up()

    def _catch_up(self) -> None:
        waiting = self.needs_outcome and self.session.outcome is None
        if waiting or not (self.visible and self._stale):
            return
        changed, self._stale = self._stale, set()
        self._problem.write()
        try:
            self.refresh(changed)
        except Exception as error:  # a message in place, never a blank page
            if not isinstance(error, PlannerError):
                logger.exception("The view %s could not be drawn", self.name)
            self.complain(error)

    def _drop_bad_settings(self) -> None:
        kept = dict(self.session.settings)
        for key, text in self.session.settings.items():
            view, _, name = key.partition(".")
            if view != self.name:
                continue
            try:
                self.SETTINGS[name].read(key, text)
            except (InputError, KeyError):
                del kept[key]
                self.session.notify(self.words("link.bad_value", name=key, value=text[:40]))
        self.session.settings = kept


def _as_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_as_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)
