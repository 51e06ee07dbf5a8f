"""Price risk through the public API, uncached, at τ = 3. No transfer is the hard case."""

import statistics
import time

from amazon_planner import Scenario, price_risk, solve
from benchmarks.figures import Figure
from benchmarks.memory import peak_bytes
from benchmarks.peers import race, time_peer


def measure(quick: bool = False) -> list[Figure]:
    figures = []
    for transfer in (15,) if quick else (0, 15):
        coarse = Scenario(sites=78, carbon_price=6.9, transfer=transfer)
        if quick:
            coarse = coarse.replace(horizon=40)
        figures += _against_peers(coarse, f"78 sites, b = {transfer}")
        figures += _on_the_fine_grid(coarse.replace(sites=1043), f"1043 sites, b = {transfer}")
        paths, years = (4, 10) if quick else (50, 50)
        seconds = price_risk(coarse, False, paths=paths, years=years, workers=2).seconds
        what = f"{paths} paths of {years} years on two cores, 78 sites, b = {transfer}"
        figures.append(Figure(what, seconds, "s", at_most=120))
    return figures + _one_path(quick)


def _one_path(quick: bool) -> list[Figure]:
    """CPU time, the first tree included, against one HiGHS solve without risk."""
    scenario = (
        Scenario(sites=78, carbon_price=6.9, horizon=40) if quick else Scenario(carbon_price=7)
    )
    times = []
    for seed in range(1 if quick else 5):
        began = time.process_time()
        price_risk(scenario, False, paths=1, seed=seed, workers=1)
        times.append(time.process_time() - began)
    ours, highs = statistics.median(times), time_peer("HiGHS", solve(scenario, False).problem)
    return [
        Figure(f"One 50-year price path at b = 0, {scenario.sites} sites, median CPU", ours, "s"),
        Figure(
            "HiGHS without risk, over that", highs.seconds / ours, "times", None if quick else 20
        ),
    ]


def _against_peers(scenario: Scenario, case: str) -> list[Figure]:
    tree = price_risk(scenario, False).first_year.solved  # also loads the compiled kernels
    ours = statistics.median(price_risk(scenario, False).seconds for _ in range(5))
    peer = race(tree.problem, tree.solution.objective)[0]
    return [
        Figure(f"First-year problem, {case}", 1000 * ours, "ms"),
        Figure(f"The fastest peer on the same tree ({peer.name})", peer.seconds, "s"),
        Figure("Speed-up over that peer", peer.seconds / ours, "times", at_least=30),
    ]


def _on_the_fine_grid(scenario: Scenario, case: str) -> list[Figure]:
    import loky

    # A process of its own, whose peak memory owes nothing to the peers.
    with loky.ProcessPoolExecutor(1) as process:
        first, with_shorter, gigabytes = process.submit(_time_and_memory, scenario).result()
    return [
        Figure(f"First-year problem, {case}", first, "s", at_most=2),
        Figure("The same with V(0) to V(2)", with_shorter, "s"),
        Figure("Peak memory of the process", gigabytes, "GB", at_most=1),
    ]


def _time_and_memory(scenario: Scenario) -> tuple[float, float, float]:
    price_risk(scenario.replace(sites=78), False)
    began = time.perf_counter()
    risk = price_risk(scenario, False)
    risk.to_dict()
    return risk.seconds, time.perf_counter() - began, peak_bytes() / 1e9
