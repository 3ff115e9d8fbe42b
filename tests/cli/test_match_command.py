import csv
import json
import os
import pty
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import pytest
import rdflib
import rich.progress
from typer.testing import CliRunner

from fedlink.cli.main import app
from fedlink.cli.progress import _Stages
from fedlink.outputs.reading import read_links
from tests.support.decisions import write_decisions
from tests.support.examples import GAZETTEER, GUIDE, PARTNERS, TABLE, guide
from tests.support.replay import Replay, Reply

SYDNEY, LYON = guide("sydney"), guide("lyon")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def endpoint():
    with Replay(GAZETTEER.read_text()) as server:
        yield server


def arguments(*options, command="match", source=GUIDE, target=GAZETTEER):
    return list(map(str, [command, "--source", source, "--target", target, "--cache-dir", "cache", *options]))


def run(*options, status=0, **sides):
    result = CliRunner().invoke(app, arguments(*options, **sides), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def linked(path):
    return {link.source: link.target for link in read_links(Path(path))}


def test_the_default_output_is_named_after_the_sides_and_summed_up():
    said = run()
    links = linked("guide-gazetteer.ttl")
    assert links[SYDNEY] == PARTNERS[SYDNEY]
    for words in (
        "Entities    41",
        f"Links       {len(links)} ",
        "Keys",
        "name = label",
        "Requests",
        "Cache hits",
    ):
        assert words in said


def test_each_target_gets_each_output():
    shutil.copy(GAZETTEER, "atlas.ttl")
    run("--target", "atlas.ttl", "-o", "x.sssom.tsv", "-o", "x.ttl", "--predicate", "skos:exactMatch")
    files = sorted(path.name for path in Path().glob("x*"))
    assert files == ["x-atlas.sssom.tsv", "x-atlas.ttl", "x-gazetteer.sssom.tsv", "x-gazetteer.ttl"]
    assert all(linked(file)[SYDNEY] == PARTNERS[SYDNEY] for file in files)
    assert (rdflib.URIRef(SYDNEY), rdflib.SKOS.exactMatch, None) in rdflib.Graph().parse("x-atlas.ttl")


def test_a_failing_target_does_not_lose_the_one_before():
    with Replay(rule=Reply(403)) as closed:
        said = run("--target", closed.url, status=1)
    assert "403" in said
    assert SYDNEY in linked("guide-gazetteer.ttl")


def test_the_source_is_chosen_by_pattern_or_by_list():
    run("--source-pattern", '?s schema:name "Sydney"@en', "-o", "pattern.nt")
    Path("iris.txt").write_text(f"{SYDNEY}\n{LYON}\n")
    run("--source-iris", "iris.txt", "-o", "list.nt")
    assert set(linked("pattern.nt")) == {SYDNEY}
    assert set(linked("list.nt")) == {SYDNEY, LYON}


def test_a_preset_says_which_defaults_it_used_and_how_to_lift_them():
    with Replay(GUIDE.read_text()) as source:
        preset = f'[endpoints.guide]\nurl = "{source.url}"\ndefault_limit = 5\n'
        Path("endpoints.toml").write_text(preset + 'default_class = "schema:City"')
        limited, lifted = run(source="guide"), run("--limit", 0, source="guide")
        Path("endpoints.toml").write_text(preset + 'default_class = "schema:Film"')
        untyped = run("--limit", 0, source="guide")
    assert "Entities    5\n" in limited
    assert "--limit 0" in limited
    assert "Entities    23\n" in lifted
    assert "--limit 0" not in lifted
    assert "Entities    41\n" in untyped
    assert "no class was used" in untyped


def test_seeds_are_known_and_a_rejection_overrides_one():
    Path("seeds.tsv").write_text("".join(f"{iri}\t{PARTNERS[iri]}\n" for iri in (SYDNEY, LYON)))
    write_decisions("decisions.json", [], [(LYON, PARTNERS[LYON])])
    run("--seeds", "seeds.tsv", "--decisions", "decisions.json", "-o", "x.jsonl")
    assert [link.source for link in read_links(Path("x.jsonl")) if link.known] == [SYDNEY]
    assert linked("x.jsonl").get(LYON) != PARTNERS[LYON]


def test_a_table_that_cannot_be_written_is_refused_before_any_request(endpoint):
    assert "Cannot write" in run(
        "--table-output", "missing/x.csv", source=TABLE, target=endpoint.url, status=1
    )
    assert endpoint.requests == []


def test_a_table_comes_back_with_its_links():
    run("--table-output", "linked.csv", source=TABLE)
    with Path("linked.csv").open(encoding="utf-8-sig") as file:
        rows = {row[0]: row for row in csv.reader(file)}
    assert len(rows) == 42
    assert PARTNERS[SYDNEY] in rows[SYDNEY]


@pytest.mark.parametrize("options", [["epwng", "--prune", "utility"], ["serimi"]], ids=" ".join)
def test_a_published_method_runs_and_is_recorded(options):
    run("--method", *options, "-o", "x.ttl")
    assert linked("x.ttl")[SYDNEY] == PARTNERS[SYDNEY]
    assert options[-1] in Path("x.ttl").read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["-o", "missing/x.ttl"], "folder does not exist"),
        (["-o", "x.tll"], ".ttl"),
        (["-o", "x.ttl", "-o", "./x.ttl"], "written twice"),
        (["-o", "seeds.csv", "--seeds", "seeds.csv"], "is an input"),
        (["--seeds", "absent.tsv"], "absent.tsv"),
        (["--table-output", "x.csv"], "not a table"),
        (["--predicate", "skso:exactMatch"], "skos"),
        (["--target", "dbpeida"], "dbpedia"),
        (["--prune", "history"], "--method epwng"),
        (["--offline", "--refresh"], "--offline"),
    ],
)
def test_a_mistake_gets_one_message_before_any_request(endpoint, options, words):
    said = run(*options, source=endpoint.url, target=endpoint.url, status=1)
    assert said.startswith("Error: ")
    assert words in said
    assert endpoint.requests == []


