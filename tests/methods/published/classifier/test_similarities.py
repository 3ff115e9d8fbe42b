from statistics import mean

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fedlink.core.terms import literal
from fedlink.methods.published.classifier import data_similarity
from fedlink.methods.published.classifier.chains import Leaves, chains_of
from fedlink.methods.published.classifier.data_similarity import DataSimilarity, numeric_similarity
from fedlink.methods.published.classifier.weighted_similarity import WeightedSimilarity

CYTOLOGY = {"normal": 1.0, "ascus": 3.0, "cin1": 5.0, "cin2": 6.0, "cin3": 7.0}
KINDS = {"age": "number", "status": "code", "notes": "text"}


def matrix(measure, entities, labels=None):
    """Each entity is a mapping from path to values."""
    paths = []
    for path in sorted({path for entity in entities for path in entity}):
        pairs = [(n, literal(str(v))) for n, entity in enumerate(entities) for v in entity.get(path, ())]
        leaves = Leaves([n for n, _ in pairs], [term for _, term in pairs])
        paths.append(chains_of(path, leaves, KINDS, CYTOLOGY if path == "cytology" else None))
    everyone = np.arange(len(entities))
    labels = np.array(labels or [0] * len(entities))
    return measure(paths, len(entities)).to_cases(everyone, labels)(everyone)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [(30, 40, 0.75), (40, 30, 0.75), (0, 0, 1), (0, 5, 0), (-30, -40, 0.75), (-1, 1, 0)],
)
def test_equation_8_1(a, b, expected):
    assert numeric_similarity(np.array([a], float), np.array([b], float)) == pytest.approx([expected])


def test_equation_8_2_divides_by_the_whole_scale_not_by_the_grades_in_use():
    found = matrix(DataSimilarity, [{"cytology": ["ASCUS"]}, {"cytology": ["CIN1"]}, {"cytology": ["CIN2"]}])
    assert found[0] == pytest.approx([1, 1 - 2 / 6, 1 - 3 / 6])


def test_algorithm_10_averages_over_comparable_chains_and_skips_the_others():
    a = {"age": [30], "cytology": ["Normal", "CIN1"], "status": ["positive"]}
    b = {"age": [40, 60], "cytology": ["CIN3"]}
    found = matrix(DataSimilarity, [a, b, {"notes": ["moved"]}])
    assert found[0, 1] == pytest.approx(((0.75 + 0.5) / 2 + 0 + 4 / 6) / 3)
    assert found[1, 0] == pytest.approx((0.75 + 0.5 + (0 + 4 / 6) / 2) / 3)
    assert found[0, 2] == 0


def plain_algorithm_10(a, b):
    def sim(path, x, y):
        if path == "cytology":
            return 1 - abs(CYTOLOGY[x] - CYTOLOGY[y]) / 6
        return 1 - abs(x - y) / max(x, y) if isinstance(x, int) and isinstance(y, int) else float(x == y)

    return mean([mean(sim(path, x, y) for y in b[path]) for path in a if path in b for x in a[path]] or [0])


VALUES = {
    "age": st.integers(1, 9) | st.just("old"),
    "cytology": st.sampled_from(list(CYTOLOGY)),
    "status": st.sampled_from("xyz"),
}
ENTITY = st.fixed_dictionaries(
    {}, optional={p: st.lists(v, min_size=1, max_size=3) for p, v in VALUES.items()}
)


@given(st.lists(ENTITY, min_size=1, max_size=6))
def test_the_arrays_agree_with_the_plain_algorithm(monkeypatch, entities):
    monkeypatch.setattr(data_similarity, "_PAIRS_AT_ONCE", 4)
    expected = [[plain_algorithm_10(a, b) for b in entities] for a in entities]
    assert matrix(DataSimilarity, entities) == pytest.approx(np.array(expected))


@given(st.lists(ENTITY, min_size=1, max_size=6))
def test_weighted_similarities_lie_between_0_and_1_and_are_1_with_itself(entities):
    found = matrix(WeightedSimilarity, entities, [n % 2 for n in range(len(entities))])
    assert ((found >= 0) & (found <= 1 + 1e-9)).all()
    assert found.diagonal() == pytest.approx([float(bool(entity)) for entity in entities])


def test_a_case_gains_nothing_by_saying_little():
    entities = [
        {"status": ["x"], "notes": ["red oak"]},
        {"status": ["x"]},
        {"status": ["x"], "notes": ["oak"]},
    ]
    published, weighted = matrix(DataSimilarity, entities)[0], matrix(WeightedSimilarity, entities)[0]
    assert published[1] > published[2]
    assert weighted[1] < weighted[2]


def test_the_labels_decide_which_path_counts():
    entities = [{"status": [s], "notes": [n]} for s in "xy" for n in ("oak", "elm")] * 5
    by_status = matrix(WeightedSimilarity, entities, [0, 0, 1, 1] * 5)[0]
    by_notes = matrix(WeightedSimilarity, entities, [0, 1, 0, 1] * 5)[0]
    assert by_status[1] > 0.9 > 0.1 > by_status[2]
    assert by_notes[2] > 0.9 > 0.1 > by_notes[1]


def test_dates_lie_on_a_line():
    found = matrix(WeightedSimilarity, [{"born": [d]} for d in ("1990-12-31", "1991-01-02", "1990-01-05")])
    assert found[0, 1] > 0.99 > found[0, 2]
