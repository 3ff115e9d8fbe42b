"""What a user can say about a file, where the file itself does not."""

from dataclasses import dataclass

from fedlink.errors import SettingsError


@dataclass(frozen=True)
class FileOptions:
    """The API's `ReadingOptions`, once checked. Whatever is left out is worked out from the file."""

    strict: bool = False
    id_column: str | None = None
    base_iri: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    date_order: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        try:
            " ".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise SettingsError(
                f"{self.encoding!r} is not a known text encoding.",
                "Give --encoding a name such as utf-8, windows-1252 or shift_jis.",
            ) from None


DEFAULTS = FileOptions()
