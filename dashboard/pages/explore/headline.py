"""The result in one sentence and four figures."""

import math

from dashboard.describe import value_text
from dashboard.shell.notices import in_force
from model.analysis.transfer_cost import transfer_cost
from model.constants import FIRST_YEAR
from model.planner.run import Run
from reporting.words import NO_NUMBER, Words

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_YEARS = 30
_FARMLAND_YEAR = 2050


def sentence(words: Words, run: Run, usual: Run) -> str:
    scenario = run.scenario
    period = _period(words, run)
    flow = _flow(words, "flow", run)
    if scenario == scenario.business_as_usual():
        year, shares = _farmland_year(run), run.agricultural_share
        start, end = (words.percent(shares[at]) for at in (0, year - FIRST_YEAR))
        return words("sentence.usual", flow=flow, period=period, start=start, end=end, year=year)
    if in_force(scenario.reset("carbon_price", "cattle_price")):
        lead = words("lead.policy")
    else:
        lead = words("lead.transfer", price=words.short(float(run.transfer_path[0])))
    gain = _gain(run, usual)
    verdict = "even" if abs(gain) < 0.05 else "gains" if gain > 0 else "loses"
    return words(
        "sentence.policy",
        lead=lead,
        flow=flow,
        period=period,
        usual=_flow(words, "instead", usual),
        brazil=words(f"brazil.{verdict}", amount=words.number(abs(gain), 1)),
    )


def figures(words: Words, run: Run, usual: Run) -> list[tuple[str, str, str, str]]:
    cost, year = transfer_cost(run, usual, _YEARS), _farmland_year(run)
    share, usual_share = (each.agricultural_share[year - FIRST_YEAR] for each in (run, usual))
    if cost.effective_cost is not None:
        price = words.number(cost.effective_cost, 2), words("unit.per_tonne")
        bought = words("figure.bought", amount=words.number(cost.extra_capture_gt, 1))
    else:
        price = NO_NUMBER, ""
        is_paid = run.transfer_path[:_YEARS].any()
        bought = words("figure.no_effect" if is_paid else "figure.not_paid")
    usual_capture = words.number(usual.net_capture_gt(_YEARS), 1, signed=True)
    usual_value = words.number(usual.value.planner_value, 1)
    return [
        (
            words("figure.capture", period=_period(words, run)),
            words.number(cost.net_capture_gt, 1, signed=True),
            words("unit.gt"),
            words("figure.usual", amount=f"{usual_capture} Gt"),
        ),
        (
            words("figure.farmland", year=year),
            words.percent(share),
            words("figure.of_land"),
            words("figure.usual", amount=words.percent(usual_share)),
        ),
        (words("figure.cost"), *price, bought),
        (
            words("figure.gain"),
            words.number(_gain(run, usual), 1, signed=True),
            words("unit.billion"),
            words("figure.over_usual", amount=usual_value),
        ),
    ]


def provenance(words: Words, run: Run) -> str:
    """Which solver and engine made the result, and how close to the optimum it is certified."""
    parts = [value_text(words, "solver", run.scenario.solver)]
    if run.worst_case is not None:
        parts.append(words("engine_used", engine=words(f"engine.{run.worst_case.engine}")))
    power = str(math.ceil(math.log10(max(run.gap, 1e-12)))).translate(_RAISED)
    return " · ".join([*parts, words("gap", gap=f"10{power}")])


def _flow(words: Words, form: str, run: Run) -> str:
    net = run.net_capture_gt(_YEARS)
    return words(f"{form}.{'captures' if net >= 0 else 'emits'}", amount=words.number(abs(net), 1))


def _period(words: Words, run: Run) -> str:
    years = min(_YEARS, run.scenario.horizon)
    return words("period.one" if years == 1 else "period.many", years=years)


def _farmland_year(run: Run) -> int:
    return min(_FARMLAND_YEAR, int(run.years[-1]))


def _gain(run: Run, usual: Run) -> float:
    return run.value.planner_value - usual.value.planner_value
