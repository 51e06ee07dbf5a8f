"""What each transfer buys: the paper's ladder, and the supply curve."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from model.analysis.bids import Offers
from model.analysis.outcome import DEFAULT_YEARS, Outcome, as_frame, checked_years, header, outcome
from model.analysis.transfer_cost import REPORTED_YEARS, TransferCost, transfer_cost
from model.errors import InputError, Progress
from model.parameters import PARAMETERS
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.source import Data
from model.storage.cache import CacheChoice
from model.validation import checked_number

if TYPE_CHECKING:
    import pandas

LADDER_TRANSFERS = (0, 10, 15, 20, 25)
# Closest together where the curves bend.
SUPPLY_TRANSFERS = (*range(11), 12.5, 15, 17.5, 20, 25, 30, 35, 40, 45, 50)
MAX_TRANSFERS = 500


@dataclass(frozen=True, eq=False)
class Ladder:
    scenario: Scenario  # without its transfer
    runs: dict[float, Run]  # by transfer, rising
    usual: Run

    def costs(self, transfer: float) -> list[TransferCost]:
        """Over 15 and 30 years, or over the horizon if that is shorter."""
        spans = sorted({min(years, self.scenario.horizon) for years in REPORTED_YEARS})
        return [transfer_cost(self.runs[transfer], self.usual, years) for years in spans]

    def value_table(self) -> "pandas.DataFrame":
        """The value decomposition in US$ billion, a row for each transfer."""
        rows = [{"transfer": b, **run.value.to_dict()} for b, run in self.runs.items()]
        return as_frame(rows, "transfer")

    def cost_table(self) -> "pandas.DataFrame":
        """The transfer cost, a row for each transfer and span of years."""
        rows = [{"transfer": b, **cost.to_dict()} for b in self.runs for cost in self.costs(b)]
        return as_frame(rows, "transfer", "years")

    def to_dict(self) -> dict[str, Any]:
        rungs = [
            {
                "transfer": transfer,
                "value": run.value.to_dict(),
                "gap": run.gap,
                "transfer_cost": [cost.to_dict() for cost in self.costs(transfer)],
            }
            for transfer, run in self.runs.items()
        ]
        return header(self.scenario) | {"rungs": rungs}


@dataclass(frozen=True)
class SupplyCurve:
    scenario: Scenario  # without its transfer
    points: dict[float, Outcome]  # by transfer, rising

    def table(self) -> "pandas.DataFrame":
        """A row for each transfer."""
        return as_frame(self.to_dict()["points"], "transfer")

    def to_dict(self) -> dict[str, Any]:
        points = [{"transfer": b, **point.to_dict()} for b, point in self.points.items()]
        return header(self.scenario) | {"points": points}


def ladder(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    transfers: Iterable[float | str] | str = LADDER_TRANSFERS,
    data: Data = None,
    progress: Progress | None = None,
) -> Ladder:
    """`scenario` at each of `transfers` (US$/t), with the value and transfer-cost tables."""
    levels = _checked_transfers(transfers)
    offers, runs = Offers(scenario, cache, data), {}
    for done, transfer in enumerate(levels, 1):
        runs[transfer] = offers.run(transfer)
        if progress:
            progress(done, len(levels))
    return Ladder(offers.scenario, runs, offers.usual)


def supply_curve(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    transfers: Iterable[float | str] | str = SUPPLY_TRANSFERS,
    years: int = DEFAULT_YEARS,
    data: Data = None,
    progress: Progress | None = None,
) -> SupplyCurve:
    """Tonnes, budget and effective cost over `years`, and Brazil's gain, against the transfer."""
    years = checked_years(years)
    steps = ladder(scenario, cache, transfers=transfers, data=data, progress=progress)
    points = {transfer: outcome(run, steps.usual, years) for transfer, run in steps.runs.items()}
    return SupplyCurve(steps.scenario, points)


def _checked_transfers(transfers: Iterable[float | str] | str) -> list[float]:
    if isinstance(transfers, str):
        transfers = transfers.split(",")
    if not isinstance(transfers, Iterable):
        raise InputError(f"transfers must be a list of prices, not {type(transfers).__name__}")
    highest = PARAMETERS["transfer"].high
    levels = sorted({checked_number("each of transfers", each, 0, highest) for each in transfers})
    if not 1 <= len(levels) <= MAX_TRANSFERS:
        raise InputError(f"transfers must hold 1 to {MAX_TRANSFERS} prices, not {len(levels)}")
    return levels
