"""Rows of edges as descriptions. Each distinct path and value is judged once, and no loop runs over rows."""

from collections.abc import Callable, Collection, Mapping
from itertools import chain, compress, pairwise, starmap
from operator import itemgetter
from sys import intern

import numpy as np

from fedlink.datasets.reader import FullAnswers, FullRow
from fedlink.terms import Description, Iri, Path, Term, is_blank


def described(
    answers: FullAnswers,
    path_of: Callable[[FullRow], Path],
    allows: Callable[[Term], bool],
) -> tuple[dict[Iri, Description], list[Iri]]:
    """The descriptions, and the entities that have a row that ends in a blank node.

    Each entity's rows are sorted. A row is some predicates and a value; `path_of` is empty for unwanted ones.
    """
    entities, each = list(answers), [rows or () for rows in answers.values()]
    if not (rows := list(chain.from_iterable(each))):
        return {entity: {} for entity in entities}, []
    owner = np.repeat(np.arange(len(entities)), list(map(len, each)))
    paths, path = _numbered_paths(rows, path_of)
    values = tuple(map(intern, map(itemgetter(-1), rows)))
    distinct = set(values)
    blanks = set(filter(is_blank, distinct))
    kept = np.array(list(map(bool, paths)))[path]
    with_blanks = np.unique(owner[kept & _among(values, blanks)]).tolist()
    kept &= ~_among(values, blanks.union(value for value in distinct if not allows(value)))
    owner, path, values = owner[kept], path[kept], tuple(compress(values, kept.tolist()))
    firsts = np.flatnonzero(np.diff(owner, prepend=-1) | np.diff(path, prepend=-1))
    groups = map(values.__getitem__, starmap(slice, pairwise([*firsts.tolist(), len(values)])))
    cells = list(zip(map(paths.__getitem__, path[firsts].tolist()), groups, strict=True))
    bounds = np.searchsorted(owner[firsts], np.arange(len(entities) + 1)).tolist()
    descriptions = map(dict, map(cells.__getitem__, starmap(slice, pairwise(bounds))))
    return dict(zip(entities, descriptions, strict=True)), sorted(entities[place] for place in with_blanks)


def _numbered_paths(rows: list[FullRow], path_of: Callable[[FullRow], Path]) -> tuple[list[Path], np.ndarray]:
    is_one_step = len(rows[0]) == 2
    keys = list(map(itemgetter(0 if is_one_step else slice(-1)), rows))
    numbers = {key: number for number, key in enumerate(set(keys))}
    paths = [intern(path_of((key,) if is_one_step else key)) for key in numbers]
    return paths, np.fromiter(map(numbers.__getitem__, keys), np.int64, len(keys))


def _among(values: Collection[Term], some: set[Term]) -> np.ndarray:
    return np.fromiter(map(some.__contains__, values), bool) if some else np.zeros(len(values), bool)


def add_values(description: Description, more: Mapping[Path, Collection[Term]]) -> None:
    """Paths and values stay in order."""
    merged = description | {
        path: tuple(sorted({*description.get(path, ()), *values})) for path, values in more.items() if values
    }
    description.clear()
    description.update(sorted(merged.items()))
