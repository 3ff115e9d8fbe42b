"""The name of a body, a place, a work or a term."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.text import listed, squash
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.habits import Facts, Habits
from fedlink.kinds.kind import Kind
from fedlink.kinds.parsers import names, persons
from fedlink.kinds.parsers.letter_case import title_cases, with_acronyms
from fedlink.kinds.text import TEXT

_LONGEST_USUAL_NAME = 20
_PART_OF_A_NAME = 0.65
_SAME_BUT_FOR_INITIALS = 0.85
_MOST_WORDS_OF_A_PERSON = 4


class Name(Kind):
    name = "name"
    can_be_stated = is_words = is_name = equal_is_best = True

    def fits(self, values: Sequence[str]) -> bool:
        return median(map(len, values)) <= _LONGEST_USUAL_NAME

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        # In a short text one typing error spoils too many trigrams, so edit distance counts too.
        edits = measures.capped_unless_equal(measures.edits([squash(text) for text in texts], left, right))
        result = np.maximum(
            measures.trigrams(texts, left, right, corpus, _PART_OF_A_NAME),
            measures.capped_by_han_characters(texts, left, right, edits),
        )
        has_initial = np.array(list(map(persons.has_initial, texts)))
        unsure = np.flatnonzero(
            (has_initial[left] | has_initial[right]) & (result > 0.25) & (result < _SAME_BUT_FOR_INITIALS)
        )
        result[unsure[measures.as_persons(texts, left[unsure], right[unsure]) == 1]] = _SAME_BUT_FOR_INITIALS
        return result

    def fitted_to(self, look: Kind) -> Kind:
        """Edit distance says little about long titles."""
        return TEXT if look is TEXT and self.is_plain_words else self

    def usual_spellings(self, text: str, habits: Habits) -> list[str]:
        written = (habits.write(habits.tidy(name)) for name in listed(text))
        return list(dict.fromkeys([*names.plain_variants(text), *written]))

    def other_spellings(self, text: str, habits: Habits, facts: Facts) -> list[dict[str, list[str]]]:
        found = []
        for name in map(habits.tidy, listed(text)):
            by_rule = self._spellings(name, habits)
            if habits.dated and "inverted" in by_rule:
                heading = by_rule["inverted" if habits.inverted else "natural order"][0]
                by_rule["life dates"] = persons.headings(heading, facts.born, facts.died)
            if habits.case_is_lost:
                by_rule |= _guessed_cases(name)
            bare = names.split_qualifiers(name)[0]
            for number, shape in enumerate(habits.qualifiers):
                by_rule[f"qualifier {number}"] = shape.added_to(bare, facts.years, facts.words)
            found.append(by_rule)
        return found

    def _spellings(self, name: str, habits: Habits) -> dict[str, list[str]]:
        found = names.spellings(name) | {"ending": habits.with_endings(names.spelt_out(name))}
        found["legal form"] = habits.with_legal_forms(name)
        if len(name.split()) <= _MOST_WORDS_OF_A_PERSON:
            # A list of mixed things may hold some people.
            found |= {rule: persons.spellings(name)[rule] for rule in ("natural order", "inverted")}
        return found

    def plain_spellings(self, text: str) -> list[str]:
        return names.plain_variants(text)

    def bare_name(self, text: str, habits: Habits) -> str:
        return names.split_qualifiers(text)[0]


NAME = Name()


def _guessed_cases(name: str) -> dict[str, list[str]]:
    """A name in lower case may also have been a term, which has a singular and a plural."""
    as_a_term = names.spellings(name.lower())
    return {
        "small words case": title_cases(name),
        "acronym case": with_acronyms(name),
        "term": [*as_a_term["number"], *as_a_term["american"]],
    }
