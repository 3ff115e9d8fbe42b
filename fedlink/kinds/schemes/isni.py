"""ISNIs, and ORCID iDs, which are a block of them."""

from stdnum import isni

from fedlink.kinds.schemes.scheme import Scheme, digits_of


class Isni(Scheme):
    name = "isni"

    def read(self, text: str) -> str:
        return number if (number := digits_of(text)) and isni.is_valid(number) else ""

    def printed_forms(self, compact: str) -> list[str]:
        return [isni.format(compact), isni.format(compact).replace(" ", "-")]
