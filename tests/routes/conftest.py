"""Each way of installing the product, tried as a new user would. `.ci/run` names each one."""

import os
import sys

import pytest

from tests.browser.conftest import browser  # noqa: F401
from tests.processes import CHECKOUT, run


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def variables(home):
    """Nothing of the checkout's, or of an earlier run's, is within reach."""
    return {"PYTHONPATH": "", "AMAZON_PLANNER_CACHE": "", "XDG_CACHE_HOME": os.fspath(home)}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, CHECKOUT)
    return next(folder.glob("*.whl"))
