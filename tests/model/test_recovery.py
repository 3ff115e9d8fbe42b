"""Data is drawn from known parameters. The model must find them again, and its confidences must be true."""

import math
from functools import cache

import numpy as np
import pytest

import fedlink
from fedlink.model.namesakes import Counts, fit_namesakes
from fedlink.model.partners import partner_odds
from tests.support.worlds import World, pairs

ROWS, STRANGERS, GUILDS = 600, 2500, 12
# The share of partners that are in the same guild on both sides, and of rows that give a year.
SAME_GUILD, DATED = 0.85, 0.6


def people(partner_rate, seed):
    """Names are drawn from so few words that one row in four has a namesake."""
    world = World(seed)
    draw = world.random
    given, family, guilds = ([world.word() for _ in range(count)] for count in (60, 160, GUILDS))

    def person():
        name = f"{draw.choice(given)} {draw.choice(family)}"
        return {"name": name, "born": str(draw.randrange(1500, 1950)), "guild": draw.choice(guilds)}

    for number in range(STRANGERS):
        world.theirs(f"stranger{number}", **person())
    for number in range(ROWS):
        theirs = person()
        ours = theirs | {"born": theirs["born"] if draw.random() < DATED else []}
        if draw.random() > SAME_GUILD:
            ours["guild"] = draw.choice([guild for guild in guilds if guild != theirs["guild"]])
        if number < partner_rate * ROWS:
            world.both(f"row{number}", ours, theirs)
        else:
            world.ours(f"row{number}", **ours)
    return world


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    @cache
    def linked(partner_rate):
        world = people(partner_rate, seed=3)
        return world, fedlink.match(world.source, world.target, cache_dir=tmp_path_factory.mktemp("cache"))

    return linked


def candidates(world, linkset):
    findings = linkset.run.findings
    return [link for source in set(world.source.subjects()) for link in findings.candidates(str(source))]


@pytest.mark.parametrize("rate", [0, 0.1, 0.5, 0.9])
def test_the_partner_rate_is_recovered(run, rate):
    assert run(rate)[1].run.findings.partner_rate == pytest.approx(rate, abs=0.04)


def test_namesakes_alone_give_no_link(run):
    world, linkset = run(0)
    assert sum(link.source_label == link.target_label for link in candidates(world, linkset)) > 100
    assert not linkset.links


def test_the_weights_of_agreement_and_disagreement_are_recovered(run):
    world, linkset = run(0.9)
    weights = {True: [], False: []}
    for pair in sorted(world.gold):
        for part in linkset.run.findings.evidence(*pair):
            if part.source_path == "guild":
                weights[part.source_values == part.target_values].append(part.weight)
    assert np.median(weights[True]) == pytest.approx(math.log(SAME_GUILD * GUILDS), abs=0.6)
    assert np.median(weights[False]) == pytest.approx(math.log((1 - SAME_GUILD) / (1 - 1 / GUILDS)), abs=0.6)


@pytest.mark.parametrize(("low", "high"), [(0.02, 0.4), (0.4, 0.95), (0.95, 1)])
def test_confidences_are_true(run, low, high):
    band = [
        (link.confidence, (link.source, link.target) in world.gold)
        for world, linkset in map(run, (0.1, 0.5, 0.9))
        for link in candidates(world, linkset)
        if low < link.confidence <= high
    ]
    stated, right = np.mean(band, axis=0)
    assert len(band) > 50
    assert right == pytest.approx(stated, abs=0.02 + 2 * math.sqrt(stated * (1 - stated) / len(band)))


def test_rows_with_a_year_get_the_same_links_in_a_job_of_ten(run, tmp_path):
    world, linkset = run(0.5)
    dated = sorted(str(row) for row, path, _ in world.source if path.endswith("born"))[::30][:10]
    alone = fedlink.match(world.source, world.target, source_iris=dated, cache_dir=tmp_path)
    assert pairs(alone) == {pair for pair in pairs(linkset) if pair[0] in dated} != set()


@pytest.mark.parametrize("rate", [0.02, 0.3, 0.8])
def test_the_odds_of_a_partner_are_recovered_from_overlapping_evidence(rate):
    random = np.random.default_rng(1)
    # Normal scores two apart have this log-ratio.
    evidence = 2 * random.normal(np.where(random.random(5000) < rate, 1, -1))
    odds = partner_odds(np.arange(5000), evidence, 5000, exclusive=True)
    assert 1 / (1 + math.exp(-odds)) == pytest.approx(rate, abs=0.02)


def test_the_rate_of_namesakes_and_its_growth_with_common_words_are_recovered():
    random = np.random.default_rng(1)
    commonness = random.normal(0, 2, 4000)
    holders = random.poisson(0.4 * np.exp(0.5 * commonness) * random.gamma(2, 1 / 2, 4000))
    fitted = fit_namesakes(Counts(commonness, 0 * commonness, holders, 0 * commonness), None, 100_000)
    assert (math.exp(fitted.base), fitted.exponent) == pytest.approx((0.4, 0.5), abs=0.05)
    assert fitted.dispersion == pytest.approx(2, abs=0.6)
