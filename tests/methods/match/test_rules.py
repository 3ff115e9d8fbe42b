"""What holds in every job, whatever it learns."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fedlink
from fedlink.review.decisions import decisions_document
from tests.support.worlds import World, pairs

JOBS = {"seed": st.integers(0, 10_000), "size": st.integers(3, 30), "share": st.sampled_from([0, 0.3, 0.9])}


def people(seed, size, share):
    """Those without a partner have a stranger in the target who was born and died in the same years."""
    world = World(seed)
    for number in range(size):
        born = world.random.randrange(1700, 1900)
        life = {"born": str(born), "died": str(born + world.random.randrange(30, 90))}
        name = f"{world.word()} {world.word()}"
        if number < share * size:
            world.both(f"p{number}", {"name": name, **life}, {"heading": name, **life})
        else:
            world.ours(f"p{number}", name=name, **life)
            world.theirs(f"s{number}", heading=f"Wyx{number} Quoich", **life)
    return world


@settings(max_examples=12)
@given(**JOBS)
def test_names_are_always_compared_and_dates_alone_link_nothing(tmp_path, seed, size, share):
    world = people(seed, size, share)
    linkset = fedlink.match(world.source, world.target, cache_dir=tmp_path)
    assert pairs(linkset) <= world.gold
    compared = linkset.run.findings.properties
    assert not compared or compared[0].source_path == "name"


@settings(max_examples=12)
@given(**JOBS)
def test_more_agreement_never_lowers_a_score(tmp_path, seed, size, share):
    world = people(seed, size, share)
    name, life = f"{world.word()} {world.word()}", {"born": "1801", "died": "1877"}
    row = str(world.ours("row", name=name, **life))
    best = str(world.theirs("same", heading=name, **life))
    world.theirs("slip", heading=world.mistyped(name), **life)
    world.theirs("more", heading=f"{name} {world.word()}", **life)
    world.theirs("year", heading=name, **life | {"died": "1878"})
    world.theirs("less", heading=name, born="1801")
    candidates = fedlink.match(world.source, world.target, cache_dir=tmp_path).run.findings.candidates(row)
    assert {pair.target: pair.confidence for pair in candidates}[best] == candidates[0].confidence


@settings(max_examples=8)
@given(**JOBS)
def test_an_accepted_pair_is_kept_and_a_rejected_one_is_not(tmp_path, seed, size, share):
    world = people(seed, size, share)
    odd = str(world.ours("odd", name="Ottilie Varga")), str(world.theirs("odd", heading="Brom Tallis"))
    plain = tuple(map(str, world.both("plain", {"name": "Ida Quennell"}, {"heading": "Ida Quennell"})))
    (file := tmp_path / "decisions.json").write_text(json.dumps(decisions_document({odd}, {plain})))
    found = pairs(fedlink.match(world.source, world.target, cache_dir=tmp_path, decisions=file))
    assert odd in found and plain not in found


@pytest.mark.parametrize("verdict", [True, False])
def test_a_few_decisions_settle_the_pairs_that_differ_in_the_same_way(tmp_path, verdict):
    world = World()
    for number in range(30):
        name = f"{world.word()} {world.word()}"
        world.both(f"e{number}", {"name": name}, {"label": name})
    doubtful = []
    for number in range(16):
        name = f"{world.word()} {world.word()}"
        ends = (
            world.ours(f"d{number}", name=f"{name} {world.word()[:4]}"),
            world.theirs(f"d{number}", label=name),
        )
        doubtful.append(tuple(map(str, ends)))
    decided = set(doubtful[:6])
    document = decisions_document(*((decided, set()) if verdict else (set(), decided)))
    (file := tmp_path / "decisions.json").write_text(json.dumps(document))
    found = pairs(fedlink.match(world.source, world.target, cache_dir=tmp_path, decisions=file))
    assert [pair in found for pair in doubtful[6:]] == [verdict] * 10


def test_of_two_namesakes_the_one_is_taken_that_is_as_prominent_as_other_partners(tmp_path):
    world = World()
    for number in range(60):
        name, size = world.word(), world.random.randrange(20, 90)
        code = {"district": world.word()} if number >= 6 else {}
        world.both(
            f"t{number}", {"name": name, **code}, {"label": name, "inhabitants": size * 10_000, **code}
        )
        world.theirs(f"v{number}", label=name, inhabitants=size, **{key: world.word() for key in code})
    assert pairs(fedlink.match(world.source, world.target, cache_dir=tmp_path)) == world.gold
