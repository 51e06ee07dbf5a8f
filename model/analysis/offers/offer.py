"""An offer as it was published, and the scenario that it amounts to."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from model.climate.economy import CO2_PER_CARBON
from model.constants import DOLLARS_OF_TODAY, FIRST_YEAR
from model.errors import InputError
from model.messages import Message, Translated
from model.parameters import LAST_YEAR, PARAMETERS
from model.scenario import Scenario
from model.sites.recent import observed_clearing
from model.sites.table import Sites
from model.validation import checked_integer, checked_number

# Each form of contract, and the Scenario field that holds its price.
FORMS = {
    "standing_forest": "forest_payment",
    "avoided_clearing": "avoided_clearing_payment",
    "net_carbon": "transfer",
}
# The ways in which each form's price may be stated; the avoided clearing's reference goes apart.
_PRICINGS = {
    "standing_forest": ({"usd_per_hectare"},),
    "avoided_clearing": ({"usd_per_hectare"}, {"usd_per_tonne", "carbon_per_hectare"}),
    "net_carbon": ({"usd_per_tonne"},),
}
_REFERENCES = ("reference_hectares", "reference_years")
_RANGES = {
    "usd_per_hectare": (0.01, 1e5),
    "usd_per_tonne": (0.01, 1000),
    "carbon_per_hectare": (1, 500),
    "buffer": (0, 0.99),
    "reference_hectares": (1, PARAMETERS["reference_clearing"].high),
}
_YEARS = (FIRST_YEAR, LAST_YEAR)
_WHOLE_RANGES = {"reference_years": (1, 50), "first_year": _YEARS, "last_year": _YEARS}
_LONGEST = {"name": 60, "short_name": 60, "published": 2000, "assumed": 2000}
_LANGUAGES = ("en", "pt")
_DEFLATORS = {2017: 1.0, 2025: DOLLARS_OF_TODAY}


@dataclass(frozen=True, kw_only=True)
class Offer:
    """One offer, in the terms in which it was published. A text may be `{"en": …, "pt": …}`.

    Attributes:
        id: Letters, digits and underscores: what results, JSON and links call it.
        name: What people call it.
        form: "standing_forest", "avoided_clearing" or "net_carbon".
        usd_per_hectare: Paid each year for a standing hectare, or once for an avoided one.
        usd_per_tonne: Paid for a net tonne of CO2e, or for a tonne on an avoided hectare.
        carbon_per_hectare: Tonnes of carbon (not of CO2) that an avoided hectare counts for.
        buffer: The share of the payment that is withheld; 0.25 is 25%.
        reference_hectares: The yearly clearing below which avoided clearing is paid for.
        reference_years: Or else: the mean clearing of this many latest observed years.
        first_year, last_year: The years paid. By default from the start, and for ever.
        dollars_of: The year of the dollars, 2025 or 2017.
        short_name: For charts and column headings. By default the name.
        published: Its terms, in words.
        assumed: What was assumed in order to model it.
    """

    id: str
    name: Any
    form: str
    usd_per_hectare: float | None = None
    usd_per_tonne: float | None = None
    carbon_per_hectare: float | None = None
    buffer: float = 0.0
    reference_hectares: float | None = None
    reference_years: int | None = None
    first_year: int | None = None
    last_year: int | None = None
    dollars_of: int = 2025
    short_name: Any = ""
    published: Any = ""
    assumed: Any = ""

    def __post_init__(self) -> None:
        if not (isinstance(self.id, str) and re.fullmatch(r"[A-Za-z]\w{0,39}", self.id, re.ASCII)):
            raise InputError(Message("offers.bad_id", given=repr(self.id)[:40]))
        for key, known in (("form", tuple(FORMS)), ("dollars_of", tuple(_DEFLATORS))):
            if (given := getattr(self, key)) not in known:
                known_text, shown = ", ".join(map(str, known)), repr(given)[:40]
                raise InputError(
                    Message("scenario.not_a_choice", name=key, known=known_text, given=shown)
                )
        values: dict[str, Any] = {key: _text(key, getattr(self, key)) for key in _LONGEST}
        if not values["name"]:
            raise InputError(Message("offers.missing", name="name"))
        values["short_name"] = values["short_name"] or values["name"]
        for ranges, check in ((_RANGES, checked_number), (_WHOLE_RANGES, checked_integer)):
            for key, (low, high) in ranges.items():
                if getattr(self, key) is not None:
                    values[key] = check(key, getattr(self, key), low, high)
        for key, value in values.items():
            object.__setattr__(self, key, value)
        self._check_terms()

    @property
    def price(self) -> float:
        """What the model is given: US$ of 2017, in the unit of the form's Scenario field."""
        price = self.usd_per_hectare or self.usd_per_tonne or 0.0
        if self.carbon_per_hectare:
            price *= self.carbon_per_hectare * CO2_PER_CARBON
        return tidy(price * (1 - self.buffer) / _DEFLATORS[self.dollars_of])

    def reference(self, sites: Sites) -> float:
        """In ha a year; 0 for the forms that have none. Refuses data with too few years."""
        if self.reference_years is None:
            return self.reference_hectares or 0.0
        cleared = observed_clearing(sites, Message("offers.a_mean")).sum(axis=1)
        if len(cleared) < self.reference_years:
            raise InputError(
                Message("offers.few_years", wanted=self.reference_years, held=len(cleared))
            )
        return float(f"{cleared[-self.reference_years :].mean():.4g}")

    def applied_to(self, scenario: Scenario, sites: Sites) -> Scenario:
        """This offer alone, in the world of `scenario`."""
        return scenario.business_as_usual().replace(
            **{FORMS[self.form]: self.price},
            reference_clearing=self.reference(sites),
            transfer_start=self.first_year,
            transfer_end=self.last_year,
        )

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if value is not None}

    def _check_terms(self) -> None:
        pricings = _PRICINGS[self.form]
        keys = ("usd_per_hectare", "usd_per_tonne", "carbon_per_hectare")
        if {key for key in keys if getattr(self, key) is not None} not in pricings:
            raise InputError(Message(f"offers.pricing.{self.form}"))
        references = sum(getattr(self, key) is not None for key in _REFERENCES)
        if self.form == "avoided_clearing" and references != 1:
            raise InputError(Message("offers.one_reference"))
        if self.form != "avoided_clearing" and references:
            raise InputError(Message("offers.no_reference"))
        if self.first_year and self.last_year and self.last_year < self.first_year:
            raise InputError(Message("offers.ends_first"))
        parameter = PARAMETERS[FORMS[self.form]]
        if not 0 < self.price <= parameter.high:
            raise InputError(Message("offers.odd_price", price=self.price, high=parameter.high))


def tidy(price: float) -> float:
    """To the cent, or from US$ 100 up to the dollar, so that a slider can show it."""
    return round(price, 2 if price < 100 else 0) + 0.0


def _text(key: str, given: Any) -> Translated:
    """One line for each language, with nothing in it that a terminal would obey."""
    if isinstance(given, Translated):
        given = given.texts
    texts = given if isinstance(given, Mapping) else {"en": given}
    if set(texts) - set(_LANGUAGES) or not all(isinstance(each, str) for each in texts.values()):
        raise InputError(Message("offers.not_text", name=key))
    lines = {
        language: " ".join("".join(char if char.isprintable() else " " for char in text).split())
        for language, text in texts.items()
    }
    if any(len(line) > _LONGEST[key] for line in lines.values()):
        raise InputError(Message("offers.too_long", name=key, most=_LONGEST[key]))
    return Translated({language: line for language, line in lines.items() if line})
