"""Each short cut gives what the plain way does."""

from unittest.mock import patch

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fedlink.alignment import comparer
from fedlink.alignment.columns import Columns
from fedlink.alignment.comparisons import Comparison, Field
from fedlink.candidates import index
from fedlink.core.arrays import firsts, ranks
from fedlink.datasets.edge_table import EdgeTable
from fedlink.graph.graph import Graph
from fedlink.kinds.name import NAME
from fedlink.kinds.personal_name import PERSONAL_NAME

NAMES = ["Perth", "Perth, Scotland", "PERTH", "St. Ives", "Saint Ives (town)", "J. Ives", "!!!", "東京"]
ENTITIES = st.lists(st.lists(st.sampled_from(NAMES), unique=True, max_size=3), min_size=1, max_size=4)


def graph_of(entities):
    graph = Graph()
    texts = EdgeTable.of({f"a:{number}": {"a:name": names} for number, names in enumerate(entities)})
    graph.add(texts, texts.only([]))
    return graph


@given(ENTITIES, ENTITIES, st.sampled_from([NAME, PERSONAL_NAME]))
def test_a_name_that_both_have_spares_only_comparisons_that_could_not_win(ours, theirs, kind):
    field = Field((("a:name",),), "unqualified")
    comparison = Comparison(field, field, kind, key=True)
    left, right = np.divmod(np.arange(len(ours) * len(theirs)), len(theirs))

    def compared():
        columns = Columns(comparison, graph_of(ours), graph_of(theirs))
        columns.ours.cells(left)
        return comparer.Comparer(comparison, columns).compare(left, right, columns.holders(right)[0])

    with patch.object(type(kind), "equal_is_best", False):
        plain = compared()
    np.testing.assert_equal(compared(), plain)


@given(st.lists(st.tuples(st.integers(0, 3), st.sampled_from([-np.inf, -1.0, 0.0, 2.0]))))
def test_the_firsts_are_those_of_rank_zero(items):
    groups, scores = np.array(items).reshape(-1, 2).T
    assert firsts(groups.astype(int), scores).tolist() == (ranks(groups, scores) == 0).tolist()


def test_near_names_are_the_same_on_any_number_of_threads(monkeypatch):
    random = np.random.default_rng(0)
    texts = ["".join(letters) for letters in random.choice(list("abcd"), (400, 7))]
    alone = index.TextIndex.of(texts).nearest(texts, 3)
    monkeypatch.setattr(index, "_QUERIES_A_THREAD", 10)
    np.testing.assert_equal(index.TextIndex.of(texts).nearest(texts, 3), alone)
