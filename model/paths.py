"""Where the bundled files and the caches are, in a checkout and in an installed copy."""

import os
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = (_PACKAGE.parent / "pyproject.toml").is_file() and not (
    _PACKAGE / "_bundled"
).is_dir()
_ROOT = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE / "_bundled"

DATA_DIR = _ROOT / "data"
STAN_DIR = _ROOT / "stan"
WORDS_DIR = _PACKAGE.parent / "reporting" / "words"
APP_FILE = _ROOT / "app.py"

CACHE_VARIABLE = "AMAZON_PLANNER_CACHE"


def user_cache_dir() -> Path:
    """The user's own folder for this product, never inside the install."""
    return user_cache_path("amazon-planner", appauthor=False)


def run_cache_dir() -> Path:
    """The folder of solved runs."""
    if chosen := os.environ.get(CACHE_VARIABLE):
        return Path(chosen)
    return _ROOT / "cache" if IN_CHECKOUT else user_cache_dir() / "runs"
