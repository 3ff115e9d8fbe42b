from contextlib import ExitStack
from pathlib import Path

import pytest

import fedlink
from tests.support.replay import Replay
from tests.support.services import entity_search


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def replay():
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(Replay(*arguments, **options))


@pytest.fixture
def point():
    """Points presets at local servers, and leaves all else as it is shipped."""

    def write(contact="tests@example.org", **tables):
        lines = [f'contact = "{contact}"']
        for preset, table in tables.items():
            url, *more = [table] if isinstance(table, str) else table
            lines += [f"[endpoints.{preset}]", f'url = "{url}"', 'graph = ""', *more]
        Path("endpoints.toml").write_text("\n".join(lines))

    return write


@pytest.fixture
def match():
    def run(service, preset, **options):
        options = {"scan": "never", "cache_dir": "cache"} | options
        return fedlink.match(service.write_table("table.csv"), preset, **options)

    return run


@pytest.fixture
def link(serve, point, replay, match):
    """Links a service's table through its preset, on each real engine in turn."""

    def run(service, preset, **options):
        table = [serve(service.turtle)]
        if preset == "wikidata":
            table.append(f'search_url = "{replay(rule=entity_search(service.turtle)).url}"')
        point(**{preset: table})
        return match(service, preset, **options)

    return run
