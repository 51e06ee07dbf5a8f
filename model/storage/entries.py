"""A run as the few arrays that the cache keeps, and back."""

from typing import Any

import numpy as np

from model.ambiguity.exact import sampling_in
from model.planner.problem import Plan, Solution
from model.planner.run import Run, WorstCase
from model.planner.setup import build_problem, has_cutoff
from model.scenario import Scenario
from model.sites.table import Sites
from model.storage.cache import Entry, cache_key

_DETAIL = "detail_"


def run_key(scenario: Scenario, sites: Sites) -> str:
    """`scenario` must have its carbon price. Fields that cannot change the run are left out."""
    scenario = scenario.replace(regrowth_cutoff=has_cutoff(scenario))
    if scenario.xi == np.inf or scenario.engine == "fast":
        scenario = scenario.reset("engine", "seed")
    return cache_key("run", scenario=scenario.to_dict(), data=sites.digest)


def to_entry(run: Run) -> dict[str, Any]:
    solution, plan, worst = run.solution, run.solution.plan, run.worst_case
    entry: dict[str, Any] = {
        "plan_site": plan.site.astype(np.int32),
        "plan_node": plan.node.astype(np.int32),
        "plan_cleared": plan.cleared,
        "plan_abandoned": plan.abandoned,
        "congestion": solution.congestion,
        "certificate": np.array([solution.objective, solution.bound, solution.gap]),
    }
    if plan.ungrown.any() or plan.uncredited.any():
        entry |= {"plan_ungrown": plan.ungrown, "plan_uncredited": plan.uncredited.astype(np.int8)}
    if worst is not None:
        entry |= {
            "engine": worst.engine,
            "worst_gamma": worst.carbon_density,
            "worst_theta": worst.productivity,
            "relative_entropy": worst.relative_entropy,
            "saddle_gap": worst.saddle_gap,
        }
        entry |= {_DETAIL + name: values for name, values in worst.details.items()}
    return entry


def from_entry(entry: Entry, scenario: Scenario, sites: Sites) -> Run:
    plan = Plan(
        entry["plan_site"].astype(np.int64),
        entry["plan_node"].astype(np.int64),
        entry["plan_cleared"],
        entry["plan_abandoned"],
        entry.get("plan_ungrown", np.zeros(0)),
        entry.get("plan_uncredited", np.zeros(0)).astype(bool),
    )
    objective, bound, gap = entry["certificate"].tolist()
    solution = Solution(plan, objective, bound, gap, entry["congestion"])
    problem, worst = build_problem(scenario, sites), None
    if "engine" in entry:
        details = {
            name.removeprefix(_DETAIL): values
            for name, values in entry.items()
            if name.startswith(_DETAIL)
        }
        worst = WorstCase(
            engine=str(entry["engine"]),
            carbon_density=entry["worst_gamma"],
            productivity=entry["worst_theta"],
            relative_entropy=float(entry["relative_entropy"]),
            saddle_gap=float(entry["saddle_gap"]),
            details=details,
            sampling=sampling_in(details) if entry["engine"] == "stan" else None,
        )
        problem = worst.applied_to(problem)
    return Run(scenario, sites, problem, solution, worst)
