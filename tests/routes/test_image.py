"""The real Dockerfile, built and run by buildah.

No registry is needed: the base is a stand-in, Debian's own Python 3.13 with nothing else.
"""

import json
import re
import subprocess
from functools import partial

import pytest

from benchmarks.serving import free_port
from tests.processes import CHECKOUT, has_ended, run, started, wait_until
from tests.routes.trying import move_a_slider

pytestmark = pytest.mark.timeout(3600)

BASE = re.search(r"FROM (\S+)", (CHECKOUT / "Dockerfile").read_text())[1]
PACKAGES = "python3-venv,python-is-python3,ca-certificates,passwd"
CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"  # the host's, which a proxy may need


@pytest.fixture(scope="module")
def buildah(tmp_path_factory):
    """With a store of its own, so that the stand-in never passes for the real base."""
    folder = tmp_path_factory.mktemp("containers")
    command = ("buildah", "--root", folder / "root", "--runroot", folder / "run")
    command += ("--storage-driver", "vfs")
    yield command
    run(*command, "rm", "--all")
    run(*command, "rmi", "--all", "--force")


@pytest.fixture(scope="module")
def image(buildah, tmp_path_factory):
    """The built image's settings."""
    call = partial(run, *buildah)
    system = tmp_path_factory.mktemp("base") / "base.tar"
    run("mmdebstrap", "--variant=apt", f"--include={PACKAGES}", "trixie", system)
    empty = call("from", "scratch").strip()
    call("add", empty, system, "/")
    system.unlink()
    call("config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", empty)
    call("commit", "--rm", empty, f"docker.io/library/{BASE}")
    how = ("--isolation", "chroot", "--pull-never", "--format", "docker")
    certificates = ("--volume", f"{CERTIFICATES}:{CERTIFICATES}:ro")
    call("bud", *how, *certificates, "--tag", "amazon-planner", CHECKOUT)
    return json.loads(call("inspect", "--type", "image", "amazon-planner"))["Docker"]["config"]


def test_it_serves_as_its_own_user_and_stops(buildah, image, browser, tmp_path):
    port, log = free_port(), tmp_path / "log"
    container = run(*buildah, "from", "--pull-never", "amazon-planner").strip()
    # As in docs/guide/hosting.md, but on loopback: this container shares the host's network.
    settings = {"PORT": port, "ORIGIN": "planner.localhost", "ADDRESS": "127.0.0.1"}
    variables = [f"--env=AMAZON_PLANNER_{name}={value}" for name, value in settings.items()]
    inside = (*buildah, "run", "--isolation", "chroot", *variables, container, "--")
    check = [*map(str, inside), *image["Healthcheck"]["Test"][1:]]
    assert subprocess.run(check, capture_output=True).returncode == 1

    with log.open("w") as output, started(*inside, *image["Cmd"], stderr=output) as process:
        wait_until(lambda: "Amazon Planner is at" in log.read_text() or has_ended(process), 600)
        assert json.loads(run(*check))["status"] == "ok"
        servers = [each for each in process.children(True) if each.name() == "amazon-planner"]
        assert [each.uids().real for each in servers] == [int(image["User"])] * 3
        move_a_slider(browser, f"http://planner.localhost:{port}/")
        servers[0].terminate()
        assert process.wait(60) == 0
        assert all(map(has_ended, servers))
    assert not re.search("Traceback|compiling", log.read_text()), log.read_text()
