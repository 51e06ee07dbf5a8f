"""Plan under cattle-price risk: the one way from a Scenario to a PriceRisk."""

import dataclasses
import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from model.analysis.gain import valued
from model.analysis.price_risk import checks
from model.analysis.price_risk.result import PriceRisk
from model.constants import FIRST_YEAR
from model.errors import InputError, Progress
from model.messages import Message
from model.parallel import worker_count
from model.planner.general import require_solver
from model.prices.calibration import Past
from model.prices.chain import FittedChain, PriceChain, Series, fit_price_chain, monthly_series
from model.prices.first_year import FirstYears
from model.prices.paths import History, PricePath, simulate
from model.prices.settings import Settings
from model.prices.setup import Beliefs, Case, without_risk
from model.prices.simulation import Simulation
from model.scenario import Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.sites.table import Sites
from model.solving import DEFAULT_TIME_LIMIT, completed, solve
from model.storage.cache import Cache, CacheChoice, open_cache
from model.validation import checked_number


def price_risk(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    variance: str = Settings.variance,
    tau: int = Settings.tau,
    price_xi: float = Settings.price_xi,
    paths: int = Settings.paths,
    years: int = Settings.years,
    seed: int | None = None,
    start_price: str = Settings.start_price,
    rule: str = Settings.rule,
    chain: PriceChain | None = None,
    series: Series = None,
    usual_paths: bool = False,
    data: Data = None,
    workers: int | None = None,
    scheduler: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
    on_update: Callable[[PriceRisk], None] | None = None,
) -> PriceRisk:
    """Plan when the cattle price switches between a low and a high state.

    It is on the paper's equations. A scenario that they would turn into an impossible plan, or
    that needs the regrowth cut-off, is refused; with `accounting="paper"` it gets a warning.

    Args:
        scenario: Its cattle price scales both of the chain's, by its ratio to 41.11. A finite ξ
            sets γ and θ to their worst case at the constant price. A carbon price left out is
            calibrated under this risk.
        cache: True, False or a folder.
        variance: "distinct" or "common", for the two states of the hidden Markov model.
        tau: The years in which the price branches before it stays put, 0 to 6.
        price_xi: Trust in the chain's probabilities, in US$ billion a year; inf is full trust.
        paths: How many price paths to simulate.
        years: How long each path is followed.
        seed: Replaces the scenario's.
        start_price: "low" or "high", in the first year.
        rule: "hmm" or "quartile": how the chain is fitted.
        chain: Your own chain, in place of a fitted one.
        series: Your own monthly prices, as rows of (year, month, US$ an arroba) or their file.
        usual_paths: Follow business as usual along the same paths too, for their transfer cost.
        data: Your own sites, or their path.
        workers: Local processes for the paths; by default one a core.
        scheduler: The address of a Dask scheduler, in place of local processes.
        time_limit: The most that a Pyomo solver may take, in seconds.
        progress: Called with the paths done and their total. It may raise to cancel.
        on_update: Receives the result so far: without paths, and then as each finishes.

    Returns:
        The plan expected at the start, the simulated paths, and the plan at a constant price.
    """
    began, scenario = time.perf_counter(), checked_scenario(scenario)
    scenario = scenario if seed is None else scenario.replace(seed=seed)
    settings = Settings(
        rule=rule,
        variance=variance,
        tau=tau,
        price_xi=price_xi,
        start_price=start_price,
        paths=paths,
        years=years,
    )
    settings = dataclasses.replace(settings, years=min(settings.years, scenario.horizon))
    time_limit = checked_number("time_limit", time_limit, 0.001, 1e7)
    _check_run(scenario, settings, workers)
    sites, store, done = sites_for(scenario, data), open_cache(cache), 0
    follows_usual = usual_paths and not _is_usual(scenario)
    total = settings.paths * (1 + follows_usual) or 1

    def heartbeat(*_: int) -> None:
        if progress is not None:
            progress(done, total)

    def share(result: PriceRisk, **changes: Any) -> PriceRisk:
        result = dataclasses.replace(result, seconds=time.perf_counter() - began, **changes)
        if on_update is not None:
            on_update(result)
        return result

    if chain is None:
        chain = fit_price_chain(variance, rule, series=series, data=sites, cache=store)
    else:
        _check_own_chain(chain, settings, series, scenario)
    found: dict[str, Any] = {}
    if scenario.carbon_price is None:
        if isinstance(chain, FittedChain):
            monthly = chain.series
        else:
            monthly, found["series_doubts"] = monthly_series(series, sites)
        past = Past(scenario, sites, chain, settings, monthly)
        calibration = past.calibration(store, heartbeat)
        found |= {"calibration": calibration, "unseen_years": past.unseen_years}
        scenario = scenario.replace(carbon_price=calibration.carbon_price)

    planner = _Planner(completed(scenario), sites, chain, settings, store, time_limit)
    result = share(planner.first_year(heartbeat), **found)
    with closing(_follow(result, store, heartbeat, workers, scheduler)) as simulations:
        for simulation, overdrafts in simulations:
            same = simulation if usual_paths and not follows_usual else None
            result = share(
                result, simulation=simulation, usual_simulation=same, overdrafts=overdrafts
            )
            done = len(simulation.paths)
            heartbeat()
    if follows_usual and settings.paths:
        with closing(_follow(result.usual, store, heartbeat, workers, scheduler)) as simulations:
            for simulation, _ in simulations:
                done = settings.paths + len(simulation.paths)
                heartbeat()
        result = share(result, usual_simulation=simulation)
    if not settings.paths:
        done = total
        heartbeat()
    return result


