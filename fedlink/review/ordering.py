"""Which doubtful pairs to ask about first: those whose answers would settle most others."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from fedlink.core.results import Evidence
from fedlink.model.explanation import DIFFERENCE

_LEADING = 20

T = TypeVar("T")


def reason_for_doubt(evidence: Sequence[Evidence]) -> str:
    """The class of difference between the pair's names, which is what a decision teaches about."""
    return next((part.source_path for part in evidence if part.source_path.startswith(DIFFERENCE)), "")


def most_telling_first(reasons: Mapping[T, str]) -> list[T]:
    """The pairs are given most doubtful first.

    A decision teaches the next run about the pairs that are in doubt for the same reason. So each reason
    gets leading places in proportion to its pairs, and the rest keep their order.
    """
    by_reason: dict[str, list[T]] = defaultdict(list)
    for pair, reason in reasons.items():
        by_reason[reason].append(pair)
    settled = {
        pair: (len(pairs) - 1) / (place + 1)
        for pairs in by_reason.values()
        for place, pair in enumerate(pairs)
    }
    leading = sorted((pair for pair in reasons if settled[pair] >= 1), key=lambda pair: -settled[pair])
    return list(dict.fromkeys([*leading[:_LEADING], *reasons]))


def many_rows_first(items: Sequence[T], doubt: Callable[[T], int], rows: Callable[[T], int]) -> list[T]:
    """Items of equal doubt share out their places anew: the one that settles most rows gets the first."""
    by_doubt: dict[int, list[T]] = defaultdict(list)
    for item in sorted(items, key=lambda item: -rows(item)):
        by_doubt[doubt(item)].append(item)
    waiting = {level: iter(equals) for level, equals in by_doubt.items()}
    return [next(waiting[doubt(item)]) for item in items]
