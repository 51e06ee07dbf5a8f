"""Who gains: Brazil's gain over business as usual, by state. See `shares` for the rules."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from model.analysis.outcome import header
from model.analysis.places import shares
from model.analysis.places.by_state import with_whole
from model.constants import BILLION
from model.conveniences import Shown
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.geography import state_shares

_ROUNDING = 1e-4  # of the table's largest figure: a smaller loss or payment is the solver's


@dataclass(frozen=True, eq=False, repr=False)
class StateGains(Shown):
    """Each state's gain over business as usual, as present values in US$ billion of 2017.

    Attributes:
        scenario: The deal.
        table: By state code: `cattle_income`, `payments`, `forest_services`, `adjustment_costs`
            and `uncertainty_cost`, each signed as it adds to the gain, and their sum, `net`.
        indigenous_payments: The payments earned in Indigenous lands, by their share of each
            site's area; None if the data has no `indigenous_share`.
        warnings: Those of the run.
    """

    scenario: Scenario
    table: pd.DataFrame
    indigenous_payments: float | None
    warnings: list[str]

    def __repr__(self) -> str:
        return f"StateGains(gain={self.gain:.1f}, losers={self.losers})"

    @property
    def gain(self) -> float:
        """Brazil's gain: the sum of the states'."""
        return float(self.table["net"].sum())

    @property
    def payments(self) -> float:
        """All the payments from abroad."""
        return float(self.table["payments"].sum())

    @property
    def losers(self) -> list[str]:
        """The codes of the states that are worse off, the largest loss first."""
        net = self.table["net"].sort_values()
        return net.index[net < -self._negligible].tolist()

    @property
    def losses(self) -> float:
        """What would make them whole."""
        return float(self.table.loc[self.losers, "net"].abs().sum())

    @property
    def compensation_share(self) -> float | None:
        """`losses` as a fraction of the payments, which may exceed 1; None if nothing is paid."""
        return self.losses / self.payments if self.payments > self._negligible else None

    @property
    def _negligible(self) -> float:
        return _ROUNDING * float(self.table.abs().to_numpy().max())

    def to_dict(self) -> dict[str, Any]:
        """`figures`, with the scenario, the versions and the warnings."""
        return header(self.scenario) | self.figures() | {"warnings": self.warnings}

    def figures(self) -> dict[str, Any]:
        """The object under "gains" in `amazon-planner states --json`."""
        *states, whole = with_whole(self.table).reset_index().to_dict("records")
        return {
            "unit": "US$ billion",
            "states": states,
            "total": whole,
            "losers": self.losers,
            "losses": self.losses,
            "compensation_share": self.compensation_share,
            "indigenous_payments": self.indigenous_payments,
        }


def state_gains(run: Run, usual: Run, warnings: Iterable[str] = ()) -> StateGains:
    split = state_shares(run.sites)
    by_site = pd.DataFrame(shares.gains(run, usual), split.index) / BILLION
    table = (split.T @ by_site).rename_axis("state")
    indigenous = run.sites.columns.get("indigenous_share")
    return StateGains(
        run.scenario,
        table.assign(net=table.sum(axis=1)) + 0.0,
        None if indigenous is None else float(by_site["payments"] @ indigenous),
        list(warnings),
    )
