"""Identifiers, countries and dates, in the ways in which tables hold them."""

import pytest

from fedlink.kinds.parsers.countries import countries_in, countries_named
from fedlink.kinds.parsers.dates import parse_date
from fedlink.kinds.parsers.identifiers import identifiers_in, layouts_of, spellings
from fedlink.kinds.parsers.life_spans import LifeSpan, split_life_span


@pytest.mark.parametrize(
    "ways",
    [
        ["0-306-40615-2", "9780306406157", "ISBN 978-0-306-40615-7 (pbk.)", "urn:isbn:0306406152"],
        ["10.1000/ABC.1", "https://doi.org/10.1000/abc.1", "doi:10.1000/Abc.1"],
        ["0000-0002-1825-0097", "https://orcid.org/0000-0002-1825-0097", "0000 0002 1825 0097"],
        ["0378-5955", "03785955"],
    ],
)
def test_an_identifier_is_the_same_however_it_is_written(ways):
    [read] = {identifiers_in(way) for way in ways}
    assert len(read) == 1


def test_a_wrong_check_digit_makes_no_identifier():
    assert identifiers_in("9780306406158") == ()


@pytest.mark.parametrize(
    ("ours", "sampled", "wanted"),
    [
        ("0306406152", "978-1-4028-9462-6", "978-0-3064-0615-7"),
        ("118540238", "https://d-nb.info/gnd/11850391X", "https://d-nb.info/gnd/118540238"),
        ("https://viaf.org/viaf/24602065/", "96994048", "24602065"),
        ("ab1234", "ZZ-9999", "AB-1234"),
        ("4109", "01067", "04109"),
    ],
)
def test_a_code_is_asked_for_in_the_layout_of_the_target(ours, sampled, wanted):
    assert wanted in spellings(ours, layouts_of([sampled]))


def test_a_country_is_the_same_by_code_and_by_name():
    ways = ["US", "USA", "United States", "Vereinigte Staaten", "U.S.A."]
    assert [countries_in(way) for way in ways] == [["US"]] * len(ways)
    assert countries_in("no") == []
    assert set(countries_named("Dept. of Botany, Sacramento, CA, USA")) == {"US"}


@pytest.mark.parametrize(
    ("text", "date"),
    [
        ("c. 1480", (1480, 0, 0, 3)),
        ("1480?", (1480, 0, 0, 3)),
        ("1480-84", (1482, 0, 0, 2)),
        ("44 BC", (-44, 0, 0, 0)),
        ("1901-00-00", (1901, 0, 0, 0)),
        ("0", None),
        ("0000", None),
    ],
)
def test_a_vague_date_has_a_middle_and_a_slack(text, date):
    assert parse_date(text) == date


def test_life_dates_are_split_from_a_heading_but_the_years_of_a_war_are_not():
    assert split_life_span("Byron, Ada, 1815-1852.") == ("Byron, Ada", LifeSpan("1815", "1852"))
    assert split_life_span("Ada Byron (b. 1815)") == ("Ada Byron", LifeSpan("1815", ""))
    assert split_life_span("World War, 1914-1918") == ("World War, 1914-1918", None)
