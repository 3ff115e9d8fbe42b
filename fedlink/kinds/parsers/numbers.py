"""Numbers, as data and spreadsheets write them."""

import re

_NUMBER = re.compile(
    r"\s*(?:[$€£¥]\s?)?([-+]?(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]{1,30})(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?)"
    r"\s?(?:[$€£¥%]|USD|EUR|GBP)?\s*"
)


def parse_number(text: str) -> float | None:
    found = _NUMBER.fullmatch(text)
    return float(found[1].replace(",", "")) if found else None
