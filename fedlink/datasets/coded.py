"""A column of texts as numbers, so that what is done to a text is done once, however often it occurs."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fedlink.core.arrays import Flags, Indices, Numbering, renumbered


@dataclass(frozen=True)
class Coded:
    """Row `i` is `texts[codes[i]]`. The texts are distinct, and not all need be in use."""

    texts: Sequence[str]
    codes: Indices

    @staticmethod
    def of(texts: Iterable[str], numbering: Numbering | None = None) -> "Coded":
        numbering = Numbering() if numbering is None else numbering
        return Coded(numbering.texts, numbering.of(texts))

    @staticmethod
    def joined(columns: Sequence["Coded"]) -> "Coded":
        filled = [column for column in columns if len(column)] or [Coded.of(())]
        if all(column.texts is filled[0].texts for column in filled):
            return Coded(filled[0].texts, np.concatenate([column.codes for column in filled]))
        numbering = Numbering()
        return Coded(numbering.texts, np.concatenate([column.numbers_in(numbering) for column in filled]))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Indices | Flags) -> "Coded":
        return Coded(self.texts, self.codes[rows])

    def tolist(self) -> list[str]:
        return list(map(self.texts.__getitem__, self.codes.tolist()))

    @cached_property
    def _compact(self) -> tuple[list[str], Indices]:
        used, places = renumbered(self.codes, len(self.texts))
        return Coded(self.texts, used).tolist(), places

    @property
    def used(self) -> list[str]:
        """The texts that occur, in no particular order."""
        return self._compact[0]

    def spread(self, results: Iterable[object], dtype: type) -> np.ndarray:
        """For each row, the one of `results` that goes with its text in `used`."""
        return np.asarray(np.fromiter(results, dtype, len(self.used))[self._compact[1]])

    def test(self, holds: Callable[[str], object]) -> Flags:
        return self.spread(map(bool, map(holds, self.used)), bool)

    def map(self, change: Callable[[str], str]) -> "Coded":
        changed = list(map(change, self.used))
        return self if changed == self.used else Coded.of(changed)[self._compact[1]]

    def ranks(self) -> Indices:
        """Numbers that sort as the rows' texts do."""
        order = sorted(range(len(self.used)), key=self.used.__getitem__)
        return self.spread(np.argsort(order), np.int64)

    def numbers_in(self, numbering: Numbering) -> Indices:
        """Texts that are new to the numbering join it in the order of their first rows."""
        if self.texts is numbering.texts or not len(self):
            return self.codes
        used, places = self._compact
        first_rows = np.full(len(used), len(places))
        np.minimum.at(first_rows, places, np.arange(len(places)))
        order, numbers = np.argsort(first_rows), np.empty(len(used), np.int64)
        numbers[order] = numbering.of(map(used.__getitem__, order.tolist()))
        return numbers[places]
