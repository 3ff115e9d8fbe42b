"""Both published methods, from a job to findings."""

from dataclasses import replace
from typing import get_args

import pytest
import rdflib

from fedlink.candidates.job import Job, MatchSettings
from fedlink.core.errors import SettingsError
from fedlink.datasets.opening import open_dataset
from fedlink.methods.published import epwng, serimi
from fedlink.methods.published.epwng import EpwngOptions, options

A, B = "http://a.example/", "http://b.example/"
PREFIXES = f"""
@prefix a: <{A}> . @prefix b: <{B}> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
"""
INNS = {
    "heron": ("Grey Heron", "Mill Lane"),
    "oak": ("Royal Oak", "Castle Hill"),
    "anchor": ("Golden Anchor", "Quay Side"),
    "plough": ("Plough and Stars", "Green End"),
    "fox": ("Running Fox", "Forest Row"),
    "bell": ("Silver Bell Tavern", "Abbey Gate"),
}
SOURCE = PREFIXES + "".join(
    f'a:{inn} a a:Inn ; a:name "{name}" ; a:address a:{inn}-at . a:{inn}-at a:street "{street}" .\n'
    for inn, (name, street) in INNS.items()
)
# One name is written differently, and a ship has the name of an inn.
TARGET = (
    PREFIXES
    + "".join(
        f'b:{inn} a b:Pub ; b:called "{name}"@en ; b:site b:{inn}-at . b:{inn}-at b:road "{street}" .\n'
        for inn, (name, street) in INNS.items()
    ).replace("Silver Bell Tavern", "SILVER BELL")
    + 'b:ship a b:Ship ; b:called "Royal Oak"@en ; b:site b:dock . b:dock b:road "Navy Yard" .\n'
)
TRUE = {(A + inn, B + inn) for inn in INNS}
METHODS = pytest.mark.parametrize("run", [epwng.run, serimi.run], ids=["epwng", "serimi"])


@pytest.fixture
def job(session):
    def make(source=SOURCE, target=TARGET, **settings):
        def opened(data):
            return open_dataset(data if data.startswith("http") else rdflib.Graph().parse(data=data), session)

        return Job(opened(source), opened(target), sorted(A + inn for inn in INNS), MatchSettings(**settings))

    return make


def pairs(findings):
    return {(link.source, link.target) for link in findings.links}


def score(findings, source, target):
    return next(link.confidence for link in findings.candidates(A + source) if link.target == B + target)


@METHODS
def test_each_inn_is_linked_and_the_ship_of_the_same_name_is_not(run, job, serve):
    findings = run(job(serve(SOURCE), serve(TARGET)))
    assert pairs(findings) == TRUE
    assert [link.target for link in findings.candidates(A + "oak")] == [B + "oak", B + "ship"]
    assert findings.keys == ["name"]


@METHODS
def test_a_target_class_leaves_other_things_out_and_is_counted(run, job):
    findings = run(job(target_class=B + "Pub"))
    assert [link.target_label for link in findings.candidates(A + "oak")] == ["Royal Oak"]
    assert (findings.counts["target_entities"], findings.counts["candidate_pairs"]) == (6, 6)


@METHODS
def test_decisions_overrule_scores(run, job):
    accepted, rejected = (A + "fox", B + "ship"), (A + "heron", B + "heron")
    findings = run(job(accepted=frozenset([accepted]), rejected=frozenset([rejected]), cardinality="1:1"))
    assert pairs(findings) == TRUE - {rejected, (A + "fox", B + "fox")} | {accepted}
    assert [link.target_label for link in findings.links if link.known] == ["Royal Oak"]
    assert [each.source for each in findings.unmatched] == [A + "heron"]


@METHODS
def test_a_low_threshold_lets_the_ship_in_unless_each_inn_has_one_partner(run, job):
    assert pairs(run(job(threshold=0.01))) == TRUE | {(A + "oak", B + "ship")}
    assert pairs(run(job(threshold=0.01, cardinality="n:1"))) == TRUE


