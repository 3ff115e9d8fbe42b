"""A running service, and a client for it."""

import asyncio
import contextlib
import threading

import pytest

from fedlink.service.server import open_service
from tests.service.client import Client
from tests.service.people import TURTLE
from tests.support.replay import Replay


@contextlib.contextmanager
def running(target, cache, allowed=(), patience=45, **options):
    loop, warnings = asyncio.new_event_loop(), []
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()

    def wait_for(work):
        return asyncio.run_coroutine_threadsafe(work, loop).result()

    with contextlib.ExitStack() as stack:
        stack.callback(loop.close)
        stack.callback(thread.join)
        stack.callback(loop.call_soon_threadsafe, loop.stop)
        opening = open_service(target, {"cache_dir": cache, **options}, allowed, warnings.append)
        listening = stack.enter_context(opening).listening("127.0.0.1", 0, patience)
        address = wait_for(listening.__aenter__())
        stack.callback(lambda: wait_for(listening.__aexit__(None, None, None)))
        yield Client(address, warnings)


@pytest.fixture
def start(tmp_path):
    with contextlib.ExitStack() as stack:
        yield lambda target, **how: stack.enter_context(running(target, tmp_path / "cache", **how))


@pytest.fixture
def endpoint():
    with Replay(TURTLE) as server:
        yield server


@pytest.fixture(scope="session")
def people_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("people") / "people.ttl"
    path.write_text(TURTLE, encoding="utf-8")
    return path


@pytest.fixture(scope="module", params=["file", "endpoint", "blazegraph"])
def service(request, people_file, tmp_path_factory):
    with Replay(TURTLE) as server:
        target = people_file if request.param == "file" else server.url
        if request.param == "blazegraph":
            target = request.getfixturevalue("serve_blazegraph")(TURTLE)
        with running(target, tmp_path_factory.mktemp("cache")) as client:
            yield client
