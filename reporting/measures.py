"""The figures of an Outcome as they are named and written, wherever they appear."""

from collections.abc import Sequence

from model.analysis.gain import HELD_YEARS
from model.analysis.transfer_cost import Purchase
from reporting.words import Words

BILL = "discounted_transfers"  # the donor's bill: the one figure for it that anything leads with
MONEY = "US$ billion"

UNITS = {
    "net_capture_gt": "Gt CO2e",
    "extra_capture_gt": "Gt CO2e",
    "extra_held_gt": "Gt CO2e",
    BILL: MONEY,
    "transfers": MONEY,
    "effective_cost": "US$/t",
    "gain": MONEY,
    "planner_value": MONEY,
    "share_2050": "fraction",
    "peak_share": "fraction",
}
PURCHASE_MEASURES = tuple(UNITS)[:6]
MEASURES = tuple(name for name in UNITS if name != "planner_value")
SIGNED = ("net_capture_gt", "extra_capture_gt", "extra_held_gt", "gain")
_UNIT_WORDS = {
    "Gt CO2e": "unit.gt",
    MONEY: "unit.billion",
    "US$/t": "unit.per_tonne",
    "fraction": "measure.of_land",
}


def label(words: Words, measure: str, *outcomes: Purchase) -> str:
    """With its discounting, and its period if the outcomes share one."""
    periods = {period(words, each) for each in outcomes}
    shared = periods.pop() if len(periods) == 1 else ""
    text = words.of("common")(f"measure.{measure}", period=shared, held_years=HELD_YEARS)
    return text.replace(" ,", ",").strip()


def period(words: Words, bought: Purchase) -> str:
    start = bought.start_year
    return words.of("common")("measure.between", start=start, end=start + bought.years)


def heading(words: Words, measure: str, *outcomes: Purchase) -> str:
    """The label with its unit."""
    return f"{label(words, measure, *outcomes)} ({unit(words, measure)})"


def unit(words: Words, measure: str) -> str:
    return words.of("common")(_UNIT_WORDS[UNITS[measure]])


def digits(measure: str) -> int:
    return 2 if measure == "effective_cost" else 1


def amount(measure: str, value: float | None) -> float | None:
    """`value` in the unit that is shown: a share is a percentage."""
    return value if value is None or UNITS[measure] != "fraction" else 100 * value


def text(words: Words, measure: str, value: float | None) -> str:
    return words.number(amount(measure, value), digits(measure), signed=measure in SIGNED)


def rows(words: Words, measures: Sequence[str], *outcomes: Purchase) -> list[list[str]]:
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
    words = words.of("common")
    if bought.effective_cost is None:
        return words("measure.no_effect" if bought.transfers else "measure.not_paid")
    return words(
        "measure.cost_explained" if bought.transfers >= 0 else "measure.cost_paid_back",
        paid=words.number(abs(bought.transfers), 1),
        extra=words.number(bought.extra_capture_gt, 1),
        period=period(words, bought),
    )
