"""The figures by which a negotiator judges a run."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from model.analysis.transfer_cost import transfer_cost
from model.constants import FIRST_YEAR
from model.parameters import MAX_HORIZON
from model.planner.run import Run
from model.scenario import Scenario
from model.validation import checked_integer
from model.version import MODEL_VERSION, VERSION

if TYPE_CHECKING:
    import pandas

DEFAULT_YEARS = 30
MILESTONE_YEAR = 2050


@dataclass(frozen=True)
class Outcome:
    """Money is in US$ billion. Capture, transfers and their cost cover the first `years`."""

    years: int
    net_capture_gt: float
    extra_capture_gt: float  # over business as usual
    transfers: float
    discounted_transfers: float
    effective_cost: float | None  # US$ for each extra tonne
    planner_value: float
    gain: float  # planner value, less that of business as usual
    share_2050: float | None  # farmland share; None if the horizon ends sooner
    peak_share: float  # the highest farmland share over the horizon

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def outcome(run: Run, usual: Run, years: int = DEFAULT_YEARS) -> Outcome:
    """`usual` is the run of `run.scenario.business_as_usual()`."""
    share, milestone = run.agricultural_share, MILESTONE_YEAR - FIRST_YEAR
    return Outcome(
        **asdict(transfer_cost(run, usual, years)),
        planner_value=run.value.planner_value,
        gain=run.value.planner_value - usual.value.planner_value,
        share_2050=float(share[milestone]) if milestone < len(share) else None,
        peak_share=float(share.max()),
    )


def checked_years(years: Any) -> int:
    return checked_integer("years", years, 1, MAX_HORIZON)


def header(scenario: Scenario) -> dict[str, Any]:
    """What every result's JSON opens with."""
    return {"version": VERSION, "model_version": MODEL_VERSION, "scenario": scenario.to_dict()}


def as_frame(rows: list[dict[str, Any]], *index: str) -> "pandas.DataFrame":
    """`rows` as a table, with NaN for None."""
    import pandas

    return pandas.DataFrame(rows).set_index(list(index)).apply(pandas.to_numeric)
