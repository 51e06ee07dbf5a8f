"""`amazon-planner serve` on a free loopback port, for the load benchmark and the hosting tests."""

import json
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import psutil

COMMAND = (sys.executable, "-m", "amazon_planner")
_START_SECONDS = 600


@dataclass(frozen=True)
class Server:
    process: psutil.Popen
    port: int
    prefix: str
    log: Path

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}{self.prefix}/"

    def get(self, path: str) -> tuple[int, str]:
        """The status and the body at `path`, under the prefix. Redirects are not followed."""
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request("GET", self.prefix + path)
            response = connection.getresponse()
            return response.status, response.read().decode()

    def health(self) -> dict[str, Any]:
        return json.loads(self.get("/health")[1])


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def kill_with_descendants(process: psutil.Process) -> None:
    with suppress(psutil.NoSuchProcess):
        for each in [process, *process.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                each.kill()


@contextmanager
def serving(
    folder: Path,
    *options: object,
    prefix: str = "",
    command: Sequence[object] = COMMAND,
    environment: Mapping[str, str] | None = None,
) -> Iterator[Server]:
    """The server runs in `folder`, and keeps its log there."""
    port, log = free_port(), folder / "server.log"
    arguments = [*command, "serve", "--port", port, "--prefix", prefix, *options]
    with log.open("w") as output:
        process = psutil.Popen(
            list(map(str, arguments)),
            cwd=folder,
            env={**os.environ, **(environment or {})},
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        deadline = time.monotonic() + _START_SECONDS
        while "Amazon Planner is at" not in log.read_text():
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"the server did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield Server(process, port, prefix, log)
    finally:
        kill_with_descendants(process)
        process.wait()
