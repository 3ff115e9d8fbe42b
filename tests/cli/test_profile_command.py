from typer.testing import CliRunner

from fedlink.cli.main import app
from tests.support.datasets import EX, PREFIXES, things


def profile(tmp_path, *arguments):
    result = CliRunner().invoke(app, ["profile", *arguments, "--cache-dir", str(tmp_path / "cache")])
    return result.exit_code, [" ".join(line.split()) for line in result.output.splitlines()]


def test_both_directions_and_the_keys_are_shown(serve, tmp_path):
    url = serve(PREFIXES + things(10) + ":x :likes :e00001, :e00002 .")
    status, lines = profile(tmp_path, url, "--class", EX + "Thing")
    assert status == 0
    assert {"name 1.00 1.00 10 10", "^likes 0.50 0.20 2 0", "name 1.00 1.00 1.00"} <= set(lines)


def test_a_table_is_profiled(tmp_path):
    table = tmp_path / "towns.csv"
    table.write_text("town,country\nEly,UK\nBath,UK\nYork,UK\nLeeds,UK\n")
    status, lines = profile(tmp_path, str(table))
    assert status == 0
    assert "town 1.00 1.00 1.00" in lines


def test_an_empty_class_gets_one_message(serve_oxigraph, tmp_path):
    status, lines = profile(tmp_path, serve_oxigraph(PREFIXES + things(10)), "--class", EX + "Things")
    assert (status, len(lines)) == (1, 1)
    assert f"Did you mean <{EX}Thing>" in lines[0]
