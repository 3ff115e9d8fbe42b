"""The class of what two names do not share. Of several differences, the gravest gives the class."""

from collections.abc import Callable, Collection, Sequence
from enum import IntEnum, auto

from fedlink.alignment.usage import Usage
from fedlink.core.text import fold
from fedlink.kinds.parsers.names import abbreviates
from fedlink.kinds.parsers.persons import parse_name
from fedlink.kinds.parsers.word_alignment import Alignment, Variation, align_words, is_mark, words_of


class Difference(IntEnum):
    """From the slightest to the gravest."""

    NONE = 0
    # A proper name is only an alias of the target, and no other candidate's main name.
    ALIAS = auto()
    # Small words, abbreviations, spaces or an acronym.
    FORM = auto()
    # A word in a form that the aliases of one entity vary in too, as they do in a plural.
    USUAL = auto()
    TARGET_QUALIFIER = auto()
    # A word that such aliases add, drop or replace. In another name it may matter.
    OPTIONAL_WORD = auto()
    ORDER = auto()
    # Words that the other entity has among its other values, such as its town.
    KNOWN_WORDS = auto()
    MIDDLE_NAME = auto()
    # One letter for a word. Many other words begin with it too.
    INITIAL = auto()
    ENDING = auto()
    SLIP = auto()
    TARGET_WORDS = auto()
    SOURCE_QUALIFIER = auto()
    SOURCE_WORDS = auto()
    TARGET_NUMBER = auto()
    SOURCE_NUMBER = auto()
    # A slip or an ending by which the data tells other entities apart.
    TELLING_SPELLING = auto()
    OTHER_WORDING = auto()
    OTHER_WORD = auto()
    OTHER_NUMBER = auto()
    # A name such as "Anonymous", equal or not.
    PLACEHOLDER = auto()
    UNRELATED = auto()

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


_OF_A_VARIATION = {
    Variation.SHORTENED: Difference.FORM,
    Variation.ENDING: Difference.ENDING,
    Variation.SLIP: Difference.SLIP,
}
_ADDED = (Difference.SOURCE_WORDS, Difference.TARGET_WORDS)
# Gives the words of an entity's other values. It is asked only where they matter.
OtherWords = Callable[[], Collection[str]]
# The class, and the words that nothing accounts for.
Classed = tuple[Difference, list[str]]


class TwoNames:
    """What two names show by themselves. It is worked out once for all the namesakes that hold them."""

    def __init__(self, ours: str, theirs: str, usage: Usage, of_persons: bool) -> None:
        self._ours, self._theirs, self._of_persons = ours, theirs, of_persons
        self._found: list[Difference] = []
        self._left_over: tuple[list[str], list[str]] = [], []
        self._has_other_number = False
        self._by_unknown_words: dict[tuple[str, ...], Classed] = {}
        self._settled = self._align(usage)

    def _align(self, usage: Usage) -> Difference | None:
        """The class, if no other value of the two entities can change it."""
        ours, theirs = self._ours, self._theirs
        aligned = align_words(ours, theirs)
        if not any(aligned):
            return _of_order(words_of(ours), words_of(theirs))
        if aligned.ours and aligned.theirs and _is_acronym(ours, theirs):
            return Difference.FORM
        are_terms = not self._of_persons and ours.islower() and theirs[1:].islower()
        self._found = [_of_variants(a, b, how, usage, are_terms) for a, b, how in aligned.variants]
        self._left_over = a, b = _without_harmless(aligned, usage)
        self._has_other_number = _has_other_number(a, b)
        if len(a) + len(b) < len(aligned.ours) + len(aligned.theirs):
            self._found.append(Difference.OPTIONAL_WORD)
        if len(a) + len(b) == 1 and _abbreviates_the_rest((a or b)[0], ours if a else theirs):
            return max([*self._found, Difference.FORM])
        return None

    def classify(self, other_words: tuple[OtherWords, OtherWords]) -> Classed:
        """`other_words` are the source's and the target's."""
        if self._settled is not None:
            return self._settled, []
        a, b = self._left_over
        if not self._has_other_number:
            a, b = a and _not_among(a, other_words[1]), b and _not_among(b, other_words[0])
        if (key := (*a, "", *b)) not in self._by_unknown_words:
            self._by_unknown_words[key] = self._of_unknown_words(a, b)
        return self._by_unknown_words[key]

    def _of_unknown_words(self, a: list[str], b: list[str]) -> Classed:
        found = self._found + [Difference.KNOWN_WORDS] * ((a, b) != self._left_over)
        longer = self._ours if a else self._theirs
        if self._of_persons and bool(a) != bool(b) and _is_in_the_middle(a or b, longer):
            return max([*found, Difference.MIDDLE_NAME]), []
        gravest = max([*found, _of_words(a, b)])
        if gravest in _ADDED and max(found, default=Difference.NONE) >= Difference.INITIAL:
            # Words are only added if one name holds the other. `Old Westport Mill` does not hold `Port Mill`.
            return Difference.OTHER_WORDING, a + b
        return gravest, a + b


