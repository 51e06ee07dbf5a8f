"""The units that a heading can state, each with its factor to the model's own."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

CO2_IN_CARBON = 44 / 12


@dataclass(frozen=True, eq=False)
class Units:
    name: str  # the model's own, as a message shows it
    factors: Mapping[str, float]  # by a pattern for the unit as `squeezed` spells it

    def factor(self, unit: str) -> float | None:
        """None if `unit` is not one of these."""
        text = squeezed(unit)
        return next((f for key, f in self.factors.items() if re.fullmatch(key, text)), None)


def folded(cell: Any, length: int = 400) -> str:
    """Text without its case and accents; ² becomes 2."""
    text = unicodedata.normalize("NFKD", "" if cell is None else str(cell)[:length]).casefold()
    return "".join(each for each in text if not unicodedata.combining(each)).strip()


def squeezed(unit: str) -> str:
    """Only the letters, digits and signs that tell units apart: "in t CO₂e / ha" is "tco2eha"."""
    words = re.findall(r"[a-z0-9%@$°]+", re.sub(r"(?<=ha)\^?[-−]1", "", folded(unit)))
    return "".join(word for word in words if word not in ("in", "em", "of", "de", "per", "por"))


def area_in_title(lines: list[str]) -> str | None:
    """The unit in a title or a note such as "Areas in km²" or "Land (km²)"."""
    for line in lines:
        for stated in re.findall(
            r"(?:\b(?:in|em|units?:|unidade:) +|\()((?:\w+ ?){1,3})", folded(line)
        ):
            words = stated.split()
            units = (" ".join(words[:count]) for count in range(len(words), 0, -1))
            if unit := next(filter(AREA.factor, units), None):
                return None if unit == "acre" else unit  # which is also a state
    return None


_HA = "(ha|hectares?)"
_TONNES = "(t|mg|tons?|tonnes?|toneladas?)"
_SQUARE = "({0}2|sq(uare)?{0}|{0}quadrados?)"

AREA = Units(
    "ha",
    {
        _HA: 1,
        _SQUARE.format("(km|kilomet(er|re)s?|quilometros?)"): 100,
        _SQUARE.format("(m|met(er|re)s?|metros?)"): 1e-4,
        f"(k|1?000|thousands?|mil|milhares){_HA}": 1e3,
        f"(m|millions?|milhoes|milhao){_HA}": 1e6,
        "acres?": 0.40468564224,
    },
)
CARBON_DENSITY = Units(
    "t CO2e/ha",
    {
        f"{_TONNES}?co2(e|eq)?{_HA}": 1,
        f"{_TONNES}(c|carbono?){_HA}": CO2_IN_CARBON,
        f"{_TONNES}co2(e|eq)?km2": 0.01,
        "kgco2(e|eq)?m2": 10,
        "kgcm2": 10 * CO2_IN_CARBON,
    },
)
_YEARLY = "(a?year|yr|ano)?"
CATTLE_YIELD = Units("arroba/ha", {f"(@|arrobas?){_HA}{_YEARLY}": 1, f"kg{_HA}{_YEARLY}": 1 / 15})
SHARE = Units("0–1", {"fraction|fracao|share|0(to|a)?1": 1, "%|percent(age)?|pct|cent|cento": 0.01})
ANGLE = Units("°", {"°|deg|(decimal)?degrees?|graus(decimais)?": 1})
STANDARDISED = Units("z-score", {"standardi[sz]ed|padronizad[oa]|z(score)?|std": 1})
POSITION = Units("z-score", {**STANDARDISED.factors, **ANGLE.factors})  # doubts.py converts
LOG_CARBON = Units("log t CO2e/ha", {f"(log|ln)({_TONNES}?co2e?{_HA})?": 1})
