"""What one deal costs and buys, against business as usual and against the recent trend.

Farmland is Z = Z[0] + ΣU − ΣV, so net capture splits exactly in two:

    avoided clearing   − (carbon released + κ × the land cleared so far)
    regrowth           + (carbon regrown  + κ × the land abandoned so far)

each as a difference from the baseline.
"""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from model.analysis.gain import is_worse_off
from model.analysis.offers.offer import Offer
from model.analysis.outcome import Outcome, outcome
from model.analysis.warnings import run_warnings
from model.arrays import Floats
from model.constants import BILLION, FARM_EMISSIONS, GAP_TOLERANCE
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.recent import last_observed_year, trend_farmland

# Brazil's stated goals, in hectares.
GOALS = {"cleared_2030": 0.0, "restored_2030": 6e6, "restored_2050": 24e6}
_NO_EFFECT_GT = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class Appraisal:
    """One deal. Tonnes and money cover the comparison's `years`; None is undefined.

    Attributes:
        id: The offer's; "scenario" for the one that was given, and "usual" for no deal.
        offer: The offer as published, if it is one.
        run: The solved deal.
        outcome: The donor's bill, the extra tonnes, the cost of one, and Brazil's gain.
        avoided_clearing_gt, regrowth_gt: The two parts of `outcome.extra_capture_gt`.
        extra_over_trend_gt: Net capture over that of the recent trend, Gt CO2e.
        avoided_over_trend_gt, regrowth_over_trend_gt: Its two parts. Nothing regrows on the
            trend, so the second includes the regrowth of business as usual.
        cost_over_trend: US$ paid, not discounted, for each of those tonnes.
        anyway_share: Of the money, what pays for what business as usual does too.
        anyway_share_of_trend: The same, for what the recent trend does too.
        would_sign: Whether Brazil is no worse off; None where nothing is offered.
        cleared_2030: Hectares cleared in 2030.
        restored_2030, restored_2050: Hectares of the start's farmland that are forest by then.
        warnings: Those of its run.
    """

    id: str
    offer: Offer | None
    run: Run
    outcome: Outcome
    avoided_clearing_gt: float
    regrowth_gt: float
    extra_over_trend_gt: float | None
    avoided_over_trend_gt: float | None
    regrowth_over_trend_gt: float | None
    cost_over_trend: float | None
    anyway_share: float | None
    anyway_share_of_trend: float | None
    would_sign: bool | None
    cleared_2030: float | None
    restored_2030: float | None
    restored_2050: float | None
    warnings: list[str]

    def __repr__(self) -> str:
        bought = self.outcome
        return (
            f"Appraisal({self.id!r}, bill={bought.discounted_transfers:.1f}, "
            f"extra_capture_gt={bought.extra_capture_gt:.1f}, gain={bought.gain:.1f})"
        )

    @property
    def scenario(self) -> Scenario:
        """Ready to solve or to edit. An offer's cut-off follows its schedule."""
        return self.run.scenario.reset("regrowth_cutoff") if self.offer else self.run.scenario

    @property
    def payments(self) -> Floats:
        """What the donor pays in each year of the horizon: US$ billion, not discounted."""
        return self.run.payments.total / BILLION

    @property
    def is_paid(self) -> bool:
        """Whether the donor's bill is above zero."""
        return self.outcome.discounted_transfers > negligible(self.run)

    def figures(self) -> dict[str, Any]:
        """Every figure by name. `net_transfers` is all payments to the horizon, discounted."""
        apart = ("id", "offer", "run", "outcome", "warnings")
        own = {f.name: getattr(self, f.name) for f in fields(self) if f.name not in apart}
        return self.outcome.to_dict() | {"net_transfers": self.run.value.net_transfers} | own

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "name": self.offer.name if self.offer else self.id,
            "stylised": self.offer is not None,
            "terms": self.offer and self.offer.to_dict(),
            "scenario": self.scenario.to_dict(),
            **self.figures(),
            "payments": {"year": self.run.years[:-1].tolist(), "paid": self.payments.tolist()},
            "gap": self.run.gap,
            "warnings": self.warnings,
        }


class _Course(NamedTuple):
    """What the three contracts measure in each year, and the two parts of net capture."""

    cleared: Floats  # ha
    forest: Floats  # ha
    net_capture: Floats  # t
    of_clearing_gt: float
    of_regrowth_gt: float


