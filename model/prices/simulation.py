"""Several price paths, and their statistics."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from model.arrays import Floats, Ints
from model.planner.value import Value
from model.prices.paths import PricePath
from model.prices.settings import STATE_NAMES
from model.prices.setup import Course

PERCENTILES = (10, 25, 50, 75, 90)
TRAJECTORIES = ("agricultural_share", "carbon_stock_gt")


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """One or more `paths` of the same length, and their statistics. Values are in US$ billion."""

    paths: tuple[PricePath, ...]

    def __repr__(self) -> str:
        return f"Simulation({len(self.paths)} paths, {self.years[0]} to {self.years[-1]})"

    @property
    def years(self) -> Ints:
        """From the start to the year after the last decision."""
        first = self.paths[0]
        return first.case.scenario.start_year + np.arange(len(first.states) + 1)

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

    @property
    def course(self) -> Course:
        """The mean over paths."""
        parts = zip(*(path.course for path in self.paths), strict=True)
        return Course(*(np.mean(part, axis=0) for part in parts))

    @property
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
