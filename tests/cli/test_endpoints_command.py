from typer.testing import CliRunner

from fedlink.cli.main import app
from tests.support.datasets import PREFIXES, things
from tests.support.replay import Replay, Reply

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
