import math

import pytest
import rdflib

import fedlink
from tests.support.worlds import A, B, World, pairs, towns


@pytest.fixture
def link(tmp_path):
    return lambda world, **options: fedlink.match(world.source, world.target, cache_dir=tmp_path, **options)


def add_namesakes(world):
    """One town with its partner and a namesake, and one with a namesake only."""
    here, there = {"latitude": 10.5, "longitude": 20.5}, {"shape": "POINT(-70 -30)"}
    world.both("twin", {"name": "Newport", **here}, {"label": "Newport", "shape": "POINT(20.5 10.5)"})
    world.theirs("other", label="Newport", **there)
    world.ours("alone", name="Oldfield", **here)
    world.theirs("stranger", label="Oldfield", **there)


@pytest.mark.parametrize("size", [0, 18, 150])
def test_a_namesake_elsewhere_is_not_linked_whatever_the_size_of_the_job(link, size):
    world = towns(size)
    add_namesakes(world)
    assert pairs(link(world)) == world.gold


def test_a_job_of_one_entity_is_linked(link):
    world = towns()
    assert pairs(link(world, source_iris=[str(A.town3)])) == {(str(A.town3), str(B["3nwot"]))}


def test_unrelated_data_gives_no_links_and_says_why(link):
    world = towns(seed=1)
    world.target = towns(seed=2).target
    found = link(world).run.findings
    assert not found.links
    assert found.dry_stage


def test_disagreement_counts_against_a_pair_and_a_missing_value_does_not(link):
    world = towns()
    for key, since in (("silent", []), ("contrary", "1999-12-31")):
        world.ours(key, name=key.title(), founded="1500-01-02")
        world.theirs(key, label=key.title(), since=since)
    evidence = link(world).run.findings.evidence
    weights = {
        key: sum(e.weight for e in evidence(str(A[key]), str(B[key[::-1]])) if e.source_path == "founded")
        for key in ("silent", "contrary")
    }
    assert weights["silent"] == 0
    assert weights["contrary"] < -2


def test_the_evidence_adds_up_to_the_confidence(link):
    world = bands_and_albums()
    findings = link(world).run.findings
    candidates = [c for source, _ in world.gold for c in findings.candidates(source)]
    assert len(candidates) > len(world.gold)
    for candidate in candidates:
        log_odds = sum(item.weight for item in findings.evidence(candidate.source, candidate.target))
        assert 1 / (1 + math.exp(-log_odds)) == pytest.approx(candidate.confidence, abs=1e-5)


def bands_and_albums():
    """Every album has one of three titles: only its band tells which it is."""
    world = World()
    for number in range(30):
        name, title = world.word(), ("Live", "Greatest Hits", "Unplugged")[number % 3]
        ours, _ = world.both(f"band{number}", {"name": name}, {"label": name})
        world.both(f"album{number}", {"name": title, "by": ours}, {"label": title})
        world.theirs(f"band{number}", recorded=B[f"album{number}"[::-1]])
    return world


def test_links_tell_the_homonyms_among_their_neighbours_apart(link):
    world = bands_and_albums()
    assert pairs(link(world, depth=1)) == world.gold


def test_neighbours_outside_the_job_count_by_their_names_at_depth_two(link):
    world = bands_and_albums()
    albums = {pair for pair in world.gold if "album" in pair[0]}
    job = [source for source, _ in albums]
    assert pairs(link(world, source_iris=job)) == albums
    assert not pairs(link(world, source_iris=job, depth=1))


def test_partners_with_unrelated_names_are_found_through_their_neighbours(link):
    world = World()
    for number in range(150):
        name = world.word()
        world.both(f"n{number}", {"name": name}, {"label": world.word() if number % 3 == 0 else name})
    for number in range(150):
        for other in world.random.sample(range(150), 3):
            world.ours(f"n{number}", knows=A[f"n{other}"])
            world.theirs(f"n{number}", near=B[f"n{other}"[::-1]])
    found = pairs(link(world))
    assert found <= world.gold
    assert len(found) >= 145


