"""How a target sets namesakes apart, as in `Home (Morrison novel)`, and the same done to a source's name."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from fedlink.kinds.parsers.cells import last_bracket

_MOST_QUALIFIERS = 6
_YEAR_FIRST = re.compile(r"[0-9]{4}( .*)?")


@dataclass(frozen=True)
class Qualifier:
    """What follows a name: `before`, then one of the entity's own values if it has a `slot`, then `after`."""

    before: str
    slot: Literal["", "year", "value", "last word"]
    after: str

    def added_to(self, name: str, years: Sequence[str], values: Sequence[str]) -> list[str]:
        last_words = [value.split()[-1] for value in values]
        fillings = {"": [""], "year": years, "value": values, "last word": last_words}[self.slot]
        return [f"{name}{self.before}{filling}{self.after}" for filling in fillings]


def qualifiers_of(names: Iterable[str], are_inverted: bool) -> tuple[Qualifier, ...]:
    """The shapes of qualifier that recur, the commonest first."""
    shapes = Counter(filter(None, (_shape(name, are_inverted) for name in names)))
    return tuple(shape for shape, count in shapes.most_common(_MOST_QUALIFIERS) if count > 1)


def _shape(name: str, are_inverted: bool) -> Qualifier | None:
    if not (bracket := last_bracket(name)):
        return Qualifier(", ", "value", "") if ", " in name and not are_inverted else None
    inside = bracket[1]
    if found := _YEAR_FIRST.fullmatch(inside):
        return Qualifier(" (", "year", f"{found[1] or ''})")
    first, _, last = inside.rpartition(" ")
    if not last.islower():
        return Qualifier(" (", "value", ")")
    return Qualifier(" (", "last word", f" {last})") if first.istitle() else Qualifier(f" ({inside}", "", ")")
