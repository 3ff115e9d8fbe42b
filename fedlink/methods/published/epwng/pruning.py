"""Giving up on a pair whose remaining paths cannot save it (Song 2014, chapter 4)."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from fedlink.core.sampling import shuffled
from fedlink.core.terms import Path, Term, is_literal
from fedlink.methods.published.epwng.paths import Bag, WeightedPath
from fedlink.methods.published.epwng.scoring import Scorer

_COVERED_SHARE = 0.95
_STILL_POSSIBLE = 0.2
_SAMPLED_LITERALS = 100
# One wrong value must not end a pair, so this many paths are always compared.
_LEAST_PATHS = 2
# The paper times its two operations, which would make links depend on the machine's load.
_ESTIMATE_COST_PER_PATH = 0.1


def literal_estimate(values: Sequence[Term], similarity: Callable[[Term, Term], float]) -> float:
    """The lowest of 0.1, 0.2 ... 1 that most pairs of these values do not exceed (equation 4.4)."""
    scores = sorted(similarity(a, b) for a, b in combinations(values, 2))
    if not scores:
        return 1.0
    return max(math.ceil(round(scores[int(_COVERED_SHARE * len(scores))] * 10, 6)), 1) / 10


def utility(stop_chance: float, paths_left: int, comparison_cost: float, estimate_cost: float) -> float:
    """What an estimate is expected to save (equation 4.7)."""
    return stop_chance * paths_left * comparison_cost - estimate_cost


class Estimates:
    """The score that a path can expect against an arbitrary entity."""

    def __init__(self, bags: Iterable[Bag], similarity: Callable[[Term, Term], float]) -> None:
        literals: dict[Path, list[Term]] = defaultdict(list)
        self._iris: dict[Path, Counter[Term]] = defaultdict(Counter)
        for bag in bags:
            for path, end, _, _ in bag.paths:
                if is_literal(end):
                    literals[path].append(end)
                else:
                    self._iris[path][end] += 1
        self._totals = {path: ends.total() for path, ends in self._iris.items()}
        self._literals = {}
        for path, values in literals.items():
            places = shuffled(map(str, range(len(values))), _SAMPLED_LITERALS)
            self._literals[path] = literal_estimate([values[int(place)] for place in places], similarity)

    def __call__(self, path: WeightedPath) -> float:
        if is_literal(path.end):
            return self._literals[path.path]
        return self._iris[path.path][path.end] / self._totals[path.path]


@dataclass
class Pruner:
    """Scores pairs by algorithms 4 and 5, and learns at which paths they tend to stop."""

    scorer: Scorer
    estimate: Callable[[WeightedPath], float]
    _reached: Counter[int] = field(default_factory=Counter)
    _stopped: Counter[int] = field(default_factory=Counter)

    def scores(self, ours: Bag, others: Sequence[Bag], *, by_utility: bool = False) -> list[float]:
        """One entity against its candidates; 0 for those that were given up."""
        paths = [path for path in ours.paths if path.path in self.scorer.comparable]
        hopes = [(self.estimate(path), path.weight) for path in paths]
        checks = [
            place >= _LEAST_PATHS and (not by_utility or self._worth_estimating(place, len(paths)))
            for place in range(len(paths))
        ]
        scores = []
        for theirs in others:
            score, place = self._score(paths, hopes, checks, theirs)
            scores.append(score)
            if not by_utility:
                self._reached.update(range(min(place + 1, len(paths))))
                self._stopped[place] += place < len(paths)
        return scores

    def _worth_estimating(self, place: int, size: int) -> bool:
        stop_chance = self._stopped[place] / self._reached[place] if self._reached[place] else 1.0
        return utility(stop_chance, size - place, 1.0, _ESTIMATE_COST_PER_PATH * size) >= 0

    def _score(
        self, paths: list[WeightedPath], hopes: list[tuple[float, float]], checks: list[bool], theirs: Bag
    ) -> tuple[float, int]:
        total = total_weight = 0.0
        for place, path in enumerate(paths):
            if checks[place] and total_weight and not still_possible(total, total_weight, hopes[place:]):
                return 0.0, place
            score, weight, _ = self.scorer.match(path, theirs)
            total += score * weight
            total_weight += weight
        return total / total_weight if total_weight else 0.0, len(paths)


def still_possible(total: float, total_weight: float, hopes: Iterable[tuple[float, float]]) -> bool:
    """Whether a pair stays in the running if each path left, an (estimate, weight), does its best."""
    current = total / total_weight
    if current > _STILL_POSSIBLE:
        return True
    for estimate, weight in hopes:
        if estimate >= current:
            total += estimate * weight
            total_weight += weight
    return total / total_weight > _STILL_POSSIBLE
