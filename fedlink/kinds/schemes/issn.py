"""ISSNs."""

from stdnum import issn

from fedlink.kinds.schemes.scheme import Scheme, digits_of


class Issn(Scheme):
    name = "issn"
    # A journal has one for each medium.
    is_one_for_each_thing = False

    def read(self, text: str) -> str:
        return number if (number := digits_of(text)) and issn.is_valid(number) else ""

    def printed_forms(self, compact: str) -> list[str]:
        return [issn.format(compact)]
