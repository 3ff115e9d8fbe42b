import pytest

import fedlink
from tests.support.targets import PREFIXES


@pytest.fixture
def match(tmp_path, serve_oxigraph):
    """Links a table to Turtle on a server that is neither scanned nor searched."""

    def run(table, target, serve=serve_oxigraph, **options):
        (source := tmp_path / "rows.csv").write_text(table, encoding="utf-8")
        options = {"scan": "never", "cache_dir": tmp_path / "cache"} | options
        return fedlink.match(source, serve(PREFIXES + target), **options)

    return run
