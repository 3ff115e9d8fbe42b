"""ISBNs of ten or thirteen digits."""

from stdnum import isbn

from fedlink.kinds.schemes.scheme import Scheme, digits_of


class Isbn(Scheme):
    name = "isbn"

    def read(self, text: str) -> str:
        number = digits_of(text)
        return isbn.compact(number, convert=True) if len(number) in (10, 13) and isbn.is_valid(number) else ""

    def compact_forms(self, value: str, written: str) -> list[str]:
        return [value, isbn.to_isbn10(value)] if value.startswith("978") else [value]

    def printed_forms(self, compact: str) -> list[str]:
        return [isbn.format(compact)]
