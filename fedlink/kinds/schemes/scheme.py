"""What every scheme of identifiers can do."""

import re
from typing import ClassVar

_NUMBER = re.compile(r"(?i)(?:is[bs]n(?:-1[03])?:?\s*)?([0-9][0-9 -]{6,}[0-9X])(?: \(.*)?")


class Scheme:
    name: ClassVar[str]
    # Whether two different ones show that two records are of different things.
    is_one_for_each_thing: ClassVar[bool] = True

    def read(self, text: str) -> str:
        """The one spelling of a valid identifier, or nothing."""
        raise NotImplementedError

    def compact_forms(self, value: str, written: str) -> list[str]:
        """Its forms without hyphens or spaces."""
        return [value]

    def printed_forms(self, compact: str) -> list[str]:
        """How the standard prints a compact form."""
        return []


def digits_of(text: str) -> str:
    """A number with a check digit, without its label, hyphens and remark."""
    found = _NUMBER.fullmatch(text)
    return re.sub("[- ]", "", found[1]).upper() if found else ""
