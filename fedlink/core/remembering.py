"""Results by text. `lru_cache` reorders its entries at each hit, which costs as much as folding a name."""

from collections.abc import Callable, Hashable
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)
Result = TypeVar("Result")

_MOST_RESULTS = 2**17


class _Results(dict[Key, Result]):
    def __init__(self, function: Callable[[Key], Result]) -> None:
        super().__init__()
        self._function = function

    def __missing__(self, key: Key) -> Result:
        if len(self) >= _MOST_RESULTS:
            self.clear()
        result = self[key] = self._function(key)
        return result


def remembered(function: Callable[[Key], Result]) -> Callable[[Key], Result]:
    return _Results(function).__getitem__
