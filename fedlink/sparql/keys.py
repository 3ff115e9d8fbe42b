"""Matches the first column of an answer to the keys that were asked, however the server respells them."""

from collections.abc import Iterable
from decimal import Decimal

from fedlink.sparql.answers import standard_form
from fedlink.terms import XSD, Term, datatype_of, text_of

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
    if not term.startswith('"') or term.endswith('"'):
        return term
    end = term.rfind('"') + 1
    if term[end] == "@":
        return term[:end] + term[end:].lower()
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


def group_spellings(keys: Iterable[Term]) -> dict[str, tuple[Term, ...]]:
    """Keys by folded form, sorted. A group travels and is cached as one, since its rows cannot be told apart."""
    groups: dict[str, tuple[Term, ...]] = {}
    for key in sorted(set(keys)):
        folded = fold(key)
        groups[folded] = (*groups[folded], key) if folded in groups else (key,)
    return groups
