import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fedlink.core.text import codes, numerals
from fedlink.core.tfidf import Corpus
from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers.names import split_qualifiers
from fedlink.kinds.position import kilometres
from fedlink.kinds.registry import KINDS, kind_of


def similarity(comparison, a, b, others=()):
    kind = next(kind for kind in KINDS if kind.name == comparison)
    return kind.similarity([a, b], np.array([0]), np.array([1]), Corpus([a, b, *others]))[0]


@pytest.mark.parametrize(
    ("comparison", "a", "b"),
    [
        ("name", "Zürich", "ZURICH"),
        ("name", "Москва", "Moskva"),
        ("name", "Curie, Marie", "Marie Curie"),
        ("name", "Cafe\u0301 d’Or", "Café d'Or"),
        ("person", "Wei WU", "Wu, Wei"),
        ("code", "030/555-0142", "(030) 555 0142"),
        ("number", "$1,250.00", "1250"),
        ("date", "1969-07-20", "20 July 1969"),
        ("date", "1969-07-20T00:00:00Z", "19690720"),
        ("date", "July 1969", "1969-07"),
        ("date", "20.07.1969", "07/20/1969"),
        ("point", "POINT(13.4 52.5)", "52.5 13.4"),
        ("grade", "★★★", "***"),
    ],
)
def test_spellings_of_one_value_are_equal(comparison, a, b):
    assert similarity(comparison, a, b) == pytest.approx(1)


@pytest.mark.parametrize(
    ("comparison", "value", "near", "far"),
    [
        ("name", "Lindholm", "Lindhlom", "Lundgren"),
        ("name", "Marie Curie", "Curie, M.", "Curie, P."),
        ("name", "李伟", "李伟", "李薇"),
        ("name", "C++", "c++", "C#"),
        ("person", "John Hale Jr.", "J. Hale", "John Hale Sr."),
        ("person", "Mr Kim Hale", "Kim Hale", "Mrs Kim Hale"),
        ("within", "Dept. of Botany, Univ. of Tartu, Estonia", "University of Tartu", "University of Turku"),
        ("date", "c. 1480", "1482", "1500"),
        ("code", "5550142", "0305550142", "5559842"),
        ("model", "kx200b", "kx200w", "kx300b"),
        ("number", "1000", "1010", "1400"),
        ("date", "1969-07-20", "1969", "1972"),
        ("point", "52.5 13.4", "52.52 13.41", "48.1 11.6"),
        ("point", "0.5 179.99", "0.5 -179.99", "0.5 178"),
        ("grade", "good", "very good", "very poor"),
        ("numerals", "2 1999", "2", "3 1999"),
    ],
)
def test_a_near_value_beats_a_far_one(comparison, value, near, far):
    assert similarity(comparison, value, near) > similarity(comparison, value, far) + 0.1


def test_a_rare_word_counts_for_more_than_a_common_one():
    others = [f"{word} museum" for word in ["art", "war", "toy", "car", "sea", "air", "map", "tea"] * 4]
    rare = similarity("text", "quartz museum", "quartz garden", others)
    assert rare > 2 * similarity("text", "quartz museum", "garden museum", others)


@pytest.mark.parametrize(("comparison", "value"), [("number", "7"), ("date", "1999"), ("point", "1 2")])
def test_an_unreadable_value_is_missing_and_not_different(comparison, value):
    assert np.isnan(similarity(comparison, value, "n/a"))


@given(
    st.sampled_from(
        sorted({kind.name for kind in KINDS if type(kind).similarity is not Kind.similarity} - {"numerals"})
    ),
    st.text(),
    st.text(),
)
def test_any_two_texts_compare_within_bounds(comparison, a, b):
    found = similarity(comparison, a, b)
    assert np.isnan(found) or 0 <= found <= 1


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (["1999", "2004"], "date"),
        (["3.5", "120"], "number"),
        (["04109", "80331"], "code"),
        (["030 555 0142", "089 555 0170"], "code"),
        (["low", "high"], "grade"),
        (["Oslo", "Bergen"], "name"),
        (["A short history of nearly all the bridges"], "text"),
    ],
)
def test_the_kind_of_a_property_is_read_from_its_values(values, kind):
    assert kind_of(values).name == kind


def test_distance_is_along_the_earth():
    assert kilometres(np.array([[0.0, 0.0]]), np.array([[90.0, 0.0]]))[0] == pytest.approx(10_007, abs=2)


def test_qualifiers_are_split_off():
    assert split_qualifiers("Perth (city), Scotland") == ("Perth", ["city", "Scotland"])
    assert split_qualifiers("(untitled)") == ("(untitled)", [])


def test_codes_and_numerals_are_found_in_names():
    assert codes("Kettle KX-200B, 2 litres") == ["kx200b"]
    assert numerals("Symphony III, op. 055") == ["3", "55"]


def test_a_year_is_no_model_number():
    assert codes("Summer Olympics 1984") == []


def test_the_first_of_january_is_no_sign_of_a_mistyped_year():
    assert similarity("date", "1950-01-01", "1593-01-01") == 0
    assert similarity("date", "1950-03-14", "1593-03-14") == 0
    assert similarity("date", "1950-03-14", "1850-03-14") > 0.5


def test_an_early_year_is_a_date():
    assert similarity("date", "950", "0950-06-01") > 0.7 > similarity("date", "950", "1950") == 0


def test_a_doi_is_not_compared_with_an_isbn():
    assert np.isnan(similarity("identifier", "doi 10.1000/1", "isbn 9780306406157"))
    assert similarity("identifier", "doi 10.1000/1", "doi 10.1000/2") == 0


@pytest.mark.parametrize(
    ("one", "other", "same"), [("Ltd.", "Limited", 1), ("S.A.", "SA", 1), ("AG", "GmbH", 0)]
)
def test_a_legal_form_is_the_same_abbreviated(one, other, same):
    assert similarity("legal form", one, other) == same
