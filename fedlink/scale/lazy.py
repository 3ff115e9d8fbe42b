"""Results that are held as numbers, and made into objects only as they are read."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar, overload

from fedlink.core.arrays import Indices
from fedlink.core.terms import Iri

T = TypeVar("T")

NO_DETAILS = "all evidence together (the cache no longer holds the details)"


class Made(Sequence[T]):
    """Items that are made from their numbers each time."""

    def __init__(self, numbers: Indices, make: Callable[[int], T]) -> None:
        self._numbers, self._make = numbers, make

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        if isinstance(index, slice):
            return [self._make(number) for number in self._numbers[index].tolist()]
        return self._make(int(self._numbers[index]))

    def __iter__(self) -> Iterator[T]:
        return map(self._make, map(int, self._numbers))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)


def place_of(entities: Sequence[Iri], entity: Iri) -> int | None:
    """Among sorted entities."""
    place = bisect_left(entities, entity)
    return place if place < len(entities) and entities[place] == entity else None
