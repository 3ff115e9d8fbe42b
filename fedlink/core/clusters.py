"""Disjoint sets (union-find)."""

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Clusters(Generic[T]):
    """A cluster goes by one of its members. An item that was never merged is a cluster of its own."""

    def __init__(self, pairs: Iterable[tuple[T, T]] = ()) -> None:
        self._cluster: dict[T, T] = {}
        self._members: dict[T, list[T]] = {}
        for a, b in pairs:
            self.merge(a, b)

    def find(self, item: T) -> T:
        return self._cluster.get(item, item)

    def members(self, item: T) -> list[T]:
        return self._members.get(self.find(item)) or [item]

    def merge(self, a: T, b: T) -> T:
        """Join the clusters of two items. The larger one keeps its name, which is returned."""
        kept, gone = sorted((self.find(a), self.find(b)), key=lambda one: -len(self.members(one)))
        if kept != gone:
            moved = self._members.pop(gone, [gone])
            self._members.setdefault(kept, [kept]).extend(moved)
            self._cluster.update(dict.fromkeys(moved, kept))
        return kept

    def groups(self) -> list[list[T]]:
        """The members of each cluster of two or more."""
        return list(self._members.values())
