"""`amazon-planner solve`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import Plain, print_result, say
from amazon_planner.cli.output import number
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.analysis.transfer_cost import Purchase
    from model.planner.run import Run


@command("time_limit")
def solve(
    scenario: Scenario,
    job: Job,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the run: .nc, or any format of `export`."),
    ] = None,
    plain: Plain = False,
) -> None:
    """Solve one scenario, and set it against business as usual."""
    from model import solving
    from model.analysis.comparison import against_usual
    from model.analysis.transfer_cost import REPORTED_YEARS, purchase

    if out is not None:
        from reporting.files.export import check_path, export

        check_path(out)
    run = job.run(solving.solve, scenario, doing="Solving")
    if out is not None:
        export(run, out, cache=job.cache, plain=plain)
    usual = run
    if scenario != scenario.business_as_usual():
        # Every solver finds the same optimum, so a slow one is not run twice.
        without_policy = run.scenario.business_as_usual().reset("solver")
        usual = job.run(solving.solve, without_policy, doing="Solving", data=run.sites)
    costs = [purchase(run, usual, years) for years in REPORTED_YEARS]
    job.show(
        run,
        lambda: _print_report(run, usual, costs, calibrated=scenario.carbon_price is None),
        extra=against_usual(run, usual) | {"transfer_cost": [c.to_dict() for c in costs]},
    )


def _print_report(run: "Run", usual: "Run", costs: list["Purchase"], calibrated: bool) -> None:
    from reporting.describe import describe
    from reporting.measures import cost_explained
    from reporting.results.run import value_table
    from reporting.results.transfer_cost import over_spans
    from reporting.words import Words

    words = Words()
    settings = describe(words, run.scenario.reset("sites"))
    if calibrated:  # the price comes first
        settings = settings.replace(" · ", ", calibrated · ", 1)
    say(f"{run.sites.name} · {settings}")
    how = "loaded" if run.from_cache else "solved"
    print(f"Certified gap {run.gap:.1e}, {how} in {run.seconds:.2f} s")
    if worst := run.worst_case:
        print(f"Worst case by the {worst.engine} engine, saddle gap {worst.saddle_gap:.1e}")
        if sampling := worst.sampling:
            print(
                f"{sampling['rounds']} rounds, R-hat {number(sampling['r_hat'], 3)}, "
                f"effective sample size {number(sampling['ess_bulk'], 0)}, "
                f"{sampling['divergences']} divergences"
            )
        if run.sites.theta_is_reconstructed:
            print(words("reconstructed"))
    print()
    distinct = list({cost.years: cost for cost in costs}.values())
    bought = replace(over_spans(distinct, words), notes=[cost_explained(words, costs[-1])])
    print_result([], [replace(value_table(run, words, usual=usual), signed=()), bought])
