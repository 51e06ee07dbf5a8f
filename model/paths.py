"""Where the bundled files and the caches are, in a checkout and in an installed copy."""

import os
from pathlib import Path

from platformdirs import user_cache_path

# The checkout, or the installed package, which has the same layout.
ROOT = Path(__file__).resolve().parents[1]
IN_CHECKOUT = (ROOT / "pyproject.toml").is_file()

DATA_DIR = ROOT / "data"
STAN_DIR = ROOT / "stan"
WORDS_DIR = ROOT / "reporting" / "words"
APP_FILE = ROOT / "app.py"

CACHE_VARIABLE = "AMAZON_PLANNER_CACHE"


def user_cache_dir() -> Path:
    """The user's own folder for this product, never inside the install."""
    return user_cache_path("amazon-planner", appauthor=False)


def run_cache_dir() -> Path:
    """The folder of solved runs."""
    if chosen := os.environ.get(CACHE_VARIABLE):
        return Path(chosen)
    return ROOT / "cache" if IN_CHECKOUT else user_cache_dir() / "runs"


def import_path() -> str:
    """A PYTHONPATH under which another process finds this copy of the product."""
    paths = [str(ROOT if IN_CHECKOUT else ROOT.parent), os.environ.get("PYTHONPATH")]
    return os.pathsep.join(filter(None, paths))
