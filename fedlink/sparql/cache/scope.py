"""The entries of one kind of query at one endpoint, kept in diskcache a batch at a time.

A diskcache item for each entry would cost a million-entity job millions of scattered writes. So batches
are numbered and appended, and a reader indexes their listings in memory. The items are:

    SCOPE               a random epoch, and the number of the last batch
    SCOPE/BATCH         the batch's listing
    SCOPE/BATCH/BLOCK   some of its entries
"""

import secrets
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fedlink.core.arrays import Indices
from fedlink.sparql.cache.key_index import KeyIndex
from fedlink.sparql.cache.listing import LINES_A_BLOCK, Listing, cut_into_blocks
from fedlink.sparql.cache.packing import Hashes

# An entry's address is its batch's number times this, plus its place in the batch.
_PLACES_A_BATCH = 2**32


class Scope:
    """Sees what other processes write too. A new epoch shows that one has cleared the scope."""

    def __init__(self, items: Any, name: str) -> None:
        self._items, self._name = items, name
        self._begin(b"")

    def _begin(self, epoch: bytes) -> None:
        self._epoch, self._last_batch = epoch, 0
        self._index = KeyIndex()
        self._stored: dict[int, float] = {}

    def addresses(self, hashes: Hashes) -> Indices:
        """Where the latest entry of each key is, or 0. It may have been evicted since."""
        self._catch_up()
        return self._index.find(hashes)

    def read(self, hashes: Hashes, oldest: float) -> list[bytes]:
        addresses = self.addresses(hashes).tolist()
        wanted: dict[int, list[int]] = defaultdict(list)
        for position, address in enumerate(addresses):
            if address:
                wanted[address - address % LINES_A_BLOCK].append(position)
        entries = [b""] * len(addresses)
        for start, positions in wanted.items():
            if self._stored[start // _PLACES_A_BATCH] >= oldest:
                lines = self._items.get(self._block_key(start), b"").split(b"\n")
                for position in positions:
                    if (line := addresses[position] - start) < len(lines):
                        entries[position] = lines[line]
        return entries

    def write(self, hashes: Hashes, entries: Sequence[bytes], tag: str, stored: float) -> None:
        listing, blocks = cut_into_blocks(hashes, entries, stored)
        with self._items.transact():
            replaced = self.addresses(hashes)
            batch, epoch = self._last_batch + 1, self._epoch or secrets.token_hex(8).encode()
            # Eviction follows this order, so no listing outlives its blocks.
            self._items.set(f"{self._name}/{batch}", listing.packed(), tag=tag)
            for number, block in blocks.items():
                self._items.set(f"{self._name}/{batch}/{number}", block, tag=tag)
            self._items.set(self._name, b"%b %d" % (epoch, batch), tag=tag)
        self._epoch, self._last_batch = epoch, batch
        self._add({batch: listing})
        if replaced.any():
            self._delete_unused_blocks(replaced[replaced > 0])

    def batches_in_use(self) -> Iterator[tuple[Listing, int]]:
        """Each batch, with the number of its entries that no later one has replaced."""
        self._catch_up()
        for batch, listing in self._listings(after=0, last=self._last_batch).items():
            if count := len(self._addresses_in_use(batch, listing)):
                yield listing, count

    def _catch_up(self) -> None:
        epoch, _, last = self._items.get(self._name, b"").partition(b" ")
        if not last.isdigit():
            epoch, last = b"", b"0"
        if epoch != self._epoch:
            self._begin(epoch)
        if listings := self._listings(after=self._last_batch, last=int(last)):
            self._add(listings)
        self._last_batch = int(last)

    def _listings(self, *, after: int, last: int) -> dict[int, Listing]:
        """In order. The oldest are evicted first, so there is none before one that is missing."""
        found = {}
        for batch in range(last, after, -1):
            if (value := self._items.get(f"{self._name}/{batch}")) is None:
                break
            if listing := Listing.unpacked(value):
                found[batch] = listing
        return dict(reversed(found.items()))

    def _add(self, listings: dict[int, Listing]) -> None:
        self._stored.update((batch, listing.stored) for batch, listing in listings.items())
        self._index.add(
            np.concatenate([listing.hashes for listing in listings.values()]),
            np.concatenate([batch * _PLACES_A_BATCH + listing.places for batch, listing in listings.items()]),
        )

    def _addresses_in_use(self, batch: int, listing: Listing) -> Indices:
        latest = self._index.find(listing.hashes)
        return np.asarray(latest[latest // _PLACES_A_BATCH == batch])

    def _delete_unused_blocks(self, replaced: Indices) -> None:
        """Those of the replaced entries' blocks that hold nothing else, so that --refresh takes no room."""
        unused = set((replaced - replaced % LINES_A_BLOCK).tolist())
        with self._items.transact():
            for batch in {start // _PLACES_A_BATCH for start in unused}:
                for listing in self._listings(after=batch - 1, last=batch).values():
                    used = self._addresses_in_use(batch, listing)
                    unused.difference_update((used - used % LINES_A_BLOCK).tolist())
            for start in unused:
                self._items.delete(self._block_key(start))

    def _block_key(self, address: int) -> str:
        batch, place = divmod(address, _PLACES_A_BATCH)
        return f"{self._name}/{batch}/{place // LINES_A_BLOCK}"
