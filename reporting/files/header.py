"""What every download says about itself: its scenarios, versions and credit."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from model.constants import DATA_CREDIT
from model.parameters import PARAMETERS, Kind
from model.scenario import Scenario
from model.sites.source import Data, sites_for
from model.sites.table import Sites
from model.version import MODEL_VERSION, VERSION
from reporting.words import Words

PRODUCT = "Amazon Planner"
# Raise it when a column, sheet, layer or key is renamed, removed or changes its meaning.
FORMAT_VERSION = 1

ALWAYS_STATED = ("carbon_price", "transfer", "cattle_price", "xi", "discount_rate", "horizon")
_LONGEST_LIST = 6
# Control characters, lone surrogates, and the marks that reverse the direction of what follows.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


class Subject(NamedTuple):
    name: str
    scenario: Scenario
    sites: Sites


@dataclass(frozen=True)
class Header:
    subjects: tuple[Subject, ...]
    words: Words
    notes: tuple[str, ...] = ()
    model_version: int = MODEL_VERSION

    @property
    def version(self) -> str:
        return self.words("about.version", version=VERSION, model=self.model_version)

    @property
    def credit(self) -> str:
        credits = dict.fromkeys(subject.sites.credit for subject in self.subjects)
        bundled = self.words("about.credit")
        return " ".join(bundled if text == DATA_CREDIT else one_line(text) for text in credits)

    @property
    def caveats(self) -> list[str]:
        ambiguous = any(subject.scenario.xi < float("inf") for subject in self.subjects)
        keys = ["about.benchmark", *(["about.worst_case"] if ambiguous else [])]
        return [*map(self.words, keys), *map(one_line, self.notes)]

    def to_dict(self) -> dict[str, Any]:
        """For a file's metadata. The first subject is at the top, and any others are "pins"."""
        first, *pins = (
            {
                "name": name,
                "scenario": scenario.to_dict(),
                "data": {"name": one_line(sites.name), "sites": len(sites), "hash": sites.digest},
            }
            for name, scenario, sites in self.subjects
        )
        return {
            "product": PRODUCT,
            "version": VERSION,
            "model_version": self.model_version,
            "format_version": FORMAT_VERSION,
            **first,
            **({"pins": pins} if pins else {}),
            "credit": self.credit,
            "notes": " ".join(self.caveats),
        }

    def rows(self, units: Mapping[str, str]) -> dict[str, str]:
        """`to_dict` and `units` with every value as text: JSON, where it is not text already."""
        return {
            key: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            for key, value in (self.to_dict() | {"units": dict(units)}).items()
        }


def header_for(
    scenarios: Scenario | Mapping[str, Scenario],
    data: Data = None,
    *,
    language: str = "en",
    notes: Iterable[str] = (),
) -> Header:
    """The header of a table about one scenario, or about several by name."""
    words = Words(language, "report")
    named = {"": scenarios} if isinstance(scenarios, Scenario) else scenarios
    subjects = tuple(
        Subject(name, scenario, sites_for(scenario, data))
        for name, scenario in zip(distinct_names(named, words), named.values(), strict=True)
    )
    return Header(subjects, words, tuple(notes))


def one_line(text: object) -> str:
    """`text` without what no file format can be trusted to hold."""
    return " ".join(_UNPRINTABLE.sub(" ", str(text)).split())


def distinct_names(names: Iterable[str], words: Words) -> list[str]:
    """Each on one line, none empty, and no two alike."""
    found: list[str] = []
    for given in names:
        name = stem = one_line(given) or words("common.this_scenario")
        copies = 1
        while name in found:
            copies += 1
            name = f"{stem} ({copies})"
        found.append(name)
    return found


def stated_parameters(*scenarios: Scenario) -> list[str]:
    """The main parameters, and any other that one of `scenarios` changes."""
    changed = {name for scenario in scenarios for name in scenario.changes()} - {"sites"}
    stated = {*ALWAYS_STATED, *changed}
    if all(scenario.transfer_table for scenario in scenarios):
        stated.remove("transfer")  # the table stands in its place
    return [name for name in PARAMETERS if name in stated]


def parameter_text(scenario: Scenario, name: str, words: Words) -> str:
    """A parameter's value for a reader. A long list is cut; the metadata holds all of it."""
    value, parameter = getattr(scenario, name), PARAMETERS[name]
    if value is None or value == ():
        return words("common.calibrated" if name == "carbon_price" else "common.none")
    if isinstance(value, bool):
        return words("common.yes" if value else "common.no")
    if not isinstance(value, tuple):
        return words.short(value, 10) if isinstance(value, float) else str(value)
    if parameter.kind is Kind.YEAR_TABLE:
        items = [f"{year}: {words.short(round(price, 2), 10)}" for year, price in value]
    else:
        items = [words.short(round(v, 2), 10) if isinstance(v, float) else str(v) for v in value]
    if len(items) > _LONGEST_LIST:
        items = [*items[: _LONGEST_LIST - 2], "…", items[-1]]
    return "; ".join(items)


def scenario_line(subject: Subject, words: Words) -> str:
    """The scenario in a sentence or two, for the foot of an image."""
    parts = [
        f"{words(f'parameter.{name}')} {parameter_text(subject.scenario, name, words)} "
        f"{words.unit(PARAMETERS[name].unit) if name != 'xi' else ''}".strip()
        for name in stated_parameters(subject.scenario)
    ]
    return " · ".join([words("common.site_count", count=len(subject.sites)), *parts])
