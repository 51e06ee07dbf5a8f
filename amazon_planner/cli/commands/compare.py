"""`amazon-planner compare`: named scenarios in one table."""

from typing import Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import Years, print_result
from model.errors import InputError
from model.messages import Message
from model.scenario import Scenario


@command()
def compare(
    scenario: Scenario,
    job: Job,
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="NAME [PARAMETER=VALUE]...",
            help="Each scenario's name, then what it changes from the flags: "
            "Low transfer=10 Cautious transfer=10 xi=1",
        ),
    ],
    years: Years = 30,
) -> None:
    """Set named scenarios side by side."""
    from model.analysis.comparison import compare
    from reporting.results.comparison import tables
    from reporting.words import Words

    scenarios = {name: scenario.replace(**changes) for name, changes in _named(words).items()}
    result = job.run(compare, scenarios, doing="Solving", years=years)
    job.show(result, lambda: print_result([], tables(result, Words())))


def _named(words: list[str]) -> dict[str, dict[str, str]]:
    named: dict[str, dict[str, str]] = {}
    for word in words:
        key, is_setting, value = word.partition("=")
        if not is_setting and word in named:
            raise InputError(Message("analysis.same_name", name=f"{word!r:.40}"))
        if not is_setting:
            named[word] = {}
        elif named:
            named[next(reversed(named))][key.replace("-", "_")] = value
        else:
            raise InputError(Message("analysis.name_first", given=f"{word!r:.40}"))
    return named
