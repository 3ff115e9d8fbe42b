"""Names that have lost their letter case, written again as a target may have them."""

import re
from collections.abc import Collection
from itertools import combinations

from fedlink.core.text import whole_number

SMALL_WORDS = frozenset(
    "a an and at for in of on the de del della des di du et la le les der die das fur und von y".split()  # noqa: SIM905
)
_WORD = re.compile(r"[^\W\d_]+")
# A small word leads to another word. The A of "Flat A, 27" and of "John A. Hale" does not.
_GOES_ON = re.compile(r"[ '’-]+[^\W\d]")
_LONGEST_SMALL_WORD = 5
_MOST_DOUBTFUL_WORDS = 3
_LONGEST_ACRONYM = 4


def title_case(name: str, small_words: Collection[str] = SMALL_WORDS) -> str:
    """Each word with a capital, but for the `small_words` between the first and the last."""

    def written(found: re.Match[str]) -> str:
        word, before = found[0], lower[: found.start()]
        # The s of Queen's and the th of 19th are no words, but the Brien of O'Brien is.
        is_ending = before[-1:].isdigit() or (before.endswith(("'", "’")) and len(word) <= 2 < len(before))
        is_inner = (
            before.strip(" \"'“‘([") and not before.endswith(": ") and _GOES_ON.match(lower, found.end())
        )
        if is_ending or (word in small_words and is_inner):
            return word
        return word.upper() if before and word[0] != "l" and whole_number(word) else word.capitalize()

    lower = name.lower()
    return _WORD.sub(written, lower)


def title_cases(name: str) -> list[str]:
    """Any short inner word may be a small one in the name's language, as in `Stratford-upon-Avon`."""
    inner = _WORD.findall(name.lower())[1:-1]
    known = {word for word in inner if word in SMALL_WORDS}
    short = (word for word in dict.fromkeys(inner) if len(word) <= _LONGEST_SMALL_WORD and word not in known)
    doubtful = sorted(short, key=len)[:_MOST_DOUBTFUL_WORDS]
    choices = (
        known.union(some) for size in range(len(doubtful) + 1) for some in combinations(doubtful, size)
    )
    return list(dict.fromkeys([*(title_case(name, small) for small in choices), title_case(name, ())]))


def with_acronyms(name: str) -> list[str]:
    """With a short first or last word in capitals, as in `TU Berlin` and `Siemens AG`."""
    first, *others = words = name.split(" ")
    found = [" ".join([first.upper(), *others])] * (len(first) <= _LONGEST_ACRONYM)
    return found + [" ".join([*words[:-1], words[-1].upper()])] * (len(words[-1]) <= _LONGEST_ACRONYM)
