"""A few rows against a larger target, where many have a namesake and no partner."""

import pytest

import fedlink
from tests.support.worlds import A, B, World, pairs, towns


@pytest.fixture
def link(tmp_path):
    return lambda world, **options: fedlink.match(world.source, world.target, cache_dir=tmp_path, **options)


def register(size=300):
    world = World()
    for number in range(size):
        world.theirs(f"other{number}", name=f"{world.word()} {world.word()}", born=str(1600 + number % 350))
    return world


@pytest.mark.parametrize("size", [12, 40])
def test_unique_names_are_linked_though_other_rows_are_ties(link, size):
    world = register(3000)
    for number in range(size):
        unique, shared = (f"{world.word()} {world.word()}" for _ in range(2))
        world.both(f"unique{number}", {"name": unique}, {"name": unique})
        world.ours(f"tie{number}", name=shared)
        for twin in "ab":
            world.theirs(f"{twin}{number}", name=shared)
    assert pairs(link(world)) == world.gold


def test_a_lone_candidate_of_another_century_is_no_link(link):
    world = register()
    world.ours("row", name="Tessa Marlowe", born="1710")
    world.theirs("namesake", name="Tessa Marlowe", born="1952")
    findings = link(world).run.findings
    assert findings.candidates(str(A.row))[0].target == str(B.ekaseman)
    assert not findings.links
    assert findings.partner_rate < 0.2


def test_a_lone_candidate_with_another_identifier_is_no_link(link):
    world = World()
    world.ours("row", title="Tides of Kent", isbn="0-306-40615-2")
    world.theirs("book", title="Tides of Kent", isbn="9781402894626")
    assert not link(world).links


def test_a_rare_word_that_differs_counts_against(link):
    world = World()
    for number in range(60):
        name = f"Royal College of Music {world.word()}"
        world.both(f"college{number}", {"name": name}, {"name": name})
    world.ours("alone", name="Royal College of Music Ulm")
    world.theirs("stranger", name="Royal College of Music Ayr")
    assert pairs(link(world)) == world.gold


def test_repeated_rows_all_get_their_link(link):
    world = register()
    for number in range(5):
        person = {"name": f"{world.word()} {world.word()}", "born": str(1700 + number)}
        _, partner = world.both(f"person{number}", person, person)
    world.gold |= {(str(world.ours(f"again{copy}", **person)), str(partner)) for copy in range(2)}
    assert pairs(link(world)) == world.gold


def test_a_stated_pair_of_properties_is_compared_as_it_was_stated(link, tmp_path):
    world = towns()
    for town, partner in sorted(world.gold):
        motto = world.word()
        world.ours(town.removeprefix(A), motto=motto)
        world.theirs(partner.removeprefix(B)[::-1], slogan=world.word(), saying=motto)
    settings = tmp_path / "endpoints.toml"
    settings.write_text(f'property_pairs = [["{A.motto}", "{B.slogan}"]]\n')
    compared = link(world, config=settings).run.findings.properties
    assert ("motto", "slogan") in {(pair.source_path, pair.target_path) for pair in compared}


def test_many_affiliations_that_name_the_same_bodies_are_linked_without_a_scan(link):
    world = World()
    bodies = [(f"University of {world.word()}", world.word()) for _ in range(600)]
    partners = [world.theirs(f"body{n}", name=name, town=town) for n, (name, town) in enumerate(bodies)]
    for number in range(500):
        place = world.random.randrange(200)
        name, town = bodies[place] if number % 3 else (f"University of {world.word()}", world.word())
        row = world.ours(f"row{number}", affiliation=f"Department of {world.word()}, {name}, {number} {town}")
        if number % 3:
            world.gold.add((str(row), str(partners[place])))
    assert pairs(link(world, scan="never")) == world.gold


def test_a_sequel_is_not_the_original(link):
    world = register()
    for number in range(20):
        title = f"{world.word()} of the {world.word()} {world.word()}"
        world.both(f"game{number}", {"name": title}, {"name": title})
    world.ours("sequel", name="Lanterns over Marrow Deep 2")
    world.theirs("original", name="Lanterns over Marrow Deep")
    assert pairs(link(world)) == world.gold


def test_an_ending_that_only_one_side_writes_does_not_part_equal_names(link):
    world = World()
    for number in range(12):
        town = world.word()
        world.both(f"stop{number}", {"name": town}, {"name": f"{town} Station"})
        if number < 3:
            world.theirs(f"inn{number}", name=f"{town} Inn")
    assert pairs(link(world)) == world.gold


def test_a_term_that_is_equal_in_two_languages_is_surer_than_one_that_is_in_one(link):
    world = register()
    for key, ours, theirs in [("a", ["kiln", "Brennofen"], "Brennofen"), ("b", ["bank", "Ufer"], "Geldhaus")]:
        world.ours(key, name=ours)
        world.theirs(key, name=[ours[0], theirs])
    candidates = link(world).run.findings.candidates
    assert candidates(str(A.a))[0].confidence > candidates(str(A.b))[0].confidence