def test_a_wrong_command_line_has_its_own_status():
    assert "--cardinality" in run("--cardinality", "2:2", status=2)


def test_a_spent_budget_stops_the_run_and_the_next_carries_on(endpoint):
    assert "--max-requests" in run("--max-requests", 2, target=endpoint.url, status=1)
    assert len(endpoint.requests) == 2
    run("-o", "x.nt", target=endpoint.url)
    assert SYDNEY in linked("x.nt")


def test_an_entity_that_always_fails_makes_the_result_incomplete(endpoint):
    def refuse_lyon(request):
        return f"<{PARTNERS[LYON]}>" in request.query and Reply(400, b"no")

    endpoint.rule = refuse_lyon
    said = run("-o", "x.nt", target=endpoint.url, status=3)
    assert "incomplete" in said
    assert PARTNERS[LYON] in said
    assert SYDNEY in linked("x.nt")


def test_a_run_without_links_says_where_it_ran_dry():
    Path("other.nt").write_text('<http://example.org/x> <http://example.org/name> "Zzyzx" .\n')
    assert "No links. Finding candidates" in run(target="other.nt")


def test_explain_repeats_the_match_from_the_cache(endpoint):
    run("-o", "x.jsonl", target=endpoint.url)
    requests, written = len(endpoint.requests), Path("x.jsonl").stat().st_mtime_ns
    perth = guide("perth-scotland")
    said = run(perth, "-o", "x.jsonl", command="explain", target=endpoint.url)
    [link] = [link for link in read_links(Path("x.jsonl")) if link.source == perth]
    assert f"Linked, confidence {link.confidence:.3f}: Perth <{link.target}>" in said
    assert "Not linked" in said
    assert "name: Perth" in said
    assert (len(endpoint.requests), Path("x.jsonl").stat().st_mtime_ns) == (requests, written)


