from collections import Counter

import numpy as np
import pytest

from fedlink.methods.published.classifier.case_base import Classifier, Prediction
from fedlink.methods.published.classifier.validation import held_out, scored, split
from fedlink.methods.published.classifier.votes import VOTES

# The best case is a's, the top cluster is mostly b's, and c's are the most alike on average.
CASES = {
    "a1": 0.95,
    "b1": 0.93,
    "b2": 0.92,
    "c1": 0.7,
    "c2": 0.68,
    "a2": 0.5,
    "b3": 0.3,
    "a3": 0.1,
    "b4": 0.08,
}


class Fixed:
    def __init__(self, row):
        self.row, self.seen = np.array(row), []

    def to_cases(self, cases, labels):
        self.seen.append(set(cases.tolist()))
        return lambda entities: np.tile(self.row[cases], (len(entities), 1))


def predicted(vote, cases):
    numbers = {name: number for number, name in enumerate([*cases, "new"])}
    classifier = Classifier(numbers, Fixed(list(cases.values())), vote)
    [prediction] = classifier.predict(["new"], {name: name[0] for name in cases})
    return prediction


@pytest.mark.parametrize(
    ("vote", "label", "confidence", "voters"),
    [
        ("cluster", "b", 2 / 3, ["a1", "b1", "b2"]),
        ("max", "a", 0.95 / (0.95 + 0.93 + 0.7), ["a1", "b1", "c1"]),
        ("average", "c", 0.69 / (1.55 / 3 + 2.23 / 4 + 0.69), list(CASES)),
        ("nearest", "b", (0.23 + 0.22) / (0.25 + 0.23 + 0.22), ["a1", "b1", "b2"]),
    ],
)
def test_each_vote_on_a_worked_example(vote, label, confidence, voters):
    found = predicted(vote, CASES)
    assert (found.label, found.confidence) == (label, pytest.approx(confidence))
    assert [neighbour.entity for neighbour in found.neighbours] == voters


def test_all_that_tie_with_the_nearest_vote():
    found = predicted(
        "nearest", {f"{label}{n}": 0.5 for label, count in ("a9", "b6") for n in range(int(count))}
    )
    assert (found.label, found.confidence, len(found.neighbours)) == ("a", pytest.approx(0.6), 10)


def test_a_tied_vote_goes_to_the_most_similar_case():
    assert predicted("cluster", {"a1": 0.90, "b1": 0.91, "a2": 0.1}).label == "b"


@pytest.mark.parametrize("vote", VOTES)
def test_an_entity_that_is_like_no_case_gets_no_label(vote):
    assert predicted(vote, {"a1": 0.0, "b1": 0.0}) == ("new", None, 0, ())


def test_equations_8_4_to_8_6():
    outcomes = ["pp"] * 3 + ["pn"] + ["nn"] * 3 + ["np"] * 2 + ["n"]
    predictions = [Prediction(str(n), pair[1:] or None, 1, ()) for n, pair in enumerate(outcomes)]
    found = scored(predictions, {str(n): pair[0] for n, pair in enumerate(outcomes)})
    assert found.accuracy == 0.6
    assert found.labels == {"p": pytest.approx((4, 3 / 4, 4 / 6)), "n": pytest.approx((6, 3 / 6, 3 / 4))}


def test_folds_are_stratified_and_follow_the_seed_alone():
    labelled = {f"e{n}": "ab"[n < 10] for n in range(30)}
    folds = split(labelled, 5, 0)
    assert sorted(entity for fold in folds for entity in fold) == sorted(labelled)
    assert all(Counter(map(labelled.get, fold)) == {"a": 4, "b": 2} for fold in folds)
    assert folds == split(dict(reversed(labelled.items())), 5, 0) != split(labelled, 5, 1)


def test_a_fold_neither_votes_nor_shapes_its_own_similarity():
    numbers, similarity = {name: n for n, name in enumerate(CASES)}, Fixed(list(CASES.values()))
    labelled = {name: name[0] for name in CASES}
    assert len(list(held_out(Classifier(numbers, similarity, "average"), labelled, 3, 0))) == len(CASES)
    assert similarity.seen == [{numbers[e] for e in CASES if e not in fold} for fold in split(labelled, 3, 0)]
