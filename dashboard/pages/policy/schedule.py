"""Transfers that change over time: the controls, the path, and what it pays and buys."""

from typing import Any

from dashboard.components import Grid, Html, Stack, controls, heading, note, paragraph, table
from dashboard.figures import Drawing
from dashboard.pages.policy.tab import Tab
from dashboard.view import View
from model.analysis.transfer_cost import REPORTED_YEARS, purchase
from model.parameters import LAST_YEAR, PARAMETERS
from model.planner.setup import has_cutoff, price_path
from model.scenario import TRANSFER_FIELDS
from reporting import measures
from reporting.results.run import value_table
from reporting.schedule import paid_chart, price_chart

_YEARS_BETWEEN_NEW_ROWS = 10
_MOST_ROWS = 20  # a longer table is a yearly path, which nobody would edit row by row
_EARLY_MEASURES = ("extra_capture_gt", measures.BILL, "effective_cost")
_CUTOFFS = {"auto": None, "true": True, "false": False}


class ScheduleTab(Tab):
    def __init__(self, view: View) -> None:
        super().__init__(view, "schedule")
        self._form, self._values, self._costs = self.form(), Html(), Html()
        self._path = Drawing(view, "policy.path", height=170)
        self._paid = Drawing(view, "policy.paid", height=170)
        self.layout = Grid(
            self.card("schedule", self._form),
            Stack(self.card("path", self._path), self.card("paid", self._paid)),
            self.card("costs", self._costs),
            self.card("values", self._values),
        )

    def refresh(self) -> None:
        self._write_form()
        words, run, usual = self.words, self.session.run, self.session.usual
        self._path.show(price_chart(run, words))
        self._paid.show(paid_chart(run, words))
        values = value_table(run, words, usual=usual)
        self._values.write(paragraph(values.title, muted=True), values.html(words))
        early, bought = (purchase(run, usual, years) for years in REPORTED_YEARS)
        rows = measures.rows(words, measures.PURCHASE_MEASURES, bought)
        if early.years < bought.years:
            rows += measures.rows(words, _EARLY_MEASURES, early)
        self._costs.write(
            table(words("costs.title"), ["", words("this_scenario")], rows),
            paragraph(measures.cost_explained(words, bought), muted=True),
        )

    def act(self, name: str, value: Any) -> None:
        session, rows = self.session, [list(row) for row in self.session.scenario.transfer_table]
        start = session.scenario.start_year
        so_far = [price for year, price in rows if year <= start] or [row[1] for row in rows[:1]]
        first_price = so_far[-1] if rows else float(price_path(session.scenario.transfer, 1)[0])
        cells = {
            f"{column}-{position}": (row, at)
            for position, row in enumerate(rows)
            for at, column in enumerate(("year", "price"))
        }
        if name in ("transfer_start", "transfer_end"):
            session.change(**{name: str(value).strip() or None})
        elif name == "transfer_growth":
            session.change(transfer_growth=value)
        elif name == "cutoff":
            session.change(regrowth_cutoff=value)
        elif name in cells:
            row, at = cells[name]
            row[at] = value
            session.change(transfer_table=rows)
        elif name == "add_row" and rows:
            year, price = rows[-1]
            rows.append([min(year + _YEARS_BETWEEN_NEW_ROWS, LAST_YEAR), price])
            session.change(transfer_table=rows)
        elif name == "add_row":
            session.change(transfer=0, transfer_table=[(start, first_price)])
        elif name == "remove_row":
            session.change(transfer_table=[row for row in rows if str(row[0]) != value])
        elif name == "level":
            level = session.scenario.reset(*TRANSFER_FIELDS)
            session.use_scenario(level.replace(transfer=first_price))

    def _write_form(self) -> None:
        words, scenario = self.words, self.session.scenario
        start, end, step = PARAMETERS["transfer_growth"].slider or (0, 0, 0)
        rows = scenario.transfer_table
        is_path = isinstance(scenario.transfer, tuple) or len(rows) > _MOST_ROWS
        paid = (scenario.transfer, rows, scenario.forest_payment, scenario.avoided_clearing_payment)
        self._form.write(
            not any(paid) and note(words("schedule.empty")),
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
            not is_path
            and [
                heading(words("schedule.table"), 3),
                paragraph(words("schedule.table_help"), muted=True),
                (self._row(position, *row) for position, row in enumerate(rows)),
            ],
            controls.row(
                not is_path and controls.button("add_row", words("schedule.add_row")),
                controls.button("level", words("schedule.level")),
            ),
            self._cutoff(),
        )

    def _cutoff(self) -> Any:
        words, scenario = self.words, self.session.scenario
        automatic = "auto_on" if has_cutoff(scenario.reset("regrowth_cutoff")) else "auto_off"
        options = {key: words(f"cutoff.{automatic if key == 'auto' else key}") for key in _CUTOFFS}
        chosen = next(key for key, each in _CUTOFFS.items() if each is scenario.regrowth_cutoff)
        label = words("parameter.regrowth_cutoff.label")
        return controls.select("cutoff", label, options, chosen, words("cutoff.help"))

    def _year_box(self, name: str) -> Any:
        year = getattr(self.session.scenario, name)
        label = self.words(f"parameter.{name}.label")
        help = self.words(f"schedule.{name}", year=self.session.scenario.start_year)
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
