"""Neighbourhoods fetched from a dataset, level by level, and made into bags of paths."""

from collections.abc import Iterable

from fedlink.core.terms import TYPE, Description, Iri
from fedlink.datasets.dataset import Dataset
from fedlink.methods.published.epwng.options import Ablation
from fedlink.methods.published.epwng.paths import Bag, bag_of_paths, discriminabilities, expandable
from fedlink.methods.published.samples import describe


class Contexts:
    """One side's part of the graph, as far as it has been fetched."""

    def __init__(self, dataset: Dataset, ablation: Ablation, depth: int) -> None:
        self._dataset, self._features = dataset, ablation.split("-")
        self._depth = 1 if "E1" in self._features else depth
        self._asked: set[Iri] = set()
        self.descriptions: dict[Iri, Description] = {}

    def read(self, entities: Iterable[Iri]) -> dict[Iri, Description]:
        """Depth 1 of these entities, less those that could not be fetched."""
        wanted = set(entities)
        self.descriptions.update(describe(self._dataset, wanted - self._asked, incoming=True))
        self._asked |= wanted
        return {entity: self.descriptions[entity] for entity in sorted(wanted & self.descriptions.keys())}

    def bags(self, entities: Iterable[Iri]) -> dict[Iri, Bag]:
        """Discriminability is counted over all that has been fetched by now."""
        roots = level = self.read(entities)
        leaves = {TYPE, self._dataset.settings.type_property}
        for _ in range(self._depth - 1):
            edges = (edge for description in level.values() for edge in description.items())
            level = self.read(node for edge in edges for node in expandable(*edge, leaves))
        weights = discriminabilities(self.descriptions.values()) if "P" in self._features else None
        discount = "D" in self._features
        return {e: bag_of_paths(e, self.descriptions, self._depth, weights, discount, leaves) for e in roots}
