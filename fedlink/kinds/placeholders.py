"""Values that stand for "not known", and names that name nobody."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import TypeVar

from fedlink.core.text import fold

Value = TypeVar("Value", bound=Hashable)

# What tables hold for "unknown". Other numbers may truly be 0, but then 0 is too common to tell much.
PLACEHOLDERS = frozenset({"", "-", "--", "?", "0", "n/a", "null", "none", "unknown"})

# With one more word, as in "Unknown artist", these still name nobody.
_UNKNOWN = frozenset({
    "unknown", "unidentified", "unnamed", "anonymous", "various", "unbekannt", "unbekannter", "anonym",
    "anonyme", "inconnu", "inconnue", "anonimo", "desconocido", "desconhecido", "ignoto", "sconosciuto",
    "onbekend", "anoniem", "nieznany", "okand", "ukendt",
})  # fmt: skip
_NO_NAME = _UNKNOWN | {
    *("anon", "none", "null", "n a", "n n", "s n", "tba", "tbd", "sine nomine"),
    *("not stated", "not known", "not given", "not available", "not applicable", "no name", "no author"),
    *("untitled", "no title", "ohne titel", "sans titre", "sin titulo", "senza titolo", "zonder titel"),
}
_LEAST_HOLDERS = 5
_LEAST_SHARE = 0.02
_LEAD = 3
_MOST_OVERUSED = 3
_NEARLY_UNIQUE = 0.6


def names_nobody(name: str) -> bool:
    folded = fold(name)
    words = folded.split()
    return folded in _NO_NAME or (len(words) == 2 and not _UNKNOWN.isdisjoint(words) and name[1:].islower())


def overused(values: Iterable[Value]) -> list[Value]:
    """The few values that stand far out in a column whose others hardly repeat, as 1900-01-01 does."""
    counts = Counter(values)
    commonest = counts.most_common(_MOST_OVERUSED + 1)
    least = max(_LEAST_HOLDERS, _LEAST_SHARE * counts.total())
    for size in range(min(_MOST_OVERUSED, len(counts) - _LEAST_HOLDERS), 0, -1):
        others = counts.total() - sum(count for _, count in commonest[:size])
        stands_out = commonest[size - 1][1] >= max(least, _LEAD * commonest[size][1])
        if stands_out and len(counts) - size >= _NEARLY_UNIQUE * others:
            return [value for value, _ in commonest[:size]]
    return []
