"""A run in one sentence and four figures: atop Explore, the brief and a notebook's summary."""

from collections.abc import Iterator

from model.analysis.gain import HELD_YEARS
from model.analysis.outcome import MILESTONE_YEAR, Outcome, outcome
from model.analysis.places.observed import trend
from model.arrays import Flags
from model.planner.run import Run
from model.planner.setup import in_force
from reporting import measures
from reporting.markup import KeyFigure
from reporting.words import Words

_STATES_NAMED = 3


def headline(words: Words, run: Run, usual: Run) -> str:
    """The deal, what it does to the carbon, and what Brazil gains."""
    words, found = words.of("explore"), outcome(run, usual)
    said = {"flow": _flow(words, "flow", found.net_capture_gt), **_period(found)}
    terms = [*_payments(words, run), *_instruments(words, run)]
    if not terms:
        year = farmland_year(run)
        first, last = (words.percent(_share(run, each)) for each in (found.start_year, year))
        return words("sentence.usual", first=first, last=last, year=year, **said)
    gain = round(found.gain, 1)
    verdict = "gains" if gain > 0 else "loses" if gain < 0 else "even"
    return words(
        "sentence.policy",
        deal=listed(words, terms),
        usual=_flow(words, "instead", usual.net_capture_gt(found.years)),
        brazil=words(f"brazil.{verdict}", amount=words.number(abs(gain), 1)),
        **said,
    )


def key_figures(words: Words, run: Run, usual: Run) -> list[KeyFigure]:
    """Net capture, farmland, the cost of a tonne and Brazil's gain."""
    words, found = words.of("explore"), outcome(run, usual)
    return [
        _capture(words, found, run is usual),
        _farmland(words, run, usual),
        _cost(words, found),
        KeyFigure(
            words("figure.gain", start=run.years[0], end=run.years[-1]),
            measures.text(words, "gain", found.gain),
            measures.unit(words, "gain"),
            words("figure.over_usual"),
            _tone(found.gain),
        ),
    ]


def farmland_year(run: Run) -> int:
    """2050, or the last year if that is sooner."""
    return min(MILESTONE_YEAR, int(run.years[-1]))


def listed(words: Words, items: list[str]) -> str:
    *most, last = items
    return words.of("explore")("and", most=", ".join(most), last=last) if most else last


def _capture(words: Words, found: Outcome, is_usual: bool) -> KeyFigure:
    remark = words("figure.extra", amount=words.number(found.extra_capture_gt, 1, signed=True))
    if is_usual:
        remark = words("figure.is_usual")
    elif found.extra_held_gt is not None:
        held = words.number(found.extra_held_gt, 1, signed=True)
        remark += " " + words("figure.held", amount=held, years=HELD_YEARS)
    return KeyFigure(
        words("figure.capture", **_period(found)),
        measures.text(words, "net_capture_gt", found.net_capture_gt),
        measures.unit(words, "net_capture_gt"),
        remark,
        "bad" if round(found.net_capture_gt, 1) < 0 else _tone(found.extra_capture_gt),
    )


def _farmland(words: Words, run: Run, usual: Run) -> KeyFigure:
    year = farmland_year(run)
    share, usual_share = _share(run, year), _share(usual, year)
    remark = words("figure.usual", amount=words.percent(usual_share))
    if recent := trend(run.sites, run.scenario.start_year, year):
        remark += " " + words("figure.trend", amount=words.percent(recent.agricultural_share[-1]))
    label, tone = words("figure.farmland", year=year), _tone(100 * (usual_share - share))
    return KeyFigure(label, words.percent(share), words("figure.of_land"), remark, tone)


def _cost(words: Words, found: Outcome) -> KeyFigure:
    explained, is_known = measures.cost_explained(words, found), found.effective_cost is not None
    bill = words(
        "figure.bill",
        label=measures.label(words, measures.BILL, found),
        amount=measures.text(words, measures.BILL, found.discounted_transfers),
    )
    return KeyFigure(
        words("figure.cost", **_period(found)),
        measures.text(words, "effective_cost", found.effective_cost),
        words("figure.undiscounted") if is_known else "",
        bill if found.transfers else explained,
        about=explained if found.transfers else "",
    )


def _payments(words: Words, run: Run) -> list[str]:
    """What is offered from abroad; the last item says in which years."""
    scenario, paid = run.scenario, run.transfer_path[run.transfer_path > 0]
    terms = []
    if len(paid):
        low, high = (words.short(price, 2) for price in (paid.min(), paid.max()))
        if scenario.transfer_growth and isinstance(scenario.transfer, float) and scenario.transfer:
            key = "deal.growing" if scenario.transfer_growth > 0 else "deal.falling"
            rate = words.short(100 * abs(scenario.transfer_growth), 2)
            terms.append(words(key, price=words.short(paid[0], 2), rate=rate))
        else:
            terms.append(words("deal.level" if low == high else "deal.moving", low=low, high=high))
    for name in ("forest_payment", "avoided_clearing_payment"):
        if price := getattr(scenario, name):
            terms.append(words(f"deal.{name}", price=words.short(price, 2)))
    years = run.years[:-1][(run.transfer_path > 0) | _paid_by_the_hectare(run)]
    if not len(years):
        return []
    late, early = years[0] > run.years[0], years[-1] < run.years[-2]
    if not (late or early):
        return terms
    key = "between" if late and early else "from" if late else "until"
    return [words(f"deal.{key}", deal=listed(words, terms), first=years[0], last=years[-1])]


def _paid_by_the_hectare(run: Run) -> Flags:
    scenario = run.scenario
    is_offered = bool(scenario.forest_payment or scenario.avoided_clearing_payment)
    return is_offered & in_force(scenario, scenario.horizon)


def _instruments(words: Words, run: Run) -> Iterator[str]:
    scenario = run.scenario
    if scenario.cattle_tax:
        yield words("deal.tax", rate=words.short(100 * scenario.cattle_tax, 2))
    if scenario.clearing_fee:
        yield words("deal.fee", price=words.short(scenario.clearing_fee, 2))
    if (quota := scenario.clearing_quota) is not None:
        yield words("deal.quota" if quota else "deal.moratorium", area=words.number(quota))
    states = [words.state(code) for code in scenario.protected_states]
    if scenario.protected_sites or len(states) > _STATES_NAMED:
        yield words("deal.some_sites")
    elif states:
        yield words("deal.states", states=listed(words, states))


def _flow(words: Words, form: str, net: float) -> str:
    return words(f"{form}.{'captures' if net >= 0 else 'emits'}", amount=words.number(abs(net), 1))


def _period(found: Outcome) -> dict[str, int]:
    return {"start": found.start_year, "end": found.start_year + found.years}


def _share(run: Run, year: int) -> float:
    return float(run.agricultural_share[year - run.scenario.start_year])


def _tone(improvement: float) -> str:
    shown = round(improvement, 1)
    return "good" if shown > 0 else "bad" if shown < 0 else ""
