"""Pinned scenarios: overlaid curves, one table and linked maps."""

from typing import Any, ClassVar, NamedTuple

import pandas as pd
from markupsafe import Markup

from dashboard.components import Html, controls, note, palette, paragraph, tag
from dashboard.components.player import YearPlayer
from dashboard.describe import describe
from dashboard.pages.compare.curves import Curves
from dashboard.pages.compare.maps import LinkedMaps
from dashboard.pages.compare.measures import SHARES, VALUE_PARTS, TableCard, measures_table
from dashboard.pages.compare.section import Section
from dashboard.session.outcome import Outcome, solve_outcome
from dashboard.session.state import MAX_NAME_LENGTH, MAX_PINS, Pin
from dashboard.session.tasks import Job
from dashboard.view import Setting
from model.analysis.outcome import outcome
from model.errors import InputError, PlannerError
from model.planner.run import Run

_SIDES = ("auto", "usual", "current", *map(str, range(1, MAX_PINS + 1)))
_MEASURES = ("net_capture_gt", "extra_capture_gt", "discounted_transfers", "effective_cost")
_LIST_STYLE = (
    "display:grid;grid-template-columns:repeat(auto-fill,minmax(240px,1fr));gap:12px;"
    "margin:12px 0 0;padding:0"
)
_PIN_STYLE = "display:grid;align-content:start;gap:2px;padding-left:10px;overflow-wrap:anywhere"


class Entry(NamedTuple):
    name: str
    run: Run
    usual: Run
    colour: str


