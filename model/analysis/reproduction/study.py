"""Runs the parts that the cache lacks, and gathers them into one result."""

import json
import time
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from model.ambiguity import cmdstan
from model.analysis.price_risk.planning import price_risk
from model.analysis.price_risk.result import PriceRisk
from model.analysis.reproduction import parts, published
from model.analysis.reproduction.parts import Part, Rows
from model.analysis.reproduction.published import Check, Verdict
from model.conveniences import Shown
from model.errors import Progress
from model.messages import Message
from model.parallel import map_unordered
from model.scenario import Scenario
from model.sites.bundled import bundled_sites
from model.storage.cache import CacheChoice, cache_key, open_cache
from model.version import MODEL_VERSION, VERSION

_FAN_TRANSFERS, _FAN_PATHS = (0, 15), 10


@dataclass(frozen=True, eq=False, repr=False)
class Reproduction(Shown):
    """The paper's study: `tables` of rows by name, and `checks` against the published figures.

    Money is in US$ billion of 2017, prices in US$ a tonne, and carbon in Gt CO2e.
    """

    tables: Rows = field(compare=False)
    engine: str  # that found the worst cases: "stan" or "fast"
    quick: bool
    fans: dict[int, PriceRisk]  # by transfer
    cache: CacheChoice = True  # where its figures look for their runs
    seconds: float = 0.0
    report: Path | None = None

    def __repr__(self) -> str:
        return f"Reproduction({len(self.tables)} tables, {self.verdicts})"

    @cached_property
    def checks(self) -> list[Check]:
        """Each published figure beside ours, with the difference and a verdict."""
        return published.checks(self.tables, ("value_simulated",) if self.quick else ())

    @property
    def verdicts(self) -> dict[str, int]:
        """How many checks have each verdict."""
        counts = Counter(check.verdict for check in self.checks)
        return {verdict.value: counts[verdict] for verdict in Verdict}

    @property
    def warnings(self) -> list[str]:
        if self.quick:
            return [Message("reproduction.quick", paths=parts.QUICK_PATHS)]
        return [] if self.engine == "stan" else [Message("reproduction.no_stan")]

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner reproduce --json` prints."""
        # JSON has no infinity, so ξ = ∞ is the text "inf".
        tables = json.loads(json.dumps(self.tables), parse_constant=lambda _: "inf")
        return {
            "version": VERSION,
            "model_version": MODEL_VERSION,
            "engine": self.engine,
            "quick": self.quick,
            "seconds": self.seconds,
            "report": self.report and str(self.report),
            "verdicts": self.verdicts,
            "checks": [check.to_dict() for check in self.checks],
            "tables": tables,
            "warnings": self.warnings,
        }


def run_study(
    cache: CacheChoice,
    quick: bool,
    workers: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Reproduction:
    """Each part is cached as it finishes, so a run that was stopped goes on from there."""
    began, store = time.perf_counter(), open_cache(cache)
    engine = "stan" if not quick and cmdstan.is_available() and find_spec("arviz") else "fast"
    every = parts.parts(quick, engine)
    keys = [_key(part) for part in every]
    done = {key: str(entry["json"]) for key in keys if (entry := store.load(key)) is not None}
    left = [position for position, key in enumerate(keys) if key not in done]

    def report(*_: int) -> None:
        if progress is not None:
            progress(len(done), len(every))

    report()
    pool: dict[str, Any] = {"workers": workers, "scheduler": scheduler}
    for position, text in map_unordered(Part.as_json, [every[each] for each in left], **pool):
        done[keys[left[position]]] = text
        store.store(keys[left[position]], {"json": text})
        report()

    tables: Rows = {}
    for key in keys:
        for name, rows in json.loads(done[key]).items():
            tables.setdefault(name, []).extend(rows)
    paths = parts.QUICK_PATHS if quick else _FAN_PATHS
    fans = {
        transfer: price_risk(Scenario(sites=78, transfer=transfer), cache, paths=paths, **pool)
        for transfer in _FAN_TRANSFERS
    }
    return Reproduction(tables, engine, quick, fans, cache, time.perf_counter() - began)


def _key(part: Part) -> str:
    data = [bundled_sites(grid).digest for grid in parts.GRIDS]
    return cache_key("study", part=part.compute.__name__, options=part.options, data=data)
