"""How a target writes one property's values, as its sample shows, so that each is asked for that way."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from fedlink.core.text import tokens
from fedlink.kinds.parsers import names
from fedlink.kinds.parsers.identifiers import layouts_of
from fedlink.kinds.parsers.legal_forms import is_same_form, split_legal_form, without_legal_form
from fedlink.kinds.parsers.letter_case import title_case
from fedlink.kinds.parsers.life_spans import split_life_span
from fedlink.kinds.qualifiers import Qualifier, qualifiers_of

_MOSTLY = 0.7
_OFTEN = 0.15
_LEAST_SAMPLE = 5
_MOST_WORDS = 30
_MOST_LEGAL_FORMS = 16
_FORMS_TO_GUESS = 3
_MOST_ENDINGS = 4
_MOST_WORDS_OF_AN_ENDING = 3
_CASES: dict[str, Callable[[str], str]] = {
    "lower": str.lower,
    "upper": str.upper,
    "first": lambda text: text[:1].upper() + text[1:],
    "title": lambda text: text[:1].upper() + text[1:],
}


@dataclass(frozen=True)
class Facts:
    """What else is known of an entity, which a target may have written into its name."""

    born: str = ""
    died: str = ""
    years: tuple[str, ...] = ()
    # Its other short values, such as its author or its town.
    words: tuple[str, ...] = ()


@dataclass(frozen=True)
class Habits:
    """`endings` are what many values end in, such as a full stop or ` Airport`. `words` are the commonest.

    Headings are `dated` if many have life dates. `layouts` are those of codes. `legal_forms` include what
    stands before them, as in `, Inc.`. `case_is_lost` says that the source's names were all in one case.
    """

    case: str = ""
    decomposed: bool = False
    endings: tuple[str, ...] = ()
    inverted: bool = False
    dated: bool = False
    layouts: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    qualifiers: tuple[Qualifier, ...] = ()
    legal_forms: tuple[str, ...] = ()
    case_is_lost: bool = False

    @classmethod
    def of(cls, texts: Sequence[str], decomposed: bool = False) -> Self:
        """`decomposed` is the habit of the whole dataset, for texts that have no accents to show theirs."""

        def share(test: Callable[[str], object], among: Sequence[str] = texts) -> float:
            return sum(bool(test(text)) for text in among) / max(len(among), _LEAST_SAMPLE)

        case = next((case for case, write in _CASES.items() if share(lambda t: write(t) == t) >= _MOSTLY), "")  # noqa: B023
        bare = (names.split_qualifiers(text)[0] for text in texts)
        last_words = [name.rpartition(" ")[2] for name in bare if " " in name]
        if case == "first" and share(str.islower, last_words) <= 1 - _MOSTLY:
            case = "title"
        inverted = share(lambda text: ", " in text) >= _MOSTLY
        forms = Counter(text[len(rest) :] for text in texts if (rest := without_legal_form(text)) != text)
        words = Counter(word for text in texts for word in dict.fromkeys(tokens(text)) if len(word) > 3)
        return cls(
            case,
            are_decomposed(texts, decomposed),
            (".",) * (share(lambda text: without_legal_form(text).endswith(".")) >= _MOSTLY)
            + common_endings(texts, max(_OFTEN * len(texts), _LEAST_SAMPLE)),
            inverted,
            share(lambda text: split_life_span(text)[1]) >= _OFTEN,
            layouts_of(texts),
            tuple(word for word, count in words.most_common(_MOST_WORDS) if count > 2),
            qualifiers_of(texts, inverted),
            tuple(form for form, _ in forms.most_common(_MOST_LEGAL_FORMS)),
        )

    def corrected_by(self, hits: "Habits") -> Self:
        """With the habits of a job's own hits.

        Those were asked for in every case and order, so they decide these. They were not asked for with
        endings or dates, so they can only add to those.
        """
        return replace(
            self,
            case=hits.case,
            decomposed=hits.decomposed,
            inverted=hits.inverted,
            endings=tuple(dict.fromkeys(self.endings + hits.endings)),
            dated=self.dated or hits.dated,
            qualifiers=tuple(dict.fromkeys(self.qualifiers + hits.qualifiers)),
        )

    def tidy(self, name: str) -> str:
        """Without a catalogue's punctuation, and out of capitals unless the target writes in them."""
        name = names.tidy(name)
        return title_case(name) if name.isupper() and " " in name and self.case != "upper" else name

    def write(self, text: str) -> str:
        text = _CASES[self.case](text) if self.case else text
        if "." in self.endings and text[-1:] not in ".?!":
            text += "."
        return self.normalised(text)

    def normalised(self, text: str) -> str:
        return unicodedata.normalize("NFD", text) if self.decomposed else text

    def with_endings(self, name: str) -> list[str]:
        """A name that has some words of an ending does not get them twice."""
        stems = (_without_words_of(name, ending) + ending for ending in self.endings if ending != ".")
        return [each for each in dict.fromkeys(stems) if each != name]

    def with_legal_forms(self, name: str) -> list[str]:
        """With its legal form as the target writes that, or with the target's commonest if it has none."""
        rest, own = split_legal_form(name)
        if own:
            forms = [form for form in self.legal_forms if is_same_form(form, own)]
        else:
            forms = list(self.legal_forms[:_FORMS_TO_GUESS]) * (len(self.legal_forms) > _FORMS_TO_GUESS)
        return [stem + form for stem in dict.fromkeys([rest, title_case(rest, ())]) for form in forms]


def common_endings(texts: Iterable[str], least: float) -> tuple[str, ...]:
    """The last words, with the space before them, that at least so many texts end in. The commonest first."""
    counts = Counter(
        " " + " ".join(words[-size:])
        for words in map(str.split, texts)
        for size in range(1, min(len(words), _MOST_WORDS_OF_AN_ENDING + 1))
    )
    return tuple(ending for ending, count in counts.most_common(_MOST_ENDINGS) if count >= least)


def _without_words_of(name: str, ending: str) -> str:
    """`Bath railway` and `Bath station` both give `Bath` for ` railway station`."""
    words, own = name.split(" "), ending.lower().split()
    while len(words) > 1 and words[-1].lower() in own:
        words.pop()
    return " ".join(words)


def are_decomposed(texts: Iterable[str], otherwise: bool = False) -> bool:
    """Whether accents mostly follow their letters as marks of their own (NFD), if any text has one."""
    forms = [(unicodedata.is_normalized("NFC", t), unicodedata.is_normalized("NFD", t)) for t in texts]
    telling = [is_decomposed for is_composed, is_decomposed in forms if is_composed != is_decomposed]
    return 2 * sum(telling) > len(telling) if telling else otherwise
