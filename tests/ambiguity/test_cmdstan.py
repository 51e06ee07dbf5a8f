"""Installing and compiling, with cmdstanpy's downloads and compiler replaced."""

import logging
import os
import time
from concurrent.futures import ThreadPoolExecutor

import cmdstanpy
import pytest

from model.ambiguity import cmdstan
from model.errors import SolveError
from tests.processes import run_python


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
    monkeypatch.setattr(cmdstanpy, "cmdstan_version", lambda: (2, 37))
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
    assert command("install-stan", "--release", "2.37.0", "--json").json["cmdstan"]
    assert asked == ["2.37.0"]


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


@pytest.mark.parametrize(("library", "found"), [("2.0.0", (2, 33)), ("1.3.0", (2, 26))])
def test_an_old_cmdstan_is_refused_and_replaced(command, compilations, monkeypatch, library, found):
    monkeypatch.setattr(cmdstanpy, "__version__", library)
    monkeypatch.setattr(cmdstanpy, "cmdstan_version", lambda: found)
    monkeypatch.setattr(cmdstan.shutil, "which", lambda tool: tool)
    old = f"{found[0]}.{found[1]}"
    solved = command("solve", "--sites", 78, "--xi", 1, "--engine", "stan")
    assert (solved.status, solved.out) == (2, "")
    assert f"CmdStan {old} is too old" in solved.err and "install-stan" in solved.err
    command("install-stan", "--release", f"{old}.0").assert_refused("too old", "later release")

    def install(*_, **__):
        monkeypatch.setattr(cmdstanpy, "cmdstan_version", lambda: (2, 37))
        return True

    monkeypatch.setattr(cmdstanpy, "install_cmdstan", install)
    monkeypatch.setenv("CMDSTAN", "the-old-one")
    (warning,) = command("install-stan", "--json").json["warnings"]
    assert "CMDSTAN still names the-old-one" in warning


@pytest.mark.slow
def test_arviz_loads_where_it_cannot_make_its_cache_folder(tmp_path):
    (tmp_path / "file").touch()
    script = (
        "import os; from model.ambiguity.diagnostics import arviz;"
        "print(arviz().rhat.__name__, os.environ['XDG_CACHE_HOME'])"
    )
    folder = os.fspath(tmp_path / "file" / "cache")
    status, output = run_python(script, environment={"XDG_CACHE_HOME": folder})
    assert (status, output.split()[-2:]) == (0, ["rhat", folder]), output
