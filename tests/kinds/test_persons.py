import pytest
from hypothesis import given
from hypothesis import strategies as st

from fedlink.kinds.parsers.persons import (
    distinctions,
    parse_name,
    person_similarity,
    spellings,
    without_middle_names,
)


@pytest.mark.parametrize(
    ("text", "surname", "given"),
    [
        ("Ada M. Byron", "byron", ("ada", "m")),
        ("Byron, A. M.", "byron", ("a", "m")),
        ("Byron AM", "byron", ("a", "m")),
        ("BYRON Ada", "byron", ("ada",)),
        ("ADA BYRON", "byron", ("ada",)),
        ("Dr. Ada Byron", "byron", ("ada",)),
        ("Wei WU", "wu", ("wei",)),
        ("WU Wei", "wu", ("wei",)),
        ("Minjun KIM", "kim", ("minjun",)),
        ("Wang W", "wang", ("w",)),
    ],
)
def test_a_name_is_read_in_any_order_and_case(text, surname, given):
    assert (parse_name(text).surname, parse_name(text).other_names) == (surname, given)


def test_a_name_that_fits_beats_a_slip_and_a_slip_beats_another_name():
    fits, slip, other = (person_similarity("Marta Lind", b) for b in ("M. Lind", "Martha Lind", "Paul Lind"))
    assert 1 == fits > slip > 0.5 > other


def test_generations_and_forms_of_address_are_noticed():
    assert distinctions("Mr John Hale Jr.") == {"sex": "man", "generation": "2"}
    assert distinctions("Hale, Mrs Joan") == {"sex": "woman"}
    assert distinctions("John Hale II") == distinctions("John Hale, Jr")


@pytest.mark.parametrize(
    ("text", "inverted", "wanted"),
    [
        ("Velde, Henry van de", False, "Henry van de Velde"),
        ("Henry van de Velde", True, "Velde, Henry van de"),
        ("Henry van de Velde", True, "van de Velde, Henry"),
        ("Sir Alec Thomas Brand", False, "Alec Brand"),
        ("Alec Thomas Brand", False, "Alec T. Brand"),
        ("Alec Thomas Brand", True, "Brand, A. T."),
        ("Hale, John, Jr.", False, "John Hale Jr."),
    ],
)
def test_a_name_is_respelt_as_a_target_may_hold_it(text, inverted, wanted):
    assert wanted in [each for group in spellings(text, inverted).values() for each in group]


@pytest.mark.parametrize("text", ["HALVORSEN Ingrid", "Ingrid HALVORSEN", "HALVORSEN, Ingrid"])
def test_a_surname_in_capitals_is_looked_up_as_it_is_compared(text):
    assert spellings(text)["natural order"][0] == "Ingrid Halvorsen"
    assert person_similarity(text, "Ingrid Halvorsen") == 1


@pytest.mark.parametrize(
    "other", ["Pérez Márquez, Gabriel", "Gabriel Pérez Márquez", "PÉREZ MÁRQUEZ Gabriel"]
)
def test_both_surnames_count(other):
    assert person_similarity("García Márquez, Gabriel", other) < 0.3
    assert person_similarity("García Márquez, Gabriel", "Gabriel García Márquez") == 1


@pytest.mark.parametrize("initials", ["JR", "DR"])
def test_initials_that_spell_a_title_are_initials(initials):
    assert parse_name(f"Hale {initials}").other_names == tuple(initials.lower())
    assert distinctions(f"Hale {initials}") == {}
    assert person_similarity(f"Hale {initials}", "Hale MK") < 0.3


def test_a_generation_in_capitals_after_a_whole_name_is_one():
    assert parse_name("John Hale JR").generation == "JR"


@given(
    st.lists(
        st.sampled_from(["Ada", "M.", "J", "Van", "de", "Jr", "Dr", "Ii", "Lind", "Ph", "D.", "BYRON"]),
        min_size=1,
    )
)
def test_the_quick_way_to_drop_middle_names_agrees_with_the_parser(words):
    name = parse_name(text := " ".join(words))
    given_names = [word for word in name.given if len(word.rstrip(".")) > 1]
    assert without_middle_names(text) == " ".join([*given_names[:1], *name.family])
