"""States, provinces and other regions, by their names and codes in ISO 3166-2."""

import re
from collections import defaultdict
from functools import cache

import pycountry

from fedlink.core.text import fold

_CODE = re.compile(r"[A-Za-z]{2}-[A-Za-z0-9]{1,3}|[A-Za-z]\.?[A-Za-z]\.?[A-Za-z]?")
# The standard gives some names in a second language, or with their rank after a comma.
_WITHIN_A_NAME = re.compile(r" \[|\]|, | / ")


def regions_of(text: str) -> list[str]:
    """The code, such as `US-PA`, of each region that the text may mean. `PA` is also Pará and Palermo."""
    by_code, by_name, _ = _tables()
    return (_CODE.fullmatch(text) and by_code.get(text.upper().replace(".", ""))) or by_name.get(
        fold(text), []
    )


def is_bare_code(text: str) -> bool:
    """Whether it is a region's code without its country, which many regions share."""
    return "-" not in text and text.upper().replace(".", "") in _tables()[0]


def name_of_region(code: str) -> str:
    return _tables()[2][code]


@cache
def _tables() -> tuple[dict[str, list[str]], dict[str, list[str]], dict[str, str]]:
    by_code, by_name, names = defaultdict(list), defaultdict(list), {}
    for region in sorted(pycountry.subdivisions, key=lambda region: region.code):
        names[region.code] = _WITHIN_A_NAME.split(region.name)[0]
        by_code[region.code].append(region.code)
        if len(own := region.code[3:]) > 1 and own.isalpha():
            by_code[own].append(region.code)
        for name in {fold(region.name), fold(names[region.code])}:
            by_name[name].append(region.code)
    return dict(by_code), dict(by_name), names