def appraise(id: str, offer: Offer | None, run: Run, usual: Run, years: int) -> Appraisal:
    bought = outcome(run, usual, years)
    years = bought.years
    own, without, trend = _course(run, years), _course(usual, years), _trend(run, years)
    over_trend = trend and float((own.net_capture - trend.net_capture).sum()) / BILLION
    is_offered = bool(offer or run.payments.total.any() or run.transfer_path.any())
    has_cost = is_offered and (over_trend or 0) > _NO_EFFECT_GT
    return Appraisal(
        id=id,
        offer=offer,
        run=run,
        outcome=bought,
        avoided_clearing_gt=own.of_clearing_gt - without.of_clearing_gt,
        regrowth_gt=own.of_regrowth_gt - without.of_regrowth_gt,
        extra_over_trend_gt=over_trend,
        avoided_over_trend_gt=trend and own.of_clearing_gt - trend.of_clearing_gt,
        regrowth_over_trend_gt=trend and own.of_regrowth_gt,
        cost_over_trend=bought.transfers / over_trend if has_cost and over_trend else None,
        anyway_share=_anyway_share(run, own, without),
        anyway_share_of_trend=trend and _anyway_share(run, own, trend),
        would_sign=not is_worse_off(run, usual) if is_offered else None,
        cleared_2030=_cleared_in(run, 2030),
        restored_2030=_restored_by(run, 2030),
        restored_2050=_restored_by(run, 2050),
        warnings=run_warnings(run, usual),
    )


def negligible(run: Run) -> float:
    """US$ billion: a bill below this is the solver's rounding, as when clearing sits at its cap."""
    return 10 * GAP_TOLERANCE * abs(run.value.planner_value)


def _course(run: Run, years: int) -> _Course:
    totals, first = run.totals, slice(years)
    return _Course(
        totals.cleared[first],
        run.problem.land.sum() - totals.farmland[first],
        totals.net_capture[first],
        -_with_farming_gt(totals.released[first], totals.cleared[first]),
        _with_farming_gt(totals.regrown[first], totals.abandoned[first]),
    )


def _trend(run: Run, years: int) -> _Course | None:
    """At the run's own carbon densities; None if the data has no observed clearing."""
    sites, problem = run.sites, run.problem
    if sites.missing(f"cleared_{last_observed_year(sites)}"):
        return None
    farmland = trend_farmland(sites, run.scenario.start_year, years)
    by_site, farmed = np.diff(farmland, axis=0), farmland[1:].sum(axis=1)
    cleared, released = by_site.sum(axis=1), by_site @ problem.carbon_density
    net = -released - FARM_EMISSIONS * farmed
    forest = problem.land.sum() - farmed
    return _Course(cleared, forest, net, -_with_farming_gt(released, cleared), 0.0)


def _with_farming_gt(carbon: Floats, hectares: Floats) -> float:
    """Each year's `carbon`, and the farm emissions of its `hectares` from then on."""
    return float((carbon + FARM_EMISSIONS * hectares.cumsum()).sum()) / BILLION


def _anyway_share(run: Run, own: _Course, baseline: _Course) -> float | None:
    """Each contract pays for units; this is the share of its money on units in `baseline` too.

    The units are hectares standing, hectares under the reference, and net tonnes. Asking what the
    contract would pay the baseline instead would give 0 wherever that breaks a condition.
    """
    years, reference, paid = len(own.cleared), run.scenario.reference_clearing, run.payments
    for_forest, for_avoiding = paid.forest[:years], paid.avoided_clearing[:years]
    anyway = for_forest @ _share(baseline.forest, own.forest)
    anyway += for_avoiding @ _share(reference - baseline.cleared, reference - own.cleared)
    # Emissions are paid back, so one year's tonnes are set against another's.
    for_tonnes = max(paid.transfer[:years].sum(), 0)
    anyway += np.clip(run.transfer_path[:years] @ baseline.net_capture, 0, for_tonnes)
    total = for_forest.sum() + for_avoiding.sum() + for_tonnes
    return float(anyway / total) if total > negligible(run) * BILLION else None


def _share(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0).clip(0, 1)


def _cleared_in(run: Run, year: int) -> float | None:
    if year not in run.scenario.years[:-1]:
        return None
    return float(run.totals.cleared[year - run.scenario.start_year])


def _restored_by(run: Run, year: int) -> float | None:
    """Net within each site, so that land cleared in order to be abandoned does not count."""
    if year not in run.scenario.years:
        return None
    plan = run.solution.plan
    so_far = plan.node < year - run.scenario.start_year
    return float(np.bincount(plan.site, (plan.abandoned - plan.cleared) * so_far).clip(0).sum())
