import contextlib

import pytest

from fedlink.config import Config
from fedlink.sparql.session import Session
from tests.support.client import settings_for, turtle_with
from tests.support.replay import Replay


@pytest.fixture
def stack():
    with contextlib.ExitStack() as opened:
        yield opened


@pytest.fixture
def replay(stack):
    """Starts a misbehaving server; by default it holds eight entities with two values each."""
    return lambda turtle=None, **how: stack.enter_context(Replay(turtle or turtle_with([2] * 8), **how))


@pytest.fixture
def connect(stack, tmp_path):
    """Opens an endpoint as a new run would: in a session of its own, on the test's one cache."""

    def connect(url, session=None, config=None, **settings):
        opened = stack.enter_context(Session(config or Config(), tmp_path / "cache", **(session or {})))
        return opened.remote(settings_for(url, **settings))

    return connect
