"""What is paid from abroad, in each of the three forms of contract."""

from dataclasses import dataclass

from model.arrays import Floats
from model.planner.accounts import Totals
from model.planner.conditions import conditional_payments
from model.planner.problem import Problem


@dataclass(frozen=True, eq=False)
class Payments:
    """US$ in each year, not discounted."""

    transfer: Floats  # on net tonnes
    forest: Floats  # for standing forest
    avoided_clearing: Floats

    @property
    def total(self) -> Floats:
        return self.transfer + self.forest + self.avoided_clearing


def payments(problem: Problem, summed: Totals, transfer: Floats) -> Payments:
    """`transfer` is b at each node."""
    conditional = conditional_payments(problem, summed.cleared, summed.farmland)
    return Payments(transfer * summed.credited_capture + 0.0, *conditional)
