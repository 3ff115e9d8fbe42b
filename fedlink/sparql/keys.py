"""Matches the first column of an answer to the keys that were asked, however the server respells them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby
from typing import TypeAlias, TypeVar

from fedlink.core.terms import XSD, Term, datatype_of, text_of
from fedlink.sparql.answers import Row, standard_form
from fedlink.sparql.cache import digest

Found = TypeVar("Found")

MOST_PER_KEY = 900

# A key's number of rows, and the rows. With no rows, the number is a lower bound.
Entry: TypeAlias = tuple[int, list[Row] | None]

_FLOATING = {XSD + "double", XSD + "float"}
_EXACT = {
    XSD + name
    for name in (
        *("decimal", "integer", "long", "int", "short", "byte"),
        *("nonNegativeInteger", "positiveInteger", "nonPositiveInteger", "negativeInteger"),
        *("unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte"),
    )
}


def fold(term: Term) -> str:
    """The same text for all spellings of a term that an engine may take for one."""
    if term[:1] != '"' or term[-1] == '"':
        return term
    end = term.rfind('"') + 1
    if term[end] == "@":
        return term if term[end:].islower() else term[:end] + term[end:].lower()
    text, datatype = text_of(term), datatype_of(term)
    if datatype == XSD + "string":
        return term[:end]
    try:
        if datatype in _FLOATING:
            # Virtuoso returns six digits.
            return f'"{Decimal(f"{float(text):.6g}").normalize()}"#'
        if datatype in _EXACT:
            return f'"{Decimal(text).normalize()}"#'
    except (ValueError, ArithmeticError):
        return term
    return f'"{standard_form(text, datatype)}"^^{datatype}'


class Spellings:
    """The terms that were asked for, by their folded `keys`, which are sorted.

    The terms of one key travel and are cached as one: their rows cannot be told apart.
    """

    def __init__(self, terms: Iterable[Term]) -> None:
        ordered = sorted(terms)
        folded = list(map(fold, ordered))
        self.keys = list(dict.fromkeys(folded))
        # Nearly every key is its one term.
        self._others: dict[str, tuple[Term, ...]] = {}
        if folded != ordered:
            respelt = {key for key, term in zip(folded, ordered, strict=True) if key != term}
            for key, term in dict.fromkeys(zip(folded, ordered, strict=True)):
                if key in respelt:
                    self._others[key] = (*self._others.get(key, ()), term)

    def __getitem__(self, key: str) -> tuple[Term, ...]:
        return self._others.get(key) or (key,)

    def in_cache(self, keys: list[str]) -> list[str]:
        return [_cache_key(self[key]) for key in keys] if self._others else keys

    def by_term(self, found: dict[str, Found]) -> dict[Term, Found]:
        return {term: its for key, its in found.items() for term in self[key]} if self._others else found


def _cache_key(spellings: tuple[Term, ...]) -> str:
    return spellings[0] if len(spellings) == 1 else f"{spellings[0]} {digest(spellings)}"


def rows_by_key(keys: Sequence[str], rows: list[Row]) -> tuple[dict[str, list[Row]], bool]:
    """Each key's rows without their first column, and whether any row matched no key."""
    if len(keys) == 1:
        return ({keys[0]: [row[1:] for row in rows]} if rows else {}), False
    by_term: dict[Term | None, list[Row]] = {}
    for row in rows:
        by_term.setdefault(row[0], []).append(row[1:])
    asked = set(keys)
    by_key: dict[str, list[Row]] = {}
    has_strays = False
    for term, its_rows in by_term.items():
        if (key := fold(term or "")) in asked:
            by_key.setdefault(key, []).extend(its_rows)
        else:
            has_strays = True
    return by_key, has_strays


def entry_of(rows: list[Row] | None) -> Entry:
    if not rows:
        return 0, []
    if len(rows) == 1:
        return 1, rows
    if len(rows) > MOST_PER_KEY:
        return len(rows), None
    try:
        ordered = sorted(rows)
    except TypeError:  # A variable is unbound.
        ordered = sorted(rows, key=lambda row: [term or "" for term in row])
    return len(rows), [row for row, _ in groupby(ordered)]
