"""Questions asked backwards: from a target to the transfer, in whole cents, that meets it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from model.analysis.bids import Offers
from model.analysis.outcome import DEFAULT_YEARS, Outcome, checked_years, header
from model.analysis.roots import lowest_sufficient, nearest_miss
from model.constants import TIPPING_RANGE
from model.errors import InputError, Progress
from model.parameters import PARAMETERS
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.source import Data
from model.storage.cache import CacheChoice
from model.validation import checked_number

HIGHEST_TRANSFER = float(PARAMETERS["transfer"].high)
_DECIMALS = 2
_CENT = 10.0**-_DECIMALS
_LEVELS = (0.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 256.0, 512.0, HIGHEST_TRANSFER)
_USUAL_SOLVES = 12  # for the progress bar: a search cannot know its length
_ROUNDING = 1e-9


class Question(StrEnum):
    CAPTURE = "capture"  # the lowest transfer with a net capture of `target` Gt over `years`
    FARMLAND = "farmland"  # the lowest that keeps the farmland share at or under `target`
    BREAK_EVEN = "break-even"  # the lowest from which on Brazil is no worse off
    BUDGET = "budget"  # the highest that `target` US$ billion pays for over `years`


class Status(StrEnum):
    REACHED = "reached"
    ALREADY_MET = "already_met"  # with no transfer
    OUT_OF_REACH = "out_of_reach"  # of every transfer allowed; a budget cannot be spent


@dataclass(frozen=True, eq=False)
class Answer:
    """Out of reach, `transfer` is None, and `run` and `outcome` are those of the nearest miss."""

    question: Question
    target: float | None
    status: Status
    transfer: float | None  # US$/t
    run: Run
    outcome: Outcome

    @property
    def scenario(self) -> Scenario:
        return self.run.scenario

    @property
    def starts_above_target(self) -> bool:
        """Whether farmland is past the line in 2017, which no transfer can undo."""
        first_share = self.run.agricultural_share[0]
        return self.question is Question.FARMLAND and bool(first_share > self.target)

    def to_dict(self) -> dict[str, Any]:
        return header(self.scenario) | {
            "question": self.question.value,
            "target": self.target,
            "status": self.status.value,
            "transfer": self.transfer,
            "outcome": self.outcome.to_dict(),
        }


def ask(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    question: str,
    target: float | str | None = None,
    years: int = DEFAULT_YEARS,
    data: Data = None,
    progress: Progress | None = None,
) -> Answer:
    """The transfer that answers `question`, with the rest of `scenario` as it is.

    capture: a net `target` Gt over `years`. farmland: the share never above `target` (by default
    0.2, the tipping line). break-even: Brazil no worse off than under business as usual.
    budget: what `target` US$ billion, in present value, buys over `years`.
    """
    asked = _checked_question(question)
    goal, years = _checked_target(asked, target), checked_years(years)
    offers = Offers(scenario, cache, data)

    def at(transfer: float) -> Outcome:
        result = offers.outcome(transfer, years)
        if progress:
            progress(len(offers), max(_USUAL_SOLVES, len(offers) + 1))
        return result

    match asked:
        case Question.CAPTURE:
            transfer, met = _lowest(lambda b: at(b).net_capture_gt - goal)
        case Question.FARMLAND if offers.usual.agricultural_share[0] > goal:
            transfer, met = 0.0, False
        case Question.FARMLAND:
            transfer, met = _lowest(lambda b: goal - at(b).peak_share + _ROUNDING)
        case Question.BREAK_EVEN:
            transfer, met = _break_even(at, offers)
        case Question.BUDGET:
            # Small transfers cost less than nothing, so find where the budget is first exceeded.
            transfer, met = _lowest(lambda b: at(b).discounted_transfers - goal - _ROUNDING)
            transfer = round(transfer - _CENT, _DECIMALS) if met else transfer

    if not met:
        status = Status.OUT_OF_REACH
    elif transfer == 0 and asked is not Question.BUDGET:
        status = Status.ALREADY_MET
    else:
        status = Status.REACHED
    run = offers.run(transfer)
    if progress:
        progress(len(offers), len(offers))
    shown_target = None if asked is Question.BREAK_EVEN else goal
    found = transfer if met else None
    return Answer(asked, shown_target, status, found, run, offers.outcome(transfer, years))


def _lowest(surplus: Callable[[float], float]) -> tuple[float, bool]:
    """The lowest transfer that meets the target and True, or the nearest miss and False."""
    transfer = lowest_sufficient(surplus, _LEVELS, _DECIMALS)
    if transfer is not None:
        return transfer, True
    best = nearest_miss(surplus, _LEVELS, _DECIMALS)
    # A peak between two of the levels may reach the target after all.
    transfer = lowest_sufficient(surplus, sorted({*_LEVELS, best}), _DECIMALS)
    return (best, False) if transfer is None else (transfer, True)


def _break_even(at: Callable[[float], Outcome], offers: Offers) -> tuple[float, bool]:
    """The gain is zero with no transfer, and falls for as long as Brazil pays for net emissions.

    Once Brazil is paid on balance the gain only rises, so the root that matters lies just above
    the last losing transfer before that.
    """
    levels, last_loss = sorted({*_LEVELS, _CENT}), None
    for level in levels:
        if at(level).gain < -_ROUNDING:
            last_loss = level
        elif offers.run(level).value.net_transfers > 0:
            break
    if last_loss is None:
        return 0.0, True
    levels = levels[levels.index(last_loss) :]
    transfer = lowest_sufficient(lambda b: at(b).gain + _ROUNDING, levels, _DECIMALS)
    return (HIGHEST_TRANSFER, False) if transfer is None else (transfer, True)


def _checked_question(question: str) -> Question:
    try:
        return Question(str(question).strip().lower().replace("_", "-"))
    except ValueError:
        known = ", ".join(Question)
        raise InputError(f"question must be one of {known}, not {question!r:.40}") from None


def _checked_target(question: Question, target: float | str | None) -> float:
    match question:
        case Question.BREAK_EVEN if target is not None:
            raise InputError("the break-even question takes no target")
        case Question.BREAK_EVEN:
            return 0.0
        case Question.FARMLAND:
            share = TIPPING_RANGE[0] if target is None else target
            return checked_number("the target farmland share (0.2 is 20%)", share, 0, 1)
        case Question.CAPTURE if target is not None:
            return checked_number("the target net capture in Gt", target, -1e6, 1e6)
        case Question.BUDGET if target is not None:
            return checked_number("the budget in US$ billion", target, 0, 1e6)
    unit = "Gt" if question is Question.CAPTURE else "US$ billion"
    raise InputError(f"the {question} question needs a target, in {unit}")
