"""The structured solver against the fastest general solver, uncached, through the public API."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

from amazon_planner import Scenario, calibrate, solve
from benchmarks.figures import Figure
from benchmarks.memory import peak_bytes
from benchmarks.peers import race, time_peer
from benchmarks.samples import (
    next_slider_step,
    schedules,
    slider_scenarios,
    split_sites,
    working_scenarios,
)
from model.parameters import TODAY, XI_STOPS
from model.sites.bundled import bundled_sites


def measure(quick: bool = False) -> list[Figure]:
    scenarios = slider_scenarios(15 if quick else 120)
    for start in (None, 2020):  # loads the compiled code
        solve(Scenario(sites=78, carbon_price=5, transfer=5, transfer_start=start, xi=1), False)
    working = working_scenarios(len(scenarios) // 2)
    samples = {
        "where people work, from 2017": (working, 5000, 1300),
        "where people work, from today": ([each.replace(**TODAY) for each in working], 5000, 1300),
        "a schedule": (schedules(len(scenarios) // 5), 100, 15),
    }
    medians = [
        (f"{name}, {trust}, cold, median", median(_times(each)), target)
        for name, (sample, *targets) in samples.items()
        for trust, each, target in zip(
            ("full trust", "finite ξ"), (sample, _doubting(sample)), targets, strict=True
        )
    ]
    cold, warm = [], []
    for index, scenario in enumerate(scenarios):
        began = time.perf_counter()
        run = solve(scenario, cache=False)
        assert run.value
        cold.append(time.perf_counter() - began)
        step = next_slider_step(scenario, index)
        warm.append(_seconds(partial(_value, step, start=run)))
    robust = _times(_doubting(scenarios[: len(scenarios) // 2]))
    calibration = _seconds(lambda: calibrate(Scenario(), cache=False))
    largest = split_sites(bundled_sites(1043), 48)
    largest_calibration = _seconds(lambda: calibrate(Scenario(), cache=False, data=largest))
    growth, megabytes = json.loads(
        subprocess.check_output([sys.executable, "-m", __name__, str(len(scenarios) // 4)])
    )
    peer, figures = _peer_seconds(quick)

    def against_peer(what: str, seconds: float, target: float) -> Figure:
        return Figure(f"{what} ({1000 * seconds:.0f} ms)", peer / seconds, "× the peer", target)

    return [
        *figures,
        *(against_peer(*each) for each in medians),
        against_peer("the sliders' whole range, cold, median", median(cold), 1000),
        against_peer("the sliders' whole range, cold, slowest", max(cold), 250),
        against_peer("the next slider step, warm, median", median(warm), 3000),
        against_peer("finite ξ, median", median(robust), 100),
        against_peer("finite ξ, slowest", max(robust), 20),
        against_peer("calibrating the carbon price", calibration, 50),
        Figure(
            f"calibrating {len(largest):,} sites",
            largest_calibration / calibration,
            "× the time of 1043",
            at_most=60,
        ),
        Figure("10,430 sites, median", growth, "× the time of 1043", at_most=12),
        Figure("10,430 sites, peak memory", megabytes, "MB", at_most=1000),
    ]


def _doubting(scenarios: list[Scenario]) -> list[Scenario]:
    """At each finite stop of ξ in turn."""
    stops = XI_STOPS[1:]
    return [each.replace(xi=stops[index % len(stops)]) for index, each in enumerate(scenarios)]


def _times(scenarios: list[Scenario]) -> list[float]:
    return [_seconds(partial(_value, each)) for each in scenarios]


def _value(scenario: Scenario, **options: Any) -> float:
    return solve(scenario, cache=False, **options).value.planner_value


def _seconds(job: Callable[[], object]) -> float:
    began = time.perf_counter()
    job()
    return time.perf_counter() - began


def _peer_seconds(quick: bool) -> tuple[float, list[Figure]]:
    """All three race on one scenario, and the winner solves two more."""
    runs = [solve(Scenario(transfer=b), cache=False) for b in ((15,) if quick else (15, 0, 25))]
    winner, *others = race(runs[0].problem, runs[0].solution.objective)
    times = [winner.seconds, *(time_peer(winner.name, run.problem).seconds for run in runs[1:])]
    figures = [Figure(f"the peer: {winner.name}, median of {len(times)}", median(times), "s")]
    for other in others:
        unfinished = "" if other.objective == other.objective else ", stopped unfinished"
        figures.append(Figure(f"{other.name}{unfinished}", other.seconds, "s"))
    return median(times), figures


def _measure_large(count: int) -> tuple[float, float]:
    """Run in a process of its own, so that the peak memory is this work's alone."""
    large = split_sites(bundled_sites(1043), 10)
    scenarios = slider_scenarios(count)
    _value(scenarios[0])
    ratios = [
        _seconds(partial(_value, each, data=large)) / _seconds(partial(_value, each))
        for each in scenarios
    ]
    assert solve(scenarios[-1], cache=False, data=large).dataset
    return median(ratios), peak_bytes() / 1e6


if __name__ == "__main__":
    print(json.dumps(_measure_large(int(sys.argv[1]))))
