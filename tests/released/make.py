"""Writes the archive with the installed release. See README.md."""

import json
import os
import shutil
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from playwright.sync_api import sync_playwright

import fedlink
from fedlink.api.match import match_each
from fedlink.config import load_config
from fedlink.datasets.dataset import Selection
from fedlink.datasets.opening import FileOptions, open_dataset
from fedlink.sparql.session import Session
from tests.support.examples import GAZETTEER, GUIDE
from tests.support.replay import Replay

SETTINGS = """version = 1
contact = "you@example.org"
property_pairs = [["schema:name", "rdfs:label"]]
inverse_functional = ["guide:code"]

[prefixes]
guide = "http://example.org/guide/"

[linkset]
license = "https://creativecommons.org/publicdomain/zero/1.0/"
creator = "A librarian"
dump = "http://example.org/links.ttl"

[cache]
max_age_days = 36500
size_limit_mb = 100

[endpoints.guide]
url = "{url}"
label_properties = ["schema:name"]
default_limit = 500
timeout = 20
"""
TABLE = "Nº;Name;Opened;Area\n1;Café Zoë;01/02/2003;1,500\n2;Harbour Inn;03/04/2005;2,250\n"
TABLE_OPTIONS = {
    "strict": True,
    "id_column": "Nº",
    "base_iri": "http://example.org/inns/",
    "encoding": "utf-8",
    "date_order": "dmy",
    "decimal": "comma",
}


def answers():
    with Replay(GUIDE.read_text()) as server:
        Path("settings.toml").write_text(SETTINGS.format(url=server.url))
        with Session(load_config(Path("settings.toml")), "cache") as session:
            dataset = open_dataset("guide", session)
            cities = dataset.select(Selection(classes=("http://schema.org/City",)))
            described = dataset.describe(cities)
            names = [name for city in cities for name in described[city]["http://schema.org/name"]]
            found = dataset.look_up(names, predicate="http://schema.org/name")
    return {"select": cities, "describe": described, "look_up": found}


def stores():
    Path("cafés.csv").write_text(TABLE, encoding="utf-8")
    kept = []
    with Session(load_config(None), "cache") as session:
        for name, options in (("guide.ttl", {}), ("cafés.csv", TABLE_OPTIONS)):
            dataset = open_dataset(name, session, FileOptions(**options))
            described = dataset.describe(dataset.select(Selection()))
            kept.append({"file": name, "options": options, "describe": described})
    return kept


def review(linkset):
    [report] = linkset.write("report.html")
    with sync_playwright() as driver:
        offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        page = driver.chromium.launch(executable_path=shutil.which("chromium"), args=offline).new_page()
        page.goto(report.absolute().as_uri())
        page.keyboard.type("2raa")
        with page.expect_download() as download:
            page.keyboard.press("s")
        download.value.save_as("decisions.json")
    report.unlink()


def main(archive):
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for file in (GUIDE, GAZETTEER):
            shutil.copy(file, ".")
        expected = {"answers": answers(), "stores": stores()}
        linkset = fedlink.match("guide.ttl", "gazetteer.ttl", cache_dir="cache")
        linkset.write("run.candidates.tsv")
        review(linkset)
        scored = [pair for entity in linkset.run.entities for pair in linkset.run.findings.candidates(entity)]
        expected["candidates"] = [(pair.source, pair.target, pair.confidence) for pair in scored]
        expected["links"] = [(link.source, link.target) for link in linkset]
        Path("expected.json").write_text(json.dumps(expected))
        # Stopped before its result is written, a run keeps its checkpoint.
        with closing(
            match_each("guide.ttl", ["gazetteer.ttl"], {"cache_dir": "cache", "segments": 2})
        ) as run:
            next(run)
        shutil.make_archive(str(archive.with_suffix("")), "zip")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
