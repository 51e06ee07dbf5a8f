"""Each scenario parameter's name, unit, range and help, declared once.

Sliders, flags, links and docs draw on this. It imports nothing heavy, so that `--help` is quick.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from model.constants import FIRST_YEAR, STATES

MAX_HORIZON = 500
LATEST_START = 2040
LAST_YEAR = LATEST_START + MAX_HORIZON

# What `Scenario.today()` and `--today` set.
TODAY = {"start_year": 2027, "protected_areas": True, "calibration_period": "2017-2025"}

# The slider's stops, from full trust to most cautious.
XI_STOPS = (math.inf, 10.0, 5.0, 2.0, 1.0, 0.5)
XI_STEPS_BETWEEN_STOPS = 20
# Every position of that slider: even in 1/ξ between two stops, and to three figures.
XI_POSITIONS = (
    math.inf,
    *(
        float(f"{1 / (1 / above + (1 / below - 1 / above) * step / XI_STEPS_BETWEEN_STOPS):.3g}")
        for above, below in pairwise(XI_STOPS)
        for step in range(1, XI_STEPS_BETWEEN_STOPS + 1)
    ),
)


class Kind(Enum):
    NUMBER = auto()
    INTEGER = auto()
    PRICE = auto()  # a number, or one a year with the last held from then on
    SWITCH = auto()
    CHOICE = auto()
    NAME = auto()
    CHOICES = auto()
    INTEGERS = auto()
    YEAR_TABLE = auto()  # (year, price) pairs


@dataclass(frozen=True)
class Parameter:
    """`low` and `high` bound what is accepted; `slider` is (start, end, step) on the page."""

    name: str
    kind: Kind
    label: str
    unit: str
    help: str
    low: float = 0
    high: float = math.inf
    slider: tuple[float, float, float] | None = None
    choices: tuple[int | str, ...] = ()
    unset: str | None = None  # the word for None, where None is allowed

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


_PER_TONNE = "US$/t CO2e"
_ADJUSTMENT = "US$ per (ha a year)²"

# fmt: off
PARAMETERS = {parameter.name: parameter for parameter in (
    Parameter("sites", Kind.CHOICE, "Grid", "sites",
              "1043 cells of about 67 km, or 78 of about 270 km. Own data replaces the grid.",
              choices=(1043, 78)),
    Parameter("carbon_price", Kind.PRICE, "Carbon price", _PER_TONNE,
              "What a tonne is worth to Brazil itself (Pee). Left out, it is calibrated.",
              high=200, slider=(0, 30, 0.1), unset="calibrated"),
    Parameter("transfer", Kind.PRICE, "Transfer", _PER_TONNE,
              "Paid from abroad for each net tonne captured, and paid back on net emissions (b).",
              high=1000, slider=(0, 50, 0.5)),
    Parameter("cattle_price", Kind.PRICE, "Cattle price", "US$/arroba",
              "The price of cattle (Pa); 41.11 is its long-run mean.",
              high=500, slider=(20, 80, 0.01)),
    Parameter("xi", Kind.NUMBER, "Ambiguity", "US$ billion",
              "Trust in the estimates of carbon and cattle yields (ξ): inf is full trust, "
              "smaller is more cautious.",
              low=0.25),
    Parameter("discount_rate", Kind.NUMBER, "Discount rate", "a year",
              "How much less a later dollar counts (δ); 0.02 is 2%.",
              low=0.005, high=0.08, slider=(0.005, 0.08, 0.005)),
    Parameter("horizon", Kind.INTEGER, "Horizon", "years",
              "How far ahead the planner looks.",
              low=1, high=MAX_HORIZON),
    Parameter("zeta_u", Kind.NUMBER, "Cost of clearing fast", _ADJUSTMENT,
              "The adjustment cost on a year's total clearing (ζu).",
              low=1e-6, high=1e-2, slider=(1e-5, 5e-4, 1e-6)),
    Parameter("zeta_v", Kind.NUMBER, "Cost of reforesting fast", _ADJUSTMENT,
              "The adjustment cost on a year's total abandonment (ζv).",
              low=1e-6, high=1e-2, slider=(1e-5, 5e-4, 1e-6)),
    Parameter("pooled_adjustment", Kind.SWITCH, "Pooled adjustment cost", "",
              "Charge ζu on clearing and abandonment together, as the 2023 draft does."),
    Parameter("solver", Kind.NAME, "Solver", "",
              "fast (the structured solver), highs, or the name of another Pyomo solver.",
              choices=("fast", "highs")),
    Parameter("engine", Kind.CHOICE, "Ambiguity engine", "",
              "How the worst case is found at finite ξ: the fast approximation, or Stan.",
              choices=("fast", "stan")),
    Parameter("seed", Kind.INTEGER, "Seed", "",
              "Seeds whatever is sampled: the Stan engine and price paths.",
              high=2**31 - 1),
    Parameter("transfer_start", Kind.INTEGER, "First year of the transfer", "year",
              "Nothing is paid before this year.",
              low=FIRST_YEAR, high=LAST_YEAR, slider=(FIRST_YEAR, 2100, 1), unset="none"),
    Parameter("transfer_end", Kind.INTEGER, "Last year of the transfer", "year",
              "Nothing is paid after this year.",
              low=FIRST_YEAR, high=LAST_YEAR, slider=(FIRST_YEAR, 2216, 1), unset="none"),
    Parameter("transfer_growth", Kind.NUMBER, "Growth of the transfer", "a year",
              "Yearly growth from its first year; 0.01 is 1%.",
              low=-0.1, high=0.05, slider=(-0.05, 0.03, 0.005)),
    Parameter("transfer_table", Kind.YEAR_TABLE, "Transfer by year", _PER_TONNE,
              "In place of the transfer: YEAR:PRICE pairs, each price holding until the next.",
              high=1e5),
    Parameter("cattle_tax", Kind.NUMBER, "Tax on cattle revenue", "share",
              "The share of cattle revenue taxed away; 0.2 is 20%.",
              high=1, slider=(0, 1, 0.01)),
    Parameter("clearing_fee", Kind.NUMBER, "Clearing fee", "US$/ha",
              "Charged once on each hectare cleared.",
              high=1e5, slider=(0, 5000, 50)),
    Parameter("clearing_quota", Kind.NUMBER, "Clearing quota", "ha a year",
              "The most that may be cleared in a year; 0 is a moratorium.",
              high=1e9, slider=(0, 5e6, 5e4), unset="none"),
    Parameter("protected_states", Kind.CHOICES, "Protected states", "",
              "No clearing in sites that lie mostly in these states, such as PA,MT.",
              choices=tuple(STATES)),
    Parameter("protected_sites", Kind.INTEGERS, "Protected sites", "",
              "No clearing in the sites with these ids.",
              high=2**63 - 1),
    Parameter("accounting", Kind.CHOICE, "Carbon accounting", "",
              "physical: cleared regrowth releases only the carbon that it holds. paper: the "
              "paper's equations, which can give impossible plans when prices move.",
              choices=("physical", "paper")),
    Parameter("regrowth_cutoff", Kind.SWITCH, "Regrowth cut-off", "",
              "Pay only for the first regrowth on land that was farmland at the start. Left out, "
              "it applies where the transfer starts late or outgrows the discount rate.",
              unset="auto"),
    Parameter("start_year", Kind.INTEGER, "Start year", "year",
              "The year in which planning starts, on the land as clearing has left it.",
              low=FIRST_YEAR, high=LATEST_START, slider=(FIRST_YEAR, LATEST_START, 1)),
    Parameter("protected_areas", Kind.SWITCH, "Protected areas", "",
              "Forest in Indigenous lands and conservation units is never cleared."),
    Parameter("calibration_period", Kind.CHOICE, "Calibration period", "",
              "The years whose clearing the calibrated carbon price repeats.",
              choices=("1995-2008", "2017-2025")),
    Parameter("forest_payment", Kind.NUMBER, "Payment for standing forest", "US$/ha a year",
              "Paid from abroad on all forest, less 100 ha for each one cleared (200 above 0.3% "
              "a year). Clearing must stay under 0.5% of the forest a year.",
              high=1000, slider=(0, 50, 0.05)),
    Parameter("avoided_clearing_payment", Kind.NUMBER, "Payment for avoided clearing", "US$/ha",
              "Paid from abroad for each hectare by which a year's clearing is under the "
              "reference, which it must not exceed.",
              high=1e5, slider=(0, 20000, 1)),
    Parameter("reference_clearing", Kind.NUMBER, "Reference clearing", "ha a year",
              "The clearing against which avoided clearing is measured.",
              high=1e8, slider=(0, 3e6, 100)),
)}
# fmt: on