def test_explain_gives_the_reason_for_no_link():
    assert "No link: " in run(guide("hay-on-wye"), command="explain")


def test_markup_and_control_characters_stay_text():
    label = json.dumps("[red]Sydney[/nothing] :smile: \x1b[2J")
    Path("odd.ttl").write_text(GUIDE.read_text().replace('"Sydney"', label))
    said = run(SYDNEY, command="explain", source="odd.ttl")
    assert r"[red]Sydney[/nothing] :smile: \x1b[2J" in said
    assert "\x1b" not in said


@pytest.mark.parametrize(
    "slow", ["SELECT", "VALUES ?o", "SELECT DISTINCT ?s ?o"], ids=["probe", "look-up", "scan"]
)
def test_ctrl_c_ends_the_run_with_one_message_and_no_output(endpoint, slow):
    asked, released = threading.Event(), threading.Event()
    endpoint.rule = lambda request: slow in request.query and (asked.set() or (released.wait(120) and None))
    command = [sys.executable, "-m", "fedlink", *arguments("-o", "x.ttl", target=endpoint.url)]
    # A shell that runs the tests in the background has them ignore SIGINT, and children inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert asked.wait(120)
            process.send_signal(signal.SIGINT)
            said = process.communicate(timeout=45)[1]
        finally:
            signal.signal(signal.SIGINT, before)
            released.set()
            process.kill()
    assert process.returncode == 130
    assert [line.split(".")[0] for line in said.splitlines()] == ["Interrupted"]
    assert [path.name for path in Path().iterdir()] == ["cache"]


def test_a_terminal_gets_progress_bars():
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "fedlink", *arguments()]
    shown = b""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=theirs, env={**os.environ, "TERM": "xterm"}
    ) as process:
        os.close(theirs)
        with suppress(OSError), os.fdopen(ours, "rb", buffering=0) as terminal:
            while chunk := terminal.read(4096):
                shown += chunk
        summary = process.stdout.read()
    assert "━" in shown.decode()
    assert b"Links" in summary
    assert b"\x1b" not in summary


def test_a_bar_keeps_moving_between_stages():
    bars = rich.progress.Progress()
    stages = _Stages(bars)
    for report in [("Fetching", 1, 2), ("Fetching", 2, 2), ("Weighing", 0, None), ("Writing", 3, 3)]:
        stages.report(*report)
        assert len(bars.tasks) == 1 and not bars.tasks[0].finished


def test_the_help_of_match_starts_with_the_everyday_options():
    shown = CliRunner().invoke(app, ["match", "--help"], env={"COLUMNS": "200"}).output
    everyday = shown[shown.index("Everyday options") : shown.index("What to link ─")]
    assert all(
        flag in everyday for flag in ("--source", "--link", "--fetch", "--table-output", "--decisions")
    )


def test_the_demo_keeps_its_files_only_in_a_new_folder():
    first, again = (CliRunner().invoke(app, ["demo", "kept"]) for _ in range(2))
    assert (first.exit_code, again.exit_code) == (0, 1)
    assert "Linked to “Birmingham”" in first.output
    assert linked("kept/links.ttl")["https://fedlink.invalid/file/works/Artist/Lucie%20Rie"].endswith("/A138")
    assert "Artist_link_birthDate" in Path("kept/works-linked.csv").read_text()
    assert "not empty" in again.output


def test_the_table_of_the_readme_gets_no_wrong_link():
    run("--output", "links.nt", source=TABLE)
    assert len(linked("links.nt")) > 30
    assert linked("links.nt").items() <= PARTNERS.items()


def test_the_summary_gives_the_partner_rate_and_says_whether_names_were_scanned():
    summary = run()
    assert "about 8" in summary and "% of the entities have a partner" in summary
    assert "read every label" in summary
    assert "none: names were looked up" in run("--scan", "never")
