"""Starting the product in other processes, and waiting on them."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

from benchmarks.serving import kill_with_descendants

CHECKOUT = Path(__file__).parents[1]
# Put before a command, so that even root is bound by a folder's permissions.
_IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0
UNPRIVILEGED = ("setpriv", "--bounding-set=-dac_override", "--inh-caps=-all") if _IS_ROOT else ()


def wait_until(condition, seconds=180):
    """Returns the first true value of `condition`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(*arguments, environment=None, **options):
    """The process and its descendants are killed on the way out."""
    variables = {**os.environ, "PYTHONPATH": str(CHECKOUT), **(environment or {})}
    # A shell's background job ignores Ctrl-C, and its children would too.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with psutil.Popen(list(map(str, arguments)), env=variables, text=True, **options) as process:
        try:
            yield process
        finally:
            kill_with_descendants(process)


def run_python(code, *arguments, **options):
    """The exit status and the output of a script."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with started(sys.executable, "-c", code, *arguments, **pipes, **options) as process:
        output, _ = process.communicate()
        return process.returncode, output


def run(*arguments, **options):
    """The standard output of a program, which must succeed."""
    options = {"capture_output": True, "encoding": "utf-8", **options}
    done = subprocess.run(list(map(str, arguments)), **options)
    assert done.returncode == 0, f"{done.stdout}{done.stderr}"
    return done.stdout
