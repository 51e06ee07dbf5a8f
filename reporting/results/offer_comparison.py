"""The offers side by side: the chart and its sentence, their tables, and what was assumed."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import cycle, groupby, pairwise

import pandas as pd

from model.analysis.offers.appraisal import GOALS, Appraisal
from model.analysis.offers.comparison import OfferComparison
from model.analysis.offers.curves import Curve, Point
from model.analysis.offers.offer import FORMS
from model.constants import DOLLARS_OF_TODAY
from model.messages import Message
from model.scenario import INSTRUMENT_FIELDS
from reporting import measures
from reporting.figures import Chart, Figure, Line, palette
from reporting.measures import BILL
from reporting.results.run import years_in_view
from reporting.tables import Table
from reporting.words import Words

COLOURS = dict(zip(FORMS, palette.SERIES, strict=False))
# The rows of the main table. Each is one of `measures`, or is written like the one beside it.
_ROWS = {
    "would_sign": None,
    "gain": "gain",
    BILL: BILL,
    "transfers": "transfers",
    "net_transfers": BILL,
    "extra_capture_gt": "extra_capture_gt",
    "avoided_clearing_gt": "extra_capture_gt",
    "regrowth_gt": "extra_capture_gt",
    "extra_held_gt": "extra_held_gt",
    "extra_over_trend_gt": "extra_capture_gt",
    "avoided_over_trend_gt": "extra_capture_gt",
    "regrowth_over_trend_gt": "extra_capture_gt",
    "effective_cost": "effective_cost",
    "cost_over_trend": "effective_cost",
    "anyway_share": None,
    "anyway_share_of_trend": None,
}
_LABEL_WIDTH = 16  # letters
_MILLION = 1e6
_YEARS_BETWEEN_ROWS = 5


def figures(result: OfferComparison, words: Words) -> dict[str, Figure]:
    return {"curves": chart(result, words), "payments": payment_chart(result, words)}


def tables(result: OfferComparison, words: Words) -> list[Table]:
    return [table(result, words), goal_table(result, words), payment_table(result, words)]


def sentence(result: OfferComparison, words: Words) -> str:
    """Reads the chart: which form buys the most, as the budget grows."""
    words, leads = words.of("offers"), result.leads
    if not leads:
        return words("reading.none")
    stages = ["only"] if len(leads) == 1 else ["first", *["next"] * (len(leads) - 2), "last"]
    clauses = (
        words(
            f"reading.{stage}",
            form=words(f"paying.{lead.form}"),
            bill=_rounded(words, lead.high),
            tonnes=_rounded(words, lead.extra_capture_gt),
        )
        for stage, lead in zip(stages, leads, strict=True)
    )
    year = result.scenario.start_year + result.years
    return words("reading.whole", year=year, clauses=", ".join(clauses))


def chart(result: OfferComparison, words: Words) -> Chart:
    """Extra tonnes against the donor's bill. A bill of zero or less has no place on its axis."""
    words, usual = words.of("offers"), result.usual.outcome
    lines = [line for curve in result.curves.values() for line in _curve_lines(curve, words)]
    if any(line.style == "dotted" for line in lines):
        lines.append(Line(words("chart.refused"), [], [], palette.MUTED, "dotted", width=2))
    lines.append(Line(words("chart.offers"), [], [], palette.MUTED, "dots"))
    paid = [deal for deal in result.deals if deal.is_paid]
    for deal in paid:
        lines.append(
            Line(
                "" if deal.offer else name(deal, words),
                [deal.outcome.discounted_transfers],
                [deal.outcome.extra_capture_gt],
                COLOURS[deal.offer.form] if deal.offer else palette.SCENARIO,
                "dots" if deal.would_sign else "rings",
                texts=[
                    textwrap.fill(name(deal, words), _LABEL_WIDTH, max_lines=2, placeholder="…")
                ],
            )
        )
    if unpaid := [name(deal, words) for deal in result.deals if not deal.is_paid]:
        lines.append(Line(words("chart.unpaid", names=", ".join(unpaid)), [], [], "white", "dots"))
    bills = [deal.outcome.discounted_transfers for deal in paid]
    reached = [p.discounted_transfers for curve in result.curves.values() for p in curve.points]
    return Chart(
        words,
        words("chart.title"),
        lines,
        x_label=measures.heading(words, BILL, usual),
        y_label=words.with_unit(words("chart.y"), words("unit.gt")),
        years=False,
        log_x=True,
        x_range=(min([1, *(bill / 2 for bill in bills)]), 2 * max([10, *bills, *reached])),
        y_range=(min([0, *(deal.outcome.extra_capture_gt - 1 for deal in paid)]), None),
        description=words("chart.alt"),
    )


