"""What each column of a table is taken for."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from fedlink.core.terms import SAME_AS, Iri
from fedlink.files.minting import COLUMN, escaped, iri_in
from fedlink.files.tables.headers import ID_NAMES
from fedlink.files.tables.meaning import Column

OWN_COLUMN = "own"

_SERIAL_NUMBER = re.compile(r"[0-9]{1,6}")
_COUNTERS = re.compile(r"(?i)column 1|unnamed: 0|#|no\.?|nr\.?|row|index")


@dataclass(frozen=True)
class Layout:
    """What the columns were taken for."""

    # The header of every column, in order.
    columns: dict[Iri, str]
    # The user's kinds, and "code" where the reader found codes.
    stated_kinds: dict[Iri, str]
    # By header, why a column is no evidence: "id", "ignored", "row counter", "empty", or fedlink's "own".
    column_roles: dict[str, str]


def role_of(name: str, cells: list[str], id_column: str | None) -> str | None:
    """Why a column is no evidence. Two tables may number their rows alike; an ISBN tells, even as the id."""
    if name == id_column:
        are_numbered = all(_SERIAL_NUMBER.fullmatch(cell) or iri_in(cell) for cell in cells if cell)
        return "id" if are_numbered or name.casefold() in ID_NAMES else None
    if not any(cells):
        return "empty"
    return "row counter" if _COUNTERS.fullmatch(name) and all(map(_SERIAL_NUMBER.fullmatch, cells)) else None


def taken_for(
    columns: list[list[Column]], roles: Mapping[str, str], kinds: Mapping[str, str], lists: Collection[int]
) -> tuple[list[Column], Layout]:
    """The columns that are evidence. In `columns`, each is followed by any of its hyperlinks."""
    evidence, layout = [], Layout({}, {}, {})
    for index, (own, *linked) in enumerate(columns):
        own.has_lists = index in lists
        kind, role = kinds.get(own.header), roles.get(own.header)
        if role == OWN_COLUMN:
            # A spreadsheet turns the links into hyperlinks.
            linked = []
        elif not any(own.cells):
            role = "empty"
        elif kind or role == "empty":
            role = None
        for column in (own, *linked):
            layout.columns.setdefault(predicate_of(column.header), column.header)
            if kind == "ignore":
                layout.column_roles[column.header] = "id" if roles.get(column.header) == "id" else "ignored"
            elif role and column is own:
                layout.column_roles[column.header] = role
            else:
                evidence.append(column)
    return evidence, layout


def predicate_of(header: str) -> Iri:
    if header.casefold() in ("sameas", "owl:sameas"):
        return SAME_AS
    return iri_in(header) or COLUMN + escaped(header.replace(" ", "_"))
