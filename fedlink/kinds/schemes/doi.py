"""DOIs, which are the same in any case."""

import re

from fedlink.kinds.schemes.scheme import Scheme

_DOI = re.compile(r"10\.[0-9]{4,9}/\S+")


class Doi(Scheme):
    name = "doi"

    def read(self, text: str) -> str:
        return text.lower() if _DOI.fullmatch(text) else ""

    def compact_forms(self, value: str, written: str) -> list[str]:
        return [written]
