"""The whole Offers view on 1043 sites, uncached, against one HiGHS solve."""

import time

from benchmarks.figures import Figure
from benchmarks.peers import time_peer
from model.analysis.offers.comparison import growing_offers
from model.analysis.outcome import DEFAULT_YEARS
from model.scenario import Scenario
from model.solving import solve
from reporting.results import offer_comparison
from reporting.words import Words


def measure(quick: bool = False) -> list[Figure]:
    solve(Scenario.today(sites=78, forest_payment=1), cache=False)  # loads the compiled code
    began, steps = time.perf_counter(), []
    deal = Scenario.today(transfer=10)
    for result in growing_offers(deal, False, None, DEFAULT_YEARS, True, None, None):
        offer_comparison.chart(result, Words())
        steps.append(time.perf_counter() - began)
    offer_comparison.tables(result, Words())
    offer_comparison.sentence(result, Words())
    whole = time.perf_counter() - began
    figures = [
        Figure("the first offer", steps[0], "s"),
        Figure("every offer and the scenario", steps[len(result.offers)], "s"),
        Figure("the whole view", whole, "s"),
    ]
    if quick:
        return figures
    highs = time_peer("HiGHS", solve(Scenario(transfer=15), cache=False).problem).seconds
    return [*figures, Figure(f"against HiGHS ({highs:.0f} s)", highs / whole, "×", at_least=15)]