def payment_chart(result: OfferComparison, words: Words) -> Chart:
    words, usual = words.of("offers"), result.usual.run
    lines = [
        Line(name(deal, words), usual.years[:-1], deal.payments, colour)
        for deal, colour in zip(result.deals, cycle(palette.SERIES))
    ]
    return Chart(
        words,
        words("payments.title"),
        lines,
        digits=2,
        x_range=(int(usual.years[0]), years_in_view(usual)[1]),
        description=words("payments.alt"),
    )


def table(result: OfferComparison, words: Words, brief: bool = False) -> Table:
    """What each deal costs and buys. `brief` leaves out the notes, which the page has room for."""
    words, usual = words.of("offers"), result.usual.outcome
    shown = [row for row in _ROWS if result.recent_clearing is not None or "trend" not in row]
    frame = pd.DataFrame(
        [{"deal": name(deal, words)} | deal.figures() for deal in result.deals],
        columns=["deal", *shown],
    )
    start = result.scenario.start_year
    periods = {"start": start, "end": start + result.years, "last": result.scenario.years[-1]}
    shares = [row for row in shown if row.startswith("anyway")]
    return Table(
        words("table.title"),
        frame.astype(dict.fromkeys(shown, float) | {"would_sign": "boolean"}),
        units={row: measures.unit(words, like) for row, like in _ROWS.items() if like}
        | dict.fromkeys(shares, "fraction"),
        labels={"deal": ""}
        | {
            row: measures.label(words, row, usual)
            if like == row
            else words(f"row.{row}", **periods)
            for row, like in _ROWS.items()
        },
        digits=dict.fromkeys(("effective_cost", "cost_over_trend"), 2) | dict.fromkeys(shares, 0),
        signed=[row for row in _ROWS if row.endswith("_gt") or row == "gain"],
        transposed=True,
        notes=() if brief else _notes(result, words),
        figure=chart(result, words),
    )


def goal_table(result: OfferComparison, words: Words) -> Table:
    """Clearing and restoration under each deal, beside Brazil's stated goals."""
    words = words.of("offers")
    rows = {words("goals.goal"): GOALS} | {
        name(deal, words): deal.figures() for deal in (result.usual, *result.deals)
    }
    frame = pd.DataFrame.from_dict(rows, orient="index")[list(GOALS)].astype(float) / _MILLION
    recent = result.recent_clearing
    return Table(
        words("goals.title"),
        frame.rename_axis("deal"),
        units=dict.fromkeys(GOALS, words("goals.unit")),
        labels={"deal": ""} | {goal: words(f"goals.{goal}") for goal in GOALS},
        digits={"cleared_2030": 2},
        notes=[words("goals.recent", cleared=words.number(recent / _MILLION, 2))] if recent else [],
    )


def payment_table(result: OfferComparison, words: Words, every_year: bool = False) -> Table:
    """What the donor pays: by default in the first year, and then in every fifth of the period."""
    words, frame = words.of("offers"), result.payment_table()
    if not every_year:
        frame = frame.iloc[: result.years]
        frame = frame[(frame.index % _YEARS_BETWEEN_ROWS == 0) | (frame.index == frame.index[0])]
    return Table(
        words("payments.title"),
        frame,
        labels={"year": words("year")} | {deal.id: name(deal, words) for deal in result.deals},
        digits=dict.fromkeys(frame, 2),
        figure=payment_chart(result, words),
    )


