"""Cells are split into their parts, and no part is dropped."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fedlink.kinds.area import AREA
from fedlink.kinds.authorship import AUTHORSHIP
from fedlink.kinds.edition import EDITION
from fedlink.kinds.leading_area import LEADING_AREA
from fedlink.kinds.legal_form import LEGAL_FORM
from fedlink.kinds.life_span import LIFE_SPAN
from fedlink.kinds.other_title import OTHER_TITLE
from fedlink.kinds.parsers.dates import parse_date
from fedlink.kinds.registry import cell_parts
from fedlink.kinds.subtitle import SUBTITLE
from fedlink.kinds.volume import VOLUME
from fedlink.kinds.year import YEAR


@pytest.mark.parametrize(
    ("kind", "cell", "rest", "parts"),
    [
        (YEAR, "Night Train (1959)", "Night Train", {"year": "1959"}),
        (YEAR, "Night Train (1959 film)", "Night Train (film)", {"year": "1959"}),
        (YEAR, "Night Train, 1959", "Night Train", {"year": "1959"}),
        (AREA, "Braga, Portugal", "Braga", {"area": "Portugal"}),
        (AREA, "Daegu, Korea, Republic of", "Daegu", {"area": "Korea, Republic of"}),
        (AREA, "Imola (Emilia-Romagna, Italy)", "Imola (Emilia-Romagna)", {"area": "Italy"}),
        (AREA, "Erie, PA", "Erie", {"area": "PA"}),
        (AREA, "Waco - Texas", "Waco", {"area": "Texas"}),
        (LEADING_AREA, "Portugal > Braga", "Braga", {"area": "Portugal"}),
        (SUBTITLE, "Salt : a history", "Salt", {"subtitle": "a history", "alias": "Salt : a history"}),
        (AUTHORSHIP, "Pica pica (Linnaeus, 1758)", "Pica pica", {"authorship": "(Linnaeus, 1758)"}),
        (VOLUME, "Letters, Vol. 6", "Letters", {"volume": "6"}),
        (VOLUME, "Briefe (Band XIV)", "Briefe", {"volume": "14"}),
        (EDITION, "Optics, 3rd ed.", "Optics", {"edition": "3"}),
        (LEGAL_FORM, "Halden Optik GmbH", "Halden Optik", {"legal_form": "GmbH"}),
        (OTHER_TITLE, "The Road (La strada)", "The Road", {"alias": "La strada"}),
        (OTHER_TITLE, "Seven (a.k.a. Se7en)", "Seven", {"alias": "Se7en"}),
        (LIFE_SPAN, "1864–1946", "", {"born": "1864", "died": "1946"}),
        (LIFE_SPAN, "(1864-95)", "", {"born": "1864", "died": "1895"}),
        (LIFE_SPAN, "born 1935", "", {"born": "1935"}),
        (LIFE_SPAN, "1935-", "", {"born": "1935"}),
        (LIFE_SPAN, "died 950", "", {"died": "950"}),
        (LIFE_SPAN, "* 1864, † 1946", "", {"born": "1864", "died": "1946"}),
        (LIFE_SPAN, "384–322 BC", "", {"born": "384 BC", "died": "322 BC"}),
        (LIFE_SPAN, "Dutch, c. 1480–1533", "Dutch", {"born": "c. 1480", "died": "1533"}),
        (LIFE_SPAN, "Ada Roe (British, born 1941)", "Ada Roe (British)", {"born": "1941"}),
    ],
)
def test_a_part_is_taken_off(kind, cell, rest, parts):
    cut = kind.cut(cell)
    assert (cut.rest, {name: values[0] for name, values in cut.parts.items()}) == (rest, parts)


@pytest.mark.parametrize(
    ("kind", "cell"),
    [
        (YEAR, "Blade Runner 2049"),
        (YEAR, "1984"),
        (AREA, "Varga, Ottilie"),
        (VOLUME, "Malcolm X"),
        (VOLUME, "The Jungle Book"),
        (OTHER_TITLE, "Home (novel)"),
        (LIFE_SPAN, "1914–1918"),
        (LIFE_SPAN, "1950-01-01"),
        (LIFE_SPAN, "-0044"),
        (LIFE_SPAN, "-384"),
    ],
)
def test_what_only_looks_like_a_part_stays(kind, cell):
    assert kind.cut(cell) is None


@pytest.mark.parametrize(
    ("span", "born", "died"),
    [("fl. 1520", 1485, 1551), ("active 1520–1540", 1490, 1560), ("19th century", 1812, 1890)],
)
def test_a_time_of_activity_allows_a_life_around_it_and_no_other(span, born, died):
    for (text,), year in zip(LIFE_SPAN.cut(span).parts.values(), (born, died), strict=True):
        middle, _, _, slack = parse_date(text)
        assert abs(year - middle) <= slack < abs(year + 150 - middle)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1864–1946", "born 1937", "19th century"], True),
        (["1600–1650", "1850–1900", "19th century"], False),
        (["1603–1625", "1727–1760", "1910–1936"], False),
    ],
)
def test_the_dates_of_objects_and_reigns_are_no_lives(cells, expected):
    assert LIFE_SPAN.is_in_column(cells, list(filter(None, map(LIFE_SPAN.cut, cells))), []) == expected


def test_an_area_that_only_some_names_have_stays_their_qualifier():
    cells = ["Paris, Texas", "Athens, Ohio", "Lima, Ohio", "Boston", "Denver", "Seattle"]
    assert not AREA.is_in_column(cells, list(filter(None, map(AREA.cut, cells))), [])


def test_initials_after_a_surname_are_no_areas():
    cells = ["Hale, JR", "Lind, MA", "Roe, AB", "Varga, OT", "Moss, KL", "Bell, DE", "Cole, RJ"]
    assert not AREA.is_in_column(cells, list(filter(None, map(AREA.cut, cells))), [])


@given(st.text(st.sampled_from("ab 019,;:()[]-–/.?*†")), st.sampled_from(cell_parts()))
def test_any_text_is_cut_or_left(text, kind):
    cut = kind.cut_in_column(text)
    assert cut is None or (cut.parts and len(cut.rest) <= len(text) + 2)
