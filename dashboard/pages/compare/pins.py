"""Pinned scenarios: overlaid curves, one table and linked maps."""

from typing import Any, ClassVar, NamedTuple

from markupsafe import Markup

from dashboard.components import Html, controls, note, paragraph, tag
from dashboard.components.player import YearPlayer
from dashboard.pages.compare.cards import LinkedMaps, TableCard, curve_cards
from dashboard.pages.compare.section import Section
from dashboard.session.outcome import Outcome, solve_outcome
from dashboard.session.state import MAX_NAME_LENGTH, MAX_PINS, Pin
from dashboard.session.tasks import Job
from dashboard.view import Setting
from model.analysis.comparison import Comparison, unlike
from model.analysis.warnings import gathered
from model.errors import InputError, PlannerError
from model.parameters import TODAY
from reporting.describe import describe
from reporting.figures import palette
from reporting.results import comparison as shown

_SIDES = ("auto", "usual", "current", *map(str, range(1, MAX_PINS + 1)))
_LIST_STYLE = (
    "display:grid;grid-template-columns:repeat(auto-fill,minmax(240px,1fr));gap:12px;"
    "margin:12px 0 0;padding:0"
)
_PIN_STYLE = "display:grid;align-content:start;gap:2px;padding-left:10px;overflow-wrap:anywhere"


class Entry(NamedTuple):
    name: str
    solved: Outcome
    colour: str


class PinsSection(Section):
    SETTINGS: ClassVar[dict[str, Setting]] = {
        "left": Setting("auto", choices=_SIDES),
        "right": Setting("auto", choices=_SIDES),
    }

    def build(self) -> list[Any]:
        self._typed_name = ""
        self._entries: dict[str, Entry] = {}  # under the keys of _SIDES
        self._remarks, self._sides = Html(on_change=self.heard), Html(on_change=self.heard)
        self._curves, self._maps = curve_cards(self.page, "pins"), LinkedMaps(self.page)
        self._player = YearPlayer(self.session)
        self._tables = [
            TableCard(self.page, "comparison", self.words("pins.table_about")),
            TableCard(self.page, "comparison-value", self.words("value.explained")),
        ]
        return [self._remarks, self._curves, *self._tables, self._sides, self._maps, self._player]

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
            elif name == "same_start":
                start = {field: getattr(self.session.scenario, field) for field in TODAY}
                self.session.pins = tuple(
                    Pin(pin_name, scenario.replace(**start))
                    for pin_name, scenario in pinned.items()
                )
            else:
                super().heard(name, value)
        except PlannerError as error:
            self.page.complain(error)

    def draw(self, result: list[tuple[Pin, Outcome | InputError]]) -> None:
        words, current = self.words, self.session.outcome
        assert current is not None
        compared = {
            str(place + 1): Entry(pin.name, solved, palette.SERIES[place])
            for place, (pin, solved) in enumerate(result)
            if isinstance(solved, Outcome)
        }
        own = {each.name: each.solved.warnings for each in compared.values()}
        if not any(_is_shown_by(current, each.solved) for each in compared.values()):
            compared["current"] = Entry(self._own_name("this_scenario"), current, palette.SCENARIO)
        solved = {each.name: each.solved for each in compared.values()}
        self._compared = Comparison.of({name: (it.run, it.usual) for name, it in solved.items()})
        usual, name = Outcome(current.asked, current.usual, current.usual), self._own_name("usual")
        if not shown.shared_usual(self._compared):
            name = words("own_usual.curve", name=self._own_name("this_scenario"))
        self._entries = {"usual": Entry(name, usual, palette.USUAL), **compared}

        scenarios = {name: each.run.scenario for name, each in solved.items()}
        reasons = unlike(list(scenarios.values()))
        warnings = [*reasons, *gathered({name: each.warnings for name, each in solved.items()})]
        self._about = scenarios, warnings
        for card, table in zip(self._tables, shown.tables(self._compared, words), strict=True):
            card.show(table, *self._about)

        start = current.asked.start_year
        same_start = controls.button("same_start", words("pins.same_start", year=start))
        self._remarks.write(
            (
                note(words("pins.unsolved", name=pin.name, cause=error), kind="warning")
                for pin, error in result
                if isinstance(error, InputError)
            ),
            # The warnings of the sliders' scenario stand above the page.
            self.page.warnings([*reasons, *gathered(dict.fromkeys(solved, ()) | own)]),
            any(each.start_year != start for each in scenarios.values())
            and controls.row(same_start),
        )
        names = {key: entry.name for key, entry in self._entries.items()}
        menus = (
            controls.select(side, words(f"maps.{side}"), names, key)
            for side, key in zip(self.SETTINGS, self._mapped(), strict=True)
        )
        self._sides.write(controls.row(*menus))
        self.show_year()

    def show_year(self) -> None:
        if not self._entries:
            return
        words, year = self.words, self.session.shown_year
        colours = {each.name: each.colour for each in self._entries.values()}
        self._curves.show(shown.figures(self._compared, words, year, colours), *self._about)
        sides = [self._entries[key] for key in self._mapped()]
        first, second = ((each.name, each.solved.run) for each in sides)
        self._maps.show(
            shown.maps(first, second, words, year),
            {each.name: each.solved.run.scenario for each in sides},
            gathered({each.name: each.solved.warnings for each in sides}),
        )
        self._player.refresh()

    def _mapped(self) -> tuple[str, str]:
        """Which entries the maps show: unless the visitor chose, the last two."""
        keys = list(self._entries)
        left, right = self.page.setting("left"), self.page.setting("right")
        return left if left in keys else keys[-2:][0], right if right in keys else keys[-1]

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
        return shown.unused_name(self.words(key), {pin.name for pin in self.session.pins})


def _is_shown_by(current: Outcome, pinned: Outcome) -> bool:
    """Whether the sliders' scenario is the pin, or the pin's business as usual."""
    return current.run.scenario in (pinned.run.scenario, pinned.usual.scenario)
