"""Keys as numbers, and values as JSON with a checksum. Both are stored formats."""

import hashlib
import zlib
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import orjson
from numpy.typing import NDArray
from xxhash import xxh3_128_digest

Hashes: TypeAlias = NDArray[np.int64]
HASH = np.dtype("<i8")

_LONGEST_PLAIN_KEY = 160
CHECKSUM = 8
# The seed is more of the key's hash, so another key's entry fails the checksum even if their hashes collide.
_DIGEST = np.dtype([("hash", HASH), ("seed", "<u4"), ("unused", "<u4")])


def digest(*parts: object) -> str:
    return hashlib.blake2b(ascii(parts).encode(), digest_size=12).hexdigest()


def names_of(keys: Iterable[str]) -> list[str]:
    """What is hashed of each key. Format 1 stored these, and could not give a long key back."""
    return [
        f" {key}" if len(key) <= _LONGEST_PLAIN_KEY and key.isprintable() else f"#{digest(key)}"
        for key in keys
    ]


class Keys:
    def __init__(self, names: Iterable[str]) -> None:
        digests = np.frombuffer(b"".join(map(xxh3_128_digest, map(str.encode, names))), _DIGEST)
        self.hashes: Hashes = digests["hash"].copy()
        self._seeds: list[int] = digests["seed"].tolist()

    def packed(self, contents: Iterable[bytes]) -> list[bytes]:
        """The entry of each key's JSON."""
        return [
            b"%b%08x" % (content, zlib.crc32(content, seed))
            for content, seed in zip(contents, self._seeds, strict=True)
        ]

    def unpacked(self, entries: Sequence[bytes]) -> list[Any]:
        """The value of each key's entry; None if that is empty or damaged."""
        contents = [
            content
            if b"%08x" % zlib.crc32(content := entry[:-CHECKSUM], seed) == entry[-CHECKSUM:]
            else b"null"
            for entry, seed in zip(entries, self._seeds, strict=True)
        ]
        try:
            return list(map(orjson.loads, contents))
        except ValueError:
            return [None] * len(contents)
