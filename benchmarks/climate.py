"""How long the climate model takes for one λ, solved afresh and from the cache."""

import math
import tempfile
import time

from benchmarks.figures import Figure
from model.analysis.social_cost import climate
from model.climate.choices import DEFAULT_LAMBDA, JUMPS


def measure(quick: bool = False) -> list[Figure]:
    rates = (DEFAULT_LAMBDA,) if quick else (1e-6, 0.01, DEFAULT_LAMBDA, 1, 5, 1000, 1e6)
    with tempfile.TemporaryDirectory() as folder:

        def seconds(rate: float, jump: str = "random") -> float:
            began = time.perf_counter()
            climate(rate, folder, jump=jump)
            return time.perf_counter() - began

        fresh = [seconds(rate, jump) for rate in rates for jump in JUMPS]
        return [
            Figure(f"one λ, the slowest of {len(fresh)} cases", max(fresh), "s", at_most=5),
            Figure("the one-state model", seconds(math.inf), "s", at_most=5),
            Figure("one λ from the cache", 1000 * seconds(DEFAULT_LAMBDA), "ms"),
        ]
