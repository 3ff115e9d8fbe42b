"""One endpoint's part of the cache, by key and value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import orjson

from fedlink.sparql.cache.packing import Hashes, Keys, digest, names_of


class Store(Protocol):
    """Holds packed entries. Keys are unique within a scope."""

    def read(self, scope: str, hashes: Hashes, oldest: float) -> list[bytes]:
        """Each key's entry, which is empty if none was stored since `oldest`."""

    def write(self, scope: str, hashes: Hashes, entries: Sequence[bytes], tag: str) -> None: ...


@dataclass(frozen=True)
class Shelf:
    """With no store it keeps nothing."""

    store: Store | None = None
    identity: str = ""
    tag: str = ""
    oldest: float = 0.0

    def read(self, subject: str, keys: Sequence[str], *, any_age: bool = False) -> list[Any]:
        """Each key's value, or None."""
        if self.store is None or not keys:
            return [None] * len(keys)
        hashed, oldest = Keys(names_of(keys)), 0.0 if any_age else self.oldest
        return hashed.unpacked(self.store.read(digest(self.identity, subject), hashed.hashes, oldest))

    def write(self, subject: str, values: Mapping[str, object]) -> None:
        if self.store is not None and values:
            hashed = Keys(names_of(values))
            entries = hashed.packed(map(orjson.dumps, values.values()))
            self.store.write(digest(self.identity, subject), hashed.hashes, entries, self.tag)
