"""The class of difference between the names of each pair."""

from collections.abc import Collection, Sequence
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from fedlink.alignment.comparer import Compared
from fedlink.alignment.comparisons import Comparison
from fedlink.alignment.differences import Difference, classify
from fedlink.alignment.usage import Usage, learn_usage
from fedlink.core.arrays import Flags, Floats, Indices
from fedlink.core.text import fold
from fedlink.graph.graph import QUALIFIER, Graph
from fedlink.kinds.parsers.names import split_qualifiers
from fedlink.kinds.parsers.word_alignment import words_of
from fedlink.kinds.placeholders import names_nobody
from fedlink.kinds.priors import DIFFERING, EQUAL
from fedlink.model.values import Values

# Duplicates have no sides.
_MIRRORED = {
    Difference.TARGET_WORDS: Difference.SOURCE_WORDS,
    Difference.TARGET_NUMBER: Difference.SOURCE_NUMBER,
}
_MOST_VALUES = 5
_LONGEST_VALUE = 80


class Differences(NamedTuple):
    """Each pair's class, and the rarity, from 0 to 1, of the rarest word that nothing accounts for.

    Two names are `in_one_place` if they differ but for a qualifier, as `Dover, Ohio` and `Ohio Gazette` do.
    """

    classes: Indices
    rarity: Floats
    in_one_place: Flags

    @classmethod
    def none(cls, size: int) -> "Differences":
        return cls(np.zeros(size, np.int64), np.zeros(size), np.zeros(size, bool))

    def followed_by(self, more: "Differences") -> "Differences":
        return Differences._make(map(np.append, self, more))


def usage_of(values: Values, key: Comparison | None) -> Usage:
    """What the names of the sources and of the targets at hand show."""
    if key is None:
        return Usage()
    sources = key.source.column(values.source, values.source.entities().tolist())
    if values.is_one_dataset:
        # Two records that differ by a slip may be duplicates, so they show nothing.
        return Usage(learn_usage(sources).harmless)
    return learn_usage(sources, key.target.column(values.target, values.target.entities().tolist()))


def find_differences(
    values: Values, key: Comparison, usage: Usage, pairs: tuple[Indices, Indices], compared: Compared
) -> Differences:
    """The differences of the two names that the key found most alike."""
    found, columns = Differences.none(len(pairs[0])), values.columns(key)
    found.classes[compared.qualified & (compared.similarity >= EQUAL)] = Difference.TARGET_QUALIFIER
    is_equal = columns.spelling[compared.ours] == columns.spelling[compared.theirs]
    # Han characters may differ and yet be read alike.
    found.classes[compared.similarity < EQUAL] = Difference.SLIP
    found.classes[(compared.similarity < DIFFERING) & ~is_equal] = Difference.UNRELATED
    due = np.flatnonzero((compared.similarity >= DIFFERING) & (~is_equal | compared.ours_qualified))
    corpus = values.corpora.get(key) or columns.corpus
    of_source = cache(partial(_other_words, values.source))
    of_target = cache(partial(_other_words, values.target))
    cells = (each[due].tolist() for each in (*pairs, compared.ours, compared.theirs, compared.ours_qualified))
    for pair, left, right, a, b, is_qualified in zip(due.tolist(), *cells, strict=True):
        ours, theirs = columns.texts[a], columns.texts[b]
        other_words = partial(of_source, left), partial(of_target, right)
        words: list[str]
        if is_qualified and is_equal[pair]:
            whole = _with_qualifier(ours, key.source.texts(values.source, left))
            difference = min(
                classify(whole, theirs, usage, False, other_words)[0], Difference.SOURCE_QUALIFIER
            )
            # A qualifier's rarity counts already, as that of a neighbour.
            words = []
        else:
            difference, words = classify(ours, theirs, usage, key.kind.is_personal, other_words)
        if difference != Difference.FORM or compared.similarity[pair] < EQUAL:
            found.classes[pair], found.rarity[pair] = difference, corpus.rarest(words)
        if difference >= Difference.ENDING and not key.kind.is_personal:
            found.in_one_place[pair] = _holds_qualifier(theirs, ours) or _holds_qualifier(ours, theirs)
    found.classes[_names_nobody(values, key, compared.ours)] = Difference.PLACEHOLDER
    if values.is_one_dataset:
        found.classes[_names_nobody(values, key, compared.theirs)] = Difference.PLACEHOLDER
        for theirs_only, ours_only in _MIRRORED.items():
            found.classes[found.classes == theirs_only] = ours_only
    return found


def _holds_qualifier(name: str, other: str) -> bool:
    qualifiers = split_qualifiers(other)[1]
    return bool(qualifiers) and all(qualifier in name for qualifier in qualifiers)


def _names_nobody(values: Values, key: Comparison, names: Indices) -> Flags:
    texts, distinct = values.columns(key).texts, np.unique(names).tolist()
    return np.isin(
        names,
        [
            name
            for name in distinct
            if name and (names_nobody(texts[name]) or fold(texts[name]) in values.overused_names)
        ],
    )


def _with_qualifier(bare: str, written: Sequence[str]) -> str:
    return next((name for name in written if fold(bare) in fold(name)), written[0])


def _other_words(graph: Graph, entity: int) -> Collection[str]:
    """The words of an entity's qualifiers and other short values.

    A value that holds its name is left out, since it may be that of a part or a relative.
    """
    own = fold(graph.label(entity))
    texts = [
        value for path in graph.value_paths(entity) for value in graph.values(entity, path)[:_MOST_VALUES]
    ]
    texts += [graph.label(node) for node in graph.along(entity, QUALIFIER)]
    short = (text for text in texts if len(text) <= _LONGEST_VALUE and own not in fold(text))
    return frozenset(chain.from_iterable(map(words_of, short)))
