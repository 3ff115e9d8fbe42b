import asyncio
import math
import shutil

import pytest
import rdflib
from SPARQLWrapper import SPARQLWrapper

import fedlink
from tests.support.decisions import write_decisions
from tests.support.examples import GAZETTEER, GOLD, GUIDE, PARTNERS, TABLE, guide
from tests.support.replay import Replay


@pytest.fixture(scope="module")
def match(tmp_path_factory):
    cache = tmp_path_factory.mktemp("cache")
    return lambda source=GUIDE, target=GAZETTEER, **options: fedlink.match(
        source, target, **{"cache_dir": cache, **options}
    )


@pytest.fixture(scope="module")
def linkset(match):
    return match()


def pairs(linkset):
    return {(link.source, link.target) for link in linkset}


def test_the_examples_link_well(linkset):
    scores = fedlink.evaluate(linkset, GOLD)
    assert scores.precision == 1
    assert scores.recall >= 0.9
    assert not linkset.failures


def test_graphs_go_in_and_come_out_inside_a_running_event_loop(match, linkset):
    async def cell():
        return match(rdflib.Graph().parse(GUIDE), rdflib.Graph().parse(GAZETTEER)).to_graph()

    graph = asyncio.run(cell())
    assert {(str(a), str(b)) for a, b in graph.subject_objects(rdflib.OWL.sameAs)} == pairs(linkset)
    assert fedlink.evaluate(graph, pairs(linkset)).f1 == 1


def test_a_sparqlwrapper_is_an_endpoint_inside_a_running_event_loop(match, linkset, serve_oxigraph):
    async def cell():
        return match(target=SPARQLWrapper(serve_oxigraph(GAZETTEER.read_text())))

    remote = asyncio.run(cell())
    assert remote.run.target.requests > 0
    assert pairs(remote) == pairs(linkset)


def test_a_second_target_costs_the_source_nothing(match, tmp_path):
    with Replay(GUIDE.read_text()) as source:
        alone = match(source.url, cache_dir=tmp_path / "one")
        requests = len(source.requests)
        both = match(source.url, [GAZETTEER, GAZETTEER], cache_dir=tmp_path / "two")
        assert len(source.requests) == 2 * requests
    assert [pairs(each) for each in both] == [pairs(alone)] * 2


def test_a_seed_goes_only_to_the_target_that_holds_its_partner(match, tmp_path):
    other = tmp_path / "other.ttl"
    other.write_text(GAZETTEER.read_text().replace("example.org/gazetteer", "example.org/other"))
    seed = guide("sydney"), PARTNERS[guide("sydney")]
    first, second = match(target=[GAZETTEER, other], seeds=[seed])
    assert [(link.source, link.target) for link in first if link.known] == [seed]
    assert all("/other/" in link.target and not link.known for link in second)


def test_a_run_carries_its_decisions_but_not_its_seeds_to_the_next_review(match, tmp_path):
    seed, accepted, rejected = [(guide(name), PARTNERS[guide(name)]) for name in ("sydney", "lyon", "spain")]
    write_decisions(tmp_path / "decisions.json", [accepted], [rejected])
    run = match(seeds=[seed], decisions=tmp_path / "decisions.json").run
    assert (run.accepted, run.rejected) == ({accepted}, {rejected})


def test_an_explanation_adds_up_to_the_confidence(linkset):
    explanation = linkset.explain(rdflib.URIRef(guide("perth-scotland")))
    best, rival, *_ = explanation.candidates
    assert (best.linked, rival.linked, explanation.reason) == (True, False, "")
    assert best.link.target == PARTNERS[guide("perth-scotland")]
    odds = math.exp(sum(part.weight for part in best.evidence))
    assert odds / (1 + odds) == pytest.approx(best.link.confidence, abs=0.01)


def test_an_entity_without_a_partner_gets_a_reason(linkset):
    explanation = linkset.explain(guide("paris-texas"))
    assert explanation.reason
    assert explanation.candidates
    assert not any(candidate.linked for candidate in explanation.candidates)


def test_an_entity_outside_the_job_cannot_be_explained(linkset):
    with pytest.raises(fedlink.SettingsError, match="not among the 41 entities"):
        linkset.explain(guide("atlantis"))


def test_iris_and_classes_may_be_rdflib_terms(match):
    iris = [rdflib.URIRef(guide(name)) for name in ("sydney", "spain")]
    chosen = match(source_iris=iris, source_class=rdflib.URIRef("http://schema.org/City"))
    assert list(chosen.run.entities) == [guide("sydney")]


def test_a_linkset_does_not_replace_its_source(match, tmp_path):
    source = shutil.copy(TABLE, tmp_path)
    linkset = match(source, limit=3)
    for write in (linkset.write, linkset.write_table):
        with pytest.raises(fedlink.OutputError, match="is an input"):
            write(source)
    assert (tmp_path / TABLE.name).read_bytes() == TABLE.read_bytes()


def test_all_bad_options_are_reported_at_once(match):
    with pytest.raises(fedlink.SettingsError) as refusal:
        match(treshold=0.5, threshold=math.nan, depth=3, limit=-1, epwng=fedlink.EpwngOptions())
    for words in ("is it 'threshold'", "between 0 and 1", "between 1 and 2", "0 or more", "--method epwng"):
        assert words in str(refusal.value)


def test_a_profile_prefers_names_to_countries(tmp_path):
    profile = fedlink.profile(GUIDE, source_class="schema:City", cache_dir=tmp_path)
    name, country = (profile.properties[f"http://schema.org/{p}"] for p in ("name", "containedInPlace"))
    assert name.coverage == 1
    assert name.discriminability > country.discriminability
    assert profile.keys
