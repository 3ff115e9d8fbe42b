"""How a target writes one property's values, as its sample shows, so that each is asked for that way."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from fedlink.core.text import tokens
from fedlink.kinds.parsers import names
from fedlink.kinds.parsers.dates import split_life_dates
from fedlink.kinds.parsers.identifiers import layouts_of

_MOSTLY = 0.7
_OFTEN = 0.15
_LEAST_SAMPLE = 5
_MOST_WORDS = 30
_CASES: dict[str, Callable[[str], str]] = {
    "lower": str.lower,
    "upper": str.upper,
    "first": lambda text: text[:1].upper() + text[1:],
}


@dataclass(frozen=True)
class Facts:
    """What else is known of an entity, which a target may have written into its name."""

    born: str = ""
    died: str = ""


@dataclass(frozen=True)
class Habits:
    """`endings` are what many values end in, such as a full stop or ` Airport`. `words` are the commonest.

    Headings are `dated` if many have life dates. `layouts` are those of codes.
    """

    case: str = ""
    decomposed: bool = False
    endings: tuple[str, ...] = ()
    inverted: bool = False
    dated: bool = False
    layouts: tuple[str, ...] = ()
    words: tuple[str, ...] = ()

    @classmethod
    def of(cls, texts: Sequence[str], decomposed: bool = False) -> Self:
        """`decomposed` is the habit of the whole dataset, for texts that have no accents to show theirs."""

        def share(test: Callable[[str], object], among: Sequence[str] = texts) -> float:
            return sum(bool(test(text)) for text in among) / max(len(among), _LEAST_SAMPLE)

        last_words = Counter(text[text.rindex(" ") :] for text in texts if " " in text)
        least = max(_OFTEN * len(texts), _LEAST_SAMPLE)
        words = Counter(word for text in texts for word in dict.fromkeys(tokens(text)) if len(word) > 3)
        return cls(
            next((case for case, write in _CASES.items() if share(lambda t: write(t) == t) >= _MOSTLY), ""),  # noqa: B023
            are_decomposed(texts, decomposed),
            (".",) * (share(lambda text: text.endswith(".")) >= _MOSTLY)
            + tuple(word for word, count in last_words.most_common(2) if count >= least),
            share(lambda text: ", " in text) >= _MOSTLY,
            share(lambda text: any(split_life_dates(text)[1:])) >= _OFTEN,
            layouts_of(texts),
            tuple(word for word, count in words.most_common(_MOST_WORDS) if count > 2),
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
        )

    def tidy(self, name: str) -> str:
        """Without a catalogue's punctuation, and out of capitals unless the target writes in them."""
        name = names.tidy(name)
        return names.title_case(name) if name.isupper() and " " in name and self.case != "upper" else name

    def write(self, text: str) -> str:
        text = _CASES[self.case](text) if self.case else text
        if "." in self.endings and text[-1:] not in ".?!":
            text += "."
        return self.normalised(text)

    def normalised(self, text: str) -> str:
        return unicodedata.normalize("NFD", text) if self.decomposed else text

    def with_endings(self, name: str) -> list[str]:
        return [name + ending for ending in self.endings if ending != "." and not name.endswith(ending)]


def are_decomposed(texts: Iterable[str], otherwise: bool = False) -> bool:
    """Whether accents mostly follow their letters as marks of their own (NFD), if any text has one."""
    forms = [(unicodedata.is_normalized("NFC", t), unicodedata.is_normalized("NFD", t)) for t in texts]
    telling = [is_decomposed for is_composed, is_decomposed in forms if is_composed != is_decomposed]
    return 2 * sum(telling) > len(telling) if telling else otherwise
