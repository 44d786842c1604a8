"""Every fetch here names a server of the test's own on loopback."""

import json
import os

import pytest

from tests.support.archives import PYWB, MockWayback, pywb_running
from tests.support.crawls import ORIGIN
from tests.support.mock_site import MockSite
from tests.support.running import run


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("NO_PROXY", "*")
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture
def site():
    mock = MockSite()
    yield mock
    mock.close()


@pytest.fixture
def wayback():
    mock = MockWayback()
    yield mock
    mock.close()


@pytest.fixture(scope="session")
def pywb_server(tmp_path_factory):
    if not (PYWB / "wayback").exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs pywb: run `make pywb`")
    with pywb_running(tmp_path_factory.mktemp("pywb")) as server:
        yield server


@pytest.fixture
def pywb(pywb_server):
    return pywb_server.collection()


@pytest.fixture(params=["pywb", "wayback"])
def archive(request):
    """A real pywb, and then a mock of the Internet Archive."""
    return request.getfixturevalue(request.param)


@pytest.fixture
def places(tmp_path):
    return ["--into", tmp_path / "kept", "--db", tmp_path / "a.db", "--pause", "0"]


@pytest.fixture
def arguments(site, places):
    return ["fetch", "--base-url", site.url, *places]


def _answer(*arguments):
    result = run(*arguments, "--format", "json")
    answer = json.loads(result.stdout)
    assert result.exit_code == bool(answer["failed"])
    return answer


@pytest.fixture
def fetch(arguments):
    return lambda *more: _answer(*arguments, *more)


@pytest.fixture
def fetch_past(places):
    def once(archive, *more):
        return _answer("fetch", "--base-url", ORIGIN, "--archive", archive.url, *places, *more)

    return once
