"""Which paths of the two sides are comparable: those whose values agree in likely links.

Word overlap proposes pairs of paths (Song 2014, chapter 7). A pair is kept if its values agree
more often in the likely links than chance allows, which shuffled links show. It need not agree in
most, since most may be namesakes. Dates, positions, identifiers and countries are compared on
their kind alone, until the job speaks against that.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence, Set
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import pdtrc

from fedlink.alignment.columns import Columns
from fedlink.alignment.comparer import Comparer
from fedlink.alignment.comparisons import Comparison, Field
from fedlink.core.arrays import Floats, Indices
from fedlink.core.terms import Path
from fedlink.core.text import fold, tokens
from fedlink.graph.graph import NAME_STEP, POINT, QUALIFIER, Graph
from fedlink.graph.roles import kind_at, own_name, time_role
from fedlink.kinds.kind import Kind
from fedlink.kinds.name import NAME
from fedlink.kinds.registry import common_kind

_MOST_PATHS = 60
_MOST_PROPOSALS = 6
_LEAST_OVERLAP = 0.08
_LEAST_RATIO = 0.01
_LEAST_LIFT = 0.12
_FEW_LINKS = 8
_LEAST_SHUFFLED = 300
_CLOSE = 0.7
_LEAST_CLOSE_SHARE = 0.2
_SIGNIFICANT = 0.005
# So many links that are sure on other evidence, with next to no agreement, refute a presumed pair.
_REFUTING_LINKS = 4
_NEARLY_AS_OFTEN = 0.8
_QUALIFIERS = f"{QUALIFIER} {NAME_STEP}"
_OWN_OR_NAMES = ("", " " + NAME_STEP)


def overlap(a: Set[str], b: Set[str]) -> tuple[float, float]:
    """Song's Sim and Ratio of two properties' token sets."""
    smaller, larger = sorted((len(a), len(b)))
    return (len(a & b) / smaller, smaller / larger) if smaller else (0.0, 0.0)


@dataclass(frozen=True)
class Trial:
    """A comparison's similarities in the likely links, and in the same links shuffled."""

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
    def beats_chance(self) -> bool:
        """Whether more links agree closely than a Poisson count of accidents would."""
        close = int((self.linked >= _CLOSE).sum())
        chance = ((self.shuffled >= _CLOSE).sum() + 1) / (np.isfinite(self.shuffled).sum() + 20)
        often = close >= max(2, _LEAST_CLOSE_SHARE * self.support)
        return bool(often and pdtrc(close - 1, chance * self.support) < _SIGNIFICANT)

    @property
    def worth(self) -> float:
        return self.lift * self.support / len(self.linked)


