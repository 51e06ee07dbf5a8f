"""The page's job, which sends what it has as soon as it has it."""

import time
from dataclasses import dataclass
from typing import Any, NamedTuple

from dashboard.session.tasks import Job
from model.analysis.price_risk.planning import price_risk
from model.analysis.price_risk.result import PriceRisk
from model.prices.calibration import Past
from model.prices.chain import fit_price_chain
from model.prices.settings import Settings
from model.scenario import Scenario
from model.sites.table import Sites
from model.storage.cache import open_cache

_SECONDS_BETWEEN_DRAWINGS = 0.5


class Answer(NamedTuple):
    risk: PriceRisk
    value_by_tau: tuple[float, ...] = ()  # empty until the shorter trees are solved
    provisional: bool = False  # at the carbon price without risk, while its own is calibrated


@dataclass(frozen=True)
class Request:
    scenario: Scenario
    sites: Sites
    settings: Settings
    calibrate: bool  # the carbon price follows its calibration, so it is calibrated under this risk

    def run(self, job: Job) -> Answer:
        scenario = self.scenario
        options: dict[str, Any] = {**vars(self.settings), "data": self.sites, "workers": 1}
        if self.calibrate:
            if not self._is_calibrated():
                no_paths: dict[str, Any] = options | {"paths": 0}
                first = price_risk(scenario, **no_paths, progress=lambda *_: job.progress(0, 0))
                job.partial(Answer(first, provisional=True))
            scenario = scenario.reset("carbon_price")
        values: list[float] = []
        drawn = 0.0

        def share(risk: PriceRisk) -> None:
            nonlocal drawn
            if not values:
                job.partial(Answer(risk))
                for tau in range(self.settings.tau + 1):
                    job.progress(0, 0)
                    values.append(risk.first_years.at(tau).optimum)
            if time.monotonic() - drawn > _SECONDS_BETWEEN_DRAWINGS:
                drawn = time.monotonic()
                job.partial(Answer(risk, tuple(values)))

        risk = price_risk(scenario, **options, progress=job.progress, on_update=share)
        return Answer(risk, tuple(values))

    def _is_calibrated(self) -> bool:
        settings = self.settings
        chain = fit_price_chain(settings.variance, settings.rule, data=self.sites)
        past = Past(self.scenario, self.sites, chain, settings, chain.series)
        return past.is_known(open_cache(True))
