"""What each form of contract buys at any price, and which buys the most for a budget."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import asdict, dataclass
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from model.analysis.gain import is_worse_off
from model.analysis.offers.appraisal import negligible
from model.analysis.offers.offer import FORMS, tidy
from model.analysis.outcome import outcome
from model.planner.run import Run
from model.scenario import Scenario

# US$ of 2017, closest together where the curves bend.
PRICES = {
    "standing_forest": (0.2, 1.25, 3, 7, 15, 27, 45, 90),
    "avoided_clearing": (270, 750, 1250, 2000, 3250, 5500, 8000, 40_000),
    "net_carbon": (2, 2.6, 3, 4, 5, 6, 8, 10, 13, 17, 25, 40),
}
_BREAK_EVEN_STEPS = 4
_NEAR_ENOUGH = 0.01  # of the price, at the break-even
_REDUNDANT = 0.1  # one of PRICES that is within this share of an offer's is left out
_BUDGETS = 400
_TIE = 0.002  # of the most that any deal buys


@dataclass(frozen=True)
class Point:
    """One price for one form of contract."""

    price: float  # US$ of 2017, in the unit of the form's Scenario field
    discounted_transfers: float  # the donor's bill, US$ billion
    extra_capture_gt: float
    gain: float  # US$ billion
    would_sign: bool
    gap: float
    is_paid: bool = True  # the bill is above zero


@dataclass(frozen=True)
class Curve:
    """One form of contract, paid from the start and for ever."""

    form: str
    reference_clearing: float  # ha a year; 0 for the forms that have none
    points: tuple[Point, ...]  # by rising price

    def rows(self) -> list[dict[str, Any]]:
        own = {"form": self.form, "reference_clearing": self.reference_clearing}
        return [own | asdict(point) for point in self.points]


@dataclass(frozen=True)
class Lead:
    """A range of bills, in US$ billion, over which one form buys the most that Brazil accepts."""

    form: str
    low: float
    high: float
    extra_capture_gt: float  # at `high`


def growing_curve(
    form: str,
    reference: float,
    also: Collection[float],
    usual: Run,
    years: int,
    solved: Callable[[Scenario], Run],
) -> Iterator[Curve]:
    """The curve so far, after each solve. It passes through the prices in `also`."""
    world = usual.scenario.business_as_usual().replace(reference_clearing=reference)
    points: dict[float, Point] = {}
    slopes: dict[float, float] = {}

    def with_price(price: float) -> Curve:
        run = solved(world.replace(**{FORMS[form]: price}))
        bought = outcome(run, usual, years)
        figures = (bought.discounted_transfers, bought.extra_capture_gt, bought.gain)
        is_paid = bought.discounted_transfers > negligible(run)
        points[price] = Point(
            float(price), *figures, not is_worse_off(run, usual), run.gap, is_paid
        )
        slopes[price] = run.value.net_transfers / price
        return Curve(form, reference, tuple(points[each] for each in sorted(points)))

    needed = (p for p in PRICES[form] if all(abs(p / each - 1) > _REDUNDANT for each in also))
    yield from map(with_price, sorted({*needed, *also}))

    # The gain is convex in the price, with the payments for its slope. So Newton's steps come
    # down on the lowest price that Brazil accepts, and stay on the side that it accepts.
    for _ in range(_BREAK_EVEN_STEPS):
        neighbours = pairwise(points[each] for each in sorted(points))
        edges = [pair for pair in neighbours if pair[1].would_sign and not pair[0].would_sign]
        if not edges or slopes[edges[-1][1].price] <= 0:
            return
        refused, signed = edges[-1]
        price = tidy(1.002 * (signed.price - signed.gain / slopes[signed.price]) + 0.005)
        if not refused.price < price < (1 - _NEAR_ENOUGH) * signed.price:
            return
        yield with_price(price)


def leads(curves: Collection[Curve]) -> list[Lead]:
    """Which form buys the most within each budget, from the smallest budget up.

    Between its points a curve is read as the chart draws it: straight, on a logarithmic budget.
    """
    tie = _TIE * max((p.extra_capture_gt for curve in curves for p in curve.points), default=0)
    places = {
        curve.form: sorted(
            (np.log(point.discounted_transfers), point.extra_capture_gt)
            for point in curve.points
            if point.would_sign and point.is_paid and point.extra_capture_gt > max(tie, 1e-4)
        )
        for curve in curves
    }
    signed = {form: np.array(each).T for form, each in places.items() if each}
    if not signed:
        return []
    bills = np.concatenate([bills for bills, _ in signed.values()])
    budgets = np.union1d(bills, np.linspace(bills.min(), bills.max(), _BUDGETS))
    tonnes = np.array(
        [
            np.interp(budgets, bills, np.maximum.accumulate(bought), left=-np.inf)
            for bills, bought in signed.values()
        ]
    )
    best = [int(tonnes[:, 0].argmax())]
    for bought in tonnes.T[1:]:
        is_overtaken = bought.max() > bought[best[-1]] + tie
        best.append(int(bought.argmax()) if is_overtaken else best[-1])
    found = []
    for row, stretch in groupby(range(len(budgets)), key=best.__getitem__):
        span, form = list(stretch), list(signed)[row]
        end = min(budgets[min(span[-1] + 1, len(budgets) - 1)], signed[form][0][-1])
        low, high = np.exp([budgets[span[0]], end]).tolist()
        found.append(Lead(form, low, high, float(tonnes[row, span[-1]])))
    return found
