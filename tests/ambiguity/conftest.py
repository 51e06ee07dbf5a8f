import pytest

from model.ambiguity import cmdstan


@pytest.fixture(scope="session")
def stan(unavailable):
    if not cmdstan.is_available():
        unavailable("CmdStan is not installed")


@pytest.fixture(params=["gibbs", pytest.param("stan", marks=[pytest.mark.slow, pytest.mark.stan])])
def engine(request):
    if request.param == "stan":
        request.getfixturevalue("stan")
    return request.param


@pytest.fixture
def no_cmdstan(monkeypatch, tmp_path):
    monkeypatch.setenv("CMDSTAN", str(tmp_path / "nowhere"))
