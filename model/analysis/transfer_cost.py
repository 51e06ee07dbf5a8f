"""What the payments from abroad buy, against business as usual."""

from dataclasses import dataclass, field, fields
from typing import Any

from model.analysis.gain import HELD_YEARS, extra_carbon_gt
from model.analysis.warnings import run_warnings
from model.constants import BILLION, FIRST_YEAR
from model.conveniences import Shown
from model.planner.run import Run

REPORTED_YEARS = (15, 30)
_NO_EFFECT_GT = 1e-6
_NOT_FIGURES = ("start_year", "warnings")


@dataclass(frozen=True)
class Purchase:
    """Tonnes and money over the first `years`. The money is every payment from abroad.

    `discounted_transfers` is *the donor's bill*, the figure that pages and files lead with.
    """

    years: int
    net_capture_gt: float
    extra_capture_gt: float  # over business as usual
    transfers: float  # US$ billion, not discounted
    discounted_transfers: float  # US$ billion in present value
    # `transfers` for each extra tonne, US$; None where nothing is paid or nothing more is captured.
    effective_cost: float | None
    # The forest's carbon over business as usual after 100 years; None if the horizon ends sooner.
    extra_held_gt: float | None = field(default=None, kw_only=True)
    start_year: int = field(default=FIRST_YEAR, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        """The figures by name."""
        names = (each.name for each in fields(self))
        return {name: getattr(self, name) for name in names if name not in _NOT_FIGURES}


@dataclass(frozen=True)
class TransferCost(Purchase, Shown):
    """What a run's payments buy over its first `years`, and the run's `warnings`.

    Capture is in Gt CO2e. `transfers` (not discounted) and `discounted_transfers` (the donor's
    bill, in present value) are in US$ billion, and `effective_cost` in US$ an extra tonne.
    `extra_held_gt` is the extra carbon that the forest still holds after 100 years.
    """

    warnings: list[str] = field(default_factory=list, kw_only=True, compare=False, repr=False)


def transfer_cost(run: Run, usual: Run | None = None, years: int = 30) -> TransferCost:
    """What the payments from abroad cost, and what they buy.

    Args:
        run: A solved scenario.
        usual: The run of its business as usual; by default `run.usual`.
        years: How many years from the start to count; at most the horizon.

    Returns:
        Tonnes in Gt CO2e, payments in US$ billion, and the cost of an extra tonne in US$.
    """
    usual = usual or run.usual
    return TransferCost(**vars(purchase(run, usual, years)), warnings=run_warnings(run, usual))


def purchase(run: Run, usual: Run, years: int) -> Purchase:
    """The figures of `transfer_cost` alone."""
    horizon = run.scenario.horizon
    years = min(years, horizon)
    paid = run.payments.total[:years] / BILLION
    extra = run.net_capture_gt(years) - usual.net_capture_gt(years)
    is_offered = paid.any() or run.transfer_path[:years].any()
    held = float(extra_carbon_gt(run, usual)[HELD_YEARS]) if horizon >= HELD_YEARS else None
    return Purchase(
        years=years,
        net_capture_gt=run.net_capture_gt(years),
        extra_capture_gt=extra,
        transfers=float(paid.sum()) + 0.0,
        discounted_transfers=float(paid @ run.problem.discount[:years]) + 0.0,
        effective_cost=float(paid.sum() / extra) if is_offered and extra > _NO_EFFECT_GT else None,
        extra_held_gt=held,
        start_year=run.scenario.start_year,
    )
