from amazon_planner import Sites
from model.sites.bundled import bundled_sites


def few_sites(*more):
    """Ten of the coarse sites, with the columns that a solve needs and `more`."""
    full = bundled_sites(78)
    names = ("z_2017", "zbar_2017", "gamma_fit", "theta_fit", *more)
    return Sites("few", full.ids[40:50], {name: full.columns[name][40:50] for name in names})