class PinsSection(Section):
    SETTINGS: ClassVar[dict[str, Setting]] = {
        "left": Setting("auto", choices=_SIDES),
        "right": Setting("auto", choices=_SIDES),
    }

    def build(self) -> list[Any]:
        self._typed_name = ""
        self._entries: dict[str, Entry] = {}  # under the keys of _SIDES
        self._remarks, self._sides = Html(), Html(on_change=self.heard)
        self._curves, self._maps = Curves(self.words, "compare.pins"), LinkedMaps(self.words)
        self._player = YearPlayer(self.session)
        self._table = TableCard(self.page, "comparison", self.words("pins.table_about"))
        return [self._remarks, self._curves, self._table, self._sides, self._maps, self._player]

    def refresh(self) -> None:
        self._write_form()
        pins, data = self.session.pins, self.session.data

        def solve_pins(job: Job) -> list[tuple[Pin, Outcome | InputError]]:
            solved: list[tuple[Pin, Outcome | InputError]] = []
            for pin in pins:
                try:
                    solved.append((pin, solve_outcome(pin.scenario, data, progress=job.progress)))
                except InputError as error:  # a pin may not suit data that was loaded after it
                    solved.append((pin, error))
            return solved

        self.compute(pins, solve_pins, long=any(pin.scenario.solver != "fast" for pin in pins))

    def heard(self, name: str, value: Any) -> None:
        pinned = {pin.name: pin.scenario for pin in self.session.pins}
        try:
            if name == "pin_name":
                self._typed_name = str(value)
                self._write_form()
            elif name == "pin":
                self.session.pin(self._typed_name.strip() or self._unused_name())
                self._typed_name = ""
                self._write_form()
            elif name == "unpin":
                self.session.unpin(str(value))
            elif name == "open_pin" and str(value) in pinned:
                self.session.use_scenario(pinned[str(value)])
            else:
                super().heard(name, value)
        except PlannerError as error:
            self.page.complain(error)

    def draw(self, result: list[tuple[Pin, Outcome | InputError]]) -> None:
        words, usual, remarks = self.words, self.session.usual, []
        pins = {}
        for place, (pin, solved) in enumerate(result):
            if isinstance(solved, InputError):
                remarks.append(words("pins.unsolved", name=pin.name, cause=solved))
                continue
            if solved.lacks_stan:
                remarks.append(words("pins.lacks_stan", name=pin.name))
            pins[str(place + 1)] = Entry(pin.name, solved.run, solved.usual, palette.SERIES[place])
        self._entries = {
            "usual": Entry(self._own_name("usual"), usual, usual, palette.USUAL),
            **pins,
        }
        run = self.session.run
        if all(entry.run.scenario != run.scenario for entry in self._entries.values()):
            current = Entry(self._own_name("this_scenario"), run, usual, palette.SCENARIO)
            self._entries["current"] = current

        self._curves.show([(each.name, each.run, each.colour) for each in self._entries.values()])
        remarks += self._show_table()
        self._remarks.write(note(remark, kind="warning") for remark in remarks)
        names = {key: entry.name for key, entry in self._entries.items()}
        menus = (
            controls.select(side, words(f"maps.{side}"), names, key)
            for side, key in zip(self.SETTINGS, self._mapped(), strict=True)
        )
        self._sides.write(controls.row(*menus))
        self.show_year()

    def show_year(self) -> None:
        if self._entries:
            left, right = (self._entries[key] for key in self._mapped())
            year = self.session.shown_year
            self._maps.show((left.name, left.run), (right.name, right.run), year)
            self._curves.mark(year)
            self._player.refresh()

    def _mapped(self) -> tuple[str, str]:
        """Which entries the maps show: unless the visitor chose, the last two."""
        keys = list(self._entries)
        left, right = self.page.setting("left"), self.page.setting("right")
        return left if left in keys else keys[-2:][0], right if right in keys else keys[-1]

    def _show_table(self) -> list[str]:
        """Returns any remark that the table needs."""
        words, entries = self.words, self._entries.values()
        horizons = {entry.run.scenario.horizon for entry in entries}
        years = min(30, *horizons)
        frame = pd.DataFrame(
            {"name": name, **outcome(run, usual, years).to_dict(), **run.value.to_dict()}
            for name, run, usual, _ in entries
        )
        doubt = ["uncertainty_cost"] if frame["uncertainty_cost"].any() else []
        frame = frame[["name", *_MEASURES, *SHARES, *VALUE_PARTS, *doubt, "gain"]]
        content = measures_table(words, words("pins.table"), frame, years, words("pins.scenario"))
        self._table.show(content, {each.name: each.run.scenario for each in entries}, turned=True)
        return [words("pins.horizons_differ")] if len(horizons) > 1 else []

    def _write_form(self) -> None:
        words, pins = self.words, self.session.pins
        name = controls.text(
            "pin_name",
            words("pins.name"),
            self._typed_name,
            maxlength=MAX_NAME_LENGTH,
            placeholder=self._unused_name(),
            autocomplete="off",
        )
        self.form.write(
            paragraph(words("pins.intro", count=MAX_PINS), muted=True),
            controls.row(name, controls.button("pin", words("pins.pin"), kind="primary")),
            bool(pins) and tag("ul", map(self._pin_item, pins, palette.SERIES), style=_LIST_STYLE),
        )

    def _pin_item(self, pin: Pin, colour: str) -> Markup:
        buttons = (
            controls.button(
                action,
                self.words(f"pins.{action}"),
                pin.name,
                kind="link",
                aria_label=f"{self.words(f'pins.{action}')} {pin.name}",
            )
            for action in ("open_pin", "unpin")
        )
        return tag(
            "li",
            tag("strong", pin.name),
            tag("span", describe(self.words, pin.scenario), class_="muted"),
            tag("div", buttons, class_="row"),
            style=f"{_PIN_STYLE};border-left:4px solid {colour}",
        )

    def _unused_name(self) -> str:
        taken = {pin.name for pin in self.session.pins}
        names = (self.words("pins.default_name", number=n) for n in range(1, len(taken) + 2))
        return next(name for name in names if name not in taken)

    def _own_name(self, key: str) -> str:
        """One of our own names, set apart from a pin that has taken it."""
        name = self.words(key)
        while name in {pin.name for pin in self.session.pins}:
            name += "*"
        return name
