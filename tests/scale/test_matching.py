import math
import shutil
import subprocess
import sys
import threading

import pytest
from typer.testing import CliRunner

import fedlink
from fedlink.cli.main import app
from fedlink.methods.match.segments import findings, layout, rounds, segment
from fedlink.scale.budget import Scale
from tests.support.replay import Replay, Reply
from tests.support.worlds import A, B, World, pairs, towns


@pytest.fixture
def match(endpoints, tmp_path):
    return lambda **options: fedlink.match(*endpoints, cache_dir=tmp_path, **options)


@pytest.fixture
def scattered(monkeypatch):
    """Related entities end in different segments."""
    monkeypatch.setattr(layout, "cut", lambda graph, _: layout.np.arange(graph.shape[0]))


def test_segments_find_the_links_of_a_whole_run(match, library):
    whole, segmented = match(), match(segments=4)
    assert pairs(segmented) == pairs(whole) == library.gold
    assert [link.source for link in segmented] == sorted(source for source, _ in library.gold)
    assert segmented.run.findings.counts["segments"] == 4


def test_a_target_too_large_for_a_segment_is_scanned_once_for_all(match, library, monkeypatch):
    monkeypatch.setattr(Scale, "capacity", 90)
    found = match(segments=4, depth=1)
    assert pairs(found) == library.gold
    assert found.run.findings.counts["candidates_by_scan"] >= 30


def test_a_large_job_keeps_the_scores_of_its_sample(match, library, monkeypatch):
    weighed, link = [], segment.link
    monkeypatch.setattr(
        segment, "link", lambda *given: weighed.append(len(given[1].entities)) or link(*given)
    )
    monkeypatch.setattr(rounds, "LARGE_JOB", 100)
    monkeypatch.setattr(rounds, "_MOST_ROUNDS", 1)
    assert pairs(match(segments=8)) == library.gold
    assert weighed == [180, 45, 45, 45, 45]


def test_links_pass_between_segments(match, library, scattered, monkeypatch):
    # At depth 1 no neighbour's name is fetched, so only its link can tell namesakes apart.
    assert pairs(match(segments=4, depth=1)) == library.gold
    monkeypatch.setattr(rounds, "_MOST_ROUNDS", 1)
    assert pairs(match(segments=4, depth=1)) < library.gold


def test_two_segments_cannot_both_claim_one_target(tmp_path, scattered):
    world = towns(60)
    world.ours("zz-copy", **{p.removeprefix(A): o for p, o in world.source.predicate_objects(A.town0)})
    found = fedlink.match(world.source, world.target, cache_dir=tmp_path, segments=3, cardinality="1:1")
    claims = [found.explain(entity).candidates[0].link for entity in (A.town0, A["zz-copy"])]
    assert {claim.target for claim in claims} == {str(B["0nwot"])}
    assert sum(claim.confidence for claim in claims) == pytest.approx(1, abs=0.01)
    assert len({link.target for link in found}) == len(found) >= 59


def test_seeds_hold_in_whichever_segment(match, library):
    wrong = str(A.author5), str(B["author77"[::-1]])
    found = match(segments=4, seeds=[wrong])
    assert [(link.source, link.target) for link in found if link.known] == [wrong]
    assert found.run.findings.count_known() == 1
    assert len({link.target for link in found}) == len({link.source for link in found}) == len(found)


def add_up(candidate):
    return 1 / (1 + math.exp(-sum(part.weight for part in candidate.evidence)))


def test_evidence_adds_up_with_the_cache_and_without(match, tmp_path, scattered):
    found = match(segments=4, depth=1)
    for entity in A.author0, A["book7-0"]:
        candidates = found.explain(entity).candidates
        assert any(part.source_values for part in candidates[0].evidence)
        assert [add_up(one) for one in candidates] == pytest.approx(
            [one.link.confidence for one in candidates], abs=1e-5
        )
    shutil.rmtree(tmp_path)
    best = found.explain(A.author0).candidates[0]
    assert "no longer" in best.evidence[0].source_path
    assert add_up(best) == pytest.approx(best.link.confidence, abs=1e-5)


def test_the_review_page_weighs_each_segment_only_once_more(match, tmp_path, monkeypatch):
    found, again, link = match(segments=4), [], findings.link
    monkeypatch.setattr(findings, "link", lambda *arguments: again.append(1) or link(*arguments))
    found.write(tmp_path / "review.html")
    assert len(again) == len({found.run.findings.segment_of(entity) for entity in found.run.entities})


