"""How a batch of entries is cut into blocks, and the listing that says where each is. A stored format."""

import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from fedlink.core.arrays import Indices, lengths
from fedlink.sparql.cache.packing import HASH, Hashes

# An entry's place is its block's number times this, plus its line in the block.
# An entry has at least ten bytes with its line break, so a block never has more lines.
LINES_A_BLOCK = 2**12
# A larger block is read in fewer steps, but a single entry then costs more.
_BYTES_A_BLOCK = 2**15

_HEADER = struct.Struct("<dq")
_ROW = np.dtype([("hash", HASH), ("place", "<u4")])
_CHECKSUM = 4


@dataclass(frozen=True)
class Listing:
    """When a batch was stored, its size in bytes, and the hash and place of each entry."""

    stored: float
    size: int
    hashes: Hashes
    places: Indices

    def packed(self) -> bytes:
        rows = np.empty(len(self.hashes), _ROW)
        rows["hash"], rows["place"] = self.hashes, self.places
        content = _HEADER.pack(self.stored, self.size) + rows.tobytes()
        return content + _checksum(content)

    @classmethod
    def unpacked(cls, value: bytes) -> Self | None:
        """None if it is damaged."""
        content = value[:-_CHECKSUM]
        if not content or _checksum(content) != value[-_CHECKSUM:]:
            return None
        stored, size = _HEADER.unpack_from(content)
        rows = np.frombuffer(content, _ROW, offset=_HEADER.size)
        return cls(stored, size, rows["hash"], rows["place"].astype(np.int64))


def cut_into_blocks(
    hashes: Hashes, entries: Sequence[bytes], stored: float
) -> tuple[Listing, dict[int, bytes]]:
    """A block holds the entries that begin within its bytes, one a line."""
    sizes = lengths(entries) + 1
    block_of = (sizes.cumsum() - sizes) // _BYTES_A_BLOCK
    first_of_block = np.searchsorted(block_of, block_of)
    places = block_of * LINES_A_BLOCK + np.arange(len(entries)) - first_of_block
    bounds = [*np.unique(first_of_block).tolist(), len(entries)]
    blocks = {int(block_of[start]): b"\n".join(entries[start:end]) for start, end in pairwise(bounds)}
    return Listing(stored, int(sizes.sum()), hashes, places), blocks


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM)
