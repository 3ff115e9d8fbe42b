"""The examples and equations of Song's dissertation (2014), with data of our own."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fedlink.core.errors import SettingsError
from fedlink.core.terms import literal
from fedlink.methods.published.epwng import EpwngOptions, candidates
from fedlink.methods.published.epwng.comparability import Axioms, comparable_paths
from fedlink.methods.published.epwng.history import (
    history_similarity,
    history_threshold,
    score_until_quiet,
    scores_by_history,
)
from fedlink.methods.published.epwng.paths import Bag, WeightedPath, bag_of_paths, discriminabilities
from fedlink.methods.published.epwng.pruning import (
    Estimates,
    Pruner,
    literal_estimate,
    still_possible,
    utility,
)
from fedlink.methods.published.epwng.scoring import Scorer
from fedlink.methods.published.epwng.similarity import SoftTfIdf


def bag(*paths):
    return Bag(WeightedPath(*path) for path in paths)


def equality(a, b):
    return float(a == b)


def scorer(*paths, **options):
    return Scorer({path: [path] for path in paths}, equality, **options)


def column(path, values):
    return [{path: (value,)} for value in values]


def test_a_year_with_152_values_in_2973_triples_hardly_discriminates():
    papers = column("year", (literal(str(n % 152)) for n in range(2973))) + column("title", ['"A"'])
    assert discriminabilities(papers)["year"] == pytest.approx(0.05, abs=0.002)


def test_a_predicate_discriminates_differently_in_each_direction():
    # The dissertation's authorship counts, in ten thousands.
    triples = [(f"paper:{n % 252}", f"person:{n % 399}") for n in range(631)]
    graph = column("author", (o for _, o in triples)) + column("^author", (s for s, _ in triples))
    found = discriminabilities([*graph, {"title": ('"A"',), "^cites": ("paper:1",)}])
    assert (found["author"], found["^author"]) == pytest.approx((0.63, 0.398), abs=0.003)


def test_discriminability_is_relative_to_the_best_predicate():
    assert discriminabilities(column("a", "123455") + column("b", "123456")) == {"a": 5 / 6, "b": 1}
    assert discriminabilities(column("a", "111233") + column("b", "111234"))["a"] == pytest.approx(3 / 4)


TREE = {
    "root": {"p": ('"1"', "n:2", '"3"')},
    "n:2": {"q": ('"4"', '"5"', '"6"', '"7"'), "^p": ("root",)},
}


@pytest.mark.parametrize(
    ("discriminability", "discount", "weight"),
    [
        (None, False, 1),
        ({"p": 0.5, "q": 0.8}, False, 0.4),
        (None, True, 1 / 3 / 4),
        ({"p": 0.5, "q": 0.8}, True, 0.5 / 3 * 0.8 / 4),
    ],
    ids=["E2", "E2-P", "E2-D", "E2-P-D"],
)
def test_a_node_shares_its_weight_among_its_children(discriminability, discount, weight):
    paths = bag_of_paths("root", TREE, 2, discriminability, discount).paths
    assert [path.weight for path in paths if path.through] == pytest.approx([weight] * 4)


def test_depth_one_stops_at_the_neighbours():
    assert {path.end for path in bag_of_paths("root", TREE, 1, None, True).paths} == {'"1"', "n:2", '"3"'}


def test_the_score_is_the_mean_of_best_matches_under_averaged_weights():
    ours = bag(("name", '"Ann"', 0.6), ("city", '"Bern"', 0.1))
    theirs = bag(("name", '"A."', 0.9), ("name", '"Ann"', 0.2), ("city", '"Oslo"', 0.1))
    comparer = scorer("name", "city")
    assert comparer.score(ours, theirs) == pytest.approx(0.4 / 0.5)
    assert comparer.comparisons == 3


def test_missing_values_cost_nothing_and_other_iris_only_in_chapter_seven():
    ours = bag(("name", '"Ann"', 0.5), ("phone", '"123"', 0.5), ("employer", "org:a", 0.25))
    theirs = bag(("name", '"Ann"', 0.5), ("employer", "org:b", 0.9))
    assert scorer("name", "phone", "employer").score(ours, theirs) == 1
    assert scorer("name", "phone", "employer", world="penalise").score(ours, theirs) == pytest.approx(2 / 3)


def test_an_identical_iri_is_evidence():
    ours, theirs = (bag(("name", name, 1), ("employer", "org:a", 1)) for name in ('"Ann"', '"Bo"'))
    assert scorer("name", "employer").score(ours, theirs) == 0.5


@pytest.mark.parametrize("end", ['"Graphs"', "topic:graphs"])
def test_comparing_all_nodes_penalises_different_nodes_on_the_way(end):
    ours, theirs = (bag(("wrote about", end, 1, (paper,))) for paper in ("paper:a", "paper:b"))
    assert scorer("wrote about").score(ours, theirs) == 1
    assert scorer("wrote about", nodes="all").score(ours, theirs) == 0.5


def test_the_date_of_an_event_is_not_comparable_with_that_of_a_paper():
    axioms = Axioms([("eventDate", "date"), ("published", "date"), ("wrote", "made")])
    assert "wrote date" not in axioms.relatives("attended eventDate")
    assert "wrote published" not in axioms.relatives("wrote eventDate")
    assert "made published" in axioms.relatives("wrote date")


def test_axioms_are_transitive_and_hold_backwards():
    axioms = Axioms([("fullName", "name"), ("name", "label"), ("label", "name")])
    assert "fullName" in axioms.relatives("label")
    assert "^label" in axioms.relatives("^fullName")
    assert "label" not in axioms.relatives("^fullName")


def test_a_full_name_is_comparable_with_a_label_but_keywords_are_not_with_titles():
    words = [f"w{n}" for n in range(1000)]
    ours = {"fullName": {f"n{n}" for n in range(50)}, "keyword": set(words[:20])}
    theirs = {"label": ours["fullName"] | set(words[500:]), "title": set(words)}
    assert comparable_paths(ours, theirs, Axioms(), by_values=True) == {"fullName": ["label"]}
    assert comparable_paths(ours, theirs, Axioms(), by_values=False) == {}


def test_near_spellings_count_and_rare_words_count_most():
    similarity = SoftTfIdf(
        map(literal, ["Martha Inn", "Marhta Inn", "Martha", "Crown Inn", "Red Inn", "Inn"])
    )
    assert similarity('"Martha Inn"', '"Marhta Inn"') > 0.9
    assert similarity('"Martha Inn"', '"Martha"') > 0.9 > 0.2 > similarity('"Martha Inn"', '"Crown Inn"')


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.text(max_size=20), st.text(max_size=20))
def test_any_two_texts_score_between_nothing_and_one(a, b):
    a, b = literal(a), literal(b)
    assert 0 <= SoftTfIdf([a, b])(a, b) <= 1


def test_a_literal_is_expected_to_score_what_nineteen_pairs_in_twenty_stay_under():
    values = list(map(str, range(100)))
    assert literal_estimate(values, lambda a, b: 1.0 if a == "0" else 0.43) == 0.5


def test_an_iri_is_expected_to_match_as_often_as_it_occurs():
    estimate = Estimates([bag(("in", city, 1)) for city in ("c:a", "c:a", "c:a", "c:b")], equality)
    assert estimate(WeightedPath("in", "c:a", 1)) == 0.75


def test_only_paths_that_could_raise_the_score_enter_the_estimate():
    assert still_possible(0.1, 1, [(0.5, 1), (0.0, 100)])
    assert not still_possible(0.1, 1, [(0.25, 1)])


def test_an_estimate_pays_only_while_many_paths_are_left():
    assert utility(0.5, 10, 1, 2) == 3
    assert utility(0.5, 2, 1, 2) < 0


def record(name, size=12):
    return bag(*((f"p{n}", f'"{name}{n}"', 1 - n / 100) for n in range(size)))


@pytest.mark.parametrize("by_utility", [False, True])
def test_pruning_drops_a_hopeless_pair_early_and_leaves_a_good_one_whole(by_utility):
    comparer = scorer(*(f"p{n}" for n in range(12)))
    pruner = Pruner(comparer, lambda path: 0.1)
    assert pruner.scores(record("a"), [record("b"), record("a")], by_utility=by_utility) == [0, 1]
    assert comparer.comparisons == 2 + 12


def test_utility_stops_estimating_where_pairs_never_stopped():
    comparer = scorer(*(f"p{n}" for n in range(12)))
    pruner = Pruner(comparer, lambda path: 0.1)
    pruner.scores(record("a"), [record("a")])
    pruner.scores(record("a"), [record("b")], by_utility=True)
    assert comparer.comparisons == 12 + 12


def test_an_empty_history_rules_nothing_out():
    assert history_similarity(set(), {"a"}) == math.inf
    assert history_similarity({"a", "b"}, {"b", "c"}) == 1 / 3


def test_the_history_threshold_waits_and_then_rises_towards_its_bound():
    assert [history_threshold(done) for done in (0, 0.3, 0.6, 1)] == pytest.approx(
        [0, 0, 0.1, 0.196], abs=1e-3
    )


def test_the_context_is_cut_off_after_five_paths_that_add_little():
    comparer = scorer(*(f"p{n}" for n in range(12)))
    assert score_until_quiet(comparer, record("a"), record("a")) == 1
    assert comparer.comparisons == 6


def test_pairs_that_share_no_word_are_never_compared():
    comparer = scorer(*(f"p{n}" for n in range(12)))
    sources, targets = {"s": record("a")}, {"t": record("b"), "u": record("c")}
    assert dict(scores_by_history(comparer, sources, targets, {"s": ["t", "u"]})) == {"s": [0, 0]}
    assert comparer.comparisons == 0


@pytest.mark.parametrize(
    ("other", "similar"),
    [
        ("James Henderson", {"bigram", "token", "direct"}),
        ("Henderson", {"bigram", "token", "direct"}),
        ("James Hendersen", {"bigram", "direct"}),
        ("Paula Henderson", {"direct"}),
        ("James Kowalczyk", set()),
    ],
)
def test_the_three_refinements_differ_in_strictness(other, similar):
    assert {
        name for name, test in candidates.REFINEMENTS.items() if test("James Henderson", other)
    } == similar


def test_a_wrong_option_is_refused_with_the_choices():
    with pytest.raises(SettingsError, match="sampling, utility, history"):
        EpwngOptions(prune="fast")
