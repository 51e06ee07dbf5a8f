"""Phosphorus on one field: the planner's reasoning on a problem small enough to see whole.

    python examples/phosphorus.py [--plot FILE]

After Iho (2010). Each year a farmer spreads x kg/ha of fertiliser. It builds up soil phosphorus
S, which raises the barley yield Y and the leaching L that harms the water downstream:

    maximise Σ_t (0.147 Y − 4 x + 400 − 423 − 47 L) / 1.03^t   over 100 years, 0 ≤ x ≤ 300
    Y  = max(0, 0.6 (c1 − 8720 S^c2))
    S' = c3 S + (c4 + c5 S) (x − (3 + 0.19 ln S) Y / 1000),   S = 8 at the start
    L  = 0.16 (0.38 slope + c6) + c7 S + c8

c1 to c8, the form of L and the brackets in S' are ASSUMED: the figures describe no real field.
"""

import argparse
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

Array = NDArray[np.inexact]

# Chosen to give a plausible yield, and leaching near 0.7 kg/ha when nothing restrains the farmer.
ASSUMED = {
    "c1": 9800,
    "c2": -0.4,
    "c3": 0.98,
    "c4": 0.0032,
    "c5": 0.00084,
    "c6": 0.7,
    "c7": 0.064,
    "c8": -0.04,
}
C1, C2, C3, C4, C5, C6, C7, C8 = ASSUMED.values()

YEARS, INTEREST = 100, 0.03
DISCOUNT = (1 + INTEREST) ** -np.arange(YEARS)
FIRST_SOIL, SLOPE = 8.0, 2.0
BARLEY_PRICE, FERTILISER_PRICE, DAMAGE = 0.147, 4.0, 47.0  # €/kg
SUBSIDY, FIXED_COST = 400.0, 423.0  # €/ha
MOST_FERTILISER = 300.0
TARGET_YEAR, TARGET_LEACHING = 50, 0.5
SOIL_RANGE = (0.5, 20.0)  # of the grid


@dataclass(frozen=True)
class Policy:
    """What the farmer faces. The default is a farmer who ignores the damage."""

    fertiliser_tax: float = 0.0  # €/kg
    leaching_price: float = 0.0  # €/kg
    cap: float = MOST_FERTILISER  # kg/ha


FREE = Policy()
SOCIAL = Policy(leaching_price=DAMAGE)
INSTRUMENTS = {
    "Fertiliser tax": {f"{tax} €/kg": Policy(fertiliser_tax=tax) for tax in (2, 5, 10)},
    "Fertiliser cap": {f"{cap} kg/ha": Policy(cap=cap) for cap in (20, 10, 5)},
    "Leaching tax": {f"{tax} €/kg": Policy(leaching_price=tax) for tax in (100, 200, 300)},
}


def harvest(soil: Array) -> Array:
    grown = 0.6 * (C1 - 8720 * soil**C2)
    return grown * (grown.real > 0)  # a maximum that lets complex steps through


def leaching(soil: Array) -> Array:
    return 0.16 * (0.38 * SLOPE + C6) + C7 * soil + C8


def next_soil(soil: Array, fertiliser: Array) -> Array:
    offtake = (3 + 0.19 * np.log(soil)) * harvest(soil) / 1000
    return C3 * soil + (C4 + C5 * soil) * (fertiliser - offtake)


def profit(soil: Array, fertiliser: Array, policy: Policy) -> Array:
    return (
        BARLEY_PRICE * harvest(soil)
        - (FERTILISER_PRICE + policy.fertiliser_tax) * fertiliser
        + (SUBSIDY - FIXED_COST)
        - policy.leaching_price * leaching(soil)
    )


def soil_path(plan: Array) -> Array:
    """S at the start of each year. `plan` is by year, with any further axes for several plans."""
    soil = np.full_like(plan, FIRST_SOIL)
    for year in range(YEARS - 1):
        soil[year + 1] = next_soil(soil[year], plan[year])
    return soil


def present_value(plan: Array, policy: Policy) -> Array:
    return DISCOUNT @ profit(soil_path(plan), plan, policy)


def optimise_directly(policy: Policy) -> Array:
    """Choose all the years' fertiliser at once."""
    # In these units a late year moves the objective as much as an early one.
    scale = np.sqrt(DISCOUNT)

    def loss(scaled: Array) -> tuple[float, Array]:
        # A tiny imaginary step in each year gives the gradient to rounding error.
        values = present_value((scaled / scale)[:, None] + 1e-20j * np.eye(YEARS), policy)
        return -values[0].real, -values.imag / 1e-20 / scale

    result = minimize(
        loss,
        min(20.0, policy.cap) * scale,
        jac=True,
        method="L-BFGS-B",
        bounds=[(0, policy.cap * each) for each in scale],
        options={"ftol": 1e-12, "gtol": 1e-6, "maxcor": 30},
    )
    if not result.success:
        raise RuntimeError(f"the direct optimisation failed: {result.message}")
    return result.x / scale


