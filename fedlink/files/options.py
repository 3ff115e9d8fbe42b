"""What a user can say about a file, where the file itself does not."""

from dataclasses import dataclass
from typing import Literal

from fedlink.errors import SettingsError


@dataclass(frozen=True)
class FileOptions:
    """How to read a file. Whatever is left out is worked out from the file."""

    strict: bool = False
    id_column: str | None = None
    base_iri: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal["point", "comma"] | None = None

    def __post_init__(self) -> None:
        if self.date_order not in (None, "dmy", "mdy"):
            raise SettingsError(f"{self.date_order!r} is not a date order.", "Use dmy or mdy.")
        if self.decimal not in (None, "point", "comma"):
            raise SettingsError(f"{self.decimal!r} is not a decimal mark.", "Use point or comma.")
        try:
            " ".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise SettingsError(
                f"{self.encoding!r} is not a known text encoding.",
                "Give --encoding a name such as utf-8, windows-1252 or shift_jis.",
            ) from None


DEFAULTS = FileOptions()
