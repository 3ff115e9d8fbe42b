import math

import pytest
import rdflib
from typer.testing import CliRunner

import fedlink
from fedlink.cli.main import app
from fedlink.methods.dedupe.segments import rounds
from tests.support.worlds import A, World


def shops():
    """Of 150 shops, every third is listed twice more, once with a slip."""
    world, clusters = World(), set()
    for number in range(150):
        name = f"{world.word()} {world.word()}"
        facts = {
            "a": A.Shop,
            "street": f"{number} {world.word()} Road",
            "phone": str(world.random.getrandbits(30)),
        }
        names = [name, name, world.mistyped(name)] if number % 3 == 0 else [name]
        listed = [world.ours(f"{'abc'[copy]}{number}", name=text, **facts) for copy, text in enumerate(names)]
        clusters.add(frozenset(map(str, listed)))
    return world.source, {cluster for cluster in clusters if len(cluster) > 1}


def clusters_of(found):
    return set(map(frozenset, found.clusters))


@pytest.fixture
def scattered(monkeypatch):
    """The first cut puts duplicates in different segments."""
    cut = rounds.cut
    monkeypatch.setattr(
        rounds,
        "cut",
        lambda graph, *rest, mixed: rounds.np.arange(graph.shape[0]) if mixed else cut(graph, *rest),
    )


def test_segments_find_the_clusters_of_a_whole_run(tmp_path):
    graph, clusters = shops()
    whole, segmented = (fedlink.dedupe(graph, cache_dir=tmp_path, segments=count) for count in (1, 4))
    assert clusters_of(segmented) == clusters_of(whole) == clusters
    assert list(segmented.unmatched) == list(whole.unmatched)


def test_duplicates_that_a_cut_divides_meet_in_a_later_round(tmp_path, scattered):
    graph, clusters = shops()
    found = fedlink.dedupe(graph, cache_dir=tmp_path, segments=5)
    assert clusters_of(found) == clusters
    assert found.run.findings.counts["rounds"] > 1
    assert not any(link.known for link in found)
    [best, *_] = found.explain(found.links[0].source).candidates
    assert any(part.source_values for part in best.evidence)
    odds = math.exp(sum(part.weight for part in best.evidence))
    assert odds / (1 + odds) == pytest.approx(best.link.confidence, abs=1e-5)


def test_cannot_link_and_stated_links_hold_across_segments(tmp_path, scattered):
    graph, _ = shops()
    graph.add((A.a0, rdflib.OWL.differentFrom, A.c0))
    graph.add((A.a1, rdflib.OWL.sameAs, A.c99))
    found = fedlink.dedupe(graph, cache_dir=tmp_path, segments=5)
    [holding_b0] = [cluster for cluster in clusters_of(found) if str(A.b0) in cluster]
    assert len(holding_b0) == 2
    assert frozenset(map(str, (A.a1, A.a99, A.b99, A.c99))) in clusters_of(found)


def test_an_interrupted_dedupe_carries_on(tmp_path):
    graph, clusters = shops()
    graph.serialize(file := tmp_path / "shops.ttl")

    def interrupt(stage, done, total):
        if stage.startswith("Merging duplicates") and done == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fedlink.dedupe(file, cache_dir=tmp_path, segments=4, progress=interrupt)
    found = fedlink.dedupe(file, cache_dir=tmp_path, segments=4)
    assert clusters_of(found) == clusters
    assert "Carried on from 6 steps" in found.notices[0]


def test_a_dry_run_of_dedupe_counts_the_class(serve_oxigraph, tmp_path):
    source = serve_oxigraph(shops()[0].serialize(format="nt"))
    flags = [f"--source={source}", f"--source-class={A.Shop}", f"--cache-dir={tmp_path}", "--dry-run"]
    assert "Entities    250" in CliRunner().invoke(app, ["dedupe", *flags]).output
