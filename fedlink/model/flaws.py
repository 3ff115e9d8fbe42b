"""The flaws that mark a relative: a name that says more or says otherwise, and a value that contradicts."""

from collections.abc import Callable, Sequence

import numpy as np

from fedlink.alignment.comparer import Compared
from fedlink.alignment.comparisons import Comparison
from fedlink.alignment.differences import Difference
from fedlink.core.arrays import Floats, Indices, pair_keys
from fedlink.kinds.priors import DIFFERING, EQUAL
from fedlink.model import priors
from fedlink.model.relatives import Flaw, Rule

# The classes of each flaw, and how many links have it for each link whose names differ in a lesser way.
_NUMBERS = (Difference.TARGET_NUMBER, Difference.SOURCE_NUMBER, Difference.OTHER_NUMBER)
_REPLACED = (Difference.TELLING_SPELLING, Difference.OTHER_WORD, Difference.OTHER_WORDING)
_OFTEN = 5
_BY_ACCIDENT = 0.4


def find_flaws(
    comparisons: Sequence[Comparison],
    compared: Sequence[Compared],
    terms: Floats,
    neighbours: Floats,
    differences: Indices,
    among_duplicates: bool,
) -> tuple[list[Flaw], list[Rule]]:
    """`terms` has a column for each comparison, and `neighbours` is the weight of the shared ones."""

    def weight(is_counted: Callable[[Comparison], bool]) -> Floats:
        counted = [
            place
            for place, one in enumerate(comparisons)
            if place and (not one.name_part or one.name_part.corroborates) and is_counted(one)
        ]
        return np.asarray(terms[:, counted].sum(axis=1))

    everything = weight(lambda one: True) + neighbours
    own = weight(lambda one: one.kind.priors.tells_relatives_apart)
    vouching = own + _beyond(everything - own, priors.SHARED_WITH_A_RELATIVE)
    identifying = weight(lambda one: one.kind.is_code or one.kind.is_words or one.is_part) + neighbours
    is_lesser = differences < Difference.SOURCE_QUALIFIER
    loose = is_lesser & (differences > Difference.TARGET_QUALIFIER)

    def of_names(label: str, classes: Sequence[Difference], evidence: Floats, expected: float) -> Flaw:
        pairs = np.isin(differences, classes)
        return Flaw(label, pairs, evidence, pairs | is_lesser, loose, expected)

    beyond_a_namesake = own + _beyond(everything - own, priors.SHARED_WITH_A_NAMESAKE)
    flaws = [
        of_names(
            "a qualifier", [Difference.SOURCE_QUALIFIER], beyond_a_namesake, priors.LINKS_WITH_OTHER_WORDS
        ),
        of_names("added words", [Difference.SOURCE_WORDS], vouching, priors.LINKS_WITH_OTHER_WORDS),
        of_names("other words", _REPLACED, vouching, priors.LINKS_WITH_OTHER_WORDS),
        # The members of a series share nearly everything.
        of_names("another number", _NUMBERS, own, priors.LINKS_WITH_OTHER_NUMBERS),
    ]
    rules = [
        Rule(
            "unrelated names", differences == Difference.UNRELATED, identifying, priors.UNRELATED_NAMES_ODDS
        ),
        Rule(
            "the name names nobody", differences == Difference.PLACEHOLDER, vouching, priors.PLACEHOLDER_ODDS
        ),
    ]
    if among_duplicates:
        # One list holds whole households. Its contradictions need no flaw: all its comparisons are strict.
        return flaws, [
            *rules,
            Rule("another word", differences == Difference.OTHER_WORD, own, priors.HOUSEHOLD_ODDS),
        ]
    # The places around a town are named after it. Where most nearby candidates add words, it is only a habit.
    is_nearby = weight(lambda one: one.kind.is_position) > 0
    is_added = differences == Difference.TARGET_WORDS
    flaws.append(
        Flaw(
            "a place nearby",
            is_added & is_nearby,
            vouching,
            is_lesser,
            loose & ~(is_added & is_nearby),
            priors.LINKS_WITH_OTHER_WORDS,
            is_known_to_matter=False,
        )
    )
    for place, one in enumerate(comparisons):
        # Its kind would rule a pair out, but the links show that these two properties only tend to agree.
        is_a_tendency = one.kind.priors.strict and not one.strict
        if not (one.is_part or one.key or is_a_tendency) and one.kind.can_contradict:
            other_own = own - terms[:, place] * one.kind.priors.tells_relatives_apart
            evidence = other_own + _beyond(
                everything - terms[:, place] - other_own, priors.SHARED_WITH_A_NAMESAKE
            )
            flaws.append(_contradiction(one, compared[place], evidence))
    return flaws, rules


def _beyond(weight: Floats, shared: float) -> Floats:
    """Agreement counts only beyond what a relative shares. Disagreement counts in full."""
    return weight - np.clip(weight, 0, shared)


def _contradiction(comparison: Comparison, compared: Compared, vouching: Floats) -> Flaw:
    similarity = compared.similarity
    pairs, loose = similarity < DIFFERING, (similarity >= DIFFERING) & (similarity < EQUAL)
    if comparison.kind.is_words:
        # Two texts that often meet are no noise. They mean the same, as `village` and `village in England`
        # do, or they share some letters by accident.
        meetings = pair_keys(compared.ours[loose], compared.theirs[loose])
        _, back, counts = np.unique(meetings, return_inverse=True, return_counts=True)
        recurring = np.flatnonzero(loose)[counts[back] >= _OFTEN]
        loose[recurring], pairs[recurring] = False, similarity[recurring] < _BY_ACCIDENT
    label = f"{comparison.source} differs"
    return Flaw(
        label,
        pairs,
        vouching,
        np.isfinite(similarity),
        loose,
        priors.LINKS_WITH_A_CONTRADICTION,
        comparison.strict,
    )