@dataclass(frozen=True, eq=False)
class _Planner:
    scenario: Scenario
    sites: Sites
    chain: PriceChain
    settings: Settings
    store: Cache
    time_limit: float

    def first_year(self, heartbeat: Progress = lambda done, total: None) -> PriceRisk:
        scenario, chain, settings = self.scenario, self.chain, self.settings
        riskless = without_risk(scenario, chain, settings)
        constant = solve(riskless, self.store, data=self.sites, progress=heartbeat)
        at_constant = checks.overdrafts(constant.problem, constant.solution.plan)
        _refuse(scenario, at_constant)  # before the tree, which then takes far longer
        planned, judged = (
            Beliefs(run.problem, run.value.uncertainty_cost) for run in (constant, valued(constant))
        )
        is_recent = scenario.start_year > FIRST_YEAR or scenario.protected_areas
        digest = self.sites.digest if is_recent else self.sites.digest_2017
        case = Case(scenario, planned, judged, digest, chain, settings)
        heartbeat(0, 1)
        first_years = FirstYears(case, self.store, self.time_limit)
        solved = first_years.at(settings.tau).solved
        on_tree = checks.overdrafts(solved.problem, solved.solution.plan, solved.tree.year)
        _refuse(scenario, on_tree)
        return PriceRisk(
            scenario,
            settings,
            chain,
            first_years,
            constant,
            overdrafts=checks.merged(at_constant, on_tree),
            solve_usual=None if _is_usual(scenario) else self.usual,
        )

    def usual(self) -> PriceRisk:
        return self._usual

    @cached_property
    def _usual(self) -> PriceRisk:
        # Business as usual is only a baseline here, so it is never the cause of a refusal.
        usual = self.scenario.business_as_usual().reset("solver").replace(accounting="paper")
        return dataclasses.replace(self, scenario=completed(usual)).first_year()


def drawn_histories(chain: PriceChain, settings: Settings, seed: int) -> list[History]:
    return [
        chain.draw(settings.start_state, settings.years, seed, path)
        for path in range(settings.paths)
    ]


def _follow(
    risk: PriceRisk,
    store: Cache,
    heartbeat: Callable[[], None],
    workers: int | None,
    scheduler: str | None,
) -> Generator[tuple[Simulation, checks.Overdrafts], None, None]:
    """The paths so far, each time that one finishes."""
    histories = drawn_histories(risk.chain, risk.settings, risk.scenario.seed)
    overdrafts = risk.overdrafts
    found: dict[History, PricePath] = {}
    paths = simulate(risk.first_year, histories, store, heartbeat, workers, scheduler)
    with closing(paths):
        for path in paths:
            overdrafts = checks.merged(overdrafts, checks.overdrafts(path.line, path.plan))
            _refuse(risk.scenario, overdrafts)
            found[path.states] = path
            yield Simulation(tuple(found[each] for each in histories if each in found)), overdrafts


def _is_usual(scenario: Scenario) -> bool:
    return scenario.business_as_usual() == scenario.reset("regrowth_cutoff")


def _refuse(scenario: Scenario, overdrafts: checks.Overdrafts) -> None:
    if overdrafts and scenario.accounting != "paper":
        raise InputError(checks.impossibility(scenario, overdrafts, "prices.impossible"))


def _check_run(scenario: Scenario, settings: Settings, workers: int | None) -> None:
    checks.require_no_cutoff(scenario)
    if workers is not None:
        worker_count(workers)
    if scenario.solver != "fast":
        if settings.paths:
            raise InputError(Message("prices.slow_solver", solver=scenario.solver))
        require_solver(scenario.solver)


def _check_own_chain(
    chain: PriceChain, settings: Settings, series: Series, scenario: Scenario
) -> None:
    """A chain that is given leaves nothing to fit, and nothing else is ignored for it."""
    if not isinstance(chain, PriceChain):
        raise InputError(Message("prices.not_a_chain", kind=type(chain).__name__))
    if (settings.rule, settings.variance) != (Settings.rule, Settings.variance):
        raise InputError(Message("prices.chain_and_rule"))
    calibrates_on_series = scenario.carbon_price is None and not isinstance(chain, FittedChain)
    if series is not None and not calibrates_on_series:
        raise InputError(Message("prices.chain_and_series"))
