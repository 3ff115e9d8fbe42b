import numpy as np

from fedlink.alignment.differences import Difference
from fedlink.model.corrections import Corrections, beside, leads, shipped


def one_pair_of_each_class(gap):
    size = len(Difference)
    return Corrections(
        np.arange(size), np.zeros(size), np.full(size, gap), np.ones(size), np.zeros(size, bool)
    )


def test_a_bonus_never_lifts_a_name_above_an_equal_one():
    assert one_pair_of_each_class(0.5).of_names(shipped(), looseness=1).max() == 0.5


def test_only_costs_apply_while_a_job_learns():
    weights = one_pair_of_each_class(6).of_names(shipped(), looseness=None)
    assert weights.max() == 0 > weights.min()


def test_a_bonus_counts_only_beyond_shared_surroundings_and_a_cost_in_full():
    assert beside(np.array([3.0, 1.0, -2.0]), np.full(3, 2.0)).tolist() == [1, 0, -2]


def test_only_an_unequal_name_that_is_ahead_of_its_rivals_has_a_lead():
    sources, similarity = np.array([0, 0, 1, 1, 2]), np.array([0.8, 0.2, 0.8, 0.8, 1.0])
    assert leads(sources, similarity).tolist() == [1, 0, 0, 0, 0]
