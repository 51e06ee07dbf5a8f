"""What price risk adds to a Scenario. Imports nothing heavy, so that `--help` is quick."""

import math
from dataclasses import dataclass
from typing import Any

from model.parameters import MAX_HORIZON, Kind, Parameter
from model.validation import checked

STATE_NAMES = ("low", "high")
LOW, HIGH = 0, 1
UNSEEN = 2  # a past year that the price series does not reach

# The slider's stops, from full trust to most cautious.
PRICE_XI_STOPS = (math.inf, 1.0, 0.5)
OPENING_PATHS = 10  # on the page

# fmt: off
SETTINGS = {parameter.name: parameter for parameter in (
    Parameter("rule", Kind.CHOICE, "Fitting rule", "",
              "How the chain is fitted: hmm (a hidden Markov model) or quartile.",
              choices=("hmm", "quartile")),
    Parameter("variance", Kind.CHOICE, "Variance", "",
              "Whether the hidden Markov model's states have distinct or common variance.",
              choices=("distinct", "common")),
    Parameter("tau", Kind.INTEGER, "Years of risk", "years",
              "The price branches in each of the next τ years, 0 to 6, and then stays put.",
              high=6, slider=(0, 6, 1)),
    Parameter("price_xi", Kind.NUMBER, "Doubt about the chain", "US$ billion a year",
              "Trust in the chain's probabilities (ξ̂): inf is full trust, smaller is more "
              "cautious.",
              low=0.05),
    Parameter("start_price", Kind.CHOICE, "Price at the start", "",
              "The chain's state in the first year: high or low.",
              choices=STATE_NAMES),
    Parameter("paths", Kind.INTEGER, "Price paths", "",
              "How many price paths to simulate; 0 solves the first year's problem alone.",
              high=1000),
    Parameter("years", Kind.INTEGER, "Years simulated", "years",
              "How long each path is followed, if the horizon is not shorter.",
              low=1, high=MAX_HORIZON),
)}
# fmt: on


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Validated once, like a Scenario; any field may be given as text."""

    rule: str = "hmm"
    variance: str = "distinct"
    tau: int = 3
    price_xi: float = math.inf
    start_price: str = "high"
    paths: int = 0
    years: int = 50

    def __post_init__(self) -> None:
        for name, parameter in SETTINGS.items():
            object.__setattr__(self, name, checked(parameter, getattr(self, name)))

    @property
    def start_state(self) -> int:
        return STATE_NAMES.index(self.start_price)

    def to_dict(self) -> dict[str, Any]:
        """JSON has no infinity, so ξ̂ = ∞ is the text "inf"."""
        return {name: "inf" if value == math.inf else value for name, value in vars(self).items()}
