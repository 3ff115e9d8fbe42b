"""People mostly list the well-known holder of a name: the Paris of two million, not that of Texas.

What sets partners apart from their namesakes is learnt in each job. It may be their number of edges or
of names, or a quantity such as a population.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from fedlink.core.arrays import Flags, Floats, Indices, sums
from fedlink.core.terms import Path
from fedlink.graph.graph import Graph
from fedlink.kinds.parsers.numbers import parse_number
from fedlink.model import priors
from fedlink.model.fitting import minimum

_SAMPLE = 200
_MOST_QUANTITIES = 4
# A measure of prominence spans orders of magnitude, as a year or a height does not.
_LEAST_SPREAD = 1.0
_MOST_SPREADS = 2.5


@dataclass(frozen=True)
class Prominence:
    """A slope for each measure: edges, names, then the `quantities`. Measures are logarithms."""

    quantities: tuple[Path, ...] = ()
    centres: tuple[float, ...] = ()
    spreads: tuple[float, ...] = ()
    slopes: tuple[float, ...] = ()
    offset: float = 0.0

    def weigh(self, measures: Floats) -> Floats:
        if not self.slopes:
            return np.zeros(len(measures))
        return np.asarray((self._standard(measures) * self.slopes).sum(axis=1) + self.offset)

    def _standard(self, measures: Floats) -> Floats:
        return np.clip(np.nan_to_num((measures - self.centres) / self.spreads), -_MOST_SPREADS, _MOST_SPREADS)


def quantities_of(graph: Graph, compared: Collection[Path]) -> tuple[Path, ...]:
    """The properties that count something. Record numbers do not: they never repeat."""
    entities = graph.entities()
    sample = entities[:: len(entities) // _SAMPLE + 1].tolist()
    found = []
    for path in sorted(path for path in graph.texts.paths if " " not in path and path not in compared):
        logs = _logarithms(graph, sample, path)
        logs = logs[np.isfinite(logs)]
        if len(logs) > len(sample) / 4 and logs.std() >= _LEAST_SPREAD and len(set(logs)) < len(logs):
            found.append(path)
    return tuple(found[:_MOST_QUANTITIES])


def measures_of(graph: Graph, entities: Indices, quantities: Sequence[Path]) -> Floats:
    """A row for each of these entities. Edges at depth 2 are left out, since only some have been fetched."""
    distinct, back = np.unique(entities, return_inverse=True)
    start, _, path = graph.edges()
    is_direct = np.array([" " not in one for one in graph.paths], np.float64)
    edges = sums(start, is_direct[path], len(graph.iris))[distinct]
    names = [len(graph.names.get(entity, ())) for entity in distinct.tolist()]
    columns = [_logarithms(graph, distinct.tolist(), one) for one in quantities]
    return np.column_stack([np.log1p(edges), np.log1p(names), *columns])[back]


def _logarithms(graph: Graph, entities: Sequence[int], path: Path) -> Floats:
    numbers = (
        parse_number(cell[0]) if cell and cell[0].isdigit() else None
        for cell in graph.column(entities, path, 1)
    )
    return np.asarray(np.log1p([np.nan if number is None else number for number in numbers]))


def learn_prominence(
    quantities: tuple[Path, ...], measures: Floats, confidence: Floats, equal: Flags
) -> Prominence:
    """A logistic regression of links against their namesakes, among the pairs with `equal` names."""
    measures, links = measures[equal], confidence[equal]
    if min(links.sum(), (1 - links).sum()) < priors.LEAST_NAMESAKES_FOR_PROMINENCE:
        return Prominence(quantities)
    known = np.ma.masked_invalid(measures)
    centres, spreads = known.mean(axis=0).filled(0), known.std(axis=0).filled(0) + 0.1
    plain = Prominence(quantities, tuple(centres.tolist()), tuple(spreads.tolist()))
    x = np.column_stack([plain._standard(measures), np.ones(len(links))])
    base = np.log(links.sum() / (1 - links).sum())

    def loss(at: Floats) -> tuple[float, Floats]:
        score, pull = x @ at + base, at / priors.PROMINENCE_SPREAD**2
        value = (np.logaddexp(0, score) - links * score).sum() + at @ pull / 2
        return float(value), (expit(score) - links) @ x + pull

    bounds = [*[(0.0, None)] * len(centres), (None, None)]
    *slopes, offset = minimum(loss, np.zeros(x.shape[1]), bounds, jac=True).round(4).tolist()
    return Prominence(quantities, plain.centres, plain.spreads, tuple(slopes), offset)
