"""Installing and compiling, with cmdstanpy's downloads and compiler replaced."""

import logging
import time
from concurrent.futures import ThreadPoolExecutor

import cmdstanpy
import pytest

from model.ambiguity import cmdstan
from model.errors import SolveError


@pytest.fixture
def compilations(monkeypatch, tmp_path):
    """The programs compiled so far, by a stand-in that makes a copy of the source."""
    compiled = []

    def compile_stan_file(source):
        compiled.append(source.stem)
        time.sleep(0.05)
        if "broken" in source.read_text():
            raise ValueError("Failed to compile.\nSyntax error in line 1\nmake: stopped")
        return source

    monkeypatch.setattr(cmdstanpy, "compile_stan_file", compile_stan_file)
    monkeypatch.setattr(cmdstanpy, "cmdstan_path", lambda: str(tmp_path))
    monkeypatch.setattr(cmdstanpy, "cmdstan_version", lambda: (2, 36))
    monkeypatch.setattr(cmdstan, "user_cache_dir", lambda: tmp_path / "user")
    return compiled


def test_a_program_compiles_once_outside_the_install(compilations, tmp_path):
    installed = set(cmdstan.STAN_DIR.iterdir())
    with ThreadPoolExecutor(4) as pool:
        (executable,) = set(pool.map(cmdstan.compiled, ["tilted"] * 4))
    assert compilations == ["tilted"]
    assert executable.parent == tmp_path / "user" / "stan"
    assert set(cmdstan.STAN_DIR.iterdir()) == installed


def test_a_changed_program_compiles_again_and_a_failure_is_named(
    compilations, monkeypatch, tmp_path
):
    cmdstan.compiled("tilted")
    monkeypatch.setattr(cmdstan, "STAN_DIR", tmp_path)
    (tmp_path / "tilted.stan").write_text("broken")
    with pytest.raises(SolveError, match=r"tilted\.stan: Syntax error in line 1"):
        cmdstan.compiled("tilted")


def test_install_stan_downloads_only_when_asked_for_a_release(command, compilations, monkeypatch):
    asked = []

    def install(version, **_):
        print("cmdstanpy's own output")
        asked.append(version)
        return True

    monkeypatch.setattr(cmdstanpy, "install_cmdstan", install)
    monkeypatch.setattr(cmdstan.shutil, "which", lambda tool: tool)
    assert list(command("install-stan", "--json").json["programs"]) == compilations
    assert compilations == ["baseline", "tilted"] and asked == []
    assert command("install-stan", "--release", "2.36.0", "--json").json["cmdstan"]
    assert asked == ["2.36.0"]


@pytest.mark.usefixtures("no_cmdstan")
@pytest.mark.parametrize(("tool", "cause"), [("found", "Cannot connect"), (None, "C++ compiler")])
def test_a_failed_install_names_its_cause(command, monkeypatch, tool, cause):
    def install(*_, **__):
        logging.getLogger("cmdstanpy").warning("CmdStan installation failed.\nCannot connect")
        return False

    monkeypatch.setattr(cmdstanpy, "install_cmdstan", install)
    monkeypatch.setattr(cmdstan.shutil, "which", lambda _: tool)
    outcome = command("install-stan")
    assert outcome.status == 2
    assert cause in outcome.err.splitlines()[-1]


def test_a_bad_release_is_refused(command):
    command("install-stan", "--release", "newest").assert_refused("release", "newest")
