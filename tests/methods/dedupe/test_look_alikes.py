"""Records that share much, and are no duplicates."""

import csv

import pytest

import fedlink
from tests.support.worlds import World

COPIED = 8


def clusters(tmp_path, rows):
    """The first rows are entered a second time, and only they may be found."""
    rows = [*rows, *rows[:COPIED]]
    with (tmp_path / "rows.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, ["id", *rows[0]])
        writer.writeheader()
        writer.writerows({"id": number, **row} for number, row in enumerate(rows))
    found = fedlink.dedupe(tmp_path / "rows.csv", cache_dir=tmp_path / "cache")
    return sorted(sorted(int(iri.rsplit("/", 1)[1]) for iri in members) for members in found.clusters)


def copies(rows):
    return [[number, len(rows) + number] for number in range(COPIED)]


@pytest.mark.parametrize("name", ["Maria Silva", "Unknown", "Study"])
def test_many_holders_of_one_name_stay_apart(tmp_path, name):
    world = World(2)
    names = [f"{world.word()} {world.word()}" for _ in range(120)] + [name] * 25
    rows = [{"name": one, "town": world.word(), "street": f"{world.word()} Row"} for one in names]
    assert clusters(tmp_path, rows) == copies(rows)


def test_the_papers_of_one_volume_stay_apart_though_they_share_its_isbn(tmp_path):
    world, rows = World(3), []
    for volume in range(20):
        digits = f"9780{volume * 7919 + 1000:08}"
        check = -sum(int(digit) * (1, 3)[place % 2] for place, digit in enumerate(digits)) % 10
        shared = {"isbn": f"{digits}{check}", "publisher": f"{world.word()} Press", "year": 1980 + volume}
        rows += [{"title": " ".join(world.word() for _ in range(3)), **shared} for _ in range(5)]
    assert clusters(tmp_path, rows) == copies(rows)


def test_the_members_of_a_household_stay_apart(tmp_path):
    world, rows = World(4), []
    for number in range(100):
        surname, home = world.word(), {"address": f"{number} {world.word()} Lane", "town": world.word()}
        rows += [{"name": f"{world.word()} {surname}", **home} for _ in range(1 + (number > 84))]
    assert clusters(tmp_path, rows) == copies(rows)
