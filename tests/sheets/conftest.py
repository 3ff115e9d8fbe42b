import shutil

import pytest

from tests.support.examples import AUTHORITY, WORKS


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty cache, and the example sheet with its authority file."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FEDLINK_CACHE_DIR", str(tmp_path / "cache"))
    for file in (WORKS, AUTHORITY):
        shutil.copy(file, tmp_path)
