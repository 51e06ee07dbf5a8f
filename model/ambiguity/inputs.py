"""The regressions behind γ and θ, built from a table's columns or from the authors' files."""

from dataclasses import dataclass, replace

import numpy as np

from model.ambiguity.regression import Design, Projection, Regression
from model.arrays import Floats, Ints
from model.errors import InputError
from model.messages import Message
from model.sites.bundled import bundled_sites
from model.sites.table import REGRESSOR_COLUMNS, Sites

OBSERVED_COLUMN = "log_co2e_ha_2017"
GAMMA_TERMS = ("intercept", *REGRESSOR_COLUMNS, "lat_lon")
CATTLE_PRICE_2017 = 44.9736197781184  # turns slaughter value into units of the cattle price
MIN_GROUPS = 3  # with fewer, the spread of the group effects has no posterior


@dataclass(frozen=True, eq=False)
class Inputs:
    """`source` is "bundled" (the fine grid's observations) or "own"."""

    regression: Regression
    projection: Projection
    terms: tuple[str, ...]
    groups: Ints  # the label of each group effect
    source: str

    def without_groups(self) -> "Inputs":
        """The 2023 draft's regression."""
        regression, projection = self.regression, self.projection
        return replace(
            self,
            regression=replace(regression, design=replace(regression.design, group_count=0)),
            projection=replace(projection, design=replace(projection.design, group_count=0)),
            groups=self.groups[:0],
        )


def site_regressors(sites: Sites) -> tuple[Floats, Ints]:
    """Each site's regressors, in the order of GAMMA_TERMS, and its group's label."""
    if "gamma_fit_x" in sites.attachments:
        return sites.attachments["gamma_fit_x"], sites.attachments["gamma_fit_group"]
    needed = (*REGRESSOR_COLUMNS, "id_group")
    sites.require(Message("regression.feature"), *needed)
    for name in needed:
        if (empty := ~np.isfinite(sites.columns[name])).any():
            raise InputError(Message("regression.empty", name=name, site=int(sites.ids[empty][0])))
    rain, heat, lat, lon, group = (sites.columns[name] for name in needed)
    regressors = np.column_stack([np.ones(len(sites)), rain, heat, lat, lon, lat * lon])
    return regressors, group.astype(np.int64)


def observed_sites(sites: Sites) -> Sites:
    """`sites` if its own observations can carry the γ regression, or else the fine grid."""
    if OBSERVED_COLUMN in sites.columns and not _flaw(*_observations(sites)):
        return sites
    return bundled_sites(1043)


def gamma_inputs(sites: Sites) -> Inputs:
    files, at_sites = sites.attachments, site_regressors(sites)
    if "gamma_reg_x" in files:
        observations = _usable("gamma_reg", *(files[f"gamma_reg_{n}"] for n in ("x", "y", "group")))
        source = "own"
    else:
        observed = observed_sites(sites)
        observations = _observations(observed)
        source = "bundled" if observed is bundled_sites(1043) else "own"
    regressors, outcome, labels = observations
    groups, (design, site_design) = designs((regressors, labels), at_sites)
    regression = Regression(design, outcome, np.ones(len(outcome)))
    return Inputs(regression, Projection(site_design), GAMMA_TERMS, groups, source)


def municipal_inputs(sites: Sites) -> Inputs | None:
    """The θ regression, if the data came with the municipal files."""
    if sites.theta_is_reconstructed:
        return None
    from scipy.sparse import csr_array

    files = sites.attachments
    pasture = files["theta_reg_weight"]
    counted = pasture > 0
    regressors, outcome, labels = _usable(
        "theta_reg", *(files[f"theta_reg_{name}"][counted] for name in ("x", "y", "group"))
    )
    weight = pasture[counted] / (pasture[counted].std(ddof=1) or pasture[counted][0])

    site, area = files["theta_fit_site"].astype(np.int64), files["theta_fit_area"]
    covered = np.bincount(site, area, len(sites))
    if not (covered > 0).all():
        bare = int(sites.ids[covered.argmin()])
        raise InputError(Message("regression.no_municipality", site=bare))
    # A municipality has a row for each site it touches, and needs working out only once.
    rows, row = np.unique(
        np.column_stack([files["theta_fit_x"], files["theta_fit_group"]]),
        axis=0,
        return_inverse=True,
    )
    shares = csr_array(
        (area / covered[site] / CATTLE_PRICE_2017, (site, row.ravel())), (len(sites), len(rows))
    )
    groups, (design, row_design) = designs((regressors, labels), (rows[:, :-1], rows[:, -1]))
    terms = tuple(f"beta_{column}" for column in range(design.slope_count))
    regression = Regression(design, outcome, weight)
    return Inputs(regression, Projection(row_design, shares), terms, groups, "own")


def designs(*parts: tuple[Floats, np.ndarray]) -> tuple[Ints, list[Design]]:
    """Number the groups of several (regressors, labels) alike. One never observed has an effect
    too, which follows its prior."""
    groups = np.unique(np.concatenate([labels for _, labels in parts]))
    return groups.astype(np.int64), [
        Design(np.asarray(regressors, np.float64), np.searchsorted(groups, labels), len(groups))
        for regressors, labels in parts
    ]


def _observations(sites: Sites) -> tuple[Floats, Floats, Ints]:
    regressors, labels = site_regressors(sites)
    outcome = sites.columns[OBSERVED_COLUMN]
    seen = np.isfinite(outcome)
    return regressors[seen], outcome[seen], labels[seen]


def _usable(
    name: str, regressors: Floats, outcome: Floats, labels: Ints
) -> tuple[Floats, Floats, Ints]:
    if flaw := _flaw(regressors, outcome, labels):
        raise InputError(Message("regression.unfit", name=name, flaw=flaw))
    return regressors, outcome, labels


def _flaw(regressors: Floats, outcome: Floats, labels: Ints) -> str | None:
    """Why these observations have no proper posterior, if they have none."""
    if not (np.isfinite(regressors).all() and np.isfinite(outcome).all()):
        return Message("regression.not_finite")
    groups, group = np.unique(labels, return_inverse=True)
    if len(groups) < MIN_GROUPS:
        return Message("regression.few_groups", fewest=MIN_GROUPS)
    if len(outcome) <= regressors.shape[1] + len(groups):
        return Message("regression.few_observations")
    if np.linalg.matrix_rank(regressors, rtol=1e-6) < regressors.shape[1]:
        return Message("regression.collinear")
    table = np.column_stack([regressors, outcome])
    means = np.array([np.bincount(group, column) for column in table.T]) / np.bincount(group)
    within = table - means.T[group]
    residual = within[:, -1] - within[:, :-1] @ np.linalg.lstsq(within[:, :-1], within[:, -1])[0]
    return Message("regression.exact") if residual.std() < 1e-6 else None