def induct_backward(policy: Policy, points: int = 400) -> tuple[Array, float]:
    """Work back from the last year on a grid of `points` soils and as many doses.

    Returns the plan from S = 8, and the value that the grid predicts for it.
    """
    soils, doses = np.geomspace(*SOIL_RANGE, points), np.linspace(0, policy.cap, points)
    values = np.zeros((YEARS + 1, points))

    def worth(year: int, now: Array, then: Array) -> Array:
        return now + np.interp(then.real, soils, values[year + 1]) / (1 + INTEREST)

    now, then = profit(soils[:, None], doses, policy), next_soil(soils[:, None], doses)
    for year in reversed(range(YEARS)):
        values[year] = worth(year, now, then).max(axis=1)

    plan, soil = np.zeros(YEARS), np.array(FIRST_SOIL)
    for year in range(YEARS):
        options = worth(year, profit(soil, doses, policy), next_soil(soil, doses))
        plan[year] = doses[options.argmax()]
        soil = next_soil(soil, plan[year])
    return plan, float(np.interp(FIRST_SOIL, soils, values[0]))


class Row(NamedTuple):
    instrument: str
    level: str
    farmer_cost: float  # €/ha a year: r × the present value that the farmer loses
    real_cost: float  # the same without the tax paid, which only changes hands
    leaching: float  # kg/ha in the target year


def instrument_table() -> list[Row]:
    """The first row is the farmer left alone."""
    best = present_value(free := optimise_directly(FREE), FREE)

    def row(instrument: str, level: str, policy: Policy, plan: Array) -> Row:
        farmer_cost = INTEREST * float(best - present_value(plan, policy))
        real_cost = INTEREST * float(best - present_value(plan, FREE))
        leached = float(leaching(soil_path(plan))[TARGET_YEAR])
        return Row(instrument, level, farmer_cost, real_cost, leached)

    return [row("None", "", FREE, free)] + [
        row(instrument, level, policy, optimise_directly(policy))
        for instrument, levels in INSTRUMENTS.items()
        for level, policy in levels.items()
    ]


def print_table(rows: list[Row]) -> None:
    print(f"\nA farmer who ignores the damage. Target: L ≤ {TARGET_LEACHING} in year {TARGET_YEAR}")
    print("Costs in €/ha a year (r × lost present value); the real cost leaves out taxes paid.")
    print(f"{'Instrument':<26}{'to farmer':>10}{'real':>8}{'L, kg/ha':>10}  target")
    for name, level, farmer_cost, real_cost, leached in rows:
        verdict = "met" if leached <= TARGET_LEACHING else "missed"
        print(f"{name:<16}{level:>10}{farmer_cost:10.2f}{real_cost:8.2f}{leached:10.4f}  {verdict}")
    enough = [row for row in rows if row.leaching <= TARGET_LEACHING]
    for whose, field in (("to the farmer", "farmer_cost"), ("in real cost", "real_cost")):
        best = min(enough, key=attrgetter(field))
        print(
            f"Of those that meet it, the cheapest {whose}: {best.instrument.lower()}, {best.level}"
        )


def draw(direct: Array, inducted: Array, rows: list[Row], file: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(13, 4.2), layout="constrained")
    figure.suptitle("Phosphorus on one field (coefficients c1 to c8 are assumed)")
    doses, soils, costs = figure.subplots(1, 3)
    for plan, label, style in ((direct, "direct", "-"), (inducted, "backward induction", "--")):
        doses.plot(plan, style, label=label)
        soils.plot(soil_path(plan), style, label=label)
    doses.set(title="Best plan, damage counted", xlabel="year", ylabel="fertiliser, kg/ha")
    soils.set(title="Its soil", xlabel="year", ylabel="soil phosphorus S")
    doses.legend()

    for number, instrument in enumerate(INSTRUMENTS, 2):
        own = [rows[0], *(row for row in rows if row.instrument == instrument)]
        leached, colour = [row.leaching for row in own], f"C{number}"
        costs.plot(leached, [row.farmer_cost for row in own], "o-", c=colour, label=instrument)
        costs.plot(leached, [row.real_cost for row in own], ".:", c=colour)
    costs.axvline(TARGET_LEACHING, color="grey", label="target")
    costs.set(
        title="Cost to the farmer (dotted: less taxes paid)",
        xlabel=f"leaching in year {TARGET_YEAR}, kg/ha",
        ylabel="€/ha a year",
    )
    costs.legend()
    figure.savefig(file)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Phosphorus on one field: a teaching example.")
    parser.add_argument("--plot", type=Path, default="phosphorus.png", help="where to save it")
    file = parser.parse_args(arguments).plot

    print("ASSUMED coefficients, not estimates:", end=" ")
    print(*(f"{name} = {value:g}" for name, value in ASSUMED.items()), sep=", ")
    print("The form of the leaching equation, and the brackets in the offtake, are assumed too.")
    direct, (inducted, predicted) = optimise_directly(SOCIAL), induct_backward(SOCIAL)
    print("\nPresent value with the damage counted, €/ha")
    print(f"  direct optimisation            {present_value(direct, SOCIAL):9.2f}")
    print(f"  backward induction, its plan   {present_value(inducted, SOCIAL):9.2f}")
    print(f"  backward induction, its grid   {predicted:9.2f}")
    print_table(rows := instrument_table())
    try:
        draw(direct, inducted, rows, file)
    except (OSError, ValueError) as error:
        parser.exit(2, f"error: cannot write {file}: {error}\n")
    print(f"\nPlot saved as {file}")


if __name__ == "__main__":
    main()
