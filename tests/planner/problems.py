"""Seeded small problems, each awkward in its own way."""

import numpy as np

from model.planner.problem import Problem, years_in_line

QUIRKS = (
    "plain",
    "moving prices",
    "jumping carbon price",
    "no carbon price",
    "no cattle price",
    "no prices",
    "full and empty sites",
    "identical sites",
    "one site",
    "one year",
    "two years",
    "immature forest",
    "pooled",
    "quota",
    "pooled quota and fee",
    "protected",
    "tree",
)


def random_problem(quirk, seed, most_years=30):
    random = np.random.default_rng([QUIRKS.index(quirk), seed])
    sites = 1 if quirk == "one site" else int(random.integers(2, 8))
    years = {"one year": 1, "two years": 2}.get(quirk, int(random.integers(5, most_years)))
    parent, depth, chance = years_in_line(years), np.arange(years), np.ones(years)
    if quirk == "tree":
        parent, depth, chance = _random_tree(random, min(years, 12))
    nodes = len(parent)
    land = random.uniform(1e5, 2e7, sites)
    fields = {
        "land": land,
        "farmland": land * random.uniform(0, 1, sites),
        "carbon_density": random.uniform(100, 800, sites),
        "productivity": random.uniform(0, 12, sites),
        "parent": parent,
        "discount": chance * np.exp(-random.uniform(0.005, 0.08) * depth),
        "emission_price": np.full(nodes, random.uniform(0, 25)),
        "cattle_price": np.full(nodes, random.uniform(20, 80)),
        "zeta_u": 10 ** random.uniform(-5, -3),
        "zeta_v": 10 ** random.uniform(-5, -3),
        "pooled": "pooled" in quirk,
    }
    if quirk in ("moving prices", "tree", "pooled", "pooled quota and fee", "protected"):
        fields["cattle_price"] = random.uniform(0, 120, nodes)
        fields["emission_price"] *= np.exp(random.normal(0, 0.3, nodes))
    if quirk == "jumping carbon price":
        fields["emission_price"][years // 3 :] += 40
    if quirk in ("no carbon price", "no prices"):
        fields["emission_price"][:] = 0
    if quirk in ("no cattle price", "no prices"):
        fields["cattle_price"][:] = 0
    if quirk == "full and empty sites":
        land[-1] = 0
        fields["farmland"] = land * (np.arange(sites) % 2)
    if quirk == "identical sites":
        for name in ("land", "farmland", "carbon_density", "productivity"):
            fields[name][:] = fields[name][0]
    if quirk == "immature forest":
        fields["immature"] = (land - fields["farmland"]) * random.uniform(-0.3, 1, sites)
    if "quota" in quirk:
        fields["emission_price"] /= 5
        fields["clearing_quota"] = random.choice([0, 1e4, 3e5, 1e8])
    if "fee" in quirk:
        fields["clearing_fee"] = random.uniform(0, 500)
    if quirk == "protected":
        fields["protected"] = np.arange(sites) % 2 == 0
    return Problem(**fields)


def _random_tree(random, years):
    nodes = []

    def grow(parent, depth, chance):
        nodes.append((parent, depth, chance))
        here = len(nodes) - 1
        if depth + 1 < years:
            branches = random.integers(1, 4) if depth in (0, 1, 4) else 1
            for share in random.dirichlet(np.full(branches, 3)):
                grow(here, depth + 1, chance * share)

    grow(-1, 0, 1.0)
    return map(np.array, zip(*nodes, strict=True))


def simulate(problem, cleared, abandoned):
    """Z, X and the objective, straight from the equations of motion."""
    z, x, objective = [problem.farmland], [problem.carbon], 0.0
    gamma, alpha = problem.carbon_density, problem.regrowth_rate
    for node, (u, v) in enumerate(zip(cleared, abandoned, strict=True)):
        z_now, x_now = z[problem.parent[node] + 1], x[problem.parent[node] + 1]
        z.append(z_now + u - v)
        x.append(x_now - gamma * u - alpha * (x_now - gamma * (problem.land - z_now)))
        if problem.pooled:
            adjustment = problem.zeta_u * (u + v).sum() ** 2 / 2
        else:
            adjustment = (problem.zeta_u * u.sum() ** 2 + problem.zeta_v * v.sum() ** 2) / 2
        objective += problem.discount[node] * (
            problem.emission_price[node] * (x[-1] - x_now - problem.farm_emissions * z[-1]).sum()
            + problem.cattle_price[node] * problem.productivity @ z[-1]
            - problem.clearing_fee * u.sum()
            - adjustment
        )
    return np.array(z), np.array(x), objective


def one_site(years, emission_price, **changes):
    fields = {
        "land": np.array([1e7]),
        "farmland": np.array([0.0]),
        "carbon_density": np.array([100.0]),
        "productivity": np.array([10.0]),
        "parent": years_in_line(years),
        "discount": np.ones(years),
        "emission_price": np.array(emission_price, float),
        "cattle_price": np.full(years, 40.0),
        "zeta_u": 1e-4,
        "zeta_v": 1e-4,
        "farm_emissions": 2.0,
    }
    return Problem(**fields | changes)