@METHODS
def test_the_evidence_adds_up_to_the_score(run, job):
    findings = run(job())
    evidence = findings.evidence(A + "oak", B + "ship")
    assert sum(part.weight for part in evidence) == pytest.approx(score(findings, "oak", "ship"), abs=1e-5)
    assert ("Royal Oak",) in [part.target_values for part in evidence]
    assert findings.evidence(A + "oak", B + "fox") == []


@METHODS
def test_stated_links_are_no_evidence(run, job):
    stated = "a:oak owl:sameAs b:ship . b:ship owl:sameAs b:ship ."
    assert run(job(SOURCE + stated, TARGET + stated)).candidates(A + "oak") == run(job()).candidates(
        A + "oak"
    )


@METHODS
@pytest.mark.parametrize("other", ['b:x b:called "Zzyzx" .', "b:x b:knows b:y ."])
def test_an_unrelated_target_gives_no_link_and_says_why(run, job, other):
    findings = run(job(target=PREFIXES + other))
    assert not findings.links
    assert "target's class" in findings.dry_stage
    assert len(findings.unmatched) == len(INNS)


@METHODS
def test_a_target_too_large_to_scan_is_asked_for_exact_spellings_and_the_user_is_told(run, job):
    large = job(memory=3000)
    assert pairs(run(large)) >= TRUE - {(A + "bell", B + "bell")}
    assert any("only exact spellings" in notice for notice in large.target.notices)


@METHODS
def test_a_target_too_large_to_scan_is_searched(run, job, serve_virtuoso):
    large = job(target=serve_virtuoso(TARGET.replace("SILVER BELL", "Silver Bell Tavern Ltd")), memory=3000)
    assert pairs(run(large)) == TRUE
    assert not large.target.notices


def test_serimi_says_when_it_had_no_text_search(job):
    local = job()
    serimi.run(local)
    assert any("no text search" in notice for notice in local.target.notices)


def test_serimi_cannot_judge_one_entity_alone_but_epwng_can(job):
    alone = replace(job(), entities=[A + "oak"])
    assert "other entities" in serimi.run(alone).dry_stage
    assert pairs(epwng.run(alone)) == {(A + "oak", B + "oak")}


def test_depth_one_cannot_tell_the_inn_from_the_ship(job):
    assert score(epwng.run(job(depth=1)), "oak", "ship") == 1
    assert score(epwng.run(job(), EpwngOptions(ablation="E1-P")), "oak", "ship") == 1
    assert score(epwng.run(job(), EpwngOptions(ablation="E2")), "oak", "ship") == 0.5


@pytest.mark.parametrize(
    "choice",
    [{"prune": mode} for mode in get_args(options.Prune)]
    + [{"candidates": way} for way in get_args(options.Candidates)]
    + [{"ablation": ablation} for ablation in get_args(options.Ablation)]
    + [{"nodes": "all"}, {"world": "penalise"}],
    ids=str,
)
def test_every_option_finds_the_inns(job, choice):
    findings = epwng.run(job(target_class=B + "Pub", threshold=0.5), EpwngOptions(**choice))
    assert pairs(findings) == TRUE
    assert findings.counts["path_comparisons"] > 0


def test_by_axioms_only_stated_properties_are_compared(job):
    def compared(**given):
        findings = epwng.run(job(**given), EpwngOptions(comparability="axioms"))
        return {(pair.source_path, pair.target_path) for pair in findings.properties}

    chain = TARGET + "a:name rdfs:subPropertyOf b:title . b:called owl:equivalentProperty b:title ."
    steps = ((A + "address", B + "site"), (A + "street", B + "road"))
    assert compared() == set()
    assert compared(target=chain) == {("name", "called")}
    assert compared(target=chain, property_pairs=steps) == {
        ("name", "called"),
        ("address/street", "site/road"),
    }


def test_scoring_every_pair_is_refused_without_a_target_class(job):
    with pytest.raises(SettingsError, match="target class of at most"):
        epwng.run(job(), EpwngOptions(candidates="all"))
