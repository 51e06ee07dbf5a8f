"""What checking a user's files found."""

from dataclasses import dataclass
from typing import Any

from model.conveniences import Shown
from model.sites.needs import missing_by_feature
from model.sites.reading.findings import DataProblem, Findings
from model.sites.table import Sites


@dataclass(frozen=True, repr=False)
class DataReport(Shown):
    """What `check_data` found.

    Attributes:
        problems: What stops the data from being used, each with its file, row and column.
        notes: The rows and columns that were left out.
        sites: The checked sites; None when there are problems.
        doubts: What looks wrong and can still be used. `warnings` gives them as a list.
        understood: The units, totals, means and joins, said back.
    """

    problems: tuple[DataProblem, ...]
    notes: tuple[str, ...]
    sites: Sites | None
    doubts: tuple[str, ...] = ()
    understood: tuple[str, ...] = ()

    @classmethod
    def of(cls, findings: Findings, sites: Sites | None = None) -> "DataReport":
        said = (tuple(findings.warnings), tuple(findings.understood))
        return cls(findings.in_order(), tuple(findings.notes), sites, *said)

    def __repr__(self) -> str:
        counts = f"{len(self.problems)} problems, {len(self.doubts)} warnings"
        return f"DataReport({self.sites!r}, {counts})"

    @property
    def ok(self) -> bool:
        """Whether the data can be used. It may still have warnings."""
        return not self.problems

    @property
    def warnings(self) -> list[str]:
        """The doubts, which follow the data into every result."""
        return list(self.doubts)

    @property
    def unavailable(self) -> dict[str, list[str]]:
        """Each feature that these sites cannot serve, with the columns that it lacks."""
        return {} if self.sites is None else missing_by_feature(self.sites)

    def to_dict(self) -> dict[str, Any]:
        """The report as JSON values, as `check-data --json` prints it."""
        return {
            "ok": self.ok,
            "sites": None if self.sites is None else len(self.sites),
            "problems": [each.to_dict() for each in self.problems],
            "unavailable": self.unavailable,
            "notes": list(self.notes),
            "understood": list(self.understood),
            "warnings": self.warnings,
        }
