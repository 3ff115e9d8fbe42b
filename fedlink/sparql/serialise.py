"""The one place where values become SPARQL text."""

import re
from collections.abc import Iterable, Set
from dataclasses import dataclass
from functools import lru_cache

import pyoxigraph

from fedlink.core.errors import InputError
from fedlink.core.terms import Term, is_iri, literal, text_of

_ESCAPES = {
    "\\": r"\\",
    '"': r"\"",
    "\n": r"\n",
    "\r": r"\r",
    "\t": r"\t",
    "\b": r"\b",
    "\f": r"\f",
}
_TO_ESCAPE = re.compile(r'\\(?:[uU][0-9A-Fa-f]*)?|["\n\r\t\x08\f]')
_UNWRITABLE = re.compile("[\0\ud800-\udfff]")


@dataclass(frozen=True)
class Sparql:
    """Text that has been serialised already."""

    text: str


def serialise(value: object) -> str:
    """A term, an integer, a truth value, or a collection of terms with spaces between them."""
    if isinstance(value, str):
        return _checked(value)
    if isinstance(value, Sparql):
        return value.text
    if isinstance(value, int):
        return str(value).lower()
    if isinstance(value, Iterable):
        return " ".join(_each(value))
    raise TypeError(f"{value!r} cannot be written in a query")


def commas(values: Iterable[object]) -> Sparql:
    """Terms with commas between them, for `IN (...)`."""
    return Sparql(", ".join(_each(values)))


def comparable_text(term: Term) -> Sparql:
    """What `STR()` gives for the term, in a form that compares as it sorts.

    Virtuoso misorders an IRI's text against a literal once either goes beyond ASCII.
    """
    text = serialise(literal(text_of(term)))
    return Sparql(f"STR(IRI({text}))" if is_iri(term) and not term.isascii() and is_sendable(term) else text)


def is_sendable(term: Term) -> bool:
    """Whether a query can hold the term. A blank node or an invalid IRI would spoil its whole batch."""
    try:
        _write(term)
    except ValueError:
        return False
    return True


def _each(values: Iterable[object]) -> list[str]:
    written = list(map(serialise, values))
    return sorted(written) if isinstance(values, Set) else written


def _checked(term: Term) -> str:
    try:
        return _write(term)
    except ValueError as error:
        raise InputError(
            f"{term[:200]!r} cannot be written in a query: {error}.",
            "An IRI must be absolute and hold no spaces, quotes or braces.",
        ) from None


def _write(term: Term) -> str:
    if not term.startswith('"'):
        pyoxigraph.NamedNode(term)
        return f"<{term}>"
    end = term.rindex('"', 1)
    text, suffix = term[1:end], term[end + 1 :]
    if not text.isprintable() or '"' in text or "\\" in text:
        if _UNWRITABLE.search(text):
            raise ValueError("it holds a NUL or half a surrogate pair")
        text = _TO_ESCAPE.sub(_escaped, text)
    return f'"{text}"{_written_suffix(suffix)}'


def _escaped(found: re.Match[str]) -> str:
    """Some engines decode \\uXXXX before they parse, and some only inside strings.

    Escaping the `u` after a backslash makes a text read the same both ways. The digits after it are
    escaped too, since rdflib takes eight for one escape. Blazegraph does not know the long form, \\U.
    """
    first, rest = found[0][0], found[0][1:]
    return _ESCAPES[first] + "".join(f"\\u{ord(character):04X}" for character in rest)


@lru_cache(maxsize=1 << 10)
def _written_suffix(suffix: str) -> str:
    if suffix.startswith("@"):
        pyoxigraph.Literal("", language=suffix[1:])
    elif suffix.startswith("^^"):
        suffix = "^^" + _write(suffix[2:])
    elif suffix:
        raise ValueError("text follows its closing quote")
    return suffix
