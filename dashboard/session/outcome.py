"""A visitor's scenario, solved beside business as usual."""

import math
import threading
from dataclasses import dataclass

from dashboard.session.settings import host_settings
from model.analysis.warnings import run_warnings
from model.errors import Progress
from model.messages import Message
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.source import sites_for
from model.sites.table import Sites
from model.solving import cached_run, completed, solve, with_carbon_price

# Set during the warm-up, when the first solve after an install waits for its kernels to compile.
compiling = threading.Event()


@dataclass(frozen=True, eq=False)
class Outcome:
    asked: Scenario  # as on the sliders: its carbon price may be left to calibration
    run: Run
    usual: Run
    warnings: tuple[str, ...] = ()

    @property
    def basis(self) -> Scenario:
        """What further solves should vary: the carbon price is fixed, and all is `fast`."""
        priced = self.asked.replace(carbon_price=self.run.scenario.carbon_price)
        return priced.reset("engine", "solver")


def solve_outcome(
    asked: Scenario,
    data: Sites | None = None,
    previous: Outcome | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """Shows a Stan run only if the cache holds it: sampling takes minutes."""
    host_settings().require_solver(asked.solver)
    scenario = with_carbon_price(asked.reset("engine"), data=data)
    wants_stan = asked.engine == "stan" and asked.xi < math.inf

    def solved(wanted: Scenario, near: Run | None) -> Run:
        if progress is not None:
            progress(0, 0)  # stops here if a newer request has come
        if wants_stan and (exact := cached_run(wanted.replace(engine="stan"), data=data)):
            return exact
        same_sites = near is not None and near.sites == sites_for(wanted, data)
        if near is not None and same_sites and near.scenario == completed(wanted):
            return near
        return solve(wanted, data=data, start=near, progress=progress)

    run = usual = solved(scenario, previous.run if previous else None)
    if scenario.business_as_usual() != scenario:
        usual = solved(scenario.business_as_usual(), previous.usual if previous else None)
    warnings = run_warnings(run, usual)
    if wants_stan and run.scenario.engine != "stan":
        warnings.append(Message("page.lacks_stan"))
    for each in (run, usual):  # what every page reads is worked out here, off the event loop
        _ = each.value, each.states
    return Outcome(asked, run, usual, tuple(warnings))
