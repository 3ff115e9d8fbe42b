"""Which paths of the two sides are comparable: those whose values agree in likely links.

Word overlap proposes pairs of paths (Song 2014, chapter 7). A pair is kept if its values agree
better in the likely links than they do when those links are shuffled.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence, Set
from dataclasses import dataclass

import numpy as np

from fedlink.compare.arrays import Floats, Indices
from fedlink.compare.kinds import WORDS, common_kind, kind_of
from fedlink.compare.text import fold, tokens
from fedlink.graph.graph import NAME, POINT, Graph
from fedlink.model.channels import Channel, Field, compare
from fedlink.terms import Path, local_name, steps

_MOST_PATHS = 60
_MOST_PROPOSALS = 6
_LEAST_OVERLAP = 0.08
_LEAST_RATIO = 0.01
_LEAST_LIFT = 0.12
_FEW_LINKS = 8


def overlap(a: Set[str], b: Set[str]) -> tuple[float, float]:
    """Song's Sim and Ratio of two properties' token sets."""
    smaller, larger = sorted((len(a), len(b)))
    return (len(a & b) / smaller, smaller / larger) if smaller else (0.0, 0.0)


@dataclass(frozen=True)
class Trial:
    """A channel's similarities in the likely links, and in the same links shuffled."""

    linked: Floats
    shuffled: Floats

    @property
    def support(self) -> int:
        return int(np.isfinite(self.linked).sum())

    @property
    def lift(self) -> float:
        """How much better links agree than chance, where there are values to compare."""
        if not self.support:
            return 0.0
        chance = (np.nansum(self.shuffled) + 0.3) / (np.isfinite(self.shuffled).sum() + 3)
        return float(np.nanmean(self.linked) - chance)

    @property
    def worth(self) -> float:
        return self.lift * self.support / len(self.linked)


class Sample:
    """Likely links, on which channels are tried out."""

    def __init__(self, source: Graph, target: Graph, left: Indices, right: Indices) -> None:
        self.source, self.target, self.left, self.right = source, target, left, right
        others = np.roll(right, len(right) // 2)
        differs = (others != right) & (np.roll(left, len(left) // 2) != left)
        self._left = np.concatenate([left, left[differs]])
        self._right = np.concatenate([right, others[differs]])

    def attempt(self, channel: Channel) -> Trial:
        similarity = compare(channel, self.source, self.target, self._left, self._right).similarity
        return Trial(similarity[: len(self.left)], similarity[len(self.left) :])


@dataclass(frozen=True)
class _Property:
    path: Path
    kind: str
    words: frozenset[str]
    holders: frozenset[int]


def comparable_paths(sample: Sample, stated: Sequence[tuple[Path, Path]] = ()) -> list[Channel]:
    """A one-path channel for each comparable pair: those the user `stated`, then the most telling."""
    sources = _properties(sample.source, sample.left, {a for a, _ in stated})
    targets = _properties(sample.target, sample.right, {b for _, b in stated})
    found: list[tuple[float, Channel]] = []
    for a in sources:
        given = [b for b in targets if (a.path, b.path) in stated]
        for b in given + [b for b in _proposals(a, targets, len(sample.left)) if b not in given]:
            channel = Channel(Field(((a.path,),)), Field(((b.path,),)), common_kind(a.kind, b.kind) or "name")
            trial = sample.attempt(channel)
            if b in given:
                found.append((2 + trial.worth, channel))
            elif _convinces(trial, a, b):
                found.append((trial.worth + 0.02 * _named_alike(a.path, b.path), channel))
    return [channel for _, channel in sorted(found, key=lambda item: -item[0])]


def _properties(graph: Graph, entities: Indices, wanted: Set[Path]) -> list[_Property]:
    holders = defaultdict(list)
    for place, entity in enumerate(entities.tolist()):
        for path in graph.value_paths(entity):
            holders[path].append(place)
    result = []
    commonest = sorted(
        holders, key=lambda p: (p not in wanted, p.endswith(NAME), -len(holders[p]), len(p), p)
    )
    for path in commonest[:_MOST_PATHS]:
        values = [value for place in holders[path] for value in graph.values(entities[place], path)[:5]]
        kind = "point" if path.endswith(POINT) else kind_of(values[:200])
        words = frozenset(word for value in values for word in tokens(value[:300]))
        result.append(_Property(path, kind, words, frozenset(holders[path])))
    return result


def _proposals(a: _Property, targets: Sequence[_Property], links: int) -> list[_Property]:
    merits: Counter[_Property] = Counter()
    for b in targets:
        together = len(a.holders & b.holders)
        # Nodes on both sides are compared as neighbours.
        both_nodes = a.path.endswith(NAME) and b.path.endswith(NAME)
        if (
            together <= 0.02 * links
            or not common_kind(a.kind, b.kind)
            or (both_nodes and together < links / 2)
        ):
            continue
        sim, ratio = overlap(a.words, b.words)
        by_words = (a.kind in WORDS or b.kind in WORDS) and len(targets) > _MOST_PROPOSALS
        if not by_words or _named_alike(a.path, b.path) or (sim >= _LEAST_OVERLAP and ratio >= _LEAST_RATIO):
            merits[b] = round(1000 * together * (sim + (a.kind == b.kind) / 2 + _named_alike(a.path, b.path)))
    return [b for b, _ in merits.most_common(_MOST_PROPOSALS)]


def _named_alike(a: Path, b: Path) -> bool:
    one, two = (
        fold(local_name(steps(path.removesuffix(" " + NAME))[-1])).replace(" ", "") for path in (a, b)
    )
    return one == two


def _convinces(trial: Trial, a: _Property, b: _Property) -> bool:
    if not trial.support:
        return False
    if a.kind == "point" and " " not in a.path.removesuffix(" " + POINT) + b.path.removesuffix(" " + POINT):
        return trial.support < _FEW_LINKS or trial.lift > _LEAST_LIFT
    if trial.support >= _FEW_LINKS:
        return trial.lift > max(_LEAST_LIFT, 1.2 / math.sqrt(trial.support))
    if len(trial.linked) >= 4 * _FEW_LINKS:
        return False
    # A few equal numbers in unrelated properties are chance.
    if _named_alike(a.path, b.path):
        return a.kind == b.kind == "date" or bool(np.nanmax(trial.linked) >= 0.5)
    return a.kind != "number" != b.kind and bool(np.nanmean(trial.linked) >= 0.5 + 0.25 / trial.support)
