"""The regressions behind the baseline: their terms' densities and quantiles, and R²."""

from collections.abc import Sequence

import pandas as pd

from model.ambiguity.summary import LEVEL_NAMES, SD_TERMS, Summary
from model.analysis.uncertainty.doubt import Curves
from reporting.figures import Chart
from reporting.results.uncertainty.sides import density_chart, density_lines
from reporting.tables import Table
from reporting.words import Words


def term_names(summary: Summary, words: Words) -> dict[str, str]:
    """A reconstruction's slopes are departures from unknown values, so they are left out."""
    terms = SD_TERMS if summary.r_squared is None else summary.terms
    return {term: _term_name(words.of("uncertainty"), term) for term in terms}


def title(summary: Summary, words: Words, name: str) -> str:
    """`name` is "gamma" or "theta"."""
    words = words.of("uncertainty")
    if summary.r_squared is None:
        return words("fit.theta_reconstructed")
    text = words(f"fit.{name}")
    return text if SD_TERMS[-1] in summary.terms else words("fit.no_groups", title=text)


def quantile_table(
    summary: Summary, words: Words, name: str, source: str, notes: Sequence[str] = ()
) -> Table:
    words = words.of("uncertainty")
    names = term_names(summary, words) | {"r_squared": words("fit.r_squared")}
    return Table(
        title(summary, words, name),
        pd.DataFrame({"term": names[t], **band} for t, band in summary.bands.items() if t in names),
        labels={"term": words("fit.term")} | {each: words(f"trust.{each}") for each in LEVEL_NAMES},
        digits=dict.fromkeys(LEVEL_NAMES, 4),
        total=summary.r_squared is not None,
        notes=[words(f"fit.source.{source}"), *notes],
    )


def term_densities(summary: Summary, curves: Curves, words: Words, name: str, term: str) -> Chart:
    """`curves` holds the baseline's density, and may hold the worst case's."""
    words = words.of("uncertainty")
    lines, label = density_lines(words, curves), _term_name(words, term)
    return density_chart(words, title(summary, words, name), lines, label, words("fit.alt"))


def _term_name(words: Words, term: str) -> str:
    if term.startswith("beta_"):
        return words("fit.column", number=int(term.removeprefix("beta_")) + 1)
    return words(f"terms.{term}")
