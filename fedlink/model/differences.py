"""The class of difference between the names of each pair."""

from collections.abc import Callable, Collection, Sequence
from functools import cache, partial
from itertools import chain, groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from fedlink.alignment.comparer import Compared
from fedlink.alignment.comparisons import Comparison
from fedlink.alignment.differences import Difference, TwoNames
from fedlink.alignment.usage import Usage, learn_usage
from fedlink.core.arrays import Flags, Floats, Indices, distinct
from fedlink.core.text import fold
from fedlink.graph.graph import Graph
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
    classes, rarity, found.in_one_place[due] = _classed(
        values, key, usage, (pairs[0][due], pairs[1][due]), Compared._make(each[due] for each in compared)
    )
    counts = (classes != Difference.FORM) | (compared.similarity[due] < EQUAL)
    found.classes[due[counts]], found.rarity[due[counts]] = classes[counts], rarity[counts]
    found.classes[_names_nobody(values, key, compared.ours)] = Difference.PLACEHOLDER
    if values.is_one_dataset:
        found.classes[_names_nobody(values, key, compared.theirs)] = Difference.PLACEHOLDER
        for theirs_only, ours_only in _MIRRORED.items():
            found.classes[found.classes == theirs_only] = ours_only
    return found


def _classed(
    values: Values, key: Comparison, usage: Usage, pairs: tuple[Indices, Indices], compared: Compared
) -> Differences:
    """A source's namesakes all differ from it in one way, so they are taken together."""
    found, columns = Differences.none(len(pairs[0])), values.columns(key)
    texts, corpus = columns.texts, values.corpora.get(key) or columns.corpus
    of_source, of_target = _other_words(values.source, pairs[0]), _other_words(values.target, pairs[1])
    by_qualifier = compared.ours_qualified & (
        columns.spelling[compared.ours] == columns.spelling[compared.theirs]
    )
    qualified = distinct(pairs[0][by_qualifier]).tolist()
    written = dict(zip(qualified, key.source.column(values.source, qualified), strict=True))
    alike = pairs[0], compared.ours, compared.theirs, by_qualifier
    order = np.lexsort(alike[::-1])
    rows = zip(*(each[order].tolist() for each in (*alike, pairs[1])), strict=True)
    classes, rarity, in_one_place = [], [], []
    for (left, a, b, is_by_qualifier), namesakes in groupby(rows, itemgetter(0, 1, 2, 3)):
        ours, theirs, our_words = texts[a], texts[b], partial(of_source, left)
        if is_by_qualifier:
            names = TwoNames(_with_qualifier(ours, written[left]), theirs, usage, False)
        else:
            names = TwoNames(ours, theirs, usage, key.kind.is_personal)
        shares_place = not key.kind.is_personal and (
            _holds_qualifier(theirs, ours) or _holds_qualifier(ours, theirs)
        )
        for *_, right in namesakes:
            difference, words = names.classify((our_words, partial(of_target, right)))
            classes.append(difference)
            # A qualifier's rarity counts already, as that of a neighbour.
            rarity.append(corpus.rarest(words) if words and not is_by_qualifier else 0.0)
            in_one_place.append(shares_place)
    found.classes[order], found.rarity[order], found.in_one_place[order] = classes, rarity, in_one_place
    found.classes[by_qualifier] = np.minimum(found.classes[by_qualifier], Difference.SOURCE_QUALIFIER)
    found.in_one_place[found.classes < Difference.ENDING] = False
    return found


def _holds_qualifier(name: str, other: str) -> bool:
    qualifiers = split_qualifiers(other)[1]
    return bool(qualifiers) and all(qualifier in name for qualifier in qualifiers)


def _names_nobody(values: Values, key: Comparison, names: Indices) -> Flags:
    texts = values.columns(key).texts
    return np.isin(
        names,
        [
            name
            for name in distinct(names).tolist()
            if name and (names_nobody(texts[name]) or fold(texts[name]) in values.overused_names)
        ],
    )


def _with_qualifier(bare: str, written: Sequence[str]) -> str:
    return next((name for name in written if fold(bare) in fold(name)), written[0])


def _other_words(graph: Graph, entities: Indices) -> Callable[[int], Collection[str]]:
    """Gives the words of the qualifiers and other short values of one of these entities.

    A value that holds its name is left out, since it may be that of a part or a relative.
    """
    entities = distinct(entities)
    texts_of = dict(zip(entities.tolist(), graph.all_values(entities, _MOST_VALUES), strict=True))

    @cache
    def words(entity: int) -> Collection[str]:
        own = fold(graph.label(entity))
        short = [text for text in texts_of[entity] if len(text) <= _LONGEST_VALUE and own not in fold(text)]
        return frozenset(chain.from_iterable(map(words_of, short)))

    return words
