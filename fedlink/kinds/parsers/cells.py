"""Where a cell may divide into a name and something else, as `Porto, Portugal` and `Vertigo (1958)` do."""

import re
from collections.abc import Iterator

_LAST_BRACKET = re.compile(r"(.*\S)\s*[(\[]((?:[^()\[\]]|\([^()]*\))+)[)\]]\.?")
_SEPARATOR = re.compile(r"\s*,\s+|(?<=[^\W\d]),(?=[^\W\d])|\s+[-–—/|>]\s+|(?<=[^\W\d])/(?=[^\W\d])")
_AFTER_A_HEAD = re.compile(rf"{_SEPARATOR.pattern}|\s*:\s+")
_LONGEST_CELL = 400


def last_bracket(text: str) -> tuple[str, str] | None:
    """What stands before the final brackets, and what stands in them."""
    may_have = text.rstrip(".").endswith((")", "]")) and len(text) <= _LONGEST_CELL
    found = _LAST_BRACKET.fullmatch(text) if may_have else None
    return (found[1], found[2].strip()) if found else None


def last_parts(text: str) -> Iterator[tuple[str, str]]:
    """Each way to take a part off the end: what is left, and the part.

    Longer parts come first, since `Korea, Republic of` has a comma of its own.
    """
    if bracket := last_bracket(text):
        before, inside = bracket
        yield bracket
        yield from ((f"{before} ({rest})", part) for rest, part in _after_separators(inside))
    yield from _after_separators(text)


def first_parts(text: str) -> Iterator[tuple[str, str]]:
    """The way to take a part off the start, if there is one: what is left, and the part."""
    if (found := _AFTER_A_HEAD.search(text)) and found.start() and found.end() < len(text):
        yield text[found.end() :], text[: found.start()]


def _after_separators(text: str) -> Iterator[tuple[str, str]]:
    # Beside another mark, a semicolon only separates the values of one part.
    for found in (list(_SEPARATOR.finditer(text)) or list(re.finditer("; ", text)))[-2:]:
        if found.start() and found.end() < len(text):
            yield text[: found.start()], text[found.end() :]