def test_the_review_page_has_its_details_though_the_cache_overflows(endpoints, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(findings, "_in_sum", lambda *_: pytest.fail("the details were evicted"))
    (tmp_path / "endpoints.toml").write_text("[cache]\nsize_limit_mb = 0.01\n")
    sides = [f"--source={endpoints[0]}", f"--target={endpoints[1]}", "--cache-dir=cache"]
    assert CliRunner().invoke(app, ["match", *sides, "--segments=3", "-oreview.html"]).exit_code == 0


def test_a_job_with_no_candidate_says_where_it_ran_dry(tmp_path):
    world = World()
    for number in range(9):
        world.ours(f"a{number}", name="aaaa" + "a" * number)
        world.theirs(f"b{number}", label="zzzz" + "z" * number)
    found = fedlink.match(world.source, world.target, cache_dir=tmp_path, segments=3)
    assert (len(found), len(found.unmatched)) == (0, 9)
    assert "Finding candidates" in found.run.findings.dry_stage


def test_what_could_not_be_fetched_is_asked_for_again(turtles, endpoints, library, tmp_path):
    lost = str(B["book50-1"[::-1]])
    with Replay(turtles[1], rule=lambda r: Reply(400, b"no") if f"<{lost}>" in r.query else None) as target:
        first = fedlink.match(endpoints[0], target.url, cache_dir=tmp_path, segments=4)
        assert lost in first.failures
        target.rule = None
        second = fedlink.match(endpoints[0], target.url, cache_dir=tmp_path, segments=4)
    assert (pairs(second), second.failures) == (library.gold, {})
    assert not list(tmp_path.rglob("*.json.gz"))


KILLED_AFTER_TWO_SEGMENTS = """
import os, signal, sys, fedlink

def progress(stage, done, total):
    if stage.startswith("Linking segments") and done == 2:
        os.kill(os.getpid(), signal.SIGKILL)

fedlink.match(*sys.argv[1:3], cache_dir=sys.argv[3], segments=6, progress=progress)
"""


def test_finished_segments_survive_kill_9(match, endpoints, tmp_path, monkeypatch):
    assert subprocess.call([sys.executable, "-c", KILLED_AFTER_TWO_SEGMENTS, *endpoints, tmp_path]) == -9
    scored, score = [], rounds.score
    monkeypatch.setattr(rounds, "score", lambda *arguments: scored.append(1) or score(*arguments))
    resumed, when_resumed = match(segments=6), len(scored)
    afresh = match(segments=6)
    assert resumed.links == afresh.links
    assert len(scored) - when_resumed == when_resumed + 3  # The sample and two segments.
    assert "Carried on" in resumed.notices[0]


def test_a_changed_file_does_not_meet_old_segments(turtles, tmp_path):
    files = [tmp_path / "source.nt", tmp_path / "target.nt"]
    for file, text in zip(files, turtles, strict=True):
        file.write_text(text)

    def interrupt(stage, done, total):
        if stage.startswith("Linking segments") and done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fedlink.match(*files, cache_dir=tmp_path, segments=4, progress=interrupt)
    for thread in threading.enumerate():
        if thread.name.startswith("fedlink-segment"):
            thread.join()
    files[1].write_text(turtles[1].replace("b.example.org", "c.example.org"))
    found = fedlink.match(*files, cache_dir=tmp_path, segments=4)
    assert {link.target.split("/")[2] for link in found} == {"c.example.org"}


def test_a_job_without_workers_never_imports_dask(endpoints, tmp_path):
    script = (
        "import sys, fedlink; job = dict(cache_dir=sys.argv[3], limit=30);"
        "fedlink.match(*sys.argv[1:3], workers=2, **job); fedlink.match(*sys.argv[1:3], segments=2, **job);"
        "print({'dask', 'distributed'} & set(sys.modules))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script, *endpoints, tmp_path], text=True) == "set()\n"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "not both"),
        ({"segments": 0}, "1 or more"),
        ({"memory": "4"}, "like 800MB"),
        ({"segments": 2, "method": "serimi"}, "default method"),
    ],
)
def test_impossible_options_are_refused(match, options, message):
    with pytest.raises(fedlink.SettingsError, match=message):
        match(**options)


@pytest.mark.parametrize(("flags", "entities"), [([], "360"), (["--limit=250"], "250")])
def test_a_dry_run_counts_and_samples_but_writes_nothing(
    serve, turtles, tmp_path, monkeypatch, flags, entities
):
    monkeypatch.chdir(tmp_path)
    sides = [f"--source={serve(turtles[0])}", f"--target={serve(turtles[1])}"]
    result = CliRunner().invoke(
        app, ["match", *sides, "--cache-dir=cache", "--segments=3", "--dry-run", *flags]
    )
    facts = dict(line.split(maxsplit=1) for line in result.output.splitlines())
    assert (result.exit_code, facts["Entities"], facts["Segments"]) == (0, entities, "3")
    assert facts["Requests"].startswith("about") and facts["Time"].endswith("seconds")
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]
