"""What a user can say about a file, where the file itself does not."""

from dataclasses import dataclass, fields

from fedlink.errors import SettingsError

# The options that the first stores were keyed by, in their order.
_ALWAYS_IN_KEY = ("strict", "id_column", "base_iri", "encoding", "sheet", "date_order", "decimal")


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

    @property
    def key(self) -> str:
        """These options in the key of a stored file. One added later counts only where it is set."""
        values = vars(self)
        later = {field.name for field in fields(self) if values[field.name] != field.default}
        names = [*_ALWAYS_IN_KEY, *sorted(later.difference(_ALWAYS_IN_KEY))]
        return "FileOptions(" + ", ".join(f"{name}={values[name]!a}" for name in names) + ")"


DEFAULTS = FileOptions()
