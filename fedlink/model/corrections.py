"""Weights that are fitted across labelled jobs, since no job can learn them from its own verdicts.

The key's similarity counts letters. It overrates `Henry VII` against `Henry VIII`, and underrates a plural.
So each class of difference has a cost, and gives back a share of what the key took for it.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fedlink.alignment.differences import Difference
from fedlink.core.arrays import Flags, Floats, Indices, firsts, maxima
from fedlink.kinds.priors import EQUAL

# `benchmarks/fit_priors.py` writes it.
FITTED = Path(__file__).with_name("fitted.toml")
# These leave the name the same, so they are forgiven even in a job whose other links are all exact.
SAME_NAME = (Difference.FORM, Difference.USUAL)
_FULL_LEAD = 0.4
# Beyond this loss, two names have too little in common for the class of their difference to excuse it.
_MOST_FORGIVABLE = 8.0


@dataclass(frozen=True)
class Fitted:
    """`by_class` has a row for each class: its cost, the share forgiven, and the cost of a rare word."""

    by_class: Floats
    lead: float
    unconfirmed: float

    @classmethod
    def from_toml(cls, text: str) -> "Fitted":
        table = tomllib.loads(text)
        rows = [table["differences"].get(one.label, (0, 0, 0)) for one in Difference]
        return cls(np.array(rows, np.float64), table["lead"], table["unconfirmed"])


@cache
def shipped() -> Fitted:
    return Fitted.from_toml(FITTED.read_text(encoding="utf-8"))


class Corrections(NamedTuple):
    """What the fitted weights apply to, for each pair.

    `gap` is how much more the key would weigh if the names were equal. A pair is `unconfirmed` if its source
    has values to compare and its target has none of them.
    """

    classes: Indices
    rarity: Floats
    gap: Floats
    lead: Floats
    unconfirmed: Flags

    def class_terms(self, looseness: float) -> Floats:
        """What the three numbers of each pair's class are multiplied by."""
        share = np.where(np.isin(self.classes, SAME_NAME), 1, looseness)
        forgivable = np.minimum(self.gap, _MOST_FORGIVABLE) * share
        return np.column_stack([np.ones(len(self.gap)), forgivable, self.rarity])

    def of_names(self, fitted: Fitted, looseness: float | None) -> Floats:
        """While a job learns, its `looseness` is None and only costs apply: it would feed on a bonus."""
        weights = (fitted.by_class[self.classes] * self.class_terms(looseness or 0)).sum(axis=1)
        if looseness is None:
            return np.asarray(np.minimum(weights, 0))
        # No difference is free: a name that differs never does better than an equal one.
        return np.asarray(np.minimum(weights + fitted.lead * looseness * self.lead, self.gap))

    def of_values(self, fitted: Fitted, looseness: float | None) -> Floats:
        return np.where(self.unconfirmed & (looseness is not None), fitted.unconfirmed, 0.0)


def beside(of_names: Floats, surroundings: Floats) -> Floats:
    """What is left of a bonus beside the weight of shared neighbours and of a close position.

    Things of like names share their surroundings for that very reason, so only the greater of the two counts.
    """
    return of_names - np.clip(of_names, 0, surroundings)


def leads(left: Indices, similarity: Floats) -> Floats:
    """From 0 to 1, how far an unequal name is ahead of the next best candidate's.

    Most names have no near neighbour in the target and some have dozens, which one rate for all hides.
    """
    similarity, size = np.nan_to_num(similarity), int(left.max(initial=0)) + 1
    is_best = firsts(left, similarity)
    next_best = maxima(left, np.where(is_best, 0, similarity), size)[left]
    lead = np.clip((similarity - next_best) / _FULL_LEAD, 0, 1)
    return np.where(is_best & (similarity < EQUAL), lead, 0)
