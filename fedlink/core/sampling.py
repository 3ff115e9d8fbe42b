"""Samples that are the same in every run, and owe nothing to the order of the items."""

import hashlib
import heapq
from collections.abc import Iterable

SAMPLE_SIZE = 200


def shuffled(items: Iterable[str], size: int) -> list[str]:
    """The first `size` distinct items in the order of `ORDER BY MD5`."""
    return heapq.nsmallest(size, dict.fromkeys(items), key=_digest)


def hashed_sample(items: Iterable[str], size: int = SAMPLE_SIZE) -> list[str]:
    return sorted(shuffled(items, size))


def _digest(item: str) -> bytes:
    return hashlib.md5(item.encode(errors="replace"), usedforsecurity=False).digest()
