"""Fit the baseline regressions with either sampler, and check the draws."""

import logging
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from model.ambiguity.diagnostics import Diagnostics, arviz, diagnose
from model.ambiguity.gibbs import CHAINS, DRAWS, WARMUP, Draws, sample_gibbs
from model.ambiguity.inputs import Inputs, gamma_inputs, municipal_inputs
from model.ambiguity.summary import Summary
from model.arrays import Floats
from model.errors import InputError, Progress
from model.scenario import Scenario
from model.sites.source import Data, sites_for
from model.sites.table import Sites
from model.storage.cache import CacheChoice, Entry, cache_key, open_cache
from model.validation import checked_integer
from model.version import MODEL_VERSION, VERSION

if TYPE_CHECKING:
    import xarray

ENGINES = ("gibbs", "stan")
FORMAT_VERSION = 1
MAX_TOTAL_DRAWS = 100_000  # every draw is also held for every site
logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class ParameterFit:
    """The posterior of γ or of θ."""

    inputs: Inputs
    draws: Draws
    site_means: Floats
    diagnostics: Diagnostics

    @cached_property
    def summary(self) -> Summary:
        coefficients, precisions = self.draws.pooled()
        return Summary.of(self.inputs.terms, coefficients, precisions**-0.5, self.inputs.regression)

    @cached_property
    def site_draws(self) -> Floats:
        """chains × draws × sites."""
        return np.stack([self.inputs.projection.values(each) for each in self.draws.coefficients])

    def to_dict(self) -> dict[str, Any]:
        return {
            "source": self.inputs.source,
            "observations": len(self.inputs.regression.outcome),
            "groups": len(self.inputs.groups),
            **self.summary.to_dict(),
            "diagnostics": self.diagnostics.to_dict(),
            "site_means": self.site_means.tolist(),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """`theta` is None without the municipal files: its spread is then reconstructed, not fitted."""

    scenario: Scenario
    sites: Sites
    engine: str
    gamma: ParameterFit
    theta: ParameterFit | None

    def __repr__(self) -> str:
        return f"Fit({self.engine!r}, {', '.join(self.parameters)} on {self.sites!r})"

    @property
    def parameters(self) -> dict[str, ParameterFit]:
        return {"gamma": self.gamma} | ({} if self.theta is None else {"theta": self.theta})

    @property
    def warnings(self) -> list[str]:
        """Empty if the draws can be trusted."""
        return [
            f"DO NOT TRUST THE FIT OF {name.upper()}: {'; '.join(faults)}. "
            "Try more draws or the other engine"
            for name, fitted in self.parameters.items()
            if (faults := fitted.diagnostics.faults)
        ]

    @cached_property
    def dataset(self) -> "xarray.Dataset":
        """Every draw, over chain and draw."""
        from model.analysis.uncertainty.fit_files import as_dataset

        return as_dataset(self)

    def save(self, folder: str | PathLike[str]) -> None:
        """Write fit.json, site_means.csv, quantiles.csv and draws.nc into `folder`."""
        from model.analysis.uncertainty.fit_files import save

        save(self, folder)

    def to_dict(self) -> dict[str, Any]:
        chains, draws, _ = self.gamma.draws.precisions.shape
        return {
            "format_version": FORMAT_VERSION,
            "version": VERSION,
            "model_version": MODEL_VERSION,
            "scenario": self.scenario.to_dict(),
            "data": {"name": self.sites.name, "sites": len(self.sites), "hash": self.sites.digest},
            "credit": self.sites.credit,
            "engine": self.engine,
            "chains": chains,
            "draws": draws,
            "site_ids": self.sites.ids.tolist(),
            "gamma": self.gamma.to_dict(),
            "theta": self.theta and self.theta.to_dict(),
            "warnings": self.warnings,
        }


def fit(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    data: Data = None,
    engine: str = "gibbs",
    chains: int = CHAINS,
    draws: int = DRAWS,
    warmup: int = WARMUP,
    progress: Progress | None = None,
) -> Fit:
    """Fit γ, and θ too if `data` has the municipal files. Poor diagnostics are logged as warnings.

    Of `scenario` only the grid and the seed matter. `draws` and `warmup` are for each chain.
    """
    scenario = Scenario() if scenario is None else scenario
    if not isinstance(scenario, Scenario):
        raise InputError(f"expected a Scenario, not {type(scenario).__name__}")
    if engine not in ENGINES:
        raise InputError(f"engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    chains = checked_integer("chains", chains, 2, 64)
    sampling = {
        "seed": scenario.seed,
        "chains": chains,
        "draws": checked_integer("draws", draws, 10, MAX_TOTAL_DRAWS // chains),
        "warmup": checked_integer("warmup", warmup, 10, MAX_TOTAL_DRAWS // chains),
    }
    sites = sites_for(scenario, data)
    wanted = [each for each in (gamma_inputs(sites), municipal_inputs(sites)) if each is not None]
    arviz()  # if it is missing, say so before the sampling and not after

    def fitted(position: int) -> ParameterFit:
        def report(done: int, total: int) -> None:
            if progress is not None:
                progress(position * total + done, len(wanted) * total)

        inputs = wanted[position]
        key = cache_key(
            "fit", engine=engine, regression=inputs.regression.digest, data=sites.digest, **sampling
        )
        entry = open_cache(cache).fetch(key, lambda: _sample(inputs, engine, sampling, report))
        sampled = Draws(entry["coefficients"], entry["precisions"], int(entry["divergences"]))
        return ParameterFit(inputs, sampled, entry["site_means"], diagnose(sampled))

    result = Fit(scenario, sites, engine, fitted(0), fitted(1) if len(wanted) > 1 else None)
    for warning in result.warnings:
        logger.warning(warning)
    return result


def _sample(inputs: Inputs, engine: str, sampling: dict[str, int], progress: Progress) -> Entry:
    if engine == "stan":
        from model.ambiguity.nuts import sample_baseline

        draws, means = sample_baseline(
            inputs.regression, inputs.projection, progress=progress, **sampling
        )
    else:
        draws = sample_gibbs(inputs.regression, **sampling)
        means = inputs.projection.values(draws.pooled()[0]).mean(0)
    return {**vars(draws), "site_means": means}
