import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from fedlink.cli.main import app
from fedlink.core.results import Link
from fedlink.evaluation.scores import CandidateScores, Scores, evaluate, evaluate_candidates, sweep
from fedlink.outputs.formats import write
from tests.outputs.runs import LINKS, A, B, make_run

GOLD = [(A + n, B + n) for n in "1246"]
NAMES = st.sampled_from("abcdef")


@pytest.fixture
def run_evaluate(tmp_path):
    def run(*options, gold=GOLD, output="links.ttl", run=None):
        write(run or make_run(), tmp_path / output)
        (tmp_path / "gold.tsv").write_text("".join(f"{source}\t{target}\n" for source, target in gold))
        arguments = ["evaluate", str(tmp_path / output), "--gold", str(tmp_path / "gold.tsv"), *options]
        return CliRunner().invoke(app, arguments)

    return run


def figures(result):
    return json.loads(result.stdout)


def test_precision_recall_and_f1_are_printed(run_evaluate):
    words = " ".join(run_evaluate().stdout.split())
    assert words == "Links 3 Gold 4 Correct 2 Precision 0.6667 Recall 0.5000 F1 0.5714"


def test_no_links_score_zero():
    scores = evaluate([], GOLD)
    assert (scores.precision, scores.recall, scores.f1) == (0, 0, 0)


def test_partial_gold_judges_only_its_own_sources():
    assert evaluate(LINKS, GOLD, partial=True) == Scores(2, 4, 2)


def test_clusters_count_implied_pairs_in_any_direction():
    assert evaluate([("b", "a"), ("b", "c")], [("a", "c"), ("a", "b")], clusters=True) == Scores(3, 3, 3)
    assert evaluate_candidates([("b", "a"), ("a", "b")], [("a", "b")], 5, clusters=True) == CandidateScores(
        1, 1, 10
    )


@given(
    st.lists(st.builds(Link, NAMES, NAMES, st.sampled_from([0.1, 0.5, 0.7, 1.0]))),
    st.lists(st.tuples(NAMES, NAMES), max_size=4),
    st.booleans(),
    st.booleans(),
)
def test_the_sweep_agrees_with_scoring_each_threshold_alone(scored, gold, partial, clusters):
    options = {"partial": partial, "clusters": clusters}
    assert sweep(scored, gold, **options) == [
        (at, evaluate([pair for pair in scored if pair.confidence >= at], gold, **options))
        for at in sorted({pair.confidence for pair in scored}, reverse=True)
    ]


def test_candidates_get_completeness_and_reduction_ratios(run_evaluate):
    run = make_run(counts={"target_entities": 20})
    found = figures(run_evaluate("--json", "--sweep", output="a.candidates.tsv", run=run))
    assert (found["links"], found["candidates"], found["pairs_completeness"]) == (3, 5, 0.75)
    assert found["reduction_ratio"] == 0.95
    assert found["log_reduction_ratio"] == pytest.approx(1 - math.log(5) / math.log(100))
    assert found["f_score"] == pytest.approx(2 * 0.95 * 0.75 / 1.7)
    assert (found["best"]["threshold"], found["best"]["correct"]) == (0.3, 3)


def test_flags_give_or_override_the_sizes(run_evaluate):
    assert "give --target-size" in run_evaluate(output="a.candidates.tsv").stderr
    result = run_evaluate("--json", "--source-size=10", "--target-size=50", output="a.candidates.tsv")
    assert figures(result)["reduction_ratio"] == 0.99
    assert run_evaluate("--source-size=1", "--target-size=1", output="a.candidates.tsv").exit_code == 1


@pytest.mark.parametrize(
    ("gold", "option"),
    [([(s.upper(), t) for s, t in GOLD], "--ignore-case"), ([(t, s) for s, t in GOLD], "--swap")],
)
def test_gold_spelt_differently_gets_a_hint_that_works(run_evaluate, gold, option):
    result = run_evaluate("--json", gold=gold)
    assert figures(result)["correct"] == 0
    assert f"add {option}, and 2 pairs agree" in result.stderr
    assert figures(run_evaluate("--json", option, gold=gold))["correct"] == 2


def test_bare_ids_are_completed_and_the_user_is_told(run_evaluate):
    run = make_run([Link(A + "conf%2Fx%201", B + "7", 0.9), Link(A + "conf%2Fy", B + "8", 0.9)])
    result = run_evaluate("--json", gold=[("conf/x 1", "7"), ("conf/y", "9")], run=run)
    assert (figures(result)["correct"], figures(result)["gold"]) == (1, 2)
    assert f"following {A}" in result.stderr


def test_gold_about_other_entities_is_pointed_out(run_evaluate):
    assert "no source in common" in run_evaluate(gold=[("urn:other", B + "1")]).stderr


def test_empty_gold_is_an_error(run_evaluate):
    assert run_evaluate(gold=[]).exit_code == 1
