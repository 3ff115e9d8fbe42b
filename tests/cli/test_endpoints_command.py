import re

from typer.testing import CliRunner

from fedlink.cli.main import app
from fedlink.core.resources import shipped
from fedlink.sparql.templates import Templates
from tests.support.datasets import PREFIXES, things
from tests.support.replay import Replay, Reply
from tests.support.services import Wikidata, entity_search

DATA = PREFIXES + things(10)


def endpoints(*arguments):
    result = CliRunner().invoke(app, ["endpoints", *arguments])
    return result.exit_code, [" ".join(line.split()) for line in result.output.splitlines()]


def test_the_list_has_presets_and_ones_own(tmp_path):
    config = tmp_path / "mine.toml"
    config.write_text('[endpoints.mine]\nurl = "http://127.0.0.1:9/sparql"\n')
    status, lines = endpoints("list", "--config", str(config))
    assert status == 0
    assert "mine http://127.0.0.1:9/sparql" in lines
    assert {"dbpedia", "freebase", "wikidata"} <= {line.split()[0] for line in lines}


def test_check_reports_virtuosos_cap_and_text_search(serve_virtuoso):
    status, lines = endpoints("check", serve_virtuoso(DATA))
    assert status == 0
    assert {"Reachable yes", "Engine virtuoso", "Row cap 10,000", "Text search virtuoso"} <= set(lines)
    assert lines[-1].startswith("Latency")


def test_check_reports_oxigraph_and_a_wrong_engine_setting(serve_oxigraph, tmp_path):
    config = tmp_path / "mine.toml"
    config.write_text(f'[endpoints.mine]\nurl = "{serve_oxigraph(DATA)}"\nengine = "qlever"\n')
    status, lines = endpoints("check", "mine", "--config", str(config))
    assert status == 0
    assert {"Row cap none up to 10,000", "Text search none"} <= set(lines)
    assert "answers like oxigraph" in lines[-1]


def test_one_refusal_does_not_stop_the_others_and_a_silent_cap_is_found():
    with Replay(rule=Reply(403, b"Forbidden")) as closed, Replay(DATA, row_cap=1000) as capped:
        status, lines = endpoints("check", closed.url, capped.url)
    assert status == 1
    assert lines[1].startswith("Not usable.")
    assert "Row cap 1,000" in lines


def wikidata_at(tmp_path, url, *settings):
    config = tmp_path / "mine.toml"
    lines = ['contact = "secret@example.org"', "[endpoints.wikidata]", f'url = "{url}"', *settings]
    config.write_text("\n".join(lines))
    return "check", "wikidata", "--config", str(config)


def with_example():
    wikidata = Wikidata().with_people(0, others=30)
    position = '"Point(13.4 52.5)"^^<http://www.opengis.net/ont/geosparql#wktLiteral>'
    wikidata.add("wd:Q42", 'rdfs:label "Douglas Adams"@en', "wdt:P31 wd:Q5", f"wdt:P625 {position}")
    return wikidata.turtle


def test_check_tries_every_shape_of_query_on_the_presets_own_entity(tmp_path, monkeypatch):
    used, render = set(), Templates.render
    monkeypatch.setattr(
        Templates, "render", lambda self, name, /, **slots: used.add(name) or render(self, name, **slots)
    )
    data = with_example() + "wd:Q42 wdt:P19 wd:Q350 . wd:Q350 wdt:P17 wd:Q145 ."
    with Replay(data) as server, Replay(rule=entity_search(data)) as api:
        settings = f'search_url = "{api.url}"', 'paths = "wdt:P19 wdt:P17"'
        status, lines = endpoints(*wikidata_at(tmp_path, server.url, *settings))
    steps = [line for line in lines if re.search(r" [\d,]+ ms \d+ ", line)]
    assert status == 0
    assert len(steps) == 16
    assert all(" ok " in step for step in steps)
    assert any("Q42> is 'Douglas Adams'" in step for step in steps)
    assert "secret" not in str(lines)
    others = r"_|search_|probe_|resolve_|publish_|.*_by_key|graphs|predicates|continued|entities_listed"
    assert used >= {path.stem for path in shipped("queries").glob("*.rq") if not re.match(others, path.stem)}


def test_check_goes_on_after_a_query_that_fails_and_names_it(tmp_path):
    def rule(request):
        return Reply(400, b"No grouping here") if "HAVING" in request.query else None

    with Replay(with_example(), rule=rule) as server, Replay(rule=Reply(403)) as api:
        status, lines = endpoints(*wikidata_at(tmp_path, server.url, f'search_url = "{api.url}"'))
    assert status == 1
    assert any(
        line.startswith("Hubs and blank nodes failed") and "No grouping here" in line for line in lines
    )
    assert any(line.startswith("Search warns") and "403" in line for line in lines)
    assert any(line.startswith("Page of names ok") for line in lines)


def test_check_makes_do_on_a_mirror_that_lacks_the_presets_entity(serve, tmp_path):
    status, lines = endpoints(*wikidata_at(tmp_path, serve(Wikidata().with_people(0, others=30).turtle)))
    assert status == 0
    assert any(line.startswith("Description warns") and "Q42> is not there" in line for line in lines)
    assert any(line.startswith("Look-up ok") for line in lines)
