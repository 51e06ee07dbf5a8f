"""Data drawn from the model itself, with known parameters."""

import dataclasses

import numpy as np

from model.ambiguity.regression import Design, Regression
from model.sites.bundled import bundled_sites

SLOPES = np.array([4.0, 0.3, -0.2, 0.1, 0.0, 0.25, -0.15, 0.05])
SIGMA_U, SIGMA_V = 0.35, 0.3
MUNICIPALITIES, BASINS = 480, 60


def municipal_sites(seed=1):
    """The 78 sites with the attachments of the municipal files, and each site's true θ."""
    random, sites = np.random.default_rng(seed), bundled_sites(78)
    regressors = np.column_stack(
        [np.ones(MUNICIPALITIES), random.standard_normal((MUNICIPALITIES, 7))]
    )
    basin = np.sort(random.integers(BASINS, size=MUNICIPALITIES))
    truth = regressors @ SLOPES + random.normal(0, SIGMA_V, BASINS)[basin]
    pasture = random.lognormal(10, 0.8, MUNICIPALITIES)
    noise = random.normal(0, SIGMA_U / np.sqrt(pasture / pasture.std(ddof=1)))
    # Each site overlaps eight municipalities, and shares two of them with the next.
    site = np.repeat(np.arange(78), 8)
    municipality = 6 * site + np.tile(np.arange(8), 78)
    area = random.uniform(1, 10, len(site))
    label = 100 + 3 * basin
    attachments = {
        "theta_reg_x": regressors,
        "theta_reg_y": truth + noise,
        "theta_reg_weight": pasture,
        "theta_reg_group": label,
        "theta_fit_x": regressors[municipality],
        "theta_fit_group": label[municipality],
        "theta_fit_site": site,
        "theta_fit_area": area,
    }
    value = np.bincount(site, area * np.exp(truth[municipality])) / np.bincount(site, area)
    return dataclasses.replace(sites, attachments=attachments), value / 44.9736197781184


def ungrouped_regression(count=25):
    random = np.random.default_rng(2)
    regressors = np.column_stack([np.ones(count), random.standard_normal((count, 2))])
    weight = random.uniform(0.2, 3, count)
    outcome = regressors @ [1, 0.5, -0.5] + random.normal(0, 0.4 / np.sqrt(weight))
    return Regression(Design(regressors, np.zeros(count, np.int64), 0), outcome, weight)


def with_columns(sites, rows=slice(None), drop=(), **changed):
    columns = {name: values[rows] for name, values in sites.columns.items() if name not in drop}
    return dataclasses.replace(sites, ids=sites.ids[rows], columns=columns | changed)
