"""PriceRisk: the first-year problem, and the paths simulated from it."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from model.arrays import Floats, Ints
from model.calibration import Calibration
from model.constants import FIRST_YEAR
from model.planner.run import Run
from model.planner.value import Value
from model.prices.chain import PriceChain
from model.prices.first_year import FirstYear, FirstYears
from model.prices.paths import PricePath
from model.prices.settings import STATE_NAMES, Settings
from model.scenario import Scenario
from model.version import MODEL_VERSION, VERSION

if TYPE_CHECKING:
    import xarray

PERCENTILES = (10, 25, 50, 75, 90)
TRAJECTORIES = ("agricultural_share", "carbon_stock_gt")


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """One or more paths of the same length, and their statistics."""

    paths: tuple[PricePath, ...]

    @property
    def years(self) -> Ints:
        """2017 to the year after the last decision."""
        return FIRST_YEAR + np.arange(len(self.paths[0].states) + 1)

    @property
    def value(self) -> Value:
        """The mean over paths."""
        return Value(*self._values.mean(axis=0).tolist())

    @property
    def standard_error(self) -> Value | None:
        """Of that mean; None with one path."""
        if (count := len(self.paths)) == 1:
            return None
        return Value(*(self._values.std(axis=0, ddof=1) / np.sqrt(count)).tolist())

    def value_percentile(self, percent: float) -> Value:
        """Each part's own percentile, so the parts do not add up."""
        return Value(*np.percentile(self._values, percent, axis=0).tolist())

    def trajectories(self, name: str) -> Floats:
        """Paths × years of "agricultural_share" or "carbon_stock_gt"."""
        return np.array([getattr(path, name) for path in self.paths])

    @cached_property
    def _values(self) -> Floats:
        return np.array([dataclasses.astuple(path.value) for path in self.paths])

    def to_dict(self) -> dict[str, Any]:
        error = self.standard_error
        return {
            "value": self.value.to_dict(),
            "standard_error": error and error.to_dict(),
            "value_percentiles": {
                str(percent): self.value_percentile(percent).to_dict() for percent in PERCENTILES
            },
            "gap": max(path.gap for path in self.paths),
            "trajectory": {"year": self.years.tolist()}
            | {name: _fan(self.trajectories(name)) for name in TRAJECTORIES},
            "paths": [
                {"states": [STATE_NAMES[state] for state in path.states]}
                | {"value": path.value.to_dict()}
                | {name: getattr(path, name).tolist() for name in TRAJECTORIES}
                for path in self.paths
            ],
        }


def _fan(trajectories: Floats) -> dict[str, list[float]]:
    bands = np.percentile(trajectories, PERCENTILES, axis=0).tolist()
    return {"mean": trajectories.mean(axis=0).tolist()} | dict(
        zip(map(str, PERCENTILES), bands, strict=True)
    )


@dataclass(frozen=True, eq=False, repr=False)
class PriceRisk:
    scenario: Scenario  # with the carbon price filled in, if it was calibrated
    settings: Settings
    chain: PriceChain
    first_years: FirstYears
    constant_price: Run  # the plan without risk, at the chain's long-run price
    calibration: Calibration | None = None  # None if the carbon price was given
    simulation: Simulation | None = None
    seconds: float = 0.0  # without the shorter trees

    def __repr__(self) -> str:
        return (
            f"PriceRisk({self.scenario.changes()}, tau={self.settings.tau}, "
            f"planner_value={self.value.planner_value:.3f}, gap={self.gap:.1e})"
        )

    @property
    def first_year(self) -> FirstYear:
        return self.first_years.at(self.settings.tau)

    @property
    def value(self) -> Value:
        """The expected decomposition on the first tree, in US$ billion."""
        return self.first_year.value

    @property
    def gap(self) -> float:
        """The first tree's certified relative gap."""
        return self.first_year.solved.gap

    @property
    def value_by_tau(self) -> list[float]:
        """V(0) … V(τ), in US$ billion. The shorter trees are solved when first asked for."""
        return [self.first_years.at(tau).optimum for tau in range(self.settings.tau + 1)]

    @property
    def tau_change(self) -> float | None:
        """V(τ) − V(τ − 1): τ is adequate when it is small. None at τ = 0."""
        tau = self.settings.tau
        return self.first_year.optimum - self.first_years.at(tau - 1).optimum if tau else None

    @property
    def worst_case(self) -> dict[str, float | None]:
        """`low_to_low` and `high_to_high` at the tree's last branching."""
        return self.first_year.stay_probabilities()

    @cached_property
    def dataset(self) -> "xarray.Dataset":
        """The expected and the simulated trajectories and values, with units."""
        from model.prices.dataset import as_dataset

        return as_dataset(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write `dataset` as a NetCDF file, which `xarray.load_dataset` reads."""
        from model.atomic import save_bytes

        save_bytes(path, bytes(self.dataset.to_netcdf(engine="h5netcdf")))

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner price-risk --json` prints."""
        first, constant = self.first_year, self.constant_price.to_dict()
        chain = {name: value for name, value in self.chain.to_dict().items() if name != "history"}
        return {
            "version": VERSION,
            "model_version": MODEL_VERSION,
            "scenario": self.scenario.to_dict(),
            "data": constant["data"],
            "settings": self.settings.to_dict(),
            "chain": chain,
            "calibration": self.calibration and self.calibration.to_dict(),
            "value": self.value.to_dict(),
            "gap": self.gap,
            "seconds": self.seconds,
            "value_by_tau": self.value_by_tau,
            "tau_change": self.tau_change,
            "first_decision": {
                "cleared_ha": float(first.totals.cleared[0]),
                "abandoned_ha": float(first.totals.abandoned[0]),
            },
            "worst_case": self.worst_case | {"branchings": first.branchings()},
            "trajectory": {"year": constant["trajectory"]["year"]}
            | {name: getattr(first, name).tolist() for name in TRAJECTORIES},
            "constant_price": {"cattle_price": constant["scenario"]["cattle_price"]}
            | {name: constant[name] for name in ("value", "trajectory", "ambiguity")},
            "simulation": self.simulation and self.simulation.to_dict(),
        }
