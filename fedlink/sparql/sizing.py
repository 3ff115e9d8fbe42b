"""How many keys to put in a batch, and how many rows to allow it."""

import math
from dataclasses import dataclass

MOST_ROWS = 10_000
_AIMED_ROWS = 3_000
_FIRST_GUESS = 16.0
# Virtuoso takes 4,094 values, and a key can have a few spellings.
_MOST_KEYS = 1_300
# Of the time limit, since the next batch's keys may cost more.
_AIMED_SHARE_OF_TIME = 0.2
_MOST_GROWTH = 3


@dataclass
class Sizing:
    """What one kind of query has shown so far. Recent batches count most.

    With a `time_limit`, batches are also kept to the `timely` number of keys, which their times show.
    """

    rows: float = 0.0
    keys: float = 0.0
    bearable: float = _MOST_KEYS
    last_borne: int = 0
    time_limit: float | None = None
    timely: float = _MOST_KEYS

    @property
    def is_informed(self) -> bool:
        return self.keys > 0

    @property
    def rows_per_key(self) -> float:
        return max(self.rows / self.keys, 0.01) if self.keys else _FIRST_GUESS

    def as_guess(self) -> "Sizing":
        """A start for a related query, which its own first batch will outweigh."""
        keys = min(self.keys, 10.0)
        return Sizing(self.rows_per_key * keys, keys, self.bearable, 0, self.time_limit, self.timely)

    def batch_size(self, waiting: int, most: int, cap: int | None) -> int:
        """Equal batches for the waiting keys, so that no request is spent on a small remainder."""
        most = min(most, int(self.bearable), int(self.timely))
        size = max(1, min(most, int(aimed_rows(cap) / self.rows_per_key)))
        if waiting <= min(most, size * 1.25):
            return waiting
        return math.ceil(waiting / math.ceil(waiting / size))

    def limit(self, keys: int, per_key: int, cap: int | None) -> int:
        """Room for the expected rows and a few hubs. Any more could be spent on one huge hub."""
        roomy = max(int(2 * keys * self.rows_per_key), _AIMED_ROWS) + 2 * per_key
        return min(keys * per_key + 1, roomy, cap or MOST_ROWS, MOST_ROWS)

    def observe(self, keys: int, rows: int) -> None:
        # A small batch says little, so it displaces little.
        memory = 1 - 0.4 * min(1.0, keys / self.keys) if self.keys else 0.0
        self.rows = self.rows * memory + rows
        self.keys = self.keys * memory + keys

    def went_well(self, keys: int, seconds: float) -> None:
        self.last_borne = keys
        if self.time_limit:
            fitting = keys * _AIMED_SHARE_OF_TIME * self.time_limit / max(seconds, 1e-3)
            self.timely = max(1, min(fitting, max(self.timely, _MOST_GROWTH * keys)))
        # Growth is slow, since each step too far costs the server a timeout.
        if 2 * keys >= self.bearable:
            self.bearable = min(_MOST_KEYS, self.bearable * 1.1 + 1)

    def was_too_heavy(self, keys: int, *, is_half: bool) -> None:
        # If the other half passed, then a key is to blame, not the size.
        if not is_half or keys > self.last_borne + 1:
            self.bearable = max(1, min(self.bearable, keys / 2))


def aimed_rows(cap: int | None) -> int:
    return min(_AIMED_ROWS, int(0.65 * cap)) if cap else _AIMED_ROWS
