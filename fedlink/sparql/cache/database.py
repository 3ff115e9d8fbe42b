"""An open cache: all its scopes, in one diskcache."""

import secrets
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from fedlink.sparql.cache.disk import open_diskcache
from fedlink.sparql.cache.scope import Scope

# No scope's name has a slash.
_NAME = "/name"


@dataclass(frozen=True)
class Usage:
    endpoint: str
    entries: int
    expired: int
    size: int


class Database:
    """For one thread only: diskcache opens a connection for each thread, and closes only the caller's."""

    def __init__(self, folder: Path) -> None:
        self.items = open_diskcache(folder)
        self._scopes: dict[str, Scope] = {}

    def close(self) -> None:
        self.items.close()

    def name(self) -> str:
        """Random, so it tells whether two processes see the same file."""
        self.items.add(_NAME, secrets.token_hex(12).encode())
        return str(self.items.get(_NAME))

    def scope(self, name: str) -> Scope:
        if name not in self._scopes:
            self._scopes[name] = Scope(self.items, name)
        return self._scopes[name]

    def usage(self, oldest: float) -> list[Usage]:
        totals: dict[str, Counter[str]] = defaultdict(Counter)
        for name in [key for key in self.items if "/" not in key]:
            _, endpoint = self.items.get(name, tag=True)
            # Not `self.scope`, which would keep every index in memory.
            for listing, count in Scope(self.items, name).batches_in_use():
                expired = count * (listing.stored < oldest)
                totals[str(endpoint)].update(entries=count, expired=expired, size=listing.size)
        return [
            Usage(name, its["entries"], its["expired"], its["size"]) for name, its in sorted(totals.items())
        ]

    def clear(self, endpoint: str | None) -> int:
        count = sum(each.entries for each in self.usage(0) if endpoint in (None, each.endpoint))
        if endpoint is None:
            self.items.clear()
        else:
            self.items.evict(endpoint)
        return count

    def trim(self, size_limit: float) -> None:
        """Evict the oldest items until the rest fit."""
        self.items.reset("size_limit", size_limit, update=False)
        self.items.cull()
