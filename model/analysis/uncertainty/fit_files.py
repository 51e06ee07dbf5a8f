"""A fit as labelled arrays, and as the four files that `amazon-planner fit` writes."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from model.ambiguity.summary import LEVEL_NAMES, LEVELS, SD_TERMS, band
from model.analysis.uncertainty.fitting import FORMAT_VERSION, Fit
from model.atomic import save_bytes
from model.errors import InputError
from model.version import VERSION


def as_dataset(fit: Fit) -> xr.Dataset:
    chains, draws, _ = fit.gamma.draws.precisions.shape
    sample = ("chain", "draw")
    variables: dict[str, Any] = {}
    coords: dict[str, Any] = {"chain": range(chains), "draw": range(draws), "site": fit.sites.ids}
    for name, fitted in fit.parameters.items():
        terms = fitted.inputs.terms
        slopes, effects = np.split(fitted.draws.coefficients, [len(terms)], axis=-1)
        coords |= {f"{name}_term": list(terms), f"{name}_group": fitted.inputs.groups}
        variables[name] = ((*sample, "site"), fitted.site_draws.astype(np.float32))
        variables[f"{name}_beta"] = ((*sample, f"{name}_term"), slopes)
        variables[f"{name}_nu"] = ((*sample, f"{name}_group"), effects)
        for column, term in enumerate(SD_TERMS):
            variables[f"{name}_{term}"] = (sample, fitted.draws.precisions[..., column] ** -0.5)
    attributes = {
        "format_version": FORMAT_VERSION,
        "version": VERSION,
        "engine": fit.engine,
        "seed": fit.scenario.seed,
        "credit": fit.sites.credit,
    }
    return xr.Dataset(variables, coords, attributes)


def site_table(fit: Fit) -> pd.DataFrame:
    columns: dict[str, Any] = {"id": fit.sites.ids}
    for name, fitted in fit.parameters.items():
        columns[f"{name}_fit"] = fitted.site_means
        columns[f"{name}_sd"] = fitted.site_draws.std((0, 1), ddof=1)
        points = np.quantile(fitted.site_draws, LEVELS, axis=(0, 1))
        columns |= {f"{name}_{level}": row for level, row in zip(LEVEL_NAMES, points, strict=True)}
    return pd.DataFrame(columns)


def quantile_table(fit: Fit) -> pd.DataFrame:
    rows = []
    for name, fitted in fit.parameters.items():
        summary = fitted.summary
        assert summary.r_squared is not None
        bands = summary.quantiles | {"r_squared": band(summary.r_squared)}
        rows += [{"parameter": name, "term": term, **points} for term, points in bands.items()]
    return pd.DataFrame(rows)


def prepare_folder(folder: str | PathLike[str]) -> Path:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror or error}") from error
    return Path(folder)


def save(fit: Fit, folder: str | PathLike[str]) -> None:
    files = {
        # ArviZ looks for the draws in a group of this name.
        "draws.nc": bytes(fit.dataset.to_netcdf(group="posterior", engine="h5netcdf")),
        "site_means.csv": site_table(fit).to_csv(index=False).encode(),
        "quantiles.csv": quantile_table(fit).to_csv(index=False).encode(),
        "fit.json": json.dumps(fit.to_dict(), allow_nan=False, indent=1).encode(),
    }
    target = prepare_folder(folder)
    for name, content in files.items():
        save_bytes(target / name, content)
