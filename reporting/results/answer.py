"""The answer to a question asked backwards."""

from model.analysis.questions import Answer, Question, Status
from model.parameters import PARAMETERS
from model.planner.run import Run
from reporting import describe, measures
from reporting.figures import Figure, palette
from reporting.results.side_by_side import (
    Column,
    Drawn,
    capitalised,
    curves,
    measure_columns,
    table_of,
)
from reporting.tables import Table
from reporting.words import Words


def figures(answer: Answer, words: Words, usual: Run | None = None) -> dict[str, Figure]:
    words = words.of("compare")
    drawn = [
        Drawn(capitalised(_offer(each, words)), each.run, colour)
        for each, colour in zip(_shown(answer), (palette.SCENARIO, palette.SERIES[0]), strict=False)
    ]
    return curves([Drawn(words("usual"), usual or answer.run.usual, palette.USUAL), *drawn], words)


def tables(answer: Answer, words: Words) -> list[Table]:
    """With the lowest amount that Brazil would accept beside an answer that it would refuse."""
    words, shown, payment = words.of("compare"), _shown(answer), answer.payment
    first = "ask.nearest" if answer.amount is None else "ask.answer"
    amounts = [getattr(each.scenario, payment) for each in shown]
    columns = [
        Column("case", "", [words(first), words("ask.accepted")][: len(shown)]),
        Column(
            payment, describe.label(words, payment), amounts, words(f"parameter.{payment}.unit"), 2
        ),
        *measure_columns(words, [each.outcome for each in shown]),
    ]
    return [table_of(words("ask.table"), columns, transposed=True, notes=[words("cost_note")])]


def sentence(answer: Answer, words: Words) -> str:
    return " ".join(sentences(answer, words))


def sentences(answer: Answer, words: Words) -> list[str]:
    """The answer first, and then what qualifies it."""
    words, lowest = words.of("compare"), answer.lowest_accepted
    case = answer.status.value
    if answer.starts_above_target:
        case = "starts_above"
    elif answer.is_over_budget:
        case = "over"
    elif lowest and answer.question is Question.BUDGET:
        case = "refused"
    said = [_said(f"{answer.question}.{case}", answer, words)]
    if lowest:
        said.append(_said("loses", answer, words))
        if round(answer.outcome.discounted_transfers, 1) < 0:
            said.append(words("ask.pays_back"))
        said.append(_said("none_accepted" if lowest.amount is None else "lowest", lowest, words))
    end, counted = answer.scenario.transfer_end, answer.scenario.start_year + answer.outcome.years
    goes_on = answer.outcome.years < answer.scenario.horizon and (end is None or end >= counted)
    if answer.question is Question.BUDGET and case == Status.REACHED and goes_on:
        said.append(words("ask.budget.after"))
    return said


def _said(key: str, answer: Answer, words: Words) -> str:
    found, target = answer.outcome, answer.target
    text = words(
        f"ask.{key}",
        offer=_offer(answer, words),
        highest=words(
            f"ask.offer.{answer.payment}", amount=words.short(PARAMETERS[answer.payment].high)
        ),
        payment=words(f"ask.kind.{answer.payment}"),
        target=words.short(target),
        line=words.percent(target),
        years=found.years,
        period=measures.period(words, found),
        start=found.start_year,
        net=words.number(found.net_capture_gt, 1),
        extra=words.number(found.extra_capture_gt, 1),
        bill=words.number(found.discounted_transfers, 1),
        loss=words.number(-found.gain, 1 if abs(found.gain) >= 0.1 else 3),
        peak=words.percent(found.peak_share),
        first=words.percent(answer.run.agricultural_share[0]),
    )
    return capitalised(text)


def _shown(answer: Answer) -> list[Answer]:
    lowest = answer.lowest_accepted
    return [answer, lowest] if lowest and lowest.amount is not None else [answer]


def _offer(answer: Answer, words: Words) -> str:
    amount = words.number(getattr(answer.scenario, answer.payment), 2)
    return words(f"ask.offer.{answer.payment}", amount=amount)
