"""What each transfer buys: the paper's ladder, and the supply curve."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from model.analysis.bids import Offers
from model.analysis.gain import gain
from model.analysis.outcome import DEFAULT_YEARS, Outcome, as_frame, checked_years, header, outcome
from model.analysis.transfer_cost import REPORTED_YEARS, TransferCost, purchase, transfer_cost
from model.analysis.warnings import gathered, run_warnings
from model.conveniences import Shown
from model.errors import InputError, Progress
from model.messages import Message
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


@dataclass(frozen=True, eq=False, repr=False)
class Ladder(Shown):
    """A scenario's `runs` by transfer (US$/t, rising), and their business as usual."""

    scenario: Scenario  # without its transfer
    runs: dict[float, Run]
    usual: Run

    def __repr__(self) -> str:
        return f"Ladder({_span(self.runs)})"

    @cached_property
    def warnings(self) -> list[str]:
        """Those of the runs, naming the transfers where not all share one."""
        return gathered(
            {
                Message("analysis.at_transfer", price=transfer): run_warnings(run, self.usual)
                for transfer, run in self.runs.items()
            }
        )

    @property
    def spans(self) -> list[int]:
        """15 and 30 years, or the horizon if that is shorter."""
        return sorted({min(years, self.scenario.horizon) for years in REPORTED_YEARS})

    def costs(self, transfer: float) -> list[TransferCost]:
        """What the run at `transfer` buys over each of `spans`."""
        return [transfer_cost(self.runs[transfer], self.usual, years) for years in self.spans]

    def value_table(self) -> "pandas.DataFrame":
        """The value decomposition and Brazil's gain in US$ billion, a row for each transfer."""
        rows = [
            {"transfer": b, **run.value.to_dict(), "gain": gain(run, self.usual)}
            for b, run in self.runs.items()
        ]
        return as_frame(rows, "transfer")

    def cost_table(self) -> "pandas.DataFrame":
        """The transfer cost, a row for each transfer and span of years."""
        rows = [{"transfer": b, **cost} for b in self.runs for cost in self._purchases(b)]
        return as_frame(rows, "transfer", "years")

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner ladder --json` prints."""
        rungs = [
            {
                "transfer": transfer,
                "value": run.value.to_dict(),
                "gain": gain(run, self.usual),
                "gap": run.gap,
                "transfer_cost": self._purchases(transfer),
            }
            for transfer, run in self.runs.items()
        ]
        usual = {"business_as_usual": self.usual.value.to_dict()}
        return header(self.scenario) | usual | {"rungs": rungs, "warnings": self.warnings}

    def _purchases(self, transfer: float) -> list[dict[str, Any]]:
        return [purchase(self.runs[transfer], self.usual, years).to_dict() for years in self.spans]


@dataclass(frozen=True, repr=False)
class SupplyCurve(Shown):
    """The outcome at each transfer (US$/t, rising), in `points`."""

    scenario: Scenario  # without its transfer
    points: dict[float, Outcome]
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"SupplyCurve({_span(self.points)})"

    def table(self) -> "pandas.DataFrame":
        """A row for each transfer."""
        return as_frame(self.to_dict()["points"], "transfer")

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner supply-curve --json` prints."""
        points = [{"transfer": b, **point.to_dict()} for b, point in self.points.items()]
        return header(self.scenario) | {"points": points, "warnings": self.warnings}


def ladder(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    transfers: Iterable[float | str] | str = LADDER_TRANSFERS,
    data: Data = None,
    progress: Progress | None = None,
) -> Ladder:
    """Solve a scenario at each of several transfers, as the paper's tables do.

    Args:
        scenario: Everything but the amount of the transfer, which is replaced.
        cache: True, False or a folder.
        transfers: In US$/t; by default the paper's 0, 10, 15, 20 and 25.
        data: Your own sites, or their path.
        progress: Called with (done, total).

    Returns:
        The runs, with `value_table()` in US$ billion and `cost_table()`.
    """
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
    """Trace tonnes, the donor's bill, the cost of a tonne and Brazil's gain against the transfer.

    Args:
        scenario: Everything but the amount of the transfer, which is replaced.
        cache: True, False or a folder.
        transfers: In US$/t; by default 21 prices from 0 to 50.
        years: How many years from the start count for capture and payments.
        data: Your own sites, or their path.
        progress: Called with (done, total).

    Returns:
        An outcome for each transfer: tonnes in Gt CO2e, money in US$ billion.
    """
    years = checked_years(years)
    steps = ladder(scenario, cache, transfers=transfers, data=data, progress=progress)
    points = {transfer: outcome(run, steps.usual, years) for transfer, run in steps.runs.items()}
    return SupplyCurve(steps.scenario, points, steps.warnings)


def _span(transfers: Collection[float]) -> str:
    return f"{len(transfers)} transfers, US${min(transfers):g} to {max(transfers):g} a tonne"


def _checked_transfers(transfers: Iterable[float | str] | str) -> list[float]:
    if isinstance(transfers, str):
        transfers = transfers.split(",")
    if not isinstance(transfers, Iterable):
        raise InputError(Message("analysis.transfers_not_a_list", kind=type(transfers).__name__))
    name, highest = Message("analysis.each_transfer"), PARAMETERS["transfer"].high
    levels = sorted({checked_number(name, each, 0, highest) for each in transfers})
    if not 1 <= len(levels) <= MAX_TRANSFERS:
        raise InputError(Message("analysis.transfer_count", most=MAX_TRANSFERS, count=len(levels)))
    return levels
