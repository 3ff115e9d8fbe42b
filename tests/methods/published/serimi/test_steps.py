import pytest

from fedlink.candidates.words import WordIndex
from fedlink.core.terms import LABEL, literal
from fedlink.datasets.dataset import Hit
from fedlink.methods.published.serimi import class_scores
from fedlink.methods.published.serimi.cascade import cascade, pseudo_homonyms
from fedlink.methods.published.serimi.chunks import by_shared_word, chunks
from fedlink.methods.published.serimi.labels import entropy, keyword, label_properties, stop_words
from fedlink.methods.published.serimi.scoring import automatic_threshold, set_similarity, telling_predicates


def hit(text):
    return Hit("t:" + text, LABEL, literal(text))


def found_by(text, labels, common=frozenset()):
    index = WordIndex(map(hit, labels))
    hits = cascade([text], common, lambda queries: {query: index.with_every_word(query) for query in queries})
    return {each.entity[2:] for each in hits[text]}


def test_entropy_runs_from_all_the_same_to_all_different():
    assert [entropy(values) for values in ("aaaa", "aabb", "abcd")] == [0, 0.5, 1]


def test_labels_are_varied_short_and_not_numbers():
    things = {
        f"s:{n}": {
            "name": (literal(f"Thing {n}"),),
            "code": (literal(f"{n}0000"),),
            "kind": ('"thing"',),
            "story": (literal(f"{n}" + "x" * 200),),
            LABEL: (literal(f"Label {n // 2}"),),
        }
        for n in range(20)
    }
    assert label_properties(things, 3) == [LABEL, "name"]


def test_stop_words_exist_only_where_a_few_words_dwarf_the_rest():
    assert stop_words(f"Lake w{n}" for n in range(50)) == {"lake"}
    assert stop_words(["Lake One", "Lake Two", "Three"]) == set()


@pytest.mark.parametrize(
    ("label", "expected"), [("Georgia (state)", "Georgia"), ("2011-05-03", ""), ("Ab", ""), ("x" * 151, "")]
)
def test_keywords_lose_qualifiers_and_are_never_dates(label, expected):
    assert keyword(label) == expected


def test_the_phrase_is_preferred_to_its_words():
    assert found_by("New York", ["New York City", "York New"]) == {"New York City"}
    assert found_by("New York", ["York New"]) == {"York New"}


def test_last_words_are_dropped_but_never_down_to_one():
    assert found_by("Port Royal Sound East", ["Port Royal", "Port"]) == {"Port Royal"}
    assert found_by("Port Royal", ["Port"]) == set()


def test_the_words_that_are_not_stop_words_are_searched_too():
    assert found_by("Lake Garda", ["Garda", "Lake Como"], {"lake"}) == {"Garda"}


def test_only_the_best_spellings_are_pseudo_homonyms():
    hits = map(hit, ["Brazil", "Brazil (film)", "Brazilian", "Empire of Brazil"])
    assert set(pseudo_homonyms(("Brazil", each) for each in hits)) == {"t:Brazil", "t:Brazil (film)"}
    assert pseudo_homonyms([("Ely", hit("The Cathedral of Ely"))]) == {}


def test_what_is_shared_dominates_and_differences_break_ties():
    assert set_similarity({1, 2, 3}, {2, 3, 4}) == 2 - 1 / 4
    assert set_similarity({1, 2, 5, 6, 7, 8}, {1, 2}) > set_similarity({1}, {1, 2})
    assert set_similarity(set(), set()) == 0


def test_a_candidate_is_scored_by_its_likeness_to_the_other_sets():
    country, town = {"type": ("c:Country",), "capital": ()}, {"type": ("c:Town",)}
    described = {"t:brazil": country, "t:brazil-indiana": town, "t:portugal": country, "t:spain": country}
    sets = [["t:brazil", "t:brazil-indiana"], ["t:portugal"], ["t:spain"]]
    # Against one country, a country has 2 + 1 + 1, and the town 1 - 1/2 - 1/2.
    assert class_scores(sets, described) == [
        {"t:brazil": 1, "t:brazil-indiana": 0},
        {"t:portugal": 1},
        {"t:spain": 1},
    ]


def test_a_large_set_says_less_than_a_small_one():
    described = {"a": {"p": ()}, "b": {"q": ()}, "c": {"p": ()}, **{n: {"q": ()} for n in "wxyz"}}
    scores = class_scores([["a", "b"], ["c"], list("wxyz")], described)[0]
    assert scores == {"a": 1, "b": 0}


def test_a_lone_set_has_nothing_to_resemble():
    assert class_scores([["a"]], {"a": {"p": ('"x"',)}}) == [{"a": 0}]


def test_unique_values_prose_and_long_lists_show_no_class():
    links = tuple(f"x:{n}" for n in range(40))
    things = [
        {"id": (literal(n),), "type": ("c:A",), "text": (literal("x" * 201),), "see": links} for n in "ab"
    ]
    assert telling_predicates(things) == {"type"}


def test_the_threshold_is_the_greater_of_mean_and_median_without_outliers():
    assert automatic_threshold([1, 0.9, 0.85]) == pytest.approx(0.916667)
    assert automatic_threshold([1, 0.9, 0.5, 0.0]) == 0.9
    assert automatic_threshold([1, 1, 1]) == 1


def test_the_biggest_group_of_a_shared_word_goes_first():
    words = {"a": {"mount", "x"}, "b": {"lake", "y"}, "c": {"lake", "z"}}
    assert by_shared_word(words) == ["b", "c", "a"]


def test_chunks_hold_five_then_twenty_and_never_just_one():
    entities = [f"e{n:02}" for n in range(46)]
    assert [len(chunk) for chunk in chunks(entities, entities)] == [5, 20, 21]
    assert chunks(entities, {"e00", "e07", "e11", "e12"}) == [["e00", "e07"], ["e11", "e12"]]
