"""The planner's problem as plain arrays, and a plan for it.

At each node n the planner clears U ≥ 0 and abandons V ≥ 0 hectares in each site. With Z and X
the state before the node and Z', X' the state after it,

    Z' = Z + U − V,   0 ≤ Z' ≤ z̄,   X' = X − γ U − α (X − γ (z̄ − Z))

    maximise Σ_n d[n] ( Pe[n] Σ (X' − X − κ Z') + Pa[n] Σ θ Z' − fee Σ U
                        − ζu/2 (Σ U)² − ζv/2 (Σ V)² )

Those are the paper's equations. Under *physical* accounting, cleared regrowth releases only the
carbon that it holds, and grows no more. Payments for forest and avoided clearing add to the sum
(conditions.py).

A node is a year, or under price risk a year with the prices seen up to it. Units are hectares,
tonnes of CO2e and dollars.
"""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from model.arrays import Flags, Floats, Ints
from model.constants import FARM_EMISSIONS, REGROWTH_RATE

# The states that a hectare can leave. Only the cut-off tells the first farmland from any other.
MATURE, FIRST_FARM, FARM = 0, 1, 2
_BY_NODE = (
    "emission_price",
    "cattle_price",
    "cutoff_transfer",
    "forest_payment",
    "avoided_payment",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    # One value a site.
    land: Floats  # z̄
    farmland: Floats  # Z at the start
    carbon_density: Floats  # γ
    productivity: Floats  # θ
    # X at the start is γ (z̄ − Z − immature): land whose forest has yet to grow, in ha.
    immature: Floats | None = None
    protected: Flags | None = None  # no clearing here
    reserved: Floats | None = None  # hectares of the first forest that are never cleared

    # One value a node, in depth-first order: the root, with parent −1, then each subtree whole.
    parent: Ints
    discount: Floats  # d > 0: the discount factor times the node's probability
    emission_price: Floats  # Pe
    cattle_price: Floats  # Pa, after any tax

    zeta_u: float
    zeta_v: float
    pooled: bool = False  # one cost ζu/2 (Σ U + V)²
    regrowth_rate: float = REGROWTH_RATE
    farm_emissions: float = FARM_EMISSIONS
    clearing_fee: float = 0.0
    clearing_quota: float = np.inf  # on Σ U at every node

    physical: bool = False  # only without branches, and from mature forest
    # By node; None where the deal has no such term.
    cutoff_transfer: Floats | None = None  # the part of Pe that only a first regrowth earns
    forest_payment: Floats | None = None  # p, US$ a hectare of forest
    avoided_payment: Floats | None = None  # q, US$ a hectare under the reference
    reference_clearing: float = 0.0
    first_forest: float = 0.0  # F0, which the conditions of p are shares of

    @property
    def site_count(self) -> int:
        return len(self.land)

    @property
    def node_count(self) -> int:
        return len(self.parent)

    @property
    def usable_land(self) -> Floats:
        """The most that Z can be."""
        return self.land if self.reserved is None else self.land - self.reserved

    @property
    def carbon(self) -> Floats:
        """X at the start."""
        immature = 0 if self.immature is None else self.immature
        return self.carbon_density * (self.land - self.farmland - immature)

    @property
    def needs_spells(self) -> bool:
        """Whether the best plan may clear regrowth, or tell one regrowth from another.

        On level terms it does neither, and the paper's equations have the same optimum.
        """
        terms = (getattr(self, name) for name in _BY_NODE)
        moving = any(values is not None and np.ptp(values) > 0 for values in terms)
        return self.physical and (moving or self.cutoff_transfer is not None)

    @property
    def farm_states(self) -> tuple[int, ...]:
        """The first is that of the farmland at the start."""
        return (FARM,) if self.cutoff_transfer is None else (FIRST_FARM, FARM)

    def at_nodes(self, nodes: Ints | slice, **changes: Any) -> "Problem":
        """With the prices and terms of `nodes`. `changes` must give their parent and discount."""
        terms = {name: getattr(self, name) for name in _BY_NODE}
        taken = {name: values[nodes] for name, values in terms.items() if values is not None}
        return self.replace(**taken | changes)

    def replace(self, **changes: Any) -> "Problem":
        return dataclasses.replace(self, **changes)


def years_in_line(horizon: int) -> Ints:
    """`parent` for a problem without branches."""
    return np.arange(-1, horizon - 1, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Plan:
    """The nonzero U and V, in hectares. A (site, node) pair may repeat; its rows add up."""

    site: Ints
    node: Ints
    cleared: Floats
    abandoned: Floats
    # Physical accounting alone has these two. Left out, they are zero.
    # Of `cleared`, the hectares' worth of carbon that had yet to grow back.
    ungrown: Floats = field(default_factory=lambda: np.zeros(0))
    # The row begins or ends a regrowth that the cut-off leaves out of the transfer.
    uncredited: Flags = field(default_factory=lambda: np.zeros(0, bool))

    def __post_init__(self) -> None:
        for name in ("ungrown", "uncredited"):
            if not len(values := getattr(self, name)):
                object.__setattr__(self, name, np.zeros(len(self.site), values.dtype))

    def rows(self, kept: Flags) -> "Plan":
        return Plan(**{name: values[kept] for name, values in vars(self).items()})

    @classmethod
    def from_dense(cls, cleared: Floats, abandoned: Floats) -> "Plan":
        """From U and V as node × site arrays."""
        site, node = np.nonzero((cleared.T != 0) | (abandoned.T != 0))
        return cls(site, node, cleared[node, site], abandoned[node, site])

    def dense(self, problem: Problem) -> tuple[Floats, Floats]:
        """U and V as node × site arrays."""
        shape = (problem.node_count, problem.site_count)
        cleared, abandoned = np.zeros(shape), np.zeros(shape)
        np.add.at(cleared, (self.node, self.site), self.cleared)
        np.add.at(abandoned, (self.node, self.site), self.abandoned)
        return cleared, abandoned


@dataclass(frozen=True, eq=False)
class Solution:
    """A feasible plan, and the proof of how good it is."""

    plan: Plan
    objective: float  # US$
    bound: float  # no plan is worth more
    gap: float  # (bound − objective), relative
    # The prices y that give the bound, divided by d: US$/ha on clearing and abandoning, 2 × node.
    congestion: Floats
    rounds: int = 0
