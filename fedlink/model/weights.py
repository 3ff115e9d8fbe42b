"""Match weights: the log of how much likelier a level of similarity is in a match (m) than by chance (u).

After Fellegi and Sunter (1969), learnt from soft labels. An equal value counts by its rarity.
For a key, chance is a count: the non-matches that an entity has at that level in the whole target.
So a key's weight is the pair's log-odds, where an entity is as likely to have a partner as not.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fedlink.core.arrays import Flags, Floats, Indices, sums
from fedlink.kinds.kind import Kind
from fedlink.kinds.priors import AGREEING, EQUAL, LEVEL_CENTRES, LEVEL_EDGES, MATCH_PSEUDOCOUNT
from fedlink.model import priors
from fedlink.model.fitting import rising
from fedlink.model.namesakes import Namesakes

_LEVELS = len(LEVEL_EDGES) + 1
_FIRST_AGREEING = int(np.searchsorted(LEVEL_EDGES, AGREEING, side="right"))
# From here to there, a similarity passes from the last graded level to "equal".
_NEARLY_EQUAL = (LEVEL_CENTRES[-1], 0.98)


class Observed(NamedTuple):
    """One comparison of many pairs.

    `holders` counts the targets that have the target's value. `commonness` and `qualified` describe a
    key's value. `alike` goes from 0 to 1 with the similarity of the pair's key.
    """

    similarity: Floats
    holders: Floats
    commonness: Floats
    qualified: Flags
    alike: Floats

    def select(self, pairs: Flags | Indices) -> "Observed":
        return Observed._make(array[pairs] for array in self)


@dataclass(frozen=True)
class Weights:
    """One comparison's weights by level, in any pair and in look-alikes, and how often matches agree.

    An equal key is weighed by `namesakes`. Another equal value is by its share of `population`, with `unseen`
    holders, and at most by the last of `look_alike_levels`. With neither, the levels alone count.
    """

    levels: tuple[float, ...]
    agreement: float
    look_alike_levels: tuple[float, ...] = ()
    population: float = 0.0
    unseen: float = 0.0
    namesakes: Namesakes | None = None
    # How often the value agrees in the one holder of a name, if that is a namesake. More holders agree less.
    among_few: float = 0.0

    def at_most(self, most: float) -> "Weights":
        return replace(self, levels=tuple(min(level, most) for level in self.levels))

    def weigh(self, observed: Observed) -> Floats:
        """0 where a value is missing."""
        present = ~np.isnan(observed.similarity)
        if present.all():
            return self._weigh_present(observed)
        weights = np.zeros(len(present))
        weights[present] = self._weigh_present(observed.select(np.flatnonzero(present)))
        return weights

    def _weigh_present(self, observed: Observed) -> Floats:
        if self.namesakes:
            rate = self.namesakes.rate(observed.commonness, observed.qualified, observed.holders)
            return _graded(observed.similarity, self.levels, np.log(self.agreement / rate))
        if not self.look_alike_levels:
            return _graded(observed.similarity, self.levels, np.array(self.levels[-1]))
        others = observed.holders - 1 + self.unseen
        if_equal = np.maximum(
            np.log(self.agreement * (self.population + priors.ENTITY_PSEUDOCOUNT) / others), 0
        )
        anywhere = _graded(observed.similarity, self.levels, if_equal)
        alike = _graded(
            observed.similarity, self.look_alike_levels, np.minimum(if_equal, self.look_alike_levels[-1])
        )
        return anywhere + observed.alike * (alike - anywhere)


def weigh(
    learnt: Sequence[Weights], observed: Sequence[Observed], population: int, size: int
) -> tuple[Floats, Floats]:
    """A column of weights for each comparison, and each pair's offset.

    A key's weight allows for the size of the target. That is done once: the offset does it for a pair
    with no key, and a pair's further keys get it back.
    """
    columns, keyed = np.zeros((len(learnt), size)).T, np.zeros(size, bool)
    for column, one, seen in zip(columns.T, learnt, observed, strict=True):
        column[:] = one.weigh(seen)
        if one.among_few:
            np.minimum(
                column,
                np.log(observed[0].holders / one.among_few),
                out=column,
                where=observed[0].similarity >= EQUAL,
            )
        if one.namesakes:
            present = np.isfinite(seen.similarity)
            column += (present & keyed) * np.log(population)
            keyed |= present
    return columns, np.where(keyed, 0.0, -np.log(population))


def _graded(similarity: Floats, levels: tuple[float, ...], if_equal: Floats) -> Floats:
    graded = np.minimum(np.interp(similarity, LEVEL_CENTRES, levels[:-1]), if_equal)
    equality = np.interp(similarity, _NEARLY_EQUAL, (0, 1))
    return np.asarray(graded + equality * (if_equal - graded))


def _level_of(similarity: Floats) -> Indices:
    return np.searchsorted(LEVEL_EDGES, similarity, side="right")


def histogram(similarity: Floats, weights: Floats | None = None) -> Floats:
    """The pairs at each level."""
    present = np.isfinite(similarity)
    levels = _level_of(similarity[present])
    return sums(levels, np.ones(len(levels)) if weights is None else weights[present], _LEVELS)


def trusted(
    kind: Kind,
    similarity: Floats,
    confidence: Floats,
    vouched: Floats,
    least: float = AGREEING,
) -> Floats:
    """The confidences to learn from, where a pair's own verdict cannot be taken on trust.

    The levels under `least` get no larger a share than they have among the matches that other
    evidence has `vouched` for, and the imagined ones.
    """
    first, matches = int(_level_of(np.array(least))), histogram(similarity, confidence)
    shown = match_counts(kind, histogram(similarity, vouched))
    allowed = shown * matches[first:].sum() / shown[first:].sum()
    shares = np.minimum(allowed / np.maximum(matches, 1e-9), 1)
    shares[first:] = 1
    return np.asarray(confidence * shares[_level_of(similarity)])


def match_counts(kind: Kind, matches: Floats) -> Floats:
    """The matches at each level, with the imagined ones. One pair alone does not vouch for its own level."""
    return np.asarray(
        np.maximum(matches - 1, 0) + kind.priors.match_pseudocount * np.array(kind.priors.matches)
    )


def chance_shares(kind: Kind, random_pairs: Floats) -> Floats:
    counts = random_pairs + priors.RANDOM_PAIR_PSEUDOCOUNT * np.array(kind.priors.chance)
    return np.asarray(counts / counts.sum())


def look_alike_shares(kind: Kind, chance: Floats, look_alikes: Floats) -> Floats:
    """The u of non-matches with a like key, which may agree far more often than random pairs do."""
    prior = np.maximum(chance, np.array(kind.priors.look_alikes))
    counts = look_alikes + priors.LOOK_ALIKE_PSEUDOCOUNT * prior / prior.sum()
    return np.asarray(counts / counts.sum())


def key_rates(
    kind: Kind, random_pairs: Floats, non_matches: Floats, entities: float, population: float
) -> Floats:
    """One entity's non-matches at each level of its key: the far ones by chance, the near ones as found."""
    far = np.where(priors.NEAR_NAMESAKES > 0, 0, np.array(kind.priors.chance))
    # One random pair stands for many targets, so a count is taken at the low end of its sampling error.
    shares = np.maximum(random_pairs - 2 * np.sqrt(random_pairs), 0) + MATCH_PSEUDOCOUNT * far
    imagined = MATCH_PSEUDOCOUNT * priors.NEAR_NAMESAKES * min(population / priors.FEW_TARGETS, 1)
    near = (non_matches + imagined) / (entities + MATCH_PSEUDOCOUNT)
    return np.asarray(population * shares / shares.sum() + near)


def level_weights(matches: Floats, chance: Floats) -> tuple[float, ...]:
    """Log m/u by level. A closer value never counts for less, but "equal" stands apart."""
    ratios = np.log(matches / matches.sum() / chance)
    return (*rising(ratios[:-1], np.sqrt(matches[:-1])).tolist(), float(ratios[-1]))


def agreement(matches: Floats) -> float:
    return float(matches[_FIRST_AGREEING:].sum() / matches.sum())
