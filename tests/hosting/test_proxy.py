"""Chromium logs in through a real nginx, set up as the manual says, to two server processes."""

import re
import shutil
import socket
from urllib.request import ProxyHandler, build_opener

import pytest

from amazon_planner import Scenario, solve
from benchmarks.browsing import chromium, find_chromium
from benchmarks.serving import free_port, serving
from tests.browser.figures import series
from tests.browser.harness import App
from tests.processes import CHECKOUT, started, wait_until

CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; error_log error.log;
events {}
http {
    access_log off;
    client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
    uwsgi_temp_path temp; scgi_temp_path temp;
    server { listen 127.0.0.1:PORT; LOCATION }
}
"""


class LoggedIn(App):
    def go(self, query=""):
        self.page.goto(f"{self.address}?{query}")
        self.log_in("wrong")
        assert "Wrong name or password" in self.page.get_by_role("alert").inner_text()
        (onward,) = (each["value"] for each in self.context.cookies() if each["name"] == "next_url")
        assert onward.strip('"') == "/amazon/"

        self.page.goto(f"{self.address}?{query}")
        self.log_in("right")
        assert self.page.url.startswith(f"{self.address}?")
        self.settle()

    def log_in(self, password):
        self.page.get_by_label("Name").fill("Ana")
        self.page.get_by_label("Password").fill(password)
        with self.page.expect_navigation():
            self.page.get_by_role("button").click()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.slow
@pytest.mark.browser
def test_the_page_works_behind_nginx_under_a_prefix_with_a_login(tmp_path, unavailable):
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if nginx is None or find_chromium() is None:
        unavailable("nginx and Chromium must be on the PATH")
    manual = (CHECKOUT / "docs" / "guide" / "hosting.md").read_text(encoding="utf-8")
    (location,) = re.findall(r"```nginx\n(.*?)```", manual, re.DOTALL)
    port = free_port()
    options = ("--num-procs", 2, "--use-xheaders", "--basic-auth", "right")
    origin = {"AMAZON_PLANNER_ORIGIN": f"http://127.0.0.1:{port}"}
    url = f"http://127.0.0.1:{port}/amazon/"

    with serving(tmp_path, *options, prefix="/amazon", environment=origin) as server:
        text = CONFIGURATION.replace("PORT", str(port))
        text = text.replace("LOCATION", location.replace("5006", str(server.port)))
        (tmp_path / "nginx.conf").write_text(text)
        arguments = ("-p", tmp_path, "-c", "nginx.conf", "-e", "error.log")
        with started(nginx, *arguments), chromium() as browser:
            wait_until(lambda: is_listening(port))
            assert b'"ok"' in build_opener(ProxyHandler({})).open(f"{url}health").read()
            app = LoggedIn(browser, url, "cattle_price=50")
            app.slide("transfer", 15)
            expected = solve(Scenario(transfer=15, cattle_price=50)).value.planner_value
            shown = series(app, "explore.value")["This scenario"]["value"][-1]
            assert shown == pytest.approx(expected, rel=1e-5)
            assert app.query()["transfer"] == "15"
            assert app.page.url.startswith(f"{url}?")
            app.open("method")
            assert app.problems == []
        assert "Traceback" not in server.log.read_text()
