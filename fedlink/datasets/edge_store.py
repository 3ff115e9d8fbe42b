"""Edges in memory, from which a table of any entities can be drawn."""

import threading
from dataclasses import replace

import numpy as np

from fedlink.core.arrays import Flags, Indices, Numbering, stretches
from fedlink.core.terms import Path
from fedlink.datasets.coded import Coded
from fedlink.datasets.edge_table import EdgeTable


class EdgeStore:
    """An entity is known by its number in `entities`. A call costs the same however much is stored."""

    def __init__(self, entities: Numbering, paths: Numbering, values: Numbering) -> None:
        self._entities, self._paths, self._values = entities, paths, values
        # For each entity its first row and how many it has, or -1; for each row its path and value.
        self._spans = self._rows = np.zeros((2, 0), np.int64)
        self._size = 0
        self._lock = threading.RLock()

    def has(self, entities: Indices) -> Flags:
        return np.asarray(self._spans_of(entities)[1] >= 0)

    def get(self, entities: Indices) -> EdgeTable:
        """One that is not stored has no rows."""
        starts, sizes = self._spans_of(entities)
        owner, rows = stretches(starts, np.maximum(sizes, 0))
        return EdgeTable(
            Coded(self._entities.texts, entities),
            owner,
            Coded(self._paths.texts, self._rows[0][rows]),
            Coded(self._values.texts, self._rows[1][rows]),
        )

    def cells(self, entity: int) -> dict[Path, list[int]]:
        """The numbers of one stored entity's values."""
        start, size = self._spans[:, entity].tolist()
        found: dict[Path, list[int]] = {}
        for path, value in zip(*self._rows[:, start : start + size].tolist(), strict=True):
            found.setdefault(self._paths.texts[path], []).append(value)
        return found

    def add(self, table: EdgeTable) -> None:
        """Its cells are added to those that are stored, or take their place."""
        entities = table.entities.numbers_in(self._entities)
        table = replace(
            table,
            paths=Coded(self._paths.texts, table.paths.numbers_in(self._paths)),
            values=Coded(self._values.texts, table.values.numbers_in(self._values)),
        )
        with self._lock:
            table = self.get(entities).overlaid(table)
            start, self._size = self._size, self._size + len(table.owner)
            self._rows = _with_room(self._rows, self._size)
            self._rows[:, start : self._size] = table.paths.codes, table.values.codes
            sizes = np.bincount(table.owner, minlength=len(table))
            self._spans[:, entities] = start + sizes.cumsum() - sizes, sizes

    def _spans_of(self, entities: Indices) -> Indices:
        with self._lock:
            self._spans = _with_room(self._spans, len(self._entities))
            return self._spans.take(entities, axis=1)


def _with_room(array: Indices, size: int) -> Indices:
    if size <= array.shape[1]:
        return array
    return np.concatenate([array, np.full((2, size + size // 4 - array.shape[1]), -1)], axis=1)
