"""The identifiers of the Research Organization Registry."""

import re

from fedlink.kinds.schemes.scheme import Scheme

_ROR = re.compile(r"0[a-z][a-z0-9]{5}[0-9]{2}|0[0-9][a-z0-9]*[a-z][a-z0-9]*[0-9]{2}(?<=^.{9})")


class Ror(Scheme):
    name = "ror"

    def read(self, text: str) -> str:
        return text.lower() if _ROR.fullmatch(text.lower()) else ""
