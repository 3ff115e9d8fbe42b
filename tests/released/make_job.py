"""Writes an archive with the installed release's cache of one whole job. See README.md."""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import fedlink
from tests.support.replay import Replay
from tests.support.services import Wikidata, entity_search

SETTINGS = """contact = "you@example.org"
[cache]
max_age_days = 36500
[endpoints.wikidata]
url = "{url}"
search_url = "{search_url}"
"""


def main(archive):
    """The job has a class, a partner with over 300 edges, and a name with over 200 holders."""
    wikidata = Wikidata().with_people(10, others=10)
    claims = {f"P{4000 + number}": number for number in range(310)}
    wikidata.row(wikidata.person("Ada Quill", 1815, **claims), name="Ada Quill", born=1815)
    for year in range(1700, 1905):
        smith = wikidata.item("John Smith", "wd:Q5", ["en"], P569=f'"{year}-03-04"^^xsd:date')
    wikidata.row(smith, name="John Smith", born=year)
    with (
        tempfile.TemporaryDirectory() as folder,
        Replay(wikidata.turtle) as server,
        Replay(rule=entity_search(wikidata.turtle)) as search,
    ):
        os.chdir(folder)
        Path("endpoints.toml").write_text(SETTINGS.format(url=server.url, search_url=search.url))
        options = {"target_class": "wd:Q5", "scan": "never", "cache_dir": "cache"}
        linkset = fedlink.match(wikidata.write_table("table.csv"), "wikidata", **options)
        links = [(link.source, link.target, link.confidence) for link in linkset]
        Path("expected.json").write_text(json.dumps({"options": options, "links": links}))
        shutil.rmtree("cache/stores")
        shutil.make_archive(str(archive.with_suffix("")), "zip")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
