"""Seeded scenarios and data for the benchmarks."""

import math

import numpy as np

from model.constants import FIRST_YEAR, STATES
from model.parameters import PARAMETERS, XI_STOPS
from model.scenario import Scenario
from model.sites.table import HISTORY_COLUMNS, Sites

SLIDERS = ("carbon_price", "transfer", "cattle_price")


def slider_range(name: str) -> tuple[float, float, float]:
    slider = PARAMETERS[name].slider
    assert slider is not None
    return slider


def slider_scenarios(count: int, seed: int = 0) -> list[Scenario]:
    """The eight corners, then uniform draws; a third of the whole is at b = 0."""
    random = np.random.default_rng(seed)
    scenarios = []
    for index in range(count):
        values = {}
        for position, name in enumerate(SLIDERS):
            start, end, step = slider_range(name)
            share = index >> position & 1 if index < 8 else random.uniform()
            values[name] = round(start + step * round(share * (end - start) / step), 2)
        if index >= 12 and index % 3 == 0:
            values["transfer"] = 0
        scenarios.append(Scenario.from_dict(values))
    return scenarios


def working_scenarios(count: int, seed: int = 0) -> list[Scenario]:
    """Where people work: Pee from 2 to 10, cattle from 30 to 55, and every other one at b = 0."""
    random = np.random.default_rng(seed)
    return [
        Scenario(
            carbon_price=round(random.uniform(2, 10), 1),
            cattle_price=round(random.uniform(30, 55), 2),
            transfer=round(random.uniform(0, 30), 1) * (index % 2),
        )
        for index in range(count)
    ]


def schedules(count: int, seed: int = 0) -> list[Scenario]:
    """Transfers that start late, end, grow or step, two of each in turn."""
    random = np.random.default_rng(seed)
    scenarios = []
    for index in range(count):
        price, start = round(random.uniform(3, 30), 1), FIRST_YEAR + int(random.integers(1, 20))
        end = start + int(random.integers(10, 50))
        shapes: list[dict[str, object]] = [
            {"transfer": price, "transfer_start": start},
            {"transfer": price, "transfer_end": end},
            {"transfer": price, "transfer_start": start, "transfer_end": end},
            {"transfer": price, "transfer_growth": round(random.uniform(-0.03, 0.03), 3)},
            {"transfer_table": {FIRST_YEAR: price, start: random.uniform(3, 30)}},
        ]
        scenarios.append(Scenario.from_dict(shapes[index // 2 % len(shapes)]))
    return scenarios


def next_slider_step(scenario: Scenario, index: int) -> Scenario:
    """Moves each slider in turn, by its step or by a hundredth of its range if that is more."""
    name = SLIDERS[index // 3 % 3]
    start, end, step = slider_range(name)
    value, step = getattr(scenario, name), max(step, (end - start) / 100)
    return scenario.replace(**{name: value + step if value + step <= end else value - step})


def any_scenario(seed: int) -> Scenario:
    """Draws every parameter from all that it accepts, with the ends and the sliders' part of each
    range made likely. One scenario in five has finite ξ."""
    random = np.random.default_rng(seed)

    def draw(name: str, logarithmic: bool = False) -> float:
        parameter, chance = PARAMETERS[name], random.uniform()
        low, high = parameter.low, parameter.high
        if chance < 0.65 and parameter.slider:
            low, high, _ = parameter.slider
        if random.uniform() < 0.12:
            return float(random.choice([low, high]))
        if logarithmic:
            return min(max(math.exp(random.uniform(math.log(low), math.log(high))), low), high)
        return random.uniform(low, high)

    def sometimes(chance: float) -> bool:
        return random.uniform() < chance

    horizon = int(draw("horizon")) if sometimes(0.3) else 200
    values: dict[str, object] = {name: draw(name) for name in (*SLIDERS, "discount_rate")}
    values |= {"sites": random.choice([78, 1043]), "horizon": horizon}
    values["pooled_adjustment"] = sometimes(0.15)
    if sometimes(1 / 3):
        values["transfer"] = 0
    if sometimes(0.5):
        values |= {name: draw(name, logarithmic=True) for name in ("zeta_u", "zeta_v")}
    if sometimes(0.2):
        values["xi"] = random.choice([0.25, *XI_STOPS[1:], 10 ** random.uniform(-0.6, 4)])
    if sometimes(0.1):
        values["cattle_price"] = (41 * np.exp(random.normal(0, 0.08, horizon).cumsum())).clip(
            0, 500
        )
    first = int(draw("start_year")) if sometimes(0.4) else FIRST_YEAR
    values |= {"start_year": first, "protected_areas": sometimes(0.4)}
    if sometimes(0.15):
        start, end = sorted(first + random.integers(0, 100, 2))
        values |= {"transfer_start": start, "transfer_end": end}
    for name in ("transfer_growth", "cattle_tax", "clearing_fee", "clearing_quota"):
        if sometimes(0.08):
            values[name] = draw(name)
    if sometimes(0.08):
        values["protected_states"] = [state for state in STATES if sometimes(0.4)]
    if sometimes(0.05):
        years = random.choice(100, 3, replace=False)
        values |= {"transfer": 0, "transfer_table": {first + y: draw("transfer") for y in years}}
    if sometimes(0.12):
        values["forest_payment"] = draw("forest_payment")
    if sometimes(0.12):
        values["avoided_clearing_payment"] = draw("avoided_clearing_payment")
        values["reference_clearing"] = draw("reference_clearing") or 714_600
    if sometimes(0.1):
        values["accounting"] = "paper"
    elif sometimes(0.2):
        values["regrowth_cutoff"] = sometimes(0.5)
    return Scenario.from_dict(values)


def split_sites(sites: Sites, pieces: int, seed: int = 0) -> Sites:
    """Each site cut into equal pieces, with γ and θ perturbed by about 5%."""
    random = np.random.default_rng(seed)
    count = pieces * len(sites)
    areas = ("z_2017", "zbar_2017", *HISTORY_COLUMNS)
    columns = {name: sites.columns[name].repeat(pieces) / pieces for name in areas}
    for name in ("gamma_fit", "theta_fit"):
        columns[name] = sites.columns[name].repeat(pieces) * random.lognormal(0, 0.05, count)
    return Sites(f"{count} sites", np.arange(1, count + 1), columns)
