"""The Scenario: one frozen, validated set of assumptions."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from model.constants import FIRST_YEAR, MEAN_CATTLE_PRICE
from model.dated import DatedPrices
from model.errors import InputError
from model.messages import Message
from model.origin import from_year, origin_of, with_origin
from model.parameters import PARAMETERS, TODAY
from model.validation import as_text, checked

Price = float | tuple[float, ...]

TRANSFER_FIELDS = (
    "transfer",
    "transfer_start",
    "transfer_end",
    "transfer_growth",
    "transfer_table",
    "regrowth_cutoff",
)
FILE_FIELDS = ("cattle_price", "transfer_table")  # these may remember the file that they came from
PAYMENT_FIELDS = ("forest_payment", "avoided_clearing_payment", "reference_clearing")
INSTRUMENT_FIELDS = (
    "cattle_tax",
    "clearing_fee",
    "clearing_quota",
    "protected_states",
    "protected_sites",
)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Everything that decides a run, apart from the data. See model.parameters for each field.

    A price is a number, or a sequence with one value a year from `start_year`, whose last value
    holds from then on. Any field may also be given as the text that a link or a flag would hold.
    """

    sites: int = 1043
    carbon_price: Price | None = None
    transfer: Price = 0.0
    cattle_price: Price = MEAN_CATTLE_PRICE
    xi: float = math.inf
    discount_rate: float = 0.02
    horizon: int = 200
    zeta_u: float = 1.66e-4
    zeta_v: float = 1.0e-4
    pooled_adjustment: bool = False
    solver: str = "fast"
    engine: str = "fast"
    seed: int = 0
    transfer_start: int | None = None
    transfer_end: int | None = None
    transfer_growth: float = 0.0
    transfer_table: tuple[tuple[int, float], ...] = ()
    cattle_tax: float = 0.0
    clearing_fee: float = 0.0
    clearing_quota: float | None = None
    protected_states: tuple[str, ...] = ()
    protected_sites: tuple[int, ...] = ()
    accounting: str = "physical"
    regrowth_cutoff: bool | None = None
    start_year: int = FIRST_YEAR
    protected_areas: bool = False
    calibration_period: str = "1995-2008"
    forest_payment: float = 0.0
    avoided_clearing_payment: float = 0.0
    reference_clearing: float = 0.0

    def __post_init__(self) -> None:
        given, read = self.transfer, {name: getattr(self, name) for name in FILE_FIELDS}
        for name, parameter in PARAMETERS.items():
            object.__setattr__(self, name, checked(parameter, getattr(self, name)))
        if isinstance(given, DatedPrices) and isinstance(self.transfer, tuple):
            object.__setattr__(self, "transfer", given.starting(self.start_year))
        for name, value in read.items():
            if origin := origin_of(value):
                aligned = checked(PARAMETERS[name], from_year(value, self.start_year))
                object.__setattr__(self, name, with_origin(aligned, origin))
        start, end = self.transfer_start, self.transfer_end
        if start is not None and end is not None and end < start:
            raise InputError(Message("scenario.ends_first", end=end, start=start))
        if self.transfer_table and self.transfer != 0:
            raise InputError(Message("scenario.two_transfers"))
        if end is not None and end < self.start_year:
            raise InputError(Message("scenario.already_over", end=end, start=self.start_year))
        if self.regrowth_cutoff and self.accounting == "paper":
            raise InputError(Message("scenario.cutoff_on_paper"))
        if self.avoided_clearing_payment and not self.reference_clearing:
            raise InputError(Message("scenario.no_reference"))

    @classmethod
    def today(cls, **changes: Any) -> "Scenario":
        """A scenario from 2027, with protected areas and the later calibration, then `changes`."""
        return cls.from_dict(TODAY | changes)

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with some fields changed."""
        _refuse_unknown(changes)
        return dataclasses.replace(self, **changes)

    def reset(self, *names: str) -> "Scenario":
        """A copy with the named fields back at their defaults."""
        return self.replace(**{name: DEFAULTS[name] for name in names})

    def business_as_usual(self) -> "Scenario":
        """The same world with no transfer, no other payment and no instrument."""
        return self.reset(*TRANSFER_FIELDS, *PAYMENT_FIELDS, *INSTRUMENT_FIELDS)

    @property
    def years(self) -> range:
        """The calendar years from the start to the end of the horizon, both included."""
        return range(self.start_year, self.start_year + self.horizon + 1)

    def changes(self) -> dict[str, Any]:
        """The fields that differ from the defaults, as JSON values."""
        values = self.to_dict()
        return {name: values[name] for name in DEFAULTS if getattr(self, name) != DEFAULTS[name]}

    def to_dict(self) -> dict[str, Any]:
        """Every field as a JSON value. JSON has no infinity, so ξ = ∞ is the text "inf"."""
        return {name: _json_value(getattr(self, name)) for name in PARAMETERS}

    def to_query(self) -> dict[str, str]:
        """The fields that differ from the defaults, as the text of a link."""
        return {name: as_text(PARAMETERS[name], getattr(self, name)) for name in self.changes()}

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "Scenario":
        """The inverse of `to_dict`, `changes` and `to_query`."""
        _refuse_unknown(values)
        return cls(**values)


DEFAULTS = {field.name: field.default for field in dataclasses.fields(Scenario)}


def checked_scenario(scenario: Scenario | None) -> Scenario:
    """What a public function was given for its scenario; None stands for the default one."""
    if scenario is not None and not isinstance(scenario, Scenario):
        raise InputError(Message("scenario.not_a_scenario", kind=type(scenario).__name__))
    return scenario or Scenario()


def _refuse_unknown(values: Mapping[str, Any]) -> None:
    if unknown := sorted(set(values) - set(PARAMETERS)):
        raise InputError(Message("scenario.unknown", name=unknown[0]))


def _json_value(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_json_value(item) for item in value]
    return "inf" if value == math.inf else value
