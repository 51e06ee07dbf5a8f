"""The published figures, and ours checked against them."""

import csv
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from model.analysis.reproduction.parts import Row, Rows
from model.paths import DATA_DIR

PUBLISHED_FILE = DATA_DIR / "published" / "figures.csv"
# The columns that tell a table's rows apart.
CASE_COLUMNS = (
    "sites",
    "xi",
    "price_xi",
    "discount_rate",
    "transfer",
    "chain",
    "regression",
    "term",
    "fund",
    "interest_years",
    "lambda",
)


class Verdict(StrEnum):
    MATCH = "match"
    MISS = "miss"
    NOT_JUDGED = "not_judged"


@dataclass(frozen=True)
class Check:
    """One published figure beside ours. `allowance` is in its unit, or None if none is fair."""

    table: str
    case: str
    column: str
    ours: float
    published: float
    allowance: float | None

    @property
    def difference(self) -> float:
        return self.ours - self.published

    @property
    def verdict(self) -> Verdict:
        if self.allowance is None:
            return Verdict.NOT_JUDGED
        return Verdict.MATCH if round(abs(self.difference), 9) <= self.allowance else Verdict.MISS

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"difference": self.difference, "verdict": self.verdict.value}


def case_of(row: Row) -> str:
    """As the published file writes it: `sites=78 transfer=15`."""
    values = ((name, row[name]) for name in CASE_COLUMNS if name in row)
    return " ".join(f"{name}={v}" if isinstance(v, str) else f"{name}={v:g}" for name, v in values)


def checks(tables: Rows, unjudged: tuple[str, ...] = ()) -> list[Check]:
    ours = {(name, case_of(row)): row for name, rows in tables.items() for row in rows}
    found = []
    for line in csv.DictReader(PUBLISHED_FILE.read_text("utf-8").splitlines()):
        table, case, column, published, allowed = line.values()
        allowance = float(allowed.removesuffix("%")) if allowed and table not in unjudged else None
        if allowance is not None and allowed.endswith("%"):
            allowance *= abs(float(published)) / 100
        value = ours[table, case][column]
        found.append(Check(table, case, column, value, float(published), allowance))
    return found
