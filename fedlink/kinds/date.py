"""A date of any precision, which may be vague."""

from collections.abc import Sequence

import numpy as np

from fedlink.core.arrays import Floats, Indices
from fedlink.core.tfidf import Corpus
from fedlink.kinds import measures
from fedlink.kinds.kind import Kind, mostly
from fedlink.kinds.parsers.dates import is_evidently_a_date, parse_date
from fedlink.kinds.parsers.numbers import parse_number
from fedlink.kinds.priors import NEVER, Priors

_SLIP_IN_YEARS = 12


class Date(Kind):
    name = "date"
    header_words = frozenset({"year", "date", "born", "birth", "died", "death", "founded", "jahr", "datum"})
    can_be_stated = is_quantity = has_roles = True
    # Sources often differ by a year (level 4), seldom by a decade (2), and never by a lifetime (0).
    # Level 7 is a year that fits a full date; in one collection, one in seventy does by chance.
    priors = Priors(
        matches=(2e-4, 0.002, 0.012, 0.012, 0.035, 0.03, NEVER, 0.45, 0.005, NEVER, 0.45),
        chance=(0.5, 0.3, 0.12, 0.04, 0.025, 0.008, NEVER, 0.015, 1e-4, NEVER, 0.002),
        look_alikes=(0, 0, 0, 0, 0, 0, 0, 0.012, 0, 0, 0.006),
        strict=True,
        tells_relatives_apart=True,
    )

    def fits(self, values: Sequence[str]) -> bool:
        """Among evident years, 950 is one too."""
        return mostly(_is_valid, values) and mostly(is_evidently_a_date, values, 0.5)

    def accepts(self, values: Sequence[str]) -> bool:
        """An age at death is no year, whatever its header."""
        return mostly(_is_valid, values) and mostly(lambda value: len(value) > 2, values, 0.5)

    def quantity(self, text: str) -> float | None:
        if not (date := parse_date(text)):
            return parse_number(text)
        year, month, day, _ = date
        return year + max(month - 1, 0) / 12 + max(day - 1, 0) / 372

    def similarity(self, texts: Sequence[str], left: Indices, right: Indices, corpus: Corpus) -> Floats:
        return measures.of_numbers(texts, left, right, parse_date, 4, _by_parts)

    def means_the_same(self, named_alike: bool, same_role: bool) -> bool:
        return named_alike or same_role


DATE = Date()


def _is_valid(value: str) -> bool:
    date = parse_date(value)
    return date is not None and date[1] <= 12 and date[2] <= 31


def _by_parts(a: Floats, b: Floats) -> Floats:
    """Equal dates give 1; a coarser date that fits gives less, and a slip in one part less again."""
    slack, a, b = a[:, 3] + b[:, 3], a[:, :3], b[:, :3]
    same = a == b
    fits = same | (a == 0) | (b == 0)
    years_apart = np.abs(a[:, 0] - b[:, 0])
    # Some count a year 0, and some do not.
    years_apart = np.maximum(years_apart - (a[:, 0] < 0), 0)
    exact = (a[:, 2] > 0) & (b[:, 2] > 0)
    swapped = (a[:, 1] == b[:, 2]) & (a[:, 2] == b[:, 1])
    # Some datasets write a bare year as the first of January.
    new_year = (a[:, 1:] == 1).all(axis=1) | (b[:, 1:] == 1).all(axis=1)
    # One digit of a year may be mistyped, and so may a day or a month. A bare year shows no such slip.
    digits = [np.abs(side[:, :1]) // 10.0 ** np.arange(4) % 10 for side in (a, b)]
    is_near = (years_apart <= _SLIP_IN_YEARS) | ((digits[0] != digits[1]).sum(axis=1) <= 1)
    is_a_slip = exact & ~new_year & (same.sum(axis=1) == 2) & is_near
    return np.select(
        [
            same.all(axis=1),
            exact & same[:, 0] & swapped,
            fits.all(axis=1) | (same[:, 0] & new_year) | (~exact & (a[:, 0] < 0) & (years_apart == 0)),
            is_a_slip | ((slack > 0) & (years_apart <= slack)),
            (~exact | new_year) & (years_apart <= 1),
            years_apart <= slack + 3,
            years_apart <= slack + 12,
            years_apart <= slack + 40,
        ],
        [1.0, 0.85, 0.75, 0.55, 0.45, 0.35, 0.25, 0.15],
        0.0,
    )
