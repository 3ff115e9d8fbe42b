import pytest

from fedlink.alignment.differences import Difference, TwoNames
from fedlink.alignment.usage import Usage, learn_usage


def class_of(ours, theirs, usage=None, of_persons=False, their_words=()):
    return TwoNames(ours, theirs, usage or Usage(), of_persons).classify((tuple, lambda: their_words))[0]


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ("Univ. of Elderbury", "Elderbury University", "form"),
        ("LaSalle Field", "La Salle Field", "form"),
        ("Brenna RW", "Brenna Radio Works", "form"),
        ("Charles V", "Charles 5", "form"),
        ("NIO National Institute of Oceanography", "National Institute of Oceanography", "form"),
        ("Ada Roe Moss", "Ada Moss Roe", "order"),
        ("Halden R Works", "Halden Radio Works", "initial"),
        ("Haldem Mill", "Old Halden Mill", "other wording"),
        ("Grabhügeln", "Grabhügel", "ending"),
        ("Northren Star", "Northern Star", "slip"),
        ("Halden Museum", "Halden Museum of Glass", "target words"),
        ("Halden Museum Shop", "Halden Museum", "source words"),
        ("Halden Rovers B", "Halden Rovers", "source number"),
        ("Marden", "Arden", "other word"),
        ("Elderbury Works", "Elderwell Works", "other word"),
        ("Zinc 5 mg", "Zinc 5 mcg", "other word"),
        ("Louis X", "Louis XI", "other number"),
        ("4th Baronet", "5th Baronet", "other number"),
        ("Mix 2 to 5 parts", "Mix 5 to 2 parts", "other number"),
    ],
)
def test_the_class_of_a_difference(ours, theirs, expected):
    assert class_of(ours, theirs).label == expected


def test_a_middle_name_is_no_added_word():
    assert class_of("Ada Quill Roe", "Ada Roe", of_persons=True) is Difference.MIDDLE_NAME
    assert class_of("Pupil of Ada Roe", "Ada Roe", of_persons=True) is not Difference.MIDDLE_NAME


def test_a_word_that_the_other_has_as_a_value_is_known():
    assert class_of("Glass Museum Halden", "Glass Museum", their_words={"halden"}) is Difference.KNOWN_WORDS


def test_aliases_teach_synonyms_and_plurals_of_any_language():
    usage = learn_usage(
        [
            ("renal cyst", "kidney cyst"),
            ("renal stone", "kidney stone"),
            ("laiva", "laivat"),
            ("kirkko", "kirkkot"),
        ]
    )
    assert class_of("kidney failure", "renal failure", usage) is Difference.OPTIONAL_WORD
    assert class_of("majakka", "majakkat", usage) is Difference.USUAL
    assert class_of("kidney failure", "liver failure", usage) is Difference.OTHER_WORD


def test_neighbours_in_spelling_teach_which_letters_matter():
    usage = learn_usage([("sodium nitrate",), ("sodium nitrite",)])
    assert class_of("Zinc Sulfate", "Zinc Sulfite") is Difference.SLIP
    assert class_of("Zinc Sulfate", "Zinc Sulfite", usage) is Difference.TELLING_SPELLING
