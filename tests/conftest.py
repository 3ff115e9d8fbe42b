"""Fixtures for all tests: real servers, a session, and a guard against leaving this machine."""

import ipaddress
import os
import shutil
import socket

import pytest
from hypothesis import HealthCheck, settings

from benchmarks import blazegraph_server
from fedlink.config import load_config
from fedlink.core.resources import shipped
from fedlink.sparql.session import Session
from tests.support.engines import Blazegraph, Oxigraph, Virtuoso

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("repeatable")


def _is_loopback(host):
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in (None, "", "localhost")


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """Refuse names and addresses beyond loopback, and fail the test even if the refusal is swallowed."""
    refused = []

    def check(host):
        if not _is_loopback(host):
            refused.append(host)
            raise OSError(f"tests may not contact {host}")

    def guarded_connect(connect):
        def guarded(self, address):
            if self.family in (socket.AF_INET, socket.AF_INET6) and self.type != socket.SOCK_DGRAM:
                check(address[0])
            return connect(self, address)

        return guarded

    def guarded_getaddrinfo(host, *args, resolve=socket.getaddrinfo, **options):
        if host != socket.gethostname():
            check(host)
        return resolve(host, *args, **options)

    monkeypatch.setattr(socket.socket, "connect", guarded_connect(socket.socket.connect))
    monkeypatch.setattr(socket.socket, "connect_ex", guarded_connect(socket.socket.connect_ex))
    monkeypatch.setattr(socket, "getaddrinfo", guarded_getaddrinfo)
    # A proxy on loopback would be a way out.
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name == "FEDLINK_CONTACT":
            monkeypatch.delenv(name)
    yield
    assert not refused, f"the test tried to contact {refused}"


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory):
    server = Oxigraph(tmp_path_factory.mktemp("oxigraph"))
    yield server
    server.stop()


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    if not (shutil.which("virtuoso-t") and shutil.which("isql-vt")):
        pytest.skip("Virtuoso is not installed (Debian package virtuoso-opensource-7-bin)")
    server = Virtuoso(tmp_path_factory.mktemp("virtuoso"))
    yield server
    server.stop()


@pytest.fixture(scope="session")
def blazegraph(tmp_path_factory):
    if not blazegraph_server.is_installed():
        pytest.skip(f"Blazegraph needs Java (Debian packages {blazegraph_server.DEBIAN_PACKAGES})")
    server = Blazegraph(tmp_path_factory.mktemp("blazegraph"))
    yield server
    server.stop()


@pytest.fixture(scope="session")
def serve_oxigraph(oxigraph):
    """A function from Turtle to the address of an endpoint that holds it."""
    return oxigraph.serve


@pytest.fixture(scope="session")
def serve_virtuoso(virtuoso):
    return virtuoso.serve


@pytest.fixture(scope="session")
def serve_blazegraph(blazegraph):
    return blazegraph.serve


@pytest.fixture(scope="session", params=["oxigraph", "virtuoso", "blazegraph"])
def serve(request):
    return request.getfixturevalue(f"serve_{request.param}")


@pytest.fixture(scope="session", params=["oxigraph", "virtuoso"])
def serve_in_graph(request):
    """As `serve`, on the engines that hold the data in a named graph."""
    return request.getfixturevalue(f"serve_{request.param}")


@pytest.fixture
def session(tmp_path):
    """A session with the presets and an empty cache."""
    with Session(load_config(shipped("endpoints.toml")), cache_dir=tmp_path / "cache") as opened:
        yield opened
