"""Numba's cache, on a kernel small enough to compile in a moment."""

import pytest

from model.planner import compiled
from tests.processes import run_python

KERNEL = "from model.planner.compiled import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
CALL = "import tiny; print(tiny.twice(2))"
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10));"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "tiny.py").write_text(KERNEL)
    return tmp_path


@pytest.mark.slow
def test_a_compilation_is_announced_and_kept_unless_the_disk_is_full(folder):
    def compiles(script):
        status, output = run_python(script, cwd=folder)
        assert (status, output.splitlines()[-1]) == (0, "4"), output
        return output.count("compiling the solver")

    full = f"import sys; sys.dont_write_bytecode = True; {FULL_DISK} {CALL}"
    assert [compiles(script) for script in (full, CALL, CALL)] == [1, 1, 0]


@pytest.mark.slow
def test_code_is_kept_in_a_private_folder_if_nowhere_else_will_do(folder):
    (folder / "__pycache__").touch()
    (folder / "scratch").mkdir()
    environment = {"XDG_CACHE_HOME": str(folder / "tiny.py"), "TMPDIR": str(folder / "scratch")}
    assert run_python(CALL, cwd=folder, environment=environment)[0] == 0
    assert list(folder.glob("scratch/amazon-planner-code-*/*/tiny.twice_*.nbi"))


def test_the_stamp_follows_every_kernel_and_nothing_else(folder):
    def stamp():
        return compiled._stamp.__wrapped__(folder)

    first = stamp()
    (folder / "plain.py").write_text("x = 1\n")
    assert stamp() == first
    (folder / "deep").mkdir()
    (folder / "deep" / "other.py").write_text(KERNEL)
    assert stamp() != first


def test_a_numba_with_other_insides_is_left_alone():
    other = type("Dispatcher", (), {})()
    compiled._survive_a_full_disk(other)
    assert vars(other) == {}
