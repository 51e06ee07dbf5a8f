import dataclasses
from pathlib import Path

import pytest

from dashboard.hosting.network import Endpoint
from dashboard.session.settings import Settings, variable
from model.errors import InputError


def read(**values):
    return Settings.from_environment({variable(name): text for name, text in values.items()})


def test_settings_come_from_the_environment():
    assert read(uploads=" ") == Settings()
    settings = read(
        data="a.csv", uploads="OFF", solvers="highs, Gurobi", threads="2", upload_mb="5"
    )
    assert settings == Settings(
        data=Path.cwd() / "a.csv",
        uploads=False,
        solvers=("fast", "highs", "gurobi"),
        threads=2,
        upload_mb=5,
    )


@pytest.mark.parametrize(
    ("name", "text"),
    [("uploads", "maybe"), ("threads", "0"), ("long_jobs", "1.5"), ("quick_seconds", "nan")],
)
def test_a_bad_setting_is_named(name, text):
    with pytest.raises(InputError, match=variable(name)):
        read(**{name: text})


def test_only_the_hosts_solvers_are_allowed():
    Settings().require_solver("highs")
    with pytest.raises(InputError, match="fast, highs"):
        Settings().require_solver("ipopt")


def test_every_setting_is_documented():
    manual = (Path(__file__).parents[2] / "docs" / "guide" / "hosting.md").read_text("utf-8")
    assert [f.name for f in dataclasses.fields(Settings) if variable(f.name) not in manual] == []


def test_the_default_endpoint_is_loopback():
    endpoint = Endpoint()
    assert endpoint.is_loopback
    assert endpoint.allowed_origins == ["localhost:5006", "127.0.0.1:5006"]
    assert not Endpoint("0.0.0.0").is_loopback


def test_origins_and_prefixes_are_read_as_people_write_them():
    endpoint = Endpoint(prefix="a/b/", origins=("https://Example.org/, a.org:8080", "b.org:443"))
    assert endpoint.origins == ("example.org", "a.org:8080", "b.org")
    assert endpoint.url == "http://127.0.0.1:5006/a/b/"


@pytest.mark.parametrize(
    "given", [{"prefix": "/a b"}, {"prefix": "/.."}, {"origins": ("a.org/b",)}, {"address": ""}]
)
def test_a_bad_endpoint_is_refused(given):
    with pytest.raises(InputError):
        Endpoint(**given)
