"""Fits and calibrated prices that ship with the product, so that no visitor waits for them.

They are filed under their cache keys, which cover the data and the model's version.
`make derived` writes the file.
"""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from model.paths import DATA_DIR
from model.storage.cache import CacheChoice, Entry, open_cache

SHIPPED_FILE = DATA_DIR / "derived" / "price_risk.json"
FORMAT_VERSION = 1


@cache
def shipped_entries() -> dict[str, dict[str, Any]]:
    try:
        content = json.loads(SHIPPED_FILE.read_text("utf-8"))
    except FileNotFoundError:
        return {}
    return content["entries"] if content["format"] == FORMAT_VERSION else {}


def shipped_or_cached(
    store: CacheChoice, key: str, compute: Callable[[], Entry]
) -> dict[str, np.ndarray]:
    if (entry := shipped_entries().get(key)) is not None:
        return {name: np.asarray(value) for name, value in entry.items()}
    return open_cache(store).fetch(key, compute)
