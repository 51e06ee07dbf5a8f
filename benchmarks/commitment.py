"""The commitment check on 1043 sites, uncached. The authors' took 7 hours."""

import time

from amazon_planner import Scenario, commitment, solve
from benchmarks.figures import Figure


def measure(quick: bool = False) -> list[Figure]:
    solve(Scenario(sites=78, carbon_price=6.7), cache=False)  # loads the compiled kernels
    cases = {"b = 25": Scenario(transfer=25)}
    if not quick:
        cases["b = 10"] = Scenario(transfer=10)
        cases["b = 25, ξ = 1"] = Scenario(transfer=25, xi=1)
    figures = []
    for name, scenario in cases.items():
        began = time.perf_counter()
        commitment(scenario, cache=False, fund=3.75)
        seconds = time.perf_counter() - began
        figures.append(Figure(f"Commitment check, {name}", seconds, "s", at_most=20))
    return figures
