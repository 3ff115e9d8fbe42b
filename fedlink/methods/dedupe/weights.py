"""What each attribute and relation is worth, in natural log-odds. Guo (2010) sets these by hand."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fedlink.compare.arrays import Floats, Indices
from fedlink.methods.dedupe.fields import Column, Field
from fedlink.methods.dedupe.persons import Ambiguity, parse_name
from fedlink.methods.dedupe.references import Reference
from fedlink.terms import Path

LEVEL_EDGES = np.array([0.15, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97])
AGREEING = 0.8
# The data holds only some of the entities that have a value or a neighbour.
UNSEEN = 0.3
SUPPORTING = 1.0
_CONVINCING = 3.0
_SURPLUS = 0.7
_RELATIVES = -30.0


@dataclass(frozen=True)
class FieldWeights:
    """Log-ratios by level of similarity, and the share of duplicates that agree.

    `holders` counts the entities that have a value, where there are several, and `unseen` those that
    may have it by chance besides. `implied_by` gives, by the place of another field, the most that
    this one adds when that one agrees.
    """

    field: Field
    levels: tuple[float, ...]
    agreement: float
    holders: Mapping[str, int]
    unseen: float
    ambiguity: Ambiguity | None = None
    implied_by: Mapping[int, float] = dataclasses.field(default_factory=dict)

    def rivals(self, texts: Sequence[str]) -> Floats:
        """For each value, how many other entities can be expected to have it."""
        if self.ambiguity:
            return np.array([self.ambiguity.namesakes(parse_name(text)) for text in texts])
        return np.array([self.holders.get(text, 1) - 1 + self.unseen for text in texts])


@dataclass(frozen=True)
class Weights:
    """All that was learnt about one type.

    `relations` gives the share of duplicates with a common neighbour. `clashes` holds the places of
    two fields that, if both differ, mark relatives.
    """

    prior: float
    entities: int
    fields: Sequence[FieldWeights]
    relations: Mapping[Path, float] = dataclasses.field(default_factory=dict)
    clashes: frozenset[tuple[int, int]] = frozenset()


Compared = tuple[Floats, Indices, Indices]


def levels_of(similarity: Floats) -> Indices:
    return np.searchsorted(LEVEL_EDGES, np.nan_to_num(similarity), side="right").astype(np.int64)


def weigh(weights: Weights, compared: Sequence[Compared], rivals: Sequence[Floats]) -> Floats:
    """A row for each field, a column for each pair. An agreement is worth more the rarer its value."""
    rows = np.zeros((len(compared), len(compared[0][0])))
    for row, learnt, (similarity, a, b), others in zip(rows, weights.fields, compared, rivals, strict=True):
        if not len(others):
            continue
        level = levels_of(similarity)
        if_equal = np.maximum(
            np.log(learnt.agreement * weights.entities / np.maximum(others[a], others[b])), 0
        )
        if learnt.field.kind == "numerals":
            # The text that they stand in has already been given the credit.
            if_equal[:] = 0
        graded = np.minimum(np.array(learnt.levels)[level], if_equal)
        row[:] = np.where(np.isnan(similarity), 0, np.where(level == len(LEVEL_EDGES), if_equal, graded))
    supports = rows > SUPPORTING
    for row, learnt in zip(rows, weights.fields, strict=True):
        for other, most in learnt.implied_by.items():
            np.minimum(row, most, out=row, where=supports[other])
    for given_name, other in weights.clashes:
        rows[given_name, (rows[given_name] < 0) & (rows[other] < 0)] = _RELATIVES
    return rows


def log_odds(prior: float, rows: Floats) -> Floats:
    """Attributes are never quite independent, so agreement beyond the convincing counts in part."""
    support = prior + np.maximum(rows, 0).sum(axis=0)
    return np.asarray(
        np.minimum(support, _CONVINCING + _SURPLUS * (support - _CONVINCING))
        + np.minimum(rows, 0).sum(axis=0)
    )


class Scorer:
    """Scores pairs of places among references of one type, by their attributes."""

    def __init__(self, references: Sequence[Reference], weights: Weights) -> None:
        self.weights = weights
        self._columns = [Column(learnt.field, references) for learnt in weights.fields]
        self._rivals = [w.rivals(c.texts) for w, c in zip(weights.fields, self._columns, strict=True)]

    def rows(self, pairs: Indices) -> Floats:
        if not self._columns:
            return np.zeros((0, len(pairs)))
        compared = [column.compare(pairs[:, 0], pairs[:, 1]) for column in self._columns]
        return weigh(self.weights, compared, self._rivals)

    def score(self, pairs: Indices) -> Floats:
        return log_odds(self.weights.prior, self.rows(pairs))
