"""What filling the cache did."""

import numpy as np
import pandas as pd

from model.analysis.batch.precompute import CacheBuild
from reporting.figures import BarChart, Bars, Figure, palette
from reporting.tables import Table
from reporting.words import Words


def sentence(built: CacheBuild, words: Words) -> str:
    seconds, counts = words.number(built.seconds, 1), _counts(built)
    return words.of("batch")("built", seconds=seconds, folder=built.folder, **counts)


def tables(built: CacheBuild, words: Words) -> list[Table]:
    words, counts = words.of("batch"), _counts(built)
    labels = {name: words(f"count.{name}") for name in counts}
    return [Table(words("runs"), pd.DataFrame([counts]), labels=labels)]


def figures(built: CacheBuild, words: Words) -> dict[str, Figure]:
    words, counts = words.of("batch"), _counts(built)
    bars = Bars(words("runs"), np.array(list(counts.values())), palette.SCENARIO)
    names = [words(f"count.{name}") for name in counts]
    return {"runs": BarChart(words, words("runs"), names, [bars], x_label=words("runs"))}


def _counts(built: CacheBuild) -> dict[str, int]:
    return {"solved": built.solved, "cached": built.already_cached, "failed": len(built.failures)}
