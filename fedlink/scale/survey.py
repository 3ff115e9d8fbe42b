"""One pass over the whole source, a part at a time: who is related to whom, and what each is called."""

from array import array
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fedlink.compare.arrays import Sparse
from fedlink.datasets.dataset import Dataset
from fedlink.progress import Progress
from fedlink.scale.cutting import undirected
from fedlink.terms import Description, Iri


def in_parts(
    dataset: Dataset, entities: Sequence[Iri], size: int, progress: Progress
) -> Iterator[dict[Iri, Description]]:
    """The outgoing edges of `size` entities at a time. The next part is fetched meanwhile."""

    def read(start: int) -> dict[Iri, Description]:
        return type(dataset)(dataset.endpoint).describe(entities[start : start + size], incoming=False)

    pool = ThreadPoolExecutor(1, "fedlink-survey")
    try:
        coming = pool.submit(read, 0)
        for start in range(0, len(entities), size):
            progress("Surveying the source", start, len(entities))
            part, coming = coming.result(), pool.submit(read, start + size)
            yield part
        progress("Surveying the source", len(entities), len(entities))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class Relations:
    """Gathers the edges between the entities of a job."""

    def __init__(self, entities: Sequence[Iri]) -> None:
        self.numbers = {iri: number for number, iri in enumerate(entities)}
        self._starts, self._ends = array("q"), array("q")

    def add(self, entity: int, description: Description) -> None:
        numbers = self.numbers
        ends = [numbers[value] for values in description.values() for value in values if value in numbers]
        self._starts.extend([entity] * len(ends))
        self._ends.extend(ends)

    def graph(self) -> Sparse:
        return undirected(np.array(self._starts), np.array(self._ends), len(self.numbers))
