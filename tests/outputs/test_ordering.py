from fedlink.core.results import Link
from fedlink.review.ordering import most_telling_first


def test_a_pair_that_stands_for_many_comes_before_a_more_doubtful_one_that_is_alone():
    alone, *alike = (Link(f"a{number}", f"b{number}", 0.6 + number / 100) for number in range(5))
    order = most_telling_first({alone: "names differ: order"} | dict.fromkeys(alike, "names differ: slip"))
    assert order == [*alike[:3], alone, alike[3]]
