"""Finding and installing CmdStan, compiling the programs once, and running their chains."""

import hashlib
import logging
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from filelock import FileLock

from model.arrays import Floats
from model.atomic import replacing
from model.errors import InputError, Progress, SolveError
from model.messages import Message
from model.optional import import_extra
from model.paths import STAN_DIR, user_cache_dir

PROGRAMS = ("baseline", "tilted")
_POLL_SECONDS = 0.2


class Chains(NamedTuple):
    variables: dict[str, Floats]  # each chains × draws × its own shape
    divergences: int


def require_cmdstan() -> Path:
    """CmdStan's folder, or an InputError that says how to get one that works."""
    cmdstanpy, chosen = _cmdstanpy(), os.environ.get("CMDSTAN")
    try:
        folder = Path(cmdstanpy.cmdstan_path()).resolve()
        version = cmdstanpy.cmdstan_version()
    except (ValueError, OSError) as error:
        raise InputError(Message("stan.not_built" if chosen else "stan.not_found")) from error
    if version is not None:
        _require_recent(version, Message("stan.get_newer", folder=str(folder)))
    return folder


def _require_recent(version: Sequence[int], remedy: Message) -> None:
    library = _cmdstanpy().__version__
    oldest = (2, 27) if library.startswith("1.") else (2, 37)
    if tuple(version[:2]) < oldest:
        found, needed = (f"{each[0]}.{each[1]}" for each in (version, oldest))
        raise InputError(
            Message("stan.too_old", found=found, needed=needed, library=library, remedy=remedy)
        )


def is_available() -> bool:
    try:
        require_cmdstan()
    except InputError:
        return False
    return True


def check_installable(release: str | None) -> None:
    """Refuse what is bound to fail, before anything is downloaded."""
    _cmdstanpy()
    if release is not None:
        if not re.fullmatch(r"\d+\.\d+\.\d+", release):
            raise InputError(Message("stan.bad_release", given=repr(release)))
        _require_recent([int(part) for part in release.split(".")], Message("stan.ask_newer"))
    if os.name != "nt":  # on Windows cmdstanpy brings the toolchain
        compiler = os.environ.get("CXX", "c++").split()[0]
        for tool in (os.environ.get("MAKE", "make"), compiler):
            if shutil.which(tool) is None:
                raise InputError(Message("stan.no_tool", tool=tool))


def install(version: str | None = None, cores: int = 1) -> Path:
    """Download a release from GitHub into ~/.cmdstan and build it."""
    cmdstanpy = _cmdstanpy()
    reasons: list[str] = []
    listener = logging.Handler(logging.WARNING)
    listener.emit = lambda record: reasons.append(record.getMessage())  # type: ignore[method-assign]
    logger = logging.getLogger("cmdstanpy")
    logger.addHandler(listener)
    try:
        with redirect_stdout(sys.stderr):
            done = cmdstanpy.install_cmdstan(version, cores=cores, compiler=os.name == "nt")
    finally:
        logger.removeHandler(listener)
    if not done:
        reason = _last_line(reasons[-1]) if reasons else Message("stan.no_reason")
        raise InputError(Message("stan.not_installed", reason=reason))
    return require_cmdstan()


def compiled(program: str) -> Path:
    """The program's executable in the user's cache folder, compiled if it is not there."""
    cmdstan, source = require_cmdstan(), (STAN_DIR / f"{program}.stan").read_bytes()
    # An executable links to its CmdStan's libraries, so it belongs to that folder and version.
    identity = source + os.fsencode(cmdstan) + str(_cmdstanpy().cmdstan_version()).encode()
    folder = user_cache_dir() / "stan"
    name = f"{program}-{hashlib.sha256(identity).hexdigest()[:16]}"
    executable = folder / (f"{name}.exe" if os.name == "nt" else name)
    if executable.is_file():
        return executable
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # One lock for all programs, since make also builds shared objects inside CmdStan.
        with FileLock(folder / "compile.lock"), tempfile.TemporaryDirectory() as scratch:
            if not executable.is_file():
                copy = Path(scratch) / f"{program}.stan"
                copy.write_bytes(source)
                built = _cmdstanpy().compile_stan_file(copy)
                with replacing(executable) as partial:
                    shutil.copy(built, partial)
    except OSError as error:
        reason = error.strerror or str(error)
        raise InputError(Message("stan.no_folder", folder=str(folder), reason=reason)) from error
    except (ValueError, RuntimeError) as error:
        cause = next((line for line in str(error).splitlines() if "error" in line.lower()), "")
        reason = cause.strip()[:200] or _last_line(str(error))
        raise SolveError(
            Message("stan.not_compiled", folder=str(cmdstan), program=program, reason=reason)
        ) from error
    return executable


def run_chains(
    program: str,
    data: Mapping[str, Any],
    variables: Sequence[str],
    *,
    seed: int,
    chains: int,
    progress: Progress | None = None,
    starts: Sequence[Mapping[str, Any]] | None = None,
    **options: Any,
) -> Chains:
    """NUTS, one process a chain. If `progress` raises, no further chain starts."""
    model = _cmdstanpy().CmdStanModel(exe_file=compiled(program))

    def run(chain: int) -> tuple[list[Floats], int]:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                fit = model.sample(
                    data,
                    chains=1,
                    chain_ids=[chain + 1],
                    seed=seed,
                    inits=None if starts is None else starts[chain],
                    output_dir=scratch,
                    sig_figs=9,
                    show_progress=False,
                    **options,
                )
            except RuntimeError as error:
                cause = " ".join(str(error).split("Command and output")[0].split())[:200]
                raise SolveError(
                    Message("stan.not_sampled", program=program, reason=cause)
                ) from error
            divergences = int(fit.method_variables()["divergent__"].sum())
            return [fit.stan_variable(name) for name in variables], divergences

    pool = ThreadPoolExecutor(min(chains, os.cpu_count() or 1))
    try:
        futures = [pool.submit(run, chain) for chain in range(chains)]
        running = set(futures)
        while running:
            done, running = wait(futures, _POLL_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
            if progress is not None:
                progress(len(done), chains)
    finally:
        pool.shutdown(cancel_futures=True)
    draws, divergences = zip(*(future.result() for future in futures), strict=True)
    stacked = (np.stack(arrays) for arrays in zip(*draws, strict=True))
    return Chains(dict(zip(variables, stacked, strict=True)), sum(divergences))


def _cmdstanpy() -> ModuleType:
    # Its log narrates every chain. What matters of it is raised or diagnosed here.
    logger = logging.getLogger("cmdstanpy")
    if not logger.handlers:
        logger.addHandler(logging.NullHandler())
        logger.propagate = False
    return import_extra("cmdstanpy", "bayes", Message("stan.engine"))


def _last_line(text: str) -> str:
    return text.strip().splitlines()[-1].strip()[:200]
