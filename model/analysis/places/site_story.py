"""One site's path, and why it goes that way."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from model.analysis.places import observed
from model.analysis.places.finding import site_position
from model.analysis.places.hectare import Hectare, hectares
from model.arrays import Floats, Ints
from model.conveniences import Shown
from model.planner.run import Run
from model.scenario import Scenario
from model.sites import geography


@dataclass(frozen=True, eq=False, repr=False)
class SiteStory(Shown):
    """One site's path, and the accounts that explain it.

    Attributes:
        site: Its id; `municipality` covers most of it, and `state` (a code) holds most of it.
        land: Farmland plus forest, in ha, of which `protected_hectares` are never cleared.
        carbon_density: γ, in t CO2e/ha.
        productivity: θ, in arrobas/ha a year.
        forest: Is it cleared, and why? In US$/ha.
        farmland: Is it left to regrow, and why? In US$/ha.
        churned_hectares: Cleared and abandoned in one year.
        farmland_path: In ha, at the start of each of `years`.
        carbon_path: In t CO2e, likewise.
        observed_farmland: In ha, in each of `observed_years`, up to 2017.
        recent: Years and farmland since 2017, as "observed" and as "assumed" up to the start.
        namesakes: The ids of the municipality's other sites.
        warnings: Those of the run.
    """

    scenario: Scenario
    site: int
    state: str | None
    land: float
    carbon_density: float
    productivity: float
    forest: Hectare
    farmland: Hectare
    churned_hectares: float
    years: Ints
    farmland_path: Floats
    carbon_path: Floats
    observed_years: Ints
    observed_farmland: Floats
    municipality: str | None = None
    namesakes: tuple[int, ...] = ()
    protected_hectares: float = 0.0
    recent: dict[str, tuple[Ints, Floats]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return (
            f"SiteStory({self.site}, {self.municipality or self.state!r}, "
            f"clearing={self.forest.switch_year}, reforesting={self.farmland.switch_year})"
        )

    def share(self, hectares: Floats) -> Floats:
        """`hectares` as a fraction of the site's land."""
        return hectares / self.land if self.land else np.zeros_like(hectares)

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner site --json` prints, without the versions."""
        return {
            "scenario": self.scenario.to_dict(),
            "site": self.site,
            "municipality": self.municipality,
            "namesakes": list(self.namesakes),
            "state": self.state,
            "land_ha": self.land,
            "protected_ha": self.protected_hectares,
            "gamma": self.carbon_density,
            "theta": self.productivity,
            "forest": asdict(self.forest),
            "farmland": asdict(self.farmland),
            "churned_ha": self.churned_hectares,
            "observed": _listed(self.observed_years, self.observed_farmland),
            "recent": {name: _listed(*stretch) for name, stretch in self.recent.items()},
            "trajectory": _listed(self.years, self.farmland_path)
            | {
                "agricultural_share": self.share(self.farmland_path).tolist(),
                "carbon_stock_t": self.carbon_path.tolist(),
            },
            "warnings": self.warnings,
        }


def site_story(run: Run, site: int | str, warnings: Iterable[str] = ()) -> SiteStory:
    sites, problem = run.sites, run.problem
    row = site_position(sites, site)
    observed_years, mapped = observed.observed_by_site(sites)
    name = sites.place_names[row] if sites.place_names else None
    namesakes = sites.ids[np.array(sites.place_names) == name] if name else sites.ids[:0]
    forest, farmland = hectares(run, row)
    return SiteStory(
        scenario=run.scenario,
        site=int(sites.ids[row]),
        state=str(geography.main_state(sites)[row]) if geography.has_geography(sites) else None,
        land=float(sites.land[row]),
        carbon_density=float(problem.carbon_density[row]),
        productivity=float(problem.productivity[row]),
        forest=forest,
        farmland=farmland,
        churned_hectares=_churned(run, row),
        years=run.years,
        farmland_path=run.states[0][:, row].copy(),
        carbon_path=run.states[1][:, row].copy(),
        observed_years=observed_years,
        observed_farmland=mapped[:, row],
        municipality=name or None,
        namesakes=tuple(namesakes[namesakes != sites.ids[row]].tolist()),
        protected_hectares=float(problem.land[row] - problem.usable_land[row]),
        recent={
            str(phase): (stretch.years, stretch.farmland[:, row])
            for phase, stretch in observed.unplanned(sites, run.scenario.start_year).items()
        },
        warnings=list(warnings),
    )


def _churned(run: Run, row: int) -> float:
    cleared, abandoned = run.solution.plan.dense(run.problem)
    return float(np.minimum(cleared[:, row], abandoned[:, row]).sum())


def _listed(years: Ints, farmland: Floats) -> dict[str, list[float]]:
    return {"year": years.tolist(), "farmland_ha": farmland.tolist()}
