import pytest

from fedlink.kinds.parsers.names import abbreviates, differing_words, equivalents, shortenings, tidy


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


def test_only_words_that_are_no_abbreviation_or_slip_differ():
    assert differing_words("Univ. of Northern Elderbury", "Northren Elderwell University") == (
        ["elderbury"],
        ["elderwell"],
    )


def test_words_that_are_run_together_or_cut_to_initials_do_not_differ():
    assert differing_words("LaSalle Field", "La Salle Airfield Field")[0] == []
    assert differing_words("Brenna AB", "Brenna Air Base")[0] == []
    assert differing_words("Marden", "Arden") == (["marden"], ["arden"])


def test_an_acronym_is_spelt_by_consecutive_words():
    assert abbreviates("nio", "national institute of oceanography")
    assert not abbreviates("noi", "national institute of oceanography")
