"""The figures by which a negotiator judges a run."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from model.analysis.gain import gain
from model.analysis.transfer_cost import Purchase, purchase
from model.errors import InputError
from model.messages import Message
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
class Outcome(Purchase):
    """What the payments buy, what Brazil gains in US$ billion, and where its farmland goes."""

    planner_value: float  # the paper's, without the uncertainty cost
    gain: float  # over business as usual, on the whole objective and over the whole horizon
    share_2050: float | None  # farmland share; None if the horizon ends sooner
    peak_share: float  # the highest farmland share over the horizon


def outcome(run: Run, usual: Run, years: int = DEFAULT_YEARS) -> Outcome:
    """`usual` is the run of `run.scenario.business_as_usual()`."""
    share, milestone = run.agricultural_share, MILESTONE_YEAR - run.scenario.start_year
    return Outcome(
        **vars(purchase(run, usual, years)),
        planner_value=run.value.planner_value,
        gain=gain(run, usual),
        share_2050=float(share[milestone]) if milestone < len(share) else None,
        peak_share=float(share.max()),
    )


def checked_years(years: Any) -> int:
    return checked_integer("years", years, 1, MAX_HORIZON)


def not_one_of(name: str, given: Any, known: Iterable[str]) -> InputError:
    choices = [str(each) for each in known]
    return InputError(
        Message("scenario.not_a_choice", name=name, known=choices, given=quoted(given))
    )


def quoted(given: Any) -> str:
    """What a user gave, short enough for a message."""
    return f"{given!r:.40}"


def header(scenario: Scenario) -> dict[str, Any]:
    """What every result's JSON opens with."""
    return {"version": VERSION, "model_version": MODEL_VERSION, "scenario": scenario.to_dict()}


def as_frame(rows: list[dict[str, Any]], *index: str) -> "pandas.DataFrame":
    """`rows` as a table, with NaN for None."""
    import pandas

    return pandas.DataFrame(rows).set_index(list(index)).apply(pandas.to_numeric)
