"""The Stan engine: its time, and how far the fast engine is from it.

`python -m benchmarks.stan` prints the table of docs/methods/ambiguity.md.
"""

import time

from benchmarks.figures import Figure
from model.ambiguity import cmdstan
from model.analysis.reproduction.parts import AMBIGUOUS_PRICES
from model.analysis.uncertainty.fitting import fit
from model.planner.run import Run
from model.scenario import Scenario
from model.solving import solve


def _both_engines(scenario: Scenario) -> tuple[Run, Run]:
    return solve(scenario, False), solve(scenario.replace(engine="stan"), False)


def _difference(fast: Run, exact: Run) -> float:
    return 100 * (fast.value.planner_value / exact.value.planner_value - 1)


def measure(quick: bool = False) -> list[Figure]:
    """Nothing without CmdStan. Compiling the programs is not timed."""
    if not cmdstan.is_available():
        return []
    for program in cmdstan.PROGRAMS:
        cmdstan.compiled(program)
    scenario = Scenario(sites=78 if quick else 1043, carbon_price=4.8, xi=1)
    fit(scenario, False, draws=500)  # loads ArviZ
    figures = []
    for engine in ("gibbs", "stan"):
        began = time.perf_counter()
        fit(scenario, False, engine=engine)
        what = f"Fit γ by {engine}, {scenario.sites} sites"
        figures.append(Figure(what, time.perf_counter() - began, "s"))
    for transfer in (0,) if quick else (0, 25):
        fast, exact = _both_engines(scenario.replace(transfer=transfer))
        case = f"{scenario.sites} sites, ξ = 1, b = {transfer}"
        figures += [
            Figure(f"Stan engine, {case}", exact.seconds, "s", at_most=300),
            Figure(f"Fast against Stan, {case}", abs(_difference(fast, exact)), "%", at_most=2),
        ]
    return figures


def print_comparison() -> None:
    print("| ξ | Pee | b | Fast | Stan | Fast against Stan | Uncertainty cost: fast, Stan |")
    print("| --- " * 7 + "|")
    for xi, price in AMBIGUOUS_PRICES.items():
        for transfer in (0, 10, 25):
            fast, exact = _both_engines(Scenario(xi=xi, carbon_price=price, transfer=transfer))
            cells = (
                f"{xi:g} | {price} | {transfer}",
                f"{fast.value.planner_value:.1f} | {exact.value.planner_value:.1f}",
                f"{_difference(fast, exact):+.2f}%",
                f"{fast.value.uncertainty_cost:.1f}, {exact.value.uncertainty_cost:.1f}",
            )
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    print_comparison()
