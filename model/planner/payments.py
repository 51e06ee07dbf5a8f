"""What is paid from abroad, in each of the three forms of contract."""

from dataclasses import dataclass

import numpy as np

from model.arrays import Floats
from model.planner.accounts import Totals
from model.planner.problem import Problem
from model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Payments:
    """US$ in each year, not discounted."""

    transfer: Floats  # on net tonnes
    forest: Floats  # for standing forest
    avoided_clearing: Floats

    @property
    def total(self) -> Floats:
        return self.transfer + self.forest + self.avoided_clearing


def payments(scenario: Scenario, problem: Problem, summed: Totals) -> Payments:
    from model.planner.setup import transfer_path

    none = np.zeros(problem.node_count)
    return Payments(transfer_path(scenario) * summed.credited_capture, none, none)
