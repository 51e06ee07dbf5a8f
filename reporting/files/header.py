"""What every download says about itself: its scenarios, warnings, versions and credit."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from model.constants import DATA_CREDIT, OBSERVED_CREDIT
from model.parameters import TODAY
from model.scenario import DEFAULTS, Scenario
from model.sites.source import Data, sites_for
from model.sites.table import Sites
from model.version import MODEL_VERSION, VERSION
from reporting.describe import MAIN_FIELDS, describe, stated
from reporting.words import Words

PRODUCT = "Amazon Planner"
# Raise it when a column, sheet, layer or key is renamed, removed or changes its meaning.
FORMAT_VERSION = 2

ALWAYS_STATED = (*MAIN_FIELDS, "discount_rate", "horizon", "start_year")
_CREDITS = {DATA_CREDIT: "about.credit", OBSERVED_CREDIT: "about.observed_credit"}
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
    warnings: tuple[str, ...] = ()
    model_version: int = MODEL_VERSION

    @property
    def version(self) -> str:
        return self.words("about.version", version=VERSION, model=self.model_version)

    @property
    def credit(self) -> str:
        """For the data that the numbers rest on."""
        observed = (
            sites.observed_credit
            for _, scenario, sites in self.subjects
            if any(getattr(scenario, name) != DEFAULTS[name] for name in TODAY)
        )
        return self._credits([*(sites.credit for *_, sites in self.subjects), *observed])

    @property
    def whole_credit(self) -> str:
        """With that for the observed land, which figures and tables of sites show in any case."""
        pairs = ((sites.credit, sites.observed_credit) for *_, sites in self.subjects)
        return self._credits(text for pair in pairs for text in pair)

    @property
    def caveats(self) -> list[str]:
        ambiguous = any(subject.scenario.xi < float("inf") for subject in self.subjects)
        keys = ["about.benchmark", *(["about.worst_case"] if ambiguous else [])]
        return [*map(self.words, keys), *map(self._said, self.notes)]

    @property
    def said_warnings(self) -> list[str]:
        """Doubts about the data are among them, whatever the file."""
        doubts = (doubt for subject in self.subjects for doubt in subject.sites.warnings)
        return list(dict.fromkeys(map(self._said, [*doubts, *self.warnings])))

    def footer(self, has_map: bool = False) -> list[str]:
        """The paragraphs under an image."""
        words = self.words
        scenarios = (
            f"{name}: {words('about.site_count', count=len(sites))} · "
            + describe(words, scenario, stated_parameters(scenario))
            for name, scenario, sites in self.subjects
        )
        small_print = [*self.caveats, self.version, self.whole_credit]
        return [
            *(words("about.warning", text=text) for text in self.said_warnings),
            *scenarios,
            " ".join(small_print + [words("about.map_credit")] * has_map),
        ]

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
        observed = self._credits(subject.sites.observed_credit for subject in self.subjects)
        return {
            "product": PRODUCT,
            "version": VERSION,
            "model_version": self.model_version,
            "format_version": FORMAT_VERSION,
            **first,
            **({"pins": pins} if pins else {}),
            "credit": self.credit,
            **({"observed_credit": observed} if observed else {}),
            "notes": " ".join(self.caveats),
            "warnings": self.said_warnings,
        }

    def rows(self, units: Mapping[str, str]) -> dict[str, str]:
        """`to_dict` and `units` with every value as text: JSON, where it is not text already."""
        return {
            key: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            for key, value in (self.to_dict() | {"units": dict(units)}).items()
        }

    def _credits(self, texts: Iterable[str]) -> str:
        distinct = filter(None, dict.fromkeys(texts))
        return " ".join(self.words(_CREDITS[t]) if t in _CREDITS else one_line(t) for t in distinct)

    def _said(self, text: str) -> str:
        return one_line(self.words.cause(text))


def header_for(
    scenarios: Scenario | Mapping[str, Scenario],
    data: Data = None,
    *,
    language: str = "en",
    notes: Iterable[str] = (),
    warnings: Iterable[str] = (),
) -> Header:
    """The header of a table about one scenario, or about several by name."""
    words = Words(language, "report")
    named = {"": scenarios} if isinstance(scenarios, Scenario) else scenarios
    subjects = tuple(
        Subject(name, scenario, sites_for(scenario, data))
        for name, scenario in zip(distinct_names(named, words), named.values(), strict=True)
    )
    return Header(subjects, words, tuple(notes), tuple(warnings))


def one_line(text: object) -> str:
    """`text` without what no file format can be trusted to hold."""
    return " ".join(_UNPRINTABLE.sub(" ", str(text)).split())


def distinct_names(names: Iterable[str], words: Words) -> list[str]:
    """Each on one line, none empty, and no two alike."""
    found: list[str] = []
    for given in names:
        name = stem = one_line(given) or words("this_scenario")
        copies = 1
        while name in found:
            copies += 1
            name = f"{stem} ({copies})"
        found.append(name)
    return found


def stated_parameters(*scenarios: Scenario) -> list[str]:
    """The main parameters, and any other that one of `scenarios` changes."""
    return [name for name in stated(*scenarios, always=ALWAYS_STATED) if name != "sites"]
