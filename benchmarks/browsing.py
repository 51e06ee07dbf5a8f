"""A real server and Chromium, for the page's benchmark and the browser tests."""

import os
import shutil
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.serving import free_port
from model.paths import APP_FILE

_START_SECONDS = 300


def find_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=["--disable-gpu"]
        )
        yield browser
        browser.close()


@contextmanager
def panel_server(log: Path, *options: str, **environment: str) -> Iterator[str]:
    """Runs plain `panel serve app.py` on a free loopback port, and gives the page's address."""
    port = free_port()
    command = [sys.executable, "-m", "panel", "serve", str(APP_FILE), "--address", "127.0.0.1"]
    command += ["--port", str(port), "--allow-websocket-origin", f"127.0.0.1:{port}", *options]
    with log.open("w") as output:
        server = subprocess.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, env=os.environ | environment
        )
    try:
        _wait_for(f"http://127.0.0.1:{port}/static/extensions/panel/css/loading.css", server, log)
        yield f"http://127.0.0.1:{port}/app"
    finally:
        server.kill()
        server.wait()


def _wait_for(address: str, server: subprocess.Popen, log: Path) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + _START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(address, timeout=30).close()
            return
        except OSError:
            time.sleep(0.1)
    raise RuntimeError(f"the server did not start:\n{log.read_text()}")
