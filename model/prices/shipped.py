"""What ships with the product, so that no visitor waits for it: the fits, the calibrated prices
and the paths of the page's opening views.

They are filed under their cache keys, which cover the data and the model's version.
`make derived` writes the files.
"""

import io
import json
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from model.atomic import save_bytes
from model.paths import DATA_DIR
from model.storage.cache import CacheChoice, Entry, open_cache

SHIPPED_FILE = DATA_DIR / "derived" / "price_risk.json"
PATHS_FILE = DATA_DIR / "derived" / "price_risk_paths.npz"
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


@cache
def shipped_paths() -> dict[str, dict[str, np.ndarray]]:
    if not PATHS_FILE.is_file():
        return {}
    with np.load(PATHS_FILE, allow_pickle=False) as archive:
        arrays = dict(archive)
    if arrays.pop("format") != FORMAT_VERSION:
        return {}
    entries: dict[str, dict[str, np.ndarray]] = {}
    for name, values in arrays.items():
        key, _, part = name.partition(".")
        entries.setdefault(key, {})[part] = values
    return entries


def write_entries(entries: Mapping[str, Entry]) -> None:
    rows = ",\n".join(
        f"{json.dumps(key)}: {json.dumps(entry, default=np.ndarray.tolist)}"
        for key, entry in entries.items()
    )
    text = f'{{"format": {FORMAT_VERSION}, "entries": {{\n{rows}\n}}}}\n'
    save_bytes(SHIPPED_FILE, text.encode())
    shipped_entries.cache_clear()


def write_paths(entries: Mapping[str, Entry]) -> None:
    arrays = {f"{key}.{part}": each for key in entries for part, each in entries[key].items()}
    content = io.BytesIO()
    np.savez_compressed(content, format=FORMAT_VERSION, **arrays)
    save_bytes(PATHS_FILE, content.getvalue())
    shipped_paths.cache_clear()
