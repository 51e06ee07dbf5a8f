"""The fund that is forfeited on walking away.

    B[0] = 0,   B[t+1] = B[t] × (e^δ while t < τf, else 1) + min(bf, b[t]) net[t]

The fund holds part of the transfer, so in a year that pays less than bf it takes all there is.
Under the regrowth cut-off, net[t] is the capture that the transfer counts.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Fund:
    transfer: Floats  # b in each year, US$/t
    net_capture_gt: Floats
    interest_rate: float
    interest_years: int

    def balance(self, held: float) -> Floats:
        """B at the start of each year, in US$ billion, with `held` US$/t paid in."""
        deposits = np.minimum(held, self.transfer) * self.net_capture_gt
        earning = np.minimum(np.arange(len(deposits)), self.interest_years)
        growth = np.exp(self.interest_rate * earning)
        return growth * np.append(0.0, np.cumsum(deposits[:-1] / growth[1:]))

    def smallest_covering(self, needed: Floats) -> float | None:
        """The fewest whole cents a tonne with B ≥ `needed` in every year; None if there are none.

        More is not always safer: net emissions put the fund in debt, and walking away cancels
        that. Between two neighbouring values of b each B[t] is linear in what is held, so the
        amounts that work there form one interval.
        """
        if (needed <= 0).all():
            return 0.0
        for low, high in pairwise(np.unique(np.append(self.transfer, 0.0))):
            at_low = self.balance(low)
            slope = (self.balance(high) - at_low) / (high - low)
            rising = slope > 0
            least = low + ((needed - at_low)[rising] / slope[rising]).max(initial=0.0)
            if least > high:
                continue
            held = min(math.ceil(least * 100) / 100, float(self.transfer.max()))
            if (self.balance(held) >= needed).all():
                return held
        return None
