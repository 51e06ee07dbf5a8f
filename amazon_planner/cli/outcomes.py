"""How the negotiating commands name and show an outcome."""

from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli.output import number, warn
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.analysis.outcome import Outcome

Years = Annotated[int, typer.Option(help="The years over which capture and transfers are counted.")]

_OUTCOME_LABELS = {
    "net_capture_gt": "Net capture in {years} years, Gt CO2e",
    "extra_capture_gt": "Extra capture in {years} years, Gt CO2e",
    "transfers": "Transfers in {years} years, US$ billion",
    "discounted_transfers": "Discounted transfers in {years} years, US$ billion",
    "effective_cost": "Effective cost in {years} years, US$/t",
    "planner_value": "Planner value, US$ billion",
    "gain": "Gain to Brazil, US$ billion",
    "share_2050": "Farmland in 2050, %",
    "peak_share": "Farmland at its peak, %",
}


def label(measure: str, years: int) -> str:
    return _OUTCOME_LABELS[measure].format(years=years)


def cell(measure: str, value: float | None) -> str:
    return number(value and value * (100 if "share" in measure else 1), 2)


def outcome_rows(outcomes: list["Outcome"], years: int) -> list[list[str]]:
    """A row for each measure: its label, then its value in each of `outcomes`."""
    return [
        [label(measure, years), *(cell(measure, getattr(each, measure)) for each in outcomes)]
        for measure in _OUTCOME_LABELS
    ]


def price_text(price: float | tuple[float, ...] | None) -> str:
    return f"{price[0]:g} … {price[-1]:g}" if isinstance(price, tuple) else f"{price:g}"


def carbon_price_line(scenario: Scenario) -> str:
    return f"Brazil's own carbon price: US$ {price_text(scenario.carbon_price)} a tonne.\n"


def warn_if_transfer_given(scenario: Scenario) -> None:
    if scenario.transfer != 0 or scenario.transfer_table:
        warn("this command sets the transfer itself, so the one given was not used")
