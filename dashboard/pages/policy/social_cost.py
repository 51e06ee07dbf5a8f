"""The social cost of carbon across λ, and a share of it as the transfer."""

import math
from typing import Any

from dashboard.components import (
    Grid,
    Html,
    Line,
    LineChart,
    Stack,
    controls,
    key_figures,
    note,
    palette,
    paragraph,
)
from dashboard.pages.policy.tab import Tab
from dashboard.saving import TableDownload
from dashboard.session.tasks import Job
from dashboard.view import View
from model.analysis.outcome import MILESTONE_YEAR
from model.analysis.social_cost import Climate, climate
from model.climate.choices import DEFAULT_LAMBDA, JUMPS
from model.constants import FIRST_YEAR
from model.planner.setup import price_path
from model.scenario import TRANSFER_FIELDS
from reporting.files.tables import Table

_PUBLISHED_LAMBDAS = (DEFAULT_LAMBDA, 1.0, 5.0, math.inf)
_DIGITS = {"scc_per_tonne_co2": 1, "emissions": 2, "temperature": 2, "warming_rate": 4}


class SocialCostTab(Tab):
    def __init__(self, view: View) -> None:
        super().__init__(view, "social_cost")
        words = self.words
        self._paths: dict[float, Climate] = {}
        self._chosen: Climate | None = None
        self._choices, self._offer = self.form(), self.form()
        self._figures, self._remarks = Html(), Html()
        self._download = TableDownload(view, "climate")
        self._charts = {
            name: LineChart(
                f"policy.{name}",
                words(f"{name}.alt"),
                y_label=words(f"{name}.unit"),
                digits=digits,
                height=220,
            )
            for name, digits in _DIGITS.items()
        }
        self.layout = Stack(
            self._figures,
            Grid(
                self.card("offer", self._offer, save=False),
                self.card("climate", self._choices, save=False),
            ),
            self.work,
            Grid(*(self.card(name, chart) for name, chart in self._charts.items())),
            self._download,
            self._remarks,
        )

    def refresh(self) -> None:
        words, lambda_, jump = self.words, self.view.setting("lambda"), self.view.setting("jump")
        published = {str(rate).removesuffix(".0"): self._name(rate) for rate in _PUBLISHED_LAMBDAS}
        self._choices.write(
            controls.choice(
                "lambda", words("climate.published"), published, str(lambda_).removesuffix(".0")
            ),
            controls.row(
                controls.number(
                    words,
                    "own_lambda",
                    words("climate.lambda"),
                    None if lambda_ == math.inf else lambda_,
                    words("climate.lambda_help"),
                ),
                controls.select(
                    "jump",
                    words("climate.jump"),
                    {each: words(f"climate.{each}") for each in JUMPS},
                    jump,
                    words("climate.jump_help"),
                ),
            ),
        )
        rates = list(dict.fromkeys((*_PUBLISHED_LAMBDAS, lambda_)))

        def solve_all(job: Job) -> dict[float, Climate]:
            paths: dict[float, Climate] = {}

            def report(done: int, total: int) -> None:
                job.progress(len(paths) * total + done, len(rates) * total)

            for rate in rates:
                paths[rate] = climate(rate, jump=jump, progress=report)
            return paths

        def keep(paths: dict[float, Climate]) -> None:
            self._paths, self._chosen = paths, paths[lambda_]
            self._download.offer(self._table(), notes=[words("offer.assumption")])
            self._draw()

        self.compute((lambda_, jump), solve_all, keep)
        self._draw()

    def act(self, name: str, value: Any) -> None:
        if name == "own_lambda":
            self.view.change_setting("lambda", value)
        elif name == "pay" and self._is_current() and self._chosen is not None:
            transfer = self._chosen.transfer(self.view.setting("percent") / 100)
            level = self.session.scenario.reset(*TRANSFER_FIELDS)
            self.session.use_scenario(level.replace(transfer=transfer))

    def _is_current(self) -> bool:
        chosen, asked = self._chosen, (self.view.setting("lambda"), self.view.setting("jump"))
        return chosen is not None and (chosen.lambda_, chosen.jump) == asked

    def _draw(self) -> None:
        words, chosen = self.words, self._chosen
        self._offer.write(
            controls.slider(
                words,
                "percent",
                words("offer.share"),
                self.view.setting("percent"),
                (0, 100, 1),
                unit="%",
            ),
            controls.row(
                controls.button(
                    "pay", words("offer.pay"), kind="primary", disabled=not self._is_current()
                )
            ),
            paragraph(words("offer.assumption"), muted=True),
            self.rising_price_notes(),
        )
        if chosen is None:
            return
        self._figures.write(key_figures(self._shares(chosen)))
        for name, chart in self._charts.items():
            lines = [
                Line(
                    self._name(rate),
                    FIRST_YEAR + path.year,
                    getattr(path, name),
                    colour,
                    "dashed" if rate == math.inf else "solid",
                    width=3.5 if path is chosen else 1.5,
                )
                for (rate, path), colour in zip(self._paths.items(), palette.SERIES, strict=False)
            ]
            if name == "scc_per_tonne_co2":
                transfer = self.session.run.transfer_path[: len(chosen.year)]
                years = self.session.run.years[: len(transfer)]
                lines.append(Line(words("offer.present"), years, transfer))
            chart.show(lines)
        self._remarks.write(
            chosen.off_grid_from is not None
            and note(words("climate.off_grid", year=FIRST_YEAR + chosen.off_grid_from)),
            paragraph(words("climate.limits"), muted=True),
        )

    def _table(self) -> Table:
        import pandas

        frame = pandas.concat(
            pandas.DataFrame(
                {"case": self._name(rate), "jump": path.jump, "year": FIRST_YEAR + path.year}
                | {name: getattr(path, name) for name in (*_DIGITS, "scc")}
            )
            for rate, path in self._paths.items()
        )
        units = {name: self.words(f"{name}.unit") for name in _DIGITS}
        return Table(self.words("climate.title"), frame.reset_index(drop=True), units=units)

    def _shares(self, chosen: Climate) -> list[tuple[str, str, str, str]]:
        words, run, cost = self.words, self.session.run, chosen.scc_per_tonne_co2
        transfer = run.transfer_path
        paid = chosen.share_paid(transfer)
        with_own = chosen.share_paid(
            transfer + price_path(run.scenario.carbon_price, len(transfer))
        )
        figures = [
            (
                words("figures.cost", year=FIRST_YEAR),
                words.number(cost[0], 1),
                words("unit.per_tonne"),
                self._name(chosen.lambda_),
            )
        ]
        for year in dict.fromkeys((0, min(MILESTONE_YEAR - FIRST_YEAR, len(transfer) - 1))):
            remark = words(
                "figures.of",
                transfer=words.number(transfer[year], 1),
                cost=words.number(cost[year], 1),
                with_own=words.percent(with_own[year], 0),
            )
            label = words("figures.paid", year=FIRST_YEAR + year)
            figures.append((label, words.percent(paid[year], 0), "", remark))
        return figures

    def _name(self, rate: float) -> str:
        if rate == math.inf:
            return self.words("climate.one_state")
        return "λ = " + ("ln 2 / 6" if rate == DEFAULT_LAMBDA else self.words.short(rate))
