"""Many visitors on one `amazon-planner serve`, over loopback, starting from an empty cache.

The visitors run in this process, on the server's cores. An update is timed from the slider's
message until the page has its result. Afterwards, each result is checked against a fresh solve.
"""

import asyncio
import random
import re
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from urllib.parse import urlencode

import numpy as np

from benchmarks.figures import Figure
from benchmarks.serving import Server, serving
from benchmarks.visitor import Visitor
from dashboard.shell.ambiguity import place_of
from model.analysis.batch.grid import steps
from model.analysis.gain import valued, whole_value
from model.analysis.places.layers import layer_values
from model.arrays import Floats
from model.parallel import map_ordered
from model.parameters import PARAMETERS, XI_POSITIONS
from model.scenario import Scenario
from model.solving import solve

PROCESSES = 2
SECONDS_BETWEEN_MOVES = 2.0
PRICE_SLIDERS = ("carbon_price", "transfer", "cattle_price")
ALL_SLIDERS = (*PRICE_SLIDERS, "xi")
MAP_YEAR = 2050
OPENING = Scenario.today(transfer=10)
_QUERY = urlencode(OPENING.to_query())
_SERIES = ("This scenario", "Business as usual")
_VISITS_AT_ONCE = 5


@dataclass(frozen=True)
class Update:
    scenario: Scenario
    seconds: float
    planner_values: Floats  # the whole objective: of the scenario, and of business as usual
    curve: Floats  # farmland by year, %
    map: Floats  # farmland by site, %


def measure(quick: bool = False) -> list[Figure]:
    visitors, seconds = (4, 20) if quick else (20, 300)
    return [
        *_crowd("price sliders", PRICE_SLIDERS, visitors, seconds),
        *_crowd("all four sliders", ALL_SLIDERS, visitors, seconds),
        *_memory(*((5, 20, 40) if quick else (20, 200, 600))),
    ]


@contextmanager
def _fresh_server() -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        cache = {"AMAZON_PLANNER_CACHE": str(Path(folder) / "cache")}
        with serving(Path(folder), "--num-procs", PROCESSES, environment=cache) as server:
            yield server


def _crowd(label: str, sliders: Sequence[str], count: int, seconds: float) -> list[Figure]:
    async def run(server: Server) -> tuple[list[list[Update] | BaseException], float]:
        visitors = [await Visitor(server.url, _QUERY).open() for _ in range(count)]
        before = _processor_seconds(server)
        visits = (_keep_moving(each, sliders, seed, seconds) for seed, each in enumerate(visitors))
        results = await asyncio.gather(*visits, return_exceptions=True)
        return results, _processor_seconds(server) - before

    with _fresh_server() as server:
        results, busy = asyncio.run(run(server))
        errors = server.log.read_text().count(" ERROR ")
    errors += sum(isinstance(result, BaseException) for result in results)
    updates = [update for result in results if isinstance(result, list) for update in result]
    if not updates:
        raise RuntimeError(f"no visitor was served: {results[0]!r}")
    waits = np.array([update.seconds for update in updates])
    wrong = map_ordered(is_right, updates).count(False)
    label = f"{count} visitors for {seconds:g} s, {label}"
    return [
        Figure(f"{label}: updates", len(updates), ""),
        Figure(f"{label}: errors", errors, "", at_most=0),
        Figure(f"{label}: results other than the model's", wrong, "", at_most=0),
        Figure(f"{label}: median wait", float(np.median(waits)), "s"),
        Figure(f"{label}: 95th percentile", float(np.percentile(waits, 95)), "s", at_most=1),
        Figure(f"{label}: server CPU an update", 1000 * busy / len(updates), "ms"),
    ]


async def _keep_moving(
    visitor: Visitor, sliders: Sequence[str], seed: int, seconds: float
) -> list[Update]:
    chance, scenario, updates = random.Random(seed), OPENING, []
    end = time.monotonic() + seconds
    await asyncio.sleep(chance.uniform(0, SECONDS_BETWEEN_MOVES))
    while time.monotonic() < end:
        updates.append(await _move(visitor, scenario, chance.choice(sliders), chance))
        scenario = updates[-1].scenario
        await asyncio.sleep(SECONDS_BETWEEN_MOVES - updates[-1].seconds)
    visitor.close()
    return updates


async def _move(visitor: Visitor, scenario: Scenario, name: str, chance: random.Random) -> Update:
    """To any other position of the slider, so that the cache and warm starts seldom help."""
    positions = XI_POSITIONS if name == "xi" else steps(*PARAMETERS[name].slider or ())
    value = chance.choice([each for each in positions if each != getattr(scenario, name)])
    began = time.perf_counter()
    await visitor.set(name, place_of(value) if name == "xi" else value)
    await visitor.settle()
    return shown(visitor, scenario.replace(**{name: value}), time.perf_counter() - began)


def shown(visitor: Visitor, scenario: Scenario, seconds: float = 0) -> Update:
    """What the Explore page holds now."""
    if error := re.search(r"error-note[^>]*>([^<]*)", visitor.text):
        raise RuntimeError(f"the page says {error[1]!r} of {scenario}")
    ours, usual = (visitor.series("explore.value", label)["value"][-1] for label in _SERIES)
    curve = visitor.series("explore.land", _SERIES[0])["y"]
    shares = visitor.source("explore.map")["value"]
    return Update(scenario, seconds, np.array([ours, usual]), curve, shares)


def is_right(update: Update) -> bool:
    """Two certified plans may differ a little in their paths, and in which of two like sites
    moves first, so the curve and the map have wider margins than the values."""
    run = solve(update.scenario, cache=False)
    usual = solve(run.scenario.business_as_usual(), cache=False)
    values = [whole_value(valued(run).value), whole_value(usual.value)]
    near = slice(MAP_YEAR - int(run.years[0]) + 1)
    return bool(
        np.allclose(update.planner_values, values, rtol=1e-5, atol=1e-3)
        and np.allclose(update.curve[near], 100 * run.agricultural_share[near], rtol=0, atol=0.1)
        and np.nanmean(np.abs(update.map - layer_values(run, "farmland", MAP_YEAR))) < 0.5
    )


def _memory(first: int, second: int, third: int) -> list[Figure]:
    async def visit(server: Server, seed: int) -> None:
        visitor, chance = await Visitor(server.url, _QUERY).open(), random.Random(seed)
        update = await _move(visitor, OPENING, "transfer", chance)
        await _move(visitor, update.scenario, chance.choice(ALL_SLIDERS), chance)
        visitor.close()

    async def level_after(server: Server, seeds: range) -> float:
        for at in range(0, len(seeds), _VISITS_AT_ONCE):
            await asyncio.gather(*(visit(server, n) for n in seeds[at : at + _VISITS_AT_ONCE]))
        await asyncio.sleep(25)  # sessions linger for ten seconds, and garbage for five more
        return sum(each.memory_info().rss for each in server.process.children()) / 1e6

    with _fresh_server() as server:
        early, middle, late = (
            asyncio.run(level_after(server, range(*visits)))
            for visits in pairwise((0, first, second, third))
        )
    return [
        Figure(f"resident memory of {PROCESSES} processes after {first} visits", early, "MB"),
        Figure(f"growth by {second} visits", 100 * (middle / early - 1), "%", at_most=10),
        Figure(f"growth from there to {third} visits", 100 * (late / middle - 1), "%", at_most=2),
    ]


def _processor_seconds(server: Server) -> float:
    return sum(sum(each.cpu_times()[:2]) for each in server.process.children())
