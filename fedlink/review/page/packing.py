"""Texts and numbers in the short form that `model.js` unpacks."""

import math
import re
from collections.abc import Mapping, Sequence

from fedlink.core.results import Evidence
from fedlink.core.terms import short_path
from fedlink.review.page.choice import Entry

MOST_VALUES = 8
LONGEST_VALUE = 500

_AT_QUOTES = re.compile("(?<=“)|(?=”)")


class Strings(dict[str, int]):
    """Numbers each text once, since paths and values repeat."""

    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


def packed_pair(
    entry: Entry, parts: Sequence[Evidence], strings: Strings, names: Sequence[Mapping[str, str]]
) -> list[object]:
    """`names` spell out the properties of the source and of the target."""
    evidence = [
        [
            short(part.weight, 2),
            strings[readable(part.source_path, names[0])],
            strings[readable(part.target_path, names[1])],
            [strings[value] for value in _some_of(part.source_values)],
            [strings[value] for value in _some_of(part.target_values)],
        ]
        for part in parts
    ]
    pair = entry.link
    texts = pair.source, pair.target, cut(pair.source_label), cut(pair.target_label)
    numbers = short(pair.confidence), short(entry.safety), int(entry.linked), int(pair.known)
    return [*(strings[text] for text in texts), *numbers, evidence]


def packed_answer(answer: str, strings: Strings) -> list[int]:
    """In pieces: the page has the quoted names already, and the words between them repeat."""
    return [strings[piece] for piece in _AT_QUOTES.split(answer)]


def short(number: float, digits: int = 4) -> float:
    """A number that JSON can hold."""
    return 0.0 if math.isnan(number) else round(min(max(float(number), -999.0), 999.0), digits)


def readable(path: str, names: Mapping[str, str]) -> str:
    path = short_path(path) if "://" in path else path
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), path) if names else path


def cut(text: str) -> str:
    return text if len(text) <= LONGEST_VALUE else text[:LONGEST_VALUE] + "…"


def _some_of(values: Sequence[str]) -> list[str]:
    rest = len(values) - MOST_VALUES
    return [cut(value) for value in values[:MOST_VALUES]] + [f"… and {rest:,} more"] * (rest > 0)