def test_a_split_name_and_a_value_behind_a_node_are_compared(link):
    world = World()
    for number in range(40):
        given, family, street = world.word(), world.word(), world.word()
        home = world.ours(f"home{number}", street=street)
        world.both(
            f"p{number}",
            {"a": A.Person, "forename": given, "surname": family, "home": home},
            {"label": f"{given} {family}", "address": world.mistyped(street)},
        )
    linkset = link(world, source_class=str(A.Person))
    assert pairs(linkset) == world.gold
    compared = {
        (frozenset(p.source_path.split(" + ")), p.target_path) for p in linkset.run.findings.properties
    }
    assert {
        (frozenset(["forename", "surname"]), "label"),
        (frozenset(["home/street"]), "address"),
    } <= compared


def test_model_numbers_tell_products_apart_that_no_look_up_finds(link):
    world = World()
    for series in range(15):
        maker, line = world.word(), world.word()
        for model in (f"{series + 10}{size}" for size in (20, 40, 60)):
            ours = {"name": f"{maker} {line} steel kettle with filter - KX{model}B"}
            world.both(f"k{model}", ours, {"title": f"{maker} KX-{model}B kettle, {line} series"})
        world.ours(f"new{series}", name=f"{maker} {line} steel kettle with filter - KX{series + 10}80B")
    assert pairs(link(world)) == world.gold


def test_duplicates_in_the_target_are_noticed_unless_the_user_rules_them_out(link):
    world = towns()
    for number in range(15):
        original, copy = B[f"town{number}"[::-1]], B[f"copy{number}"]
        for predicate, value in list(world.target.predicate_objects(original)):
            world.target.add((copy, predicate, value))
        world.gold.add((str(A[f"town{number}"]), str(copy)))
    linkset = link(world)
    assert (linkset.run.findings.cardinality, pairs(linkset)) == ("1:n", world.gold)
    assert len(link(world, cardinality="1:1").links) == 25


def test_an_equal_number_in_unrelated_properties_is_no_evidence(link):
    world = World()
    world.both("mill", {"name": "Old Mill", "floors": 12}, {"label": "Old Mill", "staff": 12})
    assert not [p for p in link(world).run.findings.properties if p.source_path == "floors"]


@pytest.mark.parametrize("way", ["forwards", "backwards", "by an identifier"])
def test_stated_links_are_marked_and_can_be_hidden(link, way):
    world = towns()
    ours, theirs = world.ours("old", name="Byzantion"), world.theirs("new", label="Istanbul")
    if way == "forwards":
        world.source.add((ours, rdflib.OWL.sameAs, theirs))
    elif way == "backwards":
        world.target.add((theirs, rdflib.SKOS.exactMatch, ours))
    else:
        world.source.add((A.code, rdflib.RDF.type, rdflib.OWL.InverseFunctionalProperty))
        world.source.add((ours, A.code, rdflib.Literal(7)))
        world.target.add((theirs, A.code, rdflib.Literal(7)))
    assert [(each.source, each.target) for each in link(world).links if each.known] == [
        (str(ours), str(theirs))
    ]
    assert pairs(link(world, ignore_existing=True)) == world.gold


def test_a_seed_overrules_the_evidence_and_a_stated_difference_forbids_a_link(link):
    world = towns()
    seed = (str(A.town1), str(B["2nwot"]))
    world.source.add((A.town3, rdflib.OWL.differentFrom, B["3nwot"]))
    lost = {pair for pair in world.gold if pair[0] in (str(A.town1), str(A.town2), str(A.town3))}
    assert pairs(link(world, seeds=[seed])) == world.gold - lost | {seed}


def test_every_engine_gives_the_links_of_the_embedded_store(link, serve, tmp_path):
    world = bands_and_albums()
    source, target = (serve(graph.serialize(format="nt")) for graph in (world.source, world.target))
    assert fedlink.match(source, target, cache_dir=tmp_path).links == link(world).links


@pytest.mark.parametrize("engine", ["serve_virtuoso", "serve_blazegraph"])
def test_text_search_finds_what_is_too_much_to_scan(request, engine, tmp_path):
    world = towns()
    here = {"latitude": 10.5, "longitude": 20.5}
    world.both(
        "far",
        {"name": "Great Harbour", **here},
        {"label": "Great Northern Harbour", "shape": "POINT(20.5 10.5)"},
    )
    target = request.getfixturevalue(engine)(world.target.serialize(format="nt"))
    linkset = fedlink.match(world.source, target, cache_dir=tmp_path, scan="never")
    assert pairs(linkset) == world.gold
    assert linkset.run.findings.counts["candidates_by_search"] == 1
