"""The social cost of carbon for several speeds of warming, and a share of it as the transfer."""

import math
from typing import Any

from dashboard.components import Grid, Html, Stack, controls, key_figures, paragraph
from dashboard.figures import Drawing
from dashboard.pages.policy.tab import Tab
from dashboard.saving import TableDownload
from dashboard.session.tasks import Job
from dashboard.view import View
from model.analysis.social_cost import Climate, climate
from model.climate.choices import DEFAULT_LAMBDA, JUMPS, LAMBDA_RANGE
from model.messages import Message
from model.scenario import TRANSFER_FIELDS
from model.validation import checked_number
from reporting.results import climate as shown

REFINEMENTS = (1, 4)
_PUBLISHED_LAMBDAS = (DEFAULT_LAMBDA, 1.0, 5.0, math.inf)
_CHOICES = ("lambda", "jump", "refine")
_LONGEST_DELAY = 1000  # years


class SocialCostTab(Tab):
    def __init__(self, view: View) -> None:
        super().__init__(view, "social_cost")
        self._paths: list[Climate] = []
        self._chosen: Climate | None = None
        self._choices, self._offer = self.form(), self.form()
        self._figures, self._remarks = Html(), Html()
        self._download = TableDownload(view, "climate")
        self._charts = {name: Drawing(view, f"policy.{name}", height=220) for name in shown.SERIES}
        self.layout = Stack(
            self._figures,
            Grid(
                self.card("offer", self._offer),
                self.card("climate", self._choices),
            ),
            self.work,
            Grid(*(self.card(name, chart) for name, chart in self._charts.items())),
            self._download,
            self._remarks,
        )

    def refresh(self) -> None:
        lambda_, jump, refine = asked = tuple(map(self.view.setting, _CHOICES))
        self._write_choices(lambda_, jump, refine)
        rates = list(dict.fromkeys((*_PUBLISHED_LAMBDAS, lambda_)))

        def solve_all(job: Job) -> list[Climate]:
            paths: list[Climate] = []

            def report(done: int, total: int) -> None:
                job.progress(len(paths) * total + done, len(rates) * total)

            paths.extend(climate(rate, jump=jump, refine=refine, progress=report) for rate in rates)
            return paths

        def keep(paths: list[Climate]) -> None:
            self._paths, self._chosen = paths, paths[rates.index(lambda_)]
            self._download.offer(shown.cases_table(paths, self.words), None, self._chosen.warnings)
            self._draw()

        self.compute(asked, solve_all, keep)
        self._draw()

    def act(self, name: str, value: Any) -> None:
        if name == "half_life":
            years = checked_number(Message("climate.half_life"), value, 0, _LONGEST_DELAY)
            is_at_once = years * LAMBDA_RANGE[1] < math.log(2)
            self.view.change_setting("lambda", math.inf if is_at_once else math.log(2) / years)
        elif name == "pay" and self._is_current() and self._chosen is not None:
            # A table stays on the calendar when a link's start year is changed.
            prices = self._chosen.transfer(self.view.setting("percent") / 100)
            level = self.session.scenario.reset(*TRANSFER_FIELDS)
            self.session.use_scenario(
                level.replace(transfer_table=prices.as_table()) if any(prices) else level
            )

    def _is_current(self) -> bool:
        chosen, asked = self._chosen, tuple(map(self.view.setting, _CHOICES))
        return chosen is not None and (chosen.lambda_, chosen.jump, chosen.refine) == asked

    def _write_choices(self, lambda_: float, jump: str, refine: int) -> None:
        words = self.words
        cases = {_key(rate): shown.case_name(rate, words) for rate in _PUBLISHED_LAMBDAS}
        jumps = {each: words(f"climate.{each}") for each in JUMPS}
        grids = {each: words(f"climate.grid_{each}") for each in REFINEMENTS}
        years = float(f"{math.log(2) / lambda_:.3g}")
        self._choices.write(
            controls.choice("lambda", words("climate.published"), cases, _key(lambda_)),
            controls.row(
                controls.number(words, "half_life", words("climate.half_life"), years),
                controls.select("jump", words("climate.jump"), jumps, jump),
                controls.select("refine", words("climate.grid"), grids, refine),
            ),
        )

    def _draw(self) -> None:
        words, chosen, run = self.words, self._chosen, self.session.run
        share = self.view.setting("percent")
        pay = controls.button(
            "pay", words("offer.pay"), kind="primary", disabled=not self._is_current()
        )
        self._offer.write(
            controls.slider(words, "percent", words("offer.share"), share, (0, 100, 1), unit="%"),
            controls.row(pay),
            paragraph(words("offer.assumption"), muted=True),
        )
        if chosen is None:
            return
        self._figures.write(key_figures(shown.shares_paid(chosen, run, words)))
        for name, chart in self._charts.items():
            figure = shown.chart(name, self._paths, words, chosen, run)
            chart.show(figure, warnings=chosen.warnings)
        self._remarks.write(
            self.view.warnings(chosen.warnings),
            paragraph(words("climate.limits"), " ", words("climate.grid_error"), muted=True),
        )


def _key(rate: float) -> str:
    return str(rate).removesuffix(".0")
