"""Whether a text keeps the rules of CSV (RFC 4180), with any of the usual separators."""

import re

DELIMITERS = "\t;,|"

_QUOTED = re.compile(r'"[^"]*"')


def valid_delimiters(text: str, up_to: int) -> list[str]:
    """Those with which the rows that start before this position are valid, and of one width over 1."""
    return [delimiter for delimiter in DELIMITERS if _is_valid(text, delimiter, min(up_to, len(text)))]


def _is_valid(text: str, delimiter: str, up_to: int) -> bool:
    mark = re.escape(delimiter)
    cell = rf'(?:"(?:[^"]++|"")*+"|[^"\r\n{mark}]*+)'
    row = re.compile(rf"[\r\n]*+({cell}(?:{mark}{cell})++)(?:[\r\n]+|\Z)")
    widths, start = set(), 0
    while start < up_to:
        if not (found := row.match(text, start)):
            return False
        widths.add(_QUOTED.sub("", found[1]).count(delimiter))
        start = found.end()
    return len(widths) == 1
