import pickle
import random
import string
from itertools import combinations

import pytest

from fedlink.methods.dedupe import cluster, find_blocks, learn
from fedlink.methods.dedupe.fields import abbreviates
from fedlink.methods.dedupe.persons import Ambiguity, name_similarity, parse_name
from fedlink.methods.dedupe.references import Reference


def word(chance, size=8):
    return "".join(chance.choices(string.ascii_lowercase, k=size))


def person(chance):
    born = f"19{chance.randrange(10, 99)}-0{chance.randrange(1, 10)}-{chance.randrange(10, 29)}"
    return {"born": born} | {key: word(chance) for key in ("given_name", "surname", "street", "town", "job")}


def noisy(chance, row):
    slipped = {key: text[:3] + text[4:] if chance.random() < 0.15 else text for key, text in row.items()}
    return {key: text for key, text in slipped.items() if chance.random() > 0.05}


def table(groups):
    """References named `group.member`."""
    return [
        Reference(f"{group}.{member}", "row", {key: (text,) for key, text in row.items()})
        for group, rows in enumerate(groups)
        for member, row in enumerate(rows)
    ]


def clustered(references, **options):
    blocks = find_blocks(references)
    return cluster(references, learn(references, blocks), blocks, **options)


def precision_and_recall(references):
    found = [pair for members in clustered(references).clusters for pair in combinations(members, 2)]
    right = sum(a.split(".")[0] == b.split(".")[0] for a, b in found)
    true = sum(a.iri.split(".")[0] == b.iri.split(".")[0] for a, b in combinations(references, 2))
    return right / len(found), right / true


def test_large_clusters_come_out_whole_beside_small_ones():
    chance = random.Random(1)
    rows = [(person(chance), size) for size in (120, 60, 30, *[2] * 20, *[1] * 50)]
    precision, recall = precision_and_recall(table([noisy(chance, row) for _ in range(n)] for row, n in rows))
    assert precision == 1 and recall > 0.97


def test_a_record_that_mixes_two_entities_does_not_join_their_clusters():
    chance = random.Random(2)
    rows = [person(chance) for _ in range(40)]
    groups = [[noisy(chance, row) for _ in range(30 if place < 2 else 2)] for place, row in enumerate(rows)]
    both = {key: (rows[0][key], rows[1][key]) for key in rows[0]}
    largest = sorted(clustered([*table(groups), Reference("mixed", "row", both)]).clusters, key=len)[-2:]
    assert sorted(sorted({iri.split(".")[0] for iri in members} - {"mixed"}) for members in largest) == [
        ["0"],
        ["1"],
    ]
    assert sum("mixed" in members for members in largest) == 1


def test_a_table_without_duplicates_gives_no_cluster():
    chance = random.Random(3)
    assert (
        clustered(table([person(chance) | {"town": chance.choice("ABC")}] for _ in range(300))).clusters == []
    )


def test_relatives_at_one_address_stay_apart():
    chance = random.Random(4)
    groups = []
    for home in (person(chance) for _ in range(80)):
        for _ in range(2):
            own = person(chance)
            groups.append(
                [home | {"given_name": own["given_name"], "born": own["born"]}] * chance.choice([1, 2])
            )
    precision, recall = precision_and_recall(table(groups))
    assert precision > 0.95 and recall == 1


def test_a_model_learnt_on_one_part_clusters_another_after_pickling():
    chance = random.Random(5)
    references = table([row, noisy(chance, row)] for row in (person(chance) for _ in range(100)))
    sample, rest = references[:120], references[120:]
    model = learn(sample, find_blocks(sample))
    rest, model, blocks = pickle.loads(pickle.dumps((rest, model, find_blocks(rest, model))))
    found = pickle.loads(pickle.dumps(cluster(rest, model, blocks)))
    assert found.clusters == sorted([f"{n}.0", f"{n}.1"] for n in range(60, 100))


def test_equal_records_cost_comparisons_in_proportion_to_their_number():
    chance = random.Random(6)
    others = [[person(chance)] for _ in range(50)]

    def cost(copies):
        found = clustered(table([others[0] * copies, *others[1:]]))
        assert [len(members) for members in found.clusters] == [copies]
        return found.comparisons.total()

    assert cost(800) < 6 * cost(200)


@pytest.mark.parametrize(
    "written", ["A. M. Byron", "Byron, Ada", "Byron AM", "BYRON, A.M.", "Byron A.", "Dr Ada Byron"]
)
def test_one_name_is_recognised_however_it_is_written(written):
    assert name_similarity(parse_name(written), parse_name("Ada Mary Byron")) == 1


@pytest.mark.parametrize("other", ["B. Byron", "Anne Byron", "Ada Lovelace"])
def test_names_that_contradict_each_other_score_low(other):
    assert name_similarity(parse_name(other), parse_name("Ada Mary Byron")) < 0.5


def test_an_initial_is_ambiguous_where_it_stands_for_several_names():
    names = ["Weining Wang", "Wenqiang Wang", "Wei Wang", "W. Wang", "Vikram Srinivasan", "V. Srinivasan"]
    ambiguity = Ambiguity.from_names(map(parse_name, names))
    assert ambiguity.namesakes(parse_name("W. Wang")) >= 1
    assert ambiguity.namesakes(parse_name("V. Srinivasan")) < 0.1


def test_acronyms_and_clipped_names_are_abbreviations():
    assert abbreviates("ucla", "university of california los angeles")
    assert abbreviates("mobicom", "conference on mobile computing and networking")
    assert not abbreviates("unc", "case western reserve university")


@pytest.mark.parametrize("size", [6, 400])
def test_a_name_that_repeats_in_a_list_of_otherwise_distinct_names_is_a_duplicate(size):
    chance = random.Random(7)
    rows = [{"name": f"{word(chance)} {word(chance)}"} for _ in range(size)]
    assert clustered(table([rows[:1] * 2, *([row] for row in rows[1:])])).clusters == [["0.0", "0.1"]]
