"""Finds entries by the hashes of their keys, in memory, at sixteen bytes a key."""

import numpy as np

from fedlink.sparql.cache.packing import Hashes


class KeyIndex:
    """A few sorted runs, merged when they grow alike in length. Of two equal hashes the later counts."""

    def __init__(self) -> None:
        self.last_id = 0
        self._runs: list[tuple[Hashes, Hashes]] = []

    def add(self, hashes: Hashes, ids: Hashes) -> None:
        """`ids` rise, and are higher than all before."""
        self.last_id = int(ids[-1])
        while self._runs and len(self._runs[-1][0]) <= 2 * len(hashes):
            earlier_hashes, earlier_ids = self._runs.pop()
            hashes, ids = np.concatenate([earlier_hashes, hashes]), np.concatenate([earlier_ids, ids])
        order = np.argsort(hashes, kind="stable")
        self._runs.append((hashes[order], ids[order]))

    def find(self, hashes: Hashes) -> Hashes:
        """The id of each, or 0."""
        found = np.zeros(len(hashes), np.int64)
        for known, ids in self._runs:
            place = np.searchsorted(known, hashes, side="right") - 1
            found = np.where(known[place] == hashes, ids[place], found)
        return found
