"""A fetched value as a cell shows it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from urllib.parse import unquote

from fedlink.core.terms import XSD, Iri, Term, datatype_of, text_of

MOST_VALUES = 50

_NUMERIC = re.compile(
    re.escape(XSD)
    + "(decimal|double|float|(unsigned)?(int|long|short|byte)|(non)?(positive|negative)?integer)",
    re.IGNORECASE,
)
# With no leading zero, which a number would lose.
_NUMBER = re.compile(r"[+-]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
# A spreadsheet rounds the digits of a whole number from here on.
_TOO_LARGE = 10**15
_DATED = {XSD + name for name in ("dateTime", "dateTimeStamp", "date", "gYearMonth", "gYear")}
_MIDNIGHT = re.compile(
    r"\+?(-?[0-9]{4,}(?:-[0-9]{2}){0,2})(?:T00:00:00(?:\.0+)?)?(?:Z|[+-][0-9]{2}:[0-9]{2})?"
)
# These tell a thing from the page about it, and identify nothing.
_STOCK_FRAGMENT = re.compile(r"#(this|it|id|me|self|thing|person|agent|place|concept)$")
_ID_WITH_SLASHES = re.compile(
    r"https?://(?:(?:dx\.)?doi\.org|hdl\.handle\.net|dblp\.org/(?:pid|rec)|(?:\w+\.)?dbpedia\.org/resource)/(.+)"
)


@dataclass(frozen=True)
class Value:
    """`number` is set only if the data calls the value a number, and a spreadsheet can hold all of it."""

    text: str
    number: int | float | None = None


def literal_value(term: Term) -> Value:
    text, datatype = text_of(term).strip(), datatype_of(term)
    if datatype in _DATED and (day := _MIDNIGHT.fullmatch(text)):
        return Value(day[1])
    if not (_NUMERIC.fullmatch(datatype) and _NUMBER.fullmatch(text)):
        return Value(text)
    exact, rounded = Decimal(text), float(text)
    if abs(exact) >= _TOO_LARGE or Decimal(repr(rounded)) != exact:
        return Value(text)
    # Engines spell one number in several ways, such as 1.5E3 and 1500.0.
    return Value(f"{exact.normalize():f}", int(exact) if rounded.is_integer() else rounded)


def listed(values: Iterable[Value], has_more: bool = False) -> list[Value]:
    """Distinct and sorted, with numbers first. If some are left out, the last value says so."""
    ordered = sorted(values, key=lambda v: (v.number is None, v.number or 0, v.text.casefold(), v.text))
    distinct: dict[str, Value] = {}
    for value in ordered:
        if value.text:
            distinct.setdefault(value.text, value)
    shown, rest = list(distinct.values())[:MOST_VALUES], len(distinct) - MOST_VALUES
    if has_more:
        return [*shown, Value("… and more" if shown else "… too many to list")]
    return [*shown, Value(f"… and {rest:,} more")] if rest > 0 else shown


def bare_id(iri: Iri) -> str:
    """The part that the entity's own database knows it by, such as Q90."""
    iri = _STOCK_FRAGMENT.sub("", iri).rstrip("/#")
    if found := _ID_WITH_SLASHES.fullmatch(iri):
        return unquote(found[1])
    last = re.split("[/#]" if "/" in iri else "[:#]", iri)[-1]
    only_parameter = re.fullmatch(r"[^?]*\?[^&=]*=([^&=]+)", last)
    return unquote(only_parameter[1] if only_parameter else last)
