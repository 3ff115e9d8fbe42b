"""The columns that fedlink adds to a table, and how it knows them again by their headers alone."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

CLUSTER = "cluster"

_CONFIDENCE = re.compile(r"(?i)((?:.+_)?)link_confidence((?:_[0-9]+)?)")


@dataclass(frozen=True)
class LinkColumns:
    """The columns of one job, such as `Artist_link`, `Artist_link_label` and `Artist_link_confidence`.

    `prefix` names the linked column, the target or both. `suffix` is a number, where the names were taken.
    """

    prefix: str = ""
    suffix: str = ""

    @classmethod
    def of(cls, *words: str) -> "LinkColumns":
        return cls("".join(f"{word}_" for word in words if word))

    @property
    def link(self) -> str:
        return f"{self.prefix}link{self.suffix}"

    @property
    def label(self) -> str:
        return f"{self.prefix}link_label{self.suffix}"

    @property
    def confidence(self) -> str:
        return f"{self.prefix}link_confidence{self.suffix}"

    @property
    def headers(self) -> tuple[str, str, str]:
        return self.link, self.label, self.confidence

    def fact(self, title: str) -> str:
        """The column for a property of the partners."""
        return f"{self.link}_{title}"

    def facts_in(self, names: Sequence[str]) -> dict[str, str]:
        """The headers of its fetched columns, by title. The user's own columns stand before the link."""
        folded, start = [name.casefold() for name in names], self.fact("").casefold()
        later = names[folded.index(self.link.casefold()) :] if self.link.casefold() in folded else ()
        others = {header.casefold() for each in link_columns_in(names) for header in each.headers}
        return {
            name[len(start) :]: name
            for name in later
            if name.casefold().startswith(start) and name.casefold() not in others
        }


def link_columns_in(names: Sequence[str]) -> list[LinkColumns]:
    """Many tables have a `link` of their own. Only fedlink's has a `link_confidence` to go with it."""
    folded = set(map(str.casefold, names))
    found = (LinkColumns(*parts.groups()) for name in names if (parts := _CONFIDENCE.fullmatch(name)))
    return [columns for columns in found if columns.link.casefold() in folded]


def own_headers(names: Sequence[str]) -> set[str]:
    """Those of all the jobs that wrote to the table. A `cluster` is fedlink's if it follows one of them."""
    groups = link_columns_in(names)
    main = {header.casefold() for columns in groups for header in columns.headers}
    own = {name for name in names if name.casefold() in main}
    own.update(header for columns in groups for header in columns.facts_in(names).values())
    return own | {name for at, name in enumerate(names) if name == CLUSTER and at and names[at - 1] in own}
