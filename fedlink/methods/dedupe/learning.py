"""Weights learnt from the data with no labels, by expectation maximisation (Fellegi and Sunter 1969)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.special import expit

from fedlink.compare.arrays import Floats, Indices, sums
from fedlink.methods.dedupe.blocking import distinct_pairs, pair_keys
from fedlink.methods.dedupe.dependence import find_clashes, with_dependence
from fedlink.methods.dedupe.fields import Column, Field
from fedlink.methods.dedupe.likeness import Likeness
from fedlink.methods.dedupe.persons import Ambiguity, parse_name
from fedlink.methods.dedupe.references import Reference
from fedlink.methods.dedupe.weights import (
    AGREEING,
    LEVEL_EDGES,
    UNSEEN,
    Compared,
    FieldWeights,
    Weights,
    levels_of,
    log_odds,
    weigh,
)
from fedlink.terms import Iri, Path

_ROUNDS = 5
_FAINT = 0.3
_CHANCE_PAIRS = 20_000
_ENOUGH_PAIRS = 200
_WHOLLY_DIFFERENT = {"name": 0.08, "text": 0.01, "point": 0.01}
_LEEWAY = 2
# The number of levels below a similarity of one half.
_CONTRADICTING = 4
_MOST_AGAINST = -7
# Imagined pairs, by level of similarity. They carry a job that is too small to learn from.
_IMAGINED_DUPLICATES = 10 * np.array([0.02, 0.015, 0.015, 0.015, 0.025, 0.04, 0.06, 0.09, 0.1, 0.62])
_IMAGINED_OTHERS = 200 * np.array([0.7, 0.2, 0.06, 0.025, 0.01, 0.003, 0.001, 4e-4, 2e-4, 1e-4])
_IMAGINED_ENTITIES = 10
_IMAGINED_DUPLICATE_SHARE = 0.01
_FIRST_AGREEING = int(np.searchsorted(LEVEL_EDGES, AGREEING, side="right"))


def learn_attributes(
    references: Sequence[Reference], fields: Sequence[Field], blocked: Indices
) -> tuple[Weights, Indices]:
    """The weights for references of one type, and a rough cluster number for each of them."""
    size = len(references)
    if not fields:
        return Weights(-float(np.log(size + _IMAGINED_ENTITIES)), size, ()), np.arange(size)
    pairs, stands_for = _with_chance_pairs(blocked, size)
    columns = [Column(field, references) for field in fields]
    compared = [column.compare(pairs[:, 0], pairs[:, 1]) for column in columns]
    ambiguities = [
        Ambiguity.from_names(map(parse_name, column.texts)) if column.field.kind == "person" else None
        for column in columns
    ]
    likeness = Likeness(columns, compared, stands_for)
    guess = belief = likeness.first_guess()
    teachers = [np.zeros(len(pairs))] * len(columns)
    clashes: frozenset[tuple[int, int]] = frozenset()
    for _ in range(_ROUNDS):
        rough = _components(pairs[(belief > 0.9) | ((belief > 0.5) & (guess > 0.9))], size)
        same = stands_for * np.where(belief > _FAINT, belief, 0)
        different = stands_for - same
        # Each reference has one vote, or the largest cluster would be all that is learnt.
        votes = 2 * stands_for / np.maximum(np.bincount(rough)[rough[pairs]].max(axis=1), 2)
        learnt = [
            FieldWeights(
                column.field,
                *_levels(column.field, found[0], votes * taught, votes * guess, different),
                _holders(column, rough),
                _unseen(column),
                ambiguity,
            )
            for column, found, taught, ambiguity in zip(columns, compared, teachers, ambiguities, strict=True)
        ]
        duplicates = _duplicates(learnt, compared, same) + 1 + _IMAGINED_DUPLICATE_SHARE * size
        prior = float(np.log(duplicates / (different.sum() + _IMAGINED_ENTITIES * size / 2)))
        weights = Weights(prior, int(rough.max()) + 1 + _IMAGINED_ENTITIES, learnt)
        rivals = [one.rivals(column.texts) for one, column in zip(learnt, columns, strict=True)]
        rows = weigh(weights, compared, rivals)
        # A field learns only from pairs that the other fields vouch for, never from its own verdict.
        total = prior + rows.sum(axis=0)
        teachers = [likeness.alike_without(place) * expit(total - row) for place, row in enumerate(rows)]
        clashes |= find_clashes(fields, compared, belief > 0.5)
        weights = replace(
            weights, fields=with_dependence(learnt, compared, rows, stands_for), clashes=clashes
        )
        belief = expit(log_odds(prior, weigh(weights, compared, rivals)))
    return weights, _components(pairs[belief > 0.9], size)


def _with_chance_pairs(blocked: Indices, size: int) -> tuple[Indices, Floats]:
    """The blocked pairs, a sample of the rest, and for how many pairs each one stands."""
    chance = distinct_pairs(np.random.default_rng(0).integers(size, size=(_CHANCE_PAIRS, 2)))
    chance = chance[~np.isin(pair_keys(chance), pair_keys(blocked))]
    rest = (size * (size - 1) / 2 - len(blocked)) / max(len(chance), 1)
    return np.concatenate([blocked, chance]), np.repeat([1.0, rest], [len(blocked), len(chance)])


def _components(pairs: Indices, size: int) -> Indices:
    graph = coo_matrix((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), (size, size))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def _levels(
    field: Field, similarity: Floats, taught: Floats, guessed: Floats, different: Floats
) -> tuple[tuple[float, ...], float]:
    known = ~np.isnan(similarity)
    level = levels_of(similarity[known])
    taught, guessed = taught[known], guessed[known]
    # The first guess makes up for what the other fields cannot teach.
    lacking = min(max(_ENOUGH_PAIRS - taught.sum(), 0) / (guessed.sum() + 1e-9), 1)
    in_duplicates = sums(level, taught + lacking * guessed, len(_IMAGINED_DUPLICATES)) + _IMAGINED_DUPLICATES
    if field.is_naming or field.kind == "point":
        in_duplicates = _mostly_agreeing(in_duplicates, field.kind)
    in_others = sums(level, different[known], len(_IMAGINED_OTHERS))
    m = in_duplicates / in_duplicates.sum()
    u = (in_others + _IMAGINED_OTHERS) / (in_others.sum() + _IMAGINED_OTHERS.sum())
    rising = isotonic_regression(np.log(m / u)[:-1], weights=np.sqrt(in_duplicates[:-1])).x.clip(
        _MOST_AGAINST
    )
    if field.kind == "person":
        rising[:_CONTRADICTING] = rising[:_CONTRADICTING].clip(max=-1)
    return (*rising.tolist(), float(rising[-1])), float(m[_FIRST_AGREEING:].sum())


def _mostly_agreeing(counts: Floats, kind: str) -> Floats:
    """Whatever else they share, duplicates seldom differ in name or place. Mere look-alikes do."""
    expected = (
        _IMAGINED_DUPLICATES * counts[_FIRST_AGREEING:].sum() / _IMAGINED_DUPLICATES[_FIRST_AGREEING:].sum()
    )
    counts = np.minimum(
        counts, np.where(np.arange(len(counts)) < _FIRST_AGREEING, _LEEWAY * expected, np.inf)
    )
    if kind == "point":
        counts[: _CONTRADICTING + 1] /= 10
    counts[:2] *= min(_WHOLLY_DIFFERENT[kind] * counts[2:].sum() / counts[:2].sum(), 1)
    return counts


def _duplicates(learnt: Sequence[FieldWeights], compared: Sequence[Compared], same: Floats) -> float:
    """How many pairs are duplicates: those believed, but no more than agreeing names account for."""
    bounds = [
        same[~(similarity < AGREEING)].sum() / one.agreement
        for one, (similarity, _, _) in zip(learnt, compared, strict=True)
        if one.field.is_naming
    ]
    return float(min([same.sum(), *bounds]))


def _unseen(column: Column) -> float:
    """Values cannot often be equal by chance if they are seldom equal at all."""
    uses = np.bincount(column.cells[column.cells >= 0])
    return min(UNSEEN, 0.4 * float(uses[uses > 1].sum() + 1) / float(uses.sum() + 1))


def _holders(column: Column, rough: Indices) -> dict[str, int]:
    """Entities are counted, not references: a title is no commoner for being cited often."""
    held = np.column_stack([column.cells.ravel(), np.repeat(rough, column.cells.shape[1])])
    counts = np.bincount(np.unique(pair_keys(held[held[:, 0] >= 0])) >> 32)
    return {column.texts[value]: int(counts[value]) for value in np.flatnonzero(counts > 1)}


def learn_relations(references: Sequence[Reference], rough: Mapping[Iri, Iri]) -> dict[Path, float]:
    """For each relation, the share of likely duplicates that have a neighbour in common."""
    shared: dict[Path, list[bool]] = defaultdict(list)
    previous: dict[tuple[Iri, Path], set[Iri]] = {}
    for reference in references:
        for path, neighbours in reference.neighbours.items():
            around = {rough.get(neighbour, neighbour) for neighbour in neighbours}
            key, seen = (rough[reference.iri], path), shared[path]
            if key in previous:
                seen.append(not around.isdisjoint(previous[key]))
            previous[key] = around
    return {path: (sum(seen) + 5) / (len(seen) + 10) for path, seen in sorted(shared.items())}
