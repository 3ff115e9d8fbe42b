"""A job that release a00ea16 ran can be repeated from its cache. See README.md."""

import json
import shutil
from pathlib import Path

import pytest

import fedlink


def test_the_job_is_repeated_offline_and_its_cache_stays_as_it_was(tmp_path, monkeypatch):
    def old_files():
        return {file.name: file.read_bytes() for file in Path("cache/answers-v2").iterdir()}

    shutil.unpack_archive(Path(__file__).with_name("a00ea16-job.zip"), tmp_path)
    monkeypatch.chdir(tmp_path)
    expected, before = json.loads(Path("expected.json").read_text()), old_files()
    linkset = fedlink.match("table.csv", "wikidata", offline=True, **expected["options"])
    assert len(linkset) > 5
    assert [[link.source, link.target, pytest.approx(link.confidence, abs=0.01)] for link in linkset] == (
        expected["links"]
    )
    assert old_files() == before


def test_spellings_that_the_release_did_not_try_are_gone_without_and_a_notice_says_so(tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).with_name("a00ea16-job.zip"), tmp_path)
    monkeypatch.chdir(tmp_path)
    options = json.loads(Path("expected.json").read_text())["options"]
    notices = fedlink.match("table.csv", "wikidata", offline=True, **options).notices
    assert any("earlier release" in notice for notice in notices)
    # A name that was never asked for is no guess.
    Path("table.csv").write_text(Path("table.csv").read_text().replace("a", "o"))
    with pytest.raises(fedlink.BudgetError, match="without --offline"):
        fedlink.match("table.csv", "wikidata", offline=True, **options)
