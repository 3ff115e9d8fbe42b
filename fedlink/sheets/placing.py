"""The headers under which a job's links go, so that they update its earlier ones and replace nothing else."""

from collections.abc import Collection, Iterator, Sequence
from itertools import count

from fedlink.core.errors import OutputError
from fedlink.files.faults import quoted
from fedlink.files.tables.own_columns import CLUSTER, LinkColumns, link_columns_in, own_headers


def earlier_columns(names: Sequence[str], column: str, target: str) -> list[LinkColumns]:
    """Those that may hold the links of this column, or of the rows, to this target: the likeliest first."""
    likeliest = [LinkColumns.of(column, target).prefix.casefold(), LinkColumns.of(column).prefix.casefold()]
    found = [
        each
        for each in link_columns_in(names)
        if each.prefix.casefold() in likeliest or linked_column_of(each, names) == column
    ]
    return sorted(found, key=lambda each: [*likeliest, each.prefix.casefold()].index(each.prefix.casefold()))


def linked_column_of(columns: LinkColumns, names: Sequence[str]) -> str:
    """The column whose values these are the links of, to judge by their headers. Empty for the rows."""
    starts = (name for name in names if columns.prefix.casefold().startswith(f"{name}_".casefold()))
    return max(set(starts) - own_headers(names), key=len, default="")


def new_columns(names: Sequence[str], column: str, target: str, name_target: bool) -> LinkColumns:
    """The target is named in them if that is asked for, or if another's links have the plain headers."""
    taken = {each.prefix.casefold() for each in link_columns_in(names)}
    name_target = name_target or LinkColumns.of(column).prefix.casefold() in taken
    prefix, folded = LinkColumns.of(column, target * name_target).prefix, set(map(str.casefold, names))
    if column and prefix.casefold() not in taken:
        return LinkColumns(prefix)
    # Many tables have a column called `link`.
    return next(each for each in _numbered(prefix) if folded.isdisjoint(map(str.casefold, each.headers)))


def cluster_header(names: Sequence[str], columns: LinkColumns) -> str:
    """The plain word, unless it is the user's, or would stand where the next run could not know it."""
    own, added = own_headers(names), [header for header in columns.headers if header not in names]
    is_free = CLUSTER not in map(str.casefold, names) and CLUSTER not in columns.facts_in(names)
    return CLUSTER if CLUSTER in own or (is_free and (added or names[-1] in own)) else columns.fact(CLUSTER)


def _numbered(prefix: str) -> Iterator[LinkColumns]:
    return (LinkColumns(prefix, f"_{number}" * (number > 1)) for number in count(1))


def users_column(names: Sequence[str], headers: Collection[str]) -> str | None:
    """The first of these headers that a column of the user's has."""
    users = {name.casefold(): name for name in set(names) - own_headers(names)}
    return next((users[header.casefold()] for header in headers if header.casefold() in users), None)


def refuse_replacing(table: str, names: Sequence[str], headers: Collection[str]) -> None:
    if clash := users_column(names, headers):
        raise OutputError(
            f"{table} has a column {quoted(clash)} of its own, which fedlink's column would replace.",
            "Rename or delete yours.",
        )
