import csv
import pickle
import random
import string
from itertools import combinations

import pytest

import fedlink
from fedlink.api.sources import session_for
from fedlink.datasets.opening import open_dataset
from fedlink.methods.dedupe import DedupeSettings, cluster

ROW = "http://example.org/row/"


def word(chance, size=8):
    return "".join(chance.choices(string.ascii_lowercase, k=size))


def person(chance):
    born = f"19{chance.randrange(10, 99)}-0{chance.randrange(1, 10)}-{chance.randrange(10, 29)}"
    return {"born": born} | {key: word(chance) for key in ("given_name", "surname", "street", "town", "job")}


def noisy(chance, row):
    slipped = {key: text[:3] + text[4:] if chance.random() < 0.15 else text for key, text in row.items()}
    return {key: text for key, text in slipped.items() if chance.random() > 0.05}


@pytest.fixture
def table(tmp_path):
    """Saves groups of rows, with the ids `group.member`."""

    def save(groups):
        rows = [
            {"id": f"{ROW}{g}.{m}", **row} for g, group in enumerate(groups) for m, row in enumerate(group)
        ]
        with (tmp_path / "rows.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
            writer.writeheader()
            writer.writerows(rows)
        return tmp_path / "rows.csv"

    return save


@pytest.fixture
def dedupe(table, tmp_path):
    return lambda groups: fedlink.dedupe(table(groups), cache_dir=tmp_path)


def clusters(found):
    return sorted([iri.removeprefix(ROW) for iri in members] for members in found.clusters)


def precision_and_recall(found):
    def same(pairs):
        return sum(a.rpartition(".")[0] == b.rpartition(".")[0] for a, b in pairs)

    pairs = [pair for members in found.clusters for pair in combinations(members, 2)]
    return same(pairs) / len(pairs), same(pairs) / same(combinations(found.run.entities, 2))


def test_large_clusters_come_out_whole_beside_small_ones(dedupe):
    chance = random.Random(1)
    rows = [(person(chance), size) for size in (120, 60, 30, *[2] * 20, *[1] * 50)]
    precision, recall = precision_and_recall(
        dedupe([noisy(chance, row) for _ in range(n)] for row, n in rows)
    )
    assert precision == 1 and recall > 0.97


def test_a_record_that_mixes_two_entities_does_not_join_their_clusters(dedupe):
    chance = random.Random(2)
    rows = [person(chance) for _ in range(40)]
    groups = [[noisy(chance, row) for _ in range(30 if place < 2 else 2)] for place, row in enumerate(rows)]
    mixed = rows[0] | {key: rows[1][key] for key in ("street", "town", "job")}
    largest = sorted(clusters(dedupe([*groups, [mixed]])), key=len)[-2:]
    assert sorted(sorted({iri.split(".")[0] for iri in each} - {"40"}) for each in largest) == [["0"], ["1"]]


def test_duplicates_are_found_where_none_has_an_equal_name(dedupe):
    chance = random.Random(3)
    rows = [person(chance) for _ in range(150)]
    slipped = [
        row | {key: row[key][:3] + "x" + row[key][4:] for key in ("given_name", "surname")} for row in rows
    ]
    groups = [
        [row, copy][: 1 + place % 2] for place, (row, copy) in enumerate(zip(rows, slipped, strict=True))
    ]
    assert precision_and_recall(dedupe(groups)) == (1, 1)


def test_products_that_two_shops_name_differently_are_found_by_their_model_numbers(dedupe):
    chance = random.Random(4)
    groups = []
    for number in range(120):
        maker, kind, model = (
            word(chance),
            word(chance),
            f"{word(chance, 2).upper()}{chance.randrange(1000, 9999)}",
        )
        names = [f"{maker} {kind} - {model}", f"{maker} {model} {word(chance)} {kind}"]
        groups.append([{"name": name} for name in names[: 1 + number % 2]])
    precision, recall = precision_and_recall(dedupe(groups))
    assert precision == 1 and recall > 0.9


def test_a_table_without_duplicates_gives_no_cluster(dedupe):
    chance = random.Random(3)
    found = dedupe([person(chance) | {"town": chance.choice("ABC")}] for _ in range(300))
    assert found.clusters == [] and found.run.findings.partner_rate == 0


def test_people_who_share_only_their_years_or_only_their_name_stay_apart(dedupe):
    chance = random.Random(8)
    given, family = ([word(chance, 6).title() for _ in range(size)] for size in (40, 400))
    rows = []
    for _ in range(1500):
        born = chance.randrange(1850, 1950)
        name = f"{chance.choice(given)} {chance.choice(family)}"
        rows.append({"name": name, "born": born, "died": born + chance.randrange(50, 80)})
    assert len({row["name"] for row in rows}) < 1470
    assert len(dedupe([row] for row in rows).links) <= 1


def test_bodies_of_one_region_with_like_names_stay_apart(dedupe):
    chance = random.Random(9)
    rows = [
        {
            "name": kind.format(town),
            "region": f"Region {number % 25}",
            "country": ("France", "Spain")[number % 2],
        }
        for number, town in enumerate(word(chance).title() for _ in range(100))
        for kind in ("University of {}", "{} Medical School", "Technical University of {}")
    ]
    assert dedupe([row] for row in rows).clusters == []


def test_relatives_at_one_address_stay_apart(dedupe):
    chance = random.Random(4)
    groups = []
    for home in (person(chance) for _ in range(80)):
        for _ in range(2):
            own = person(chance)
            groups.append(
                [home | {"given_name": own["given_name"], "born": own["born"]}] * chance.choice([1, 2])
            )
    precision, recall = precision_and_recall(dedupe(groups))
    assert precision > 0.95 and recall == 1


@pytest.mark.parametrize(
    ("one", "same", "other"),
    [
        ({"isbn": "0-306-40615-2"}, {"isbn": "9780306406157"}, {"isbn": "978-1-86197-271-2"}),
        ({"name": "Otto Harkaway Jr."}, {"name": "Harkaway, Otto, Jr."}, {"name": "Otto Harkaway Sr."}),
        ({"name": "Mr Otto Harkaway"}, {"name": "Mr. Otto Harkaway"}, {"name": "Mrs Otto Harkaway"}),
    ],
)
def test_another_isbn_generation_or_form_of_address_keeps_equal_records_apart(dedupe, one, same, other):
    chance = random.Random(10)
    rows = [
        {"name": f"{word(chance)} {word(chance)}", "street": word(chance), "town": word(chance)}
        for _ in range(30)
    ]
    facts = {"name": "Otto Harkaway", "street": "Quince Lane", "town": "Ely"}
    found = clusters(dedupe([[facts | one, facts | same, facts | other], *([row, row] for row in rows)]))
    assert [members for members in found if members[0].startswith("0.")] == [["0.0", "0.1"]]


def test_case_and_legal_forms_do_not_part_one_firm(dedupe):
    chance = random.Random(11)
    firms = [f"{word(chance).title()} {trade}" for trade in ("Glass", "Timber", "Paper") * 8]
    groups = [[firm, f"{firm.upper()}, LTD", f"{firm} GmbH"][: 1 + n % 3] for n, firm in enumerate(firms)]
    assert precision_and_recall(dedupe([{"name": name} for name in group] for group in groups)) == (1, 1)


def test_a_model_learnt_on_one_part_clusters_another_after_pickling(table, tmp_path):
    chance = random.Random(5)
    file = table([row, noisy(chance, row)] for row in (person(chance) for _ in range(100)))
    sample, rest = (
        [f"{ROW}{g}.{m}" for g in groups for m in (0, 1)] for groups in (range(60), range(60, 100))
    )
    with session_for({"cache_dir": tmp_path}) as session:
        dataset, settings = open_dataset(file, session), DedupeSettings((), 0.5)
        models = {type_: one.model for type_, one in cluster(dataset, sample, settings, {}).scorers.items()}
        found = cluster(dataset, rest, settings, pickle.loads(pickle.dumps(models)))
    assert found.scorers[""].model == models[""]
    iris = found.records.graph.iris
    assert sorted(iris[one] for group in found.partition.clusters.groups() for one in group) == rest
    assert set(map(len, found.partition.clusters.groups())) == {2}


def test_equal_records_cost_comparisons_in_proportion_to_their_number(dedupe):
    chance = random.Random(6)
    others = [[person(chance)] for _ in range(50)]

    def cost(copies):
        found = dedupe([others[0] * copies, *others[1:]])
        assert [len(members) for members in found.clusters] == [copies]
        return sum(count for name, count in found.run.findings.counts.items() if name.endswith("comparisons"))

    assert cost(800) < 6 * cost(200)


@pytest.mark.parametrize("size", [6, 400])
def test_a_name_that_repeats_in_a_list_of_otherwise_distinct_names_is_a_duplicate(dedupe, size):
    chance = random.Random(7)
    rows = [{"name": f"{word(chance)} {word(chance)}"} for _ in range(size)]
    assert clusters(dedupe([rows[:1] * 2, *([row] for row in rows[1:])])) == [["0.0", "0.1"]]
