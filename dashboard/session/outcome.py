"""A visitor's scenario, solved beside business as usual."""

import math
import threading
from dataclasses import dataclass

from dashboard.session.settings import host_settings
from model.errors import Progress
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.source import sites_for
from model.sites.table import Sites
from model.solving import cached_run, solve, with_carbon_price

# Set during the warm-up, when the first solve after an install waits for its kernels to compile.
compiling = threading.Event()


@dataclass(frozen=True, eq=False)
class Outcome:
    asked: Scenario  # as on the sliders: its carbon price may be left to calibration
    run: Run
    usual: Run

    @property
    def lacks_stan(self) -> bool:
        """Whether Stan was asked for, and the fast engine stood in."""
        asked = self.asked
        return asked.engine == "stan" and asked.xi < math.inf and self.run.scenario.engine != "stan"

    @property
    def basis(self) -> Scenario:
        """What further solves should vary: the carbon price is fixed, and all is `fast`."""
        return self.run.scenario.reset("engine", "solver")


def solve_outcome(
    asked: Scenario,
    data: Sites | None = None,
    previous: Outcome | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """Shows a Stan run only if the cache holds it: sampling takes minutes."""
    host_settings().require_solver(asked.solver)
    scenario = with_carbon_price(asked.reset("engine"), data=data)

    def solved(wanted: Scenario, near: Run | None) -> Run:
        if progress is not None:
            progress(0, 0)  # stops here if a newer request has come
        if asked.engine == "stan" and asked.xi < math.inf:
            exact = cached_run(wanted.replace(engine="stan"), data=data)
            if exact is not None:
                return exact
        same_sites = near is not None and near.sites == sites_for(wanted, data)
        if near is not None and same_sites and near.scenario == wanted:
            return near
        return solve(wanted, data=data, start=near, progress=progress)

    run = solved(scenario, previous.run if previous else None)
    if scenario.business_as_usual() == scenario:
        return Outcome(asked, run, run)
    usual = solved(scenario.business_as_usual(), previous.usual if previous else None)
    return Outcome(asked, run, usual)
