"""A number for each description, by which repeated rows are known."""

import numpy as np
from xxhash import xxh3_64_intdigest

from fedlink.core.terms import Iri
from fedlink.datasets.coded import Coded
from fedlink.datasets.edge_table import EdgeTable


def fingerprints(table: EdgeTable) -> dict[Iri, int]:
    """The same for entities that have the same values, but for letter case."""
    sums = np.zeros(len(table), np.uint64)
    np.add.at(sums, table.owner, _hashes(table.paths, seed=0) * _hashes(table.values, seed=1))
    return dict(zip(table.entities.tolist(), (sums >> 8).tolist(), strict=True))


def _hashes(column: Coded, seed: int) -> np.ndarray:
    texts = (text.casefold().encode(errors="replace") for text in column.used)
    return column.spread((xxh3_64_intdigest(text, seed) | 1 for text in texts), np.uint64)
