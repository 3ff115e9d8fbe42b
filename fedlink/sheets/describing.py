"""Which columns describe the value of a linked column, as its dates do an artist, and not the row.

A year of making that is held against an artist's birth loses the link, so a column must give reason.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from fedlink.core.text import fold, tokens
from fedlink.files.tables.layout import predicate_of
from fedlink.graph.roles import axis_of, header_words, kind_at, naming_rank, time_role
from fedlink.kinds.life_span import LIFE_SPAN

_SAMPLE = 300
_LEAST_REPEATED = 5
# How often two rows of one value may differ, as a share of how often any two rows do.
_NOISE = 0.1
_NOISE_WITH_A_HINT = 0.2


class _Agreement(NamedTuple):
    """Of the values with several rows: how many, and how many differ, in fact and if it were by chance."""

    repeated: int
    differing: float
    by_chance: float

    @property
    def proves_dependence(self) -> bool:
        has_enough = self.repeated >= _LEAST_REPEATED and 2 * self.by_chance >= _LEAST_REPEATED
        return has_enough and self.differing <= _NOISE * self.by_chance

    @property
    def refutes_dependence(self) -> bool:
        """One pair of namesakes is always allowed for."""
        return self.differing > 1 + _NOISE_WITH_A_HINT * self.by_chance


def describing_columns(
    column: str,
    names: Sequence[str],
    values: Sequence[str],
    facts: Mapping[str, Sequence[str]],
    linked: Collection[str],
) -> list[str]:
    """`names` are all the headers, and `linked` all the linked columns.

    `values` has each mention's folded name, and `facts` what each possible column has beside it.
    """
    agreement = {name: _agreement(values, own) for name, own in facts.items() if any(own)}
    possible = [name for name in agreement if not agreement[name].refutes_dependence]
    # `Sitter's dates` are about the sitter, even if each artist painted only one.
    others = [other for other in linked if other != column and _topic(other) != _topic(column)]
    possible = [
        name for name in possible if not any(_names(name, other) for other in others if other != name)
    ]
    found = {name for name in possible if _names(name, column) and name not in linked}
    at = names.index(column)
    for side in (names[at + 1 :], names[:at][::-1]):
        # What stands beyond another linked column is likelier to describe that one.
        near = takewhile(lambda name: name not in linked, side)
        found.update(name for name in near if name in possible and agreement[name].proves_dependence)
        # A short sheet has too few repeats to tell. Then a column counts by its place and by what it holds.
        for name in side:
            if name not in found and not (name in possible and _tells_who_or_where(name, facts[name])):
                break
            found.add(name)
    return [name for name in names if name in found]


def _agreement(values: Sequence[str], facts: Sequence[str]) -> _Agreement:
    by_value: dict[str, Counter[str]] = defaultdict(Counter)
    for (value, text), count in Counter(zip(values, facts, strict=True)).items():
        if text:
            by_value[value][fold(text)] += count
    repeated = [texts for texts in by_value.values() if texts.total() > 1]
    # Each value counts once, or one artist's thousand rows would make any other column look constant.
    anywhere = _share_differing(Counter(text for texts in by_value.values() for text in texts))
    return _Agreement(len(repeated), sum(map(_share_differing, repeated)), anywhere * len(repeated))


def _share_differing(texts: Counter[str]) -> float:
    """Of the pairs of rows."""
    rows = texts.total()
    return 1 - sum(count * (count - 1) for count in texts.values()) / (rows * (rows - 1)) if rows > 1 else 0


def _topic(header: str) -> str:
    """`artist` for `Artist name`, `artistName` and `name of artist`."""
    words = header_words(predicate_of(header)) if header.isascii() else tokens(header)
    return next((word for word in words if len(word) > 2 and naming_rank(predicate_of(word)) is None), "")


def _names(header: str, column: str) -> bool:
    """Whether a header speaks of the column, as `Artist's dates` does."""
    return bool(topic := _topic(column)) and any(word.startswith(topic) for word in _words(header))


def _words(header: str) -> list[str]:
    return [*tokens(header), *header_words(predicate_of(header))]


def _tells_who_or_where(header: str, facts: Sequence[str]) -> bool:
    """Whether it holds dates of a life, a country, a region or a position."""
    path, texts = predicate_of(header), list(islice(dict.fromkeys(filter(None, facts)), _SAMPLE))
    spans = list(filter(None, map(LIFE_SPAN.cut, texts)))
    if spans and LIFE_SPAN.is_in_column(texts, spans, header_words(path)):
        return True
    kind = kind_at(path, texts, {})
    return bool(axis_of(path)) or kind.is_an_area or (kind.has_roles and time_role(path) in ("start", "end"))
