"""The paper's study, beside its published figures."""

from model.analysis.reproduction.study import Reproduction
from reporting.figures import Figure
from reporting.results.reproduction import checks, plates
from reporting.tables import Table
from reporting.words import Words


def sentence(study: Reproduction, words: Words) -> str:
    counts = study.verdicts
    return words.of("reproduction")("verdict", judged=counts["match"] + counts["miss"], **counts)


def tables(study: Reproduction, words: Words) -> list[Table]:
    missed = [check for check in study.checks if check.verdict == "miss"]
    return [checks.summary(study, words), *[checks.listed(missed, words)] * bool(missed)]


def figures(study: Reproduction, words: Words) -> dict[str, Figure]:
    return plates.by_transfer(study, words)
