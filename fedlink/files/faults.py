"""What was wrong with a file: told to the user if it is little, refused if it is much."""

import re
from dataclasses import dataclass, field

from fedlink.core.errors import InputError
from fedlink.files.options import FileOptions

_ALWAYS_TOLERATED = 10
_TOLERATED_SHARE = 0.05
_CHECKED_EVERY = 10_000
_LISTED = 20
_POSITION = re.compile(r"^Parser error (at|between) line [^:]*: ")


def quoted(text: str, width: int = 60) -> str:
    """A user's text for a message: short, and with control characters spelled out."""
    return repr(text if len(text) <= width else text[:width] + "...")


def reason_of(error: SyntaxError) -> str:
    """What Oxigraph's parser says, without its own count of lines."""
    return _POSITION.sub("", str(error.msg))


@dataclass
class Faults:
    """The tally of one file. Its sentences for the user are added to `notices`."""

    name: str
    options: FileOptions
    notices: list[str]
    good: int = 0
    _count: int = 0
    _first: list[tuple[str, str]] = field(default_factory=list)

    def skip(self, place: str, reason: str) -> None:
        reason = "".join(c if c.isprintable() else repr(c)[1:-1] for c in reason[:200]).rstrip(".")
        if self.options.strict:
            remedy = "Mend it, or leave out --strict to skip it."
            raise InputError(f"{self.name}, {place}: {reason}.", remedy)
        if self._first and self._first[-1][0] == place:
            return
        self._count += 1
        if len(self._first) < _LISTED:
            self._first.append((place, reason))
        if self._count % _CHECKED_EVERY == 0:
            self._refuse_many()

    def finish(self) -> None:
        if not self._count:
            return
        self._refuse_many()
        listed = "; ".join(
            f"{place} ({reason})" if rank < 3 else place for rank, (place, reason) in enumerate(self._first)
        )
        more = f"; and {self._count - _LISTED:,} more" if self._count > _LISTED else ""
        self.notices.append(f"{self.name}: skipped {listed}{more}.")

    def _refuse_many(self) -> None:
        if not self.good or self._count > max(_ALWAYS_TOLERATED, _TOLERATED_SHARE * self.good):
            place, reason = self._first[0]
            raise InputError(
                f"{self.name} has too many faults to skip ({self._count:,}). "
                f"The first is at {place}: {reason}.",
                "Mend the file, and check that its extension names its format.",
            )
