"""Transfers that change over time: the controls, the path, and what it pays and buys."""

from typing import Any

from dashboard.components import (
    Grid,
    Html,
    Line,
    LineChart,
    Stack,
    controls,
    heading,
    note,
    palette,
    paragraph,
    table,
)
from dashboard.pages.policy.tab import Tab
from dashboard.view import View
from model.analysis.transfer_cost import REPORTED_YEARS, transfer_cost
from model.constants import BILLION, FIRST_YEAR
from model.parameters import LAST_YEAR, PARAMETERS
from model.planner.setup import price_path
from model.scenario import TRANSFER_FIELDS

_VALUES = (
    "agricultural_output",
    "net_transfers",
    "forest_services",
    "adjustment_costs",
    "planner_value",
)
_COSTS = (
    "net_capture_gt",
    "extra_capture_gt",
    "transfers",
    "discounted_transfers",
    "effective_cost",
)
_YEARS_BETWEEN_NEW_ROWS = 10


class ScheduleTab(Tab):
    def __init__(self, view: View) -> None:
        super().__init__(view, "schedule")
        words = self.words
        self._form, self._values, self._costs = self.form(), Html(), Html()
        self._path = LineChart(
            "policy.path", words("path.alt"), y_label=words("unit.per_tonne"), digits=2, height=170
        )
        self._paid = LineChart(
            "policy.paid", words("paid.alt"), y_label=words("unit.billion"), digits=2, height=170
        )
        self.layout = Grid(
            self.card("schedule", self._form, save=False),
            Stack(self.card("path", self._path), self.card("paid", self._paid)),
            self.card("values", self._values),
            self.card("costs", self._costs),
        )

    def refresh(self) -> None:
        self._write_form()
        words, run, usual = self.words, self.session.run, self.session.usual
        years, path = run.years[:-1], run.transfer_path
        nothing = Line(words("usual"), years, 0 * path, palette.USUAL)
        label, paid = words("this_scenario"), path * run.totals.net_capture / BILLION
        self._path.show([nothing, Line(label, years, path)])
        self._paid.show([nothing, Line(label, years, paid)])

        rows = []
        for name in _VALUES:
            own, base = getattr(run.value, name), getattr(usual.value, name)
            cells = [words.number(own, 1), words.number(base, 1)]
            rows.append([words(f"value.{name}"), *cells, words.number(own - base, 1, signed=True)])
        header = [words("unit.billion"), label, words("usual"), words("difference")]
        self._values.write(table(words("values.title"), header, rows, total=True))

        spans = sorted({min(span, run.scenario.horizon) for span in REPORTED_YEARS})
        costs = [transfer_cost(run, usual, span) for span in spans]
        header = ["", *(words("costs.span", years=span) for span in spans)]
        rows = [
            [words(f"costs.{name}"), *(words.number(getattr(cost, name), 1) for cost in costs)]
            for name in _COSTS
        ]
        self._costs.write(table(words("costs.title"), header, rows))

    def act(self, name: str, value: Any) -> None:
        session, rows = self.session, [list(row) for row in self.session.scenario.transfer_table]
        first_price = float(price_path(session.scenario.transfer, 1)[0])
        cells = {
            f"{column}-{position}": (row, at)
            for position, row in enumerate(rows)
            for at, column in enumerate(("year", "price"))
        }
        if name in ("transfer_start", "transfer_end"):
            session.change(**{name: str(value).strip() or None})
        elif name == "transfer_growth":
            session.change(transfer_growth=value)
        elif name in cells:
            row, at = cells[name]
            row[at] = value
            session.change(transfer_table=rows)
        elif name == "add_row" and rows:
            year, price = rows[-1]
            rows.append([min(year + _YEARS_BETWEEN_NEW_ROWS, LAST_YEAR), price])
            session.change(transfer_table=rows)
        elif name == "add_row":
            session.change(transfer=0, transfer_table=[(FIRST_YEAR, first_price)])
        elif name == "remove_row":
            session.change(transfer_table=[row for row in rows if str(row[0]) != value])
        elif name == "level":
            price = rows[0][1] if rows else first_price
            session.use_scenario(session.scenario.reset(*TRANSFER_FIELDS).replace(transfer=price))

    def _write_form(self) -> None:
        words, scenario = self.words, self.session.scenario
        start, end, step = PARAMETERS["transfer_growth"].slider or (0, 0, 0)
        is_path = isinstance(scenario.transfer, tuple)
        self._form.write(
            not (scenario.transfer or scenario.transfer_table) and note(words("schedule.empty")),
            is_path and note(words("schedule.is_path")),
            controls.row(self._year_box("transfer_start"), self._year_box("transfer_end")),
            controls.slider(
                words,
                "transfer_growth",
                words("schedule.growth"),
                100 * scenario.transfer_growth,
                (100 * start, 100 * end, 100 * step),
                unit=words("schedule.growth_unit"),
                help=words("schedule.growth_help"),
            ),
            heading(words("schedule.table"), 3),
            paragraph(words("schedule.table_help"), muted=True),
            (self._row(position, *row) for position, row in enumerate(scenario.transfer_table)),
            controls.row(
                controls.button("add_row", words("schedule.add_row")),
                controls.button("level", words("schedule.level")),
            ),
            self.rising_price_notes(),
        )

    def _year_box(self, name: str) -> Any:
        year = getattr(self.session.scenario, name)
        label, help = self.words(f"parameter.{name}.label"), self.words(f"schedule.{name}")
        return controls.text(name, label, str(year or ""), help, inputmode="numeric")

    def _row(self, position: int, year: int, price: float) -> Any:
        words, remove = self.words, self.words("schedule.remove_year", year=year)
        return controls.row(
            controls.text(
                f"year-{position}", words("schedule.from"), str(year), inputmode="numeric"
            ),
            controls.number(words, f"price-{position}", words("unit.per_tonne"), price),
            controls.button("remove_row", words("schedule.remove"), year, aria_label=remove),
        )
