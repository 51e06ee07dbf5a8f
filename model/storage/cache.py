"""A folder of computed results: one compressed NumPy archive an entry, and no pickle.

An entry is replaced atomically, so processes share the folder without locks; two that miss the
same key both compute it. The cache is never needed for an answer: what cannot be read is a miss,
and what cannot be written is dropped with a warning.
"""

import hashlib
import json
import logging
import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from model.atomic import PARTIAL_PREFIX, replacing
from model.paths import run_cache_dir
from model.validation import checked_number
from model.version import MODEL_VERSION

FORMAT_VERSION = 1
SIZE_VARIABLE = "AMAZON_PLANNER_CACHE_MB"
DEFAULT_MEGABYTES = 500
_ABANDONED_AFTER_SECONDS = 3600
# Listing the folder is slow, so it is trimmed each time this share of the limit was written.
_TRIM_SHARE = 0.02

Entry = Mapping[str, Any]  # arrays, or numbers and text that come back as 0-d arrays
logger = logging.getLogger(__name__)


def cache_key(kind: str, **inputs: Any) -> str:
    """The name of the entry for these JSON-valued inputs under this version of the model."""
    text = json.dumps([MODEL_VERSION, FORMAT_VERSION, inputs], sort_keys=True)
    return f"{kind}-{hashlib.sha256(text.encode()).hexdigest()[:32]}"


class Cache:
    """Keeps to `max_bytes` by dropping the entries used longest ago. No folder: keeps nothing."""

    def __init__(self, folder: str | PathLike[str] | None, max_bytes: float | None = None) -> None:
        self.folder = None if folder is None else Path(folder)
        if max_bytes is None:
            megabytes = os.environ.get(SIZE_VARIABLE, DEFAULT_MEGABYTES)
            max_bytes = checked_number(SIZE_VARIABLE, megabytes, 0) * 1e6
        self.max_bytes = max_bytes
        self._written_since_trim = float("inf")
        self._warned = False

    def __contains__(self, key: str) -> bool:
        return self.load(key) is not None

    def path(self, key: str) -> Path:
        assert self.folder is not None
        return self.folder / f"{key}.npz"

    def load(self, key: str) -> dict[str, np.ndarray] | None:
        if self.folder is None:
            return None
        path = self.path(key)
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
                entry = {name: archive[name] for name in archive.files}
            if entry.pop("_format") != FORMAT_VERSION or entry.pop("_key") != key:
                return None
            if entry.pop("_names").tolist() != sorted(entry):
                return None
        except (FileNotFoundError, NotADirectoryError):
            return None
        except Exception as error:  # damage surfaces from zipfile, zlib and NumPy in many types
            logger.warning("Recomputing the damaged cache entry %s (%s)", path.name, error)
            return None
        with suppress(OSError):
            os.utime(path)
        return entry

    def store(self, key: str, entry: Entry) -> bool:
        """Keep `entry`; returns whether that worked."""
        if self.folder is None:
            return False
        path = self.path(key)
        header: Entry = {"_format": FORMAT_VERSION, "_key": key, "_names": sorted(entry)}
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            # The archive's checksums catch a write lost in a power cut, so no fsync.
            with replacing(path, durable=False) as partial:
                np.savez_compressed(partial, allow_pickle=False, **entry, **header)
                self._written_since_trim += partial.stat().st_size
            if self._written_since_trim > _TRIM_SHARE * self.max_bytes:
                self._trim(self.folder)
        except OSError as error:
            if not self._warned:
                logger.warning("Not caching in %s: %s", self.folder, error.strerror or error)
                self._warned = True
            return False
        return True

    def fetch(self, key: str, compute: Callable[[], Entry]) -> dict[str, np.ndarray]:
        """Load the entry, or compute and keep it."""
        entry = self.load(key)
        if entry is None:
            entry = {name: np.asarray(value) for name, value in compute().items()}
            self.store(key, entry)
        return entry

    def _trim(self, folder: Path) -> None:
        self._written_since_trim = 0
        entries = []
        # The patterns spare any file of the user's that shares the folder.
        for path in folder.glob("*-" + "[0-9a-f]" * 32 + ".npz"):
            with suppress(OSError):
                status = path.stat()
                if not path.name.startswith(PARTIAL_PREFIX):
                    entries.append((status.st_mtime_ns, status.st_size, path))
                elif time.time() - status.st_mtime > _ABANDONED_AFTER_SECONDS:
                    path.unlink()
        excess = sum(size for _, size, _ in entries) - (1 - _TRIM_SHARE) * self.max_bytes
        for _, size, path in sorted(entries):
            if excess <= 0:
                break
            path.unlink(missing_ok=True)
            excess -= size


CacheChoice = Cache | bool | str | PathLike[str]


def open_cache(choice: CacheChoice) -> Cache:
    """True is the default folder, False no cache, and a path that folder."""
    if isinstance(choice, Cache):
        return choice
    if not choice:
        return _shared(None)
    return _shared(run_cache_dir() if choice is True else Path(choice).absolute())


@cache
def _shared(folder: Path | None) -> Cache:
    return Cache(folder)
