from fedlink.core.results import Link
from fedlink.review.ordering import many_rows_first, most_telling_first


def test_a_pair_that_stands_for_many_comes_before_a_more_doubtful_one_that_is_alone():
    alone, *alike = (Link(f"a{number}", f"b{number}", 0.6 + number / 100) for number in range(5))
    order = most_telling_first({alone: "names differ: order"} | dict.fromkeys(alike, "names differ: slip"))
    assert order == [*alike[:3], alone, alike[3]]


def test_rows_decide_only_between_equal_doubts():
    doubts_and_rows = [(1, 2), (0, 1), (1, 50), (7, 900), (1, 3)]
    order = many_rows_first(doubts_and_rows, doubt=lambda item: item[0], rows=lambda item: item[1])
    assert order == [(1, 50), (0, 1), (1, 3), (7, 900), (1, 2)]