class Sample:
    """Likely links, on which comparisons are tried out. `sure` says how likely each is, if known."""

    def __init__(self, source: Graph, target: Graph, left: Indices, right: Indices, sure: Floats) -> None:
        self.source, self.target, self.left, self.right, self.sure = source, target, left, right, sure
        others = np.roll(right, len(right) // 2)
        differs = (others != right) & (np.roll(left, len(left) // 2) != left)
        # A few links give too few shuffled pairs, so other targets join them.
        strangers = np.random.default_rng(0).permutation(np.setdiff1d(target.entities(), right))
        strangers = strangers[: max(_LEAST_SHUFFLED - len(left), 0)]
        self._left = np.concatenate([left, left[differs], np.resize(left, len(strangers))])
        self._right = np.concatenate([right, others[differs], strangers])
        self._trials: dict[Comparison, Trial] = {}

    def attempt(self, comparison: Comparison) -> Trial:
        if (key := replace(comparison, key=False, strict=False)) not in self._trials:
            comparer = Comparer(comparison, Columns(comparison, self.source, self.target))
            similarity = comparer.compare(self._left, self._right).similarity
            self._trials[key] = Trial(similarity[: len(self.left)], similarity[len(self.left) :])
        return self._trials[key]


@dataclass(frozen=True)
class _Property:
    path: Path
    kind: Kind
    words: frozenset[str]
    holders: frozenset[int]
    kind_is_stated: bool
    sorts: frozenset[str]


def comparable_paths(sample: Sample, stated: Sequence[tuple[Path, Path]] = ()) -> list[Comparison]:
    """A comparison for each comparable pair of paths: those the user `stated`, then the most telling."""
    # Where a property leads to nodes, their names are meant.
    stated = [(a + x, b + y) for a, b in stated for x in _OWN_OR_NAMES for y in _OWN_OR_NAMES]
    sources = _properties(sample.source, sample.left, {a for a, _ in stated})
    targets = _properties(sample.target, sample.right, {b for _, b in stated})
    found: list[tuple[float, Comparison]] = []
    for a in sources:
        given = [b for b in targets if (a.path, b.path) in stated]
        for b in given + [b for b in _proposals(a, targets, len(sample.left)) if b not in given]:
            comparison = _comparison(sample, a, b)
            trial = sample.attempt(comparison)
            if b in given:
                found.append((2 + trial.worth, replace(comparison, stated=True)))
            elif _convinces(trial, a, b):
                # A weak likeness of unrelated properties must not rule out the links that lack it.
                strict = _correspond(a, b) or (trial.linked >= _CLOSE).sum() >= trial.support / 2
                worth = trial.worth + 0.02 * _named_alike(a.path, b.path)
                found.append((worth, replace(comparison, strict=comparison.strict and bool(strict))))
    comparisons = [comparison for _, comparison in sorted(found, key=lambda item: -item[0])]
    return comparisons + [
        each for each in _presumed(sample, sources, targets, comparisons) if not _refuted(sample, each)
    ]


def _comparison(sample: Sample, a: _Property, b: _Property) -> Comparison:
    kind = next((one.kind for one in (a, b) if one.kind_is_stated), common_kind(a.kind, b.kind) or NAME)
    kind = kind.across_datasets
    if kind.broader.is_words and a.path.endswith(NAME_STEP) and b.path.endswith(NAME_STEP):
        kind = kind.broader
    readings = [
        Comparison(
            Field(((a.path,),), parser=ours),
            Field(((b.path,),), parser=theirs),
            kind,
            strict=kind.priors.strict,
        )
        for ours in a.kind.parsers_for(kind)
        for theirs in b.kind.parsers_for(kind)
    ]
    if len(readings) == 1:
        return readings[0]
    # A looser reading also agrees with more namesakes, so it must do clearly better in the links.
    agreeing = [int((sample.attempt(each).linked >= _CLOSE).sum()) for each in readings]
    enough = (
        each
        for each, count in zip(readings, agreeing, strict=True)
        if count >= _NEARLY_AS_OFTEN * max(agreeing)
    )
    return next(enough) if max(agreeing) else readings[-1]


def _correspond(a: _Property, b: _Property) -> bool:
    """Whether two properties of one strict kind mean the same, to judge by their names."""
    return a.kind.means_the_same(_named_alike(a.path, b.path), time_role(a.path) == time_role(b.path) != "")


def _presumed(
    sample: Sample, sources: Sequence[_Property], targets: Sequence[_Property], found: Sequence[Comparison]
) -> list[Comparison]:
    """Pairs of the entities' own strict values that no agreement has shown to be comparable."""
    used = {each.source.paths[0] for each in found}, {each.target.paths[0] for each in found}
    presumed = []
    for kind in sorted(
        {one.kind for one in (*sources, *targets) if one.kind.priors.strict}, key=lambda kind: kind.name
    ):
        ours, theirs = (
            [one for one in side if _is_of(one, kind) and one.path not in taken and _is_own(one)]
            for side, taken in zip((sources, targets), used, strict=True)
        )
        pairs = [
            _comparison(sample, a, b) for a in ours for b in theirs if a.sorts & b.sorts and _correspond(a, b)
        ]
        unnamed = not kind.has_roles or not any(time_role(one.path) for one in ours)
        can_meet = any(a.sorts & b.sorts for a in ours for b in theirs)
        if not pairs and can_meet and unnamed and kind not in (each.kind for each in found):
            # Which goes with which is not known, so any one that agrees will do.
            first = _comparison(sample, ours[0], theirs[0])
            source = replace(first.source, parts=tuple((a.path,) for a in ours))
            pairs = [
                replace(
                    first, source=source, target=replace(first.target, parts=tuple((b.path,) for b in theirs))
                )
            ]
        presumed += [pair for pair in pairs if pair.strict]
    return presumed


def _is_of(one: _Property, kind: Kind) -> bool:
    """A region tells its country too."""
    return kind in (one.kind, one.kind.meets(kind))


def _is_own(one: _Property) -> bool:
    """Whether a value is about the entity itself, and not about a neighbour or the record's upkeep."""
    path = one.path.removesuffix(" " + POINT).removesuffix(" " + NAME_STEP)
    return " " not in path and path != QUALIFIER and not path.startswith("^") and time_role(path) != "record"


def _refuted(sample: Sample, comparison: Comparison) -> bool:
    similarity = sample.attempt(comparison).linked
    # Many doubtful pairs do not add up to a few sure ones: they may all be namesakes.
    sure = np.maximum(2 * sample.sure - 1, 0)
    against, agreeing = (sure[chosen].sum() for chosen in (similarity < _CLOSE, similarity >= _CLOSE))
    return bool(against >= _REFUTING_LINKS and agreeing < _LEAST_CLOSE_SHARE * against)


def _properties(graph: Graph, entities: Indices, wanted: Set[Path]) -> list[_Property]:
    holders = defaultdict(list)
    for place, entity in enumerate(entities.tolist()):
        qualifiers = [_QUALIFIERS] * bool(graph.along(entity, QUALIFIER))
        for path in [*graph.value_paths(entity), *qualifiers]:
            holders[path].append(place)
    result = []
    commonest = sorted(
        holders, key=lambda p: (p not in wanted, p.endswith(NAME_STEP), -len(holders[p]), len(p), p)
    )
    if sum(len(places) == len(entities) for places in holders.values()) > _MOST_PATHS:
        # In a wide table every column is as common as any. Those that vary most can tell most.
        variety = {path: len(set(graph.column(entities.tolist(), path, 1))) for path in holders}
        commonest.sort(key=lambda path: (path not in wanted, -variety[path]))
    for path in commonest[:_MOST_PATHS]:
        values = [value for place in holders[path] for value in graph.values(entities[place], path)[:5]]
        kind = kind_at(path, values[:200], graph.kinds)
        words = frozenset(word for value in values for word in tokens(value[:300]))
        result.append(
            _Property(path, kind, words, frozenset(holders[path]), path in graph.kinds, kind.sorts(values))
        )
    return result


def _proposals(a: _Property, targets: Sequence[_Property], links: int) -> list[_Property]:
    merits: Counter[_Property] = Counter()
    for b in targets:
        together = len(a.holders & b.holders)
        # Nodes on both sides are compared as neighbours.
        both_nodes = a.path.endswith(NAME_STEP) and b.path.endswith(NAME_STEP)
        kind = common_kind(a.kind, b.kind)
        if (
            together <= 0.02 * links
            or not kind
            or (both_nodes and (together < links / 2 or _QUALIFIERS in (a.path, b.path)))
        ):
            continue
        sim, ratio = overlap(a.words, b.words)
        by_words = kind.is_words and len(targets) > _MOST_PROPOSALS
        if not by_words or _named_alike(a.path, b.path) or (sim >= _LEAST_OVERLAP and ratio >= _LEAST_RATIO):
            merits[b] = round(1000 * together * (sim + (a.kind == b.kind) / 2 + _named_alike(a.path, b.path)))
    return [b for b, _ in merits.most_common(_MOST_PROPOSALS)]


def _named_alike(a: Path, b: Path) -> bool:
    one, two = (fold(own_name(path.removesuffix(" " + NAME_STEP))).replace(" ", "") for path in (a, b))
    return one == two


def _convinces(trial: Trial, a: _Property, b: _Property) -> bool:
    if not trial.support:
        return False
    if trial.beats_chance and a.kind.priors.strict:
        return True
    if trial.support >= _FEW_LINKS:
        return trial.lift > max(_LEAST_LIFT, 1.2 / math.sqrt(trial.support))
    if len(trial.linked) >= 4 * _FEW_LINKS:
        return False
    # A few equal numbers in unrelated properties are chance.
    if _named_alike(a.path, b.path):
        return bool(np.nanmax(trial.linked) >= 0.5)
    if a.kind.agrees_by_chance or b.kind.agrees_by_chance:
        return False
    return bool(np.nanmean(trial.linked) >= 0.5 + 0.25 / trial.support)
