"""What a reader of a result should know, each with what to do about it.

A warning rests on what the plan does, not on what was asked. Where that takes a second run to set
it against, the run has a level transfer and the fast solver and engine, and so takes milliseconds.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from model.ambiguity.diagnostics import poor_run_warning
from model.analysis.gain import HELD_YEARS, extra_carbon_gt, is_worse_off
from model.arrays import Flags
from model.calibration import no_root_at
from model.constants import BILLION
from model.errors import InputError, SolveError
from model.messages import Message
from model.origin import price_doubts
from model.parameters import PARAMETERS
from model.planner.conditions import HIGHEST_RATE
from model.planner.run import Run
from model.planner.setup import in_force, outgrows_discounting, transfer_path
from model.scenario import PAYMENT_FIELDS, TRANSFER_FIELDS, Scenario
from model.sites.recent import last_observed_year, observed_clearing
from model.sites.table import Sites
from model.solving import solve
from model.storage.cache import CacheChoice

_HEADLINE_YEARS = 30
_FULL_HORIZON = Scenario().horizon
_YEARS_TO_UNDO = 50
_UNDONE_SHARE = 0.1  # of the extra carbon at its peak
_MATERIAL_CARBON = 0.005  # of the forest's carbon at the start
_MATERIAL_LAND = 0.003  # of all land
_FAINT_FUTURE = 0.04  # years that weigh less than this, seen from the headline's last, move nothing
_ROUNDING = 1e-6
_WITH_FIGURES = ("warning.impossible", "warning.short_horizon", "warning.rushes", "warning.undone")


def run_warnings(run: Run, usual: Run | None = None) -> list[str]:
    """The warnings of `run`. Give its business as usual if that is at hand."""
    scenario = run.scenario
    found = [
        *run.sites.warnings,
        *price_doubts(scenario.cattle_price, scenario.transfer_table, scenario.start_year),
        *_poor_sampling(run),
        *_impossible(run),
    ]
    try:
        found.extend(_no_root(run))
        found.extend(_against_usual(run, usual))
    except SolveError as error:  # the run itself stands
        found.append(Message("warning.unchecked", cause=error.message))
    return [*found, *_binding_conditions(run)]


def gathered(by_case: Mapping[Any, Iterable[str]]) -> list[str]:
    """The warnings of several runs, each kind once. One that not all share names its cases."""
    kinds: dict[str, dict[Any, str]] = {}
    for case, warnings in by_case.items():
        for warning in warnings:
            kinds.setdefault(kind_of(warning), {})[case] = warning
    merged: list[str] = []
    for found in kinds.values():
        (case, warning), *others = found.items()
        if len(set(found.values())) > 1:
            alike = [other for other, _ in others]
            warning = Message("warning.of_cases_alike", case=case, warning=warning, others=alike)
        elif len(found) < len(by_case):
            warning = Message("warning.of_cases", cases=list(found), warning=warning)
        merged.append(warning)
    return merged


def kind_of(warning: str) -> str:
    """What warnings share that differ only in their figures."""
    key = getattr(warning, "key", None)
    return key if key in _WITH_FIGURES else str(warning)


def is_refusal(warning: str) -> bool:
    return getattr(warning, "key", None) in ("warning.would_refuse", "warning.uncompensated")


def offered(scenario: Scenario, years: int) -> Flags:
    """The years from the start in which any payment is on offer."""
    by_hectare = bool(scenario.forest_payment or scenario.avoided_clearing_payment)
    return (transfer_path(scenario, years) > 0) | (by_hectare & in_force(scenario, years))


def _against_usual(run: Run, usual: Run | None) -> Iterator[str]:
    if usual is None and run.worst_case and run.worst_case.engine == "stan":
        # Sampling business as usual would take minutes, so the fast engine judges both.
        run = _quick(run.scenario, run)
    usual = usual or run.usual
    yield from _short_horizon(usual)
    for check in (_worse_off, _gamed_rise, _undone):
        yield from check(run, usual)


def _quick(scenario: Scenario, like: Run) -> Run:
    return solve(scenario.reset("solver", "engine"), like.cache, data=like.sites)


def _no_root(run: Run) -> list[str]:
    try:
        calibration = no_root_at(run.scenario, run.sites)
    except InputError:  # this data cannot be calibrated, so the price was given
        return []
    return calibration.warnings if calibration else []


def _poor_sampling(run: Run) -> Iterator[str]:
    sampling = run.worst_case and run.worst_case.sampling
    if sampling and sampling["faults"]:
        yield poor_run_warning(sampling["faults"])


def _impossible(run: Run) -> Iterator[str]:
    if run.scenario.accounting != "paper" and run.model_version > 1:
        return
    problem, (farmland, carbon) = run.problem, run.states
    slack = _ROUNDING * problem.carbon_density * problem.land + 1
    room = problem.carbon_density * (problem.land - farmland)
    outside = (carbon < -slack) | (carbon > room + slack)
    if outside.any():
        count, year = int(outside.any(axis=0).sum()), int(run.years[outside.any(axis=1).argmax()])
        yield Message("warning.impossible", count=count, sites=len(run.sites), year=year)


def _short_horizon(usual: Run) -> Iterator[str]:
    scenario = usual.scenario
    years = min(_HEADLINE_YEARS, scenario.horizon)
    unseen = np.exp(-scenario.discount_rate * (scenario.horizon - years))
    if scenario.horizon >= _FULL_HORIZON or unseen < _FAINT_FUTURE:
        return
    longer = scenario.replace(horizon=_FULL_HORIZON).reset("solver", "engine")
    short, full = usual.net_capture_gt(years), _capture_gt(longer, usual.sites, usual.cache, years)
    if abs(short - full) > _MATERIAL_CARBON * usual.carbon_stock_gt[0]:
        yield Message(
            "warning.short_horizon",
            horizon=scenario.horizon,
            full_horizon=_FULL_HORIZON,
            year=scenario.start_year + years,
            short=_flow(short),
            full=_flow(full),
        )


@lru_cache(maxsize=8)
def _capture_gt(scenario: Scenario, sites: Sites, cache: CacheChoice, years: int) -> float:
    return solve(scenario, cache, data=sites).net_capture_gt(years)


def _flow(net_gt: float) -> Message:
    return Message("warning.captures" if net_gt >= 0 else "warning.emits", amount=abs(net_gt))


def _worse_off(run: Run, usual: Run) -> Iterator[str]:
    if is_worse_off(run, usual):
        is_deal = offered(run.scenario, run.scenario.horizon).any()
        yield Message("warning.would_refuse" if is_deal else "warning.uncompensated")


def _gamed_rise(run: Run, usual: Run) -> Iterator[str]:
    """Before the transfer rises, Brazil clears more or regrows less than if it did not."""
    scenario, path = run.scenario, run.transfer_path
    (rises,) = np.nonzero(np.diff(path) > 0)
    if not len(rises):
        yield from _rushes(run, usual)
        return
    before = slice(rises[-1] + 1)
    lowest = min(float(path[before].min()), PARAMETERS["transfer"].high)
    level = scenario.reset(*TRANSFER_FIELDS, *PAYMENT_FIELDS).replace(transfer=lowest)
    steady = usual if level == level.business_as_usual() else _quick(level, run)
    cleared = np.cumsum(run.totals.cleared - steady.totals.cleared)[before].max()
    put_off = np.cumsum(steady.totals.regrown - run.totals.regrown)[before].max()
    is_steep = outgrows_discounting(path, scenario.discount_rate)
    if is_steep and not scenario.regrowth_cutoff and cleared > _material_area(run):
        on_paper = scenario.accounting == "paper"
        remedy = Message("warning.cutoff_needs_physical" if on_paper else "warning.use_cutoff")
        yield Message("warning.clears_first", remedy=remedy)
        return
    yield from _rushes(run, usual)
    # Under a gentle rise some land always waits, until the price has made its regrowth pay.
    if put_off > (0.5 if is_steep else 2) * _MATERIAL_CARBON * run.problem.carbon.sum():
        yield Message("warning.waits")


def _rushes(run: Run, usual: Run) -> Iterator[str]:
    """Brazil clears ahead of a deal that it sees coming."""
    scenario = run.scenario
    delay = int(offered(scenario, scenario.horizon).argmax())
    extra = float((run.totals.cleared - usual.totals.cleared)[:delay].sum())
    if extra > _material_area(run):
        yield Message("warning.rushes", area=extra / 1e6, year=scenario.start_year + delay)


def _material_area(run: Run) -> float:
    return _MATERIAL_LAND * float(run.problem.land.sum())


def _undone(run: Run, usual: Run) -> Iterator[str]:
    """After the payments fall, Brazil clears again, and the extra carbon shrinks."""
    path, paying = run.transfer_path, offered(run.scenario, run.scenario.horizon)
    falls = np.flatnonzero((path[1:] < path[:-1]) | (paying[:-1] & ~paying[1:])) + 1
    if not len(falls):
        return
    first = int(falls[0])
    last = min(run.scenario.horizon, max(HELD_YEARS, first + _YEARS_TO_UNDO))
    extra = extra_carbon_gt(run, usual)
    peak = first + int(extra[first : last + 1].argmax())
    cleared_again = run.totals.released[peak:last].sum() / BILLION
    lost = min(extra[peak] - extra[last], cleared_again)
    is_material = extra[peak] > _MATERIAL_CARBON * run.carbon_stock_gt[0]
    if is_material and lost > _UNDONE_SHARE * extra[peak]:
        decimals = 2 - int(np.floor(np.log10(extra[peak])))  # those of the peak's three digits
        yield Message(
            "warning.undone",
            peak=float(extra[peak]),
            peak_year=int(run.years[peak]),
            held=round(float(extra[last]), decimals) + 0.0,
            year=int(run.years[last]),
        )


def _binding_conditions(run: Run) -> Iterator[str]:
    scenario, problem, sites = run.scenario, run.problem, run.sites
    limits = {}
    if scenario.forest_payment:
        limits["forest"] = HIGHEST_RATE * problem.first_forest
    if scenario.avoided_clearing_payment:
        limits["avoided_clearing"] = scenario.reference_clearing
    year = last_observed_year(sites)
    if not limits or sites.missing(f"cleared_{year}"):
        return
    observed = float(observed_clearing(sites)[-1].sum())
    most = run.totals.cleared[in_force(scenario, scenario.horizon)].max(initial=0)
    for payment, limit in limits.items():
        if observed <= limit <= most * (1 + 100 * _ROUNDING):
            found = {"limit": limit, "observed": observed, "year": year}
            yield Message("warning.binding", payment=Message(f"warning.{payment}"), **found)
