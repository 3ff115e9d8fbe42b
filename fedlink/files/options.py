"""What a user can say about a file, where the file itself does not."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields

from fedlink.config import settings
from fedlink.core.errors import SettingsError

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
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        try:
            " ".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise SettingsError(
                f"{self.encoding!r} is not a known text encoding.",
                "Give --encoding a name such as utf-8, windows-1252 or shift_jis.",
            ) from None
        kinds = {name: kind.strip().lower() for name, kind in sorted(self.columns.items())}
        for name, kind in kinds.items():
            if kind not in (known := (*settings.kind_names(), "ignore")):
                raise SettingsError(
                    f"{kind!r}, given for the column {name!r}, is not a kind of column.",
                    f"Give --column one of: {', '.join(known)}.",
                )
        object.__setattr__(self, "columns", kinds)

    @property
    def key(self) -> str:
        """These options in the key of a stored file. One added later counts only where it is set."""
        values, unset = vars(self), vars(type(self)())
        later = {each.name for each in fields(self) if values[each.name] != unset[each.name]}
        names = [*_ALWAYS_IN_KEY, *sorted(later.difference(_ALWAYS_IN_KEY))]
        return "FileOptions(" + ", ".join(f"{name}={values[name]!a}" for name in names) + ")"


DEFAULTS = FileOptions()
