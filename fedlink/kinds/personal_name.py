"""A person's name, between two datasets."""

from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.text import listed
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.habits import Habits
from fedlink.kinds.name import Name
from fedlink.kinds.parsers import names, persons
from fedlink.kinds.priors import Priors

# Names that differ in one given name, or as Jr and Sr do, share most of their letters.
_RELATIVES = 0.6
_RULES_FOR_THINGS = ("article", "number", "part", "abbreviated", "commas")


class PersonalName(Name):
    name = "personal name"
    description = "person"
    can_be_stated = False
    is_personal = True
    # A person's name is spelt in many ways, but seldom replaced by another.
    priors = Priors(matches=(0.001, 0.001, 0.001, 0.002, 0.003, 0.006, 0.015, 0.03, 0.06, 0.13, 0.75))

    def fits(self, values: Sequence[str]) -> bool:
        return False

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        """A name that could be the other written out is nearly equal to it, but not equal."""
        result = super().similarity(texts, left, right, corpus)
        unsure = np.flatnonzero((result > 0.25) & (result < 1))
        by_parts = measures.as_persons(texts, left[unsure], right[unsure])
        contradict = by_parts == persons.CONTRADICTING
        by_letters = np.where(contradict, np.minimum(result[unsure], _RELATIVES), result[unsure])
        result[unsure] = np.maximum(by_letters, by_parts * measures.NEARLY_EQUAL)
        return measures.capped_by_han_characters(texts, left, right, result)

    def usual_spellings(self, text: str, habits: Habits) -> list[str]:
        order = "inverted" if habits.inverted else "natural order"
        written = (habits.write(persons.spellings(habits.tidy(name))[order][0]) for name in listed(text))
        return list(dict.fromkeys([text, *written]))

    def _spellings(self, name: str, habits: Habits) -> dict[str, list[str]]:
        general = {
            rule: forms for rule, forms in names.spellings(name).items() if rule not in _RULES_FOR_THINGS
        }
        return general | {"plain": [name]} | persons.spellings(name, habits.inverted)

    def plain_spellings(self, text: str) -> list[str]:
        return [text]

    def bare_name(self, text: str, habits: Habits) -> str:
        return self.usual_spellings(text, habits)[-1]

    def search_text(self, text: str, habits: Habits) -> str:
        return persons.without_middle_names(next(iter(names.full_names(text)), text))

    def index_texts(self, text: str) -> list[str]:
        return [
            persons.without_middle_names(names.tidy(text)) if text.count(" ") > 1 or "," in text else text
        ]


PERSONAL_NAME = PersonalName()
