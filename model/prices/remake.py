"""Writes the fits and calibrated prices that ship; part of `make derived`."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from model.atomic import save_bytes
from model.parallel import map_ordered
from model.prices import estimation
from model.prices.calibration import Past
from model.prices.chain import fit_key, fit_price_chain
from model.prices.settings import PRICE_XI_STOPS, SETTINGS, Settings
from model.prices.shipped import FORMAT_VERSION, SHIPPED_FILE, shipped_entries
from model.scenario import Scenario
from model.sites.bundled import bundled_sites, monthly_cattle_prices


def fits() -> dict[str, dict[str, Any]]:
    prices = monthly_cattle_prices()[:, 2]
    return {
        fit_key(prices, variance): estimation.hidden_markov(prices, variance)
        for variance in map(str, SETTINGS["variance"].choices)
    }


def shipped_pasts() -> Iterator[Past]:
    """The defaults on both grids, and the other published cases on the coarse one."""
    published = [Settings(price_xi=doubt) for doubt in PRICE_XI_STOPS]
    for grid, cases in ((1043, [Settings()]), (78, [*published, Settings(variance="common")])):
        for settings in cases:
            chain = fit_price_chain(settings.variance, cache=False)
            yield Past(Scenario(sites=grid), bundled_sites(grid), chain, settings, chain.series)


def _write(entries: dict[str, Any]) -> None:
    rows = ",\n".join(
        f"{json.dumps(key)}: {json.dumps(entry, default=np.ndarray.tolist)}"
        for key, entry in entries.items()
    )
    save_bytes(
        SHIPPED_FILE, f'{{"format": {FORMAT_VERSION}, "entries": {{\n{rows}\n}}}}\n'.encode()
    )
    shipped_entries.cache_clear()


def main() -> None:
    entries = fits()
    _write(entries)  # the calibrations rest on the new fits
    pasts = list(shipped_pasts())
    found = map_ordered(Past.search, pasts)
    _write(entries | {past.key: entry for past, entry in zip(pasts, found, strict=True)})
