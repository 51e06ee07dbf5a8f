"""Plan under cattle-price risk: the one way from a Scenario to a PriceRisk."""

import dataclasses
import time
from collections.abc import Callable
from contextlib import closing

from model.errors import InputError, Progress
from model.parallel import worker_count
from model.prices.calibration import Past
from model.prices.chain import FittedChain, PriceChain, Series, fit_price_chain, monthly_series
from model.prices.first_year import FirstYears
from model.prices.paths import History, PricePath, simulate
from model.prices.result import PriceRisk, Simulation
from model.prices.settings import Settings
from model.prices.setup import Case, without_risk
from model.scenario import Scenario
from model.sites.source import Data, sites_for
from model.solving import DEFAULT_TIME_LIMIT, solve
from model.storage.cache import CacheChoice, open_cache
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
    data: Data = None,
    workers: int | None = None,
    scheduler: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
    on_update: Callable[[PriceRisk], None] | None = None,
) -> PriceRisk:
    """Solve the first-year problem, and follow the policy for `years` along `paths` price paths.

    The price follows `chain`, or the chain that `rule` and `variance` fit to the monthly `series`.
    It branches for `tau` years; `price_xi` is the doubt about its probabilities. The scenario's
    cattle price scales both of its prices, by its ratio to 41.11. A finite ξ sets γ and θ to their
    worst case at the constant price. A carbon price left out is calibrated under this risk.

    `seed` replaces the scenario's. `progress` counts paths. `on_update` receives the result so
    far: without paths, then as each finishes.
    """
    began = time.perf_counter()
    scenario = Scenario() if scenario is None else scenario
    if not isinstance(scenario, Scenario):
        raise InputError(f"expected a Scenario, not {type(scenario).__name__}")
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

    def heartbeat() -> None:
        if progress is not None:
            progress(done, settings.paths or 1)

    if chain is None:
        chain = fit_price_chain(variance, rule, series=series, data=sites, cache=store)
    else:
        _check_own_chain(chain, settings, series, scenario)
    calibration = None
    if scenario.carbon_price is None:
        monthly = chain.series if isinstance(chain, FittedChain) else monthly_series(series, sites)
        calibration = Past(scenario, sites, chain, settings, monthly).calibration(store, heartbeat)
        scenario = scenario.replace(carbon_price=calibration.carbon_price)

    riskless = without_risk(scenario, chain, settings)
    constant = solve(riskless, store, data=sites, progress=lambda *_: heartbeat())
    case = Case(
        scenario, constant.problem, constant.value.uncertainty_cost, sites.digest, chain, settings
    )
    heartbeat()
    first_years = FirstYears(case, store, time_limit)

    def so_far(finished: tuple[PricePath, ...] = ()) -> PriceRisk:
        simulation = Simulation(finished) if finished else None
        seconds = time.perf_counter() - began
        result = PriceRisk(
            scenario, settings, chain, first_years, constant, calibration, simulation, seconds
        )
        if on_update is not None:
            on_update(result)
        return result

    result = so_far()
    histories = [
        chain.draw(settings.start_state, settings.years, scenario.seed, path)
        for path in range(settings.paths)
    ]
    found: dict[History, PricePath] = {}
    with closing(simulate(case, histories, store, heartbeat, workers, scheduler)) as simulated:
        for path in simulated:
            found[path.states] = path
            finished = tuple(found[history] for history in histories if history in found)
            result, done = so_far(finished), len(finished)
            heartbeat()
    if not histories:
        done = 1
        heartbeat()
    return result


def _check_run(scenario: Scenario, settings: Settings, workers: int | None) -> None:
    if workers is not None:
        worker_count(workers)
    if scenario.solver != "fast":
        if settings.paths:
            raise InputError(
                f"price paths take thousands of solves, too many for {scenario.solver}: "
                "use the solver fast, or no paths"
            )
        from model.planner.general import require_solver

        require_solver(scenario.solver)


def _check_own_chain(
    chain: PriceChain, settings: Settings, series: Series, scenario: Scenario
) -> None:
    """A chain that is given leaves nothing to fit, and nothing else is ignored for it."""
    if not isinstance(chain, PriceChain):
        raise InputError(f"chain must be a PriceChain, not {type(chain).__name__}")
    if (settings.rule, settings.variance) != (Settings.rule, Settings.variance):
        raise InputError("give either your own chain or a variance or rule to fit one, not both")
    calibrates_on_series = scenario.carbon_price is None and not isinstance(chain, FittedChain)
    if series is not None and not calibrates_on_series:
        raise InputError("give either your own chain or a price series to fit one to, not both")
