"""The figures of an Outcome as they are named and written, wherever they appear."""

from collections.abc import Sequence

from model.analysis.gain import HELD_YEARS
from model.analysis.transfer_cost import Purchase
from reporting.words import Words

BILL = "discounted_transfers"  # the donor's bill: the one figure for it that anything leads with

# The key of each measure's unit, and its decimals. A share is shown as a percentage.
_FORMS = {
    "net_capture_gt": ("gt", 1),
    "extra_capture_gt": ("gt", 1),
    "extra_held_gt": ("gt", 1),
    BILL: ("billion", 1),
    "transfers": ("billion", 1),
    "effective_cost": ("per_tonne", 2),
    "gain": ("billion", 1),
    "planner_value": ("billion", 1),
    "share_2050": ("of_land", 1),
    "peak_share": ("of_land", 1),
}
PURCHASE_MEASURES = tuple(_FORMS)[:6]
MEASURES = tuple(name for name in _FORMS if name != "planner_value")
_SIGNED = ("net_capture_gt", "extra_capture_gt", "extra_held_gt", "gain")


def label(words: Words, measure: str, *outcomes: Purchase) -> str:
    """With its period and its discounting. Where the calendars differ, it counts years."""
    return words(f"measure.{measure}", **_periods(words, outcomes))


def heading(words: Words, measure: str, *outcomes: Purchase) -> str:
    """The label with its unit."""
    return f"{label(words, measure, *outcomes)} ({unit(words, measure)})"


def unit(words: Words, measure: str) -> str:
    key = _FORMS[measure][0]
    return words("measure.of_land" if key == "of_land" else f"unit.{key}")


def amount(measure: str, value: float | None) -> float | None:
    """`value` in the unit that is shown."""
    return value if value is None or _FORMS[measure][0] != "of_land" else 100 * value


def text(words: Words, measure: str, value: float | None) -> str:
    return words.number(amount(measure, value), _FORMS[measure][1], signed=measure in _SIGNED)


def rows(words: Words, measures: tuple[str, ...], *outcomes: Purchase) -> list[list[str]]:
    """A row for each measure: its heading, then its figure in each of `outcomes`."""
    return [
        [
            heading(words, measure, *outcomes),
            *(text(words, measure, getattr(each, measure)) for each in outcomes),
        ]
        for measure in measures
    ]


def cost_explained(words: Words, bought: Purchase) -> str:
    """Why an extra tonne does not cost what the transfer pays for one."""
    if bought.effective_cost is None:
        return words("measure.no_effect" if bought.transfers else "measure.not_paid")
    return words(
        "measure.cost_explained" if bought.transfers >= 0 else "measure.cost_paid_back",
        paid=words.number(abs(bought.transfers), 1),
        extra=words.number(bought.extra_capture_gt, 1),
        **_periods(words, [bought]),
    )


def _periods(words: Words, outcomes: Sequence[Purchase]) -> dict[str, str]:
    starts, years = {each.start_year for each in outcomes}, max(each.years for each in outcomes)
    if len(starts) > 1 or any(each.years != years for each in outcomes):
        period = words("measure.first_years", years=years)
    else:
        period = words("measure.between", start=min(starts), end=min(starts) + years)
    return {"period": period, "held_years": str(HELD_YEARS)}
