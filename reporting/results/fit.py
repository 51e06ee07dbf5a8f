"""A fit of the baseline regressions."""

from model.analysis.uncertainty.doubt import smoothed
from model.analysis.uncertainty.fitting import Fit
from model.analysis.uncertainty.parameter_fit import ParameterFit
from reporting.figures import Figure
from reporting.results.uncertainty import regressions
from reporting.tables import Table
from reporting.words import Words


def sentence(fit: Fit, words: Words) -> str:
    words = words.of("uncertainty")
    return " ".join([words(f"fit.by.{fit.engine}"), *[words("fit.no_theta")] * (fit.theta is None)])


def figures(fit: Fit, words: Words) -> dict[str, Figure]:
    """Each term's density, named like gamma_intercept."""
    summaries = {name: fitted.summary for name, fitted in fit.parameters.items()}
    return {
        f"{name}_{term}": regressions.term_densities(summary, smoothed(draws), words, name, term)
        for name, summary in summaries.items()
        for term, draws in zip(summary.terms, summary.draws.T, strict=True)
    }


def tables(fit: Fit, words: Words) -> list[Table]:
    words = words.of("uncertainty")
    return [
        regressions.quantile_table(
            each.summary, words, name, each.inputs.source, _notes(each, words)
        )
        for name, each in fit.parameters.items()
    ]


def _notes(fitted: ParameterFit, words: Words) -> list[str]:
    inputs, checks = fitted.inputs, fitted.diagnostics
    count = words.number(len(inputs.regression.outcome))
    if checks is None:
        return [words("fit.observations", count=count)]
    sampling = words(
        "fit.checks",
        r_hat=words.number(checks.r_hat, 3),
        bulk=words.number(checks.ess_bulk),
        tail=words.number(checks.ess_tail),
        divergences=checks.divergences,
    )
    return [words("fit.in_groups", count=count, groups=len(inputs.groups)), sampling]
