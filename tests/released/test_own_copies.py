"""A user's copies of the presets and templates of release 0.1.0 still work. See README.md."""

import shutil
from pathlib import Path

import fedlink
from tests.support.engines import Blazegraph
from tests.support.services import Wikidata
from tests.support.worlds import pairs


def test_the_presets_and_every_template_of_the_release_serve_as_ones_own(serve, tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).with_name("0.1.0-shipped.zip"), tmp_path)
    monkeypatch.chdir(tmp_path)
    wikidata, settings = Wikidata().with_people(30), Path("endpoints.toml")
    if isinstance(serve.__self__, Blazegraph):
        # It never ran there.
        Path("queries/probe.rq").unlink()
    overrides = [f'templates.{path.stem} = "{path}"' for path in Path("queries").glob("*.rq")]
    own = {
        '\nurl = "https://query.wikidata.org/sparql"': f'\nurl = "{serve(wikidata.turtle)}"',
        'text_search = "wikidata"': 'text_search = "auto"',
        'search_url = "https://www.wikidata.org/w/api.php"': "\n".join(overrides),
        "requests_per_second = 1\n": "",
    }
    text = settings.read_text()
    for old, new in own.items():
        assert old in text
        text = text.replace(old, new)
    settings.write_text(text)
    linkset = fedlink.match(wikidata.write_table("table.csv"), "wikidata", scan="never", cache_dir="cache")
    assert pairs(linkset) == wikidata.gold
    unused = " ".join(linkset.notices)
    assert "scan_by_key" in unused
    assert "look_up" not in unused
