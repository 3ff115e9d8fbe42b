import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fedlink.alignment.paths import overlap
from fedlink.model.decisions import choose, decide


def confidences(pairs, cardinality="1:1"):
    left, right, scores = map(np.array, zip(*pairs, strict=True))
    return decide(left, right, scores.astype(float), cardinality).confidence.tolist()


def test_a_lone_candidate_competes_with_no_match():
    assert confidences([(0, 0, 0)]) == pytest.approx([0.5])


def test_equal_candidates_share_the_probability_however_strong():
    assert confidences([(0, 0, 90), (0, 1, 90)]) == pytest.approx([0.5, 0.5])


def test_a_chain_of_rivals_gets_its_exact_probabilities():
    # The matchings weigh 1 (none), 2, 3, 4 and 2 * 4.
    pairs = [(0, 0, np.log(2)), (0, 1, np.log(3)), (1, 1, np.log(4))]
    assert confidences(pairs) == pytest.approx([10 / 18, 3 / 18, 12 / 18])


def test_rivals_do_not_compete_on_a_side_that_may_have_many():
    assert min(confidences([(0, 0, 9), (0, 1, 9)], "1:n")) > 0.99
    assert max(confidences([(0, 0, 9), (1, 0, 9)], "1:n")) <= 0.5


@given(st.dictionaries(st.tuples(st.integers(0, 4), st.integers(0, 4)), st.floats(-50, 300), min_size=1))
def test_no_entity_is_chosen_twice_even_under_a_low_threshold(scores):
    left, right = map(np.array, zip(*scores, strict=True))
    confidence = decide(left, right, np.array(list(scores.values())), "1:1").confidence
    chosen = choose(left, right, confidence, 0.01, "1:1")
    assert len(set(left[chosen])) == len(set(right[chosen])) == chosen.sum()


def test_overlap_lets_a_narrow_property_match_a_broad_one():
    assert overlap({"a", "b"}, {"a", "b", "c", "d"}) == (1.0, 0.5)
