"""A column is known by its values. Its header is a hint."""

import pickle

import pytest

from fedlink.graph.roles import kind_at, position_paths, with_points
from fedlink.kinds.habits import Habits
from fedlink.kinds.parsers.letter_case import title_case, title_cases
from fedlink.kinds.parsers.persons import names_of_persons
from fedlink.kinds.registry import KINDS


@pytest.mark.parametrize(
    ("header", "values", "kind"),
    [
        ("x", ["PA", "IL"], "region"),
        ("x", ["PA", "NY", "TX", "OH"], "region"),
        ("x", ["Ohio", "Texas", "Bayern"], "region"),
        ("state", ["PA"], "region"),
        ("country", ["PA", "IL"], "country"),
        ("x", ["DE", "AT", "JP"], "country"),
        ("x", ["OK"], "name"),
        ("x", ["de", "fr", "it"], "name"),
        ("x", ["950", "1020", "1187"], "date"),
        ("x", ["0425", "0491"], "date"),
        ("born", ["950", "871"], "date"),
        ("pages", ["950", "871"], "number"),
        ("age_at_death", ["71", "83"], "number"),
        ("location", ["52.5, 13.4"], "point"),
        ("location", ["Leipzig"], "name"),
        ("volume", ["6", "VII"], "volume"),
    ],
)
def test_the_kind_of_a_column(header, values, kind):
    assert kind_at(f"http://example.org/{header}", values, {}).name == kind


@pytest.mark.parametrize("header", ["long_name", "long_description"])
def test_a_long_name_is_no_longitude(header):
    row = {f"x:/{header}": ("Port of Braga",), "x:/lat": ("41.5",), "x:/lon": ("-8.4",)}
    assert position_paths(row) == ("x:/lat", "x:/lon")
    assert with_points(row) == {f"x:/{header}": ("Port of Braga",), "(point)": ("41.5 -8.4",)}


def test_a_lettered_series_is_no_list_of_people():
    assert not names_of_persons(["Unit D"], "name", "")
    assert not names_of_persons(["Unit C", "Unit D", "Block A", "Block B"], "name", "")
    assert not names_of_persons(
        ["Unit A Mill Lane", "Unit E, Old Yard", "Reader Level B", "Sums Level D"], "name", ""
    )
    assert names_of_persons(["Hale J", "Lind M", "Roe A"], "name", "")


@pytest.mark.parametrize(
    "name",
    [
        "The Scarlet Letter",
        "Of Mice and Men",
        "Queen's Park",
        "Conan O'Brien",
        "Leo III",
        "The 19th Hole",
        "Flat A, 27 Mill Lane",
    ],
)
def test_title_case_is_restored(name):
    assert title_case(name.lower()) == title_case(name.upper()) == name


@pytest.mark.parametrize(
    "name", ["Stratford-upon-Avon", "Kirchberg am Wechsel", "Gone with the Wind", "Ústí nad Labem"]
)
def test_small_words_are_guessed_in_any_language(name):
    assert name in title_cases(name.upper())


def test_an_ending_of_several_words_is_learnt_and_not_doubled():
    habits = Habits.of([f"{town} railway station" for town in "Aa Bb Cc Dd Ee Ff".split()])  # noqa: SIM905
    assert "Bath railway station" in habits.with_endings("Bath")
    assert "Bath railway station" in habits.with_endings("Bath Station")


def test_the_stop_of_a_legal_form_is_no_habit_of_ending_names_in_one():
    assert Habits.of([f"Firm{n} Inc." for n in range(9)]).write("Halden Corp") == "Halden Corp"


def test_a_kind_is_still_itself_in_a_worker():
    assert all(pickle.loads(pickle.dumps(kind)) is kind for kind in KINDS)
