"""Columns of a few values, such as a kingdom or a kind of place.

Their agreement may be no better than chance, since nearly all candidates share the value. Yet the one
candidate that does not is no partner.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fedlink.alignment.comparisons import Comparison, Field
from fedlink.alignment.paths import Sample
from fedlink.core.terms import Path
from fedlink.core.text import fold
from fedlink.graph.graph import CLASS_STEP, Graph
from fedlink.kinds.category import CATEGORY
from fedlink.kinds.priors import AGREEING

_MOST_VALUES = 12
_LEAST_LINKS = 4
_LINKS_FOR_A_VALUE = 5
_LEAST_AGREEING = 0.55
# Under a half, since the first links may be namesakes as often as partners.
_LEAST_EXPLAINED = 0.4
_LEAST_LEAD = 0.3
_RARE_BY_CHANCE = 0.05
_LEAST_DIFFERING, _OFTEN_DIFFERING = 2, 0.1
_MOST_TRIED = 60
_LONGEST_VALUE = 60


def category_comparisons(sample: Sample, found: Sequence[Comparison]) -> Iterator[Comparison]:
    """For each such column that is not yet compared: the target's property or classes that go with it."""
    sources = {path for one in found for path in one.source.paths}
    targets = {path for one in found for path in one.target.paths}
    left, right = sample.left.tolist(), sample.right.tolist()
    theirs = [path for path in _paths(sample.target, right) if path not in targets]
    theirs += [f"{path} {CLASS_STEP}" for path in sample.target.type_paths]
    for path in _paths(sample.source, left):
        column = sample.source.column(left, path, 2)
        if path in sources or " " in path or not _is_a_category(column):
            continue
        meanings = {
            other: _meanings(column, sample.target.column(right, other, _MOST_VALUES)) for other in theirs
        }
        best = max(theirs, key=lambda other: meanings[other][1], default="")
        if best and meanings[best][1] >= _LEAST_EXPLAINED * sum(map(bool, column)):
            plain = Comparison(Field(((path,),)), Field(((best,),)), CATEGORY, strict=True)
            comparison = replace(plain, translations=meanings[best][0])
            theirs.remove(best)
            yield replace(comparison, strict=not _is_only_a_tendency(sample, comparison, found))


def _is_only_a_tendency(sample: Sample, comparison: Comparison, found: Sequence[Comparison]) -> bool:
    """Whether it often differs even in links that another value confirms, as two scales of size do."""
    is_confirmed = np.zeros(len(sample.left), bool)
    for trial in (sample.attempt(one) for one in found if not one.key):
        if (trial.shuffled >= AGREEING).sum() < _RARE_BY_CHANCE * np.isfinite(trial.shuffled).sum():
            is_confirmed |= trial.linked >= AGREEING
    similarity = sample.attempt(comparison).linked[is_confirmed]
    differing = int((similarity < AGREEING).sum())
    return differing >= max(_LEAST_DIFFERING, _OFTEN_DIFFERING * np.isfinite(similarity).sum())


def _paths(graph: Graph, entities: Sequence[int]) -> list[Path]:
    holders = Counter(path for entity in entities for path in graph.value_paths(entity))
    usual = [path for path, count in holders.items() if count >= len(entities) / 2 and path[0] not in "(^"]
    return sorted(usual, key=lambda path: (len(path), path))[:_MOST_TRIED]


def _is_a_category(column: Sequence[Sequence[str]]) -> bool:
    values = [cell[0] for cell in column if cell]
    return (
        len(values) >= _LEAST_LINKS
        and len(set(values)) <= min(_MOST_VALUES, max(len(values) // _LINKS_FOR_A_VALUE, 1))
        and all(len(cell) < 2 for cell in column)
        and all(len(value) <= _LONGEST_VALUE and any(map(str.isalpha, value)) for value in values)
    )


def _meanings(
    ours: Sequence[Sequence[str]], theirs: Sequence[Sequence[str]]
) -> tuple[tuple[tuple[str, str], ...], int]:
    """The target's value for each of the source's, and the links that they account for.

    It has the same words, or else goes with that value far more than with the others.
    """
    together: dict[str, Counter[str]] = defaultdict(Counter)
    sizes: Counter[str] = Counter()
    for cell, others in zip(ours, theirs, strict=True):
        if cell and others:
            together[cell[0]].update(sorted(set(others)))
            sizes[cell[0]] += 1
    overall = sum(together.values(), Counter[str]())
    meanings, links = [], 0
    for value, counts in together.items():
        elsewhere = sizes.total() - sizes[value]
        for other, count in counts.most_common():
            share = count / sizes[value]
            leads = elsewhere >= _LEAST_LINKS <= count and (
                share - (overall[other] - count) / elsewhere >= _LEAST_LEAD
            )
            if fold(value) == fold(other) or (share >= _LEAST_AGREEING and leads):
                meanings.append((value, other))
                links += count
                break
    return tuple(sorted(meanings)), links
