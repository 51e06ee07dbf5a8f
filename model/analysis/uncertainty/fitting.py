"""Fit the baseline regressions with either sampler, and check the draws."""

import json
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

from model.ambiguity.conjugate import Conjugate
from model.ambiguity.diagnostics import arviz, diagnose
from model.ambiguity.gibbs import CHAINS, DRAWS, WARMUP, Draws, sample_gibbs
from model.ambiguity.inputs import Inputs, gamma_inputs, municipal_inputs
from model.ambiguity.nuts import sample_baseline
from model.analysis.outcome import header
from model.analysis.uncertainty import fit_files
from model.analysis.uncertainty.parameter_fit import ParameterFit
from model.arrays import Floats
from model.conveniences import Shown
from model.errors import InputError, Progress
from model.messages import Message
from model.scenario import Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.sites.table import Sites
from model.storage.cache import CacheChoice, Entry, cache_key, open_cache
from model.validation import checked_integer
from model.version import VERSION

if TYPE_CHECKING:
    import xarray

ENGINES = ("gibbs", "stan")
CLOSED_FORM = "closed_form"
FORMAT_VERSION = 1
MAX_TOTAL_DRAWS = 100_000  # every draw is also held for every site


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Shown):
    """The posteriors of the regressions for carbon density `gamma` and cattle yield `theta`.

    `theta` is None without the municipal files: its spread is then reconstructed, not fitted.
    `engine` is "gibbs", "stan", or without group effects "closed_form".
    """

    scenario: Scenario
    sites: Sites
    engine: str
    gamma: ParameterFit
    theta: ParameterFit | None

    def __repr__(self) -> str:
        return f"Fit({self.engine!r}, {', '.join(self.parameters)} on {self.sites!r})"

    @property
    def parameters(self) -> dict[str, ParameterFit]:
        """Those that were fitted, by name."""
        return {"gamma": self.gamma} | ({} if self.theta is None else {"theta": self.theta})

    @property
    def warnings(self) -> list[str]:
        """Empty if the data and the draws can be trusted."""
        poor = (
            Message("fit.poor", name=name.upper(), faults=fitted.diagnostics.faults)
            for name, fitted in self.parameters.items()
            if fitted.diagnostics and fitted.diagnostics.faults
        )
        return [*self.sites.warnings, *poor]

    @cached_property
    def dataset(self) -> "xarray.Dataset":
        """Every draw, over chain and draw."""
        attributes = {
            "format_version": FORMAT_VERSION,
            "version": VERSION,
            "engine": self.engine,
            "seed": self.scenario.seed,
            "credit": self.sites.credit,
            "warnings": json.dumps(self.warnings),
        }
        return fit_files.as_dataset(self.parameters, self.sites.ids, attributes)

    def save(self, folder: str | PathLike[str]) -> None:
        """Write fit.json, site_means.csv, quantiles.csv and draws.nc into `folder`."""
        fit_files.save(self.parameters, self.dataset, self.to_dict(), folder)

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner fit --json` prints."""
        chains, draws, _ = self.gamma.draws.precisions.shape
        return {
            "format_version": FORMAT_VERSION,
            **header(self.scenario),
            "data": {"name": self.sites.name, "sites": len(self.sites), "hash": self.sites.digest},
            "credit": self.sites.credit,
            "engine": self.engine,
            "group_effects": self.engine != CLOSED_FORM,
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
    group_effects: bool = True,
    chains: int = CHAINS,
    draws: int = DRAWS,
    warmup: int = WARMUP,
    progress: Progress | None = None,
) -> Fit:
    """Fit the regression for carbon density γ, and for cattle yield θ given the municipal files.

    Args:
        scenario: Only its grid and its seed matter.
        cache: True, False or a folder.
        data: Your own sites, or the authors' folder.
        engine: The sampler, "gibbs" or "stan". Both need ArviZ to check their draws.
        group_effects: False gives the 2023 draft's regression, in closed form, with no sampler.
        chains: Independent chains.
        draws: Kept from each chain.
        warmup: Dropped at the start of each chain.
        progress: Called with Stan's steps done and their total. It may raise to cancel.

    Returns:
        The draws, their quantiles and R², and each site's mean: γ in t CO2e/ha, θ in arrobas/ha.
    """
    scenario = checked_scenario(scenario)
    if engine not in ENGINES:
        known = ", ".join(ENGINES)
        refusal = Message("scenario.not_a_choice", name="engine", known=known, given=repr(engine))
        raise InputError(refusal)
    if engine == "stan" and not group_effects:
        raise InputError(Message("fit.no_sampler"))
    chains = checked_integer("chains", chains, 2, 64)
    sampling = {
        "seed": scenario.seed,
        "chains": chains,
        "draws": checked_integer("draws", draws, 10, MAX_TOTAL_DRAWS // chains),
        "warmup": checked_integer("warmup", warmup, 10, MAX_TOTAL_DRAWS // chains),
    }
    sites = sites_for(scenario, data)
    wanted = [each for each in (gamma_inputs(sites), municipal_inputs(sites)) if each is not None]
    if group_effects:
        arviz()  # if it is missing, say so before the sampling and not after

    def fitted(position: int) -> ParameterFit:
        def report(done: int, total: int) -> None:
            if progress is not None:
                progress(position * total + done, len(wanted) * total)

        inputs = wanted[position]
        if not group_effects:
            inputs = inputs.without_groups()
            exact = Conjugate.of(inputs.regression).sample(scenario.seed, chains, sampling["draws"])
            return ParameterFit(inputs, exact, _site_means(inputs, exact), None)
        key = cache_key(
            "fit", engine=engine, regression=inputs.regression.digest, data=sites.digest, **sampling
        )
        entry = open_cache(cache).fetch(key, lambda: _sample(inputs, engine, sampling, report))
        sampled = Draws(entry["coefficients"], entry["precisions"], int(entry["divergences"]))
        return ParameterFit(inputs, sampled, entry["site_means"], diagnose(sampled))

    made_by = engine if group_effects else CLOSED_FORM
    return Fit(scenario, sites, made_by, fitted(0), fitted(1) if len(wanted) > 1 else None)


def _site_means(inputs: Inputs, draws: Draws) -> Floats:
    return inputs.projection.values(draws.pooled()[0]).mean(0)


def _sample(inputs: Inputs, engine: str, sampling: dict[str, int], progress: Progress) -> Entry:
    if engine == "stan":
        draws, means = sample_baseline(
            inputs.regression, inputs.projection, progress=progress, **sampling
        )
    else:
        draws = sample_gibbs(inputs.regression, **sampling)
        means = _site_means(inputs, draws)
    return {**vars(draws), "site_means": means}
