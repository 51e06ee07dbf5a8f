"""The page's job, which sends what it has as soon as it has it."""

import dataclasses
import math
import time
from dataclasses import dataclass
from typing import Any, NamedTuple

from dashboard.session.tasks import Job
from model.analysis.price_risk.checks import require_no_cutoff
from model.analysis.price_risk.planning import price_risk
from model.analysis.price_risk.result import PriceRisk
from model.prices.calibration import Past
from model.prices.chain import fit_price_chain
from model.prices.settings import Settings
from model.scenario import Scenario
from model.sites.table import Sites
from model.storage.cache import open_cache
from reporting.results.price_risk import values
from reporting.tables import Table
from reporting.words import Words

_SECONDS_BETWEEN_DRAWINGS = 0.5


class Details(NamedTuple):
    """What takes further trees to work out."""

    warnings: list[str]
    lengths: Table
    deal: Table | None


class Answer(NamedTuple):
    risk: PriceRisk
    details: Details | None = None
    provisional: bool = False  # at the carbon price without risk, while its own is calibrated


@dataclass(frozen=True)
class Request:
    scenario: Scenario
    sites: Sites
    settings: Settings
    calibrate: bool  # the carbon price follows its calibration, so it is calibrated under this risk
    words: Words

    def run(self, job: Job) -> Answer:
        require_no_cutoff(self.scenario)
        if self.calibrate:
            self._calibrate(job)
        drawn, details = -math.inf, None

        def share(risk: PriceRisk) -> None:
            """Paths that are ready at once are drawn before the details are worked out."""
            nonlocal drawn, details
            count = len(risk.simulation.paths) if risk.simulation else 0
            if time.monotonic() - drawn > _SECONDS_BETWEEN_DRAWINGS or count == self.settings.paths:
                _ = risk.constant_price.usual  # solved here, and not where it is drawn
                job.partial(Answer(risk, details))
                if count and details is None:
                    details = self._details(risk, job)
                    job.partial(Answer(risk, details))
                drawn = time.monotonic()

        def report(done: int, total: int) -> None:
            """Business as usual's paths take a different time, so they are a stage of their own."""
            paths = self.settings.paths or total
            job.progress(done % paths, paths)

        scenario = self.scenario.reset("carbon_price") if self.calibrate else self.scenario
        risk = self._plan(scenario, progress=report, on_update=share, usual_paths=True)
        return Answer(risk, self._details(risk, job))

    def _plan(self, scenario: Scenario, **options: Any) -> PriceRisk:
        return price_risk(scenario, data=self.sites, workers=1, **vars(self.settings) | options)

    def _calibrate(self, job: Job) -> None:
        settings, store = self.settings, open_cache(True)
        chain = fit_price_chain(settings.variance, settings.rule, data=self.sites)
        past = Past(self.scenario, self.sites, chain, settings, chain.series)
        if not past.is_known(store):
            first = self._plan(self.scenario, paths=0, progress=lambda *_: job.progress(0, 0))
            _ = first.constant_price.usual
            waiting = dataclasses.replace(first.settings, paths=settings.paths)
            job.partial(Answer(dataclasses.replace(first, settings=waiting), provisional=True))
            past.calibration(store, job.progress)

    def _details(self, risk: PriceRisk, job: Job) -> Details:
        for tau in range(self.settings.tau):
            job.progress(0, 0)  # stops here if a newer request has come
            risk.first_years.at(tau)
        deal = None if risk.usual is risk else values.deal_table(risk, self.words)
        return Details(risk.warnings, values.length_table(risk, self.words), deal)
