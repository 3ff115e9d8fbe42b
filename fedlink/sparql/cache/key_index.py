"""Finds entries by the hashes of their keys, in memory, at sixteen bytes a key."""

import numpy as np

from fedlink.core.arrays import Indices
from fedlink.sparql.cache.packing import Hashes


class KeyIndex:
    """A few sorted runs, merged when they grow alike in length. Of two equal hashes the later counts."""

    def __init__(self) -> None:
        self._runs: list[tuple[Hashes, Indices]] = []

    def add(self, hashes: Hashes, addresses: Indices) -> None:
        while self._runs and len(self._runs[-1][0]) <= 2 * len(hashes):
            earlier_hashes, earlier_addresses = self._runs.pop()
            hashes = np.concatenate([earlier_hashes, hashes])
            addresses = np.concatenate([earlier_addresses, addresses])
        order = np.argsort(hashes, kind="stable")
        self._runs.append((hashes[order], addresses[order]))

    def find(self, hashes: Hashes) -> Indices:
        """The address of each, or 0."""
        found = np.zeros(len(hashes), np.int64)
        for known, addresses in self._runs:
            place = np.searchsorted(known, hashes, side="right") - 1
            found = np.where(known[place] == hashes, addresses[place], found)
        return found
