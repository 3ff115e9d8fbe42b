import pytest

from fedlink.kinds.parsers.names import abbreviates, equivalents, shortenings, spellings, tidy


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Brandt & Lowe Ltd.", "Brandt and Lowe"),
        ("Halden Optik GmbH", "Halden Optik"),
        ("Long Winter, The", "The Long Winter"),
        ("St. Anne Univ.", "Saint Anne University"),
        ("Marlow Int'l", "Marlow International"),
        ("fisheries", "fishery"),
        ("water colour", "water color"),
        ("Byron, Ada, 1815-1852.", "Byron, Ada"),
    ],
)
def test_two_spellings_of_one_name_have_an_equivalent_in_common(one, other):
    assert set(equivalents(one)) & set(equivalents(other))


@pytest.mark.parametrize(("one", "other"), [("Fort William", "Fort Williams"), ("Li Co", "Li")])
def test_other_names_have_none(one, other):
    assert not set(equivalents(one)) & set(equivalents(other))


def test_a_catalogue_loses_its_punctuation_but_not_its_initials():
    assert [tidy(name) for name in ("Tides of Kent /", "Byron, Ada,", "Byron, A.")] == [
        "Tides of Kent",
        "Byron, Ada",
        "Byron, A.",
    ]


def test_a_taxon_is_also_known_without_its_author():
    assert "Bufo spinosus" in shortenings("Bufo spinosus Daudin, 1803")
    assert shortenings("Meet the Harlows") == shortenings("Lanterns light Marrow Deep") == ()


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("株式会社青葉", "青葉㈱"),
        ("长河有限公司", "长河"),
        ("주식회사 한빛", "한빛"),
        ("Köhlerhof", "Koehlerhof"),
    ],
)
def test_east_asian_legal_forms_and_written_out_umlauts_leave_a_name_the_same(one, other):
    assert set(equivalents(one)) & set(equivalents(other))


def test_a_name_is_looked_up_with_the_umlauts_that_it_may_stand_for():
    assert spellings("Gruenstrasse")["umlauts"] == ["Grünstrasse", "Grünstraße"]
    assert spellings("Bauer")["umlauts"] == []


def test_an_acronym_is_spelt_by_consecutive_words():
    assert abbreviates("nio", "national institute of oceanography")
    assert not abbreviates("noi", "national institute of oceanography")
