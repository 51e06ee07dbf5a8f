"""A fit as labelled arrays, and as the four files that `amazon-planner fit` writes."""

import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from model.ambiguity.summary import LEVEL_NAMES, LEVELS, SD_TERMS
from model.analysis.uncertainty.parameter_fit import ParameterFit
from model.arrays import Ints
from model.atomic import save_bytes
from model.errors import InputError
from model.messages import Message

Fits = Mapping[str, ParameterFit]


def as_dataset(fits: Fits, ids: Ints, attributes: Mapping[str, Any]) -> xr.Dataset:
    chains, draws, _ = fits["gamma"].draws.precisions.shape
    sample = ("chain", "draw")
    variables: dict[str, Any] = {}
    coords: dict[str, Any] = {"chain": range(chains), "draw": range(draws), "site": ids}
    for name, fitted in fits.items():
        terms = fitted.inputs.terms
        slopes, effects = np.split(fitted.draws.coefficients, [len(terms)], axis=-1)
        coords[f"{name}_term"] = list(terms)
        variables[name] = ((*sample, "site"), fitted.site_draws.astype(np.float32))
        variables[f"{name}_beta"] = ((*sample, f"{name}_term"), slopes)
        if effects.size:
            coords[f"{name}_group"] = fitted.inputs.groups
            variables[f"{name}_nu"] = ((*sample, f"{name}_group"), effects)
        sds = np.moveaxis(fitted.draws.precisions**-0.5, -1, 0)
        variables |= {f"{name}_{t}": (sample, sd) for t, sd in zip(SD_TERMS, sds, strict=False)}
    return xr.Dataset(variables, coords, attributes)


def site_table(fits: Fits, ids: Ints) -> pd.DataFrame:
    columns: dict[str, Any] = {"id": ids}
    for name, fitted in fits.items():
        columns[f"{name}_fit"] = fitted.site_means
        columns[f"{name}_sd"] = fitted.site_draws.std((0, 1), ddof=1)
        points = np.quantile(fitted.site_draws, LEVELS, axis=(0, 1))
        columns |= {f"{name}_{level}": row for level, row in zip(LEVEL_NAMES, points, strict=True)}
    return pd.DataFrame(columns)


def quantile_table(fits: Fits) -> pd.DataFrame:
    return pd.DataFrame(
        {"parameter": name, "term": term, **points}
        for name, fitted in fits.items()
        for term, points in fitted.summary.bands.items()
    )


def save(
    fits: Fits, dataset: xr.Dataset, summary: Mapping[str, Any], folder: str | PathLike[str]
) -> None:
    files = {
        # ArviZ looks for the draws in a group of this name.
        "draws.nc": bytes(dataset.to_netcdf(group="posterior", engine="h5netcdf")),
        "site_means.csv": site_table(fits, dataset.site.values).to_csv(index=False).encode(),
        "quantiles.csv": quantile_table(fits).to_csv(index=False).encode(),
        "fit.json": json.dumps(summary, allow_nan=False, indent=1).encode(),
    }
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = str(error.strerror or error)
        raise InputError(Message("fit.no_folder", folder=str(folder), reason=reason)) from error
    for name, content in files.items():
        save_bytes(Path(folder) / name, content)
