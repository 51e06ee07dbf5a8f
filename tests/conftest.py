import json
import os
from dataclasses import dataclass
from unittest import mock

import pytest
from hypothesis import settings

from amazon_planner import cli

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """No test reads or writes the checkout's cache."""
    with pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("cache")
        patch.setenv("AMAZON_PLANNER_CACHE", str(folder))
        yield folder


@pytest.fixture(scope="session")
def unavailable():
    """Call with what is missing: skips the test, but fails it in CI."""

    def give_up(reason):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)

    return give_up


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    def assert_refused(self, *words):
        assert self.status == 2
        assert self.out == ""
        assert len(self.err.strip().splitlines()) == 1, self.err
        for word in words:
            assert word in self.err


@pytest.fixture
def command(capsys):
    """Runs `amazon-planner ARGUMENTS` in this process."""

    def run(*arguments):
        capsys.readouterr()
        with mock.patch.dict(os.environ):  # `serve` sets variables
            status = cli.run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run
