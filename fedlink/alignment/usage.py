"""Which differences between names are harmless in a dataset, and which set two entities apart.

The data shows both without any link. Two names of one entity differ harmlessly, as a plural or a synonym
does. Two entities whose names differ in one word, as nitrate and nitrite do, show that the word matters.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations

from rapidfuzz.distance import Prefix

from fedlink.kinds.parsers.word_alignment import is_mark, words_of

_MOST_NAMES = 12_000
_MOST_ALIASES = 12
_LONGEST_NAME = 8
# More entities than this around the same words share a frame, such as "University of", and are no relatives.
_LARGEST_FAMILY = 8
_LEAST_ENTITIES = 2
_HARMLESS_MAJORITY = 2
_MOST_EDITS = 3000
_SHORTEST_STEM = 3
_LONGEST_ENDING = 4


@dataclass(frozen=True)
class Usage:
    """Edits, as `edits_between` writes them."""

    harmless: frozenset[str] = frozenset()
    telling: frozenset[str] = frozenset()

    def verdict(self, one: str, other: str = "") -> bool | None:
        """Whether it is harmless to replace a word by the other, or to add it. None if that is not known."""
        for edit in edits_between(one, other):
            if edit in self.harmless or edit in self.telling:
                return edit in self.harmless
        return None


def edits_between(one: str, other: str) -> list[str]:
    """The two words, and then their endings if they have one stem. A word that is added replaces nothing."""
    a, b = sorted((one, other))
    stem = Prefix.similarity(a, b)
    has_endings = stem >= _SHORTEST_STEM and max(len(a), len(b)) - stem <= _LONGEST_ENDING
    return [f"{a}/{b}", f"-{a[stem:]}/-{b[stem:]}"] if has_endings else [f"{a}/{b}"]


def learn_usage(*datasets: Iterable[Sequence[str]]) -> Usage:
    """Each dataset is the names of some entities, the main name first."""
    within: Counter[str] = Counter()
    between: Counter[str] = Counter()
    for entities in datasets:
        of_one: dict[int, set[str]] = defaultdict(set)
        for one, other, edits in _neighbours_in_spelling(entities):
            if one == other:
                of_one[one].update(edits)
            else:
                between.update(edits)
        within.update(chain.from_iterable(map(sorted, of_one.values())))
    harmless = [
        edit
        for edit, count in within.most_common(_MOST_EDITS)
        if count >= max(_LEAST_ENTITIES, _HARMLESS_MAJORITY * between[edit])
    ]
    telling = [edit for edit, count in between.most_common(_MOST_EDITS) if count > within[edit]]
    return Usage(frozenset(harmless), frozenset(telling))


def _neighbours_in_spelling(entities: Iterable[Sequence[str]]) -> Iterator[tuple[int, int, list[str]]]:
    """The entities of each two names that differ in one word, and the edits."""
    # For the rest of a name's words: each word beside them, with the entity that has it.
    frames: dict[tuple[str, ...], list[tuple[str, int]]] = defaultdict(list)
    names_read = 0
    for entity, names in enumerate(entities):
        for words in dict.fromkeys(tuple(sorted(words_of(name))) for name in names[:_MOST_ALIASES]):
            if len(words) <= _LONGEST_NAME:
                for rest, word in _frames(words):
                    frames[rest].append((word, entity))
        if (names_read := names_read + min(len(names), _MOST_ALIASES)) > _MOST_NAMES:
            break
    for held in (held for held in frames.values() if len(held) > 1):
        holders = defaultdict(set)
        for word, entity in held:
            holders[word].add(entity)
        if 1 < len(holders) <= _LARGEST_FAMILY:
            for (a, ours), (b, theirs) in combinations(holders.items(), 2):
                if both := ours & theirs:
                    yield min(both), min(both), edits_between(a, b)
                elif not (is_mark(a) or is_mark(b)):
                    yield min(ours), min(theirs), edits_between(a, b)


def _frames(words: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    yield words, ""
    if len(words) == 1:
        # A name of one word has no rest, so it meets those that begin as it does.
        yield ("", words[0][: _SHORTEST_STEM + 2]), words[0]
        return
    for place, word in enumerate(words):
        yield words[:place] + words[place + 1 :], word