def curve_table(result: OfferComparison, words: Words) -> Table:
    words, usual, frame = words.of("offers"), result.usual.outcome, result.curve_table()
    measured = (BILL, "extra_capture_gt", "gain")
    return Table(
        words("chart.title"),
        frame.drop(columns=["gap", "is_paid"]),
        units={each: measures.unit(words, each) for each in measured},
        labels={each: measures.label(words, each, usual) for each in measured}
        | {each: words(f"row.{each}") for each in ("form", "price", "would_sign")}
        | {"reference_clearing": words("parameter.reference_clearing.label")},
        digits={"price": 2, "reference_clearing": 0},
        figure=chart(result, words),
    )


def assumptions(result: OfferComparison, words: Words) -> list[tuple[str, str]]:
    """Each offer's name, and in one paragraph its terms and what was assumed."""
    return [
        (
            deal.offer.name.said_in(words.language),
            " ".join(f"{heading}: {text}" for heading, text in terms(deal, words)),
        )
        for deal in result.deals
        if deal.offer
    ]


def terms(deal: Appraisal, words: Words) -> list[tuple[str, str]]:
    """An offer as published, as assumed and as modelled, each under its heading."""
    assert deal.offer is not None
    words = words.of("offers")
    texts = {
        "published": deal.offer.published.said_in(words.language),
        "assumed": deal.offer.assumed.said_in(words.language),
        "modelled": modelled(deal, words) + ".",
    }
    return [(words(f"terms.{key}"), text) for key, text in texts.items() if text]


def modelled(deal: Appraisal, words: Words) -> str:
    """The deal's prices, in US$ of 2017."""
    words, scenario = words.of("offers"), deal.scenario
    reference = words.number(scenario.reference_clearing)
    parts = [
        words(f"price.{form}", price=words.short(price, 2), reference=reference)
        for form, field in FORMS.items()
        if isinstance(price := getattr(scenario, field), float) and price
    ]
    if isinstance(scenario.transfer, tuple) or scenario.transfer_table:
        parts.append(words("price.by_year"))
    for end in ("start", "end"):
        if year := getattr(scenario, f"transfer_{end}"):
            parts.append(words(f"price.{end}", year=year))
    if scenario != scenario.reset(*INSTRUMENT_FIELDS):
        parts.append(words("price.instruments"))
    return ", ".join(parts)


def name(deal: Appraisal, words: Words) -> str:
    if deal.offer:
        return deal.offer.short_name.said_in(words.language)
    return words.cause(Message("offers.usual" if deal.id == "usual" else "offers.own"))


def _notes(result: OfferComparison, words: Words) -> list[str]:
    notes = [words("table.stylised", dollars=words.short(DOLLARS_OF_TODAY)), words("table.anyway")]
    if result.recent_clearing:
        planned = result.usual.run.totals.cleared[: result.years]
        cleared = {"first": planned[0], "planned": planned.mean(), "recent": result.recent_clearing}
        in_millions = {key: words.number(each / _MILLION, 2) for key, each in cleared.items()}
        head_start = words.number(result.usual.extra_over_trend_gt, 1, signed=True)
        notes.append(words("table.baselines", **in_millions, head_start=head_start))
    return notes


def _curve_lines(curve: Curve, words: Words) -> Iterator[Line]:
    """Solid between two prices that Brazil would sign, and dotted elsewhere."""
    label = words(f"form.{curve.form}", reference=words.number(curve.reference_clearing))
    paid = [point for point in curve.points if point.is_paid]
    yield Line(label, [], [], COLOURS[curve.form])
    for is_signed, steps in groupby(pairwise(paid), key=_is_signed):
        points = list(dict.fromkeys(point for step in steps for point in step))
        yield Line(
            label if is_signed else "",
            [point.discounted_transfers for point in points],
            [point.extra_capture_gt for point in points],
            COLOURS[curve.form],
            "solid" if is_signed else "dotted",
            width=2.5 if is_signed else 2,
        )


def _is_signed(step: Sequence[Point]) -> bool:
    return all(point.would_sign for point in step)


def _rounded(words: Words, amount: float) -> str:
    """Two digits are all that a reading between a curve's points can give."""
    return words.short(float(f"{amount:.2g}"))
