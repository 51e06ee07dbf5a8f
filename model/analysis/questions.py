"""Questions asked backwards: from a target to the payment, in whole cents, that meets it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from model.analysis.bids import PAYMENTS, Offers
from model.analysis.gain import gain, is_worse_off
from model.analysis.outcome import DEFAULT_YEARS, Outcome, checked_years, header, not_one_of
from model.analysis.roots import Surplus, lowest_sufficient, nearest_miss
from model.analysis.warnings import run_warnings
from model.constants import TIPPING_RANGE
from model.conveniences import Shown
from model.errors import InputError, Progress
from model.messages import Message
from model.parameters import PARAMETERS
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.source import Data
from model.storage.cache import CacheChoice
from model.validation import checked_number

_DECIMALS = 2
_CENT = 10.0**-_DECIMALS
# The search doubles from here, up to the most that a payment may be.
_FIRST_LEVELS = {"transfer": 2.0, "forest_payment": 2.0, "avoided_clearing_payment": 500.0}
_USUAL_SOLVES = 12  # for the progress bar: a search cannot know its length
_ROUNDING = 1e-9


class Question(StrEnum):
    CAPTURE = "capture"  # the lowest payment with a net capture of `target` Gt over `years`
    FARMLAND = "farmland"  # the lowest that keeps the farmland share at or under `target`
    BREAK_EVEN = "break-even"  # the lowest from which on Brazil is no worse off
    BUDGET = "budget"  # the highest that `target` US$ billion pays for over `years`


class Status(StrEnum):
    REACHED = "reached"
    ALREADY_MET = "already_met"  # with none of the payment
    OUT_OF_REACH = "out_of_reach"  # of every amount allowed; a budget cannot be spent, or kept


@dataclass(frozen=True, eq=False, repr=False)
class Answer(Shown):
    """The `amount` of a `payment` that answers a question, with its `run` and `outcome`.

    Out of reach, `amount` is None, and `run` and `outcome` are those of the nearest miss.
    `transfer` is the amount where the payment is the transfer. If Brazil would refuse the amount,
    `lowest_accepted` is the answer to the break-even question.
    """

    question: Question
    target: float | None
    status: Status
    transfer: float | None  # US$/t
    run: Run
    outcome: Outcome
    payment: str = "transfer"
    lowest_accepted: "Answer | None" = None
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"Answer({self.question}, {self.status}, {self.payment}={self.amount})"

    @property
    def scenario(self) -> Scenario:
        return self.run.scenario

    @property
    def amount(self) -> float | None:
        """In the payment's own unit: US$/t, US$/ha a year or US$/ha."""
        return None if self.status is Status.OUT_OF_REACH else getattr(self.scenario, self.payment)

    @property
    def starts_above_target(self) -> bool:
        """Whether farmland is past the line at the start, which no payment can undo."""
        first_share = self.run.agricultural_share[0]
        return self.question is Question.FARMLAND and bool(first_share > self.target)

    @property
    def is_over_budget(self) -> bool:
        """Whether the scenario's other payments exceed the budget by themselves."""
        bill = self.outcome.discounted_transfers
        return self.question is Question.BUDGET and bill > (self.target or 0) + _ROUNDING

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner ask --json` prints."""
        lowest = self.lowest_accepted
        return header(self.scenario) | {
            "question": self.question.value,
            "target": self.target,
            "status": self.status.value,
            "payment": self.payment,
            "amount": self.amount,
            "transfer": self.transfer,
            "outcome": self.outcome.to_dict(),
            "lowest_accepted": lowest
            and {"amount": lowest.amount, "outcome": lowest.outcome.to_dict()},
            "warnings": self.warnings,
        }


def ask(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    question: str,
    target: float | str | None = None,
    payment: str = "transfer",
    years: int = DEFAULT_YEARS,
    data: Data = None,
    progress: Progress | None = None,
) -> Answer:
    """Find the payment that meets a target, with the rest of the scenario as it is.

    Args:
        scenario: Everything but the amount of `payment`, which is replaced.
        cache: True, False or a folder.
        question: "capture", "farmland", "break-even" or "budget".
        target: For capture, net Gt CO2e over `years`. For farmland, the share never to exceed (by
            default 0.2, the tipping line). For budget, the donor's bill over `years`, in US$
            billion of present value. Break-even takes none.
        payment: "transfer" (US$/t), "forest_payment" (US$/ha a year) or
            "avoided_clearing_payment" (US$/ha, against the scenario's `reference_clearing`).
        years: How many years from the start count for capture and for the bill.
        data: Your own sites, or their path.
        progress: Called with (done, total).

    Returns:
        The amount in whole cents, and the solved run that it leads to.
    """
    asked = _checked_question(question)
    goal, years = _checked_target(asked, target), checked_years(years)
    search = _Search(Offers(scenario, cache, data, _checked_payment(payment)), years, progress)
    answer = search.answer(asked, goal)
    if progress:
        progress(len(search.offers), len(search.offers))
    return answer


class _Search:
    """Each way of searching gives an amount, and whether it meets the target or is a near miss."""

    def __init__(self, offers: Offers, years: int, progress: Progress | None) -> None:
        self.offers, self._years, self._progress = offers, years, progress
        highest, first = float(PARAMETERS[offers.payment].high), _FIRST_LEVELS[offers.payment]
        doubled = (first * 2**power for power in range(20))
        self._levels = [0.0, *(level for level in doubled if level < highest), highest]

    def answer(self, question: Question, goal: float) -> Answer:
        offers = self.offers
        amount, met = self._find(question, goal)
        if not met:
            status = Status.OUT_OF_REACH
        elif amount == 0 and question is not Question.BUDGET:
            status = Status.ALREADY_MET
        else:
            status = Status.REACHED
        run, is_break_even = offers.run(amount), question is Question.BREAK_EVEN
        is_refused = met and not is_break_even and is_worse_off(run, offers.usual)
        return Answer(
            question=question,
            target=None if is_break_even else goal,
            status=status,
            transfer=amount if met and offers.payment == "transfer" else None,
            run=run,
            outcome=self._at(amount),
            payment=offers.payment,
            lowest_accepted=self.answer(Question.BREAK_EVEN, 0) if is_refused else None,
            warnings=run_warnings(run, offers.usual),
        )

    def _find(self, question: Question, goal: float) -> tuple[float, bool]:
        at, levels = self._at, self._levels
        match question:
            case Question.CAPTURE:
                return _lowest(lambda amount: at(amount).net_capture_gt - goal, levels)
            case Question.FARMLAND if self.offers.usual.agricultural_share[0] > goal:
                return 0.0, False
            case Question.FARMLAND:
                return _lowest(lambda amount: goal - at(amount).peak_share + _ROUNDING, levels)
            case Question.BUDGET:
                return self._budget(lambda each: at(each).discounted_transfers - goal - _ROUNDING)
        return self._break_even()

    def _at(self, amount: float) -> Outcome:
        result, done = self.offers.outcome(amount, self._years), len(self.offers)
        if self._progress:
            self._progress(done, max(_USUAL_SOLVES, done + 1))
        return result

    def _budget(self, excess: Surplus) -> tuple[float, bool]:
        """Small transfers cost less than nothing, so find where the budget is first exceeded."""
        for position, level in enumerate(self._levels):
            if excess(level) <= 0:
                amount, met = _lowest(excess, self._levels[position:])
                return (round(amount - _CENT, _DECIMALS) if met else amount), met
            if self.offers.paid(level) > 0:  # more can only cost more
                break
        return 0.0, False

    def _break_even(self) -> tuple[float, bool]:
        """The gain falls for as long as Brazil pays for net emissions, and then it only rises.

        So the root that matters lies above the last loss before Brazil is paid on balance.
        """
        offers, levels = self.offers, sorted({*self._levels, _CENT})

        def loses(amount: float) -> bool:
            self._at(amount)
            return is_worse_off(offers.run(amount), offers.usual)

        def loss(amount: float) -> float:
            return -gain(offers.run(amount), offers.usual)

        paying = (
            n for n, level in enumerate(levels) if not loses(level) and offers.paid(level) > 0
        )
        tried = levels[: next(paying, len(levels)) + 1]
        losing = [level for level in tried if loses(level)]
        if not losing:
            # The bottom of the dip may lie between two levels.
            losing = list(filter(loses, [nearest_miss(loss, tried, _DECIMALS)]))
        if not losing:
            return 0.0, True
        above = [losing[-1], *(level for level in levels if level > losing[-1])]
        amount = lowest_sufficient(lambda each: self._at(each).gain + _ROUNDING, above, _DECIMALS)
        return (levels[-1], False) if amount is None else (amount, True)


def _lowest(surplus: Surplus, levels: Sequence[float]) -> tuple[float, bool]:
    """The lowest amount that meets the target and True, or the nearest miss and False."""
    amount = lowest_sufficient(surplus, levels, _DECIMALS)
    if amount is not None:
        return amount, True
    best = nearest_miss(surplus, levels, _DECIMALS)
    # A peak between two of the levels may reach the target after all.
    amount = lowest_sufficient(surplus, sorted({*levels, best}), _DECIMALS)
    return (best, False) if amount is None else (amount, True)


def _checked_question(question: str) -> Question:
    try:
        return Question(str(question).strip().lower().replace("_", "-"))
    except ValueError:
        raise not_one_of("question", question, list(Question)) from None


def _checked_payment(payment: str) -> str:
    name = str(payment).strip().lower().replace("-", "_")
    for known, short in PAYMENTS.items():
        if name in (known, short):
            return known
    raise not_one_of("payment", payment, PAYMENTS)


def _checked_target(question: Question, target: float | str | None) -> float:
    match question:
        case Question.BREAK_EVEN if target is not None:
            raise InputError(Message("analysis.no_target_taken"))
        case Question.BREAK_EVEN:
            return 0.0
        case Question.FARMLAND:
            share = TIPPING_RANGE[0] if target is None else target
            return checked_number(Message("analysis.target_share"), share, 0, 1)
        case Question.CAPTURE if target is not None:
            return checked_number(Message("analysis.target_capture"), target, -1e6, 1e6)
        case Question.BUDGET if target is not None:
            return checked_number(Message("analysis.target_budget"), target, 0, 1e6)
    raise InputError(Message(f"analysis.needs_{question}"))
