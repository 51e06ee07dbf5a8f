"""Run: a solved scenario, and everything read off it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from model import conveniences
from model.arrays import Floats, Ints
from model.constants import BILLION
from model.conveniences import Shown
from model.planner import accounts
from model.planner.dataset import as_dataset
from model.planner.payments import Payments, payments
from model.planner.problem import Problem, Solution
from model.planner.setup import price_path, transfer_path
from model.planner.value import Value, decompose
from model.scenario import Scenario
from model.sites.table import Sites
from model.version import MODEL_VERSION, VERSION

if TYPE_CHECKING:
    import geopandas
    import xarray


@dataclass(frozen=True, eq=False)
class WorstCase:
    """What a planner with finite ξ guards against."""

    engine: str
    carbon_density: Floats  # worst-case mean of γ
    productivity: Floats  # worst-case mean of θ
    relative_entropy: float
    saddle_gap: float  # relative; how far plan and worst case are from answering each other
    # "gamma_shift" and "theta_shift" move the regressions' coefficients. Stan adds its own.
    details: Mapping[str, np.ndarray] = field(default_factory=dict)
    sampling: Mapping[str, Any] | None = None  # how well Stan sampled

    def applied_to(self, problem: Problem) -> Problem:
        return problem.replace(carbon_density=self.carbon_density, productivity=self.productivity)


@dataclass(frozen=True, eq=False, repr=False)
class Run(Shown):
    """A solved scenario: its `value` (US$ billion), its certified `gap`, and its `dataset`.

    Only the sparse plan is held; the rest is worked out when it is first asked for.
    """

    scenario: Scenario  # with the carbon price and the regrowth cut-off filled in
    sites: Sites
    problem: Problem  # at the worst-case means when ξ is finite
    solution: Solution
    worst_case: WorstCase | None = None
    seconds: float = 0.0
    from_cache: bool = False
    model_version: int = MODEL_VERSION
    # Where `usual` is looked for: whatever `solve` was given as its cache.
    cache: Any = False

    def __repr__(self) -> str:
        changes = {
            name: f"<{len(value)} values>" if isinstance(value, list) and len(value) > 4 else value
            for name, value in self.scenario.changes().items()
            if value is not False
        }
        return f"Run({changes}, planner_value={self.value.planner_value:.3f}, gap={self.gap:.1e})"

    @property
    def gap(self) -> float:
        """The certified relative gap: no plan beats this one by more."""
        return self.solution.gap

    @cached_property
    def totals(self) -> accounts.Totals:
        """Sums over sites for each year of decision: each of `years` but the last."""
        return accounts.totals(self.problem, self.solution.plan)

    @cached_property
    def value(self) -> Value:
        """The value to Brazil and its parts, as present values in US$ billion."""
        horizon, worst = self.scenario.horizon, self.worst_case
        return decompose(
            self.scenario,
            self.problem,
            self.totals,
            np.arange(horizon),
            price_path(self.scenario.cattle_price, horizon),
            0.0 if worst is None else self.scenario.xi * worst.relative_entropy,
        )

    @property
    def years(self) -> Ints:
        """The run's calendar: from its start year to that plus the horizon."""
        return np.array(self.scenario.years)

    @property
    def agricultural_share(self) -> Floats:
        """Σ Z / Σ z̄ at the start of each of `years`."""
        return np.append(self.problem.farmland.sum(), self.totals.farmland) / self.sites.land.sum()

    @property
    def carbon_stock_gt(self) -> Floats:
        """Σ X at the start of each of `years`."""
        return np.append(self.problem.carbon.sum(), self.totals.carbon) / BILLION

    @property
    def transfer_path(self) -> Floats:
        """b in each year of decision."""
        return transfer_path(self.scenario)

    @cached_property
    def payments(self) -> Payments:
        """What is paid from abroad in each year of decision, by form, in US$."""
        return payments(self.problem, self.totals, self.transfer_path)

    @property
    def usual(self) -> "Run":
        """Business as usual in the same world, solved when it is first asked for."""
        return self._other_usual or self

    @cached_property
    def _other_usual(self) -> "Run | None":
        """Never the run itself: that circle would keep its arrays until the next collection."""
        usual = conveniences.business_as_usual(self)
        return None if usual is self else usual

    @cached_property
    def warnings(self) -> list[str]:
        """What a reader of this run should know, each with what to do about it."""
        return conveniences.run_warnings(self)

    def net_capture_gt(self, years: int = 30) -> float:
        """Net capture over the first `years`, or over the horizon if that is shorter."""
        return float(self.totals.net_capture[:years].sum() / BILLION)

    @property
    def churned_hectares(self) -> float:
        """Land cleared and abandoned in one site and year, to be paid for its regrowth later.

        Under the paper's accounting it can be more than the site holds.
        """
        plan = self.solution.plan
        _, pair = np.unique(plan.site * self.problem.node_count + plan.node, return_inverse=True)
        both = np.minimum(np.bincount(pair, plan.cleared), np.bincount(pair, plan.abandoned))
        return float(both.sum())

    @cached_property
    def states(self) -> tuple[Floats, Floats]:
        """Z (ha) and X (t CO2e) as `years` × sites arrays."""
        return accounts.states(self.problem, self.solution.plan)

    @cached_property
    def credited_carbon(self) -> Floats:
        """The part of X that the transfer counts, as `years` × sites."""
        plan, carbon = self.solution.plan, self.states[1]
        if not plan.uncredited.any():
            return carbon
        return carbon - accounts.uncredited_carbon(self.problem, plan)

    @cached_property
    def dataset(self) -> "xarray.Dataset":
        """Z, U, V (ha) and X (t CO2e) over year and site, following the CF conventions."""
        dataset = as_dataset(self.scenario, self.sites, self.problem, self.solution, self.states)
        return dataset.assign_attrs(model_version=self.model_version)

    @property
    def plot(self) -> conveniences.RunPlots:  # type: ignore[override]
        """Its figures: `.map(layer, year)`, `.farmland()`, `.carbon()` and `.value()`."""
        return conveniences.RunPlots(self)

    def to_geodataframe(self, year: int | None = None) -> "geopandas.GeoDataFrame":
        """The sites as polygons in degrees (EPSG:4326), a row each.

        Args:
            year: By default 2050, or the last year if that is sooner.

        Returns:
            Each site's state, land and farmland (ha), carbon (t CO2e) and the map's layers.
        """
        return conveniences.sites_in(self, year)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a NetCDF file that `amazon_planner.load` reads back."""
        conveniences.save_run(self, path)

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner solve --json` prints."""
        worst = self.worst_case
        return {
            "version": VERSION,
            "model_version": self.model_version,
            "scenario": self.scenario.to_dict(),
            "data": {"name": self.sites.name, "sites": len(self.sites), "hash": self.sites.digest},
            "value": self.value.to_dict(),
            "gap": self.gap,
            "seconds": self.seconds,
            "from_cache": self.from_cache,
            "churned_hectares": self.churned_hectares,
            "warnings": self.warnings,
            "ambiguity": worst
            and {
                "engine": worst.engine,
                "relative_entropy": worst.relative_entropy,
                "saddle_gap": worst.saddle_gap,
                "sampling": worst.sampling,
            },
            "trajectory": {
                "year": self.years.tolist(),
                "agricultural_share": self.agricultural_share.tolist(),
                "carbon_stock_gt": self.carbon_stock_gt.tolist(),
            },
        }