def _of_words(ours: Sequence[str], theirs: Sequence[str]) -> Difference:
    if _has_other_number(ours, theirs):
        return Difference.OTHER_NUMBER
    if ours and theirs:
        return Difference.OTHER_WORD if len(ours) == len(theirs) == 1 else Difference.OTHER_WORDING
    if ours:
        return Difference.SOURCE_NUMBER if is_mark(ours[-1]) and len(ours) < 3 else Difference.SOURCE_WORDS
    if theirs:
        return (
            Difference.TARGET_NUMBER if is_mark(theirs[-1]) and len(theirs) < 3 else Difference.TARGET_WORDS
        )
    return Difference.FORM


def _has_other_number(ours: Sequence[str], theirs: Sequence[str]) -> bool:
    return any(map(is_mark, ours)) and any(map(is_mark, theirs))


def _of_variants(one: str, other: str, how: Variation, usage: Usage, are_terms: bool) -> Difference:
    if how is Variation.SHORTENED and min(len(one), len(other)) == 1 and (one + other).isalpha():
        return Difference.INITIAL
    if how is Variation.SHORTENED or (harmless := usage.verdict(one, other)) is None:
        # The terms of a vocabulary are seldom mistyped, and often a letter apart.
        return Difference.TELLING_SPELLING if are_terms and how is Variation.SLIP else _OF_A_VARIATION[how]
    return Difference.USUAL if harmless else Difference.TELLING_SPELLING


def _without_harmless(aligned: Alignment, usage: Usage) -> tuple[list[str], list[str]]:
    if not usage.harmless:
        return aligned.ours, aligned.theirs
    return (
        [a for a in aligned.ours if not any(usage.verdict(a, b) for b in ("", *aligned.theirs))],
        [b for b in aligned.theirs if not any(usage.verdict(a, b) for a in ("", *aligned.ours))],
    )


def _not_among(words: list[str], other_words: OtherWords) -> list[str]:
    known = other_words()
    # A short number or a letter is in some value by chance.
    return [word for word in words if word not in known or len(word) < 3]


def _of_order(a: tuple[str, ...], b: tuple[str, ...]) -> Difference:
    """A name that is turned about, as `Lovelace, Ada` is, keeps the order of its words."""
    if sorted(a) != sorted(b) or any(a[place:] + a[:place] == b for place in range(len(a) + 1)):
        return Difference.FORM
    # 2 mg in 5 ml is not 5 mg in 2 ml.
    only_numbers_moved = all(x == y or (x.isdigit() and y.isdigit()) for x, y in zip(a, b, strict=True))
    return Difference.OTHER_NUMBER if only_numbers_moved else Difference.ORDER


def _is_acronym(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    return short.isupper() and abbreviates(fold(short), fold(long))


def _abbreviates_the_rest(word: str, name: str) -> bool:
    return word.upper() in name and abbreviates(word, fold(name.replace(word.upper(), "")))


def _is_in_the_middle(words: Sequence[str], name: str) -> bool:
    return set(parse_name(name).other_names[1:]).issuperset(words)
