"""What the transfers buy, against business as usual."""

from dataclasses import asdict, dataclass

from model.constants import BILLION
from model.planner.run import Run

REPORTED_YEARS = (15, 30)
_NO_EFFECT_GT = 1e-6


@dataclass(frozen=True)
class TransferCost:
    years: int
    net_capture_gt: float
    extra_capture_gt: float  # over business as usual
    transfers: float  # US$ billion, not discounted
    discounted_transfers: float
    # US$ paid for each extra tonne; None where nothing is paid or nothing more is captured.
    effective_cost: float | None

    def to_dict(self) -> dict[str, float | None]:
        return asdict(self)


def transfer_cost(run: Run, usual: Run, years: int = 30) -> TransferCost:
    """Over the first `years`; `usual` is the run of `run.scenario.business_as_usual()`."""
    years = min(years, run.scenario.horizon)
    price = run.transfer_path[:years]
    paid = price * run.totals.net_capture[:years] / BILLION
    extra = run.net_capture_gt(years) - usual.net_capture_gt(years)
    defined = price.any() and extra > _NO_EFFECT_GT
    return TransferCost(
        years=years,
        net_capture_gt=run.net_capture_gt(years),
        extra_capture_gt=extra,
        transfers=float(paid.sum()) + 0.0,
        discounted_transfers=float(paid @ run.problem.discount[:years]) + 0.0,
        effective_cost=float(paid.sum() / extra) if defined else None,
    )
