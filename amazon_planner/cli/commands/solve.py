"""`amazon-planner solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, TimeLimit, scenario_flags
from amazon_planner.cli.output import (
    MEMO_ROWS,
    VALUE_ROWS,
    number,
    print_json,
    print_table,
    progress_bar,
    warn,
)
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.analysis.transfer_cost import TransferCost
    from model.planner.run import Run


@app.command()
@scenario_flags()
def solve(
    scenario: Scenario,
    data: DataPath = None,
    time_limit: TimeLimit = 600,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the run: .nc, or any format of `export`."),
    ] = None,
    no_cache: NoCache = False,
    as_json: Json = False,
) -> None:
    """Solve one scenario, and set it against business as usual."""
    from model import solving
    from model.analysis.transfer_cost import REPORTED_YEARS, transfer_cost

    cache = not no_cache
    if out is not None:
        from reporting.files.export import check_path, export

        check_path(out)
    with progress_bar("Solving") as progress:
        run = usual = solving.solve(
            scenario, cache, data=data, time_limit=time_limit, progress=progress
        )
        if run.scenario != run.scenario.business_as_usual():
            # Every solver finds the same optimum, so a slow one is not run twice.
            without_policy = run.scenario.business_as_usual().reset("solver")
            usual = solving.solve(without_policy, cache, data=run.sites, progress=progress)
    if run.churned_hectares > 1:
        warn(
            f"the plan clears and abandons {run.churned_hectares:,.0f} ha within single years, to "
            "be paid for regrowth when the price rises; the model allows that, even beyond a "
            "site's area"
        )
    sampling = run.worst_case and run.worst_case.sampling
    if run.from_cache and sampling and sampling["faults"]:  # a new run has warned already
        from model.ambiguity.diagnostics import poor_run_warning

        warn(poor_run_warning(sampling["faults"]))
    if out is not None:
        export(run, out, cache=cache)
    costs = [transfer_cost(run, usual, years) for years in REPORTED_YEARS]
    if as_json:
        extra = {
            "business_as_usual": usual.value.to_dict(),
            "transfer_cost": [cost.to_dict() for cost in costs],
        }
        print_json(run.to_dict() | extra)
    else:
        _print_report(run, usual, costs, calibrated=scenario.carbon_price is None)


def _shortened(text: str) -> str:
    """A path may have 500 values; --json has them all."""
    items = text.split(",")
    return text if len(items) <= 5 else ",".join([*items[:3], "…", items[-1]])


def _print_report(run: "Run", usual: "Run", costs: list["TransferCost"], calibrated: bool) -> None:
    changed = run.scenario.reset("sites").to_query()
    settings = ", ".join(f"{name} {_shortened(text)}" for name, text in changed.items())
    print(f"{run.sites.name}; {settings}" + (" (carbon price calibrated)" if calibrated else ""))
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
            print("The spread of cattle productivity (θ) is reconstructed, not fitted.")
    print()

    ours, theirs = run.value.to_dict(), usual.value.to_dict()
    shown = VALUE_ROWS | {name: label for name, label in MEMO_ROWS.items() if ours[name]}
    print_table(
        "Present value, US$ billion",
        ("", "Scenario", "Business as usual", "Difference"),
        (
            (label, *map(number, (ours[name], theirs[name], ours[name] - theirs[name])))
            for name, label in shown.items()
        ),
    )
    print_table(
        "What the transfers buy",
        ("", *(f"{cost.years} years" for cost in costs)),
        (
            (label, *(number(getattr(cost, name)) for cost in costs))
            for name, label in (
                ("net_capture_gt", "Net capture, Gt CO2e"),
                ("extra_capture_gt", "Over business as usual, Gt CO2e"),
                ("discounted_transfers", "Discounted transfers, US$ billion"),
                ("effective_cost", "Effective cost, US$/t"),
            )
        ),
    )
