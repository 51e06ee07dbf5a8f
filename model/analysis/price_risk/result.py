"""PriceRisk: the first-year problem, and the paths simulated from it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

from model.analysis.gain import HELD_YEARS, whole_value
from model.analysis.outcome import DEFAULT_YEARS, checked_years, header
from model.analysis.price_risk.checks import Overdrafts, clears_regrowth, impossibility
from model.analysis.transfer_cost import REPORTED_YEARS, Purchase
from model.analysis.warnings import is_refusal, offered
from model.atomic import save_bytes
from model.calibration import Calibration
from model.constants import BILLION, GAP_TOLERANCE
from model.conveniences import Shown
from model.errors import InputError
from model.messages import Message
from model.origin import doubts_of
from model.planner.run import Run
from model.planner.value import Value
from model.prices.chain import PriceChain
from model.prices.dataset import as_dataset
from model.prices.first_year import FirstYear, FirstYears
from model.prices.settings import Settings
from model.prices.setup import Course
from model.prices.simulation import TRAJECTORIES, Simulation
from model.scenario import Scenario

if TYPE_CHECKING:
    import xarray

_NO_EFFECT_GT = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class PriceRisk(Shown):
    """The plan under cattle-price risk. Values are present values in US$ billion.

    `simulation` holds what happens along the price paths, and is None without any. `value` is what
    the planner expects at the start, and `constant_price` is the run without risk.
    """

    scenario: Scenario  # with the carbon price and the regrowth cut-off filled in
    settings: Settings
    chain: PriceChain
    first_years: FirstYears
    constant_price: Run  # the plan without risk, at the chain's long-run price
    calibration: Calibration | None = None  # None if the carbon price was given
    simulation: Simulation | None = None
    seconds: float = 0.0  # without the shorter trees
    # The years of the calibration that the price series does not reach.
    unseen_years: tuple[int, ...] = ()
    series_doubts: tuple[str, ...] = ()  # about the series that it was calibrated on
    usual_simulation: Simulation | None = None  # business as usual along the same paths
    overdrafts: Overdrafts = field(default_factory=dict)  # only under the paper's accounting
    solve_usual: Callable[[], "PriceRisk"] | None = None  # None if this is business as usual

    def __repr__(self) -> str:
        paths = len(self.simulation.paths) if self.simulation else 0
        return (
            f"PriceRisk(from {self.scenario.start_year}, tau={self.settings.tau}, paths={paths}, "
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

    @property
    def usual(self) -> "PriceRisk":
        """Business as usual under the same risk, solved when it is first asked for."""
        return self if self.solve_usual is None else self.solve_usual()

    @property
    def gain(self) -> float:
        """What Brazil expects at the start to gain over business as usual, in US$ billion.

        It is on the whole objective: each plan at its own worst case, with its uncertainty cost.
        """
        ours, theirs = (each.first_year.judged_value for each in (self, self.usual))
        return whole_value(ours) - whole_value(theirs)

    def transfer_cost(self, years: int = DEFAULT_YEARS, along_paths: bool = False) -> Purchase:
        """What the payments from abroad cost and buy, against business as usual under this risk.

        Both plans meet the chain's own probabilities, also if the planner doubts them.

        Args:
            years: How many years from the start to count; at most those planned or simulated.
            along_paths: Take the mean over the simulated paths, which needs
                `price_risk(..., usual_paths=True)`, and not the expectation on the first tree.

        Returns:
            Tonnes in Gt CO2e, payments in US$ billion, and the cost of an extra tonne in US$.
        """
        years = checked_years(years)
        if not along_paths:
            return self._purchase(self.first_year.course, self.usual.first_year.course, years)
        if self.simulation is None or self.usual_simulation is None:
            raise InputError(Message("prices.no_usual_paths"))
        return self._purchase(self.simulation.course, self.usual_simulation.course, years)

    @cached_property
    def warnings(self) -> list[str]:
        """What a reader of this result should know, each with what to do about it."""
        constant = self.constant_price
        found = [w for w in constant.warnings if not _is_judged_again(w)]
        found += [*doubts_of(self.scenario.cattle_price), *self.series_doubts]
        found += [*self.chain.warnings, *(self.calibration.warnings if self.calibration else ())]
        if self.overdrafts:
            found.append(impossibility(self.scenario, self.overdrafts, "prices.cannot_happen"))
        elif self.scenario.accounting != "paper" and clears_regrowth(
            constant.problem, constant.solution.plan
        ):
            found.append(Message("prices.on_paper"))
        if self.gain < -2 * GAP_TOLERANCE * max(abs(self.value.planner_value), 1):
            is_deal = offered(self.scenario, self.scenario.horizon).any()
            found.append(Message("warning.would_refuse" if is_deal else "warning.uncompensated"))
        return list(dict.fromkeys(found))

    @cached_property
    def dataset(self) -> "xarray.Dataset":
        """The expected and the simulated trajectories and values, with units."""
        return as_dataset(
            self.first_year, self.constant_price, self.simulation, self.value_by_tau, self.warnings
        )

    def save(self, path: str | PathLike[str]) -> None:
        """Write `dataset` to `path` as a NetCDF file, which `xarray.load_dataset` reads."""
        save_bytes(path, bytes(self.dataset.to_netcdf(engine="h5netcdf")))

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner price-risk --json` prints."""
        first, constant = self.first_year, self.constant_price.to_dict()
        chain = {name: value for name, value in self.chain.to_dict().items() if name != "history"}
        calibration, simulation = self.calibration, self.simulation
        return header(self.scenario) | {
            "data": constant["data"],
            "settings": self.settings.to_dict(),
            "chain": chain,
            "calibration": calibration
            and calibration.to_dict() | {"unseen_years": list(self.unseen_years)},
            "value": self.value.to_dict(),
            "gain": self.gain,
            "transfer_cost": self._costs(along_paths=False),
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
            "simulation": simulation
            and simulation.to_dict()
            | {"transfer_cost": self.usual_simulation and self._costs(along_paths=True)},
            "warnings": self.warnings,
        }

    def _costs(self, along_paths: bool) -> list[dict[str, Any]]:
        return [self.transfer_cost(years, along_paths).to_dict() for years in REPORTED_YEARS]

    def _purchase(self, ours: Course, usual: Course, years: int) -> Purchase:
        paid, captured = ours.paid[:years] / BILLION, ours.net_capture[:years] / BILLION
        extra = float(captured.sum() - usual.net_capture[:years].sum() / BILLION)
        held = (ours.carbon_gained - usual.carbon_gained)[HELD_YEARS - 1 :] / BILLION
        return Purchase(
            len(paid),
            float(captured.sum()),
            extra,
            float(paid.sum()) + 0.0,
            float(paid @ self.constant_price.problem.discount[: len(paid)]) + 0.0,
            float(paid.sum() / extra) if paid.any() and extra > _NO_EFFECT_GT else None,
            extra_held_gt=float(held[0]) if len(held) else None,
            start_year=self.scenario.start_year,
        )


def _is_judged_again(warning: str) -> bool:
    """Of the warnings at the constant price, these rest on the plan under risk instead."""
    return is_refusal(warning) or getattr(warning, "key", None) == "warning.impossible"
